// Package fluid gives the heat capacity and density of process fluids, and the saturation line of water.
// Temperatures are in °C and all else in SI. Outside the range of its data, a look-up returns the nearest value
// inside it, and false.
package fluid

import "sync"

const (
	zeroCelsius = 273.15
	// sensorMargin widens the range of a liquid, in K. A stream at its freezing or boiling point must not
	// go unrated because a sensor reads a little beyond it.
	sensorMargin = 2.0
)

// Fluid is one fluid's properties against temperature. It never changes, and is safe for concurrent use.
type Fluid struct{ cp, density curve }

// Cp is the mean heat capacity between two temperatures, in J/kgK. Times their difference, it is the change
// in enthalpy.
func (f *Fluid) Cp(from, to float64) (float64, bool) { return f.cp.mean(from, to) }

// Density is in kg/m³. It is zero when the fluid's data have none.
func (f *Fluid) Density(at float64) (float64, bool) { return f.density.at(at) }

// Point is one value of a property.
type Point struct{ Celsius, Value float64 }

// FromTable joins the points of each property with straight lines. They must rise in temperature, and
// a property with fewer than two is unknown.
func FromTable(cp, density []Point) *Fluid { return &Fluid{joinPoints(cp), joinPoints(density)} }

// builtIn identifies a built-in fluid.
type builtIn struct {
	name       string
	parameters [2]float64
}

// tabulated holds each built-in fluid that a config has named. Thousands of exchangers share a handful.
var tabulated sync.Map

// table tabulates the fluid the first time that it is asked for.
func (r builtIn) table(lowest, highest, maxStep float64, cp, density func(celsius float64) float64) *Fluid {
	found, ok := tabulated.Load(r)
	if !ok {
		found, _ = tabulated.LoadOrStore(r, &Fluid{tabulate(lowest, highest, maxStep, cp), tabulate(lowest, highest, maxStep, density)})
	}
	fluid, _ := found.(*Fluid)
	return fluid
}
