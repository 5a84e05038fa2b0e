package rating

import "math"

// Duty returns the heat that an exchanger of the given UA transfers, Q = ε·Cmin·span, for any NTU ≥ 0 (Kays and
// London's ε-NTU method, with U and Cp constant). The capacities are the streams' ṁ·Cp in W/K, positive, and +Inf
// for one that condenses or boils. span is HotIn − ColdIn.
func (g Geometry) Duty(ua, hotCapacity, coldCapacity, span float64) (float64, error) {
	smaller := min(hotCapacity, coldCapacity)
	if math.IsInf(smaller, 1) || ua == 0 {
		return ua * span, nil
	}
	ntu, ratio := ua/smaller, smaller/max(hotCapacity, coldCapacity)
	var effectiveness float64
	switch {
	case g.byPasses():
		effectiveness = g.passEffectiveness(ntu, ratio, hotCapacity == smaller)
	case g.Arrangement == Counterflow:
		effectiveness = counterflowEffectiveness(ntu, ratio)
	case g.Arrangement == Parallel:
		effectiveness = parallelEffectiveness(ntu, ratio)
	case g.Arrangement == ShellAndTube:
		effectiveness = shellEffectiveness(ntu, ratio, max(g.Shells, 1))
	case g.Arrangement == Crossflow:
		effectiveness, _ = unmixedEffectiveness(min(ntu, maxCrossflowNTU), ratio)
	case g.Arrangement == CrossflowHotMixed, g.Arrangement == CrossflowColdMixed:
		if (g.Arrangement == CrossflowHotMixed) == (hotCapacity == smaller) {
			effectiveness = -math.Expm1(-ntu * expm1Over(-ratio*ntu))
		} else {
			unmixed := -math.Expm1(-ntu)
			effectiveness = unmixed * expm1Over(-ratio*unmixed)
		}
	default:
		return 0, ErrArrangement
	}
	return effectiveness * smaller * span, nil
}

// counterflowEffectiveness is (1 − e^(−N(1−C))) / (1 − C·e^(−N(1−C))), with 1 − C cancelled.
func counterflowEffectiveness(ntu, ratio float64) float64 {
	x := ntu * expm1Over(-ntu*(1-ratio))
	return x / (1 + ratio*x)
}

// shellEffectiveness takes one shell's ε = 2 / (1 + C + E·coth(N·E/2)), E = √(1 + C²).
func shellEffectiveness(ntu, ratio float64, shells int) float64 {
	e := math.Sqrt(1 + ratio*ratio)
	one := 2 / (1 + ratio + e/math.Tanh(ntu/float64(shells)*e/2))
	return inSeries(one, ratio, shells)
}
