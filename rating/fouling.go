package rating

import "math"

// FoulingGrowth is the shape of a fouling curve that starts with a slope of 1. It is Kern and Seaton's
// τ·(1 − e^(−t/τ)), which levels off as removal catches up with deposition, and a straight line for τ = 0.
func FoulingGrowth(age, tau float64) float64 {
	if tau == 0 {
		return age
	}
	return -tau * math.Expm1(-age/tau)
}

// LostDuty returns how much more heat, in W, an exchanger of the clean UA would transfer at the same inlets and flows.
// The streams' capacities follow from the duty and the temperatures, so the loss is exactly zero with no fouling.
func (g Geometry) LostDuty(t Temperatures, duty, cleanUA float64) (float64, error) {
	cleanDuty, err := g.Duty(cleanUA, duty/t.hotDrop(), duty/t.coldRise(), t.HotIn-t.ColdIn)
	return cleanDuty - duty, err
}

// LossPerDay prices a day of running with a lost duty in W, which energy at a price per J makes up for at an efficiency.
// A duty above the clean exchanger's earns nothing.
func LossPerDay(lostDuty, price, efficiency float64) float64 {
	const secondsPerDay = 86400
	return max(0, lostDuty) * secondsPerDay * price / efficiency
}

// BestRun returns the days between cleanings that give the lowest mean cost: the age at which the loss per day meets
// (cost + summed loss) / (age + downtime). It reports false when no age within the horizon does.
// For a loss per day of k·age, the answer is √(downtime² + 2·cost/k) − downtime.
func BestRun(lossPerDay func(age float64) float64, cost, downtime, horizon float64) (float64, bool) {
	const stepsPerAge = 20 // Steps of a twentieth of the age keep the error far below a day.
	age, summed := 0.0, 0.0
	loss := lossPerDay(0)
	excess := loss*downtime - cost
	if excess >= 0 {
		return 0, false
	}
	for age < horizon {
		step := max(1, age/stepsPerAge)
		nextLoss := lossPerDay(age + step)
		summed += step * (loss + nextLoss) / 2
		nextExcess := nextLoss*(age+step+downtime) - cost - summed
		if nextExcess >= 0 {
			return age + step*excess/(excess-nextExcess), true
		}
		age += step
		loss, excess = nextLoss, nextExcess
	}
	return 0, false
}
