package testserver

import (
	"crypto/tls"
	"encoding/pem"
	"errors"
	"io"
	"log"
	"net"
	"net/http/httptest"
	"net/mail"
	"slices"
	"sync"
	"testing"

	message "github.com/emersion/go-message/mail"
	"github.com/emersion/go-sasl"
	"github.com/emersion/go-smtp"
)

// SMTPOptions adjusts a test's mail server.
type SMTPOptions struct {
	// Security is "starttls", "tls" or "none", as in hxmon's config.
	Security string
	// Username and Password, when set, are required.
	Username, Password string
	// Refuse, when set, is asked about each recipient, and about the message with an empty one.
	// It returns a reply code and text, or 0 to accept.
	Refuse func(recipient string) (code int, text string)
}

// SMTP is a real mail server that keeps what it receives.
type SMTP struct {
	// Address is host:port. CAFile holds the certificate that the server shows.
	Address, CAFile string

	options SMTPOptions
	mu      sync.Mutex
	mails   []Mail
}

// Mail is a received message, decoded.
type Mail struct {
	Recipients    []string
	Encrypted     bool
	Header        mail.Header
	Subject, Text string
	Attachments   map[string][]byte
}

// StartSMTP starts a mail server.
func StartSMTP(t testing.TB, options SMTPOptions) *SMTP {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	encryption, caFile := loopbackTLS(t)
	s := &SMTP{Address: listener.Addr().String(), CAFile: caFile, options: options}
	server := smtp.NewServer(smtp.BackendFunc(func(conn *smtp.Conn) (smtp.Session, error) {
		return &smtpSession{server: s, conn: conn}, nil
	}))
	server.ErrorLog, server.AllowInsecureAuth = log.New(io.Discard, "", 0), true
	switch options.Security {
	case "starttls":
		server.TLSConfig = encryption
	case "tls":
		listener = tls.NewListener(listener, encryption)
	}
	go func() { _ = server.Serve(listener) }()
	t.Cleanup(func() { _, _ = server.Close(), listener.Close() })
	return s
}

// loopbackTLS borrows the certificate that httptest has for 127.0.0.1.
func loopbackTLS(t testing.TB) (encryption *tls.Config, caFile string) {
	t.Helper()
	lender := httptest.NewTLSServer(nil)
	defer lender.Close()
	certificate := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: lender.Certificate().Raw})
	return &tls.Config{Certificates: lender.TLS.Certificates, MinVersion: tls.VersionTLS12}, WriteFile(t, "ca.pem", string(certificate))
}

// Mails returns what has arrived, oldest first.
func (s *SMTP) Mails() []Mail {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.mails)
}

func (s *SMTP) refusal(recipient string) error {
	if s.options.Refuse != nil {
		code, text := s.options.Refuse(recipient)
		if code != 0 {
			return &smtp.SMTPError{Code: code, Message: text}
		}
	}
	return nil
}

type smtpSession struct {
	server     *SMTP
	conn       *smtp.Conn
	loggedIn   bool
	recipients []string
}

func (s *smtpSession) AuthMechanisms() []string { return []string{sasl.Plain} }

func (s *smtpSession) Auth(string) (sasl.Server, error) {
	return sasl.NewPlainServer(func(_, username, password string) error {
		s.loggedIn = username == s.server.options.Username && password == s.server.options.Password
		if !s.loggedIn {
			return smtp.ErrAuthFailed
		}
		return nil
	}), nil
}

func (s *smtpSession) Mail(string, *smtp.MailOptions) error {
	if s.server.options.Username != "" && !s.loggedIn {
		return smtp.ErrAuthRequired
	}
	return nil
}

func (s *smtpSession) Rcpt(to string, _ *smtp.RcptOptions) error {
	err := s.server.refusal(to)
	if err == nil {
		s.recipients = append(s.recipients, to)
	}
	return err
}

func (s *smtpSession) Data(r io.Reader) error {
	received, err := decodeMail(r)
	if err != nil {
		return err
	}
	if err := s.server.refusal(""); err != nil {
		return err
	}
	received.Recipients = s.recipients
	_, received.Encrypted = s.conn.TLSConnectionState()
	s.server.mu.Lock()
	defer s.server.mu.Unlock()
	s.server.mails = append(s.server.mails, received)
	return nil
}

func (s *smtpSession) Reset() { s.recipients = nil }

func (s *smtpSession) Logout() error { return nil }

func decodeMail(r io.Reader) (Mail, error) {
	parts, err := message.CreateReader(r)
	if err != nil {
		return Mail{}, err
	}
	decoded := Mail{Header: parts.Header.Map(), Attachments: map[string][]byte{}}
	decoded.Subject, err = parts.Header.Subject()
	for err == nil {
		err = decoded.addNextPart(parts)
	}
	if errors.Is(err, io.EOF) {
		return decoded, nil
	}
	return Mail{}, err
}

func (m *Mail) addNextPart(parts *message.Reader) error {
	part, err := parts.NextPart()
	if err != nil {
		return err
	}
	content, err := io.ReadAll(part.Body)
	if attachment, ok := part.Header.(*message.AttachmentHeader); ok {
		name, nameErr := attachment.Filename()
		m.Attachments[name] = content
		return errors.Join(err, nameErr)
	}
	m.Text += string(content)
	return err
}
