package ingest

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/hxmon/hxmon/ingest/internal/export"
	"github.com/hxmon/hxmon/ingest/internal/layout"
	"github.com/hxmon/hxmon/internal/model/sample"
	"github.com/hxmon/hxmon/internal/tabular/cell"
)

// HistoryCount says what a history held for one tag of the config.
type HistoryCount struct {
	Good, Bad int64
	// Words counts the bad samples by the word or quality flag that made them so.
	Words map[string]int
}

// Read hands every sample to consume in time order, some at a time, and returns a count for each tag of
// the config. The files are read ahead in another goroutine. The slice is reused.
func (h *History) Read(ctx context.Context, consume func([]sample.Sample) error) ([]HistoryCount, error) {
	// A batch is some milliseconds of work, enough for the consumer to share among cores. A few absorb the pauses of either side.
	const batchLength, batches = 1 << 15, 4
	full, empty := make(chan []sample.Sample, batches), make(chan []sample.Sample, batches)
	for range batches - 1 {
		empty <- nil
	}
	counter := h.newCounter()
	reader, readerCtx := errgroup.WithContext(ctx)
	reader.Go(func() error {
		defer close(full)
		var batch []sample.Sample
		err := h.eachSample(readerCtx, "rating", func(samples []sample.Sample) error {
			batch = counter.pass(batch, samples)
			if len(batch) >= batchLength {
				full <- batch
				select {
				case batch = <-empty:
				case <-readerCtx.Done():
				}
				return readerCtx.Err()
			}
			return nil
		})
		if err == nil {
			full <- batch
		}
		return err
	})
	for batch := range full {
		if err := consume(batch); err != nil {
			// Through the group, this stops the reader and becomes the error to report.
			reader.Go(func() error { return err })
			break
		}
		empty <- batch[:0]
	}
	if err := reader.Wait(); err != nil {
		return nil, err
	}
	return h.finish(counter)
}

// Check returns the error that Read would, for a caller that cannot undo what it does with the samples.
func (h *History) Check(ctx context.Context) error {
	counter := h.newCounter()
	if err := h.eachSample(ctx, "checking values", func(samples []sample.Sample) error {
		counter.count(samples)
		return nil
	}); err != nil {
		return err
	}
	_, err := h.total(counter)
	return err
}

// ReadPoints hands over each row by itself, as a test point, for a history opened with Points. The time is
// zero where a row has none. In files with a row a sample, those with the same time make a point.
func (h *History) ReadPoints(ctx context.Context, consume func(at time.Time, point []sample.Sample) error) ([]HistoryCount, error) {
	counter := h.newCounter()
	var point []sample.Sample
	flush := func() error {
		if len(point) == 0 {
			return nil
		}
		var at time.Time
		if point[0].Time != 0 {
			at = time.Unix(0, point[0].Time).UTC()
		}
		counter.count(point)
		defer func() { point = point[:0] }()
		return consume(at, point)
	}
	byRow := h.pointsAreRows()
	if byRow {
		// No check of the times has shown whether a table leaves out empty cells at the end of a row, or changes its dates.
		if err := h.eachExport("checking rows", func(e *export.Export) error {
			changed, err := true, error(nil)
			for changed && err == nil {
				changed, err = h.trialScan(ctx, e, func([]sample.Sample) error { return nil })
			}
			return err
		}); err != nil {
			return nil, err
		}
	}
	err := h.eachSample(ctx, "rating", func(samples []sample.Sample) (err error) {
		for i := 0; i < len(samples) && err == nil; i++ {
			if len(point) > 0 && (samples[i].Time != point[0].Time || byRow && i == 0) {
				err = flush()
			}
			point = append(point, samples[i])
		}
		return err
	})
	if err == nil {
		err = flush()
	}
	if err != nil {
		return nil, err
	}
	return h.finish(counter)
}

// pointsAreRows reports whether each row of each file is a whole test point.
func (h *History) pointsAreRows() bool {
	return h.options.Points && !slices.ContainsFunc(h.exports, func(e *export.Export) bool {
		tags := e.Tags()
		slices.Sort(tags)
		return e.Layout.Kind != layout.Wide || len(slices.Compact(tags)) < len(h.cfg.Tags)
	})
}

// counter counts the samples that are handed over, and sets how long each holds.
type counter struct {
	h    *History
	tags []tagCounter
	last int64
	// conflicts counts the samples that replace another value at the same time; conflict is the first.
	conflicts int64
	conflict  sample.Sample
}

