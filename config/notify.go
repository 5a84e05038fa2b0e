package config

import (
	"cmp"
	"crypto/tls"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"golang.org/x/net/http/httpguts"
)

// NotifierType says how a notifier delivers.
type NotifierType string

// The types of notifier.
const (
	Webhook      NotifierType = "webhook"
	Email        NotifierType = "email"
	Slack        NotifierType = "slack"
	Teams        NotifierType = "teams"
	Alertmanager NotifierType = "alertmanager"
)

// Notifier is one destination for alerts.
type Notifier struct {
	// Name is unique in a config. The outbox keeps each notifier's queue under it.
	Name string
	Type NotifierType
	Route
	// RemindEvery is how often an alert that nobody has acknowledged is sent again. Zero is never.
	RemindEvery time.Duration
	// Timeout bounds one try.
	Timeout time.Duration
	// Location is the time zone in which people read the messages.
	Location *time.Location
	// PagesURL is where readers reach the daemon's pages, with no slash at the end. It may be empty.
	PagesURL string
	// TLS is nil for the system's defaults.
	TLS      *tls.Config
	Username string
	Password Secret

	// URL, Token, SigningKey and Headers serve every type but Email.
	URL, Token, SigningKey Secret
	Headers                map[string]Secret
	SMTP                   SMTP
}

// ResendEvery is how often every firing alert, acknowledged or not, must be sent again for the receiver to
// keep it. It is zero for a receiver that needs each change once.
func (n Notifier) ResendEvery() time.Duration {
	if n.Type == Alertmanager {
		return time.Minute
	}
	return 0
}

func readNotifiers(v value) []Notifier {
	var notifiers []Notifier
	unnamed := map[NotifierType]int{}
	for _, item := range v.list() {
		item.fields(func(s *section) {
			n := readNotifier(s)
			if n.Name == "" {
				n.Name = string(n.Type)
				unnamed[n.Type]++
				if unnamed[n.Type] > 1 {
					n.Name = fmt.Sprintf("%s-%d", n.Type, unnamed[n.Type])
				}
			}
			if n.Type != "" && slices.ContainsFunc(notifiers, func(other Notifier) bool { return other.Name == n.Name }) {
				s.key("name").fail("another notifier is named %q; give each its own name", n.Name)
			}
			notifiers = append(notifiers, n)
		})
	}
	return notifiers
}

func readNotifier(s *section) Notifier {
	n := Notifier{
		Name:     s.key("name").name(""),
		Type:     oneOf(s.key("type").required("webhook"), "", Webhook, Email, Slack, Teams, Alertmanager),
		Route:    readRoute(s),
		Timeout:  s.key("timeout").duration(15 * time.Second),
		Location: s.file.location,
	}
	if v := s.key("tls"); v.set() {
		n.TLS, _ = readClientTLS(v).Load() // Reading has reported a file that does not load.
	}
	if n.Timeout <= 0 {
		s.key("timeout").fail("must be above zero")
	}
	if n.Type != Alertmanager {
		// Alertmanager has its own settings for these, and must hear of every end.
		n.RemindEvery = s.key("remind_every").duration(0)
		n.firingOnly = !s.key("send_resolved").boolean(true)
		if n.RemindEvery > 0 && n.RemindEvery < time.Second {
			s.key("remind_every").fail("must be at least 1s, such as 24h")
		}
	}
	if n.Type != Webhook {
		n.PagesURL = readPagesURL(s.key("pages_url"))
	}
	switch n.Type {
	case Email:
		readLogin(s, &n)
		n.reportsOnly = s.key("reports_only").boolean(false)
		n.SMTP = readSMTP(s, n)
	case Slack, Teams:
		n.URL = readNotifierURL(s)
	case Webhook:
		n.SigningKey = s.nonEmptySecret("secret", "")
		fallthrough
	case Alertmanager:
		n.URL = readNotifierURL(s)
		readRequestSettings(s, &n)
	default:
		// Which keys belong depends on the type, which is the mistake.
		s.known = append(s.known, s.written()...)
	}
	return n
}

func isWebAddress(text string) bool {
	address, err := url.Parse(text)
	return err == nil && (address.Scheme == "http" || address.Scheme == "https") && address.Hostname() != ""
}

func readNotifierURL(s *section) Secret {
	address := Secret(strings.TrimSpace(s.nonEmptySecret("url", "").Reveal()))
	if at := s.either("url", "url_file").required("https://example.com/hook"); address != "" && !isWebAddress(address.Reveal()) {
		at.fail("must be an address that starts with http:// or https:// and names a host")
	}
	return address
}

func readPagesURL(v value) string {
	address := v.text("")
	if address != "" && (!isWebAddress(address) || strings.ContainsAny(address, "?#@|<> ")) {
		v.fail("must be the address of hxmon's pages, with no login or query, as in https://hxmon.plant.example:9470")
	}
	return strings.TrimRight(address, "/")
}

func readLogin(s *section, n *Notifier) {
	n.Username, n.Password = s.key("username").name(""), s.nonEmptySecret("password", "")
	if n.Type == Email && s.key("oauth").set() {
		return // The username is then the mailbox, and has no password.
	}
	if s.key("username").set() != (s.key("password").set() || s.key("password_file").set()) {
		s.key("username").fail("give both username and password, or neither")
	}
}

func readRequestSettings(s *section, n *Notifier) {
	readLogin(s, n)
	n.Token = s.nonEmptySecret("token", "")
	if n.Token != "" && n.Username != "" {
		s.key("username").fail("give a token or a username and password, not both")
	} else if !httpguts.ValidHeaderFieldValue(n.Token.Reveal()) {
		s.key("token").fail("must be one line")
	}
	n.Headers = map[string]Secret{}
	s.key("headers").entries(func(name string, entry value) {
		text := entry.required("value").text("")
		name = http.CanonicalHeaderKey(name)
		switch {
		case !httpguts.ValidHeaderFieldName(name) || !httpguts.ValidHeaderFieldValue(text):
			entry.fail("a header needs a name without spaces or colons, and a value of one line")
		case name == "Authorization" && cmp.Or(n.Token, n.Password) != "":
			entry.fail("token or username sets this header too; keep one of them")
		case slices.Contains([]string{"Host", "Content-Length", "Transfer-Encoding"}, name):
			entry.fail("hxmon sets this header itself; remove it")
		}
		n.Headers[name] = Secret(text)
	})
}
