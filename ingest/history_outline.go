package ingest

import (
	"cmp"
	"context"
	"errors"
	"strings"
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/ingest/internal/cadence"
)

// HistoryTag is a tag that a history file has. Unit is empty unless the file states one.
type HistoryTag struct {
	Name, Unit string
}

// ListHistoryTags returns the tags of history files, in the order in which they appear. It needs no config.
func ListHistoryTags(ctx context.Context, paths []string, options HistoryOptions) ([]HistoryTag, error) {
	options.Points = true
	h := &History{cfg: &config.Config{}, options: options}
	err := h.inspect(ctx, paths)
	return h.listTags(), errors.Join(err, h.Close())
}

func (h *History) listTags() (tags []HistoryTag) {
	listed := map[string]bool{}
	for _, e := range h.exports {
		for _, series := range e.Series {
			tag := HistoryTag{Name: strings.TrimSpace(series.Name)}
			if len(series.Units) > 0 {
				tag.Unit = series.Units[0].Text
			}
			if !listed[tag.Name] {
				listed[tag.Name], tags = true, append(tags, tag)
			}
		}
	}
	return tags
}

// HistoryOutline is what history files show without a config.
type HistoryOutline struct {
	Tags []HistoryTag
	// Interval is the length of a window that suits the data. It is zero if their times cannot be read, and a note says why.
	Interval time.Duration
}

// OutlineHistory is ListHistoryTags, and also reads the times.
func OutlineHistory(ctx context.Context, paths []string, options HistoryOptions) (HistoryOutline, error) {
	h := &History{cfg: &config.Config{}, options: options}
	h.options.Points = true
	err := h.inspect(ctx, paths)
	outline := HistoryOutline{Tags: h.listTags()}
	if err != nil {
		return outline, errors.Join(err, h.Close())
	}
	// The tables are read again as for a config that has their first tags. Only their times matter.
	const enoughTags = 200
	for _, tag := range outline.Tags[:min(len(outline.Tags), enoughTags)] {
		h.cfg.Tags = append(h.cfg.Tags, config.Tag{Name: tag.Name, Column: tag.Name})
	}
	h.cfg.SetInterval(time.Minute)
	h.exports = nil
	h.options.Points, h.options.Note, h.options.IgnoreUnits, h.options.SkipBadRows = false, nil, true, true
	h.options.QualityColumn, h.options.Decimal = "none", cmp.Or(options.Decimal, "point")
	if err := h.open(ctx, paths); err == nil {
		outline.Interval = cadence.Interval(h.step)
	} else if options.Note != nil {
		options.Note("warning: cannot take the interval from the data: " + err.Error())
	}
	return outline, errors.Join(ctx.Err(), h.Close())
}
