package units

import (
	"strings"
	"sync"
)

// Atmosphere is the standard atmosphere in Pa.
const Atmosphere = 101325.0

// Exact definitions; the calorie and the Btu are those of the International Table.
const (
	pound     = 0.45359237
	foot      = 0.3048
	inch      = 0.0254
	cubicFoot = foot * foot * foot
	gallon    = 231 * inch * inch * inch
	barrel    = 42 * gallon
	btu       = 1055.05585262
	kcal      = 4186.8
	rankine   = 5.0 / 9
	gravity   = 9.80665
	minute    = 60.0
	hour      = 3600.0
	day       = 86400.0
)

// usual lists the spellings that messages offer.
var usual = map[Kind][]string{
	Temperature:           {"degC", "degF", "K", "degR"},
	TemperatureDifference: {"K", "degC", "degF"},
	MassFlow:              {"kg/h", "kg/s", "t/h", "lb/h", "klb/h"},
	VolumeFlow:            {"m3/h", "L/s", "L/min", "L/h", "gpm", "bbl/d", "BPSD", "MBPD", "Sm3/h", "Nm3/h", "SCFM"},
	Area:                  {"m2", "ft2"},
	Power:                 {"kW", "W", "MW", "kcal/h", "Btu/h", "MMBtu/h"},
	Energy:                {"MWh", "kWh", "GJ", "MMBtu", "Gcal", "therm"},
	Mass:                  {"kg", "t", "lb"},
	Coefficient:           {"W/m2K", "kW/m2K", "kcal/h.m2.degC", "Btu/h.ft2.degF"},
	Resistance:            {"m2K/W", "m2K/kW", "h.m2.degC/kcal", "h.ft2.degF/Btu"},
	SpecificHeat:          {"kJ/kgK", "J/kgK", "kcal/kg.degC", "Btu/lb.degF"},
	LatentHeat:            {"kJ/kg", "kcal/kg", "Btu/lb"},
	Density:               {"kg/m3", "g/cm3", "kg/L", "lb/ft3", "lb/gal"},
	Pressure:              {"barg", "bara", "psig", "psia", "kPag", "kPaa", "MPag", "MPaa"},
	PressureDifference:    {"kPa", "bar", "mbar", "psi", "inH2O"},
	Fraction:              {"%"},
	Length:                {"mm", "m", "in", "ft"},
	Conductivity:          {"W/mK", "kcal/h.m.degC", "Btu/h.ft.degF"},
	Viscosity:             {"cP", "mPa.s", "Pa.s", "lb/ft.h"},
	KinematicViscosity:    {"cSt", "mm2/s", "m2/s"},
	Velocity:              {"m/s", "ft/s"},
	MolarMass:             {"kg/kmol", "g/mol", "lb/lbmol"},
}

// identifyOrder leaves lengths out: in the heading of a column, "in" is no inch.
var identifyOrder = []Kind{
	Temperature, MassFlow, VolumeFlow, PressureDifference, Pressure, Area, Power, Energy, Mass,
	Coefficient, Resistance, SpecificHeat, LatentHeat, Density, Fraction, Conductivity, Viscosity, KinematicViscosity,
}

// factors maps folded spellings to their size in SI.
type factors map[string]float64

