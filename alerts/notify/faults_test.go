package notify_test

import (
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/emersion/go-sasl"
	"github.com/emersion/go-smtp"

	"github.com/hxmon/hxmon/alerts/notify"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/dev/testplant"
	"github.com/hxmon/hxmon/internal/dev/testserver"
	"github.com/hxmon/hxmon/internal/model/delivery"
)

func TestAFaultOfTheReceiverKeepsTheNotice(t *testing.T) {
	for _, c := range []struct {
		kind   string
		status int
		answer string
		kept   bool
	}{
		{"teams", 400, `{"error":{"code":"WorkflowTriggerIsNotEnabled","message":"trigger 'manual' with state 'Disabled'"}}`, true},
		{"teams", 409, `{"error": {"code": "WorkflowTriggerIsNotEnabled"}}`, true},
		{"teams", 400, `{"error":{"code":"MissingApiVersionParameter"}}`, true},
		{"teams", 400, `{"error":{"code":"TriggerInputSchemaMismatch","message":"Workflow 'a' wants another body"}}`, false},
		{"slack", 400, "invalid_token", true},
		{"slack", 410, "channel_is_archived", true},
		{"slack", 400, "invalid_payload", false},
		{"webhook", 400, "Client sent an HTTP request to an HTTPS server.\n", true},
		{"webhook", 400, "<title>400 The plain HTTP request was sent to HTTPS port</title>", true},
	} {
		server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { http.Error(w, c.answer, c.status) }))
		retry, err := notifierOf(t, fmt.Sprintf("type: %s, url: %q", c.kind, server.URL)).Send(t.Context(), noticeAbout("E-101"))
		if err == nil || retry != c.kept || delivery.FaultOf(err).NeedsPerson != c.kept {
			t.Errorf("after %d %s: retry is %v, with %#v", c.status, c.answer, retry, err)
		}
		server.Close()
	}
	mail := testserver.StartSMTP(t, testserver.SMTPOptions{Refuse: func(to string) (int, string) {
		return map[string]int{"": 554}[to], "SendAsDenied; a@example.com not allowed to send as hxmon@example.com"
	}})
	wantFailure(t.Context(), t, notifierOf(t, mailSettings(mail, "security: none")), true, "SendAsDenied")
}

func TestRetryAfterReachesTheCaller(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Retry-After", "30")
		w.WriteHeader(http.StatusTooManyRequests)
	}))
	defer server.Close()
	retry, err := notifierOf(t, fmt.Sprintf("type: slack, url: %q", server.URL)).Send(t.Context(), noticeAbout("E-101"))
	if !retry || notify.RetryAfter(err) != 30*time.Second {
		t.Errorf("retry is %v after %v", retry, notify.RetryAfter(err))
	}
}

// oauthMailbox is a mail server that takes XOAUTH2 with one token, as Microsoft documents the exchange.
type oauthMailbox struct {
	validToken atomic.Value
	mails      atomic.Int32
}

func (*oauthMailbox) AuthMechanisms() []string             { return []string{"LOGIN", "XOAUTH2"} }
func (m *oauthMailbox) Auth(string) (sasl.Server, error)   { return m, nil }
func (*oauthMailbox) Mail(string, *smtp.MailOptions) error { return nil }
func (*oauthMailbox) Rcpt(string, *smtp.RcptOptions) error { return nil }
func (*oauthMailbox) Reset()                               {}
func (*oauthMailbox) Logout() error                        { return nil }

func (m *oauthMailbox) Data(r io.Reader) error {
	m.mails.Add(1)
	_, err := io.ReadAll(r)
	return err
}

func (m *oauthMailbox) Next(response []byte) ([]byte, bool, error) {
	if string(response) != fmt.Sprintf("user=hxmon@example.com\x01auth=Bearer %s\x01\x01", m.validToken.Load()) {
		return nil, true, &smtp.SMTPError{Code: 535, Message: fmt.Sprintf("Authentication unsuccessful: %q", response)}
	}
	return nil, true, nil
}

func TestMailLogsInWithClientCredentials(t *testing.T) {
	var issued atomic.Int32
	tokens := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		if r.FormValue("grant_type") != "client_credentials" || r.FormValue("client_id") != "app" || r.FormValue("scope") != "mail" || r.FormValue("client_secret") != secret {
			w.WriteHeader(http.StatusUnauthorized)
			_, _ = fmt.Fprintf(w, `{"error":"invalid_client","error_description":"AADSTS7000215: Invalid client secret %s"}`, r.FormValue("client_secret"))
			return
		}
		_, _ = fmt.Fprintf(w, `{"token_type":"Bearer","expires_in":3599,"access_token":"access-token-%d"}`, issued.Add(1))
	}))
	defer tokens.Close()
	mailbox := &oauthMailbox{}
	server := smtp.NewServer(smtp.BackendFunc(func(*smtp.Conn) (smtp.Session, error) { return mailbox, nil }))
	server.AllowInsecureAuth = true
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	go func() { _ = server.Serve(listener) }()
	defer func() { _ = server.Close() }()
	withSecret := func(secret string) notify.Notifier {
		return notifierOf(t, fmt.Sprintf(`type: email, host: "%s", security: none, from: hxmon@example.com, to: a@example.com,
  oauth: {token_url: %q, client_id: app, client_secret: %s, scope: mail}`, listener.Addr(), tokens.URL, secret))
	}

	wantFailure(t.Context(), t, withSecret("not-"+secret), true, "invalid_client", "AADSTS7000215")
	n := withSecret(secret)
	mailbox.validToken.Store("access-token-1")
	mustSend(t, n, noticeAbout("E-101"))
	mustSend(t, n, noticeAbout("E-101"))
	mailbox.validToken.Store("access-token-2") // The first is revoked.
	retry, err := n.Send(t.Context(), noticeAbout("E-101"))
	if !retry || !delivery.FaultOf(err).NeedsPerson || strings.Contains(err.Error(), "access-token") {
		t.Errorf("with a revoked token retry is %v, and the error %v", retry, err)
	}
	mustSend(t, n, noticeAbout("E-101"))
	if issued.Load() != 2 || mailbox.mails.Load() != 3 {
		t.Errorf("%d tokens served for %d mails, want 2 for 3", issued.Load(), mailbox.mails.Load())
	}
}

func TestOAuthSettings(t *testing.T) {
	const mail = "type: email, host: smtp.example.com, from: a@example.com, to: b@example.com, "
	oauth := settingsOf(t, mail+"username: box@example.com, oauth: {tenant: example.com, client_id: app, client_secret: s}").SMTP.OAuth
	if oauth.TokenURL != "https://login.microsoftonline.com/example.com/oauth2/v2.0/token" || oauth.Scope != "https://outlook.office365.com/.default" {
		t.Errorf("a tenant gives %+v", oauth)
	}
	for settings, want := range map[string]string{
		"oauth: {client_id: app, client_secret: s}":                                        "tenant",
		"oauth: {tenant: t, client_id: app}":                                               "client_secret",
		"oauth: {token_url: 'http://login.example.com', client_id: app, client_secret: s}": "https://",
		"security: none, oauth: {tenant: t, client_id: app, client_secret: s}":             "clear text",
		"username: u, password: p, oauth: {tenant: t, client_id: app, client_secret: s}":   "not both",
	} {
		_, err := config.Parse([]byte("notify: [{"+mail+settings+"}]\n"+testplant.Defaults+testplant.Exchangers("E-1")), "plant.yaml")
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %q", settings, err, want)
		}
	}
}
