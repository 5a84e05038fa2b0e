package rate

import (
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/reading"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/rating"
)

// Conditions are what the clean U depends on. They describe the bundle, without any bypass.
type Conditions struct {
	Flows result.Flows
	// Means holds each stream's temperature in °C, as its mean over the surface, and Changes its change in K.
	Means, Changes [2]float64
	// Flux is the duty over the area, in W/m².
	Flux float64
	// Zones holds the vapour's and the liquid's share of the UA.
	Zones [2]float64
}

// NewConditions returns the conditions of a bundle without zones.
func NewConditions(e *config.Exchanger, t rating.Temperatures, flows result.Flows, duty float64) (c Conditions) {
	c.Flows = flows
	c.setTemperatures(e, t, duty)
	return c
}

// setTemperatures, like the other steps of each window, fills in a struct of arrays in place, since returning one costs a copy.
func (c *Conditions) setTemperatures(e *config.Exchanger, t rating.Temperatures, duty float64) {
	// More of the surface lies toward the end with the smaller difference. With this share from the cold end, the two means
	// differ by the LMTD, to the first order.
	share, hotEnd, coldEnd := 0.5, t.HotIn-t.ColdOut, t.HotOut-t.ColdIn
	if hotEnd > 0 && coldEnd > 0 {
		share -= (hotEnd - coldEnd) / (6 * (hotEnd + coldEnd))
	}
	drop, rise := t.HotIn-t.HotOut, t.ColdOut-t.ColdIn
	c.Means[reading.Hot], c.Means[reading.Cold] = t.HotOut+share*drop, t.ColdIn+share*rise
	c.Changes[reading.Hot], c.Changes[reading.Cold] = drop, rise
	if e.Area > 0 {
		c.Flux = duty / e.Area
	}
}

// Bundle returns the temperatures and flows of a rating or a day, with any bypass taken off.
func Bundle(e *config.Exchanger, v *result.Values) (rating.Temperatures, result.Flows) {
	t, flows := v.Temperatures(), v.Flows()
	if isBypassed(e, v) {
		side := bypassedSide(e)
		*outletOf(&t, side) = v.Number(result.BundleOutlet)
		flows[side] *= 1 - v.Number(result.BypassShare)
	}
	return t, flows
}

// AsBundle returns a rating's values as they would be if its bundle had no bypass, and the same flow through it.
func AsBundle(e *config.Exchanger, v result.Values) result.Values {
	if !isBypassed(e, &v) {
		return v
	}
	side := bypassedSide(e)
	t, flows := Bundle(e, &v)
	flow := side.Roles().Flow.Field()
	if !v.Has(flow) {
		flow = result.InferredFlow
	}
	v.Set(flow, flows[side])
	v.Set(side.Roles().Outlet.Field(), *outletOf(&t, side))
	v.Clear(result.BypassShare)
	return v
}

// ConditionsOf returns those of a rating or a day.
func ConditionsOf(e *config.Exchanger, v *result.Values) (c Conditions) {
	c.set(e, v)
	return c
}

func (c *Conditions) set(e *config.Exchanger, v *result.Values) {
	t := v.Temperatures()
	c.Flows = v.Flows()
	if isBypassed(e, v) {
		t, c.Flows = Bundle(e, v)
	}
	c.setTemperatures(e, t, v.Number(result.Duty))
	c.Zones[0], c.Zones[1] = v.Number(result.VapourZone), v.Number(result.LiquidZone)
}

func isBypassed(e *config.Exchanger, v *result.Values) bool {
	return v.Has(result.BypassShare) && (e.Hot.Bypass != nil || e.Cold.Bypass != nil)
}

func bypassedSide(e *config.Exchanger) reading.Side {
	if e.Hot.Bypass != nil {
		return reading.Hot
	}
	return reading.Cold
}

func inletOf(t *rating.Temperatures, side reading.Side) float64 {
	return [...]float64{reading.Hot: t.HotIn, reading.Cold: t.ColdIn}[side]
}

func outletOf(t *rating.Temperatures, side reading.Side) *float64 {
	return [...]*float64{reading.Hot: &t.HotOut, reading.Cold: &t.ColdOut}[side]
}

// Usual is the mean of the conditions over some hours, but for the flows.
type Usual struct {
	Hours          float64
	Means, Changes [2]float64
	Flux           float64
	Zones          [2]float64
}

func (u *Usual) learn(c *Conditions, hours float64) {
	u.Hours += hours
	weight := hours / u.Hours
	u.Flux += weight * (c.Flux - u.Flux)
	for i := range 2 {
		u.Means[i] += weight * (c.Means[i] - u.Means[i])
		u.Changes[i] += weight * (c.Changes[i] - u.Changes[i])
		u.Zones[i] += weight * (c.Zones[i] - u.Zones[i])
	}
}

// operation is some conditions, with the state of each film in them.
type operation struct {
	Conditions
	states [2]filmState
}

// operate fills in the films' states from the operation's conditions.
func (both *films) operate(op *operation) {
	for side := range both {
		both[side].state(&op.Conditions, &op.states[side])
	}
}
