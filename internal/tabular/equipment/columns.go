package equipment

// kind says how the cells of a column are read.
type kind uint8

const (
	textCell kind = iota
	// numberCell is a number with no unit, and quantityCell one with a unit in the cell or its heading.
	numberCell
	quantityCell
	// readingCell is a tag, several, or a constant.
	readingCell
	dateCell
	arrangementCell
	sideCell
	fluidCell
)

// Column is one setting of an exchanger that a list can have a column for.
type Column struct {
	// Key is the setting's path in a config, and Heading the wording that a blank list and messages use.
	Key, Heading string
	// Usual marks the columns of a blank list.
	Usual bool
	kind  kind
	// wordings holds other headings, the best first, with commas between them. Their words may come in any order.
	wordings string
}

var exchangerColumns = []Column{
	{"id", "Equipment", true, textCell, "equipment tag, equipment id, exchanger, exchanger id, exchanger tag, tag, id, asset, asset id, asset tag, item tag, apparat, item, position"},
	{"name", "Service", true, textCell, "service description, description, equipment description, equipment name, exchanger name, name, duty description, bezeichnung, benennung"},
	{"arrangement", "Type", true, arrangementCell, "arrangement, flow arrangement, exchanger type, equipment type, tema, tema type, configuration, bauart"},
	{"shells", "Shells", true, numberCell, "shells series, shell passes, shells count"},
	{"area", "Area (m2)", true, quantityCell, "total area, heat transfer area, transfer area, exchanger area, effective area, a"},
	{"clean_u", "Clean U (W/m2K)", true, quantityCell, "clean overall u, clean coefficient, clean overall coefficient, clean u coefficient, clean heat transfer coefficient, " +
		"clean overall heat transfer coefficient, clean transfer rate, design clean u, clean k, uc, u0"},
	{"fouling_limit", "Fouling allowance (m2K/W)", true, quantityCell, "fouling, fouling limit, fouling factor, fouling resistance, total fouling, " +
		"total fouling allowance, total fouling factor, total fouling resistance, design fouling, design fouling factor, design fouling resistance, design fouling allowance, " +
		"allowable fouling, max fouling, fouling margin"},
	{"baseline.from", "Baseline from", false, dateCell, "baseline start, clean from, clean period from"},
	{"baseline.to", "Baseline to", false, dateCell, "baseline end, clean to, clean period to"},
	{"clean_u_accuracy", "Clean U accuracy (%)", false, quantityCell, ""},
	{"duty_basis", "Duty basis", false, textCell, ""},
	{"running", "Running", false, textCell, "running tag, run status, running status, run status tag, status tag, run tag"},
	{"template", "Template", false, textCell, ""},
	{"parallel_shells", "Parallel shells", false, numberCell, ""},
	{"tube_passes", "Tube passes", false, numberCell, ""},
	{"rows", "Tube rows", false, numberCell, "rows"},
	{"tubes.count", "Tube count", false, numberCell, "tubes, tubes per shell"},
	{"tubes.outer_diameter", "Tube OD (mm)", false, quantityCell, "tube outer diameter, tube outside diameter, tube diameter"},
	{"tubes.wall", "Tube wall (mm)", false, quantityCell, "tube wall thickness, tube thickness, wall thickness"},
	{"tubes.length", "Tube length (m)", false, quantityCell, ""},
	{"tubes.conductivity", "Tube wall conductivity (W/mK)", false, quantityCell, "tube conductivity, wall conductivity, tube metal conductivity"},
	{"economics.cleaning_cost", "Cleaning cost (EUR)", false, quantityCell, "cost per cleaning"},
	{"economics.downtime", "Downtime (days)", false, quantityCell, "cleaning downtime, cleaning time, cleaning duration"},
	{"economics.downtime_cost_per_day", "Downtime cost per day (EUR)", false, quantityCell, ""},
	{"economics.energy_price", "Energy price (EUR/MWh)", false, quantityCell, "energy cost, fuel price, fuel cost"},
	{"economics.efficiency", "Efficiency (%)", false, quantityCell, "furnace efficiency, heater efficiency, boiler efficiency"},
	{"economics.co2", "CO2 (kg/kWh)", false, quantityCell, "emission factor, co2 factor"},
	{"hot.condensing", "Condensing (degC)", false, readingCell, "hot condensing, hot saturation, steam pressure, condensing pressure, hot condensing pressure"},
	{"cold.boiling", "Boiling (degC)", false, readingCell, "cold boiling, cold saturation, evaporating, boiling pressure, cold boiling pressure"},
	{"cold.fan_speed", "Fan speed (%)", false, readingCell, "cold fan speed"},
	{"cold.draft", "Draft", false, textCell, "cold draft, draught"},
}

