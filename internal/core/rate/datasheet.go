package rate

import (
	"math"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/reading"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/rating"
)

const (
	// exponentDoubt is the 95% limit of a flow exponent: correlations for one geometry differ by about this much.
	exponentDoubt = 0.08
	// sensibleShare is a guessed film's part of both films' resistance when the other side condenses or boils,
	// which usually gives the smaller resistance.
	sensibleShare = 0.75
	// guessCorrelation is that of two guessed films' errors: what one lacks, the other mostly has.
	guessCorrelation = -0.8
	// leastFilmShare is left to the outer film when the tubes would take all of the clean resistance.
	leastFilmShare = 0.05
	// meanDifferenceDoubt is by how much a maker's U, found in steps along the bundle, may differ from the one that Ft·LMTD
	// gives for the same exchanger at its design temperatures.
	meanDifferenceDoubt = 0.02
)

// datasheet gives the clean resistance from an exchanger's configured design values.
type datasheet struct {
	model
	config *config.Exchanger
	// accuracy is the relative 95% limit of the clean U at its design point.
	accuracy float64
}

// newDatasheet returns nil when the config gives neither a clean U nor both film coefficients.
func newDatasheet(e *config.Exchanger) *datasheet {
	d := &datasheet{model: model{films: filmsOf(e), zones: zonesOf(e)}, config: e}
	d.zones.absolute = true
	d.accuracy = e.CleanUAccuracy
	if e.Hot.Design != nil || e.Cold.Design != nil {
		d.accuracy = math.Hypot(d.accuracy, meanDifferenceDoubt)
	}
	switch {
	case e.CleanU > 0:
		d.atAnchor = 1 / e.CleanU
	case e.Hot.Film > 0 && e.Cold.Film > 0:
		d.atAnchor = 1/e.Hot.Film + 1/e.Cold.Film
	default:
		return nil
	}
	return d
}

// designPoint returns the conditions at which the clean U holds. Those of the first running stand in for what the config lacks.
func (d *datasheet) designPoint(first *Usual) Conditions {
	design := Conditions{Means: first.Means, Changes: first.Changes, Flux: first.Flux}
	hot, cold := d.config.Hot.Design, d.config.Cold.Design
	if hot != nil && cold != nil {
		t := rating.Temperatures{HotIn: hot.Inlet, HotOut: hot.Outlet, ColdIn: cold.Inlet, ColdOut: cold.Outlet}
		design = NewConditions(d.config, t, result.Flows{}, first.Flux*d.config.Area)
	}
	for _, side := range reading.Sides {
		s := side.Of(d.config)
		// The flow of a side is known from its meter, or from the heat balance given its fluid.
		if s.Flow != nil || s.Fluid != nil {
			design.Flows[side] = s.DesignFlow
		}
		d.guessed[side] = s.Design == nil
		if s.Design == nil {
			continue
		}
		if hot == nil || cold == nil {
			design.Means[side], design.Changes[side] = s.Design.Mean(), math.Abs(s.Design.Outlet-s.Design.Inlet)
		}
		if !s.PhaseChange && s.Fluid != nil && s.DesignFlow > 0 && d.config.Area > 0 {
			cp, _ := s.Fluid.Cp(s.Design.Inlet, s.Design.Outlet)
			design.Flux = s.DesignFlow * cp * math.Abs(s.Design.Outlet-s.Design.Inlet) / d.config.Area
		}
	}
	return design
}

// anchor shares the clean resistance out among the films at the design point.
func (d *datasheet) anchor(first *Usual) {
	design := d.designPoint(first)
	d.known = Usual{Hours: 1, Means: design.Means, Flux: design.Flux, Zones: first.Zones}
	d.covariance = [2][2]float64{}
	d.basis = result.Fixed
	anyGuess := false
	var shareDoubt [2]float64
	for _, side := range reading.Sides {
		f := &d.films[side]
		if f.law == constantFilm {
			continue
		}
		if f.law != byCondensate && design.Flows[side] == 0 {
			anyGuess = true
			continue
		}
		d.basis = result.Datasheet
		resistance, doubt, guessed := d.share(side, &design)
		d.resistances[side], shareDoubt[side] = resistance, doubt
		d.anchors[side] = f.anchorAt(&design, resistance)
		d.covariance[side][side] = doubt * doubt
		anyGuess = anyGuess || guessed
		if !guessed && f.law != inTubes && f.law != byCondensate {
			// Near the design flow, a wrong exponent acts like a wrong film.
			d.covariance[side][side] += math.Pow(exponentDoubt/f.config.FlowExponent*resistance, 2)
		}
	}
	if anyGuess && d.basis == result.Datasheet {
		d.basis = result.Estimated
	}
	d.covariance[0][1] = guessCorrelation * shareDoubt[0] * shareDoubt[1]
}

// share returns a film's resistance at the design point with its 95% limit, and whether that is a mere guess.
// Beside tubes, it is what their film and wall leave of the clean U: correlations for a shell differ by a third.
func (d *datasheet) share(side reading.Side, design *Conditions) (resistance, doubt float64, guessed bool) {
	own, other := &d.films[side], &d.films[side.Other()]
	switch {
	case own.config.Film > 0:
		return 1 / own.config.Film, 0, false
	case own.law == inTubes:
		resistance = min(own.tubeResistance(design), (1-leastFilmShare)*d.atAnchor)
		return resistance, tubeFilmDoubt * resistance, false
	case other.law == inTubes && design.Flows[side.Other()] > 0:
		inside, insideDoubt, _ := d.share(side.Other(), design)
		return max(d.atAnchor-inside-d.config.Tubes.WallResistance(), leastFilmShare*d.atAnchor), insideDoubt, false
	}
	both := d.atAnchor * 2 * assumedFilmShare
	switch {
	case other.config.Film > 0:
		resistance = max(0, both-1/other.config.Film)
	case own.law == byCondensate:
		resistance = both * (1 - sensibleShare)
	case other.config.FlowExponent > 0:
		resistance = both / 2
	default:
		resistance = both * sensibleShare
	}
	return resistance, filmShareDoubt * d.atAnchor, true
}

func (d *datasheet) at(op *operation, clean *Clean) {
	d.model.at(op, clean)
	if d.accuracy > 0 {
		clean.Doubt = math.Hypot(clean.Doubt, d.accuracy*clean.Resistance)
	}
}
