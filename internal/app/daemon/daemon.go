// Package daemon is 'hxmon run': it drives the core with live samples and the clock, and connects it to the store,
// the outbox and the web server.
package daemon

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"sync"
	"time"

	"go.uber.org/zap"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/present/web"
	"github.com/hxmon/hxmon/internal/storage/store"
)

// Options are all optional.
type Options struct {
	// Log takes the place of standard error, and Logger that of the whole log that the config describes.
	Log    io.Writer
	Logger *zap.Logger
	// Listening is called with the web server's address once the daemon has started.
	Listening func(net.Addr)
	// On each signal from Reload, the daemon takes over the config that Load returns.
	Reload <-chan os.Signal
	Load   func() (*config.Config, error)
	// ProfileAddress is a loopback address on which to serve Go's profiles.
	ProfileAddress string

	// now lets a test move the wall clock.
	now func() time.Time
}

// Run watches the plant until the context ends, and then shuts down cleanly. It starts whether or not the
// broker, InfluxDB and the notifiers can be reached.
func Run(ctx context.Context, cfg *config.Config, options Options) (err error) {
	log := newLog(cfg, options)
	defer func() { _ = log.Sync() }() // A terminal or a pipe cannot be synced.
	logWarnings(log.Logger, cfg)

	release, err := lockDataDir(cfg.DataDir)
	if err != nil {
		return err
	}
	defer release()
	// A signal during start-up is heeded once that is over, so that it too ends in a clean shutdown.
	starting := context.WithoutCancel(ctx)
	db, err := store.Open(starting, cfg.DataDir)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.Close()) }()

	e, err := newEngine(starting, cfg, db, log, options.now)
	if err != nil {
		return err
	}
	server, err := web.New(e.live, cfg.HTTP, e.metricsHandler(), log.Logger)
	if err != nil {
		return err
	}
	listener, err := server.Listen(starting)
	if err != nil {
		return err
	}
	defer func() { _ = listener.Close() }() // Serve has closed it, unless start-up failed.
	stopProfiles, err := serveProfiles(starting, options.ProfileAddress, log.Logger)
	if err != nil {
		return err
	}
	defer stopProfiles()

	ctx, stop := context.WithCancel(ctx)
	defer stop()
	var running sync.WaitGroup
	var serveErr error
	running.Go(func() {
		serveErr = server.Serve(ctx, listener)
		stop()
	})
	running.Go(func() { e.watchReloads(ctx, options, server) })
	running.Go(func() { e.runPlanning(ctx) })
	err = e.run(ctx, func() {
		log.Info("hxmon is running", zap.String("site", cfg.Site), zap.Int("exchangers", len(cfg.Exchangers)),
			zap.Duration("interval", cfg.Interval), zap.Stringer("http", listener.Addr()), zap.String("data_dir", cfg.DataDir))
		if options.Listening != nil {
			options.Listening(listener.Addr())
		}
	})
	stop()
	running.Wait()
	return errors.Join(err, serveErr)
}

// lockDataDir tries for a second, since a backfill holds the same lock while it finishes.
func lockDataDir(dir string) (release func(), err error) {
	const tries, pause = 20, 50 * time.Millisecond
	for range tries {
		release, err = store.TryLock(dir, store.Daemon)
		if release != nil || err != nil {
			return release, err
		}
		time.Sleep(pause)
	}
	return nil, fmt.Errorf("another hxmon is already running on the data directory %s and holds its lock; stop it, or give this one its own data_dir", dir)
}
