package working

import (
	"fmt"
	"strings"
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/rating"
)

// Window writes out how a monitored window came to its numbers.
func Window(e *plant.Explanation, system display.System) []Step {
	s, point, values := New(system), &e.Point, &e.Rating.Values
	field := func(f result.Field) rating.Optional {
		return rating.Optional{Value: values.Number(f), Known: values.Has(f)}
	}
	rated, _ := rating.Rate(point) // The window's status gives the reason.
	// The window's own results stand wherever it has revised those of a plain point.
	rated.HotDuty, rated.ColdDuty, rated.Duty, rated.Imbalance = field(result.HotDuty), field(result.ColdDuty), field(result.Duty), field(result.Imbalance)
	rated.Ft, rated.CorrectedLMTD, rated.UA, rated.U = field(result.Ft), field(result.CorrectedLMTD), field(result.UA), field(result.U)

	s.GivenPoint(point)
	s.addProperties(e)
	if values.Has(result.BypassShare) {
		s.addBypass(e)
	}
	s.AddDuties(point, &rated)
	if values.Has(result.InferredTemperature) {
		s.addInferredTemperature(e)
	}
	if values.Has(result.VapourZone) {
		s.Add("Weighted mean difference", "ΔTm", "Q / Σ(Q of a zone / LMTD of that zone)", display.TemperatureDifference, rated.CorrectedLMTD, fmt.Sprintf(
			"Superheated vapour takes %s of the UA, and subcooled liquid %s.",
			display.Percent(values.Number(result.VapourZone)), display.Percent(values.Number(result.LiquidZone))))
	} else if values.Has(result.P) || values.Has(result.LMTD) || e.Rating.Status == result.Infeasible {
		s.AddMeanDifference(point, &rated)
	}
	s.AddCoefficient(&rated)
	if !values.Has(result.Rf) {
		return s.Steps
	}
	s.addCleanU(e)
	s.AddFouling(field(result.Rf))
	if e.Config.FoulingLimit > 0 {
		s.Given("Rf,limit", display.Resistance, e.Config.FoulingLimit)
		s.Add("Fouling limit used", "share", "{Rf} / {Rf,limit}", display.Share, Known(values.Number(result.Rf)/e.Config.FoulingLimit), "")
	}
	s.Given("Qclean", display.Duty, values.Number(result.Duty)+values.Number(result.LostDuty))
	s.Add("Lost duty", "Qlost", "{Qclean} − {Q}", display.Duty, field(result.LostDuty), "Qclean is what the clean U would give at the same inlets and flows.")
	return s.Steps
}

// side is one stream of an explanation, with the letter that its symbols carry.
type side struct {
	name, letter  string
	config        *config.Side
	stream        *rating.Stream
	inlet, outlet float64
	// The fields hold the whole stream's values, which differ from the bundle's where there is a bypass.
	inletField, outletField, flowField result.Field
}

func sidesOf(e *plant.Explanation) [2]side {
	p := &e.Point
	return [...]side{
		{"Hot", "h", &e.Config.Hot, &p.Hot, p.HotIn, p.HotOut, result.HotIn, result.HotOut, result.HotFlow},
		{"Cold", "c", &e.Config.Cold, &p.Cold, p.ColdIn, p.ColdOut, result.ColdIn, result.ColdOut, result.ColdFlow},
	}
}

// formula puts the side's letter wherever the text has an asterisk.
func (s *side) formula(text string) string { return strings.ReplaceAll(text, "*", s.letter) }

func (s *Sheet) addBypass(e *plant.Explanation) {
	for _, side := range sidesOf(e) {
		bypass := side.config.Bypass
		if bypass == nil {
			continue
		}
		source := "As the config states it."
		switch {
		case bypass.Flow != nil:
			source = "The bypass's flow over the whole stream's."
		case bypass.BundleOutlet != nil:
			source = "From the temperatures before and after the mixing."
		case bypass.Valve != nil:
			source = "From the valve's position, by the curve that the baseline showed."
		}
		s.Add("Bypassed share", "b", "", display.Ratio, Known(e.Rating.Number(result.BypassShare)), source)
		total, _ := e.Rating.Used(side.flowField)
		mixed, _ := e.Rating.Used(side.outletField)
		s.Given("ṁtotal", display.MassFlow, total)
		s.Given("Tmixed", display.Temperature, mixed)
		if side.stream.Flow > 0 {
			s.Add("Flow through the bundle", side.formula("ṁ*"), "(1 − {b}) · {ṁtotal}", display.MassFlow, Known(side.stream.Flow), "")
		}
		s.Given("k", display.Ratio, 1)
		if side.config.Fluid != nil {
			cp, _ := side.config.Fluid.Cp(side.inlet, mixed)
			s.Given("k", display.Ratio, cp/side.stream.Cp)
		}
		s.Add("Outlet of the bundle", side.formula("T*,out"), side.formula("{T*,in} + {k} · ({Tmixed} − {T*,in}) / (1 − {b})"), display.Temperature,
			Known(side.outlet), "k is the mean Cp up to the mixed outlet, over that up to the bundle's.")
	}
}

