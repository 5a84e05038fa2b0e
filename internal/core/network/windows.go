package network

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/reading"
	"github.com/hxmon/hxmon/rating"
)

const (
	reasonBypassed  = "the network's balances show no heat being exchanged"
	reasonUnsettled = "no values near the readings meet the network's balances"
	// leastAdjustment is the share of its accuracy by which the balances must improve a reading for it to count as reconciled.
	leastAdjustment = 1e-3
	// A density and the temperature that is inferred with it are worked out in turns, until the flow changes by less
	// than settledVolume. Each pass leaves about a tenth of the error.
	settledVolume, maxVolumePasses = 2e-4, 5
)

// roles holds the role of each quantity that a window has one for, by side.
var roles = [2][Quantities]reading.Role{
	Hot:  {Inlet: reading.HotIn, Outlet: reading.HotOut, Flow: reading.HotFlow, StreamFlow: reading.HotStreamFlow, StreamOutlet: reading.HotStreamOutlet},
	Cold: {Inlet: reading.ColdIn, Outlet: reading.ColdOut, Flow: reading.ColdFlow, StreamFlow: reading.ColdStreamFlow, StreamOutlet: reading.ColdStreamOutlet},
}

func (p Place) role() reading.Role { return roles[p.Side][p.Quantity] }

// correlated has the order of a rating.Correlation.
var correlated = [len(rating.Correlation{})]Place{
	{Side: Hot, Quantity: Inlet}, {Side: Hot, Quantity: Outlet}, {Side: Cold, Quantity: Inlet}, {Side: Cold, Quantity: Outlet},
	{Side: Hot, Quantity: Flow}, {Side: Cold, Quantity: Flow}, {Side: Hot, Quantity: CpFactor}, {Side: Cold, Quantity: CpFactor},
}

// Completer is the phase that completes the screened windows of a network's members together.
type Completer struct {
	*Instruments
	*Layout
	// needed lists, by member, the values without which it is not rated, and beside the members that share a temperature with it.
	needed   [][]Place
	beside   [][]int
	rateable []bool

	// The rest describes the latest window.
	measurements []Measurement
	activities   []Activity
	members      []completion
	settled      bool
	// final and flow are the priced stream's, or NaN.
	final, flow float64
	silent      []string
}

// completion is what the network has done for one member.
type completion struct {
	// screened holds the values as they were before, by role, and ownFault what screening said of them.
	screened [reading.NumRoles]reading.Value
	ownFault string
	// idle says why the network takes it to be so.
	idle     string
	balanced bool
	balances reading.Balances
	// unknown is the first needed value that is not known, if any.
	unknown *Place
}

// NewCompleter returns a completer that has learned nothing yet.
func NewCompleter(l *Layout) *Completer {
	count := len(l.Members)
	c := &Completer{
		Instruments: NewInstruments(l), Layout: l, needed: make([][]Place, count), beside: make([][]int, count),
		measurements: make([]Measurement, len(l.Gauges)), activities: make([]Activity, count), members: make([]completion, count),
	}
	for m, coverage := range l.Coverage() {
		// Without flows there are still the temperature difference and Ft, as for an exchanger alone.
		flowless := slices.ContainsFunc(coverage.Unknown, func(p Place) bool { return p.Quantity == Flow })
		c.rateable = append(c.rateable, len(coverage.Unknown) == 0)
		c.needed[m] = slices.DeleteFunc(l.needs(m), func(p Place) bool { return flowless && p.Quantity == Flow })
		for other := range l.Members {
			for side, own := range l.Members[m].variables {
				theirs := l.Members[other].variables[side]
				if own[Inlet] == theirs[Outlet] && l.Members[m].Side(side).Inlet == nil || own[Outlet] == theirs[Inlet] && l.Members[m].Side(side).Outlet == nil {
					c.beside[m] = append(c.beside[m], other)
				}
			}
		}
	}
	return c
}

// Rateable reports whether the network's instruments can give a member's duty.
func (c *Completer) Rateable(member int) bool { return c.rateable[member] }

// Complete replaces the rated values of each member's window by those of the balances, as far as they determine them.
// It leaves a member's own readings where they do not. The windows must then be classified again, and amended.
func (c *Completer) Complete(windows []reading.Window) {
	c.gather(windows)
	c.settled = c.Instruments.Complete(c.measurements, c.activities)
	for pass := 0; pass < maxVolumePasses && c.settled && c.correctVolumes(windows); pass++ {
		c.settled = c.Instruments.Complete(c.measurements, c.activities)
	}
	c.final, c.flow = math.NaN(), math.NaN()
	if c.settled && c.priced != none {
		c.final = c.estimate(c.streams[c.priced].outlet).Value
		c.flow = c.estimate(c.streams[c.priced].flow).Value
	}
	for m := range c.members {
		w, done := &windows[m], &c.members[m]
		done.screened = w.Values
		done.ownFault = w.FaultReason
		done.idle = ""
		if c.activities[m] == Idle {
			done.idle = w.Idle
		}
		if done.idle == "" && c.settled && c.Bypassed(m) {
			done.idle = reasonBypassed
		}
		done.balanced = c.settled && c.fill(m, w)
		w.Balances = nil
		if done.balanced {
			w.Balances = &done.balances
		}
		done.unknown = nil
		for i, place := range c.needed[m] {
			value := &w.Values[place.role()]
			if value.Origin == reading.Unmeasured || value.Fault != reading.Healthy {
				done.unknown = &c.needed[m][i]
				break
			}
		}
		for _, other := range c.beside[m] {
			w.Steady = w.Steady && c.activities[other] != Unsteady
		}
	}
}

