// Package units converts quantities, as plants write them, to SI with temperatures in °C.
package units

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/hxmon/hxmon/internal/model/suggest"
)

// Kind is what a unit measures. Its text serves in messages.
type Kind string

// The kinds, each with the unit that hxmon uses inside.
const (
	Temperature           Kind = "temperature"               // °C
	TemperatureDifference Kind = "temperature difference"    // K
	MassFlow              Kind = "mass flow"                 // kg/s
	VolumeFlow            Kind = "volume flow"               // m³/s
	Area                  Kind = "area"                      // m²
	Power                 Kind = "duty"                      // W
	Energy                Kind = "energy"                    // J
	Mass                  Kind = "mass"                      // kg
	Coefficient           Kind = "heat transfer coefficient" // W/m²K
	Resistance            Kind = "fouling resistance"        // m²K/W
	SpecificHeat          Kind = "specific heat"             // J/kgK
	LatentHeat            Kind = "latent heat"               // J/kg
	Density               Kind = "density"                   // kg/m³
	Pressure              Kind = "pressure"                  // Pa, absolute
	PressureDifference    Kind = "pressure difference"       // Pa
	Length                Kind = "length"                    // m
	Conductivity          Kind = "thermal conductivity"      // W/mK
	Viscosity             Kind = "viscosity"                 // Pa·s
	KinematicViscosity    Kind = "kinematic viscosity"       // m²/s
	Velocity              Kind = "velocity"                  // m/s
	MolarMass             Kind = "molar mass"                // kg/mol
	Fraction              Kind = "share"                     // 1
)

// Unit is a linear map from a plant's unit to hxmon's.
type Unit struct {
	Name          string
	Kind          Kind
	Scale, Offset float64
	// Gauge marks a pressure that counts from the atmosphere. Offset then holds the standard atmosphere.
	Gauge bool
}

// ToSI converts a value in this unit.
func (u Unit) ToSI(value float64) float64 { return value*u.Scale + u.Offset }

// FromSI is the inverse of ToSI.
func (u Unit) FromSI(value float64) float64 { return (value - u.Offset) / u.Scale }

// Same reports whether two units differ in spelling at most.
func (u Unit) Same(other Unit) bool {
	return u.Kind == other.Kind && math.Abs(u.Scale/other.Scale-1) < 1e-9 && math.Abs(u.Offset-other.Offset) < 1e-9
}

// Lookup finds a unit of one of the given kinds, however it is spelled.
func Lookup(name string, kinds ...Kind) (Unit, error) {
	name = strings.TrimSpace(name)
	if unit, ok := find(name, kinds); ok {
		return unit, nil
	}
	var examples, wanted []string
	for _, kind := range kinds {
		examples, wanted = append(examples, usual[kind]...), append(wanted, string(kind))
		if why, ok := ambiguous(fold(name), kind); ok {
			return Unit{}, fmt.Errorf("%q is ambiguous: %s", name, why)
		}
	}
	if other, ok := Identify(name); ok {
		return Unit{}, fmt.Errorf("%q is a unit of %s, not of %s; use one of: %s",
			name, other.Kind, strings.Join(wanted, " or "), strings.Join(examples, ", "))
	}
	return Unit{}, fmt.Errorf("%q is not a known unit of %s; %s", name, strings.Join(wanted, " or "), suggest.Hint(name, examples))
}

// Identify finds a unit of any kind. "K" is a temperature, and "bar" a pressure difference.
func Identify(name string) (Unit, bool) { return find(name, identifyOrder) }

func find(name string, kinds []Kind) (Unit, bool) {
	key := fold(name)
	for _, kind := range kinds {
		if unit, ok := catalogue()[kind][key]; ok {
			unit.Name = strings.TrimSpace(name)
			return unit, true
		}
	}
	return Unit{}, false
}

// ErrNoUnit is wrapped by the error for a bare number where a unit is needed.
var ErrNoUnit = errors.New("has no unit")

// Parse reads a number with an optional unit, such as "15 m2". A bare number is in hxmon's own unit.
func Parse(text string, kind Kind) (float64, error) {
	value, _, err := ParseWithUnit(text, kind)
	if errors.Is(err, ErrNoUnit) {
		return value, nil
	}
	return value, err
}

// ParseWithUnit reads a number and a unit of one of the given kinds, and returns the value in SI.
// For a bare number it returns that number and ErrNoUnit.
func ParseWithUnit(text string, kinds ...Kind) (float64, Unit, error) {
	number, name, err := Split(text)
	if err != nil {
		return 0, Unit{}, err
	}
	if name == "" {
		return number, Unit{}, fmt.Errorf("%q %w; write it as in \"%s %s\"", text, ErrNoUnit, strings.TrimSpace(text), usual[kinds[0]][0])
	}
	unit, err := Lookup(name, kinds...)
	if err != nil {
		return 0, Unit{}, err
	}
	if math.IsInf(unit.ToSI(number), 0) {
		return 0, Unit{}, fmt.Errorf("%q is too large", text)
	}
	return unit.ToSI(number), unit, nil
}

var (
	leadingNumber = regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?`)
	moreDigits    = regexp.MustCompile(`^[,.'_\s]\s*\d`)
)

// Split separates a quantity's number from whatever follows it.
func Split(text string) (number float64, unit string, err error) {
	trimmed := strings.ReplaceAll(strings.TrimSpace(text), "−", "-")
	digits := leadingNumber.FindString(trimmed)
	if digits == "" {
		return 0, "", fmt.Errorf("%q does not start with a number", text)
	}
	// "1,500" is one and a half in Berlin and fifteen hundred in Houston.
	if moreDigits.MatchString(trimmed[len(digits):]) {
		return 0, "", fmt.Errorf("%q is ambiguous: write the number with a decimal point and no thousands separator", text)
	}
	number, err = strconv.ParseFloat(digits, 64)
	if err != nil {
		return 0, "", fmt.Errorf("%q is too large", text)
	}
	return number, strings.TrimSpace(trimmed[len(digits):]), nil
}

// InBarrels reports whether a volume flow is written in barrels, which plants state at 60 °F.
func InBarrels(name string) bool {
	return strings.HasPrefix(strings.TrimLeft(fold(name), "km"), "b")
}

// StandardVolume reports whether a volume flow is written in normal or standard m³ or ft³, and at which temperature
// in °C those are customarily stated. Only standard m³ serve for liquids too.
func StandardVolume(name string) (celsius float64, gasOnly, ok bool) {
	key := strings.TrimLeft(fold(name), "km")
	switch {
	case strings.HasPrefix(key, "nm3"):
		return 0, true, true
	case strings.HasPrefix(key, "sm3"):
		return 15, false, true
	case strings.HasPrefix(key, "scf"):
		return (60 - 32) * rankine, true, true
	}
	return 0, false, false
}
