package rate

import (
	"time"

	"github.com/hxmon/hxmon/config"
)

// WarmthSlopes returns the share by which the clean resistance grows when each stream is a kelvin warmer throughout.
// It follows the datasheet's films, and is zero where there are none or a viscosity is not known.
func WarmthSlopes(e *config.Exchanger, c Conditions) (slopes [2]float64) {
	if e.Hot.Transport == nil && e.Cold.Transport == nil {
		return slopes
	}
	x := New(e)
	x.Baseline = nil
	x.First.learn(&c, cleanHours)
	base, ok := x.CleanAt(time.Time{}, c)
	for side := range slopes {
		warmer := c
		warmer.Means[side]++
		moved, movedOK := x.CleanAt(time.Time{}, warmer)
		if ok && movedOK {
			slopes[side] = moved.Resistance/base.Resistance - 1
		}
	}
	return slopes
}