var (
	degrees = factors{"k": 1, "c": 1, "f": rankine, "r": rankine}
	times   = factors{"s": 1, "sec": 1, "min": minute, "h": hour, "hr": hour, "hour": hour, "d": day, "day": day}
	masses  = factors{"g": 1e-3, "kg": 1, "t": 1e3, "te": 1e3, "tonne": 1e3, "tonnes": 1e3, "lb": pound, "lbs": pound, "lbm": pound, "klb": 1e3 * pound}
	areas   = factors{"m2": 1, "sqm": 1, "cm2": 1e-4, "ft2": foot * foot, "sqft": foot * foot, "in2": inch * inch}
	volumes = factors{
		"m3": 1, "cum": 1, "l": 1e-3, "ltr": 1e-3, "dm3": 1e-3, "cm3": 1e-6, "ft3": cubicFoot, "cuft": cubicFoot,
		"gal": gallon, "usgal": gallon, "bbl": barrel, "kbbl": 1e3 * barrel,
	}
	// In oil and gas, M is a thousand and MM a million.
	standardVolumes = factors{
		"sm3": 1, "ksm3": 1e3, "nm3": 1, "knm3": 1e3, "mbbl": 1e3 * barrel,
		"scf": cubicFoot, "kscf": 1e3 * cubicFoot, "mscf": 1e3 * cubicFoot, "mmscf": 1e6 * cubicFoot,
	}
	lengths = factors{"m": 1, "cm": 1e-2, "mm": 1e-3, "in": inch, "inch": inch, "ft": foot}
	heats   = factors{
		"j": 1, "kj": 1e3, "mj": 1e6, "gj": 1e9, "wh": hour, "kwh": 1e3 * hour, "mwh": 1e6 * hour, "gwh": 1e9 * hour,
		"cal": kcal / 1e3, "kcal": kcal, "mcal": 1e3 * kcal, "gcal": 1e6 * kcal, "mmkcal": 1e6 * kcal,
		"btu": btu, "kbtu": 1e3 * btu, "mmbtu": 1e6 * btu, "therm": 1e5 * btu,
	}
	watts     = factors{"w": 1, "kw": 1e3, "mw": 1e6}
	pressures = factors{
		"pa": 1, "hpa": 100, "kpa": 1e3, "mpa": 1e6, "bar": 1e5, "mbar": 100, "psi": pound * gravity / (inch * inch),
		"kg/cm2": gravity * 1e4, "kgf/cm2": gravity * 1e4, "mmhg": 133.322387415, "inhg": 25.4 * 133.322387415,
		"mmh2o": gravity, "mh2o": 1e3 * gravity, "inh2o": 25.4 * gravity,
	}
)

var catalogue = sync.OnceValue(func() map[Kind]map[string]Unit {
	heatRates := factors{"btu": btu, "kcal": kcal, "kj": 1e3}
	hours := factors{"h": hour, "hr": hour}
	spans := factors{"m": 1, "ft": foot}
	perHour := product(hours, areas, degrees)
	linear := map[Kind][]factors{
		TemperatureDifference: {degrees},
		MassFlow:              {ratio(masses, times), {"tph": 1e3 / hour, "tpd": 1e3 / day, "pph": pound / hour, "kpph": 1e3 * pound / hour}},
		VolumeFlow: {ratio(volumes, times), ratio(standardVolumes, times), {
			"gpm": gallon / minute, "usgpm": gallon / minute, "gph": gallon / hour, "igpm": 4.54609e-3 / minute,
			"lpm": 1e-3 / minute, "lps": 1e-3, "lph": 1e-3 / hour, "cfm": cubicFoot / minute, "acfm": cubicFoot / minute,
			"bpd": barrel / day, "b/d": barrel / day, "bph": barrel / hour, "kbpd": 1e3 * barrel / day,
			"bpsd": barrel / day, "mbpd": 1e3 * barrel / day, "mbpsd": 1e3 * barrel / day, "kbpsd": 1e3 * barrel / day,
			"scfm": cubicFoot / minute, "scfh": cubicFoot / hour, "scfd": cubicFoot / day,
			"mscfh": 1e3 * cubicFoot / hour, "mscfd": 1e3 * cubicFoot / day, "mmscfd": 1e6 * cubicFoot / day,
		}},
		Area:               {areas},
		Power:              {watts, ratio(heats, times), {"btuh": btu / hour}},
		Energy:             {heats},
		Mass:               {masses},
		Coefficient:        {ratio(watts, product(areas, degrees)), ratio(heatRates, perHour)},
		Resistance:         {ratio(product(areas, degrees), watts), ratio(perHour, heatRates)},
		SpecificHeat:       {ratio(heats, product(factors{"kg": 1, "g": 1e-3, "lb": pound, "lbm": pound}, degrees))},
		LatentHeat:         {ratio(heats, masses)},
		Density:            {ratio(masses, volumes)},
		PressureDifference: {pressures, {"psid": pressures["psi"], "bard": 1e5}},
		Length:             {lengths},
		Conductivity:       {ratio(watts, product(spans, degrees)), ratio(heatRates, product(hours, spans, degrees))},
		Viscosity:          {{"cp": 1e-3, "centipoise": 1e-3, "mpas": 1e-3, "pas": 1, "ns/m2": 1, "mns/m2": 1e-3}, ratio(factors{"kg": 1, "lb": pound}, product(spans, factors{"s": 1, "h": hour, "hr": hour}))},
		KinematicViscosity: {{"cst": 1e-6, "centistokes": 1e-6, "mm2/s": 1e-6, "m2/s": 1}},
		Velocity:           {{"m/s": 1, "ft/s": foot}},
		MolarMass:          {{"kg/kmol": 1e-3, "g/mol": 1e-3, "lb/lbmol": 1e-3, "kg/mol": 1}},
		Fraction:           {{"%": 0.01, "percent": 0.01}},
	}
	all := map[Kind]map[string]Unit{Temperature: temperatures, Pressure: absolutePressures()}
	for kind, groups := range linear {
		all[kind] = map[string]Unit{}
		for _, group := range groups {
			for name, scale := range group {
				all[kind][name] = Unit{Kind: kind, Scale: scale}
			}
		}
	}
	return all
})

