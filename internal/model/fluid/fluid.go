// Package fluid gives the heat capacity, density, viscosity and conductivity of process fluids, and the saturation line of water.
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
type Fluid struct {
	cp, density, conductivity curve
	// Transport is nil when the viscosity is not known. The conductivity may be known even so.
	Transport *Transport
}

// Cp is the mean heat capacity between two temperatures, in J/kgK. Times their difference, it is the change
// in enthalpy.
func (f *Fluid) Cp(from, to float64) (float64, bool) { return f.cp.mean(from, to) }

// Density is in kg/m³. It is zero when the fluid's data have none.
func (f *Fluid) Density(at float64) (float64, bool) { return f.density.at(at) }

// Point is one value of a property.
type Point struct{ Celsius, Value float64 }

// Table holds the points of each property, in rising order of temperature. A property with fewer than two is unknown.
type Table struct{ Cp, Density, Viscosity, Conductivity []Point }

// FromTable joins the points with straight lines, and those of the viscosity with a curve.
func FromTable(table Table) *Fluid {
	f := &Fluid{cp: joinPoints(table.Cp), density: joinPoints(table.Density), conductivity: joinPoints(table.Conductivity)}
	last := len(table.Viscosity) - 1
	if last > 0 {
		f.Transport = newTransport(table.Viscosity[0].Celsius, table.Viscosity[last].Celsius, f.cp.property(), joinViscosities(table.Viscosity), f.conductivity.property())
	}
	return f
}

// builtIn identifies a built-in fluid.
type builtIn struct {
	name       string
	parameters [2]float64
}

// correlations are a built-in fluid's properties. viscosity is nil when it is not known.
type correlations struct{ cp, density, viscosity, conductivity Property }

// tabulated holds each built-in fluid that a config has named. Thousands of exchangers share a handful.
var tabulated sync.Map

// table tabulates the fluid the first time that it is asked for.
func (b builtIn) table(lowest, highest, maxStep float64, c correlations) *Fluid {
	found, ok := tabulated.Load(b)
	if !ok {
		f := &Fluid{cp: tabulate(lowest, highest, maxStep, c.cp), density: tabulate(lowest, highest, maxStep, c.density)}
		f.conductivity = tabulate(lowest, highest, max(maxStep, transportStep), c.conductivity)
		if c.viscosity != nil {
			f.Transport = newTransport(lowest, highest, f.cp.property(), c.viscosity, c.conductivity)
		}
		found, _ = tabulated.LoadOrStore(b, f)
	}
	fluid, _ := found.(*Fluid)
	return fluid
}
