package calculator

import (
	"cmp"
	"math"
	"slices"

	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/rating"
)

// LowFt is the usual least Ft of a sound design: below it, a small error in a temperature moves Ft a long way.
const LowFt = 0.75

// Result is whatever the inputs allow to be computed.
type Result struct {
	Input Input
	// Impossible is why no such exchanger can show the temperatures, or nil.
	Impossible error
	Values     result.Values
	// PredictedDuty is known when the outlets were left out. Input then holds the predicted ones.
	PredictedDuty rating.Optional
	// RatedDuty is U·A·Ft·LMTD, and RequiredArea is the target or stream duty over U·Ft·LMTD.
	RatedDuty, RequiredArea rating.Optional
	// RatedOverHot and RatedOverCold are the rated duty over each stream's, less 1.
	RatedOverHot, RatedOverCold rating.Optional
	// AreaMargin is the area over the required one, less 1. RequiredU would give the target duty with the area.
	AreaMargin, RequiredU rating.Optional
	// ShellsNeeded is the fewest shells that reach LowFt. It is set when Ft is low or has no value, if any number does.
	ShellsNeeded   int
	ShellsNeededFt float64

	rated rating.Result
}

// Calculate rates an input.
func Calculate(in *Input) *Result {
	r := &Result{Input: *in}
	in = &r.Input
	if math.IsNaN(in.HotOut + in.ColdOut) {
		duty, err := in.predict()
		r.PredictedDuty, r.Impossible = positive(duty), err
	}
	rated, impossible := rating.Rate(&in.Point)
	r.rated = rated
	r.setValues(&rated)
	// A prediction may end so close to the arrangement's limit that it cannot be rated back, and is right all the same.
	if !r.PredictedDuty.Known {
		r.Impossible = cmp.Or(r.Impossible, impossible)
	}
	if impossible == nil {
		r.RatedDuty = positive(in.U * in.Area * rated.CorrectedLMTD.Value)
		r.RequiredArea = positive(cmp.Or(in.TargetDuty, value(rated.Duty)) / (in.U * rated.CorrectedLMTD.Value))
		r.RatedOverHot, r.RatedOverCold = excess(value(r.RatedDuty), value(rated.HotDuty)), excess(value(r.RatedDuty), value(rated.ColdDuty))
		r.AreaMargin = excess(in.Area, value(r.RequiredArea))
		r.RequiredU = positive(in.TargetDuty / (in.Area * rated.CorrectedLMTD.Value))
		u := cmp.Or(value(rated.U), in.U)
		if u > 0 && in.CleanU > 0 {
			r.Values.Set(result.Rf, rating.Fouling(u, in.CleanU))
		}
	}
	if rated.LMTD.Known && value(rated.Ft) < LowFt {
		r.ShellsNeeded, r.ShellsNeededFt, _ = rating.ShellsFor(in.Temperatures, LowFt) // Zero shells says that none do.
	}
	return r
}

func (r *Result) setValues(rated *rating.Result) {
	in := &r.Input
	inferred := rated.HotFlow
	if in.Hot.Flow > 0 {
		inferred = rated.ColdFlow
	}
	inferred.Known = inferred.Known && (in.Hot.Flow == 0 || in.Cold.Flow == 0)
	for field, number := range map[result.Field]rating.Optional{
		result.R: rated.R, result.P: rated.P, result.LMTD: rated.LMTD, result.Ft: rated.Ft, result.CorrectedLMTD: rated.CorrectedLMTD,
		result.HotDuty: rated.HotDuty, result.ColdDuty: rated.ColdDuty, result.Duty: rated.Duty, result.Imbalance: rated.Imbalance,
		result.UA: rated.UA, result.U: rated.U, result.CleanU: positive(in.CleanU),
		result.HotIn: finite(in.HotIn), result.HotOut: finite(in.HotOut), result.ColdIn: finite(in.ColdIn), result.ColdOut: finite(in.ColdOut),
		result.HotFlow: positive(in.Hot.Flow), result.ColdFlow: positive(in.Cold.Flow), result.InferredFlow: inferred,
	} {
		if number.Known {
			r.Values.Set(field, number.Value)
		}
	}
}

// withOtherShells is the same service with the first few shell counts, the one given, and those around the one needed.
func (r *Result) withOtherShells() (options []*Result) {
	in := r.Input
	if !r.Values.Has(result.LMTD) || in.HotIn == in.HotOut || in.ColdIn == in.ColdOut || in.Arrangement != rating.ShellAndTube && r.ShellsNeeded == 0 {
		return nil
	}
	counts := []int{1, 2, 3, 4, in.Shells, max(r.ShellsNeeded-1, 1), max(r.ShellsNeeded, 1), min(r.ShellsNeeded+1, rating.MaxShells)}
	slices.Sort(counts)
	for _, shells := range slices.Compact(counts) {
		if in.Arrangement != rating.ShellAndTube {
			in.Geometry = rating.Geometry{Arrangement: rating.ShellAndTube}
		}
		in.Shells = shells
		options = append(options, Calculate(&in))
	}
	return options
}

func (r *Result) get(field result.Field) rating.Optional {
	number, known := r.Values.Get(field)
	return rating.Optional{Value: number, Known: known}
}

// value is zero for a number that is not known, as for an input that was not given.
func value(number rating.Optional) float64 {
	if number.Known {
		return number.Value
	}
	return 0
}

func finite(number float64) rating.Optional {
	return rating.Optional{Value: number, Known: math.Abs(number) <= math.MaxFloat64}
}

// positive is not known for a product or quotient with a factor that was not given.
func positive(number float64) rating.Optional {
	return rating.Optional{Value: number, Known: number > 0 && number <= math.MaxFloat64}
}

func excess(number, reference float64) rating.Optional {
	ratio := positive(number / reference)
	ratio.Value--
	return ratio
}