var temperatures = map[string]Unit{
	"c": {Kind: Temperature, Scale: 1},
	"k": {Kind: Temperature, Scale: 1, Offset: -273.15},
	"f": {Kind: Temperature, Scale: rankine, Offset: -32 * rankine},
	"r": {Kind: Temperature, Scale: rankine, Offset: -273.15},
}

func absolutePressures() map[string]Unit {
	all := map[string]Unit{"atm": {Kind: Pressure, Scale: Atmosphere}}
	for name, scale := range pressures {
		for _, suffix := range []string{"a", "abs", "absolute"} {
			all[name+suffix] = Unit{Kind: Pressure, Scale: scale}
		}
		for _, suffix := range []string{"g", "gauge"} {
			all[name+suffix] = Unit{Kind: Pressure, Scale: scale, Offset: Atmosphere, Gauge: true}
		}
	}
	return all
}

func ratio(above, below factors) factors {
	all := factors{}
	for top, a := range above {
		for bottom, b := range below {
			all[top+"/"+bottom] = a / b
		}
	}
	return all
}

// product spells the product of one unit from each group, in every order.
func product(groups ...factors) factors {
	if len(groups) == 1 {
		return groups[0]
	}
	all := factors{}
	for i, group := range groups {
		others := product(append(append([]factors{}, groups[:i]...), groups[i+1:]...)...)
		for first, a := range group {
			for rest, b := range others {
				all[first+rest] = a * b
			}
		}
	}
	return all
}

var spellings = strings.NewReplacer(
	"degrees", "", "degree", "", "deg", "", "°", "", "º", "", "˚", "", "℃", "c", "℉", "f", "²", "2", "³", "3", "₂", "2",
	"celsius", "c", "fahrenheit", "f", "kelvin", "k", "rankine", "r", " per ", "/",
	"·", "", "⋅", "", "∙", "", "•", "", "×", "", "*", "", ".", "", "-", "", "_", "", "^", "",
	"(", "", ")", "", "[", "", "]", "", " ", "", "\u00a0", "",
)

// fold reduces a unit to its letters, digits and first slash: in "W/m2/K" all after that slash divides.
func fold(name string) string {
	above, below, divides := strings.Cut(spellings.Replace(strings.ToLower(strings.TrimSpace(name))), "/")
	if !divides {
		return above
	}
	return above + "/" + strings.ReplaceAll(below, "/", "")
}

// ambiguous explains spellings that plants use for more than one unit.
func ambiguous(key string, kind Kind) (string, bool) {
	first, _, _ := strings.Cut(key, "/")
	_, bare := pressures[key]
	switch {
	case kind == Pressure && bare:
		return "say whether it is gauge or absolute, as in barg or bara, psig or psia", true
	case (kind == Power || kind == Energy) && first == "mbtu":
		return "M is a thousand to some and a million to others; write kBtu or MMBtu", true
	case kind == MassFlow && (first == "ton" || first == "tons"):
		return "write t for the metric tonne, or give the flow in lb or klb", true
	case kind == MassFlow && first == "mlb":
		return "M is a thousand to some and a million to others; write klb", true
	}
	return "", false
}

// Example returns a usual unit of a kind.
func Example(kind Kind) string { return usual[kind][0] }
