package web

import (
	"crypto/sha256"
	"crypto/subtle"
	"crypto/tls"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"os"
	"slices"
	"strings"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/present/api"
)

// access decides which requests are answered.
type access struct {
	config.HTTP
	loopback bool
	// names are the host names that this server goes by, in lower case.
	names       []string
	certificate *tls.Certificate
	crossOrigin http.CrossOriginProtection
}

func newAccess(settings config.HTTP) (*access, error) {
	a := &access{HTTP: settings, loopback: settings.Loopback(), names: append([]string{"localhost"}, settings.AllowedHosts...)}
	if !a.loopback {
		if !a.Protected() {
			return nil, fmt.Errorf("other machines can reach %q, so it needs a token or a password; or listen on 127.0.0.1", a.Listen)
		}
		a.names = append(a.names, hostOf(a.Listen))
		if machine, err := os.Hostname(); err == nil {
			a.names = append(a.names, strings.ToLower(machine))
		}
	}
	if a.CertFile != "" {
		certificate, err := tls.LoadX509KeyPair(a.CertFile, a.KeyFile)
		if err != nil {
			return nil, fmt.Errorf("load the TLS certificate: %w", err)
		}
		a.certificate = &certificate
	}
	return a, nil
}

// check returns why a request is refused, or nil.
func (a *access) check(r *http.Request) *problem {
	switch {
	case !a.knowsHost(hostOf(r.Host)):
		return &problem{http.StatusForbidden, "hxmon does not go by this host name; if it should, add the name to http.allowed_hosts"}
	case a.crossSite(r):
		return &problem{http.StatusForbidden, "requests from other sites are refused"}
	case !isProbe(r) && !a.authorised(r):
		return &problem{http.StatusUnauthorized, "the token or password is missing or wrong"}
	}
	return nil
}

// knowsHost stops DNS rebinding, in which a foreign site points its own name at this server. That takes a name,
// so a server on the network accepts any IP address: behind NAT it cannot know its own.
func (a *access) knowsHost(host string) bool {
	if address, err := netip.ParseAddr(host); err == nil && (address.IsLoopback() || !a.loopback) {
		return true
	}
	return host != "" && slices.Contains(a.names, host) || a.certificate != nil && a.certificate.Leaf.VerifyHostname(host) == nil
}

// crossSite reports whether a browser sends the request on behalf of another site. Following a link to a page is
// let through, since the site that holds the link cannot read what opens.
func (a *access) crossSite(r *http.Request) bool {
	if r.Method == http.MethodGet && !isAPI(r) && r.Header.Get("Sec-Fetch-Mode") == "navigate" && r.Header.Get("Sec-Fetch-Dest") == "document" {
		return false
	}
	// The standard check guards only methods that write. Plant data must not be read either.
	asWrite := *r
	asWrite.Method = http.MethodPost
	return a.crossOrigin.Check(&asWrite) != nil
}

func (a *access) authorised(r *http.Request) bool {
	if !a.Protected() {
		return true
	}
	if user, password, ok := r.BasicAuth(); ok {
		rightUser := a.Username == "" || matches(user, config.Secret(a.Username))
		return matches(password, a.Token) || matches(password, a.Password) && rightUser
	}
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	return strings.EqualFold(scheme, "Bearer") && matches(strings.TrimSpace(token), a.Token)
}

// matches compares hashes, so that the time taken tells neither the secret's content nor its length.
func matches(given string, secret config.Secret) bool {
	got, want := sha256.Sum256([]byte(given)), sha256.Sum256([]byte(secret.Reveal()))
	return secret != "" && subtle.ConstantTimeCompare(got[:], want[:]) == 1
}

func hostOf(address string) string {
	if host, _, err := net.SplitHostPort(address); err == nil {
		address = host
	}
	return strings.TrimSuffix(strings.ToLower(strings.Trim(address, "[]")), ".")
}

// isProbe reports whether the request is a health check, which supervisors send without credentials.
func isProbe(r *http.Request) bool { return r.URL.Path == "/healthz" || r.URL.Path == "/readyz" }

func isAPI(r *http.Request) bool { return strings.HasPrefix(r.URL.Path, "/api/") }

// refuse answers without the page frame, which would show the site's name.
func refuse(w http.ResponseWriter, r *http.Request, refusal *problem) {
	if refusal.status == http.StatusUnauthorized {
		w.Header().Set("WWW-Authenticate", `Basic realm="hxmon", charset="UTF-8"`)
	}
	if isAPI(r) {
		_ = writeJSON(w, refusal.status, api.Error{Message: refusal.message}) // A text always encodes.
	} else {
		http.Error(w, refusal.message, refusal.status)
	}
}

func setSecurityHeaders(header http.Header) {
	header.Set("Content-Security-Policy",
		"default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'")
	header.Set("Cross-Origin-Resource-Policy", "same-origin")
	header.Set("X-Content-Type-Options", "nosniff")
	// With no-referrer, browsers would send "Origin: null" from the pages' own forms.
	header.Set("Referrer-Policy", "same-origin")
	header.Set("Cache-Control", "no-store")
}
