package rate

import (
	"github.com/hxmon/hxmon/internal/core/reading"
	"github.com/hxmon/hxmon/internal/model/fluid"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/rating"
)

const (
	reasonSlowWater = "the cooling water is slower than 0.9 m/s (3 ft/s), which lets silt settle in the tubes"
	reasonHotWall   = "the cooling water touches a wall above 60 °C (140 °F), which invites scale"
)

// rateTubes reports the flow in the tubes, and the temperature of their inner surface at the stream's outlet.
// That is the hottest which a cold stream meets, and the coldest for a hot one.
func (x *Exchanger) rateTubes(out *result.Rating, op *operation) {
	side := reading.Cold
	if x.config.HotInTubes {
		side = reading.Hot
	}
	f, s := &x.films[side], &op.states[side]
	if f.config.PhaseChange || f.config.Fluid == nil || op.Flows[side] <= 0 {
		return
	}
	density, _ := f.config.Fluid.Density(s.celsius)
	out.Set(result.TubeVelocity, op.Flows[side]/float64(max(x.config.ParallelShells, 1))/(density*x.config.Tubes.FlowArea()))
	if f.law != inTubes {
		return
	}
	out.Set(result.TubeReynolds, s.reynolds)
	t, _ := Bundle(x.config, &out.Values)
	outlet := *outletOf(&t, side)
	difference := inletOf(&t, side.Other()) - outlet
	if side == reading.Hot {
		difference = -difference
	}
	out.Set(result.WallTemperature, f.surface(outlet, out.Number(result.U)*max(0, difference), s.tubeFilm))
	if side == reading.Hot || !f.config.Steam || !fluid.IsCoolingWater(t.ColdIn) {
		return
	}
	if out.Number(result.TubeVelocity) < fluid.SlowestCoolingWater {
		explain(out, reasonSlowWater)
	}
	if out.Number(result.WallTemperature) > fluid.HottestCoolingWall {
		explain(out, reasonHotWall)
	}
}

// rateCondenser reports what a power station watches of an exchanger whose hot side condenses.
func (x *Exchanger) rateCondenser(out *result.Rating) {
	e := x.config
	t, _ := Bundle(e, &out.Values)
	out.Set(result.TerminalDifference, t.HotIn-t.ColdOut)
	if !e.Hot.Steam {
		return
	}
	pressure, inRange := fluid.SaturationPressure(t.HotIn)
	if inRange {
		out.Set(result.BackPressure, pressure)
	}
	if e.Hot.HasZones() {
		return
	}
	if cleanU, ok := out.Get(result.CleanU); ok && inRange {
		clean, _ := fluid.SaturationPressure(rating.CondensingTemperature(t.ColdIn, t.ColdOut, out.Number(result.Duty), cleanU*e.Area))
		out.Set(result.ExcessBackPressure, pressure-clean)
	}
	if velocity, ok := out.Get(result.TubeVelocity); ok && e.Cold.Steam {
		if standard, inTables := e.Tubes.HEICoefficient(velocity, t.ColdIn); inTables {
			out.Set(result.Cleanliness, out.Number(result.U)/standard)
		}
	}
}
