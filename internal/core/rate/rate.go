// Package rate is the phase that gives a window its status and its numbers. It knows what a clean exchanger would do,
// from the datasheet or from a baseline that it learns.
package rate

import (
	"math"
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
)

// Exchanger rates the windows of one exchanger.
type Exchanger struct {
	Learned
	// InferredDuty says that a network gives the flows, so that it needs no meter of its own.
	InferredDuty bool

	config    *config.Exchanger
	datasheet *Datasheet
}

// Learned is what a restart must keep. Baseline is nil when the config gives no period of clean running.
type Learned struct {
	Baseline *Baseline
	Friction [2]Friction
}

// New returns a rater that has learned nothing yet.
func New(e *config.Exchanger) Exchanger {
	return Exchanger{Learned: Learned{Baseline: NewBaseline(e)}, config: e, datasheet: NewDatasheet(e)}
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
	*out = result.Rating{}
	out.Time = w.Time
	out.Exchanger = x.config.ID
	for role := range reading.NumRoles {
		value := &w.Values[role]
		if value.Origin != reading.Unmeasured && value.Fault == reading.Healthy {
			out.Set(role.Field(), value.Mean)
		}
	}
	if x.config.FoulingLimit > 0 {
		out.Set(result.FoulingLimit, x.config.FoulingLimit)
	}
	rated, impossible := rating.Rate(&in.Point)
	set(out, result.HotDuty, rated.HotDuty)
	set(out, result.ColdDuty, rated.ColdDuty)
	out.Status, out.Reason = status(w, &in.Point, impossible)
	if out.Status == result.Offline {
		return
	}
	copyResult(out, w, &rated)
	if learnFor > 0 && out.Status == result.OK {
		x.Learn(out, learnFor)
	}
	flows := result.Flows{rated.HotFlow.Value, rated.ColdFlow.Value}
	if rated.U.Known && rated.U.Value > 0 {
		x.rateFouling(out, &in.Point, &rated, flows)
	}
	x.ratePressureDrops(out, flows)
	if in.BeyondFluidData {
		explain(out, reasonBeyondFluid)
	}
}

func status(w *reading.Window, point *rating.Point, impossible error) (result.Status, string) {
	switch {
	case w.Idle != "":
		return result.Offline, w.Idle
	case w.Fault == reading.Silent:
		return result.Stale, w.FaultReason
	case w.Fault != reading.Healthy:
		return result.BadData, w.FaultReason
	case impossible != nil && !withinAccuracy(point):
		return result.Infeasible, impossible.Error()
	case !w.Steady:
		return result.Transient, reasonTransient
	case impossible != nil:
		return result.OK, reasonTightApproach
	}
	return result.OK, ""
}

func set(out *result.Rating, field result.Field, value rating.Optional) {
	if value.Known {
		out.Set(field, value.Value)
	}
}

// explain gives a reason to a window that has none yet.
func explain(out *result.Rating, reason string) {
	if out.Reason == "" {
		out.Reason = reason
	}
}

func copyResult(out *result.Rating, w *reading.Window, rated *rating.Result) {
	set(out, result.R, rated.R)
	set(out, result.P, rated.P)
	set(out, result.LMTD, rated.LMTD)
	set(out, result.Ft, rated.Ft)
	set(out, result.CorrectedLMTD, rated.CorrectedLMTD)
	set(out, result.Duty, rated.Duty)
	set(out, result.DutyUncertainty, rated.DutyUncertainty)
	set(out, result.Imbalance, rated.Imbalance)
	set(out, result.ImbalanceUncertainty, rated.ImbalanceUncertainty)
	set(out, result.UA, rated.UA)
	set(out, result.U, rated.U)
	if rated.Imbalance.Known {
		out.Set(result.HotWeight, rated.HotWeight)
	}
	if rated.U.Known && rated.UAUncertainty.Known {
		sensors, balance := rated.UAUncertainty.Value, unexplained(rated)
		out.Set(result.UUncertainty, rated.U.Value*math.Sqrt(sensors*sensors+balance*balance))
	}
	if w.Values[reading.HotFlow].Origin == reading.Unmeasured {
		set(out, result.InferredFlow, rated.HotFlow)
	} else if w.Values[reading.ColdFlow].Origin == reading.Unmeasured {
		set(out, result.InferredFlow, rated.ColdFlow)
	}
}

// unexplained is the relative doubt about the duty from an imbalance beyond the sensors' band. Some instrument is
// then worse than its accuracy, and it may be on either side.
func unexplained(rated *rating.Result) float64 {
	excess := rated.Imbalance.Value*rated.Imbalance.Value - rated.ImbalanceUncertainty.Value*rated.ImbalanceUncertainty.Value
	if excess <= 0 {
		return 0
	}
	return math.Sqrt(excess) * max(rated.HotWeight, 1-rated.HotWeight)
}

// cleanAt prefers a baseline that has learned something to the datasheet.
func (x *Exchanger) cleanAt(at time.Time, flows result.Flows) (Clean, bool) {
	if x.Baseline != nil {
		if clean, ok := x.Baseline.At(at, flows, x.config.Area); ok {
			return clean, true
		}
	}
	if x.datasheet == nil {
		return Clean{}, false
	}
	clean := x.datasheet.At(flows)
	return clean, clean.Resistance > 0
}

func (x *Exchanger) rateFouling(out *result.Rating, point *rating.Point, rated *rating.Result, flows result.Flows) {
	clean, ok := x.cleanAt(out.Time, flows)
	if !ok {
		if x.Baseline != nil {
			explain(out, reasonNoBaseline)
		}
		return
	}
	cleanU := 1 / clean.Resistance
	out.Basis = clean.Basis
	out.Set(result.CleanU, cleanU)
	out.Set(result.Rf, rating.Fouling(rated.U.Value, cleanU))
	sensors := rated.FoulingUncertainty(clean.Slopes[reading.Hot], clean.Slopes[reading.Cold])
	if sensors.Known {
		balance := unexplained(rated) / rated.U.Value
		out.Set(result.RfUncertainty, math.Sqrt(sensors.Value*sensors.Value+clean.Doubt*clean.Doubt+balance*balance))
	}
	if clean.Outside {
		out.Set(result.OutsideBaseline, 1)
		explain(out, reasonOutside)
	} else if clean.Basis == result.Baseline || clean.Basis == result.Learning {
		out.Set(result.OutsideBaseline, 0)
	}
	lost, err := point.LostDuty(point.Temperatures, rated.Duty.Value, cleanU*point.Area)
	if err != nil {
		return
	}
	out.Set(result.LostDuty, lost)
	money := &x.config.Economics
	if money.EnergyPrice > 0 {
		out.Set(result.LossPerDay, rating.LossPerDay(lost, money.EnergyPrice, money.Efficiency))
	}
}

// Learn teaches an OK window of the given length to the baseline and the clean pressure drops, if it belongs to their period.
func (x *Exchanger) Learn(r *result.Rating, length time.Duration) {
	inBaseline := x.Baseline != nil && x.Baseline.Covers(r.Time)
	ua := r.Number(result.UA)
	if inBaseline && ua > 0 {
		x.Baseline.Learn(r.Flows(), ua, length.Hours())
	}
	for side, fields := range &dropFields {
		friction, drop := &x.Friction[side], r.Number(fields.drop)
		if drop > 0 && (inBaseline || x.Baseline == nil && friction.Hours < cleanHours) {
			friction.learn(drop, r.Flows()[side], length.Hours())
		}
	}
}
