package rating

import "math"

// Optional is a number that the inputs may not allow.
type Optional struct {
	Value float64
	Known bool
}

func known(value float64) Optional {
	if value*0 == 0 { // Only NaN and the infinities fail.
		return Optional{value, true}
	}
	return Optional{}
}

// DutyBasis says which stream's duty stands for the exchanger's when both are measured.
type DutyBasis string

// The bases. The empty basis counts as Auto.
const (
	// Auto weights the two duties by their inverse variances, and takes their mean when no accuracy is given.
	Auto DutyBasis = "auto"
	Hot  DutyBasis = "hot"
	Cold DutyBasis = "cold"
	Mean DutyBasis = "mean"
)

// Stream is what is known of one stream besides its temperatures. A zero means that a value is not known.
// Accuracies are 95% limits, and the uncertainties of a Result then are too.
type Stream struct {
	// Flow is in kg/s, and Cp, in J/kgK, is the mean between inlet and outlet.
	Flow, Cp float64
	// PhaseChange marks a stream that condenses or boils: one sensor gives both its temperatures, and its duty
	// is Flow·LatentHeat.
	PhaseChange bool
	LatentHeat  float64
	// InletAccuracy and OutletAccuracy are in K. FlowAccuracy and CpAccuracy are relative.
	InletAccuracy, OutletAccuracy, FlowAccuracy, CpAccuracy float64
}

// heatPerMass is the heat in J/kg that the stream gives or takes over a temperature change.
func (s *Stream) heatPerMass(change float64) Optional {
	if s.PhaseChange {
		return Optional{s.LatentHeat, s.LatentHeat > 0}
	}
	return Optional{s.Cp * change, s.Cp > 0}
}

// Point is one operating point of one exchanger.
type Point struct {
	Geometry
	Temperatures
	Hot, Cold Stream
	// Area is in m², or zero when not known.
	Area  float64
	Basis DutyBasis
	// Correlation is nil when the errors are independent. It must not change while the Result is in use.
	Correlation *Correlation
}

// Result holds whatever a Point allows to be computed.
type Result struct {
	R, P, LMTD, Ft, CorrectedLMTD Optional
	HotDuty, ColdDuty, Duty       Optional
	// Imbalance is (hot − cold) over their mean. It needs both flows to be measured.
	Imbalance Optional
	// HotFlow and ColdFlow are measured or, for a side with no meter, inferred from the other side's duty.
	HotFlow, ColdFlow Optional
	UA, U             Optional
	// HotWeight is the hot duty's share in Duty.
	HotWeight float64
	// DutyUncertainty is in W, ImbalanceUncertainty is a plain difference, and UAUncertainty is relative to UA or U.
	DutyUncertainty, ImbalanceUncertainty, UAUncertainty Optional

	// The sensors' relative effects on UA and on the two flows.
	uaEffects, hotFlowEffects, coldFlowEffects effects
	correlation                                *Correlation
}

// Rate gives Q = ṁ·Cp·ΔT and U = Q/(A·Ft·LMTD) of a steady point, or the reason why its temperatures are impossible.
// The result is valid even then, and holds what could still be computed. A temperature that is not known may be given as NaN.
func Rate(p *Point) (r Result, err error) {
	if p.coldRise() > 0 && p.hotDrop() >= 0 {
		r.R = known(p.hotDrop() / p.coldRise())
	}
	if p.HotIn > p.ColdIn && p.coldRise() >= 0 {
		r.P = known(p.coldRise() / (p.HotIn - p.ColdIn))
	}
	var duty effects
	r.balance(p, &duty)
	lmtd, err := LMTD(p.Temperatures)
	if err != nil {
		return r, err
	}
	r.LMTD = known(lmtd)
	ft, err := p.correction(p.Temperatures, lmtd)
	if err != nil {
		return r, err
	}
	r.Ft, r.CorrectedLMTD = known(ft), known(ft*lmtd)
	if p.hotDrop() == 0 && p.coldRise() == 0 && !(p.Hot.PhaseChange && p.Cold.PhaseChange) {
		return r, ErrNoChange
	}
	if !r.Duty.Known {
		return r, nil
	}
	r.UA = known(r.Duty.Value / (ft * lmtd))
	if p.Area > 0 {
		r.U = known(r.UA.Value / p.Area)
	}
	r.propagate(p, &duty)
	return r, nil
}

// balance fills in the duties and flows, and how the sensors' errors move the duty.
func (r *Result) balance(p *Point, duty *effects) {
	hotHeat, coldHeat := p.Hot.heatPerMass(p.hotDrop()), p.Cold.heatPerMass(p.coldRise())
	r.HotFlow, r.ColdFlow = Optional{p.Hot.Flow, p.Hot.Flow > 0}, Optional{p.Cold.Flow, p.Cold.Flow > 0}
	// A stream that shows no temperature change is changing phase, or is too large to tell: its duty is unknown, not zero.
	if r.HotFlow.Known && hotHeat.Known && hotHeat.Value != 0 {
		r.HotDuty = known(p.Hot.Flow * hotHeat.Value)
	}
	if r.ColdFlow.Known && coldHeat.Known && coldHeat.Value != 0 {
		r.ColdDuty = known(p.Cold.Flow * coldHeat.Value)
	}
	hot, cold := r.HotDuty.Value, r.ColdDuty.Value
	var hotEffects, coldEffects effects
	dutyEffects(p, hot, cold, &hotEffects, &coldEffects)
	switch {
	case hot < 0 || cold < 0 || !(r.HotDuty.Known || r.ColdDuty.Known):
		return
	case !r.ColdDuty.Known:
		r.HotWeight = 1
		if !r.ColdFlow.Known && coldHeat.Known && coldHeat.Value > 0 {
			r.ColdFlow = known(hot / coldHeat.Value)
		}
	case !r.HotDuty.Known:
		if !r.HotFlow.Known && hotHeat.Known && hotHeat.Value > 0 {
			r.HotFlow = known(cold / hotHeat.Value)
		}
	default:
		hotVariance, coldVariance := hotEffects.variance(p.Correlation)/(hot*hot), coldEffects.variance(p.Correlation)/(cold*cold)
		mean := (hot + cold) / 2
		r.Imbalance = known((hot - cold) / mean)
		r.ImbalanceUncertainty = known(hot * cold / (mean * mean) * math.Sqrt(hotVariance+coldVariance))
		r.HotWeight = p.Basis.hotWeight(hotVariance, coldVariance)
	}
	r.Duty = known(r.HotWeight*hot + (1-r.HotWeight)*cold)
	for sensor := range duty {
		duty[sensor] = r.HotWeight*hotEffects[sensor] + (1-r.HotWeight)*coldEffects[sensor]
	}
	r.DutyUncertainty = known(math.Sqrt(duty.variance(p.Correlation)))
}

// hotWeight takes relative variances. Both streams carry the same true duty, and absolute ones would favour
// whichever meter reads low.
func (b DutyBasis) hotWeight(hotVariance, coldVariance float64) float64 {
	switch {
	case b == Hot:
		return 1
	case b == Cold:
		return 0
	case b == Mean || hotVariance+coldVariance == 0:
		return 0.5
	}
	return coldVariance / (hotVariance + coldVariance)
}

// Fouling returns the fouling resistance 1/u − 1/cleanU in m²K/W, as TEMA defines it, with both on the same area.
// A negative value is information about the clean U or a sensor, so it is not clamped.
func Fouling(u, cleanU float64) float64 { return 1/u - 1/cleanU }
