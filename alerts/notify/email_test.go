package notify_test

import (
	"bytes"
	"fmt"
	"net/mail"
	"slices"
	"testing"
	"time"

	"github.com/hxmon/hxmon/alerts/notify"
	"github.com/hxmon/hxmon/internal/dev/testserver"
)

func mailSettings(server *testserver.SMTP, more string) string {
	return fmt.Sprintf(`type: email, host: "%s", from: "Wärme <hxmon@example.com>", to: [a@example.com, "B <b@example.com>"], %s`, server.Address, more)
}

func TestMailArrivesUnderEachSecurity(t *testing.T) {
	for _, security := range []string{"starttls", "tls", "none"} {
		t.Run(security, func(t *testing.T) {
			server := testserver.StartSMTP(t, testserver.SMTPOptions{Security: security, Username: "u", Password: secret})
			trusting := fmt.Sprintf("security: %s, tls: {ca_file: %q}", security, server.CAFile)
			wantFailure(t.Context(), t, notifierOf(t, mailSettings(server, trusting)), true, "authenticate")
			wantFailure(t.Context(), t, notifierOf(t, mailSettings(server, trusting+", username: u, password: not-"+secret)), true, "535")
			if security != "none" {
				wantFailure(t.Context(), t, notifierOf(t, mailSettings(server, "security: "+security)), true, "certificate")
			}
			mustSend(t, notifierOf(t, mailSettings(server, trusting+", pages_url: 'https://hx.example.com/', username: u, password: "+secret)), noticeAbout("E 101"))

			mails := server.Mails()
			if len(mails) != 1 || mails[0].Encrypted != (security != "none") || !slices.Equal(mails[0].Recipients, []string{"a@example.com", "b@example.com"}) {
				t.Fatalf("got %+v", mails)
			}
			wantIn(t, mails[0].Subject, "[hxmon] Warning: low Ft on E 101 (north)")
			wantIn(t, mails[0].Text, "Labels: unit=crude", "https://hx.example.com/exchangers/E%20101")
		})
	}
}

func TestStartTLSNeverFallsBackToClearText(t *testing.T) {
	server := testserver.StartSMTP(t, testserver.SMTPOptions{Security: "none"})
	wantFailure(t.Context(), t, notifierOf(t, mailSettings(server, "")), true, "STARTTLS")
	if len(server.Mails()) > 0 {
		t.Error("the mail went in clear text")
	}
}

func TestOneRefusedRecipient(t *testing.T) {
	for code, want := range map[int]struct {
		retry bool
		mails int
	}{550: {false, 1}, 450: {true, 0}} {
		server := testserver.StartSMTP(t, testserver.SMTPOptions{Refuse: func(to string) (int, string) {
			return map[string]int{"a@example.com": code}[to], "no such mailbox"
		}})
		wantFailure(t.Context(), t, notifierOf(t, mailSettings(server, "security: none")), want.retry, "a@example.com", "no such mailbox")
		if got := len(server.Mails()); got != want.mails {
			t.Errorf("after a %d the other recipient has %d mails, want %d", code, got, want.mails)
		}
	}
}

func TestARepeatKeepsItsMessageIDAndAnAlertItsThread(t *testing.T) {
	server := testserver.StartSMTP(t, testserver.SMTPOptions{})
	n, notice := notifierOf(t, mailSettings(server, "security: none")), noticeAbout("E-101")
	mustSend(t, n, notice)
	mustSend(t, n, notice)
	mustSend(t, n, resolved(notice, raised.Add(time.Hour)))
	header := func(i int, name string) string { return server.Mails()[i].Header.Get(name) }
	if header(0, "Message-ID") != header(1, "Message-ID") || header(0, "Message-ID") == header(2, "Message-ID") {
		t.Errorf("ids %s, %s and %s", header(0, "Message-ID"), header(1, "Message-ID"), header(2, "Message-ID"))
	}
	if header(0, "References") == "" || header(0, "References") != header(2, "References") {
		t.Errorf("threads %q and %q", header(0, "References"), header(2, "References"))
	}
}

func TestAttachmentsArriveWhole(t *testing.T) {
	server := testserver.StartSMTP(t, testserver.SMTPOptions{})
	content := bytes.Repeat([]byte("%PDF\x00\xff\r\n.\r\n"), 5000)
	_, err := notify.NewMailer(settingsOf(t, mailSettings(server, "security: none"))).SendMail(t.Context(), notify.Mail{
		To: []*mail.Address{{Address: "c@example.com"}}, Subject: "Report", Text: "Attached.",
		Attachments: []notify.Attachment{{Name: "report.pdf", ContentType: "application/pdf", Content: content}},
	})
	if err != nil {
		t.Fatal(err)
	}
	got := server.Mails()[0]
	if !bytes.Equal(got.Attachments["report.pdf"], content) || got.Text != "Attached." || !slices.Equal(got.Recipients, []string{"c@example.com"}) {
		t.Errorf("got %d bytes and %q for %v", len(got.Attachments["report.pdf"]), got.Text, got.Recipients)
	}
}
