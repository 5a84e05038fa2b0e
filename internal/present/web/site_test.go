package web

import (
	"context"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"go.uber.org/zap/zaptest"

	"github.com/hxmon/hxmon/config"
)

// site is a server with its plant.
type site struct {
	*Server
	t     testing.TB
	plant *fakePlant
}

func newSite(t testing.TB, size int, settings config.HTTP) *site {
	t.Helper()
	p := newFakePlant(t, size)
	metrics := http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/plain")
		_, _ = io.WriteString(w, "hxmon_up 1\n")
	})
	server, err := New(p, settings, metrics, zaptest.NewLogger(t))
	if err != nil {
		t.Fatal(err)
	}
	server.now = func() time.Time { return now }
	return &site{server, t, p}
}

func openSite(t testing.TB) *site { return newSite(t, 6, config.HTTP{Listen: "127.0.0.1:0"}) }

// ask sends a request with headers given as names and values in turn. "Host" sets the host.
func (s *site) ask(method, target, body string, headers ...string) *httptest.ResponseRecorder {
	request := httptest.NewRequest(method, "http://127.0.0.1:9470"+target, strings.NewReader(body))
	for header := range slices.Chunk(headers, 2) {
		if request.Header.Set(header[0], header[1]); header[0] == "Host" {
			request.Host = header[1]
		}
	}
	answer := httptest.NewRecorder()
	s.ServeHTTP(answer, request)
	return answer
}

func (s *site) get(target string, headers ...string) string {
	s.t.Helper()
	answer := s.ask(http.MethodGet, target, "", headers...)
	if answer.Code != http.StatusOK {
		s.t.Fatalf("GET %s: status %d: %s", target, answer.Code, answer.Body)
	}
	return answer.Body.String()
}

// serve listens on loopback until the test ends or stop is called, and returns the host and port.
func (s *site) serve() (address string, stop func()) {
	s.t.Helper()
	ctx, cancel := context.WithCancel(context.Background())
	listener, err := s.Listen(ctx)
	if err != nil {
		s.t.Fatal(err)
	}
	ended := make(chan error)
	go func() { ended <- s.Serve(ctx, listener) }()
	stop = sync.OnceFunc(func() {
		cancel()
		if err := <-ended; err != nil {
			s.t.Error(err)
		}
	})
	s.t.Cleanup(stop)
	return listener.Addr().String(), stop
}

func mustContain(t testing.TB, text string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("%q is not in:\n%.3000s", want, text)
		}
	}
}
