package rate

import (
	"math"

	"github.com/hxmon/hxmon/internal/core/complete"
	"github.com/hxmon/hxmon/internal/model/result"
)

const (
	// shutValve is the position below which a valve passes nothing that could be seen.
	shutValve = 0.02
	// Below leastShare the sensors' errors are as large as a bypass's effect, so the window says nothing of the curve.
	leastShare = 0.01
	// leastValveScatter is that of ln(b/(1 − b)): the share also follows the two paths' pressure drops, and the stem sticks.
	leastValveScatter = 0.05
	// cleanUDoubt is the 95% limit of a clean U against which a curve is learned. Its error passes for bypassing,
	// and shows only as the valve leaves the positions of the baseline.
	cleanUDoubt = 0.04
)

// A linear valve beside the bundle has the powers (1, 0), an equal-percentage one about (0.7, 3), and a three-way
// valve about (1, 1.3). The floors keep the curve rising.
var valvePrior, valvePriorDoubt, valveFloor = [2]float64{1, 1.3}, [2]float64{0.8, 3}, [2]float64{0.3, -0.3}

// ValveCurve learns which share b of a stream a valve at the position v sends around the bundle:
// b/(1 − b) = k·v^α·e^(β·v), which is the ratio of the two paths' flow coefficients.
type ValveCurve struct {
	// Moments has the causes ln v and v, and the effect ln(b/(1 − b)).
	Moments moments
	Hours   float64

	fitted      slopes
	fittedHours float64
}

func (c *ValveCurve) learn(position, share, hours float64) {
	// An error in b moves the effect by 1/(b·(1 − b)) times as much.
	precision := 4 * share * (1 - share)
	c.Moments.add([4]float64{1, math.Log(position), position, math.Log(share / (1 - share))}, hours*precision*precision)
	c.Hours += hours
}

// share returns the bypassed share with its 95% limit, or false while the valve has not been seen open.
func (c *ValveCurve) share(position float64) (share, doubt float64, ok bool) {
	if position <= shutValve {
		return 0, 0, true
	}
	if c.Hours == 0 || math.IsNaN(position) {
		return 0, 0, false
	}
	if c.fittedHours != c.Hours {
		observations := min(c.Hours/hoursPerObservation, maxObservations)
		c.fitted = c.Moments.regress(valvePrior, valvePriorDoubt, valveFloor, observations, leastValveScatter*leastValveScatter)
		c.fittedHours = c.Hours
	}
	position = min(position, 1)
	a, b := math.Log(position)-c.Moments.mean(1), position-c.Moments.mean(2)
	share = 1 / (1 + math.Exp(-c.Moments.mean(3)-c.fitted.values[0]*a-c.fitted.values[1]*b))
	v := &c.fitted.covariance
	variance := v[0][0]*a*a + 2*v[0][1]*a*b + v[1][1]*b*b + leastValveScatter*leastValveScatter
	return share, share * (1 - share) * math.Sqrt(variance), true
}

// cleanShare finds the share that a window's valve must have bypassed if the bundle was clean. It reports false when
// no share within the bounds explains the duty.
func (x *Exchanger) cleanShare(r *result.Rating) (float64, bool) {
	e, side := x.config, bypassedSide(x.config)
	mixed, totals, duty := r.Temperatures(), r.Flows(), r.Number(result.Duty)
	// A clean bundle has duty to spare as long as the share is too small.
	isTooSmall := func(share float64) bool {
		t, flows := mixed, totals
		*outletOf(&t, side) = complete.BundleOutlet(side.Of(e).Fluid, inletOf(&mixed, side), *outletOf(&mixed, side), share)
		flows[side] *= 1 - share
		clean, ok := x.CleanAt(r.Time, NewConditions(e, t, flows, duty))
		spare, err := e.LostDuty(t, duty, e.Area/clean.Resistance)
		return ok && err == nil && t.Check() == nil && spare > 0
	}
	low, high := leastShare, complete.MostBypassed
	if !isTooSmall(low) || isTooSmall(high) {
		return 0, false
	}
	for range 14 { // That leaves less than a ten-thousandth.
		middle := (low + high) / 2
		if isTooSmall(middle) {
			low = middle
		} else {
			high = middle
		}
	}
	return (low + high) / 2, true
}
