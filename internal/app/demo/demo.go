package demo

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"sync"
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/app/backfill"
	"github.com/hxmon/hxmon/internal/app/daemon"
	"github.com/hxmon/hxmon/internal/core/monitor"
	"github.com/hxmon/hxmon/internal/dev/simulate"
	"github.com/hxmon/hxmon/internal/model/sample"
)

const (
	// The history has long windows so that it is rated in a moment, and the live feed short ones so that it moves.
	historyInterval = time.Hour
	liveInterval    = 2 * time.Second
)

const settings = `site: simulated
interval: %s
grace: 500ms
mqtt:
  url: %s
  subscriptions: [{topic: plant/#}]
`

// Options says where the demo serves its pages and writes its table.
type Options struct {
	Listen string
	// Token protects the pages. When it is empty and Listen is not on loopback, one is made up and printed.
	Token config.Secret
	Out   io.Writer
}

// Run rates half a year of the simulated plant's history, then watches it live until the context ends.
// It leaves no files behind.
func Run(ctx context.Context, options Options) error {
	if _, _, err := net.SplitHostPort(options.Listen); err != nil {
		return fmt.Errorf("--listen must be a host and a port, such as 127.0.0.1:9470: %w", err)
	}
	dir, err := os.MkdirTemp("", "hxmon-demo-")
	if err != nil {
		return fmt.Errorf("make the demo's folder: %w", err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	brokerURL, stopBroker, err := startBroker(dir)
	if err != nil {
		return err
	}
	defer stopBroker()

	load := func(interval time.Duration) (*config.Config, error) {
		return config.Parse(append(fmt.Appendf(nil, settings, interval, strconv.Quote(brokerURL)), Config()...), filepath.Join(dir, "demo.yaml"))
	}
	past, pastErr := load(historyInterval)
	live, liveErr := load(liveInterval)
	if err := errors.Join(pastErr, liveErr); err != nil {
		return err
	}
	live.HTTP = config.HTTP{Listen: options.Listen, Token: options.Token}
	now := time.Now()
	plant, err := newPlant(live, now)
	if err != nil {
		return err
	}
	screen := &console{out: options.Out, brokerURL: brokerURL}
	if !live.HTTP.Loopback() && !live.HTTP.Protected() {
		screen.madeUpToken = rand.Text()
		live.HTTP.Token = config.Secret(screen.madeUpToken)
	}
	screen.say("Rating half a year of simulated history for %d exchangers...\n", len(live.Exchangers))
	if err := plant.fillHistory(ctx, past, now); err != nil {
		if ctx.Err() != nil {
			return nil // An interrupt is how the demo ends.
		}
		return err
	}
	return plant.watch(ctx, screen)
}

// fillHistory rates the plant's past with the real core, into the store.
func (p *plant) fillHistory(ctx context.Context, cfg *config.Config, now time.Time) (err error) {
	store, err := backfill.Open(ctx, cfg)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, store.Close()) }()
	replay, end := monitor.NewReplay(cfg, store), now.Truncate(cfg.Interval)
	var samples []sample.Sample
	for at := end.Add(-(today - 1) * simulate.Day); at.Before(end) && store.Err() == nil; at = at.Add(cfg.Interval / 2) {
		samples = p.read(samples[:0], at)
		replay.Add(samples)
	}
	replay.Finish()
	_, err = store.Finish(replay.Monitor().Snapshot)
	return err
}

// watch runs the daemon and, once it listens, the plant's feed and the console.
func (p *plant) watch(ctx context.Context, screen *console) error {
	ctx, cancel := context.WithCancel(ctx)
	var background sync.WaitGroup
	var feedErr error
	err := daemon.Run(ctx, p.cfg, daemon.Options{Listening: func(address net.Addr) {
		background.Go(func() {
			defer cancel()
			feedErr = p.publish(ctx, &p.cfg.Brokers[0], func(string) {})
		})
		background.Go(func() { screen.follow(ctx, address, p.cfg.HTTP.Token) })
	}})
	cancel()
	background.Wait()
	return errors.Join(err, feedErr)
}
