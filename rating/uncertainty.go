package rating

import "math"

// The six sensors and the two heat capacities, whose errors count as independent.
const (
	hotIn = iota
	hotOut
	coldIn
	coldOut
	hotFlow
	coldFlow
	hotCp
	coldCp
	sensors
)

// smallShare is a relative step that keeps a difference quotient good to about six digits.
const smallShare = 1e-6

// effects holds, for each sensor, how far a result moves when that sensor reads high by its accuracy.
// Duty, LMTD and Ft share sensors, so their effects are added per sensor before they are squared.
type effects [sensors]float64

// Correlation holds the correlation coefficients of the errors in a point's values, as after a reconciliation.
// Their order is hot inlet, hot outlet, cold inlet, cold outlet, hot flow, cold flow, hot Cp and cold Cp.
type Correlation [8][8]float64

// variance takes nil for errors that are independent.
func (e *effects) variance(correlation *Correlation) float64 {
	sum := 0.0
	for _, effect := range e {
		sum += effect * effect
	}
	if correlation == nil {
		return sum
	}
	for i := range correlation {
		for k := range i {
			sum += 2 * correlation[i][k] * e[i] * e[k]
		}
	}
	return max(0, sum)
}

// dutyEffects fills in the effects on each side's duty.
func dutyEffects(p *Point, hotDuty, coldDuty float64, hot, cold *effects) {
	hot[hotFlow], cold[coldFlow] = hotDuty*p.Hot.FlowAccuracy, coldDuty*p.Cold.FlowAccuracy
	hot[hotCp], cold[coldCp] = hotDuty*p.Hot.CpAccuracy, coldDuty*p.Cold.CpAccuracy
	if !p.Hot.PhaseChange {
		capacity := p.Hot.Flow * p.Hot.Cp
		hot[hotIn], hot[hotOut] = capacity*p.Hot.InletAccuracy, -capacity*p.Hot.OutletAccuracy
	}
	if !p.Cold.PhaseChange {
		capacity := p.Cold.Flow * p.Cold.Cp
		cold[coldIn], cold[coldOut] = -capacity*p.Cold.InletAccuracy, capacity*p.Cold.OutletAccuracy
	}
}

// propagate carries the accuracies to first order through ln UA = ln Q − ln(Ft·LMTD), and to the flows.
func (r *Result) propagate(p *Point, duty *effects) {
	slopes, ok := meanDifferenceSlopes(p, r.LMTD.Value, r.Ft.Value)
	if !ok {
		return
	}
	if p.Hot.PhaseChange {
		slopes[hotIn], slopes[hotOut] = slopes[hotIn]+slopes[hotOut], 0
	}
	if p.Cold.PhaseChange {
		slopes[coldIn], slopes[coldOut] = slopes[coldIn]+slopes[coldOut], 0
	}
	accuracy := effects{p.Hot.InletAccuracy, p.Hot.OutletAccuracy, p.Cold.InletAccuracy, p.Cold.OutletAccuracy}
	perWatt := 1 / r.Duty.Value
	for sensor := range duty {
		duty[sensor] *= perWatt
		r.uaEffects[sensor] = duty[sensor] - slopes[sensor]*accuracy[sensor]
	}
	r.correlation = p.Correlation
	r.UAUncertainty = known(math.Sqrt(r.uaEffects.variance(p.Correlation)))

	r.hotFlowEffects[hotFlow], r.coldFlowEffects[coldFlow] = p.Hot.FlowAccuracy, p.Cold.FlowAccuracy
	// An inferred flow is the duty over the stream's own heat per mass, and carries the errors of both.
	if p.Hot.Flow == 0 && r.HotFlow.Known {
		r.hotFlowEffects = *duty
		if !p.Hot.PhaseChange {
			r.hotFlowEffects[hotIn], r.hotFlowEffects[hotOut] = -accuracy[hotIn]/p.hotDrop(), accuracy[hotOut]/p.hotDrop()
		}
		r.hotFlowEffects[hotCp] = -p.Hot.CpAccuracy
	}
	if p.Cold.Flow == 0 && r.ColdFlow.Known {
		r.coldFlowEffects = *duty
		if !p.Cold.PhaseChange {
			r.coldFlowEffects[coldIn], r.coldFlowEffects[coldOut] = accuracy[coldIn]/p.coldRise(), -accuracy[coldOut]/p.coldRise()
		}
		r.coldFlowEffects[coldCp] = -p.Cold.CpAccuracy
	}
}

