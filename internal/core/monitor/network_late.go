package monitor

import (
	"cmp"
	"slices"
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/collect"
	"github.com/hxmon/hxmon/internal/core/complete"
	"github.com/hxmon/hxmon/internal/core/reading"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/model/sample"
)

// NetworkRevision is a closed window of a network that late samples have touched. A late sample of one member changes
// what is inferred for the others, so all are rated again.
type NetworkRevision struct {
	// Network is an index into the config's Networks.
	Network int
	Time    time.Time
	// members has the order of the network's Exchangers. One that had no late sample has no tags.
	members []Revision
}

// ByNetwork takes the revisions of networks' members out of a list, and joins them by window, oldest first for each network.
func (m *Monitor) ByNetwork(revisions []Revision) (alone []Revision, joined []NetworkRevision) {
	type window struct {
		network int
		start   int64
	}
	index := map[window]int{}
	alone = slices.DeleteFunc(revisions, func(r Revision) bool {
		x := &m.units[r.Unit]
		if x.train == nil {
			return false
		}
		key := window{x.train.index, r.Time.UnixNano()}
		if _, ok := index[key]; !ok {
			index[key] = len(joined)
			joined = append(joined, NetworkRevision{key.network, r.Time, make([]Revision, len(x.train.members))})
		}
		joined[index[key]].members[x.position] = r
		return true
	})
	slices.SortFunc(joined, func(a, b NetworkRevision) int { return cmp.Or(a.Network-b.Network, a.Time.Compare(b.Time)) })
	return alone, joined
}

// ReviseNetwork is Revise for a whole network, with each member's stored row or nil. It returns the rows that should
// replace them, or none.
func (m *Monitor) ReviseNetwork(revision NetworkRevision, stored []*result.Rating) []result.Rating {
	t := m.units[m.cfg.Networks[revision.Network].Exchangers[0]].train
	windows, before := make([]reading.Window, len(t.members)), make([]*result.Rating, len(t.members))
	for i, x := range t.members {
		own := revision.members[i]
		before[i] = cmp.Or(stored[i], &result.Rating{})
		if own.tags == nil {
			own = Revision{Time: revision.Time, tags: make([]collect.LateSummary, len(x.tags))}
			for k := range x.tags {
				own.tags[k] = x.tags[k].SummariseLate(m.grid, m.grid.Window(revision.Time.UnixNano()), new(collect.NewSeries()))
			}
		}
		windows[i] = *m.screenLate(x, own, before[i])
	}
	t.complete(windows)
	revised, changed := make([]result.Rating, len(t.members)), false
	for i, x := range t.members {
		x.rate(&windows[i], new(complete.Inputs), x.learnLateFor(revision.Time, before[i]), &revised[i])
		changed = changed || differs(&revised[i], before[i])
	}
	if !changed {
		return nil
	}
	for i, x := range t.members {
		m.countLate(x, &windows[i], &revised[i], before[i])
	}
	return revised
}

// RatePoints rates one row alone for every exchanger, as a steady test point.
func RatePoints(cfg *config.Config, row []sample.Sample) []result.Rating {
	ratings := make([]result.Rating, len(cfg.Exchangers))
	for _, g := range New(cfg, nil).groups {
		windows := make([]reading.Window, len(g.members))
		for i, x := range g.members {
			x.screenPoint(row, &windows[i])
		}
		if g.train != nil {
			g.train.complete(windows)
		}
		for i, x := range g.members {
			x.rate(&windows[i], new(complete.Inputs), 0, &ratings[x.index])
		}
	}
	return ratings
}
