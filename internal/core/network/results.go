package network

import (
	"math"
	"slices"
	"time"

	"github.com/hxmon/hxmon/internal/core/reading"
	"github.com/hxmon/hxmon/internal/model/observed"
	"github.com/hxmon/hxmon/internal/model/result"
)

// A fault is reported when it has been certain for reportedAfter, since a change of feed or a slow upset can unsettle
// the balances for hours. With several suspects it waits for narrowedAfter, in which a drift often singles one out.
const (
	reportedAfter = 24 * time.Hour
	narrowedAfter = 3 * 24 * time.Hour
)

// Annotate keeps what was measured in a member's rating apart from what the balances gave.
func (c *Completer) Annotate(member int, w *reading.Window, r *result.Rating) {
	done := &c.members[member]
	for _, role := range &reading.Rated {
		value, before := &w.Values[role], &done.screened[role]
		if value.Origin != reading.Reconciled && value.Origin != reading.Inferred {
			continue
		}
		balanced, _ := role.Field().FromBalances()
		r.Set(balanced, value.Mean)
		r.Clear(role.Field())
		if before.Origin == reading.Measured {
			r.Set(role.Field(), before.Number())
		}
	}
	if done.balanced && c.Members[member].balanced {
		// The duties have been made to agree. What the readings lacked of that is the diagnosis's to explain.
		r.Clear(result.Imbalance)
		r.Clear(result.ImbalanceUncertainty)
		r.Clear(result.HotWeight)
	}
	if c.priced != none && c.Members[member].Side(c.streams[c.priced].side).Stream == c.Config.PricedStream {
		r.Set(result.FinalTemperature, c.final)
		r.Set(result.PricedFlow, c.flow)
	}
	if r.Status != result.OK || r.Reason != "" {
		return
	}
	if done.ownFault != "" {
		r.Reason = "rated from the network's balances, with " + done.ownFault
	}
	for i := range c.Faults {
		fault := &c.Faults[i]
		gauge := &c.Gauges[fault.Suspects[0].Gauge]
		if fault.Certain && len(fault.Suspects) == 1 && gauge.Places[0].Member == member {
			r.Reason = "rated without " + gauge.Name + ", which disagrees with the network's balances"
		}
	}
}

// Follow lets the latest window, which lasted so long, teach the diagnosis. It reports whether that has changed.
// It must come after all else that reads the window's results.
func (c *Completer) Follow(windows []reading.Window, length time.Duration) bool {
	running := 0
	for m := range c.members {
		if windows[m].Idle == "" {
			running++
		}
	}
	// In a shutdown the readings of the stopped streams mean nothing.
	if !c.settled || 2*running <= len(c.members) || !c.Learn(c.measurements, length) {
		return false
	}
	for i := range c.Faults {
		fault := &c.Faults[i]
		if fault.ReportedAs == "" && (fault.CertainFor >= narrowedAfter || fault.CertainFor >= reportedAfter && len(fault.Suspects) == 1) {
			fault.ReportedAs = c.Gauges[fault.Suspects[0].Gauge].key()
		}
	}
	return true
}

// key is the tag under which a gauge's alerts are kept.
func (g *Gauge) key() string {
	if len(g.Tags) > 0 {
		return g.Tags[0]
	}
	return g.Name
}

// AlertKeys returns what the alerts about a member's gauges may be kept under.
func (l *Layout) AlertKeys(member int) []string {
	var keys []string
	for g := range l.Gauges {
		if l.Gauges[g].Places[0].Member == member {
			keys = append(keys, l.Gauges[g].key())
		}
	}
	return keys
}

// Review amends what screening says of a member's instruments, so that each fault of the network is one alert.
func (c *Completer) Review(member int, r *result.Rating, sensors *observed.Sensors) {
	if len(sensors.Troubles)+len(sensors.Silent) > 0 {
		elsewhere := func(tag string) bool { return c.firstUser(tag) < member }
		sensors.Troubles = slices.DeleteFunc(sensors.Troubles, func(t observed.Trouble) bool { return elsewhere(t.Tag) })
		sensors.Silent = slices.DeleteFunc(slices.Clone(sensors.Silent), elsewhere)
		for i := range sensors.Troubles {
			sensors.Troubles[i].Needed = sensors.Troubles[i].Needed && r.Status != result.OK && r.Status != result.Transient
		}
	}
	for i := range c.Faults {
		fault := &c.Faults[i]
		if fault.ReportedAs != "" && c.firstUser(fault.ReportedAs) == member {
			sensors.Troubles = append(sensors.Troubles, c.trouble(fault))
		}
	}
}

// firstUser returns the first member that has a gauge with a tag or key. It is past the last if there is none.
func (l *Layout) firstUser(tag string) int {
	for g := range l.Gauges {
		gauge := &l.Gauges[g]
		if gauge.Name == tag || slices.Contains(gauge.Tags, tag) {
			return gauge.Places[0].Member
		}
	}
	return len(l.Members)
}

func (c *Completer) trouble(fault *Fault) observed.Trouble {
	trouble := observed.Trouble{Tag: fault.ReportedAs, Symptom: observed.Unbalanced, Network: c.Config.ID}
	for _, suspect := range fault.Suspects {
		gauge := &c.Gauges[suspect.Gauge]
		named := observed.Suspect{Name: gauge.Name, Tags: gauge.Tags, Error: suspect.Error, Band: suspect.Band}
		if len(gauge.Tags) > 0 {
			named.Name += " (" + c.Describe(gauge.Places[0]) + ")"
		}
		if c.variables[gauge.variable].kind != temperature {
			// A meter that reads nothing, or nearly, is as wrong as can be.
			truth := max(suspect.Reading-suspect.Error, math.Abs(suspect.Error)/100)
			named.Relative = true
			named.Error /= truth
			named.Band /= truth
		}
		trouble.Suspects = append(trouble.Suspects, named)
	}
	return trouble
}
