package monitor

import (
	"github.com/hxmon/hxmon/internal/core/collect"
	"github.com/hxmon/hxmon/internal/core/complete"
	"github.com/hxmon/hxmon/internal/core/reading"
	"github.com/hxmon/hxmon/internal/model/observed"
)

// group is the exchangers whose windows are completed together. Groups share nothing that changes, so they are
// what a replay spreads over cores.
type group struct {
	members []*exchanger
	// train is nil for an exchanger that stands alone.
	train *train
}

func formGroups(units []exchanger) []group {
	groups := make([]group, 0, len(units))
	for i := range units {
		x := &units[i]
		if x.train == nil {
			groups = append(groups, group{members: []*exchanger{x}})
		} else if x.position == 0 {
			groups = append(groups, group{x.train.members, x.train})
		}
	}
	return groups
}

// scratch holds the values that pass between the phases, with a window for each member of a group.
// All of a monitor's groups use the same.
type scratch struct {
	windows []reading.Window
	inputs  complete.Inputs
	seen    observed.Window
}

func (s *scratch) makeRoom(members int) {
	if len(s.windows) < members {
		s.windows = make([]reading.Window, members)
	}
}

// close takes one window through every phase.
func (g *group) close(grid collect.Grid, window int64, s *scratch) {
	s.makeRoom(len(g.members))
	start, end := grid.Time(window), grid.Start(window+1)
	for i, x := range g.members {
		x.followSettings(start)
		s.windows[i].Time = start
		x.collect(grid, window, &s.windows[i])
		x.screen.Screen(&s.windows[i], end)
	}
	g.conclude(s, end)
}

// conclude takes the screened windows through the remaining phases.
func (g *group) conclude(s *scratch, end int64) {
	if g.train != nil {
		g.train.complete(s.windows)
	}
	for i, x := range g.members {
		x.rate(&s.windows[i], &s.inputs, x.learnFor(s.windows[i].Time), &s.seen.Rating)
		x.sink.Rating(x.index, &s.seen.Rating)
		x.judge(&s.windows[i], &s.seen, end)
		x.learn(&s.seen, end)
	}
	if g.train != nil {
		g.train.finish(s.windows)
	}
}
