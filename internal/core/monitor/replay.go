package monitor

import (
	"runtime"
	"sort"
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/sample"
)

const (
	// longestGap is the longest stretch of a history with no sample that still gets its rows.
	longestGap = 31 * 24 * time.Hour
	// maxTaped bounds the ratings of a round, which wait in memory for their turn at the sink.
	maxTaped = 8192
	// leastShared is the fewest samples worth handing to several cores.
	leastShared = 1024
)

// Replay drives a monitor by the time of its samples. Exchangers do not depend on each other, so it shares them out
// among the cores. The sink is called from the caller's goroutine, in the same order on any number of cores.
type Replay struct {
	whole *Monitor
	// shards are views of the whole, each with a run of its units. They are nil where one core must do.
	shards []*Monitor
	// playing is the round that the shards may still be at, so that one which is done need not wait for the others
	// before it starts the next. spare keeps the buffers of the round before.
	playing, spare *round
}

// round is a run of samples that every shard plays, each onto a tape of its own.
type round struct {
	samples []sample.Sample
	// windows is how many the samples close.
	windows int64
	tapes   []tape
	// played has a channel for each shard, which is closed when the shard is done.
	played []chan struct{}
}

// NewReplay returns a replay that starts with its first sample.
func NewReplay(cfg *config.Config, sink Sink) *Replay {
	r := &Replay{whole: New(cfg, sink)}
	r.whole.maxGap = int64(longestGap / cfg.Interval)
	units := r.whole.units
	if count := min(runtime.GOMAXPROCS(0), len(units), 8); count > 1 {
		for i := range count {
			shard := *r.whole
			shard.units = units[i*len(units)/count : (i+1)*len(units)/count]
			shard.route()
			r.shards = append(r.shards, &shard)
		}
	}
	return r
}

// Monitor hands the sink all that is due, and gives access to the state that the history has built, until the next Add.
func (r *Replay) Monitor() *Monitor {
	r.settle()
	return r.whole
}

// Add takes the next samples in time order, and closes the windows that they leave behind.
// The sink may get those only during the next call of a method.
func (r *Replay) Add(samples []sample.Sample) {
	m := r.whole
	reach := min(m.maxGap, int64(max(1, maxTaped/len(m.units))))
	for len(samples) > 0 {
		window := m.grid.window(samples[0].Time)
		if m.closed == notStarted {
			m.closed = window - 1
		}
		if window-1-m.closed > reach {
			r.Monitor().closeThrough(window - 1)
		}
		end := m.grid.start(m.closed + 2 + reach)
		piece := samples[:max(1, sort.Search(len(samples), func(i int) bool { return samples[i].Time >= end }))]
		if r.shards == nil || len(piece) < leastShared {
			r.Monitor().play(piece)
		} else {
			r.share(piece)
		}
		samples = samples[len(piece):]
	}
}

// play adds samples in time order, and closes each window when a later sample comes.
func (m *Monitor) play(samples []sample.Sample) {
	openEnd := m.grid.start(m.closed + 2)
	for i := range samples {
		s := &samples[i]
		if s.Time >= openEnd {
			m.closeThrough(m.windowOf(s.Time) - 1)
			openEnd = m.grid.start(m.closed + 2)
		}
		for _, c := range m.routes[s.Tag] {
			c.add(m, s)
		}
	}
}

// share starts a round, and then settles the one before it.
func (r *Replay) share(samples []sample.Sample) {
	previous, next, m := r.playing, r.spare, r.whole
	if r.spare = nil; next == nil {
		next = &round{tapes: make([]tape, len(r.shards)), played: make([]chan struct{}, len(r.shards))}
	}
	closed := m.closed
	m.closed = max(closed, m.grid.window(samples[len(samples)-1].Time)-1)
	next.samples, next.windows = append(next.samples[:0], samples...), m.closed-closed
	for i, shard := range r.shards {
		var before chan struct{}
		if previous != nil {
			before = previous.played[i]
		}
		next.played[i] = make(chan struct{})
		go func() {
			defer close(next.played[i])
			if before != nil {
				<-before
			}
			// The round's tapes lie side by side, so writing to them in place would have the cores fight over a cache line.
			tape := next.tapes[i]
			shard.closed = closed
			shard.divert(&tape)
			shard.play(next.samples)
			shard.divert(shard.sink)
			next.tapes[i] = tape
		}()
	}
	r.settle()
	r.playing = next
}

func (m *Monitor) divert(sink Sink) {
	for i := range m.units {
		m.units[i].sink = sink
	}
}

// settle waits for the round that is playing, and passes its results on window by window.
func (r *Replay) settle() {
	round := r.playing
	if round == nil {
		return
	}
	for i := range round.played {
		<-round.played[i]
	}
	for range round.windows {
		for i, shard := range r.shards {
			round.tapes[i].release(len(shard.units), r.whole.sink)
		}
	}
	for i := range round.tapes {
		round.tapes[i].rewind()
	}
	r.playing, r.spare = nil, round
}

// Finish closes the window of the last sample, and hands over the unfinished day.
func (r *Replay) Finish() {
	m := r.Monitor()
	if m.closed == notStarted {
		return
	}
	m.closeThrough(m.closed + 1)
	for i := range m.units {
		u := &m.units[i]
		u.endDay(&u.Today, m.grid.start(m.closed+1))
	}
}
