// Package quantity lists the kinds of value that people are shown.
package quantity

// Kind is a kind of value that has one unit in each system of units.
type Kind uint8

// The kinds. Ratio has no unit, Share is shown in percent, and Money is in the configured currency.
const (
	Ratio Kind = iota
	Share
	Temperature
	TemperatureDifference
	Duty
	Conductance
	Coefficient
	Resistance
	MassFlow
	Area
	SpecificHeat
	LatentHeat
	Density
	PressureDrop
	Mass
	Money
	Velocity
	// Count is a large number with no unit.
	Count
	// NumKinds is the number of kinds.
	NumKinds
)
