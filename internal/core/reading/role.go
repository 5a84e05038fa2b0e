package reading

import (
	"cmp"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/result"
)

// Side is one of an exchanger's two streams.
type Side uint8

const (
	Hot Side = iota
	Cold
)

// Sides lists both.
var Sides = [...]Side{Hot, Cold}

func (s Side) String() string { return [...]string{Hot: "hot", Cold: "cold"}[s] }

// Other returns the side across the wall.
func (s Side) Other() Side { return [...]Side{Hot: Cold, Cold: Hot}[s] }

// Of returns the side's config.
func (s Side) Of(e *config.Exchanger) *config.Side {
	if s == Hot {
		return &e.Hot
	}
	return &e.Cold
}

// Roles returns the roles that every side has.
func (s Side) Roles() *SideRoles { return &sideRoles[s] }

// SideRoles names the roles of one side.
type SideRoles struct{ Inlet, Outlet, Flow, Drop, BypassFlow Role }

var sideRoles = [...]SideRoles{Hot: {HotIn, HotOut, HotFlow, HotDrop, HotBypassFlow}, Cold: {ColdIn, ColdOut, ColdFlow, ColdDrop, ColdBypassFlow}}

// Role is the place of a reading in an exchanger. A new one is a constant here and a row of definitions.
type Role uint8

// A flow comes after the temperatures of its side, because its density depends on them.
const (
	HotIn Role = iota
	HotOut
	HotFlow
	HotDrop
	ColdIn
	ColdOut
	ColdFlow
	ColdDrop
	HotStreamFlow
	ColdStreamFlow
	HotStreamOutlet
	ColdStreamOutlet
	// Running belongs to the whole exchanger, and counts as the hot side's.
	Running
	HotBypassFlow
	ColdBypassFlow
	// These five serve whichever side has them, and count as the hot side's.
	BundleOutlet
	BypassValve
	FanSpeed
	Vapour
	Liquid
	NumRoles
)

var (
	// Temperatures are the four terminal temperatures.
	Temperatures = [...]Role{HotIn, HotOut, ColdIn, ColdOut}
	// Rated are the roles that a rating needs. A pressure drop is only a second opinion.
	Rated = [...]Role{HotIn, HotOut, ColdIn, ColdOut, HotFlow, ColdFlow}
	// Needed adds those of bypasses, fans and zones.
	Needed = [...]Role{HotIn, HotOut, ColdIn, ColdOut, HotFlow, ColdFlow, HotBypassFlow, ColdBypassFlow, BundleOutlet, BypassValve, FanSpeed, Vapour, Liquid}
)

// quantity is what a role holds once it is screened, whatever its sensor measures.
type quantity uint8

const (
	temperature  quantity = iota // °C
	massFlow                     // kg/s
	pressureDrop                 // Pa
	state                        // The share of the window for which it is on.
	position                     // from 0 to 1
)

type definition struct {
	name     string
	side     Side
	quantity quantity
	field    result.Field
	of       func(*config.Exchanger) *config.Reading
}

