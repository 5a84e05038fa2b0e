package fluid

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/interp"

	"github.com/hxmon/hxmon/rating"
)

// Transport is a fluid's viscosity and conductivity against temperature. It never changes, and is safe for concurrent use.
type Transport struct {
	// logViscosity is ln μ, and logCapacity ln(cp^⅓·k^⅔): the two terms of a film coefficient at a given flow.
	logViscosity, logCapacity, conductivity curve
	// Doubt is the relative 95% limit of the change in ln μ between two temperatures.
	Doubt float64
	// Constant says that one viscosity was stated for all temperatures, so its change is not known.
	Constant bool
	// Gas says that the viscosity rises with temperature, so corrections for a liquid at a wall do not apply.
	Gas bool
}

// The values of Transport.Doubt, which are allowances and not measurements.
const (
	measuredDoubt = 0.05
	// The slopes of mineral oils on ASTM D341's chart run from about 3 to 4.4.
	typicalSlopeDoubt = 0.2
)

// Property is a value against the temperature in °C.
type Property func(celsius float64) float64

// Constant is a property that is the same at every temperature.
func Constant(value float64) Property { return func(float64) float64 { return value } }

// transportStep, in K, keeps the tables within 0.1% of even a heavy oil's viscosity.
const transportStep = 10

// newTransport tabulates the properties over a range. conductivity is nil when it is not known.
func newTransport(lowest, highest float64, cp, viscosity, conductivity Property) *Transport {
	t := &Transport{Doubt: measuredDoubt, Gas: viscosity(highest) > viscosity(lowest), Constant: viscosity(highest) == viscosity(lowest)}
	t.logViscosity = tabulate(lowest, highest, transportStep, func(celsius float64) float64 { return math.Log(viscosity(celsius)) })
	if conductivity == nil {
		conductivity = Constant(1) // A liquid's changes by about a thousandth in a kelvin.
	} else {
		t.conductivity = tabulate(lowest, highest, transportStep, conductivity)
	}
	t.logCapacity = tabulate(lowest, highest, transportStep, func(celsius float64) float64 {
		return (math.Log(cp(celsius)) + 2*math.Log(conductivity(celsius))) / 3
	})
	return t
}

// Viscosity is in Pa·s.
func (t *Transport) Viscosity(at float64) (float64, bool) {
	logarithm, inside := t.logViscosity.at(at)
	return math.Exp(logarithm), inside
}

// Conductivity is in W/mK. It is zero when the fluid's data have none.
func (t *Transport) Conductivity(at float64) (float64, bool) { return t.conductivity.at(at) }

// HasConductivity reports whether the fluid's data give one.
func (t *Transport) HasConductivity() bool { return len(t.conductivity.pieces) > 0 }

// LogViscosity is ln μ.
func (t *Transport) LogViscosity(at float64) (float64, bool) { return t.logViscosity.at(at) }

// Logarithms returns ln μ, and ln(cp^⅓·k^⅔) but for a constant.
func (t *Transport) Logarithms(at float64) (viscosity, capacity float64, inside bool) {
	viscosity, inside = t.logViscosity.at(at)
	capacity, _ = t.logCapacity.at(at)
	return viscosity, capacity, inside
}

// Restate returns the transport properties of a fluid, which may be nil, with a constant viscosity or conductivity
// in place of its own. A zero leaves that property as it is. The result is nil when no viscosity is known.
func Restate(f *Fluid, viscosity, conductivity float64) *Transport {
	var own *Transport
	if f != nil {
		own = f.Transport
	}
	if viscosity == 0 && (own == nil || conductivity == 0) {
		return own
	}
	var k Property
	switch {
	case conductivity > 0:
		k = Constant(conductivity)
	case f != nil:
		k = f.conductivity.property()
	}
	if viscosity == 0 {
		edges := own.logViscosity.edges
		restated := newTransport(edges[0], edges[len(edges)-1], f.cp.property(), func(at float64) float64 { return valueOf(own.Viscosity(at)) }, k)
		restated.Doubt = own.Doubt
		return restated
	}
	const coldest, hottest = -zeroCelsius, 2000
	t := &Transport{Constant: true, logViscosity: joinPoints([]Point{{coldest, math.Log(viscosity)}, {hottest, math.Log(viscosity)}})}
	if k != nil {
		t.conductivity = tabulate(coldest, hottest, 5*transportStep, k)
	}
	return t
}

func valueOf(value float64, _ bool) float64 { return value }

// joinViscosities passes a smooth, monotone curve of ln μ against 1/T through points in rising order of temperature.
// Through two points that is Andrade's equation. Straight lines in μ would overstate an oil's by half between rows 30 K apart.
func joinViscosities(points []Point) Property {
	var inverse, logarithm []float64
	for _, point := range slices.Backward(points) {
		inverse = append(inverse, 1/(point.Celsius+zeroCelsius))
		logarithm = append(logarithm, math.Log(point.Value))
	}
	var line interp.FritschButland
	_ = line.Fit(inverse, logarithm) // It panics on points out of order, and has no errors.
	return func(celsius float64) float64 { return math.Exp(line.Predict(1 / (celsius + zeroCelsius))) }
}

// TubeFilm returns the resistance of the film in a bundle's tubes, on their outer surface, and its Reynolds number.
// The fluid needs a conductivity.
func (t *Transport) TubeFilm(tubes *rating.Tubes, flow, cp, celsius float64) (resistance, reynolds float64) {
	viscosity, conductivity := valueOf(t.Viscosity(celsius)), valueOf(t.Conductivity(celsius))
	reynolds = tubes.Reynolds(flow, viscosity)
	return tubes.FilmResistance(reynolds, cp*viscosity/conductivity, conductivity), reynolds
}
