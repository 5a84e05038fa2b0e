package notify

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"
	netmail "net/mail"
	"sync/atomic"
	"time"

	"github.com/wneessen/go-mail"
	"golang.org/x/oauth2"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/delivery"
	"github.com/hxmon/hxmon/internal/model/text"
)

// Mailer is the e-mail notifier. It also sends reports.
type Mailer struct {
	settings config.Notifier
	// token is the last OAuth token, until the server refuses it.
	token atomic.Pointer[oauth2.Token]
}

// Mail is a message in plain text.
type Mail struct {
	// To, when set, replaces the notifier's recipients.
	To            []*netmail.Address
	Subject, Text string
	Attachments   []Attachment
	// ID, when set, fixes the Message-ID, so that mailboxes can drop a repeat.
	ID string
	// Thread, when set, groups the messages that share it.
	Thread string
}

// Attachment is a file sent with a Mail.
type Attachment struct {
	Name, ContentType string
	Content           []byte
}

// NewMailer makes a notifier of type config.Email.
func NewMailer(settings config.Notifier) *Mailer { return &Mailer{settings: settings} }

// Send mails a notice.
func (m *Mailer) Send(ctx context.Context, notice alerts.Notice) (retry bool, err error) {
	w := describe(m.settings, notice)
	return m.SendMail(ctx, Mail{Subject: w.title, Text: w.body() + "\n", ID: notice.DeliveryID, Thread: notice.ID})
}

// SendMail tries once, and answers as Notifier's Send does.
func (m *Mailer) SendMail(ctx context.Context, letter Mail) (retry bool, err error) {
	if len(letter.To) == 0 {
		letter.To = m.settings.SMTP.To
	}
	message, err := m.compose(letter)
	if err != nil {
		return false, newMasker(m.settings).mask(err)
	}
	// Allow a further time-out for each megabyte, because the one setting also serves one-line alerts.
	timeout := m.settings.Timeout
	for _, file := range letter.Attachments {
		timeout += m.settings.Timeout * time.Duration(len(file.Content)>>20)
	}
	ctx, cancel := withTimeout(ctx, timeout)
	defer cancel()
	var token string
	if m.settings.SMTP.OAuth != nil {
		if token, err = m.accessToken(ctx); err != nil {
			return true, newMasker(m.settings).mask(explain(ctx, err))
		}
	}
	retry, err = m.deliver(ctx, message, letter.To, token)
	if err == nil {
		return false, nil
	}
	if retry && permanent(err) {
		m.token.Store(nil) // A new one may bear the permission that has been granted meanwhile.
		err = delivery.Fault{Err: err, NeedsPerson: true}
	}
	login := base64.StdEncoding.EncodeToString([]byte("user=" + m.username() + "\x01auth=Bearer " + token + "\x01\x01"))
	return retry, newMasker(m.settings, token, login).mask(explain(ctx, err))
}

// username is the mailbox to log in to, which with OAuth is the sender's unless another is named.
func (m *Mailer) username() string { return cmp.Or(m.settings.Username, m.settings.SMTP.From.Address) }

func (m *Mailer) compose(letter Mail) (*mail.Msg, error) {
	if m.settings.SMTP.From == nil || len(letter.To) == 0 {
		return nil, errors.New("the e-mail has no sender or no recipient")
	}
	message := mail.NewMsg(mail.WithNoDefaultUserAgent())
	message.FromMailAddress(m.settings.SMTP.From)
	message.ToMailAddress(letter.To...)
	message.Subject("[hxmon] " + text.OneLine(letter.Subject))
	message.SetGenHeader("Auto-Submitted", "auto-generated") // Keeps out-of-office replies away.
	if letter.ID != "" {
		message.SetMessageIDWithValue(messageID("message", letter.ID))
	}
	if letter.Thread != "" {
		message.SetGenHeader(mail.HeaderReferences, "<"+messageID("thread", letter.Thread)+">")
	}
	message.SetBodyString(mail.TypeTextPlain, letter.Text)
	for _, file := range letter.Attachments {
		if err := message.AttachReader(file.Name, bytes.NewReader(file.Content), mail.WithFileContentType(mail.ContentType(file.ContentType))); err != nil {
			return nil, fmt.Errorf("attach %s: %w", file.Name, err)
		}
	}
	return message, nil
}

// messageID turns any text into one that a header can hold.
func messageID(use, text string) string {
	sum := sha256.Sum256([]byte(text))
	return fmt.Sprintf("%s.%x@hxmon.invalid", use, sum[:16])
}
