package notify

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	netmail "net/mail"
	"time"

	"github.com/wneessen/go-mail"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/text"
)

// Mailer is the e-mail notifier. It also sends reports.
type Mailer struct {
	settings config.Notifier
	masker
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
func NewMailer(settings config.Notifier) *Mailer { return &Mailer{settings, newMasker(settings)} }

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
		return false, m.mask(err)
	}
	// Allow a further time-out for each megabyte, because the one setting also serves one-line alerts.
	timeout := m.settings.Timeout
	for _, file := range letter.Attachments {
		timeout += m.settings.Timeout * time.Duration(len(file.Content)>>20)
	}
	ctx, cancel := withTimeout(ctx, timeout)
	defer cancel()
	retry, err = m.deliver(ctx, message, letter.To)
	if err != nil {
		return retry, m.mask(explain(ctx, err))
	}
	return false, nil
}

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
