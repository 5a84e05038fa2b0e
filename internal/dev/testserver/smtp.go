package testserver

import (
	"bytes"
	"context"
	"crypto/tls"
	"encoding/base64"
	"encoding/pem"
	"io"
	"log"
	"mime"
	"mime/multipart"
	"mime/quotedprintable"
	"net"
	"net/http/httptest"
	"net/mail"
	"net/textproto"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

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
	listener, err := new(net.ListenConfig).Listen(context.Background(), "tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	s := &SMTP{Address: listener.Addr().String(), CAFile: filepath.Join(t.TempDir(), "ca.pem"), options: options}
	server := smtp.NewServer(smtp.BackendFunc(func(conn *smtp.Conn) (smtp.Session, error) {
		return &smtpSession{server: s, conn: conn}, nil
	}))
	server.ErrorLog, server.AllowInsecureAuth = log.New(io.Discard, "", 0), true
	switch encryption := loopbackTLS(t, s.CAFile); options.Security {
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
func loopbackTLS(t testing.TB, caFile string) *tls.Config {
	t.Helper()
	lender := httptest.NewTLSServer(nil)
	defer lender.Close()
	if err := os.WriteFile(caFile, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: lender.Certificate().Raw}), 0o600); err != nil {
		t.Fatal(err)
	}
	return &tls.Config{Certificates: lender.TLS.Certificates, MinVersion: tls.VersionTLS12}
}

// Mails returns what has arrived, oldest first.
func (s *SMTP) Mails() []Mail {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.mails)
}

func (s *SMTP) refusal(recipient string) error {
	if s.options.Refuse != nil {
		if code, text := s.options.Refuse(recipient); code != 0 {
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
		if s.loggedIn = username == s.server.options.Username && password == s.server.options.Password; !s.loggedIn {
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
	raw, err := io.ReadAll(r)
	if err != nil {
		return err
	}
	if err := s.server.refusal(""); err != nil {
		return err
	}
	message, err := mail.ReadMessage(bytes.NewReader(raw))
	if err != nil {
		return err
	}
	received := Mail{Recipients: s.recipients, Header: message.Header, Attachments: map[string][]byte{}}
	_, received.Encrypted = s.conn.TLSConnectionState()
	if received.Subject, err = new(mime.WordDecoder).DecodeHeader(message.Header.Get("Subject")); err != nil {
		return err
	}
	if err := received.addPart(textproto.MIMEHeader(message.Header), message.Body, ""); err != nil {
		return err
	}
	s.server.mu.Lock()
	defer s.server.mu.Unlock()
	s.server.mails = append(s.server.mails, received)
	return nil
}

func (s *smtpSession) Reset() { s.recipients = nil }

func (s *smtpSession) Logout() error { return nil }

func (m *Mail) addPart(header textproto.MIMEHeader, body io.Reader, fileName string) error {
	kind, parameters, err := mime.ParseMediaType(header.Get("Content-Type"))
	if err != nil {
		return err
	}
	if strings.HasPrefix(kind, "multipart/") {
		return m.addParts(multipart.NewReader(body, parameters["boundary"]))
	}
	switch header.Get("Content-Transfer-Encoding") {
	case "base64":
		body = base64.NewDecoder(base64.StdEncoding, body)
	case "quoted-printable":
		body = quotedprintable.NewReader(body)
	}
	content, err := io.ReadAll(body)
	if fileName == "" {
		m.Text += string(content)
	} else {
		m.Attachments[fileName] = content
	}
	return err
}

func (m *Mail) addParts(parts *multipart.Reader) error {
	for {
		part, err := parts.NextRawPart()
		if err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
		if err := m.addPart(part.Header, part, part.FileName()); err != nil {
			return err
		}
	}
}
