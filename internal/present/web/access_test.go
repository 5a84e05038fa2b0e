package web

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/base64"
	"encoding/pem"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"go.uber.org/zap"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/app/apiclient"
)

const token, password = "the-right-token", "the-right-password"

func basic(user, password string) string {
	return "Basic " + base64.StdEncoding.EncodeToString([]byte(user+":"+password))
}

// everyRequest calls visit with the method and a path of each route.
func (s *site) everyRequest(visit func(method, path string)) {
	for _, route := range append(s.apiRoutes(), s.pageRoutes()...) {
		method, path, _ := strings.Cut(route.pattern, " ")
		id := "E-2"
		if strings.Contains(path, "/alerts/") {
			id = s.plant.foulingAlert().ID
		}
		visit(method, strings.NewReplacer("{id}", id, "{$}", "", "{name}", "style.css").Replace(path))
	}
}

// mustRefuseAll sends well-formed requests to every route, and checks that none reads or changes anything.
func (s *site) mustRefuseAll(status int, headers ...string) {
	s.t.Helper()
	s.everyRequest(func(method, path string) {
		body := "by=someone&for=1h"
		if strings.HasPrefix(path, "/api/") {
			body = `{"by": "someone"}`
		}
		answer := s.ask(method, path, body, append([]string{"Content-Type", "application/x-www-form-urlencoded"}, headers...)...)
		probe := status == http.StatusUnauthorized && strings.HasSuffix(path, "z")
		if text := answer.Body.String(); answer.Code != status && !probe || strings.Contains(text, "north") || strings.Contains(text, "broker.plant") {
			s.t.Errorf("%s %s with %q: status %d: %.200s", method, path, headers, answer.Code, text)
		}
	})
	if len(s.plant.foulingAlert().Log) > 0 || len(s.plant.cleanings) > 0 || s.plant.exchangers[1].OutOfService != nil {
		s.t.Errorf("a request with %q changed the plant", headers)
	}
}

func TestNetworkAddressNeedsCredentials(t *testing.T) {
	for _, listen := range []string{":9470", "0.0.0.0:9470", "gateway:9470", ""} {
		if _, err := New(nil, config.HTTP{Listen: listen}, nil, zap.NewNop()); err == nil {
			t.Errorf("%q was accepted with no token", listen)
		}
	}
}

func TestCredentials(t *testing.T) {
	s := newSite(t, 6, config.HTTP{Listen: ":9470", Token: token, Username: "ops", Password: password})
	for _, wrong := range []string{"", "Bearer ", "Bearer wrong", "Bearer " + password, token, basic("ops", ""), basic("other", password), basic(token, "")} {
		s.mustRefuseAll(http.StatusUnauthorized, "Authorization", wrong)
	}
	for _, right := range []string{"Bearer " + token, "bearer " + token, basic("ops", password), basic("anyone", token)} {
		mustContain(t, s.get("/api/v1/exchangers", "Authorization", right), "E-2")
		mustContain(t, s.get("/readyz", "Authorization", right), "broker.plant")
	}
	mustContain(t, s.ask(http.MethodGet, "/", "").Header().Get("WWW-Authenticate"), "Basic")
	mustContain(t, s.get("/healthz")+s.get("/readyz"), "ok", `"ready":true`)

	// The credential that is not set must not match an empty one.
	newSite(t, 6, config.HTTP{Listen: ":9470", Token: token}).mustRefuseAll(http.StatusUnauthorized, "Authorization", basic("", ""))
	newSite(t, 6, config.HTTP{Listen: ":9470", Password: password}).mustRefuseAll(http.StatusUnauthorized, "Authorization", "Bearer ")
}

func TestForeignHostsAreRefused(t *testing.T) {
	local := newSite(t, 6, config.HTTP{Listen: "127.0.0.1:9470", AllowedHosts: []string{"hxmon.plant.test"}})
	for _, host := range []string{"other.test", "other.test:9470", "localhost.other.test", "127.0.0.1.other.test", "192.0.2.7:9470", ""} {
		local.mustRefuseAll(http.StatusForbidden, "Host", host)
	}
	for _, host := range []string{"localhost:9470", "LOCALHOST.", "127.0.0.1", "[::1]:9470", "HXMON.plant.test:443"} {
		local.get("/", "Host", host)
	}
	network := newSite(t, 6, config.HTTP{Listen: ":9470", Token: token})
	network.mustRefuseAll(http.StatusForbidden, "Host", "other.test", "Authorization", "Bearer "+token)
	network.mustRefuseAll(http.StatusForbidden, "Host", "", "Authorization", "Bearer "+token)
	network.get("/", "Host", "192.0.2.7:9470", "Authorization", "Bearer "+token)
}

func TestOtherSitesAreRefused(t *testing.T) {
	s := openSite(t)
	for _, headers := range [][]string{
		{"Origin", "https://other.test"}, {"Origin", "null"}, {"Origin", "http://127.0.0.1:3000"},
		{"Sec-Fetch-Site", "cross-site"}, {"Sec-Fetch-Site", "same-site"},
		{"Sec-Fetch-Site", "cross-site", "Sec-Fetch-Mode", "navigate", "Sec-Fetch-Dest", "iframe"},
	} {
		s.mustRefuseAll(http.StatusForbidden, headers...)
	}
	s.get("/api/v1/alerts", "Origin", "http://127.0.0.1:9470")
	s.get("/api/v1/alerts", "Sec-Fetch-Site", "same-origin")

	link := []string{"Sec-Fetch-Site", "cross-site", "Sec-Fetch-Mode", "navigate", "Sec-Fetch-Dest", "document"}
	if answer := s.ask(http.MethodGet, "/alerts?units=us", "", link...); answer.Code != http.StatusOK || answer.Header().Get("Set-Cookie") != "" {
		t.Errorf("a link from a notice: status %d, headers %v", answer.Code, answer.Header())
	}
	if code := s.ask(http.MethodPost, "/exchangers/E-2/cleanings", "by=someone", link...).Code; code != http.StatusForbidden {
		t.Errorf("a form on another site: status %d", code)
	}
}

