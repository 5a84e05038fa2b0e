package rate

import (
	"math"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/rating"
)

const (
	// assumedFilmShare is the share of the clean resistance given to a film that nothing is known about, and
	// filmShareDoubt the 95% limit of that guess. Two such films leave a tenth to the wall.
	assumedFilmShare = 0.45
	filmShareDoubt   = 0.35
	// exponentDoubt is the 95% limit of a flow exponent: correlations for one geometry differ by about this much.
	exponentDoubt = 0.08
	// sensibleShare is a guessed film's part of both films' resistance when the other side condenses or boils,
	// which usually gives the smaller resistance.
	sensibleShare = 0.75
	// guessCorrelation is that of two guessed films' errors: what one lacks, the other mostly has.
	guessCorrelation = -0.8
)

// Clean is the clean unit's resistance at one pair of flows.
type Clean struct {
	// Resistance is 1/U, in m²K/W.
	Resistance float64
	// Slopes say by how much the resistance falls as the logarithm of each flow rises.
	Slopes [2]float64
	// Doubt is the 95% limit of the resistance that comes from the model and not from today's sensors.
	Doubt float64
	// Outside says that a flow lies beyond those that a baseline saw.
	Outside bool
	Basis   result.Basis
}

// film is one side's part in the clean resistance: resistance·(flow/reference)^−exponent.
type film struct {
	resistance, reference, exponent float64
}

// excess is (flow/reference)^−exponent − 1. It is zero when either flow is not known.
func (f film) excess(flow float64) float64 {
	if flow <= 0 || f.reference <= 0 || f.exponent == 0 {
		return 0
	}
	return rating.FilmResistanceRatio(flow/f.reference, f.exponent) - 1
}

// model is 1/U = atReference + Σ film·excess, with the covariance of the two films at 95%.
type model struct {
	atReference float64
	films       [2]film
	// center is the excess at which the films' doubt has no effect.
	center     [2]float64
	covariance [2][2]float64
	basis      result.Basis
}

func (m *model) at(flows result.Flows) Clean {
	clean := Clean{Resistance: m.atReference, Basis: m.basis}
	var offset [2]float64
	for side, film := range m.films {
		if flows[side] <= 0 {
			continue
		}
		excess := film.excess(flows[side])
		clean.Resistance += film.resistance * excess
		clean.Slopes[side] = film.resistance * film.exponent * (excess + 1)
		offset[side] = excess - m.center[side]
	}
	c := &m.covariance
	clean.Doubt = math.Sqrt(max(0, c[0][0]*offset[0]*offset[0]+2*c[0][1]*offset[0]*offset[1]+c[1][1]*offset[1]*offset[1]))
	return clean
}

// Datasheet gives the clean resistance from an exchanger's configured design values.
type Datasheet struct {
	model
	accuracy float64
}

// NewDatasheet returns nil when the config gives neither a clean U nor both film coefficients.
func NewDatasheet(e *config.Exchanger) *Datasheet {
	d := &Datasheet{model: model{basis: result.Fixed}}
	switch {
	case e.CleanU > 0:
		d.atReference = 1 / e.CleanU
	case e.Hot.Film > 0 && e.Cold.Film > 0:
		d.atReference = 1/e.Hot.Film + 1/e.Cold.Film
	default:
		return nil
	}
	sides := [2]*config.Side{&e.Hot, &e.Cold}
	guessed := false
	for i, side := range sides {
		if side.FlowExponent == 0 {
			continue
		}
		// The flow of a side is known from its meter, or from the heat balance given its fluid.
		if side.DesignFlow == 0 || side.Flow == nil && side.Fluid == nil {
			guessed = true
			continue
		}
		d.basis = result.Datasheet
		d.films[i] = film{1 / side.Film, side.DesignFlow, side.FlowExponent}
		if side.Film > 0 {
			// Near the design flow, a wrong exponent acts like a wrong film.
			d.covariance[i][i] = math.Pow(exponentDoubt/side.FlowExponent/side.Film, 2)
		} else {
			guessed = true
			d.films[i].resistance = guessFilm(d.atReference, sides[1-i])
			d.covariance[i][i] = math.Pow(filmShareDoubt*d.atReference, 2)
		}
	}
	if guessed && d.basis == result.Datasheet {
		d.basis = result.Estimated
	}
	if e.Hot.Film == 0 && e.Cold.Film == 0 {
		d.covariance[0][1] = guessCorrelation * math.Sqrt(d.covariance[0][0]*d.covariance[1][1])
	}
	d.accuracy = e.CleanUAccuracy
	return d
}

// guessFilm returns the resistance of a film that the config does not give, from the clean resistance and the other side.
func guessFilm(clean float64, other *config.Side) float64 {
	films := clean * 2 * assumedFilmShare
	switch {
	case other.Film > 0:
		return max(0, films-1/other.Film)
	case other.FlowExponent > 0:
		return films / 2
	}
	return films * sensibleShare
}

// At returns the clean resistance at the given flows.
func (d *Datasheet) At(flows result.Flows) Clean {
	clean := d.at(flows)
	if d.accuracy > 0 {
		clean.Doubt = math.Hypot(clean.Doubt, d.accuracy*clean.Resistance)
	}
	return clean
}
