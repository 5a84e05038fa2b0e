package notify_test

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/alerts/notify"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/dev/testserver"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

const secret = "s3cr3t-T0KEN-xyz"

func settingsOf(t *testing.T, notifier string) config.Notifier {
	t.Helper()
	cfg, err := config.Parse([]byte(`
timezone: America/Chicago
notify: [{`+notifier+`}]
exchangers:
  - id: E-1
    hot: {inlet: {tag: a, unit: degC}, outlet: {tag: b, unit: degC}}
    cold: {inlet: {tag: c, unit: degC}, outlet: {tag: d, unit: degC}}
`), "plant.yaml")
	if err != nil {
		t.Fatal(err)
	}
	return cfg.Notifiers[0]
}

func notifierOf(t *testing.T, notifier string) notify.Notifier {
	t.Helper()
	n, err := notify.New(settingsOf(t, notifier))
	if err != nil {
		t.Fatal(err)
	}
	return n
}

var raised = time.Date(2025, 3, 1, 14, 0, 0, 0, time.UTC)

func noticeAbout(exchanger string) alerts.Notice {
	alert := alerts.Alert{
		Kind: alerts.LowFt, Site: "north", Exchanger: exchanger, Severity: alerts.Warning, Value: new(0.68), Limit: new(0.75),
		Message: "Ft is 0.68, below 0.75. Check the flows.",
	}
	return alerts.Notice{Alert: alert.Fire(raised), DeliveryID: "delivery-1", Labels: map[string]string{"unit": "crude"}}
}

func resolved(notice alerts.Notice, at time.Time) alerts.Notice {
	notice.Alert, notice.DeliveryID = notice.Resolve(at, "Ft is back above 0.75"), "delivery-2"
	return notice
}

func mustSend(t *testing.T, n notify.Notifier, notice alerts.Notice) {
	t.Helper()
	if retry, err := n.Send(t.Context(), notice); err != nil || retry {
		t.Fatalf("retry %v, error %v", retry, err)
	}
}

// mood is how a destination answers.
type mood = int32

const (
	willing mood = iota
	busy
	refusesLogin
	refusesMessage
)

// destination is a server for one type of notifier. It quotes the secret in each refusal.
type destination struct {
	address string
	mood    atomic.Int32
	// last returns the newest message, as its reader sees it.
	last func() string
}

// subject is one type of notifier under the suite.
type subject struct {
	// settings has %s for the server's address.
	settings string
	// read decodes a request's body. It is nil for e-mail.
	read func(t *testing.T, body []byte) string
}

func decode[T any](t *testing.T, body []byte) T {
	t.Helper()
	var decoded T
	if err := json.Unmarshal(body, &decoded); err != nil {
		t.Fatalf("%v in %s", err, body)
	}
	return decoded
}

var subjects = map[string]subject{
	"webhook": {`type: webhook, url: "http://%s/hook?key=` + secret + `"`, func(t *testing.T, body []byte) string {
		notice := decode[alerts.Notice](t, body)
		return fmt.Sprint(notice.Exchanger, " ", notice.Message, " ", notice.Resolution)
	}},
	"slack": {`type: slack, url: "http://%s/services/T1/B2/` + secret + `"`, readSlack},
	"teams": {`type: teams, url: "http://%s/invoke?api-version=1&sig=` + secret + `"`, readTeams},
	"alertmanager": {`type: alertmanager, url: "http://%s", token: ` + secret, func(t *testing.T, body []byte) string {
		return fmt.Sprint(decode[[]managedAlert](t, body)[0])
	}},
	"email": {settings: `type: email, host: "%s", security: none, from: hxmon@example.com, to: a@example.com, username: u, password: ` + secret},
}

func readSlack(t *testing.T, body []byte) string {
	message := decode[struct {
		Text   string
		Mrkdwn *bool
	}](t, body)
	if strings.ContainsAny(message.Text, "<>") || message.Mrkdwn == nil || *message.Mrkdwn {
		t.Errorf("Slack would read markup in %s", body)
	}
	return strings.NewReplacer("&lt;", "<", "&gt;", ">", "&amp;", "&").Replace(message.Text)
}

func readTeams(t *testing.T, body []byte) string {
	message := decode[struct {
		Type        string
		Attachments []struct {
			ContentType string
			Content     struct {
				Type string
				Body []struct {
					Type    string
					Inlines []struct{ Type, Text string }
				}
			}
		}
	}](t, body)
	card := message.Attachments[0]
	if message.Type != "message" || card.ContentType != "application/vnd.microsoft.card.adaptive" || card.Content.Type != "AdaptiveCard" || len(body) > 28000 {
		t.Errorf("Teams would refuse these %d bytes: %.300s", len(body), body)
	}
	var text strings.Builder
	for _, block := range card.Content.Body {
		for _, run := range block.Inlines {
			if block.Type != "RichTextBlock" || run.Type != "TextRun" {
				t.Errorf("Teams would read Markdown in a %s", block.Type)
			}
			text.WriteString(run.Text)
		}
		text.WriteString("\n")
	}
	return text.String()
}