type tagCounter struct {
	time      int64
	value     float64
	hold      time.Duration
	byQuality [sample.Bad + 1]int64
}

func (h *History) newCounter() *counter {
	l := &counter{h: h, tags: make([]tagCounter, len(h.cfg.Tags)), last: math.MinInt64}
	for i := range l.tags {
		l.tags[i].time = math.MinInt64
	}
	for i, hold := range h.holds.ByTag {
		l.tags[i].hold = hold
	}
	return l
}

// pass appends samples in time order to a batch, each with its Hold.
func (l *counter) pass(batch, samples []sample.Sample) []sample.Sample {
	for len(samples) > 0 {
		at := samples[0].Time
		if l.h.holds.Compressed > 0 && l.last != math.MinInt64 && at-l.last > int64(l.h.holds.Silence) {
			batch = l.endHolds(batch)
		}
		count := 0
		for ; count < len(samples) && samples[count].Time == at; count++ {
			next := &samples[count]
			tag := &l.tags[next.Tag]
			if tag.time == at && tag.value != next.Value {
				l.conflicts++
				l.conflict = cmp.Or(l.conflict, *next)
			}
			tag.time, tag.value, next.Hold = at, next.Value, tag.hold
			tag.byQuality[next.Quality]++
		}
		batch, samples, l.last = append(batch, samples[:count]...), samples[count:], at
	}
	return batch
}

// endHolds lets compressed tags go stale at a hole in the whole history.
func (l *counter) endHolds(batch []sample.Sample) []sample.Sample {
	for i, tag := range l.tags {
		if tag.hold == sample.Forever {
			// Such tags all have the default max_age, so these stay in order.
			after := min(l.h.cfg.Tags[i].MaxAge, l.h.holds.Silence)
			batch = append(batch, sample.Sample{Time: l.last + int64(after), Tag: int32(i), Quality: sample.Gone})
		}
	}
	return batch
}

func (l *counter) count(samples []sample.Sample) {
	for i := range samples {
		l.tags[samples[i].Tag].byQuality[samples[i].Quality]++
	}
}

// finish reports what was left out or bad.
func (h *History) finish(l *counter) ([]HistoryCount, error) {
	const mostDead = 10
	h.noteEach("warning: ", (*export.Export).Warnings)
	if l.conflicts > 0 {
		h.note("warning: repeated times with different values: %d, the first for %q at %s; the last value counts. "+
			"If the file is in local time, check --timezone", l.conflicts, h.cfg.Tags[l.conflict.Tag].Column, time.Unix(0, l.conflict.Time).UTC().Format(time.RFC3339))
	}
	total, err := h.total(l)
	if err != nil {
		return nil, err
	}
	if total.Bad > 0 {
		h.note("bad samples: %d of %d; %s", total.Bad, total.Good+total.Bad, commonest(total.Words))
	}
	counts := make([]HistoryCount, len(l.tags))
	var dead []string
	for i, tag := range l.tags {
		counts[i] = HistoryCount{Good: tag.byQuality[sample.Good], Bad: tag.byQuality[sample.Bad], Words: h.bad[i]}
		if counts[i].Good == 0 {
			dead = append(dead, h.cfg.Tags[i].Column)
		}
	}
	if len(dead) > 0 {
		h.note("warning: tags with no good value: %d, such as %s", len(dead), cell.QuoteAll(dead[:min(len(dead), mostDead)]))
	}
	return counts, nil
}

// total adds up the counts of all tags, and refuses a history with nothing good in it.
func (h *History) total(l *counter) (HistoryCount, error) {
	total := HistoryCount{Words: map[string]int{}}
	for i, tag := range l.tags {
		total.Good, total.Bad = total.Good+tag.byQuality[sample.Good], total.Bad+tag.byQuality[sample.Bad]
		for word, count := range h.bad[i] {
			total.Words[word] += count
		}
	}
	switch {
	case total.Good+total.Bad == 0:
		return total, errNoSamples
	case total.Good == 0:
		return total, fmt.Errorf("none of the history's samples is a good number; it has %s. Check --decimal, --value-column and --good-quality", commonest(total.Words))
	}
	return total, nil
}

func commonest(counts map[string]int) string {
	const most = 5
	words := slices.SortedFunc(maps.Keys(counts), func(a, b string) int { return cmp.Or(counts[b]-counts[a], strings.Compare(a, b)) })
	words = words[:min(len(words), most)]
	for i, word := range words {
		words[i] = fmt.Sprintf("%q (%d)", word, counts[word])
	}
	return strings.Join(words, ", ")
}
