package ingest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/ingest/internal/cadence"
	"github.com/hxmon/hxmon/ingest/internal/export"
	"github.com/hxmon/hxmon/ingest/internal/layout"
	"github.com/hxmon/hxmon/ingest/internal/timesort"
	"github.com/hxmon/hxmon/internal/model/suggest"
	"github.com/hxmon/hxmon/internal/tabular/cell"
	"github.com/hxmon/hxmon/internal/tabular/table"
)

// History is a set of history files, read as one. Close it to remove its temporary files.
type History struct {
	cfg     *config.Config
	options HistoryOptions
	tempDir table.TempDir
	// tables holds those of each file.
	tables  [][]*table.Table
	exports []*export.Export
	// sorted holds the samples of files that are not in time order. It is nil for those that stream.
	sorted      *timesort.Sorter
	holds       cadence.Holds
	first, last time.Time
	step        time.Duration
	bad         export.BadWords
	// progress is that of the pass under way.
	progress HistoryProgress
}

// OpenHistory detects the form of the files, finds the config's tags in them, and checks their times.
// The path "-" is standard input. Whatever is ambiguous is an error that names the line and the option.
func OpenHistory(ctx context.Context, cfg *config.Config, paths []string, options HistoryOptions) (*History, error) {
	h := &History{cfg: cfg, options: options}
	if err := h.open(ctx, paths); err != nil {
		return nil, errors.Join(err, h.Close())
	}
	return h, nil
}

func (h *History) open(ctx context.Context, paths []string) error {
	err := h.inspect(ctx, paths)
	if err == nil {
		err = h.decide()
	}
	if err == nil && !h.pointsAreRows() {
		err = h.checkTimes(ctx)
	}
	return err
}

// Close removes the temporary files.
func (h *History) Close() error {
	var err error
	if h.sorted != nil {
		err = h.sorted.Close()
	}
	return errors.Join(err, h.tempDir.Remove())
}

// Span returns the times of the first and the last sample. They are zero for points that are rows.
func (h *History) Span() (first, last time.Time) { return h.first, h.last }

// Step returns the usual time between a tag's samples. It is zero for points that are rows.
func (h *History) Step() time.Duration { return h.step }

// Elapsed reports whether some times count from a start that neither the files nor the options give.
func (h *History) Elapsed() bool {
	return h.options.Start == "" && slices.ContainsFunc(h.exports, (*export.Export).Elapsed)
}

func (h *History) inspect(ctx context.Context, paths []string) error {
	reading, err := h.options.forExports(h.cfg)
	if err != nil {
		return err
	}
	reading.Progress = h.advance
	if first := slices.Index(paths, "-"); first >= 0 && slices.Contains(paths[first+1:], "-") {
		return errors.New("standard input can be read only once; name - once")
	}
	tags := export.NewTags(h.cfg.Tags)
	var firstEmpty error
	for i, path := range paths {
		if i == len(h.tables) {
			tables, err := table.Open(ctx, path, h.options.forTables(h.cfg), &h.tempDir)
			if err != nil {
				return err
			}
			h.tables = append(h.tables, tables)
		}
		tables := h.tables[i]
		var firstProblem error
		before := len(h.exports)
		for _, source := range tables {
			opened, err := export.Open(source, tags, reading)
			switch {
			case err == nil:
				h.exports = append(h.exports, opened)
			// Among many files one may be of a day with no data, and a workbook often has a sheet of notes.
			case errors.Is(err, layout.ErrNoData) && len(paths) > 1:
				h.note("warning: %v", err)
				firstEmpty = cmp.Or(firstEmpty, err)
			case len(tables) > 1:
				h.note("warning: left out %v", err)
				firstProblem = cmp.Or(firstProblem, err)
			default:
				return err
			}
		}
		if firstProblem != nil && len(h.exports) == before {
			return firstProblem
		}
	}
	if len(h.exports) == 0 {
		return cmp.Or(firstEmpty, errors.New("no history file is named"))
	}
	return h.eachExport("inspecting", func(e *export.Export) error { return e.Inspect(ctx) })
}

func (h *History) decide() error {
	found := make([]bool, len(h.cfg.Tags))
	for _, e := range h.exports {
		if err := e.Decide(h.exports); err != nil {
			return err
		}
		for _, tag := range e.Tags() {
			found[tag] = true
		}
	}
	h.noteEach("", func(e *export.Export) []string { return []string{e.Describe()} })
	if err := h.missingTags(found); err != nil {
		return err
	}
	h.exports = slices.DeleteFunc(h.exports, func(e *export.Export) bool {
		unused := len(e.Tags()) == 0
		if unused {
			h.note("warning: %s has none of the config's tags", e.Name)
		}
		return unused
	})
	return nil
}

func (h *History) missingTags(found []bool) error {
	const mostListed, mostNear, mostShown = 20, 3, 12
	var names, lines []string
	for _, tag := range h.listTags() {
		names = append(names, tag.Name)
	}
	missing := 0
	for i, tag := range h.cfg.Tags {
		if found[i] {
			continue
		}
		missing++
		if missing <= mostListed {
			line := fmt.Sprintf("  %q", tag.Column)
			if len(tag.Exchangers) > 0 {
				line += ", for " + h.cfg.Exchangers[tag.Exchangers[0]].ID
			}
			if near := suggest.Nearest(tag.Column, names, mostNear); len(near) > 0 {
				line += "; nearest: " + cell.QuoteAll(near)
			}
			lines = append(lines, line)
		}
	}
	if missing == 0 {
		return nil
	}
	if missing > mostListed {
		lines = append(lines, fmt.Sprintf("  and %d more", missing-mostListed))
	}
	has := cell.QuoteAll(names[:min(len(names), mostShown)])
	if len(names) > mostShown {
		has += fmt.Sprintf(" and %d more ('hxmon init FILE' lists them)", len(names)-mostShown)
	}
	return fmt.Errorf("the history lacks %d of the config's %d tags:\n%s\nIt has %s.\nCorrect the tag, or give its name in the file as column: in the config",
		missing, len(found), strings.Join(lines, "\n"), cmp.Or(has, "no tags"))
}

// eachExport makes one pass over the files.
func (h *History) eachExport(step string, visit func(*export.Export) error) error {
	h.progress = HistoryProgress{Step: step}
	for _, e := range h.exports {
		h.progress.Total += e.Size
	}
	for _, e := range h.exports {
		if err := visit(e); err != nil {
			return err
		}
	}
	return nil
}

func (h *History) advance(amount int64) {
	h.progress.Done += amount
	if h.options.Progress != nil {
		h.options.Progress(h.progress)
	}
}

func (h *History) note(format string, arguments ...any) {
	if h.options.Note != nil {
		h.options.Note(fmt.Sprintf(format, arguments...))
	}
}

// noteEach passes on what each table has to say. What holds for a year of daily files is said once.
func (h *History) noteEach(prefix string, notes func(*export.Export) []string) {
	var texts []string
	tables := map[string][]string{}
	for _, e := range h.exports {
		for _, text := range notes(e) {
			if tables[text] == nil {
				texts = append(texts, text)
			}
			tables[text] = append(tables[text], e.Name)
		}
	}
	for _, text := range texts {
		names := tables[text]
		if len(names) > 2 {
			names = []string{names[0], fmt.Sprintf("%d more", len(names)-1)}
		}
		h.note("%s%s: %s", prefix, strings.Join(names, " and "), text)
	}
}