// sideColumns stand once for each side, with "Hot" or "Cold" before the heading.
var sideColumns = []Column{
	{"side", "side", true, sideCell, "location, allocation, placement, passage"},
	{"fluid.type", "fluid", true, fluidCell, "fluid name, fluid type"},
	{"inlet", "in (degC)", true, readingCell, "supply"},
	{"outlet", "out (degC)", true, readingCell, "return"},
	{"flow", "flow (kg/h)", true, readingCell, "mass flow, volume flow, actual flow, m"},
	{"cp", "cp (kJ/kgK)", true, quantityCell, "specific heat, heat capacity, specific heat capacity"},
	{"density", "density (kg/m3)", true, quantityCell, "rho"},
	{"design_flow", "design flow (kg/h)", true, quantityCell, "design mass flow, design volume flow"},
	{"film", "film (W/m2K)", true, quantityCell, "film coefficient, heat transfer coefficient, film heat transfer coefficient, htc, alpha"},
	{"design_inlet", "design in (degC)", false, quantityCell, ""},
	{"design_outlet", "design out (degC)", false, quantityCell, ""},
	{"min_flow", "min flow (kg/h)", false, quantityCell, ""},
	{"flow_exponent", "flow exponent", false, numberCell, "exponent"},
	{"metered_at", "metered at", false, textCell, ""},
	{"pressure_drop", "pressure drop (kPa)", false, readingCell, "dp, delta p, differential pressure"},
	{"clean_pressure_drop", "clean pressure drop (kPa)", false, quantityCell, "clean dp, clean delta p, design pressure drop, design dp"},
	{"latent_heat", "latent heat (kJ/kg)", false, quantityCell, ""},
	{"cp_accuracy", "cp accuracy (%)", false, quantityCell, ""},
	{"viscosity", "viscosity (cP)", false, quantityCell, ""},
	{"conductivity", "fluid conductivity (W/mK)", false, quantityCell, "conductivity"},
	{"fluid.api", "API", false, numberCell, "api gravity"},
	{"fluid.watson_k", "Watson K", false, numberCell, "uop k"},
	{"fluid.viscosity", "oil viscosity", false, textCell, ""},
	{"fluid.fraction", "glycol (%)", false, quantityCell, "glycol fraction, glycol concentration"},
	{"fluid.pressure", "fluid pressure (barg)", false, quantityCell, ""},
	{"passes", "passes", false, numberCell, ""},
	{"bypass.valve", "bypass valve (%)", false, readingCell, "bypass valve position"},
	{"bypass.flow", "bypass flow (kg/h)", false, readingCell, ""},
	{"bypass.bundle_outlet", "bundle out (degC)", false, readingCell, ""},
	{"bypass.share", "bypass share (%)", false, quantityCell, ""},
	{"vapour_zone_u", "vapour zone U (W/m2K)", false, quantityCell, "vapor zone u"},
	{"liquid_zone_u", "liquid zone U (W/m2K)", false, quantityCell, ""},
	{"molar_mass", "molar mass (kg/kmol)", false, quantityCell, "molecular weight"},
	{"standard_density", "standard density (kg/m3)", false, quantityCell, ""},
	{"standard_temperature", "standard temperature (degC)", false, quantityCell, ""},
	{"standard_pressure", "standard pressure (bara)", false, quantityCell, ""},
}

// readingColumns are further settings of a reading, with its heading before theirs.
var readingColumns = []Column{
	{"accuracy", "accuracy", false, quantityCell, "uncertainty"},
	{"min", "min", false, quantityCell, "low limit"},
	{"max", "max", false, quantityCell, "high limit"},
	{"max_age", "max age", false, quantityCell, ""},
	{"column", "column", false, textCell, "history name, historian name"},
	{"scale", "scale", false, numberCell, ""},
	{"offset", "offset", false, numberCell, ""},
}

// Columns returns the columns of an exchanger and of its two sides, in the order of a blank list.
func Columns() []Column {
	all := append([]Column{}, exchangerColumns...)
	for _, side := range [][2]string{{"hot.", "Hot "}, {"cold.", "Cold "}} {
		for _, c := range sideColumns {
			c.Key, c.Heading = side[0]+c.Key, side[1]+c.Heading
			all = append(all, c)
		}
	}
	return all
}
