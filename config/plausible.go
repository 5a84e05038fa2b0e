package config

import (
	"math"

	"github.com/hxmon/hxmon/rating"
)

// The ranges that real exchangers span, in SI units. Values outside them draw a warning, and the config still runs.
const (
	// From liquid metals to hydrogen.
	leastCp, mostCp = 120, 15000
	// From gas against gas at low pressure to steam on thin plates.
	leastU, mostU = 5, 12000
	// From still air to dropwise condensation.
	leastFilm, mostFilm = 5, 100_000
	// TEMA's allowances lie between 0.00009 and 0.002 a side, and those for plates are a tenth of that.
	leastLimit, mostLimit = 5e-6, 0.01
	// Few liquids that are lighter than lightestWater have more heat capacity than mostOilCp.
	lightestWater, mostOilCp = 900, 4000
	// A wall takes a small share of the clean resistance. Beyond mostWallShare, clean_u and the films do not belong together.
	mostWallShare = 0.6
	// A datasheet's two duties agree to its rounding, and a clean exchanger is between sized right and mostOversize too large.
	mostDesignImbalance, leastOversize, mostOversize = 0.1, 0.7, 4
)

// checkPlausible warns of values that are valid, but probably in the wrong unit or from the wrong line of a datasheet.
func checkPlausible(s *section, e *Exchanger) {
	const btu = "1 Btu/h·ft²·°F is 5.678 W/m2K"
	if e.CleanU > 0 && (e.CleanU < leastU || e.CleanU > mostU) {
		s.key("clean_u").warn("%.4g W/m2K is outside the %d to %d of real exchangers; check its unit (%s)", e.CleanU, leastU, mostU, btu)
	}
	if e.CleanU > 0 && e.Hot.Film > 0 && e.Cold.Film > 0 {
		allowed := 1 / (1/e.Hot.Film + 1/e.Cold.Film)
		if e.CleanU < (1-mostWallShare)*allowed {
			s.key("clean_u").warn("%.4g W/m2K is far below the %.4g W/m2K that the films give; check its unit (%s), and that it is not the service U", e.CleanU, allowed, btu)
		}
	}
	if e.FoulingLimit > 0 && (e.FoulingLimit < leastLimit || e.FoulingLimit > mostLimit) {
		s.key("fouling_limit").warn("%.4g m2K/W is outside the usual %g to %g; check its unit and its zeros", e.FoulingLimit, leastLimit, mostLimit)
	}
	if e.Hot.place == e.Cold.place && (e.Hot.place == shellSide || e.Hot.place == tubeSide) {
		s.key("cold").warn("both streams are on the %s side; one is in the tubes and the other in the shell", e.Hot.place)
	}
	checkPlausibleSide(s.key("hot"), &e.Hot)
	checkPlausibleSide(s.key("cold"), &e.Cold)
	checkDesignPoint(s, e)
}

func checkPlausibleSide(at value, side *Side) {
	if side.Film > 0 && (side.Film < leastFilm || side.Film > mostFilm) {
		at.warn("a film of %.4g W/m2K is outside the %d to %d of real ones; check its unit", side.Film, leastFilm, mostFilm)
	}
	if side.Fluid == nil || side.PhaseChange {
		return
	}
	// A constant is the same at any temperature, and a table gives its nearest row.
	cp, _ := side.Fluid.Cp(StandardTemperature, StandardTemperature)
	density, _ := side.Fluid.Density(StandardTemperature)
	const lightestOil = 700 // Ammonia and gases are lighter.
	switch {
	case cp < leastCp || cp > mostCp:
		at.warn("a cp of %.4g J/kgK is outside the %d to %d of real fluids; check its unit (water has 4.18 kJ/kgK)", cp, leastCp, mostCp)
	case cp > mostOilCp && density > lightestOil && density < lightestWater:
		at.warn("a cp of %.4g J/kgK is water's, but a density of %.4g kg/m3 is an oil's, which has about 2,000 J/kgK", cp, density)
	}
}

// checkDesignPoint holds the two design duties against each other, and against the area and the clean U.
func checkDesignPoint(s *section, e *Exchanger) {
	if e.Hot.Design == nil || e.Cold.Design == nil {
		return
	}
	hot, cold := designDuty(&e.Hot), designDuty(&e.Cold)
	if hot > 0 && cold > 0 && math.Abs(hot-cold) > mostDesignImbalance*max(hot, cold) {
		s.warn("at the design point the hot side gives %.4g kW and the cold side takes %.4g kW; check design_flow, the design temperatures and the heat capacities", hot/1e3, cold/1e3)
		return
	}
	t := rating.Temperatures{HotIn: e.Hot.Design.Inlet, HotOut: e.Hot.Design.Outlet, ColdIn: e.Cold.Design.Inlet, ColdOut: e.Cold.Design.Outlet}
	lmtd, err := rating.LMTD(t)
	if err != nil {
		s.warn("the design temperatures are impossible: %v", err)
		return
	}
	ft, err := e.Ft(t)
	duty := max(hot, cold)
	if err != nil || duty == 0 || e.CleanU == 0 || e.Area == 0 {
		return
	}
	oversize := e.CleanU * e.Area * ft * lmtd / duty
	if oversize < leastOversize || oversize > mostOversize {
		s.key("area").warn("with this area and clean_u, the clean exchanger would transfer %.2g times the design duty at the design temperatures; "+
			"check the units of both (1 m2 is 10.76 ft2), and that area is the total of all shells", oversize)
	}
}

// designDuty is zero where the config does not give it.
func designDuty(side *Side) float64 {
	if side.Fluid == nil || side.PhaseChange {
		return 0
	}
	cp, _ := side.Fluid.Cp(side.Design.Inlet, side.Design.Outlet)
	return side.DesignFlow * cp * math.Abs(side.Design.Inlet-side.Design.Outlet)
}
