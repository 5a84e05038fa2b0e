package rate

import (
	"math"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/reading"
	"github.com/hxmon/hxmon/internal/model/fluid"
	"github.com/hxmon/hxmon/rating"
)

// A liquid's film coefficient follows Pr to the power prandtl, and μ/μ_wall to the power wall. The viscosity carries
// nearly all of the change in Pr toward a wall.
type powers struct{ prandtl, wall float64 }

var (
	gnielinski = powers{wall: 0.11}
	zukauskas  = powers{prandtl: 0.36, wall: 0.25} // Across banks of tubes.
	siederTate = powers{prandtl: 1.0 / 3, wall: 0.14}
)

// law is how a film changes with its conditions.
type law uint8

const (
	// constantFilm is that of a stream that condenses or boils.
	constantFilm law = iota
	// byFlow is h ∝ ṁⁿ, and byProperties Nu ∝ Reⁿ with the powers of Pr and of μ/μ_wall.
	byFlow
	byProperties
	// inTubes is rating.TubeNusselt.
	inTubes
	// byCondensate is Nusselt's film of steam on tubes, which thickens with the load: h ∝ k·(μ·q)^−⅓.
	byCondensate
)

var lawNames = [...]string{byProperties: "properties", inTubes: "tubes", byCondensate: "condensate"}

// film is the film on one side of the wall.
type film struct {
	law       law
	side      reading.Side
	config    *config.Side
	exchanger *config.Exchanger
	transport *fluid.Transport
	powers    powers
}

type films [2]film

func filmsOf(e *config.Exchanger) (both films) {
	for _, side := range reading.Sides {
		s := side.Of(e)
		f := film{side: side, config: s, exchanger: e, transport: s.Transport, powers: siederTate}
		switch {
		case s.PhaseChange && s.FlowExponent > 0:
			f.law = byFlow
		case s.PhaseChange && s.Steam && side == reading.Hot && e.TubeSide() == &e.Cold:
			f.law, f.transport = byCondensate, fluid.Water(0).Transport
		case s.PhaseChange:
		case e.TubeSide() == s && s.Transport != nil && s.Transport.HasConductivity():
			f.law, f.powers = inTubes, gnielinski
		case s.FlowExponent == 0:
		case s.Transport != nil && !s.Transport.Constant:
			f.law = byProperties
			if s.AcrossTubes {
				f.powers = zukauskas
			}
		default:
			f.law = byFlow
		}
		both[side] = f
	}
	return both
}

// Method names the laws by which an exchanger's films follow more than the flow. It is empty where they follow the
// flow alone, as all did in the first release.
func Method(e *config.Exchanger) string {
	both := filmsOf(e)
	return both.method()
}

func (both *films) method() string {
	hot, cold := lawNames[both[reading.Hot].law], lawNames[both[reading.Cold].law]
	if hot == "" && cold == "" {
		return ""
	}
	return hot + "/" + cold
}

// withFlowAlone returns the films under the laws of the first release.
func (both films) withFlowAlone() films {
	for side := range both {
		both[side].law = constantFilm
		if both[side].config.FlowExponent > 0 {
			both[side].law = byFlow
		}
	}
	return both
}

// knowsTemperature reports whether the law accounts for a change in the stream's temperature, or needs not.
func (f *film) knowsTemperature() bool {
	return f.config.PhaseChange || f.law == constantFilm || f.law != byFlow && !f.transport.Constant
}

// filmState is what a film depends on at some conditions, before the wall's temperature is known.
type filmState struct {
	// known is false for a constant film, and when the conditions lack the flow.
	known bool
	// logLoad is the logarithm of the flow, or of a condensate film's flux.
	celsius, logLoad, logViscosity, logCapacity float64
	// tubeFilm is the resistance in tubes.
	tubeFilm, reynolds float64
	beyondData         bool
}

func (f *film) state(c *Conditions, out *filmState) {
	load, celsius := c.Flows[f.side], c.Means[f.side]
	if f.law == byCondensate {
		load = c.Flux
	}
	*out = filmState{celsius: celsius, known: f.law != constantFilm && load > 0}
	if !out.known {
		return
	}
	if f.law == inTubes {
		f.flowInTubes(load, c.Changes[f.side], out)
	} else {
		out.logLoad = math.Log(load)
	}
	if f.law != byFlow {
		var inRange bool
		out.logViscosity, out.logCapacity, inRange = f.transport.Logarithms(celsius)
		out.beyondData = !inRange
	}
}

