package rate

import (
	"math"

	"github.com/hxmon/hxmon/rating"
)

const reasonTightApproach = "no Ft or U: the temperatures cross, but by less than the thermometers' accuracy, so the approach is too small to measure"

// withinAccuracy reports whether impossible temperatures would be possible if the thermometers were off by their accuracy.
func withinAccuracy(p *rating.Point) bool {
	t := p.Temperatures
	if t.HotOut > t.HotIn && t.HotOut-t.HotIn <= math.Hypot(p.Hot.InletAccuracy, p.Hot.OutletAccuracy) {
		t.HotOut = t.HotIn
	}
	if t.ColdOut < t.ColdIn && t.ColdIn-t.ColdOut <= math.Hypot(p.Cold.InletAccuracy, p.Cold.OutletAccuracy) {
		t.ColdOut = t.ColdIn
	}
	// Every approach is the difference of a hot and a cold reading.
	slack := math.Hypot(max(p.Hot.InletAccuracy, p.Hot.OutletAccuracy), max(p.Cold.InletAccuracy, p.Cold.OutletAccuracy))
	t.HotIn += slack
	t.HotOut += slack
	_, err := p.Ft(t)
	return err == nil && (t.HotOut < t.HotIn || t.ColdOut > t.ColdIn)
}
