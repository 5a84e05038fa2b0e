// Package complete is the phase that turns screened readings into all the inputs of a rating.
package complete

import (
	"math"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/reading"
	"github.com/hxmon/hxmon/internal/model/fluid"
	"github.com/hxmon/hxmon/rating"
)

// beyondFluidAccuracy is the least doubt about properties taken from the edge of their range: that of a correlation for oil.
const beyondFluidAccuracy = 0.05

// Inputs is all that a rating needs. A temperature that is not known is NaN.
type Inputs struct {
	rating.Point
	// BeyondFluidData says that a temperature lies outside a fluid's data, so the nearest properties were used.
	BeyondFluidData bool
}

// Exchanger fills in the inputs of one exchanger from its window.
func Exchanger(e *config.Exchanger, w *reading.Window, out *Inputs) {
	*out = Inputs{}
	out.Geometry = e.Geometry
	out.Area = e.Area
	out.Basis = e.DutyBasis
	out.HotIn, out.HotOut = out.describe(&out.Hot, &e.Hot, w, reading.Hot.Roles())
	out.ColdIn, out.ColdOut = out.describe(&out.Cold, &e.Cold, w, reading.Cold.Roles())
}

// describe fills in one stream, and returns its temperatures.
func (in *Inputs) describe(stream *rating.Stream, side *config.Side, w *reading.Window, roles *reading.SideRoles) (inlet, outlet float64) {
	inlet, outlet = w.Values[roles.Inlet].Number(), w.Values[roles.Outlet].Number()
	stream.InletAccuracy, stream.OutletAccuracy = w.Values[roles.Inlet].Accuracy, w.Values[roles.Outlet].Accuracy
	stream.PhaseChange = side.PhaseChange
	stream.LatentHeat = side.LatentHeat
	stream.CpAccuracy = side.PropertyAccuracy
	flow := &w.Values[roles.Flow]
	if flow.Fault == reading.Healthy && flow.Mean > 0 {
		stream.Flow, stream.FlowAccuracy = flow.Mean, flow.Accuracy
	}
	inRange := true
	switch {
	case math.IsNaN(inlet + outlet):
	case side.PhaseChange && side.Steam && side.LatentHeat == 0:
		stream.LatentHeat, inRange = fluid.LatentHeat(inlet)
	case !side.PhaseChange && side.Fluid != nil:
		stream.Cp, inRange = side.Fluid.Cp(inlet, outlet)
	}
	if !inRange {
		stream.CpAccuracy = max(stream.CpAccuracy, beyondFluidAccuracy)
		in.BeyondFluidData = true
	}
	return inlet, outlet
}