func (s *Sheet) addProperties(e *plant.Explanation) {
	for _, side := range sidesOf(e) {
		switch {
		case side.stream.PhaseChange && side.stream.LatentHeat > 0:
			s.Add(side.name+" latent heat", side.formula("L*"), "", display.LatentHeat, Known(side.stream.LatentHeat), "")
		case side.config.PhaseChange && side.stream.Cp > 0:
			s.Add(side.name+" heat per kelvin", side.formula("Cp,*"), "", display.SpecificHeat, Known(side.stream.Cp),
				"All its heat, latent and sensible, over its change in temperature.")
		case side.stream.Cp > 0:
			s.Add(side.name+" heat capacity", side.formula("Cp,*"), "", display.SpecificHeat, Known(side.stream.Cp), "The mean between inlet and outlet.")
		}
		if side.config.FanSpeed != nil && side.stream.Flow > 0 {
			s.Add("Air flow", side.formula("ṁ*"), "", display.MassFlow, Known(side.stream.Flow), "The design flow, in proportion to the fans' speed and the air's density.")
		}
	}
}

func (s *Sheet) addInferredTemperature(e *plant.Explanation) {
	signs := [...][2]string{{"−", "+"}, {"+", "−"}}
	for i, side := range sidesOf(e) {
		const change, note = " {Q} / ({ṁ*} · {Cp,*})", "It has no thermometer, so the heat balance cannot be checked."
		switch {
		case side.config.PhaseChange:
		case side.config.Outlet == nil:
			s.Add("Inferred outlet", side.formula("T*,out"), side.formula("{T*,in} "+signs[i][0]+change), display.Temperature, Known(side.outlet), note)
		case side.config.Inlet == nil:
			s.Add("Inferred inlet", side.formula("T*,in"), side.formula("{T*,out} "+signs[i][1]+change), display.Temperature, Known(side.inlet), note)
		}
	}
}

func (s *Sheet) addCleanU(e *plant.Explanation) {
	cleanU := e.Rating.Number(result.CleanU)
	rest, formula := 1/cleanU, ""
	for i, side := range sidesOf(e) {
		if e.Films[i] > 0 {
			s.Add(side.name+" film, clean", side.formula("R*"), "", display.Resistance, Known(e.Films[i]), s.describeFilm(&side))
			rest -= e.Films[i]
			formula += side.formula("{R*} + ")
		}
	}
	if formula != "" {
		s.Add("The rest, clean", "Rrest", "", display.Resistance, Known(rest), "The wall, and any film that does not follow the conditions.")
		formula = "1 / (" + formula + "{Rrest})"
	}
	s.Add("Clean coefficient", "Uclean", formula, display.Coefficient, Known(cleanU), display.Sentence(strings.Replace(display.Basis(e.Rating.Basis), "today's", "this window's", 1)))
}

func (s *Sheet) describeFilm(side *side) string {
	if side.config.DesignFlow == 0 || side.stream.Flow == 0 {
		return "At this window's conditions."
	}
	return "At " + display.Percent(side.stream.Flow/side.config.DesignFlow) + " of the design flow."
}

// CleanOrigin says in a few sentences where a window's clean U came from.
func CleanOrigin(e *plant.Explanation, system display.System, location *time.Location) string {
	c := e.Config
	if e.Rating.Basis == result.Baseline || e.Rating.Basis == result.Learning {
		text := fmt.Sprintf("It was fitted to the steady windows of the baseline period, %s to %s, in which the exchanger is taken as clean. "+
			"Rf is therefore the fouling since then, and a steady error of an instrument mostly cancels.",
			display.Time(c.Baseline.From, location), display.Time(c.Baseline.To, location))
		if e.Rating.Basis == result.Learning {
			text += " That period had not ended by this window."
		}
		return text
	}
	text := "The config gives the two film coefficients"
	if c.CleanU > 0 {
		text = "The config gives a clean U of " + system.Format(display.Coefficient, c.CleanU)
	}
	if e.Rating.Basis == result.Fixed {
		return text + ", and no design flow to correct it from. A change of flow therefore reads as a change in Rf."
	}
	var flows []string
	for _, side := range sidesOf(e) {
		if side.config.DesignFlow > 0 {
			flows = append(flows, system.Format(display.MassFlow, side.config.DesignFlow)+" on the "+strings.ToLower(side.name)+" side")
		}
	}
	if len(flows) > 0 {
		text += " at " + strings.Join(flows, " and ")
	}
	text += ". Each film's part of it is moved to this window's flow and, where the fluid's properties are known, its temperature."
	if e.Rating.Basis == result.Estimated {
		text += " A film that the config does not describe has an assumed share, which widens the band away from the design point."
	}
	return text
}
