package rating

import "math"

// airProfile is the air's temperature along the tubes, above its inlet's: near(y)·e^−y + far(λ − y)·e^−(λ−y).
// y runs from 0 at a pass's inlet to λ at its outlet, and near and far are polynomials, from the constant term up.
// Each row raises their degree by one, so this form is exact.
type airProfile struct{ near, far [MaxRows + 1]float64 }

// airBank holds what all rows of an air cooler share.
type airBank struct {
	// closed is the share of its gap to the tube that the air closes in one row.
	closed float64
	// length is λ, the NTU of the fluid in one tube, and decay is e^−λ.
	length, decay float64
	rows, perPass int
}

// airCoolerEffectiveness is the air's P for unmixed air, headers that mix, and a first pass that meets the leaving air.
// It solves each row's dθ/dy = air − θ exactly, and equals Nicole's (1972) forms where those exist.
// Rows that do not divide among the passes count as the nearest number that does.
func airCoolerEffectiveness(n, r float64, rows, passes int) float64 {
	rows = min(max(rows, 1), MaxRows)
	passes = min(max(passes, 1), rows)
	bank := airBank{perPass: min((2*rows+passes)/(2*passes), MaxRows/passes)}
	bank.rows = bank.perPass * passes
	bank.closed = -math.Expm1(-n / float64(bank.rows))
	bank.length = bank.closed * r * float64(bank.perPass)
	bank.decay = math.Exp(-bank.length)

	// Work up the stream of the tubes, from an outlet of 1. All is linear, so a pass is the sum of what its inlet
	// and what the arriving air would each do alone.
	var byInlet, air airProfile
	outletByInlet := bank.pass(&byInlet, 1)
	tube := 1.0
	for pass := range passes {
		if pass > 0 {
			tube -= bank.pass(&air, 0)
		}
		tube /= outletByInlet
		for k := range bank.perPass {
			air.near[k] += tube * byInlet.near[k]
		}
		air.near, air.far = air.far, air.near // The next pass runs the other way.
	}
	return (1 - 1/tube) / r
}

// pass takes the air through the rows of one pass, and returns the tubes' mixed outlet.
func (b *airBank) pass(air *airProfile, inlet float64) (outlet float64) {
	for range b.perPass {
		var tube airProfile
		farAtInlet, nearAtOutlet := 0.0, 0.0
		for k := b.rows - 1; k >= 0; k-- {
			tube.far[k] = (air.far[k] + float64(k+1)*tube.far[k+1]) / 2
			tube.near[k+1] = air.near[k] / float64(k+1)
			farAtInlet = farAtInlet*b.length + tube.far[k]
			nearAtOutlet = (nearAtOutlet + tube.near[k+1]) * b.length
		}
		tube.near[0] = inlet - farAtInlet*b.decay
		outlet += (tube.near[0]+nearAtOutlet)*b.decay + tube.far[0]
		for k := range b.rows {
			air.near[k] += b.closed * (tube.near[k] - air.near[k])
			air.far[k] += b.closed * (tube.far[k] - air.far[k])
		}
	}
	return outlet / float64(b.perPass)
}
