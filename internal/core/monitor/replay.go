package monitor

import (
	"runtime"
	"sort"
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/collect"
	"github.com/hxmon/hxmon/internal/model/sample"
)

const (
	// longestGap is the longest stretch of a history with no sample that still gets its rows.
	longestGap = 31 * 24 * time.Hour
	// maxBuffered bounds the ratings of a round, which wait in memory for their turn at the sink.
	maxBuffered = 8192
	// leastShared is the fewest samples worth handing to several cores.
	leastShared = 1024
	// maxShards is about the number of cores that one reader of files can keep busy.
	maxShards = 8
)

// Replay drives a monitor by the time of its samples. Groups do not depend on each other, so it shares them out
// among the cores. The sink is called from the caller's goroutine, in the same order on any number of cores.
type Replay struct {
	whole *Monitor
	// shards are views of the whole, each with a run of its groups. They are nil where one core must do.
	shards []*Monitor
	// running is the round that the shards may still be at, so that one which is done need not wait for the others
	// before it starts the next. spare keeps the buffers of the round before.
	running, spare *round
	unordered      bool
}

// round is a run of samples that every shard takes, each with a buffer of its own for the results.
type round struct {
	samples []sample.Sample
	// windows is how many the samples close.
	windows int64
	buffers []buffer
	// done has a channel for each shard, which is closed when the shard is done.
	done []chan struct{}
}

// NewReplay returns a replay that starts with its first sample.
func NewReplay(cfg *config.Config, sink Sink) *Replay {
	r := &Replay{whole: New(cfg, sink)}
	r.whole.maxGap = int64(longestGap / cfg.Interval)
	groups := r.whole.groups
	count := min(runtime.GOMAXPROCS(0), len(groups), maxShards)
	for i := 0; i < count && count > 1; i++ {
		shard := *r.whole
		shard.watch(groups[i*len(groups)/count : (i+1)*len(groups)/count])
		r.shards = append(r.shards, &shard)
	}
	return r
}

// InAnyOrder lets the cores call the sink themselves, which spares copying every rating. The sink must then allow
// calls for different units at the same time. Each unit's calls stay in order.
func (r *Replay) InAnyOrder() { r.unordered = true }

// Monitor hands the sink all that is due, and gives access to the state that the history has built, until the next Add.
func (r *Replay) Monitor() *Monitor {
	r.finishRound()
	return r.whole
}

// Add takes the next samples in time order, and closes the windows that they leave behind.
// The sink may get those only during the next call of a method.
func (r *Replay) Add(samples []sample.Sample) {
	m := r.whole
	reach := min(m.maxGap, int64(max(1, maxBuffered/len(m.units))))
	for len(samples) > 0 {
		window := m.grid.Window(samples[0].Time)
		if m.closed == collect.Never {
			m.closed = window - 1
		}
		if window-1-m.closed > reach {
			r.Monitor().closeThrough(window - 1)
		}
		end := m.grid.Start(m.closed + 2 + reach)
		piece := samples[:max(1, sort.Search(len(samples), func(i int) bool { return samples[i].Time >= end }))]
		if r.shards == nil || len(piece) < leastShared {
			r.Monitor().addInOrder(piece)
		} else {
			r.startRound(piece)
		}
		samples = samples[len(piece):]
	}
}

// addInOrder adds samples in time order, and closes each window when a later sample comes.
func (m *Monitor) addInOrder(samples []sample.Sample) {
	openEnd := m.grid.Start(m.closed + 2)
	for i := range samples {
		s := &samples[i]
		if s.Time >= openEnd {
			m.closeThrough(m.windowOf(s.Time) - 1)
			openEnd = m.grid.Start(m.closed + 2)
		}
		m.add(s)
	}
}

// startRound starts a round, and then finishes the one before it.
func (r *Replay) startRound(samples []sample.Sample) {
	previous, next, m := r.running, r.spare, r.whole
	r.spare = nil
	if next == nil {
		next = &round{buffers: make([]buffer, len(r.shards)), done: make([]chan struct{}, len(r.shards))}
	}
	closed := m.closed
	m.closed = max(closed, m.grid.Window(samples[len(samples)-1].Time)-1)
	next.samples = append(next.samples[:0], samples...)
	next.windows = m.closed - closed
	for i, shard := range r.shards {
		var before chan struct{}
		if previous != nil {
			before = previous.done[i]
		}
		next.done[i] = make(chan struct{})
		go func() {
			defer close(next.done[i])
			if before != nil {
				<-before
			}
			// The round's buffers lie side by side, so writing to them in place would have the cores fight over a cache line.
			results := next.buffers[i]
			shard.closed = closed
			if !r.unordered {
				shard.setSink(&results)
			}
			shard.addInOrder(next.samples)
			shard.setSink(shard.sink)
			next.buffers[i] = results
		}()
	}
	r.finishRound()
	r.running = next
}

func (m *Monitor) setSink(sink Sink) {
	for x := range m.watched {
		x.sink = sink
	}
}

// finishRound waits for the round that is running, and passes its results on window by window.
func (r *Replay) finishRound() {
	round := r.running
	if round == nil {
		return
	}
	for i := range round.done {
		<-round.done[i]
	}
	for range round.windows {
		for i := range round.buffers {
			round.buffers[i].release(len(round.buffers[i].entries)/int(round.windows), r.whole.sink)
		}
	}
	for i := range round.buffers {
		round.buffers[i].reset()
	}
	r.running, r.spare = nil, round
}

// Finish closes the window of the last sample, and hands over the unfinished day.
func (r *Replay) Finish() {
	m := r.Monitor()
	if m.closed == collect.Never {
		return
	}
	m.closeThrough(m.closed + 1)
	end := m.grid.Start(m.closed + 1)
	for x := range m.watched {
		x.endDay(end)
	}
	m.valueNetworks()
}
