package alerts

import (
	"fmt"
	"math"
	"strings"

	"github.com/hxmon/hxmon/internal/model/result"
)

// flowCause names the unit that a flow is probably in, from its ratio to the design flow.
func flowCause(ratio float64) string {
	// Plants run between these shares of their design flow. The factors below lie further apart than that.
	const lowest, highest = 0.4, 1.4
	for _, mistake := range []struct {
		factor float64
		units  string
	}{{1000, "t/h and kg/h, or m³ and litres"}, {3600, "per second and per hour"}, {60, "per minute and per hour or second"}, {24, "per day and per hour"}} {
		for _, corrected := range []float64{ratio / mistake.factor, ratio * mistake.factor} {
			if corrected > lowest && corrected < highest {
				return fmt.Sprintf("A factor of %g points to a mix-up of %s. Check the units of the flow and of design_flow.", mistake.factor, mistake.units)
			}
		}
	}
	return "Check the tag, and the units of the flow and of design_flow."
}

// rfCause says what is most likely behind a level of Rf that cannot be true.
func (c *check) rfCause(level float64) string {
	if level < 0 && (c.Rating.Basis == result.Baseline || c.Rating.Basis == result.Learning) {
		advice := "The exchanger is cleaner now than in its baseline, so the baseline was not clean. Move it to a period just after a cleaning"
		if !c.Outlook.LastCleaning.IsZero() {
			advice += ", such as that of " + c.date(&c.Outlook.LastCleaning)
		}
		return advice + "."
	}
	causes := c.dutyCauses()
	if len(causes) == 0 {
		causes = c.factorCauses()
	}
	switch {
	case len(causes) > 0:
		return "This is what would happen if " + strings.Join(causes, ", or if ") + ". Check that first."
	case level > 0:
		return "Check area, clean_u, the heat capacities and the flows' units. If they are right, the exchanger is heavily fouled or bypassed: " +
			"clean it, or turn this alert off."
	}
	return "Check area, clean_u, the heat capacities and the flows' units. clean_u must be the clean U, not the service U."
}

// dutyCauses finds the mistakes that show in the ratio of the two duties.
func (c *check) dutyCauses() (causes []string) {
	const leastRatio, mostRatio = 1.3, 3 // Oils have between a third and three quarters of water's heat capacity.
	for side, name := range sideNames {
		ratio := c.number(dutyFields[side]) / c.number(dutyFields[1-side])
		if ratio > leastRatio && ratio < mostRatio && c.hasWatersCp(side) {
			causes = append(causes, fmt.Sprintf("the %s stream is an oil that was given water's heat capacity (its duty is %.1f times the other's)", name, ratio))
		}
		if ratio > 1000/mostRatio && ratio < 1000*mostRatio {
			causes = append(causes, fmt.Sprintf("a flow or a cp is in a unit 1,000 times too large or small (the %s duty is %.0f times the other)", name, ratio))
		}
	}
	return causes
}

var dutyFields = [2]result.Field{result.HotDuty, result.ColdDuty}

// hasWatersCp reports whether a side's duty was worked out with about the heat capacity of water.
func (c *check) hasWatersCp(side int) bool {
	const waterCp, tolerance = 4200, 250
	t := c.Rating.Temperatures()
	change := [2]float64{t.HotIn - t.HotOut, t.ColdOut - t.ColdIn}[side]
	return math.Abs(c.number(dutyFields[side])/(c.number(flowFields[side])*change)-waterCp) < tolerance
}

// factorCauses finds the mistakes whose correction would put Rf between about zero and its limit.
func (c *check) factorCauses() (causes []string) {
	const squareFeet, btu = 10.764, 5.678
	type mistake struct {
		// The mistake has multiplied U and the clean U by these.
		onU, onClean float64
		what         string
	}
	mistakes := []mistake{
		{1 / squareFeet, 1, "area is in ft² but written as m² (a factor of 10.76)"},
		{squareFeet, 1, "area is in m² but written as ft² (a factor of 10.76)"},
		{1, 1 / btu, "clean_u is in Btu/h·ft²·°F but written as W/m²K (a factor of 5.678)"},
		{1, btu, "clean_u is in W/m²K but written as Btu/h·ft²·°F (a factor of 5.678)"},
		{1000, 1, "the flows are in kg/h but written as t/h, or cp is in J/kgK but written as kJ/kgK (a factor of 1,000)"},
		{0.001, 1, "the flows are in t/h but written as kg/h, or cp is in kJ/kgK but written as J/kgK (a factor of 1,000)"},
	}
	shells := max(c.Geometry.Shells, 2)
	mistakes = append(mistakes,
		mistake{float64(shells), 1, fmt.Sprintf("area is that of one shell of %d, and not the total", shells)},
		mistake{1 / float64(shells), 1, fmt.Sprintf("area counts the total once for each of %d shells", shells)},
	)
	if (c.hasWatersCp(0) || !c.Rating.Has(result.HotDuty)) && (c.hasWatersCp(1) || !c.Rating.Has(result.ColdDuty)) {
		const waterOverOil = 1.8
		mistakes = append(mistakes, mistake{waterOverOil, 1, "an oil was given water's heat capacity"})
	}
	// A datasheet is good to a tenth or so. With no limit, fouling may have added half of the clean resistance.
	const tolerance, mostOfClean = 0.12, 0.5
	clean := 1 / c.number(result.CleanU)
	for _, m := range mistakes {
		trueClean := clean * m.onClean
		rf, most := m.onU/c.number(result.U)-trueClean, c.FoulingLimit
		if c.FoulingLimit == 0 {
			most = mostOfClean * trueClean
		}
		if rf > -tolerance*trueClean && rf < most+tolerance*trueClean {
			causes = append(causes, m.what)
		}
	}
	return causes
}