// flowInTubes takes the film at the mean temperature where the flow is turbulent throughout. Nearer to transition it is too
// steep a function of the viscosity for that, and is averaged over the two Gauss points of the stream's change.
func (f *film) flowInTubes(flow, change float64, out *filmState) {
	const gaussPoint, turbulentThroughout = 0.2887, 2 * rating.TurbulentReynolds
	e := f.exchanger
	flow /= float64(max(e.ParallelShells, 1))
	cp, _ := f.config.Fluid.Cp(out.celsius, out.celsius)
	viscosity, _ := f.transport.Viscosity(out.celsius)
	out.reynolds = e.Tubes.Reynolds(flow, viscosity)
	if out.reynolds >= turbulentThroughout {
		out.tubeFilm, _ = f.transport.TubeFilm(e.Tubes, flow, cp, out.celsius)
		return
	}
	colder, _ := f.transport.TubeFilm(e.Tubes, flow, cp, out.celsius-gaussPoint*change)
	warmer, _ := f.transport.TubeFilm(e.Tubes, flow, cp, out.celsius+gaussPoint*change)
	out.tubeFilm = (colder + warmer) / 2
}

// wallEffect is the logarithm of the factor by which the wall raises a film's resistance. The measured flux crosses the
// film whatever lies beyond it, so the surface's temperature needs no knowledge of where a deposit is.
func (f *film) wallEffect(s *filmState, flux, resistance float64) float64 {
	if f.law != byProperties && f.law != inTubes || f.transport.Gas {
		return 0
	}
	atWall, _ := f.transport.LogViscosity(f.surface(s.celsius, flux, resistance))
	return f.powers.wall * (atWall - s.logViscosity)
}

// surface is the temperature of what the stream touches.
func (f *film) surface(celsius, flux, resistance float64) float64 {
	if f.side == reading.Hot {
		return celsius - flux*resistance
	}
	return celsius + flux*resistance
}

// anchor is a film at the conditions where its resistance is known.
type anchor struct {
	filmState
	// resistance need only be close: it gives the wall's temperature.
	resistance, wallEffect float64
	// exponent is the power of the flow.
	exponent float64
}

func (f *film) anchorAt(c *Conditions, resistance float64) (a anchor) {
	f.state(c, &a.filmState)
	a.resistance = resistance
	a.wallEffect = f.wallEffect(&a.filmState, c.Flux, resistance)
	a.exponent = f.config.FlowExponent
	if a.known && f.law == byProperties && f.config.AcrossTubes && f.transport.HasConductivity() {
		a.exponent = f.bankExponent(&a)
	}
	return a
}

// bankExponent is the power of the flow across a bank of tubes, which falls from 0.6 to 0.5 below a Reynolds number of 1,000
// (Zukauskas 1972). No config gives the shell's flow area, but the film's own Nu/Pr^0.36 shows the regime: an ideal bank
// has 22 there, and one with the usual leaks about half that.
func (f *film) bankExponent(a *anchor) float64 {
	const viscous, leakyBank, idealBank, usualDiameter = 0.5, 11, 22, 0.019
	diameter := usualDiameter
	if f.exchanger.Tubes != nil {
		diameter = f.exchanger.Tubes.OuterDiameter
	}
	cp, _ := f.config.Fluid.Cp(a.celsius, a.celsius)
	conductivity, _ := f.transport.Conductivity(a.celsius)
	nusselt := diameter / (a.resistance * conductivity) * math.Exp(a.wallEffect)
	regime := nusselt / math.Pow(cp*math.Exp(a.logViscosity)/conductivity, f.powers.prandtl)
	return viscous + (a.exponent-viscous)*min(1, max(0, (regime-leakyBank)/(idealBank-leakyBank)))
}

// slope is −d(ln resistance)/d(ln flow). It serves only the band, so for tubes a sketch of Gnielinski's curve will do.
func (f *film) slope(a *anchor, s *filmState) float64 {
	const laminar, turbulent, transitionOrigin = 0.4, 0.85, 1500
	switch {
	case f.law != inTubes:
		return a.exponent
	case s.reynolds >= rating.TurbulentReynolds:
		return turbulent
	case s.reynolds > rating.LaminarReynolds:
		return s.reynolds / (s.reynolds - transitionOrigin)
	}
	return laminar
}

// tubeResistance is that of a film in tubes with its wall's effect.
func (f *film) tubeResistance(c *Conditions) float64 {
	var s filmState
	f.state(c, &s)
	resistance := s.tubeFilm
	for range 3 { // The effect is a fifth at most, so each round cuts the error fivefold.
		resistance = s.tubeFilm * math.Exp(f.wallEffect(&s, c.Flux, resistance))
	}
	return resistance
}

