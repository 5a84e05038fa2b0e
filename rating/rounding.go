package rating

import "math"

// RoundingUncertainty is the 95% limit of the error from rounding to a step: two standard deviations of a uniform
// error, 2·step/√12.
func RoundingUncertainty(step float64) float64 { return 0.577 * step }

// RoundingImbalance is the 95% limit of the duty imbalance that comes from rounding the temperatures to a step in K.
// Each stream that changes temperature adds the relative error of a difference of two rounded readings.
func RoundingImbalance(t Temperatures, step float64) float64 {
	squares := 0.0
	for _, change := range [...]float64{t.hotDrop(), t.coldRise()} {
		if change != 0 {
			squares += 2 / (change * change)
		}
	}
	return RoundingUncertainty(step) * math.Sqrt(squares)
}