func (c *Completer) gather(windows []reading.Window) {
	c.silent = c.silent[:0]
	for m := range c.activities {
		w := &windows[m]
		switch {
		case w.Idle != "":
			c.activities[m] = Idle
		case !w.Steady:
			c.activities[m] = Unsteady
		default:
			c.activities[m] = Steady
		}
	}
	for g := range c.Gauges {
		gauge := &c.Gauges[g]
		place := gauge.Places[0]
		if gauge.Reading == nil {
			c.measurements[g] = Measurement{1, c.Members[place.Member].Side(place.Side).PropertyAccuracy}
			continue
		}
		value := &windows[place.Member].Values[place.role()]
		c.measurements[g] = Measurement{value.Number(), value.Accuracy}
		if place.role().IsFlow() {
			c.measurements[g].Accuracy *= value.Mean
		}
		if value.Fault != reading.Healthy {
			c.silent = append(c.silent, gauge.Name)
		}
	}
}

// correctVolumes turns each volume flow that screening had no temperature for, and so took at the standard density,
// into a mass flow at the reconciled temperature. It reports whether that changed any.
func (c *Completer) correctVolumes(windows []reading.Window) bool {
	corrected := false
	for g := range c.Gauges {
		gauge := &c.Gauges[g]
		if gauge.Reading == nil || gauge.Reading.Measures != config.VolumeFlow {
			continue
		}
		place := gauge.Places[0]
		side := c.Members[place.Member].Side(place.Side)
		at := Place{place.Member, place.Side, Inlet}
		if side.MeteredAt == config.AtOutlet && place.Quantity == Flow {
			at.Quantity = Outlet
		}
		celsius := c.At(at).Value
		if side.MeteredAt == config.Standard || windows[at.Member].Values[at.role()].Origin != reading.Unmeasured {
			continue
		}
		standard, _ := side.Fluid.Density(config.StandardTemperature)
		flowing, _ := side.Fluid.Density(celsius)
		if flowing != standard && math.IsNaN(celsius) {
			flowing = math.NaN()
		}
		measured := &c.measurements[g]
		change := windows[place.Member].Values[place.role()].Mean * flowing / standard / measured.Value
		if !math.IsNaN(measured.Value) && measured.Value != 0 && !(math.Abs(change-1) < settledVolume) {
			measured.Value *= change
			measured.Accuracy *= change
			corrected = true
		}
	}
	return corrected
}

// fill gives a member's window the values that are known, and notes how their errors go together. It reports whether
// there was any.
func (c *Completer) fill(member int, w *reading.Window) bool {
	done := &c.members[member]
	done.balances.CpErrors = [2]float64{}
	done.balances.CpAccuracies = [2]float64{c.Members[member].Hot.PropertyAccuracy, c.Members[member].Cold.PropertyAccuracy}
	var deviations [len(correlated)]float64
	filled := false
	for i, place := range correlated {
		place.Member = member
		found := c.At(place)
		if math.IsNaN(found.Value) {
			continue
		}
		deviations[i] = found.Accuracy
		if place.Quantity == CpFactor {
			done.balances.CpErrors[place.Side] = found.Value - 1
			done.balances.CpAccuracies[place.Side] = found.Accuracy
			continue
		}
		if place.Quantity == Flow {
			found.Accuracy /= math.Abs(found.Value) + math.SmallestNonzeroFloat64
		}
		filled = true
		value := &w.Values[place.role()]
		origin := reading.Reconciled
		switch {
		case value.Origin == reading.Unmeasured || value.Fault != reading.Healthy:
			origin = reading.Inferred
		case math.Abs(found.Accuracy/value.Accuracy-1) < leastAdjustment && math.Abs(found.Value-value.Mean) < leastAdjustment*deviations[i]:
			continue
		}
		*value = reading.Value{Summary: reading.Summary{Mean: found.Value}, Accuracy: found.Accuracy, Origin: origin}
	}
	for i, a := range correlated {
		a.Member = member
		done.balances.Correlation[i][i] = 1
		for k, b := range correlated[:i] {
			correlation := 0.0
			if deviations[i] > 0 && deviations[k] > 0 {
				correlation = c.Covariance(a, b) / (deviations[i] * deviations[k])
			}
			done.balances.Correlation[i][k], done.balances.Correlation[k][i] = correlation, correlation
		}
	}
	return filled
}

// Amend adds what only the network knows to the status of a member's completed and classified window.
func (c *Completer) Amend(member int, w *reading.Window) {
	done := &c.members[member]
	w.Idle = cmp.Or(w.Idle, done.idle)
	if done.unknown == nil || w.Fault != reading.Healthy {
		return
	}
	// Its own tags are sound, so no alert of its own names any.
	w.Fault = reading.Flagged
	w.FaultReason = "the " + c.Describe(*done.unknown) + " cannot be inferred"
	switch {
	case !c.settled:
		w.FaultReason = reasonUnsettled
	case len(c.silent) > maxNamed:
		w.Fault = reading.Silent
		w.FaultReason += " while many of the network's tags have no value"
	case len(c.silent) > 0:
		w.Fault = reading.Silent
		w.FaultReason += " while there is no value of " + strings.Join(c.silent, ", ")
	default:
		w.FaultReason += " from the instruments that exist; 'hxmon check' names the sensor that it needs"
	}
}

// maxNamed is the most tags that a reason names.
const maxNamed = 3
