// Package dispatch decides who hears of each alert, and when. Like the core, it reads no clock and does no I/O.
package dispatch

import (
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/model/plant"
)

// Delivery is a notice on its way to a notifier.
type Delivery struct {
	Notifier string
	Notice   alerts.Notice
}

// Changes is what has happened at the desk. It must be stored in one transaction.
type Changes struct {
	// Entries are those that changed in any way. What they point to is never changed afterwards.
	Entries []plant.AlertEntry
	// Transitions are the firings and resolutions, in order.
	Transitions []alerts.Alert
	Deliveries  []Delivery
}

// item is an entry at the desk.
type item struct {
	plant.AlertEntry
	changed bool
	// confirmed is the running time for which live data have kept an unconfirmed alert standing.
	confirmed time.Duration
	// moved is when a no_data alert came in, or when a member last left a group.
	moved time.Time
}

// point is what an alert is about. A shelf holds for the point, so it also silences a chattering alert's next episode.
type point struct {
	exchanger, tag string
	kind           alerts.Kind
}

func (e *item) point() point {
	if e.isGroup() {
		return point{tag: e.ID}
	}
	return point{e.Exchanger, e.Tag, e.Kind}
}

func (e *item) isGroup() bool { return len(e.Exchangers) > 0 }

func (e *item) firing() bool { return e.State == alerts.Firing }
