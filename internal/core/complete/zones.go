package complete

import (
	"math"

	"github.com/hxmon/hxmon/internal/core/reading"
	"github.com/hxmon/hxmon/internal/model/fluid"
	"github.com/hxmon/hxmon/rating"
)

// The zones of a stream that changes phase, in the order in which a hot one passes them.
const (
	vapourZone = iota
	changingZone
	liquidZone
)

// Zones describes water or steam that is superheated or subcooled beside changing phase.
type Zones struct {
	// MeanDifference is the weighted one, in K. It is zero when there are no zones, and when Err says why it has no value.
	MeanDifference float64
	Err            error
	// VapourShare and LiquidShare are those zones' parts of the UA.
	VapourShare, LiquidShare float64

	// heats are in J/kg, and edges are the temperatures between and beyond them.
	heats [3]float64
	edges [4]float64
}

// addSensibleHeats makes a stream's latent heat all the heat between its ends. A thermometer that reads on the wrong
// side of saturation shows a zone that is not there.
func (in *Inputs) addSensibleHeats(s *stream, w *reading.Window) {
	saturation := *s.inlet
	vapour, liquid := saturation, saturation
	if s.config.Vapour.Temperature != nil {
		vapour = max(saturation, w.Values[reading.Vapour].Number())
	}
	if s.config.Liquid.Temperature != nil {
		liquid = min(saturation, w.Values[reading.Liquid].Number())
	}
	z := &in.Zones
	z.edges = [...]float64{vapour, saturation, saturation, liquid}
	z.heats[changingZone] = s.LatentHeat
	if vapour > saturation {
		var inRange bool
		z.heats[vapourZone], inRange = fluid.Superheat(vapour, saturation)
		in.noteRange(s, inRange)
	}
	z.heats[liquidZone] = enthalpyChange(fluid.Water(0), liquid, saturation)
	s.LatentHeat += z.heats[vapourZone] + z.heats[liquidZone]
}

// splitZones finds the other stream's temperature at each edge, as in counterflow. The stream that changes phase then
// stands in Point as one that carries the same heat between its real ends, which the other stream may cross saturation to reach.
func (in *Inputs) splitZones(s, other *stream) {
	z := &in.Zones
	in.Derived = true
	vapour, liquid := z.edges[vapourZone], z.edges[liquidZone+1]
	if !(vapour > liquid) || math.IsNaN(*other.inlet+*other.outlet) {
		return
	}
	// The vapour is always at the hot end, where the other stream is at its warmest.
	warm, cool := *other.outlet, *other.inlet
	if other.side == reading.Hot {
		warm, cool = cool, warm
	}
	total := z.heats[vapourZone] + z.heats[changingZone] + z.heats[liquidZone]
	between := func(share float64) float64 {
		if other.config.Fluid == nil || share == 0 || share == 1 {
			return warm + share*(cool-warm)
		}
		return TemperatureAfter(other.config.Fluid, warm, share*enthalpyChange(other.config.Fluid, warm, cool))
	}
	otherEdges := [...]float64{warm, between(z.heats[vapourZone] / total), between(1 - z.heats[liquidZone]/total), cool}
	hot, cold := z.edges, otherEdges
	*s.inlet, *s.outlet = vapour, liquid
	if s.side == reading.Cold {
		hot, cold = cold, hot
		*s.inlet, *s.outlet = liquid, vapour
	}
	*s.Stream = rating.Stream{Flow: s.Flow, FlowAccuracy: s.FlowAccuracy, Cp: s.LatentHeat / (vapour - liquid), CpAccuracy: s.CpAccuracy}
	in.Geometry = rating.Geometry{Arrangement: rating.Counterflow}

	var zones [len(z.heats)]rating.Zone
	for i := range zones {
		zones[i] = rating.Zone{Duty: z.heats[i], Temperatures: rating.Temperatures{HotIn: hot[i], HotOut: hot[i+1], ColdIn: cold[i+1], ColdOut: cold[i]}}
	}
	z.MeanDifference, z.Err = rating.WeightedMeanDifference(zones[:]...)
	shareOfUA := func(zone rating.Zone) float64 {
		lmtd, err := rating.LMTD(zone.Temperatures)
		if err != nil {
			return 0
		}
		return zone.Duty / total * z.MeanDifference / lmtd
	}
	z.VapourShare, z.LiquidShare = shareOfUA(zones[vapourZone]), shareOfUA(zones[liquidZone])
}
