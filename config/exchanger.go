package config

import (
	"slices"
	"time"

	"github.com/hxmon/hxmon/internal/model/units"
	"github.com/hxmon/hxmon/rating"
)

// Exchanger is one heat exchanger. A quantity that the file does not give is zero.
type Exchanger struct {
	ID string
	// Name says what the exchanger does, for people.
	Name   string
	Labels map[string]string
	// Network is the id of the network that it belongs to, or empty.
	Network string
	rating.Geometry
	// Tubes is the bundle of one shell, or nil.
	Tubes *rating.Tubes
	Area  float64
	// CleanU is at the design flows, and CleanUAccuracy is its relative 95% limit.
	CleanU, CleanUAccuracy float64
	FoulingLimit           float64
	// Baseline, when set, is a period of clean running from which the clean U is learned.
	Baseline  *Period
	DutyBasis rating.DutyBasis
	Hot, Cold Side
	// Running, when set, is a state that says whether the exchanger runs.
	Running   *Reading
	Alerts    Alerts
	Economics Economics
	// Earlier holds the settings before each dated change, oldest first. The other fields are those after the last.
	Earlier []Superseded
}

// HasHeatBalance reports whether each side has all the readings for a duty of its own.
func (e *Exchanger) HasHeatBalance() bool {
	complete := func(s *Side) bool { return s.Flow != nil && s.Inlet != nil && (s.Outlet != nil || s.PhaseChange) }
	return complete(&e.Hot) && complete(&e.Cold)
}

// Period is the time from From up to, but not including, To.
type Period struct {
	From, To time.Time
}

func (p *plantReader) readExchanger(s *section) Exchanger {
	s.known = append(s.known, "id", "template", "vars")
	e := Exchanger{
		ID:             s.vars["id"],
		Name:           s.key("name").name(""),
		Network:        p.networkOf(s.vars["id"]),
		Area:           s.key("area").positive(units.Area, 0),
		CleanU:         s.key("clean_u").positive(units.Coefficient, 0),
		CleanUAccuracy: s.key("clean_u_accuracy").share(0),
		FoulingLimit:   s.key("fouling_limit").positive(units.Resistance, 0),
		Baseline:       readPeriod(s.key("baseline")),
		DutyBasis:      oneOf(s.key("duty_basis"), rating.Auto, rating.Auto, rating.Hot, rating.Cold, rating.Mean),
		Alerts:         readAlerts(s.key("alerts").over(p.alerts)),
		Economics:      p.readEconomics(s.key("economics").over(p.economics)),
	}
	s.key("labels").entries(func(name string, entry value) {
		if e.Labels == nil {
			e.Labels = map[string]string{}
		}
		e.Labels[name] = entry.name("")
	})
	before := len(s.file.problems)
	readGeometry(s, &e)

	const example = "{inlet: {tag: TI101, unit: degC}, outlet: {tag: TI102, unit: degC}}"
	s.key("hot").required(example).fields(func(side *section) { e.Hot = p.readSide(side, condensing) })
	s.key("cold").required(example).fields(func(side *section) { e.Cold = p.readSide(side, boiling) })
	e.Running = p.readState(s.key("running"))
	if len(s.file.problems) == before {
		placeSides(s, &e)
		checkSides(s, &e)
	}
	if len(s.file.problems) == before {
		checkTubes(s, &e)
		checkCleanU(s, &e)
		checkPlausible(s, &e)
	}
	return e
}

func readPeriod(v value) *Period {
	var period *Period
	v.fields(func(s *section) {
		period = &Period{From: s.key("from").required("2025-01-06").instant(), To: s.key("to").required("2025-02-05").instant()}
		if !period.From.IsZero() && !period.To.IsZero() && !period.To.After(period.From) {
			s.key("to").fail("must be later than from")
		}
	})
	return period
}

// checkSides finds what is wrong only when the two sides are seen together.
func checkSides(s *section, e *Exchanger) {
	if e.Network == "" {
		checkMissingTemperatures(s, e)
	}
	checkEquipment(s, e)
	if e.DutyBasis == rating.Hot && e.Hot.Flow == nil || e.DutyBasis == rating.Cold && e.Cold.Flow == nil {
		s.key("duty_basis").fail("the %s side has no flow, so it has no duty; add the flow or use auto", e.DutyBasis)
	}
	if e.Hot.PhaseChange && e.Cold.PhaseChange && e.Hot.Flow == nil && e.Cold.Flow == nil {
		s.warn("both sides change phase and neither has a flow, so only the temperature difference can be rated")
	}
	for _, hot := range e.Hot.AllReadings() {
		for _, cold := range e.Cold.AllReadings() {
			// One meter may serve both sides of a feed/effluent exchanger.
			if hot != e.Hot.Flow && len(hot.Tags) > 0 && slices.Equal(hot.Tags, cold.Tags) {
				s.key("cold").fail("one tag serves both the hot and the cold side; give each reading its own")
			}
		}
	}
}

// checkTemperatureEffect says what a side lacks for its film to follow its temperature, in a file that sets out to do that.
func checkTemperatureEffect(at value, e *Exchanger, side *Side) {
	knowsViscosity := side.Transport != nil && !side.Transport.Constant
	switch {
	case side.PhaseChange || e.Tubes == nil && e.Hot.Design == nil && e.Cold.Design == nil:
	case !knowsViscosity:
		at.warn("how this stream's viscosity changes is not known, so the band of Rf widens as its temperature moves; name its fluid, with viscosities for an oil or a table")
	case e.CleanU > 0 && e.Baseline == nil && (side.Design == nil || side.DesignFlow == 0):
		at.warn("the point at which clean_u holds is not known; add design_flow, design_inlet and design_outlet, or the first day's temperatures will stand in")
	}
}

// datasheetRounding is the factor by which figures that were rounded to two digits may disagree.
const datasheetRounding = 1.05

// checkCleanU explains settings that leave Rf unknown or make it depend on the flow.
func checkCleanU(s *section, e *Exchanger) {
	bothFilms := e.Hot.Film > 0 && e.Cold.Film > 0
	films := 0.0
	for _, film := range []float64{e.Hot.Film, e.Cold.Film} {
		if film > 0 {
			films += 1 / film
		}
	}
	if e.CleanU > 0 && films > datasheetRounding/e.CleanU {
		s.key("clean_u").fail("%.4g W/m2K is more than the film coefficients allow (%.4g W/m2K); refer both films to the same area as clean_u", e.CleanU, 1/films)
	}
	hasCleanU := e.CleanU > 0 || bothFilms || e.Baseline != nil
	switch {
	case (hasCleanU || e.FoulingLimit > 0) && e.Area == 0:
		s.warn("there is no area, so there will be UA but no U, Rf or fouling alert")
	case (hasCleanU || e.FoulingLimit > 0) && e.Hot.Flow == nil && e.Cold.Flow == nil && e.Network == "":
		s.warn("neither side has a flow, so there will be no duty, U, Rf or fouling alert")
	case e.FoulingLimit > 0 && !hasCleanU:
		s.key("fouling_limit").warn("there is no clean_u or baseline, so there will be no Rf to hold against this limit")
	case hasCleanU && e.Baseline == nil && e.Hot.DesignFlow == 0 && e.Cold.DesignFlow == 0:
		s.key("clean_u").warn("with no design_flow the clean U is fixed, and a drop in flow will read as fouling; add design_flow and film to each side, or a baseline")
	}
	for name, side := range map[string]*Side{"hot": &e.Hot, "cold": &e.Cold} {
		checkTemperatureEffect(s.key(name), e, side)
	}
}