func (s subject) start(t *testing.T) *destination {
	d := &destination{}
	if s.read == nil {
		server := testserver.StartSMTP(t, testserver.SMTPOptions{Security: "none", Username: "u", Password: secret, Refuse: func(to string) (int, string) {
			if current := d.mood.Load(); (to == "") == (current == refusesMessage) {
				return map[mood]int{busy: 451, refusesLogin: 550, refusesMessage: 554}[current], "not for " + secret
			}
			return 0, ""
		}})
		d.address, d.last = server.Address, func() string {
			mails := server.Mails()
			last := mails[len(mails)-1]
			if len(last.Recipients) != 1 || last.Header.Get("Bcc") != "" {
				t.Errorf("a name has added to the recipients or the headers: %v", last)
			}
			return last.Subject + "\n" + last.Text
		}
		return d
	}
	var body atomic.Pointer[[]byte]
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if status := map[mood]int{busy: 503, refusesLogin: 403, refusesMessage: 400}[d.mood.Load()]; status != 0 {
			http.Error(w, fmt.Sprint("not for ", r.URL, " ", r.Header.Get("Authorization")), status)
			return
		}
		content, _ := io.ReadAll(r.Body)
		body.Store(&content)
	}))
	t.Cleanup(server.Close)
	d.address, d.last = server.Listener.Addr().String(), func() string { return s.read(t, *body.Load()) }
	return d
}

func forEachType(t *testing.T, test func(t *testing.T, s subject)) {
	for name, s := range subjects {
		t.Run(name, func(t *testing.T) { test(t, s) })
	}
}

func wantIn(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in %q", part, text)
		}
	}
}

func wantFailure(ctx context.Context, t *testing.T, n notify.Notifier, wantRetry bool, parts ...string) {
	t.Helper()
	retry, err := n.Send(ctx, noticeAbout("E-101"))
	if err == nil || retry != wantRetry {
		t.Fatalf("retry %v with error %v, want retry %v", retry, err, wantRetry)
	}
	if text := fmt.Sprintf("%v %#v", err, err); strings.Contains(text, secret) {
		t.Errorf("the secret is in %s", text)
	}
	wantIn(t, err.Error(), parts...)
}

func TestEveryNotifierSaysWhatFiredAndWhyItEnded(t *testing.T) {
	forEachType(t, func(t *testing.T, s subject) {
		d := s.start(t)
		n, notice := notifierOf(t, fmt.Sprintf(s.settings, d.address)), noticeAbout("E-101")
		mustSend(t, n, notice)
		wantIn(t, d.last(), "E-101", notice.Message)
		mustSend(t, n, resolved(notice, raised.Add(time.Hour)))
		wantIn(t, d.last(), "E-101", "Ft is back above 0.75")
	})
}

func TestEveryNotifierKeepsTextAsText(t *testing.T) {
	forEachType(t, func(t *testing.T, s subject) {
		d := s.start(t)
		n := notifierOf(t, fmt.Sprintf(s.settings, d.address))
		for _, name := range []string{`<!channel> &amp; <script>`, `[a](http://example.com) *b* _c_`, `"E\1", 熱交換器 Kühler`, "=1+1 %s"} {
			mustSend(t, n, noticeAbout(name))
			wantIn(t, d.last(), name)
		}
		notice := noticeAbout("E-1\r\nBcc: b@example.com")
		notice.Message = "first\r\n.\r\nRCPT TO:<b@example.com>\r\nlast"
		mustSend(t, n, notice)
		wantIn(t, d.last(), "RCPT TO:<b@example.com>", "last")
	})
}

func TestEveryNotifierRetriesWhatCanStillArrive(t *testing.T) {
	forEachType(t, func(t *testing.T, s subject) {
		d := s.start(t)
		n := notifierOf(t, fmt.Sprintf(s.settings, d.address))
		for answer, retry := range map[mood]bool{busy: true, refusesLogin: true, refusesMessage: false} {
			d.mood.Store(answer)
			wantFailure(t.Context(), t, n, retry, "not for", "<secret>")
		}
		d.mood.Store(willing)
		mustSend(t, n, noticeAbout("E-101"))

		wantFailure(t.Context(), t, notifierOf(t, fmt.Sprintf(s.settings, testserver.FreeAddress(t))), true, "refused")
	})
}

func TestEveryNotifierGivesUpOnASilentServer(t *testing.T) {
	forEachType(t, func(t *testing.T, s subject) {
		silent, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
		if err != nil {
			t.Fatal(err)
		}
		defer func() { _ = silent.Close() }()
		settings := fmt.Sprintf(s.settings, silent.Addr())
		wantFailure(t.Context(), t, notifierOf(t, settings+", timeout: 50ms"), true, "no answer within 50ms")

		ctx, cancel := context.WithCancel(t.Context())
		defer time.AfterFunc(20*time.Millisecond, cancel).Stop()
		wantFailure(ctx, t, notifierOf(t, settings+", timeout: 1h"), true, "canceled")
	})
}

func TestPeopleGetAShortNoticeOfAFlood(t *testing.T) {
	notice := noticeAbout("")
	notice.Kind, notice.Reminder, notice.Message = alerts.NoData, true, strings.Repeat("<", 1e5)
	for i := range 2000 {
		notice.Exchangers = append(notice.Exchangers, fmt.Sprintf("E-%d", i))
		notice.Tags = append(notice.Tags, strings.Repeat("<", 500))
		notice.Labels[fmt.Sprint("<", i)] = strings.Repeat("<", 500)
	}
	for _, name := range []string{"slack", "teams", "email"} {
		d := subjects[name].start(t)
		mustSend(t, notifierOf(t, fmt.Sprintf(subjects[name].settings, d.address)), notice)
		wantIn(t, d.last(), "Reminder: no data on 2000 exchangers (north)", "E-11 and 1988 more", "Raised: 2025-03-01 08:00 CST")
	}
}