func TestBodiesAreBounded(t *testing.T) {
	s, long := openSite(t), strings.Repeat("x", 100_000)
	for path, body := range map[string]string{"/api/v1/exchangers/E-1/cleanings": `{"by": "` + long + `"}`, "/exchangers/E-1/cleanings": "by=" + long} {
		if code := s.ask(http.MethodPost, path, body, "Content-Type", "application/x-www-form-urlencoded").Code; code != http.StatusRequestEntityTooLarge {
			t.Errorf("%s: status %d", path, code)
		}
	}
}

// pipeListener hands the server in-memory connections, on which a simulated clock can run.
type pipeListener struct {
	net.Listener
	conns chan net.Conn
	once  sync.Once
}

func (l *pipeListener) Accept() (net.Conn, error) {
	if conn, ok := <-l.conns; ok {
		return conn, nil
	}
	return nil, net.ErrClosed
}

func (l *pipeListener) Close() error {
	l.once.Do(func() { close(l.conns) })
	return nil
}

func TestStalledClientsAreDropped(t *testing.T) {
	for name, sent := range map[string]string{
		"in the header": "GET / HTTP/1.1\r\nHost: localhost\r\n",
		"in the body":   "POST /api/v1/exchangers/E-1/cleanings HTTP/1.1\r\nHost: localhost\r\nContent-Length: 100\r\n\r\n{",
		"when idle":     "GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n",
	} {
		synctest.Test(t, func(t *testing.T) {
			listener := &pipeListener{conns: make(chan net.Conn)}
			s := openSite(t)
			var serving sync.WaitGroup
			serving.Go(func() { _ = s.Serve(t.Context(), listener) })
			t.Cleanup(serving.Wait)
			client, server := net.Pipe()
			defer func() { _ = client.Close() }()
			listener.conns <- server
			_ = client.SetDeadline(time.Now().Add(2 * time.Minute))
			_, _ = io.WriteString(client, sent)
			if _, err := io.ReadAll(client); err != nil {
				t.Errorf("a client that stalls %s is still connected: %v", name, err)
			}
		})
	}
}

func writeCertificate(t *testing.T, dir, name string) {
	t.Helper()
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		t.Fatal(err)
	}
	template := &x509.Certificate{DNSNames: []string{name}, NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(time.Hour)}
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, &key.PublicKey, key)
	if err != nil {
		t.Fatal(err)
	}
	secret, _ := x509.MarshalPKCS8PrivateKey(key)
	for file, block := range map[string]*pem.Block{"a.crt": {Type: "CERTIFICATE", Bytes: certificate}, "a.key": {Type: "PRIVATE KEY", Bytes: secret}} {
		if err := os.WriteFile(filepath.Join(dir, file), pem.EncodeToMemory(block), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

func TestTLSAndReload(t *testing.T) {
	dir := t.TempDir()
	writeCertificate(t, dir, "gateway.plant.test")
	settings := config.HTTP{Listen: "127.0.0.1:0", Token: token, CertFile: filepath.Join(dir, "a.crt"), KeyFile: filepath.Join(dir, "a.key")}
	s := newSite(t, 6, settings)
	address, _ := s.serve()
	s.get("/", "Host", "gateway.plant.test", "Authorization", "Bearer "+token)

	path := filepath.Join(dir, "hxmon.yaml")
	if err := os.WriteFile(path, []byte(`http: {listen: "`+address+`", token: `+token+`, tls: {cert_file: a.crt, key_file: a.key}}`), 0o600); err != nil {
		t.Fatal(err)
	}
	expect := func(options apiclient.Options, want string) {
		t.Helper()
		client, err := apiclient.New(options)
		if err == nil {
			_, err = client.Alerts(t.Context(), apiclient.AlertFilter{})
		}
		if (err == nil) != (want == "") || err != nil && (!strings.Contains(err.Error(), want) || strings.Contains(err.Error(), token)) {
			t.Errorf("with %+v: got %v, want %q", options, err, want)
		}
	}
	fromConfig := apiclient.Options{ConfigPath: path, ConfigGiven: true}
	expect(fromConfig, "")
	expect(apiclient.Options{URL: "https://user:" + token + "@" + address}, "is not trusted")
	expect(apiclient.Options{URL: "http://" + address}, "starts with https")

	writeCertificate(t, dir, "*.plant.test")
	expect(fromConfig, "is not trusted")
	if err := s.Reload(settings); err != nil {
		t.Fatal(err)
	}
	expect(fromConfig, "")

	if s.Reload(config.HTTP{Listen: settings.Listen}) == nil {
		t.Error("a reload turned TLS off")
	}
	expect(fromConfig, "")
	settings.Token = "a-new-token"
	if err := s.Reload(settings); err != nil {
		t.Fatal(err)
	}
	expect(fromConfig, "does not accept this token")
}
