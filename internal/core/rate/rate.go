// Package rate is the phase that gives a window its status and its numbers. It knows what a clean exchanger would do,
// from the datasheet or from a baseline that it learns.
package rate

import (
	"slices"
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/complete"
	"github.com/hxmon/hxmon/internal/core/reading"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/rating"
)

const (
	reasonTransient   = "a temperature or a flow is changing too fast for a steady-state rating"
	reasonNoBaseline  = "no Rf: the baseline period has no steady running before this time"
	reasonOutside     = "a flow lies outside those that the baseline saw, so the clean U is extrapolated"
	reasonBeyondFluid = "a temperature lies outside the fluid's data, so the nearest properties were used"
	reasonNoCurve     = "no U or Rf: the bypass valve is open, and the baseline period has not shown its curve before this time"
	reasonPinched     = "no U or Rf: with the share that the valve's curve gives, the bundle's outlet is beyond reach"
)

var unfollowedReasons = [...]string{
	reading.Hot:  "the hot stream's temperature has moved far and its viscosity is not known, so the band of Rf is wide",
	reading.Cold: "the cold stream's temperature has moved far and its viscosity is not known, so the band of Rf is wide",
}

// Exchanger rates the windows of one exchanger.
type Exchanger struct {
	Learned
	// InferredDuty says that a network gives the flows, so that it needs no meter of its own.
	InferredDuty bool

	config *config.Exchanger
	// roles lists those that can have a value.
	roles     []reading.Role
	bypass    *config.Bypass
	films     films
	method    string
	datasheet *datasheet
	// anchoredTo is the First that the datasheet was last anchored with.
	anchoredTo Usual
}

// Learned is what a restart must keep. Baseline is nil when the config gives no period of clean running.
type Learned struct {
	Baseline *Baseline
	Friction [2]Friction
	// First is the first day of running. It stands in for design temperatures that the config lacks.
	First Usual
}

// New returns a rater that has learned nothing yet.
func New(e *config.Exchanger) Exchanger {
	bypass, _ := e.Bypassed()
	x := Exchanger{Learned: Learned{Baseline: NewBaseline(e)}, config: e, bypass: bypass, films: filmsOf(e), datasheet: newDatasheet(e)}
	x.method = x.films.method()
	for role := range reading.NumRoles {
		if role.Of(e) != nil || slices.Contains(reading.Rated[:], role) {
			x.roles = append(x.roles, role)
		}
	}
	return x
}

// Adopt takes over what was learned before, less whatever the config has made void.
func (x *Exchanger) Adopt(old Learned) {
	x.First = old.First
	if x.Baseline == nil {
		x.Friction = old.Friction
	} else if old.Baseline != nil && x.Baseline.SameSetup(old.Baseline) {
		x.Learned = old
		x.Baseline.fitted, x.Baseline.fittedHours = model{}, 0 // They refer to the former config.
	}
}

// NeedsBaseline reports whether there is a baseline period of which nothing has been learned under the present laws of the films.
func (x *Exchanger) NeedsBaseline() bool {
	return x.Baseline != nil && (x.Baseline.Hours() == 0 || x.Baseline.Method != x.method)
}

// WhyNoRf says what the config lacks for an Rf, or returns "".
func (x *Exchanger) WhyNoRf() string {
	switch {
	case x.config.Hot.Flow == nil && x.config.Cold.Flow == nil && !x.InferredDuty:
		return "no flow is measured, so there is no U or Rf"
	case x.config.Area == 0:
		return "the config gives no area, so there is no U or Rf"
	case x.Baseline == nil && x.datasheet == nil:
		return "the config gives no clean_u or baseline, so there is no Rf"
	}
	return ""
}