// FoulingUncertainty returns the sensors' part in the uncertainty of Rf, in m²K/W: the root of the sum of their squared
// first-order effects (JCGM 100, the GUM), which holds for small errors. The slopes say by how much
// 1/cleanU falls as the logarithm of each flow rises; they are zero for a fixed clean U. A meter that reads high
// raises both U and the clean U, so its two effects partly cancel.
func (r *Result) FoulingUncertainty(hotSlope, coldSlope float64) Optional {
	if !r.U.Known || !r.UAUncertainty.Known {
		return Optional{}
	}
	var total effects
	resistance := 1 / r.U.Value
	for sensor := range total {
		total[sensor] = hotSlope*r.hotFlowEffects[sensor] + coldSlope*r.coldFlowEffects[sensor] - resistance*r.uaEffects[sensor]
	}
	return known(math.Sqrt(total.variance(r.correlation)))
}

// meanDifferenceSlopes returns the slope of ln(Ft·LMTD) by each temperature. Only the outlets' are computed.
// The mean difference ignores a shift of all four temperatures and grows in proportion to their spread,
// and those two facts give the inlets'.
func meanDifferenceSlopes(p *Point, lmtd, ft float64) (slopes effects, ok bool) {
	if p.Arrangement == ShellAndTube && p.Shells <= 1 && p.TubePasses != 1 && ft < 1 {
		slopes[hotOut], slopes[coldOut] = oneShellSlopes(p.Temperatures, ft*lmtd)
	} else {
		slopes[hotOut], slopes[coldOut] = logMeanSlope(p.coldEnd(), p.hotEnd(), lmtd), -logMeanSlope(p.hotEnd(), p.coldEnd(), lmtd)
		if ft < 1 {
			// Each step shrinks a stream's change, so it cannot cross the limit of the arrangement.
			step := smallShare * min(p.hotDrop(), p.coldRise(), lmtd)
			lessDrop, lessRise := p.Temperatures, p.Temperatures
			lessDrop.HotOut += step
			lessRise.ColdOut -= step
			hotFt, hotErr := p.Ft(lessDrop)
			coldFt, coldErr := p.Ft(lessRise)
			if hotErr != nil || coldErr != nil {
				return slopes, false
			}
			slopes[hotOut] += (hotFt - ft) / (step * ft)
			slopes[coldOut] -= (coldFt - ft) / (step * ft)
		}
	}
	slopes[hotIn] = (1 - slopes[hotOut]*p.coldEnd() - slopes[coldOut]*p.coldRise()) / (p.HotIn - p.ColdIn)
	slopes[coldIn] = -slopes[hotIn] - slopes[hotOut] - slopes[coldOut]
	return slopes, true
}

// logMeanSlope is the slope of ln(logMean(a, b)) by a.
func logMeanSlope(a, b, mean float64) float64 {
	if math.Abs(a-b) < smallShare*a {
		return 0.5 / a
	}
	return (1 - mean/a) / (a - b)
}

// oneShellSlopes differentiates the logarithm of θ = D / ln((S + D)/(S − D)) by the two outlets. One shell is by far
// the commonest geometry, and this spares it two evaluations of Ft. With four tube passes the slopes are all but the same.
func oneShellSlopes(t Temperatures, mean float64) (byHotOut, byColdOut float64) {
	d2, s := t.hotDrop()*t.hotDrop()+t.coldRise()*t.coldRise(), t.hotEnd()+t.coldEnd()
	bySum := 2 * mean / (s*s - d2)
	byHalfD2 := (1 - s*bySum) / d2
	return bySum - t.hotDrop()*byHalfD2, t.coldRise()*byHalfD2 - bySum
}
