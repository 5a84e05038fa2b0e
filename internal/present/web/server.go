// Package web serves a running daemon's pages, JSON API, health checks and metrics.
package web

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"sync"
	"sync/atomic"
	"time"

	"go.uber.org/zap"
	"golang.org/x/net/netutil"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/present/api"
)

// These keep slow or idle clients from holding the connections that others need.
const (
	headerTimeout  = 10 * time.Second
	readTimeout    = 20 * time.Second
	writeTimeout   = time.Minute
	idleTimeout    = time.Minute
	shutdownGrace  = 3 * time.Second
	maxHeaderBytes = 32 << 10
	maxConnections = 512
)

// Server is the daemon's web server.
type Server struct {
	// Source names the files, when the plant is a history and not live. Set it before serving.
	Source string

	plant   plant.Live
	metrics http.Handler
	log     *zap.Logger
	now     func() time.Time
	mux     *http.ServeMux
	actions []action
	access  atomic.Pointer[access]
	// successor, once set, answers in this server's place.
	successor atomic.Pointer[Server]
	// reporting lets one report be written at a time, since a large plant's takes much memory.
	reporting sync.Mutex
}

// New returns a server for a plant. It fails for settings that would leave the plant open to the network.
func New(live plant.Live, settings config.HTTP, metrics http.Handler, log *zap.Logger) (*Server, error) {
	rules, err := newAccess(settings)
	if err != nil {
		return nil, err
	}
	s := &Server{plant: live, metrics: metrics, log: log, now: time.Now, mux: http.NewServeMux()}
	s.access.Store(rules)
	s.actions = s.listActions()
	for _, route := range append(s.apiRoutes(), s.pageRoutes()...) {
		s.mux.HandleFunc(route.pattern, func(w http.ResponseWriter, r *http.Request) { s.fail(w, r, route.handle(w, r)) })
	}
	return s, nil
}

// Reload takes over new credentials, host names and certificate files. The address, and whether TLS is on,
// belong to the listener; when they differ, or on any other error, the old settings stay.
func (s *Server) Reload(settings config.HTTP) error {
	old := s.access.Load()
	if settings.Listen != old.Listen || (settings.CertFile == "") != (old.CertFile == "") {
		return errors.New("a change of http.listen, or turning http.tls on or off, needs a restart")
	}
	rules, err := newAccess(settings)
	if err != nil {
		return err
	}
	s.access.Store(rules)
	return nil
}

// Replace serves another plant from now on, as when a history has been rated again.
func (s *Server) Replace(live plant.Live) error {
	next, err := New(live, s.access.Load().HTTP, s.metrics, s.log)
	if err != nil {
		return err
	}
	next.Source = s.Source
	s.successor.Store(next)
	return nil
}

// Listen opens the configured address.
func (s *Server) Listen(ctx context.Context) (net.Listener, error) {
	address := s.access.Load().Listen
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", address)
	if err != nil {
		return nil, fmt.Errorf("cannot serve HTTP on %s; is another hxmon running there? %w", address, err)
	}
	return listener, nil
}

// Serve answers requests until the context ends, and then gives those under way a moment to finish.
func (s *Server) Serve(ctx context.Context, listener net.Listener) error {
	// Failed handshakes and the like are the client's trouble, and a port scan would flood the log with them.
	errorLog, err := zap.NewStdLogAt(s.log, zap.DebugLevel)
	if err != nil {
		return err
	}
	server := &http.Server{
		Handler: s, ErrorLog: errorLog, MaxHeaderBytes: maxHeaderBytes,
		ReadHeaderTimeout: headerTimeout, ReadTimeout: readTimeout, WriteTimeout: writeTimeout, IdleTimeout: idleTimeout,
	}
	listener = netutil.LimitListener(listener, maxConnections)
	if s.access.Load().certificate != nil {
		listener = tls.NewListener(listener, &tls.Config{
			MinVersion:     tls.VersionTLS12,
			GetCertificate: func(*tls.ClientHelloInfo) (*tls.Certificate, error) { return s.access.Load().certificate, nil },
		})
	}
	closed := make(chan error, 1)
	stop := context.AfterFunc(ctx, func() {
		grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), shutdownGrace)
		defer cancel()
		_ = server.Shutdown(grace) // Close ends what outlasts the grace.
		closed <- server.Close()
	})
	defer stop()
	if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return fmt.Errorf("serve HTTP: %w", err)
	}
	return <-closed
}

// ServeHTTP answers a request that passes the access rules.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	s = cmp.Or(s.successor.Load(), s)
	defer s.reportPanic(r)
	setSecurityHeaders(w.Header())
	refusal := s.access.Load().check(r)
	if refusal != nil {
		refuse(w, r, refusal)
		return
	}
	r.Body = http.MaxBytesReader(w, r.Body, api.MaxBody)
	if !s.serves(r.Method, r.URL) {
		s.fail(w, r, s.noRoute(w, r))
		return
	}
	s.mux.ServeHTTP(w, r)
}

func (s *Server) serves(method string, address *url.URL) bool {
	_, pattern := s.mux.Handler(&http.Request{Method: method, URL: address})
	return pattern != ""
}

// reportPanic logs a handler's panic as an error, since net/http's own log is kept at debug level.
func (s *Server) reportPanic(r *http.Request) {
	cause := recover()
	if cause == nil {
		return
	}
	if err, ok := cause.(error); !ok || !errors.Is(err, http.ErrAbortHandler) {
		s.log.Error("a request's handler panicked", zap.String("route", r.Pattern), zap.String("cause", fmt.Sprint(cause)), zap.Stack("stack"))
	}
	panic(http.ErrAbortHandler)
}
