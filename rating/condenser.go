package rating

import "math"

// HEICoefficient is the U, on the outer surface, that the Heat Exchange Institute's Standards for Steam Surface
// Condensers give new tubes: U₁·Fw·Fm. A measured U over this is the cleanliness factor. It reports false outside
// the standard's tables: water at 0.91 to 3.66 m/s and −1 to 49 °C, in tubes of 16 to 32 mm.
//
// U₁ is C·√v up to 2.44 m/s, and Fw corrects for the water's inlet in °C. The table of Fm, by metal and wall, is
// 1/(0.9515 + 4230·R) to 0.5%, where R is the wall's resistance in a tube of 7/8 in.
func (t *Tubes) HEICoefficient(velocity, waterInlet float64) (float64, bool) {
	const (
		foot, inch               = 0.3048, 0.0254
		slowest, rootLaw         = 3 * foot, 8 * foot
		coldest, temperatureStep = -1.112, 50.002 / 18 // 30 °F and 5 °F, widened by the table's rounding.
	)
	root, fastEnough := math.Sqrt(velocity), velocity >= slowest*(1-smallShare)
	slowEnough := true
	if velocity > rootLaw {
		root, slowEnough = interpolate(heiFastRoots[:], (velocity-rootLaw)/foot)
	}
	var c float64
	switch math.Round(8 * t.OuterDiameter / inch) { // In eighths of an inch.
	case 5, 6:
		c = 2746.3
	case 7, 8:
		c = 2705
	case 9, 10:
		c = 2664
	}
	water, inTable := interpolate(heiWaterFactors[:], (waterInlet-coldest)/temperatureStep)
	standard := Tubes{OuterDiameter: 7.0 / 8 * inch, Wall: t.Wall, Conductivity: t.Conductivity}
	return c * root * water / (0.9515 + 4230*standard.WallResistance()), c > 0 && fastEnough && slowEnough && inTable
}

var (
	// heiFastRoots is U₁/C at 8 to 12 ft/s, where it falls behind √v.
	heiFastRoots = [...]float64{1.5615, 1.6442, 1.7196, 1.7881, 1.8506}
	// heiWaterFactors is Fw at 30 to 120 °F.
	heiWaterFactors = [...]float64{
		0.65, 0.696, 0.743, 0.789, 0.834, 0.879, 0.923, 0.968, 1, 1.025, 1.045, 1.06, 1.075, 1.088, 1.1, 1.113, 1.123, 1.133, 1.143,
	}
)

// interpolate reads a table at a fractional index, and reports whether that lies within it.
func interpolate(table []float64, at float64) (float64, bool) {
	last := len(table) - 1
	if !(at >= 0 && at <= float64(last)+smallShare) {
		return 0, false
	}
	i := min(int(at), last-1)
	return table[i] + (at-float64(i))*(table[i+1]-table[i]), true
}

// CondensingTemperature is the saturation temperature at which a condenser of the given UA takes a duty from its steam,
// T_in + ΔT/(1 − e^(−UA·ΔT/Q)), where ΔT is the coolant's rise. It follows from the heat balance with U constant.
func CondensingTemperature(coolantIn, coolantOut, duty, ua float64) float64 {
	return coolantIn + duty/ua/expm1Over(-ua*(coolantOut-coolantIn)/duty)
}

// Zone is a stretch of a counterflow exchanger in which both temperatures are linear in the duty, as where a vapour
// cools, where it condenses, and where its condensate cools.
type Zone struct {
	// Duty is the zone's heat. Only its share of all zones' counts.
	Duty float64
	Temperatures
}

// WeightedMeanDifference is ΣQ/Σ(Q/LMTD) over the zones (Kern 1950, chapter 12), which stands for Ft·LMTD where a stream
// changes phase along the way. The error is ErrZones when the streams cross within or between zones.
func WeightedMeanDifference(zones ...Zone) (float64, error) {
	var duty, ua float64
	for _, zone := range zones {
		if zone.Duty == 0 {
			continue
		}
		lmtd, err := LMTD(zone.Temperatures)
		if err != nil {
			return 0, ErrZones
		}
		duty += zone.Duty
		ua += zone.Duty / lmtd
	}
	if !(ua > 0) {
		return 0, ErrNoChange
	}
	return duty / ua, nil
}
