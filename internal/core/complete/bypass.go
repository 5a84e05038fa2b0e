package complete

import (
	"math"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/reading"
	"github.com/hxmon/hxmon/rating"
)

// MostBypassed is the share from which an exchanger counts as out of use: the bundle's outlet would carry ten times
// the error of the thermometer after the mixing.
const MostBypassed = 0.9

// divert turns a whole stream into the part that passes the bundle.
func (in *Inputs) divert(s *stream, w *reading.Window, extra float64) {
	share := s.config.Bypass.Share
	switch {
	case s.config.Bypass.Flow != nil:
		share = w.Values[s.side.Roles().BypassFlow].Number() / s.Flow
	case s.config.Bypass.BundleOutlet != nil:
		bundle := w.Values[reading.BundleOutlet].Number()
		share = 1 - enthalpyChange(s.config.Fluid, *s.inlet, *s.outlet)/enthalpyChange(s.config.Fluid, *s.inlet, bundle)
	}
	share = max(0, share+extra) // A shut bypass reads a little to either side of zero.
	in.Derived = true
	if math.IsNaN(share+*s.inlet+*s.outlet) || math.IsInf(share, 0) {
		return
	}
	if share >= MostBypassed {
		in.Idle = "nearly all of a stream goes around the bundle"
		return
	}
	in.Bypass = rating.Optional{Value: share, Known: true}
	*s.outlet = BundleOutlet(s.config.Fluid, *s.inlet, *s.outlet, share)
	s.Flow *= 1 - share
	// The duty is as before, and so are its errors.
	s.InletAccuracy /= 1 - share
	s.OutletAccuracy /= 1 - share
	in.takeCp(s)
}

// BundleOutlet returns the temperature before the mixing, from H = (H_mixed − b·H_in)/(1 − b) for a bypassed share b.
// The fluid may be nil.
func BundleOutlet(f config.Fluid, inlet, mixed, share float64) float64 {
	gain := enthalpyChange(f, inlet, mixed) / (1 - share)
	if f == nil {
		return inlet + gain
	}
	return TemperatureAfter(f, inlet, gain)
}

// enthalpyChange is in J/kg, or in K for a fluid that is nil.
func enthalpyChange(f config.Fluid, from, to float64) float64 {
	if f == nil {
		return to - from
	}
	cp, _ := f.Cp(from, to)
	return cp * (to - from)
}