// Rate gives one window its status and every number that its inputs allow. An OK window of the baseline period teaches
// the baseline first, with the weight of learnFor. That is zero for a window which has been learned from before.
func (x *Exchanger) Rate(w *reading.Window, in *complete.Inputs, learnFor time.Duration, out *result.Rating) {
	var rated rating.Result
	x.measure(w, in, &rated, out)
	if learnFor > 0 && out.Status == result.OK {
		x.Learn(out, learnFor)
	}
	if x.bypass != nil && x.bypass.Valve != nil && out.Has(result.UA) {
		x.applyValve(w, in, out)
	}
	if out.Status == result.Offline {
		return
	}
	var op operation
	var clean Clean
	x.compare(out, &op, &clean)
	x.rateBands(w, in, &rated, &clean, out)
	x.ratePressureDrops(out, op.Flows)
	if out.Has(result.Rf) {
		x.rateLoss(out, in, clean.Resistance)
		explainClean(out, &clean)
	} else if x.Baseline != nil && out.Number(result.U) > 0 {
		explain(out, reasonNoBaseline)
	}
	if in.BeyondFluidData || op.states[reading.Hot].beyondData || op.states[reading.Cold].beyondData {
		explain(out, reasonBeyondFluid)
	}
	if !out.Has(result.U) {
		return
	}
	if x.config.Tubes != nil {
		x.rateTubes(out, &op)
	}
	if x.config.Hot.PhaseChange && !x.config.Cold.PhaseChange {
		x.rateCondenser(out)
	}
}

// measure gives a window its status, and the numbers that need no clean U.
func (x *Exchanger) measure(w *reading.Window, in *complete.Inputs, rated *rating.Result, out *result.Rating) {
	*out = result.Rating{}
	out.Time = w.Time
	out.Exchanger = x.config.ID
	for _, role := range x.roles {
		value := &w.Values[role]
		if value.Origin != reading.Unmeasured && value.Fault == reading.Healthy {
			out.Set(role.Field(), value.Mean)
		}
	}
	if x.config.FoulingLimit > 0 {
		out.Set(result.FoulingLimit, x.config.FoulingLimit)
	}
	var impossible error
	*rated, impossible = rating.Rate(&in.Point)
	if in.Derived {
		impossible = reviseDerived(rated, in, impossible)
	}
	set(out, result.HotDuty, rated.HotDuty)
	set(out, result.ColdDuty, rated.ColdDuty)
	out.Status, out.Reason = status(w, in, impossible)
	if out.Status == result.Offline {
		return
	}
	copyResult(out, w, rated)
	if in.Derived {
		x.copyDerived(out, in)
	}
}

// applyValve rates a window again with the share that its valve's curve gives. A curve is no measurement, so a window
// that it cannot explain loses its U and keeps its status.
func (x *Exchanger) applyValve(w *reading.Window, in *complete.Inputs, out *result.Rating) {
	share, _, known := x.assumedShare(w)
	mixed, reason := *out, reasonNoCurve
	if known {
		complete.Adjusted(x.config, w, complete.Adjustment{Bypass: share}, in)
		x.measure(w, in, new(rating.Result), out)
		if out.Has(result.UA) || out.Status == result.Offline {
			return
		}
		reason = reasonPinched
	}
	*out = mixed
	for _, field := range [...]result.Field{result.R, result.P, result.LMTD, result.Ft, result.CorrectedLMTD, result.UA, result.U, result.BypassShare, result.BundleOutlet} {
		out.Clear(field)
	}
	explain(out, reason)
}

// compare gives a measured window its clean U and Rf, where it has a U and the clean one is known.
func (x *Exchanger) compare(out *result.Rating, op *operation, clean *Clean) {
	op.set(x.config, &out.Values)
	u := out.Number(result.U)
	if u <= 0 {
		return
	}
	x.films.operate(op)
	if x.cleanAt(out.Time, op, clean) {
		out.Basis = clean.Basis
		out.Set(result.CleanU, 1/clean.Resistance)
		out.Set(result.Rf, rating.Fouling(u, 1/clean.Resistance))
	}
}

