package daemon

import (
	"slices"
	"time"

	"go.uber.org/zap"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/collect"
	"github.com/hxmon/hxmon/internal/model/sample"
)

const (
	// settleTime is what a connection gets to deliver its backlog before windows close without it, and maxHold
	// bounds the wait for a backlog that keeps coming.
	settleTime, maxHold = time.Second, 30 * time.Second
	// stallTime is a gap between ticks that means the process did not run, so samples wait unread.
	stallTime = 5 * time.Second
	// clockStep is the least disagreement of the wall clock with the monotonic one that counts as a jump.
	clockStep = 2 * time.Second
	// shortStep is how far the clock may jump with no special care: the windows are closed, or waited for.
	shortStep = time.Minute
	// slewMargin keeps a clock that is being slewed from reading just before a window's end when the timer fires.
	slewMargin = 5 * time.Millisecond
)

// windowClock decides when windows close.
type windowClock struct {
	// ended fires when the open window and its grace have passed.
	ended <-chan time.Time
	// due says that a window has ended and is still open; heldSince is when closing it was first put off.
	due       bool
	heldSince time.Time
	holdUntil time.Time
	// lastTick is on the monotonic clock, and lastWall is what the wall clock read then.
	lastTick, lastWall time.Time
	// newest is the start of the latest window ever stored by a daemon.
	newest time.Time
	// skipped is the time that the clock last jumped over. Its rows, if any, rest on held values alone.
	skipped config.Period
}

// mayRepeat reports whether a window's time may have passed once before, with the clock set otherwise.
func (w *windowClock) mayRepeat(at time.Time) bool {
	return !at.After(w.newest) && (at.Before(w.skipped.From) || !at.Before(w.skipped.To))
}

func (w *windowClock) start(now time.Time) {
	w.lastTick, w.lastWall = time.Now(), now.Round(0)
	w.holdUntil = time.Now().Add(settleTime)
}

func (e *engine) scheduleWindowEnd() {
	grid, now := collect.NewGrid(e.cfg.Interval, e.cfg.Location), e.now().Add(-e.cfg.Grace).UnixNano()
	e.windows.ended = time.After(time.Duration(grid.Start(grid.Window(now)+1)-now) + slewMargin)
}

func (e *engine) followClock() {
	w := &e.windows
	wall, elapsed := e.now().Round(0), time.Since(w.lastTick)
	jump := wall.Sub(w.lastWall) - elapsed
	if wall.Sub(w.lastWall) > shortStep+e.cfg.Interval {
		// Time that passed with no tick counts as downtime: it gets no stale rows and raises no alert.
		w.skipped = config.Period{From: w.lastWall.Add(-e.cfg.Interval - e.cfg.Grace), To: wall}
		e.core.Start(wall)
	}
	w.lastTick, w.lastWall = time.Now(), wall
	if elapsed > stallTime || jump > clockStep {
		w.holdUntil = time.Now().Add(settleTime)
	}
	if jump.Abs() <= clockStep {
		return
	}
	e.log.Warn("the system clock has jumped", zap.Duration("by", jump.Round(time.Second)))
	e.counts.clockJumps.Add(1)
	for tag, at := range e.heard {
		if at != 0 {
			e.heard[tag] = uint32(int64(at) + int64(jump/time.Second))
		}
	}
	if -jump > max(shortStep, e.cfg.Interval) {
		e.core.Rewind(wall)
	}
	e.scheduleWindowEnd()
}

func (e *engine) closeWindows() {
	w := &e.windows
	if !w.due || len(e.cfg.Brokers) == 0 {
		return
	}
	if w.heldSince.IsZero() {
		w.heldSince = time.Now()
	}
	catchingUp := slices.ContainsFunc(e.subscriber.Brokers(), func(b sample.BrokerState) bool { return b.CatchingUp })
	if (catchingUp || time.Now().Before(w.holdUntil)) && time.Since(w.heldSince) < maxHold {
		return
	}
	w.due, w.heldSince = false, time.Time{}
	e.core.Advance(e.now().Add(-e.cfg.Grace))
}