// ratio is a film's resistance over that at its anchor, and byWall the wall's factor in it. Both are 1 when either state is not known.
func (f *film) ratio(a *anchor, s *filmState, flux float64) (ratio, byWall float64) {
	if !a.known || !s.known {
		return 1, 1
	}
	load, viscosity := s.logLoad-a.logLoad, s.logViscosity-a.logViscosity
	switch f.law {
	case inTubes:
		ratio = s.tubeFilm / a.tubeFilm
	case byCondensate: // Water's cp hardly changes, so the logarithm of its capacity is ⅔·ln k.
		return math.Exp((load+viscosity)/3 - 1.5*(s.logCapacity-a.logCapacity)), 1
	case byProperties:
		ratio = math.Exp(-a.exponent*load + (a.exponent-f.powers.prandtl)*viscosity - (s.logCapacity - a.logCapacity))
	default:
		return math.Exp(-a.exponent * load), 1
	}
	byWall = f.wallFactor(a, s, flux, a.resistance*ratio)
	return ratio * byWall, byWall
}

// wallFactor is by how much more the wall raises a film's resistance than it does at the anchor. A larger resistance moves
// the wall further, which raises the resistance again, so a large factor is found by the secant method.
func (f *film) wallFactor(a *anchor, s *filmState, flux, resistance float64) float64 {
	const negligible, mostFeedback, steps = 0.005, 0.7, 3
	lastGuess, lastEffect := 0.0, f.wallEffect(s, flux, resistance)-a.wallEffect
	guess := lastEffect
	if math.Abs(guess) < negligible {
		return 1 + guess
	}
	for range steps {
		effect := f.wallEffect(s, flux, resistance*math.Exp(guess)) - a.wallEffect
		feedback := min((effect-lastEffect)/(guess-lastGuess), mostFeedback)
		lastGuess, lastEffect = guess, effect
		guess += (effect - guess) / (1 - feedback)
		if math.Abs(guess-lastGuess) < negligible {
			break
		}
	}
	return math.Exp(guess)
}

const (
	// propertyDoubt is the relative 95% limit of the viscosity's effect in the bulk, and wallDoubt that of its effect at the
	// wall, whose power runs from 0.14 to 0.25 among correlations for the same bundle.
	propertyDoubt, wallDoubt = 0.15, 0.45
	// viscosityExponent is about the power of μ in a film's resistance, wall and all.
	viscosityExponent = 0.45
	// condensateDoubt is that of the change in a condensate film, which steam's velocity and air also move.
	condensateDoubt = 0.7
	// transitionDoubt is that of a film below full turbulence, where inlets, bends and buoyancy all matter.
	// It is reached within transitionWidth of ln Re. The share leastTransition of it remains at the same Re, since such a
	// film varies too much along the tubes for any mean to be exact.
	transitionDoubt, transitionWidth, leastTransition = 0.25, 0.7, 0.15
	// A thin liquid's film changes by up to changePerKelvin. A film beyond thinFilm, in m²K/W, is that of a thicker liquid,
	// and changes by up to twice that. Within usualSwing, in K, this is less than the sensors' own errors, and beyond
	// farSwing it is worth a word.
	changePerKelvin, thinFilm, usualSwing, farSwing = 0.01, 1e-3, 4, 12
	// beyondDataDoubt is that of a film whose viscosity was taken from the edge of its data.
	beyondDataDoubt = 0.15
)

// doubt is the 95% limit of the law's own error, as a share of the film's resistance.
// moved is the stream's distance in K from where the clean U is known. guessed says that the anchor's temperature
// stands in for one that the config lacks, so that all of its effect is in doubt.
func (f *film) doubt(a *anchor, s *filmState, ratio, byWall, moved float64, guessed bool) float64 {
	if f.law == byCondensate {
		return condensateDoubt * math.Abs(1-1/ratio)
	}
	var byTemperature, byRegime float64
	atWall := wallDoubt * (byWall - 1)
	switch {
	case !f.knowsTemperature():
		byTemperature = changePerKelvin * min(2, max(1, a.resistance/thinFilm)) * max(0, moved-usualSwing)
	case f.law == byFlow:
	case guessed:
		byTemperature = viscosityExponent * math.Abs(s.logViscosity-a.logViscosity)
	default:
		byTemperature = viscosityExponent * math.Abs(s.logViscosity-a.logViscosity) * (propertyDoubt + f.transport.Doubt)
	}
	if s.beyondData {
		byTemperature += beyondDataDoubt
	}
	if f.law == inTubes && min(s.reynolds, a.reynolds) < rating.TurbulentReynolds {
		below := math.Log(min(s.reynolds, rating.TurbulentReynolds) / min(a.reynolds, rating.TurbulentReynolds))
		byRegime = transitionDoubt * min(1, leastTransition+math.Abs(below)/transitionWidth)
	}
	return math.Sqrt(byTemperature*byTemperature + atWall*atWall + byRegime*byRegime)
}
