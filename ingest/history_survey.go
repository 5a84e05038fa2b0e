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
	"github.com/hxmon/hxmon/ingest/internal/spill"
	"github.com/hxmon/hxmon/internal/model/sample"
	"github.com/hxmon/hxmon/internal/model/units"
)

const (
	maxHistoryYears = 40
	// maxHistoryWindows is three years of one-second windows.
	maxHistoryWindows = 100_000_000
)

var errNoSamples = errors.New("the history has no samples of the config's tags")

// survey reads the times of the whole history before any is used: to leave out strays, to put the samples
// in order if they are not, and to learn how long values hold.
func (h *History) survey(ctx context.Context) error {
	survey, again, err := h.surveyTimes(ctx)
	for again && err == nil {
		survey, again, err = h.surveyTimes(ctx)
	}
	if err != nil {
		return err
	}
	if survey.Empty() {
		h.noteWarnings()
		return errNoSamples
	}
	first, last := time.Unix(0, survey.First).UTC(), time.Unix(0, survey.Last).UTC()
	h.first, h.last = first, last
	span := first.Format(time.RFC3339) + " to " + last.Format(time.RFC3339)
	if last.After(first.AddDate(maxHistoryYears, 0, 0)) {
		return fmt.Errorf("the times run from %s, more than the limit of %d years; look for wrong dates, or check --date-order and --time-format", span, maxHistoryYears)
	}
	if last.Sub(first)/h.cfg.Interval > maxHistoryWindows && !h.options.Points {
		return fmt.Errorf("the times run from %s, more than the limit of %d windows; use a longer interval or less history", span, maxHistoryWindows)
	}
	if !survey.Ordered {
		span += ", put in time order"
		if survey, err = h.sortByTime(ctx); err != nil {
			return err
		}
	}
	h.note("history from %s", span)
	if h.holds = survey.Holds(cadence.Sampling(h.options.Sampling)); h.options.Points {
		return nil
	}
	if h.holds.Compressed > 0 {
		h.note("compressed history in %d of %d tags: a value holds until the next (--sampling regular lets gaps go stale)", h.holds.Compressed, len(h.cfg.Tags))
	}
	if h.holds.Step > 0 {
		h.note("samples come up to %s apart: a value holds for two such steps (max_age in the config overrides this)", units.FormatDuration(h.holds.Step))
	}
	return nil
}

// surveyTimes makes one pass. It asks for another when what it learned changes what a pass yields.
func (h *History) surveyTimes(ctx context.Context) (survey *cadence.Survey, again bool, err error) {
	survey = cadence.New(h.cfg.Tags)
	starts := map[*export.Export]int64{}
	err = h.eachExport("checking times", func(e *export.Export) error {
		started := false
		err := e.Scan(ctx, nil, func(samples []sample.Sample) error {
			if !started {
				starts[e], started = samples[0].Time, true
			}
			survey.Add(samples)
			return nil
		})
		again = e.Reconsider() || again
		return err
	})
	if from, to, found := survey.WithoutStrays(); found && !again {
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
	return survey, again, err
}

func (h *History) sortByTime(ctx context.Context) (*cadence.Survey, error) {
	sorter := spill.New(spill.RunLength, h.scratch.Create)
	err := h.eachSample(ctx, "sorting", sorter.Add)
	h.sorted = sorter
	survey := cadence.New(h.cfg.Tags)
	if err == nil {
		err = h.eachSample(ctx, "checking gaps", func(samples []sample.Sample) error {
			survey.Add(samples)
			return nil
		})
	}
	return survey, err
}

// eachSample reads every sample with its value: in time order once they are sorted, else as the files have them.
func (h *History) eachSample(ctx context.Context, step string, emit func([]sample.Sample) error) error {
	if h.sorted == nil {
		h.bad = make(export.BadWords, len(h.cfg.Tags))
		return h.eachExport(step, func(e *export.Export) error { return e.Scan(ctx, h.bad, emit) })
	}
	h.progress = HistoryProgress{Step: step, Total: h.sorted.Len()}
	return h.sorted.Each(ctx, func(samples []sample.Sample) error {
		h.advance(int64(len(samples)))
		return emit(samples)
	})
}
