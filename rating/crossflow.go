package rating

import "math"

const (
	// maxCrossflowNTU bounds the search for an NTU. Real crossflow units stay below 20, and e^(−NTU) must not underflow.
	maxCrossflowNTU = 600
	// negligibleTerm is below the precision of a float64, so the series can end there.
	negligibleTerm = 1e-17
	// settledStep is relative. Newton's method squares the error, so the next step would be lost in rounding.
	settledStep = 1e-9
)

// unmixedEffectiveness is the exact effectiveness of crossflow with both streams unmixed (Mason's series), and its slope by NTU:
//
//	ε = 1/(C·N) · Σₖ Q(k, N)·Q(k, C·N),   Q(k, x) = 1 − e⁻ˣ·Σ_{m≤k} xᵐ/m!
//
// for N = NTU and C = Cmin/Cmax in [0, 1]. The second factor is kept divided by C·N, so C = 0 is no special case.
func unmixedEffectiveness(ntu, ratio float64) (effectiveness, slope float64) {
	other := ratio * ntu
	term, otherTerm := math.Exp(-ntu), math.Exp(-other)
	tail, otherTail := -math.Expm1(-ntu), expm1Over(-other)
	for k := 1.0; ; k++ {
		effectiveness += tail * otherTail
		slope += term*otherTail + tail*(otherTerm-otherTail)/ntu
		if k > other && (tail*otherTail <= negligibleTerm*effectiveness || otherTerm < negligibleTerm) {
			return effectiveness, slope
		}
		otherTail -= otherTerm / k
		term, otherTerm = term*ntu/k, otherTerm*other/k
		tail -= term
	}
}

// unmixedMeanDifference finds the NTU by Newton's method. It starts at the counterflow NTU, which is too small,
// and ε is concave, so the steps approach the root from below.
func unmixedMeanDifference(largerChange, smallerChange, span, lmtd float64) (float64, error) {
	if smallerChange == 0 {
		return lmtd, nil
	}
	ntu := largerChange / lmtd
	for i := 0; i < 100 && ntu <= maxCrossflowNTU; i++ {
		effectiveness, slope := unmixedEffectiveness(ntu, smallerChange/largerChange)
		step := (largerChange/span - effectiveness) / slope
		ntu += step
		if step <= settledStep*ntu {
			return largerChange / ntu, nil
		}
	}
	return 0, ErrCrossflow
}
