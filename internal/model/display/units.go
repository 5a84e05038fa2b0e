// Package display writes hxmon's values for people, in SI or US units.
package display

import (
	"fmt"
	"strings"
	"sync"

	"github.com/hxmon/hxmon/internal/model/quantity"
	"github.com/hxmon/hxmon/internal/model/units"
)

// System is a choice of units. The zero value is SI.
type System string

// The systems.
const (
	SI System = "si"
	US System = "us"
)

// ParseSystem reads "si" or "us" in any letter case. The empty text is SI.
func ParseSystem(text string) (System, error) {
	switch System(strings.ToLower(strings.TrimSpace(text))) {
	case SI, "":
		return SI, nil
	case US:
		return US, nil
	}
	return SI, fmt.Errorf("%q is not a system of units; use si or us", text)
}

// Quantity is a kind of value that has one unit in each system.
type Quantity = quantity.Kind

// The quantities.
const (
	Ratio                 = quantity.Ratio
	Share                 = quantity.Share
	Temperature           = quantity.Temperature
	TemperatureDifference = quantity.TemperatureDifference
	Duty                  = quantity.Duty
	Conductance           = quantity.Conductance
	Coefficient           = quantity.Coefficient
	Resistance            = quantity.Resistance
	MassFlow              = quantity.MassFlow
	Area                  = quantity.Area
	SpecificHeat          = quantity.SpecificHeat
	LatentHeat            = quantity.LatentHeat
	Density               = quantity.Density
	PressureDrop          = quantity.PressureDrop
	Mass                  = quantity.Mass
	Money                 = quantity.Money
	quantities            = quantity.NumKinds
)

// Unit is how one quantity is shown. Its Name, where it has one, is a spelling that package units reads.
type Unit struct {
	units.Unit
	// decimals is the fixed number of decimals at a glance; digits, where set, the significant digits instead.
	decimals, digits int
}

var catalogue = sync.OnceValue(func() (all [2][quantities]Unit) {
	for kind, row := range [quantities]struct {
		kind             units.Kind
		si, us           string
		decimals, digits int
	}{
		Ratio:                 {decimals: 3},
		Share:                 {units.Fraction, "%", "%", 1, 0},
		Temperature:           {units.Temperature, "°C", "°F", 1, 0},
		TemperatureDifference: {units.TemperatureDifference, "K", "°F", 1, 0},
		Duty:                  {units.Power, "kW", "kBtu/h", 0, 3},
		Conductance:           {digits: 3},
		Coefficient:           {units.Coefficient, "W/m²K", "Btu/h·ft²·°F", 0, 3},
		Resistance:            {units.Resistance, "m²K/W", "h·ft²·°F/Btu", 0, 3},
		MassFlow:              {units.MassFlow, "kg/s", "lb/h", 0, 3},
		Area:                  {units.Area, "m²", "ft²", 0, 3},
		SpecificHeat:          {units.SpecificHeat, "kJ/kgK", "Btu/lb·°F", 0, 3},
		LatentHeat:            {units.LatentHeat, "kJ/kg", "Btu/lb", 0, 3},
		Density:               {units.Density, "kg/m³", "lb/ft³", 0, 3},
		PressureDrop:          {units.PressureDifference, "kPa", "psi", 0, 3},
		Mass:                  {units.Mass, "kg", "lb", 0, 3},
		Money:                 {},
		quantity.Velocity:     {units.Velocity, "m/s", "ft/s", 2, 0},
		quantity.Count:        {digits: 3},
	} {
		for system, name := range []string{row.si, row.us} {
			unit, err := units.Lookup(name, row.kind)
			if err != nil { // The quantity has no unit. A test reads all the names above.
				unit = units.Unit{Scale: 1}
			}
			all[system][kind] = Unit{unit, row.decimals, row.digits}
		}
	}
	for system, name := range []string{"kW/K", "kBtu/h·°F"} {
		all[system][Conductance].Unit = units.Unit{Name: name, Scale: all[system][Duty].Scale / all[system][TemperatureDifference].Scale}
	}
	return all
})

// Unit returns the system's unit for a quantity.
func (s System) Unit(q Quantity) Unit {
	if s == US {
		return catalogue()[1][q]
	}
	return catalogue()[0][q]
}

// Format writes an SI value with its unit, rounded for reading at a glance: "413 kW".
func (s System) Format(q Quantity, value float64) string {
	unit := s.Unit(q)
	return unit.Append(unit.Number(value))
}

// Margin writes an uncertainty, which never deserves more than two digits: "± 12 kW".
func (s System) Margin(q Quantity, value float64) string {
	unit := s.Unit(q)
	unit.digits = min(unit.digits, 2)
	return "± " + unit.Append(unit.Number(value))
}

// Number converts an SI value and rounds it for reading at a glance.
func (u Unit) Number(value float64) string { return u.Round(u.FromSI(value)) }

// Round is Number for a value that is already in this unit.
func (u Unit) Round(value float64) string {
	if u.digits > 0 {
		return Significant(value, u.digits)
	}
	return Fixed(value, u.decimals)
}

// Precise converts an SI value and keeps enough digits to check a hand calculation against.
func (u Unit) Precise(value float64) string {
	value = u.FromSI(value)
	switch {
	case u.Name == "":
		return Fixed(value, 4)
	case u.Kind == units.Fraction:
		return Fixed(value, 2)
	}
	return Significant(value, 6)
}

// Append adds the unit's name to a number.
func (u Unit) Append(number string) string {
	if u.Name == "" || u.Kind == units.Fraction {
		return number + u.Name
	}
	return number + " " + u.Name
}