// CleanAt returns the clean resistance at any conditions, or false while none is known.
func (x *Exchanger) CleanAt(at time.Time, c Conditions) (clean Clean, known bool) {
	op := operation{Conditions: c}
	x.films.operate(&op)
	known = x.cleanAt(at, &op, &clean)
	return clean, known
}

// cleanAt prefers a baseline that has learned something to the datasheet.
func (x *Exchanger) cleanAt(at time.Time, op *operation, clean *Clean) bool {
	if x.Baseline != nil && x.config.Area > 0 && x.Baseline.at(x.config, at, op, x.method, clean) {
		return true
	}
	if x.datasheet == nil {
		*clean = Clean{}
		return false
	}
	first := x.First
	if first.Hours == 0 {
		first.learn(&op.Conditions, 1)
	}
	if first != x.anchoredTo {
		x.datasheet.anchor(&first)
		x.anchoredTo = first
	}
	x.datasheet.at(op, clean)
	return clean.Resistance > 0
}

func explainClean(out *result.Rating, clean *Clean) {
	if clean.Outside {
		out.Set(result.OutsideBaseline, 1)
		explain(out, reasonOutside)
	} else if clean.Basis == result.Baseline || clean.Basis == result.Learning {
		out.Set(result.OutsideBaseline, 0)
	}
	for side, unfollowed := range clean.Unfollowed {
		if unfollowed {
			explain(out, unfollowedReasons[side])
		}
	}
}

func (x *Exchanger) rateLoss(out *result.Rating, in *complete.Inputs, cleanResistance float64) {
	t, duty, cleanUA := in.Temperatures, out.Number(result.Duty), in.Area/cleanResistance
	if in.Zones.MeanDifference > 0 {
		// More steam would condense, so its temperature is that of saturation. The UA is scaled to give the same duty there.
		t = out.Temperatures()
		lmtd, err := rating.LMTD(t)
		if err != nil {
			return
		}
		cleanUA *= in.Zones.MeanDifference / lmtd
	}
	lost, err := in.LostDuty(t, duty, cleanUA)
	if err != nil {
		return
	}
	out.Set(result.LostDuty, lost)
	money := &x.config.Economics
	if money.EnergyPrice > 0 {
		out.Set(result.LossPerDay, rating.LossPerDay(lost, money.EnergyPrice, money.Efficiency))
	}
}

// Learn teaches an OK window of the given length to the baseline, a bypass valve's curve and the clean pressure drops,
// if it belongs to their period.
func (x *Exchanger) Learn(r *result.Rating, length time.Duration) {
	inBaseline := x.Baseline != nil && x.Baseline.Covers(r.Time)
	if !inBaseline && x.First.Hours >= cleanHours && !r.Has(result.HotDP) && !r.Has(result.ColdDP) {
		return
	}
	c, hours, ua := ConditionsOf(x.config, &r.Values), length.Hours(), r.Number(result.UA)
	if x.First.Hours < cleanHours && ua > 0 {
		x.First.learn(&c, hours)
	}
	position, hasValve := r.Get(result.BypassValve)
	switch {
	case !inBaseline:
	case hasValve && position > shutValve:
		share, ok := x.cleanShare(r)
		if !ok {
			return
		}
		x.Baseline.Valve.learn(position, share, hours)
		c.Flows = r.Flows()
		c.Flows[bypassedSide(x.config)] *= 1 - share
	case ua > 0 && !(hasValve && x.datasheet != nil): // A valve's curve must stay with the clean U that it was learned against.
		x.Baseline.learn(x.config, &c, ua, hours)
	}
	for side, fields := range &dropFields {
		friction, drop := &x.Friction[side], r.Number(fields.drop)
		if drop > 0 && (inBaseline || x.Baseline == nil && friction.Hours < cleanHours) {
			friction.learn(drop, c.Flows[side], hours)
		}
	}
}