var definitions = [NumRoles]definition{
	HotIn:    {"hot inlet", Hot, temperature, result.HotIn, func(e *config.Exchanger) *config.Reading { return e.Hot.Inlet }},
	HotOut:   {"hot outlet", Hot, temperature, result.HotOut, func(e *config.Exchanger) *config.Reading { return e.Hot.Outlet }},
	HotFlow:  {"hot flow", Hot, massFlow, result.HotFlow, func(e *config.Exchanger) *config.Reading { return e.Hot.Flow }},
	HotDrop:  {"hot pressure drop", Hot, pressureDrop, result.HotDP, func(e *config.Exchanger) *config.Reading { return e.Hot.PressureDrop }},
	ColdIn:   {"cold inlet", Cold, temperature, result.ColdIn, func(e *config.Exchanger) *config.Reading { return e.Cold.Inlet }},
	ColdOut:  {"cold outlet", Cold, temperature, result.ColdOut, func(e *config.Exchanger) *config.Reading { return e.Cold.Outlet }},
	ColdFlow: {"cold flow", Cold, massFlow, result.ColdFlow, func(e *config.Exchanger) *config.Reading { return e.Cold.Flow }},
	ColdDrop: {"cold pressure drop", Cold, pressureDrop, result.ColdDP, func(e *config.Exchanger) *config.Reading { return e.Cold.PressureDrop }},

	HotStreamFlow:    {"hot stream's flow", Hot, massFlow, result.HotStreamFlow, func(e *config.Exchanger) *config.Reading { return e.Hot.StreamFlow }},
	ColdStreamFlow:   {"cold stream's flow", Cold, massFlow, result.ColdStreamFlow, func(e *config.Exchanger) *config.Reading { return e.Cold.StreamFlow }},
	HotStreamOutlet:  {"hot stream's outlet", Hot, temperature, result.HotStreamOutlet, func(e *config.Exchanger) *config.Reading { return e.Hot.StreamOutlet }},
	ColdStreamOutlet: {"cold stream's outlet", Cold, temperature, result.ColdStreamOutlet, func(e *config.Exchanger) *config.Reading { return e.Cold.StreamOutlet }},

	Running:        {"running state", Hot, state, result.Running, func(e *config.Exchanger) *config.Reading { return e.Running }},
	HotBypassFlow:  {"bypass flow", Hot, massFlow, result.BypassFlow, func(e *config.Exchanger) *config.Reading { return bypass(e.Hot.Bypass).Flow }},
	ColdBypassFlow: {"bypass flow", Cold, massFlow, result.BypassFlow, func(e *config.Exchanger) *config.Reading { return bypass(e.Cold.Bypass).Flow }},
	BundleOutlet:   {"bundle's outlet", Hot, temperature, result.BundleOutlet, func(e *config.Exchanger) *config.Reading { return bypass(e.Hot.Bypass, e.Cold.Bypass).BundleOutlet }},
	BypassValve:    {"bypass valve", Hot, position, result.BypassValve, func(e *config.Exchanger) *config.Reading { return bypass(e.Hot.Bypass, e.Cold.Bypass).Valve }},
	FanSpeed:       {"fans' speed", Hot, position, result.FanSpeed, func(e *config.Exchanger) *config.Reading { return e.Cold.FanSpeed }},
	Vapour: {"vapour's temperature", Hot, temperature, result.Vapour, func(e *config.Exchanger) *config.Reading {
		return cmp.Or(e.Hot.Vapour.Temperature, e.Cold.Vapour.Temperature)
	}},
	Liquid: {"liquid's temperature", Hot, temperature, result.Liquid, func(e *config.Exchanger) *config.Reading {
		return cmp.Or(e.Hot.Liquid.Temperature, e.Cold.Liquid.Temperature)
	}},
}

// bypass returns the first of some sides' bypasses that there is, or an empty one.
func bypass(sides ...*config.Bypass) *config.Bypass {
	return cmp.Or(cmp.Or(sides...), &config.Bypass{})
}

func (r Role) String() string { return definitions[r].name }

// Side returns the stream that the role belongs to.
func (r Role) Side() Side { return definitions[r].side }

// Field returns the result field that holds the role's value.
func (r Role) Field() result.Field { return definitions[r].field }

// Of returns the exchanger's reading in this role, or nil.
func (r Role) Of(e *config.Exchanger) *config.Reading { return definitions[r].of(e) }

func (r Role) IsTemperature() bool { return definitions[r].quantity == temperature }

func (r Role) IsFlow() bool { return definitions[r].quantity == massFlow }

// IsNeeded reports whether a fault in this role keeps a window from being rated.
func (r Role) IsNeeded() bool {
	return definitions[r].quantity != pressureDrop && r != Running && !r.IsOfStream()
}

// MayRest reports whether the role's value can be constant for months, as that of a shut bypass or of fans at full speed is.
func (r Role) MayRest() bool {
	return definitions[r].quantity == position || r == Running || definitions[r].field == result.BypassFlow
}

// IsOfStream reports whether the role describes a network's whole stream, and not the exchanger.
func (r Role) IsOfStream() bool { return r >= HotStreamFlow && r <= ColdStreamOutlet }
