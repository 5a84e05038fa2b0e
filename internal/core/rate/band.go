package rate

import (
	"math"
	"slices"

	"github.com/hxmon/hxmon/internal/core/complete"
	"github.com/hxmon/hxmon/internal/core/reading"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/rating"
)

const (
	// probe is the part of its accuracy by which an input is moved: small enough to stay feasible and linear.
	probe = 0.01
	// statedShareDoubt is the relative 95% limit of a bypassed share that the config states.
	statedShareDoubt = 0.15
)

// The results that have an uncertainty.
const (
	ofDuty = iota
	ofImbalance
	ofU
	ofRf
)

var banded = [...]struct{ value, band result.Field }{
	ofDuty: {result.Duty, result.DutyUncertainty}, ofImbalance: {result.Imbalance, result.ImbalanceUncertainty},
	ofU: {result.U, result.UUncertainty}, ofRf: {result.Rf, result.RfUncertainty},
}

// variances follows the order of banded.
type variances [len(banded)]float64

// inputVariances finds how far the inputs' errors move the results of a window whose Point was derived from other
// readings. It rates the window again with each reading and assumption moved in turn, so it holds for any mix of
// bypass, inferred values and zones.
func (x *Exchanger) inputVariances(w *reading.Window, in *complete.Inputs) (sums variances) {
	var base, moved result.Rating
	var inputs complete.Inputs
	window := *w
	rate := func(adjustment complete.Adjustment, shareDoubts float64, out *result.Rating) {
		share, doubt, _ := x.assumedShare(&window)
		adjustment.Bypass = share + shareDoubts*doubt
		complete.Adjusted(x.config, &window, adjustment, &inputs)
		x.measure(&window, &inputs, new(rating.Result), out)
		x.compare(out, new(operation), new(Clean))
	}
	rate(complete.Adjustment{}, 0, &base)
	// correlated holds the effects whose errors a network ties together, in the order of a rating.Correlation.
	var correlated [len(rating.Correlation{})]variances
	try := func(adjustment complete.Adjustment, shareDoubts float64) (effects variances) {
		rate(adjustment, shareDoubts, &moved)
		for i, pair := range &banded {
			if moved.Has(pair.value) && base.Has(pair.value) {
				effects[i] = (moved.Number(pair.value) - base.Number(pair.value)) / probe
				sums[i] += effects[i] * effects[i]
			}
		}
		return effects
	}
	for role := range reading.NumRoles {
		value := &window.Values[role]
		if value.Accuracy == 0 || value.Origin == reading.Unmeasured || !role.IsNeeded() {
			continue
		}
		if role.IsTemperature() {
			value.Mean += probe * value.Accuracy
		} else {
			value.Mean *= 1 + probe*value.Accuracy
		}
		effects, place := try(complete.Adjustment{}, 0), slices.Index(reading.Rated[:], role)
		if place >= 0 {
			correlated[place] = effects
		}
		*value = w.Values[role]
	}
	if in.Hot.CpAccuracy > 0 {
		correlated[len(reading.Rated)] = try(complete.Adjustment{Cp: [2]float64{reading.Hot: probe * in.Hot.CpAccuracy}}, 0)
	}
	if in.Cold.CpAccuracy > 0 {
		correlated[len(reading.Rated)+1] = try(complete.Adjustment{Cp: [2]float64{reading.Cold: probe * in.Cold.CpAccuracy}}, 0)
	}
	if x.config.Cold.FanSpeed != nil {
		try(complete.Adjustment{AirFlow: probe * complete.AirFlowAccuracy}, 0)
	}
	if in.Bypass.Known {
		try(complete.Adjustment{}, probe)
	}
	if in.Correlation != nil {
		sums.addCovariances(&correlated, in.Correlation)
	}
	return sums
}

func (v *variances) addCovariances(effects *[len(rating.Correlation{})]variances, correlation *rating.Correlation) {
	for i := range v {
		for a := range correlation {
			for b := range a {
				v[i] += 2 * correlation[a][b] * effects[a][i] * effects[b][i]
			}
		}
		v[i] = max(0, v[i])
	}
}

// assumedShare returns what a valve's curve adds to the bypassed share, and the 95% limit of a share that no reading gives.
// It reports false while the curve is not known.
func (x *Exchanger) assumedShare(w *reading.Window) (share, doubt float64, ok bool) {
	switch {
	case x.bypass == nil:
		return 0, 0, true
	case x.bypass.Valve == nil:
		return 0, statedShareDoubt * x.bypass.Share, true
	case x.Baseline == nil: // As for a test point, which has no time.
		return new(ValveCurve).share(w.Values[reading.BypassValve].Number())
	}
	return x.Baseline.Valve.share(w.Values[reading.BypassValve].Number())
}

// setBands writes the uncertainties: the inputs' errors, the model's, and an imbalance that the inputs' do not explain.
func setBands(out *result.Rating, inputs *variances, modelDoubt float64) {
	set := func(i int, more float64) {
		if out.Has(banded[i].value) {
			out.Set(banded[i].band, math.Sqrt(inputs[i]+more))
		}
	}
	set(ofDuty, 0)
	set(ofImbalance, 0)
	// Beyond the sensors' band, some instrument is worse than its accuracy, and it may be on either side.
	excess := max(0, out.Number(result.Imbalance)*out.Number(result.Imbalance)-inputs[ofImbalance])
	weight := max(out.Number(result.HotWeight), 1-out.Number(result.HotWeight))
	relative, squaredU := excess*weight*weight, out.Number(result.U)*out.Number(result.U)
	set(ofU, relative*squaredU)
	set(ofRf, relative/squaredU+modelDoubt*modelDoubt)
}

func (x *Exchanger) rateBands(w *reading.Window, in *complete.Inputs, rated *rating.Result, clean *Clean, out *result.Rating) {
	if in.Derived && out.Has(result.Duty) {
		doubt := clean.Doubt
		if out.Has(result.BypassValve) && x.Baseline != nil && x.Baseline.Valve.Hours > 0 {
			doubt = math.Hypot(doubt, cleanUDoubt*clean.Resistance)
		}
		inputs := x.inputVariances(w, in)
		setBands(out, &inputs, doubt)
		return
	}
	inputs := variances{
		ofDuty: rated.DutyUncertainty.Value, ofImbalance: rated.ImbalanceUncertainty.Value, ofU: rated.UAUncertainty.Value * rated.U.Value,
		ofRf: rated.FoulingUncertainty(clean.Slopes[reading.Hot], clean.Slopes[reading.Cold]).Value,
	}
	for i, limit := range inputs {
		inputs[i] = limit * limit
	}
	setBands(out, &inputs, clean.Doubt)
	if !rated.UAUncertainty.Known {
		out.Clear(result.UUncertainty)
		out.Clear(result.RfUncertainty)
	}
}
