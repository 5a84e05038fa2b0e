package ingest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/hxmon/hxmon/ingest/internal/cadence"
	"github.com/hxmon/hxmon/ingest/internal/export"
	"github.com/hxmon/hxmon/ingest/internal/timesort"
	"github.com/hxmon/hxmon/internal/model/sample"
	"github.com/hxmon/hxmon/internal/model/units"
)

const (
	// maxHistoryYears is longer than any historian has run, so a longer span means wrong dates.
	maxHistoryYears = 40
	// maxHistoryWindows is three years of one-second windows.
	maxHistoryWindows = 100_000_000
)

var errNoSamples = errors.New("the history has no samples of the config's tags")

// checkTimes reads the times of the whole history before any is used: to leave out strays, to put the samples
// in order if they are not, and to learn how long values hold.
func (h *History) checkTimes(ctx context.Context) error {
	stats, again, err := h.gatherTimeStats(ctx)
	for again && err == nil {
		stats, again, err = h.gatherTimeStats(ctx)
	}
	if err != nil {
		return err
	}
	if stats.Empty() {
		h.noteEach("warning: ", (*export.Export).Warnings)
		return errNoSamples
	}
	first, last := time.Unix(0, stats.First).UTC(), time.Unix(0, stats.Last).UTC()
	h.first, h.last = first, last
	span := first.Format(time.RFC3339) + " to " + last.Format(time.RFC3339)
	if last.After(first.AddDate(maxHistoryYears, 0, 0)) {
		return fmt.Errorf("the times run from %s, more than the limit of %d years; look for wrong dates, or check --date-order and --time-format", span, maxHistoryYears)
	}
	if last.Sub(first)/h.cfg.Interval > maxHistoryWindows && !h.options.Points {
		return fmt.Errorf("the times run from %s, more than the limit of %d windows; use a longer interval or less history", span, maxHistoryWindows)
	}
	if !stats.Ordered {
		span += ", put in time order"
		if stats, err = h.sortByTime(ctx); err != nil {
			return err
		}
	}
	h.note("history from %s", span)
	h.holds = stats.Holds(cadence.Sampling(h.options.Sampling))
	h.step = stats.Step()
	if h.options.Points {
		return nil
	}
	if h.options.IntervalFromData && !h.cfg.IntervalSet {
		h.cfg.SetInterval(cadence.Interval(h.step))
		h.holds = stats.Holds(cadence.Sampling(h.options.Sampling))
		h.note("windows of %s, to suit the data (interval in a config overrides this)", units.FormatDuration(h.cfg.Interval))
	}
	if h.holds.Compressed > 0 {
		h.note("compressed history in %d of %d tags: a value holds until the next (--sampling regular lets gaps go stale)", h.holds.Compressed, len(h.cfg.Tags))
	}
	if h.holds.Step > 0 {
		h.note("samples come up to %s apart: a value holds for two such steps (max_age in the config overrides this)", units.FormatDuration(h.holds.Step))
	}
	return nil
}

// gatherTimeStats makes one pass. It asks for another when what it learned changes what a pass yields.
func (h *History) gatherTimeStats(ctx context.Context) (stats *cadence.TimeStats, again bool, err error) {
	stats = cadence.New(h.cfg.Tags)
	starts := map[*export.Export]int64{}
	err = h.eachExport("checking times", func(e *export.Export) error {
		var start int64
		changed, err := h.trialScan(ctx, e, func(samples []sample.Sample) error {
			start = cmp.Or(start, samples[0].Time)
			stats.Add(samples)
			return nil
		})
		starts[e] = start
		again = again || changed
		return err
	})
	if from, to, found := stats.WithoutStrays(); found && !again {
		for _, e := range h.exports {
			e.From, e.To = max(e.From, from), min(e.To, to)
		}
		again = true
	}
	// Files of one month each stream whatever the order of their names. Where they overlap, the later file wins.
	byStart := func(a, b *export.Export) int { return cmp.Compare(starts[a], starts[b]) }
	if !again && !slices.IsSortedFunc(h.exports, byStart) {
		slices.SortStableFunc(h.exports, byStart)
		again = true
	}
	return stats, again, err
}

// trialScan reads a table's times, and reports whether what it met has changed how the table is read.
func (h *History) trialScan(ctx context.Context, e *export.Export, emit func([]sample.Sample) error) (changed bool, err error) {
	err = e.Scan(ctx, nil, emit)
	if !errors.Is(err, export.ErrNewSpelling) {
		return e.AcceptShortRows(), err
	}
	if err = e.InspectDates(ctx, h.exports); err == nil {
		h.note("%s, after all its dates were read: %s", e.Name, e.Describe())
	}
	return true, err
}

func (h *History) sortByTime(ctx context.Context) (*cadence.TimeStats, error) {
	sorter := timesort.New(timesort.RunLength, h.tempDir.Create)
	err := h.eachSample(ctx, "sorting", sorter.Add)
	h.sorted = sorter
	if err != nil {
		return nil, err
	}
	stats := cadence.New(h.cfg.Tags)
	return stats, h.eachSample(ctx, "checking gaps", func(samples []sample.Sample) error {
		stats.Add(samples)
		return nil
	})
}

// eachSample reads every sample with its value: in time order once they are sorted, else as the files have them.
func (h *History) eachSample(ctx context.Context, step string, emit func([]sample.Sample) error) error {
	if h.sorted == nil {
		h.bad = make(export.BadWords, len(h.cfg.Tags))
		scaling := newScaling(h.cfg)
		return h.eachExport(step, func(e *export.Export) error {
			return e.Scan(ctx, h.bad, func(samples []sample.Sample) error { return emit(scaling.apply(samples)) })
		})
	}
	h.progress = HistoryProgress{Step: step, Total: h.sorted.Len()}
	return h.sorted.Each(ctx, func(samples []sample.Sample) error {
		h.advance(int64(len(samples)))
		return emit(samples)
	})
}
