package monitor

import (
	"math"
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/fouling"
	"github.com/hxmon/hxmon/internal/model/fluid"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/rating"
)

const (
	reasonTransient   = "a temperature or a flow is changing too fast for a steady-state rating"
	reasonNoBaseline  = "no Rf: the baseline period has no steady running before this time"
	reasonOutside     = "a flow lies outside those that the baseline saw, so the clean U is extrapolated"
	reasonBeyondFluid = "a temperature lies outside the fluid's data, so the nearest properties were used"
	// beyondFluidAccuracy is the least doubt about properties taken from the edge of their range.
	beyondFluidAccuracy = 0.05
)

// assess gives one window its status and every number that its inputs allow. With learn set, an OK window of the
// baseline period also teaches the baseline.
func (u *unit) assess(out *result.Rating, at time.Time, in *inputs, steady, learn bool) {
	*out = result.Rating{}
	out.Time, out.Exchanger = at, u.config.ID
	for r := range roles {
		if u.inputs[r].reading != nil && in[r].fault == healthy {
			out.Set(roleFields[r], in[r].mean)
		}
	}
	if u.config.FoulingLimit > 0 {
		out.Set(result.FoulingLimit, u.config.FoulingLimit)
	}
	var point rating.Point
	point.Geometry, point.Area, point.Basis = u.config.Geometry, u.config.Area, u.config.DutyBasis
	hotInRange := u.describeStream(0, in, &point.Hot, &point.HotIn, &point.HotOut)
	coldInRange := u.describeStream(1, in, &point.Cold, &point.ColdIn, &point.ColdOut)
	rated, impossible := rating.Rate(&point)
	set(out, result.HotDuty, rated.HotDuty)
	set(out, result.ColdDuty, rated.ColdDuty)

	if idle := u.idle(in); idle != "" {
		out.Status, out.Reason = result.Offline, idle
		return
	}
	switch worst := in.worst(); {
	case worst == silent:
		out.Status, out.Reason = result.Stale, u.faultReason(in, worst)
	case worst != healthy:
		out.Status, out.Reason = result.BadData, u.faultReason(in, worst)
	case impossible != nil:
		out.Status, out.Reason = result.Infeasible, impossible.Error()
	case !steady:
		out.Status, out.Reason = result.Transient, reasonTransient
	default:
		out.Status = result.OK
	}
	u.copyResult(out, &rated)
	flows := fouling.Flows{rated.HotFlow.Value, rated.ColdFlow.Value}
	if learn && out.Status == result.OK {
		u.learn(out, u.interval)
	}
	if rated.U.Known && rated.U.Value > 0 {
		u.assessFouling(out, &point, &rated, flows)
	}
	u.assessPressureDrops(out, flows)
	if !hotInRange || !coldInRange {
		explain(out, reasonBeyondFluid)
	}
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

// describeStream fills in one side of a point, with NaN for a temperature that is not known. It reports whether
// the fluid's data cover the temperatures.
func (u *unit) describeStream(index int, in *inputs, stream *rating.Stream, inlet, outlet *float64) bool {
	side, first := u.sides[index], role(index)*coldIn
	*inlet, *outlet = in[first+hotIn].number(), in[first+hotOut].number()
	stream.PhaseChange, stream.LatentHeat, stream.CpAccuracy = side.PhaseChange, side.LatentHeat, side.PropertyAccuracy
	stream.InletAccuracy = u.temperatureAccuracy(&u.inputs[first+hotIn], *inlet)
	if !side.PhaseChange {
		stream.OutletAccuracy = u.temperatureAccuracy(&u.inputs[first+hotOut], *outlet)
	}
	if flow := in[first+hotFlow]; flow.fault == healthy && flow.mean > 0 {
		stream.Flow, stream.FlowAccuracy = flow.mean, u.inputs[first+hotFlow].flowAccuracy(side, flow.mean)
	}
	inRange := true
	switch {
	case math.IsNaN(*inlet + *outlet):
	case side.PhaseChange && side.Steam && side.LatentHeat == 0:
		stream.LatentHeat, inRange = fluid.LatentHeat(*inlet)
	case !side.PhaseChange && side.Fluid != nil:
		stream.Cp, inRange = side.Fluid.Cp(*inlet, *outlet)
	}
	if !inRange {
		stream.CpAccuracy = max(stream.CpAccuracy, beyondFluidAccuracy)
	}
	return inRange
}

func (s summary) number() float64 {
	if s.fault != healthy {
		return math.NaN()
	}
	return s.mean
}

// temperatureAccuracy is the reading's 95% limit in K, with the rounding of a coarse sensor.
func (u *unit) temperatureAccuracy(in *input, temperature float64) float64 {
	r := in.reading
	if in.converted {
		pressure := r.Constant
		if len(in.channels) > 0 {
			pressure = in.channels[0].habits.Value
		}
		if pressure <= 0 || math.IsNaN(temperature) {
			return 0
		}
		// A gauge's error is a share of what it shows, which leaves out the atmosphere.
		return (r.Accuracy + r.RelativeAccuracy*math.Abs(pressure-r.Offset)) * saturationSlope(temperature, pressure)
	}
	step := in.resolution()
	// A sensor that has never moved has shown no step, and is most likely as coarse as its neighbours.
	if len(in.channels) > 0 && in.channels[0].habits.Changes == 0 {
		step = u.resolution()
	}
	rounding := fouling.RoundingShare * step
	if rounding < r.Accuracy/20 { // It would add a thousandth.
		return r.Accuracy
	}
	return math.Sqrt(r.Accuracy*r.Accuracy + rounding*rounding)
}

// flowAccuracy is the meter's 95% limit relative to a mass flow.
func (in *input) flowAccuracy(side *config.Side, flow float64) float64 {
	absolute := in.reading.Accuracy
	if absolute > 0 && in.reading.Measures == config.VolumeFlow {
		density, _ := side.Fluid.Density(config.StandardTemperature)
		absolute *= density
	}
	return in.reading.RelativeAccuracy + absolute/flow
}

func (u *unit) copyResult(out *result.Rating, rated *rating.Result) {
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
	if u.inputs[hotFlow].reading == nil {
		set(out, result.InferredFlow, rated.HotFlow)
	} else if u.inputs[coldFlow].reading == nil {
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
func (u *unit) cleanAt(at time.Time, flows fouling.Flows) (fouling.Clean, bool) {
	if u.Baseline != nil {
		if clean, ok := u.Baseline.At(at, flows, u.config.Area); ok {
			return clean, true
		}
	}
	if u.datasheet == nil {
		return fouling.Clean{}, false
	}
	clean := u.datasheet.At(flows)
	return clean, clean.Resistance > 0
}

func (u *unit) assessFouling(out *result.Rating, point *rating.Point, rated *rating.Result, flows fouling.Flows) {
	clean, ok := u.cleanAt(out.Time, flows)
	if !ok {
		if u.Baseline != nil {
			explain(out, reasonNoBaseline)
		}
		return
	}
	cleanU := 1 / clean.Resistance
	out.Basis = clean.Basis
	out.Set(result.CleanU, cleanU)
	out.Set(result.Rf, rating.Fouling(rated.U.Value, cleanU))
	if sensors := rated.FoulingUncertainty(clean.Slopes[0], clean.Slopes[1]); sensors.Known {
		balance := unexplained(rated) / rated.U.Value
		out.Set(result.RfUncertainty, math.Sqrt(sensors.Value*sensors.Value+clean.Doubt*clean.Doubt+balance*balance))
	}
	if clean.Outside {
		out.Set(result.OutsideBaseline, 1)
		explain(out, reasonOutside)
	} else if clean.Basis == result.Baseline || clean.Basis == result.Learning {
		out.Set(result.OutsideBaseline, 0)
	}

	// Capacities that follow from the reconciled duty make the lost duty exactly zero at Rf = 0.
	duty := rated.Duty.Value
	hotCapacity, coldCapacity := duty/(point.HotIn-point.HotOut), duty/(point.ColdOut-point.ColdIn)
	if cleanDuty, err := point.Duty(cleanU*point.Area, hotCapacity, coldCapacity, point.HotIn-point.ColdIn); err == nil {
		out.Set(result.LostDuty, cleanDuty-duty)
		if u.config.Economics.EnergyPrice > 0 {
			out.Set(result.LossPerDay, fouling.LossPerDay(&u.config.Economics, cleanDuty-duty))
		}
	}
}

var dropFields = [2]struct{ drop, ratio result.Field }{{result.HotDP, result.HotDPRatio}, {result.ColdDP, result.ColdDPRatio}}

func (u *unit) assessPressureDrops(out *result.Rating, flows fouling.Flows) {
	for side, fields := range dropFields {
		if drop, ok := out.Get(fields.drop); ok && flows[side] > 0 {
			if ratio, ok := u.Friction[side].Ratio(u.sides[side], drop, flows[side]); ok {
				out.Set(fields.ratio, ratio)
			}
		}
	}
}

// learn teaches an OK window to the baseline and the clean pressure drops, if it belongs to their period.
// With no baseline, the first day of running stands for the clean pressure drop.
func (u *unit) learn(r *result.Rating, length time.Duration) {
	inBaseline := u.Baseline != nil && u.Baseline.Covers(r.Time)
	if !inBaseline && u.inputs[hotDrop].reading == nil && u.inputs[coldDrop].reading == nil {
		return
	}
	flows, hours := fouling.FlowsOf(&r.Values), length.Hours()
	if ua, _ := r.Get(result.UA); inBaseline && ua > 0 {
		u.Baseline.Learn(flows, ua, hours)
	}
	for side, fields := range dropFields {
		friction := &u.Friction[side]
		if drop, _ := r.Get(fields.drop); drop > 0 && flows[side] > 0 && (inBaseline || u.Baseline == nil && friction.Hours < 24) {
			friction.Learn(drop, flows[side], hours)
		}
	}
}
