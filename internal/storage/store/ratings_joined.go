package store

import (
	"context"
	"math"
	"time"

	"github.com/hxmon/hxmon/internal/model/result"
)

// joinedPage is the number of windows, of all the exchangers together, that EachTime reads at once.
const joinedPage = 2400

// EachTime visits each time at which any of some exchangers has a window, oldest first, until visit fails. The rows
// have the order of the ids, with nil for one that has none. They are valid only during the visit.
// It goes on into windows that are added meanwhile.
func (s *Store) EachTime(ctx context.Context, ids []string, visit func(at time.Time, rows []*result.Rating) error) error {
	pages, rows := make([][]result.Rating, len(ids)), make([]*result.Rating, len(ids))
	room := make([][]result.Rating, len(ids))
	limit := max(joinedPage/len(ids), blockWindows)
	for from := int64(math.MinInt64); ; {
		// The pages may end at different times. Only as far as the first full one ends are they all known.
		var through time.Time
		if err := s.View(ctx, func(v *View) error {
			for i, id := range ids {
				room[i], _ = v.collectInto(room[i][:0], id, span{from, math.MaxInt64}, limit, following)
				pages[i] = room[i]
				if len(pages[i]) == limit && (through.IsZero() || pages[i][limit-1].Time.Before(through)) {
					through = pages[i][limit-1].Time
				}
			}
			return nil
		}); err != nil {
			return err
		}
		at := earliest(pages)
		if at.IsZero() {
			return nil
		}
		for ; !at.IsZero() && (through.IsZero() || !at.After(through)); at = earliest(pages) {
			for i, page := range pages {
				rows[i] = nil
				if len(page) > 0 && page[0].Time.Equal(at) {
					rows[i], pages[i] = &page[0], page[1:]
				}
			}
			if err := visit(at, rows); err != nil {
				return err
			}
			from = following(at.Unix())
		}
	}
}

func earliest(pages [][]result.Rating) (at time.Time) {
	for _, page := range pages {
		if len(page) > 0 && (at.IsZero() || page[0].Time.Before(at)) {
			at = page[0].Time
		}
	}
	return at
}
