package daemon

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"net/http/pprof"
	"time"

	"go.uber.org/zap"

	"github.com/hxmon/hxmon/config"
)

// serveProfiles has a listener of its own, so that profiles never reach the network with the pages.
func serveProfiles(ctx context.Context, address string, log *zap.Logger) (stop func(), err error) {
	if address == "" {
		return func() {}, nil
	}
	if !(config.HTTP{Listen: address}).Loopback() {
		return nil, fmt.Errorf("profiles need no password, so they are served on loopback only, as in 127.0.0.1:6060, and not on %q", address)
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", address)
	if err != nil {
		return nil, fmt.Errorf("serve profiles: %w", err)
	}
	mux := http.NewServeMux()
	mux.HandleFunc("GET /debug/pprof/", pprof.Index)
	mux.HandleFunc("GET /debug/pprof/profile", pprof.Profile)
	mux.HandleFunc("GET /debug/pprof/trace", pprof.Trace)
	server := &http.Server{ReadHeaderTimeout: 10 * time.Second, Handler: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		// A web page could otherwise read profiles through a name of its own that resolves to this machine.
		if !(config.HTTP{Listen: r.Host}).Loopback() {
			http.Error(w, "use a loopback address", http.StatusForbidden)
			return
		}
		mux.ServeHTTP(w, r)
	})}
	go func() { _ = server.Serve(listener) }()
	log.Info("serving profiles", zap.String("url", "http://"+listener.Addr().String()+"/debug/pprof/"))
	return func() { _ = server.Close() }, nil
}
