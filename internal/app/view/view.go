// Package view is 'hxmon view': it rates history files and serves the pages on them, with no broker and no lasting store.
package view

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"time"

	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/ingest"
	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/internal/present/web"
)

// watchInterval is how often the config's files are looked at. Polling also works on network drives, and for
// programs that save by replacing the file.
const watchInterval = 300 * time.Millisecond

// Job is one session of viewing.
type Job struct {
	// Load reads the config, at the start and whenever one of its files has been saved.
	Load func(path string) (*config.Config, error)
	// Path is that of the config or the list.
	Path    string
	Data    []string
	History ingest.HistoryOptions
	// Listen is empty for the default address or, if that is taken, any free port on loopback.
	Listen string
	// Units and Token replace the config's, where set.
	Units          display.System
	Token          config.Secret
	Stdout, Stderr io.Writer
}

type session struct {
	*Job
	log     *zap.Logger
	server  *web.Server
	current *ratedHistory
}

// Run serves the pages until the context ends, which is no error.
func Run(ctx context.Context, job *Job) error {
	// Only failures are logged: the pages confirm what a person does.
	encoder := zapcore.NewConsoleEncoder(zapcore.EncoderConfig{MessageKey: "message"})
	s := &session{Job: job, log: zap.New(zapcore.NewCore(encoder, zapcore.Lock(zapcore.AddSync(job.Stderr)), zap.ErrorLevel))}
	err := s.run(ctx)
	if ctx.Err() != nil && errors.Is(err, context.Canceled) {
		return nil
	}
	return err
}

func (s *session) run(ctx context.Context) error {
	seen := s.fingerprint()
	cfg, err := s.Load(s.Path)
	if err != nil {
		return err
	}
	// The address is taken before the rating, which may be long, and answers after it.
	settings, listener, err := s.listen(ctx, cfg.HTTP)
	if err != nil {
		return err
	}
	defer func() { _ = listener.Close() }() // Serve has closed it, unless the rating failed.
	if s.current, err = s.rate(ctx, cfg); err != nil {
		return err
	}
	defer func() { s.current.close() }()
	if s.server, err = web.New(s.current, settings, http.HandlerFunc(noMetrics), s.log); err != nil {
		return err
	}
	s.server.Source = nameFiles(s.Data)
	scheme := "http"
	if settings.CertFile != "" {
		scheme = "https"
	}
	_, _ = fmt.Fprintf(s.Stdout, "The pages are at %s://%s\nSaving %s rates the history again. Ctrl-C ends.\n", scheme, listener.Addr(), s.Path)

	ctx, stop := context.WithCancel(ctx)
	served := make(chan error, 1)
	go func() {
		defer stop()
		served <- s.server.Serve(ctx, listener)
	}()
	s.watch(ctx, seen)
	return <-served
}

// noMetrics keeps the route, though a history has no intake or outbox to measure.
func noMetrics(w http.ResponseWriter, _ *http.Request) { w.Header().Set("Content-Type", "text/plain") }

// listen keeps the config's credentials, but not its address, which is the daemon's.
func (s *session) listen(ctx context.Context, settings config.HTTP) (config.HTTP, net.Listener, error) {
	settings.Listen = cmp.Or(s.Listen, config.DefaultListen)
	settings.Token = cmp.Or(s.Token, settings.Token)
	if _, _, err := net.SplitHostPort(settings.Listen); err != nil {
		return settings, nil, fmt.Errorf("--listen must be a host and a port, such as %s: %w", config.DefaultListen, err)
	}
	if !settings.Loopback() && !settings.Protected() {
		return settings, nil, fmt.Errorf("other machines can reach %s, so the pages need a password; set HXMON_TOKEN, or listen on 127.0.0.1", s.Listen)
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", settings.Listen)
	if err != nil && s.Listen == "" {
		listener, err = new(net.ListenConfig).Listen(ctx, "tcp", "127.0.0.1:0")
	}
	return settings, listener, err
}

func nameFiles(paths []string) string {
	names := []string{filepath.Base(paths[0])}
	if len(paths) > 1 {
		names = append(names, display.Count(len(paths)-1, "more file"))
	}
	return strings.Join(names, " and ")
}

// fingerprint changes when the config or its list is saved.
func (s *session) fingerprint() map[string]string {
	paths := []string{s.Path}
	if s.current != nil {
		paths = append(paths, s.current.Config().Equipment)
	}
	prints := map[string]string{}
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil {
			prints[path] = fmt.Sprint(info.Size(), info.ModTime().UnixNano())
		}
	}
	return prints
}

// watch rates again after a file has changed and then stood still for one look, since a program saves in several steps.
func (s *session) watch(ctx context.Context, atStart map[string]string) {
	rated := s.fingerprint()
	maps.Copy(rated, atStart)
	previous := rated
	ticker := time.NewTicker(watchInterval)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		now := s.fingerprint()
		if !maps.Equal(now, rated) && maps.Equal(now, previous) {
			s.rateAgain(ctx)
			// The config may name another list by now. A file that was saved meanwhile must still count as changed.
			rated = s.fingerprint()
			for path := range rated {
				rated[path] = cmp.Or(now[path], rated[path])
			}
		}
		previous = now
	}
}

// rateAgain leaves the earlier results on the pages while it works, and after a mistake.
func (s *session) rateAgain(ctx context.Context) {
	old := s.current
	old.announce("Rating again", "The settings were saved. The pages show the earlier results until the new ones are ready.")
	next, err := s.rateWithRecords(ctx, old)
	if err == nil {
		s.current = next
		err = s.server.Replace(next)
		old.close()
	}
	if err != nil && ctx.Err() == nil {
		s.current.announce("The saved settings cannot be used, so these are the earlier results", err.Error())
		_, _ = fmt.Fprintln(s.Stderr, "The earlier results stay:", err)
	}
}

func (s *session) rateWithRecords(ctx context.Context, old *ratedHistory) (*ratedHistory, error) {
	cfg, err := s.Load(s.Path)
	if err != nil {
		return nil, err
	}
	next, err := s.rate(ctx, cfg)
	if err != nil {
		return nil, err
	}
	if err := next.takeRecords(ctx, old); err != nil {
		next.close()
		return nil, err
	}
	return next, nil
}
