package notify

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	netmail "net/mail"
	"net/textproto"
	"regexp"
	"time"

	"github.com/wneessen/go-mail"
	"github.com/wneessen/go-mail/smtp"

	"github.com/hxmon/hxmon/config"
)

// deliver holds the SMTP dialogue itself, because go-mail sends to nobody when the server refuses one recipient.
func (m *Mailer) deliver(ctx context.Context, message *mail.Msg, to []*netmail.Address, token string) (retry bool, err error) {
	client, err := m.connect(ctx, token)
	if err != nil {
		return true, err
	}
	if err := client.Mail(envelope(m.settings.SMTP.From)); err != nil {
		return true, fmt.Errorf("the server refused the sender: %w", err)
	}
	var refusals []error
	for _, recipient := range to {
		if err := client.Rcpt(envelope(recipient)); err != nil {
			err = fmt.Errorf("the server refused %s: %w", recipient.Address, err)
			if !permanent(err) {
				return true, err // Nobody has the message yet, so another try doubles nothing.
			}
			refusals = append(refusals, err)
		}
	}
	if len(refusals) == len(to) {
		return true, errors.Join(refusals...) // Most often a relay that wants a login.
	}
	if err := writeMessage(client, message); err != nil {
		return !permanent(err) || blamesSender.MatchString(err.Error()), fmt.Errorf("the server did not take the message: %w", err)
	}
	_ = client.Quit() // The server has taken the message.
	if len(refusals) > 0 {
		return false, fmt.Errorf("sent to %d of %d recipients: %w", len(to)-len(refusals), len(to), errors.Join(refusals...))
	}
	return false, nil
}

// blamesSender matches refusals of a message that are about the sender's mailbox or rights. Microsoft 365 gives
// them only after it has read the message.
var blamesSender = regexp.MustCompile(`(?i)SendAsDenied|QuotaExceeded|\b5\.(2\.2|2\.252|7\.57|7\.60)\b`)

func writeMessage(client *smtp.Client, message *mail.Msg) error {
	data, err := client.Data()
	if err != nil {
		return err
	}
	if _, err := message.WriteTo(data); err != nil {
		return err
	}
	return data.Close()
}

func envelope(address *netmail.Address) string {
	return (&netmail.Address{Address: address.Address}).String()
}

func permanent(err error) bool {
	reply, ok := errors.AsType[*textproto.Error](err)
	return ok && reply.Code >= 500
}

// connect greets the server, encrypts and logs in. The connection closes when the context ends.
func (m *Mailer) connect(ctx context.Context, token string) (*smtp.Client, error) {
	server := m.settings.SMTP
	encryption := cmp.Or(m.settings.TLS.Clone(), &tls.Config{MinVersion: tls.VersionTLS12})
	encryption.ServerName = cmp.Or(encryption.ServerName, server.Host)
	dial := func(context.Context, string, string) (net.Conn, error) {
		conn, err := new(net.Dialer).DialContext(ctx, "tcp", net.JoinHostPort(server.Host, fmt.Sprint(server.Port)))
		if err != nil {
			return nil, err
		}
		context.AfterFunc(ctx, func() { _ = conn.Close() })
		if server.Security == config.ImplicitTLS {
			return tls.Client(conn, encryption), nil
		}
		return conn, nil
	}
	policy := mail.NoTLS
	if server.Security == config.StartTLS {
		policy = mail.TLSMandatory
	}
	// The context alone bounds the dialogue, so go-mail's own deadline lies beyond it.
	deadline, _ := ctx.Deadline()
	options := []mail.Option{
		mail.WithDialContextFunc(dial), mail.WithTimeout(time.Until(deadline) + time.Minute),
		mail.WithTLSPolicy(policy), mail.WithTLSConfig(encryption),
	}
	if token != "" {
		options = append(options, mail.WithUsername(m.username()), mail.WithPassword(token), mail.WithSMTPAuth(mail.SMTPAuthXOAUTH2))
	} else if m.settings.Username != "" {
		options = append(options, mail.WithUsername(m.settings.Username), mail.WithPassword(m.settings.Password.Reveal()),
			mail.WithOpportunisticSMTPAuth(mail.SMTPAuthPlain, mail.SMTPAuthLogin, mail.SMTPAuthSCRAMSHA256, mail.SMTPAuthCramMD5, mail.SMTPAuthNTLM))
	}
	client, err := mail.NewClient(server.Host, options...)
	if err != nil {
		return nil, err
	}
	return client.DialToSMTPClientWithContext(ctx)
}
