package rate

import (
	"cmp"

	"github.com/hxmon/hxmon/internal/core/complete"
	"github.com/hxmon/hxmon/internal/core/reading"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/rating"
)

func status(w *reading.Window, in *complete.Inputs, impossible error) (result.Status, string) {
	switch {
	case w.Idle != "" || in.Idle != "":
		return result.Offline, cmp.Or(w.Idle, in.Idle)
	case w.Fault == reading.Silent:
		return result.Stale, w.FaultReason
	case w.Fault != reading.Healthy:
		return result.BadData, w.FaultReason
	case impossible != nil && (in.Zones.Err != nil || !withinAccuracy(&in.Point)):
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
	set(out, result.Imbalance, rated.Imbalance)
	set(out, result.UA, rated.UA)
	set(out, result.U, rated.U)
	if rated.Imbalance.Known {
		out.Set(result.HotWeight, rated.HotWeight)
	}
	if w.Values[reading.HotFlow].Origin == reading.Unmeasured {
		set(out, result.InferredFlow, rated.HotFlow)
	} else if w.Values[reading.ColdFlow].Origin == reading.Unmeasured {
		set(out, result.InferredFlow, rated.ColdFlow)
	}
}

// reviseDerived corrects what the rating of a plain point makes of derived inputs, and returns why they are impossible.
func reviseDerived(rated *rating.Result, in *complete.Inputs, impossible error) error {
	if in.Inferred.Known {
		// The two duties agree by construction, which checks nothing.
		rated.Imbalance = rating.Optional{}
		*[...]*rating.Optional{reading.Hot: &rated.HotDuty, reading.Cold: &rated.ColdDuty}[in.InferredRole.Side()] = rating.Optional{}
	}
	switch {
	case impossible != nil:
	case in.Zones.Err != nil:
		rated.LMTD, rated.Ft, rated.CorrectedLMTD = rating.Optional{}, rating.Optional{}, rating.Optional{}
		rated.UA, rated.U = rating.Optional{}, rating.Optional{}
		return in.Zones.Err
	case in.Zones.MeanDifference > 0:
		factor := rated.LMTD.Value / in.Zones.MeanDifference
		rated.LMTD.Value, rated.CorrectedLMTD.Value = in.Zones.MeanDifference, in.Zones.MeanDifference
		rated.UA.Value *= factor
		rated.U.Value *= factor
	}
	return impossible
}

func (x *Exchanger) copyDerived(out *result.Rating, in *complete.Inputs) {
	if in.Inferred.Known {
		out.Set(in.InferredRole.Field(), in.Inferred.Value)
		out.Set(result.InferredTemperature, in.Inferred.Value)
	}
	if in.Bypass.Known {
		side := bypassedSide(x.config)
		out.Set(result.BypassShare, in.Bypass.Value)
		if x.bypass.BundleOutlet == nil {
			out.Set(result.BundleOutlet, *outletOf(&in.Temperatures, side))
		}
		if out.Has(result.InferredFlow) && !out.Has(side.Roles().Flow.Field()) {
			out.Set(result.InferredFlow, out.Number(result.InferredFlow)/(1-in.Bypass.Value))
		}
	}
	if in.Zones.MeanDifference > 0 {
		out.Set(result.VapourZone, in.Zones.VapourShare)
		out.Set(result.LiquidZone, in.Zones.LiquidShare)
	}
}
