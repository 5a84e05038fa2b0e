package fouling

import (
	"math"

	"github.com/hxmon/hxmon/config"
)

// frictionExponent is the power of the flow that a turbulent pressure drop follows, with f ∝ Re^−0.2.
const frictionExponent = 1.8

// Friction is the clean unit's pressure drop on one side, learned as the mean of ΔP/flow^1.8.
type Friction struct {
	Sum   float64 `json:"sum"`
	Hours float64 `json:"hours"`
}

// Learn adds one OK window of clean running.
func (f *Friction) Learn(drop, flow, hours float64) {
	f.Sum += hours * drop / math.Pow(flow, frictionExponent)
	f.Hours += hours
}

// Ratio returns a pressure drop over that of the clean unit at the same flow. The side's configured clean drop
// comes before what has been learned.
func (f *Friction) Ratio(side *config.Side, drop, flow float64) (float64, bool) {
	if side.CleanPressureDrop > 0 {
		return drop / (side.CleanPressureDrop * math.Pow(flow/side.DesignFlow, frictionExponent)), true
	}
	return drop * f.Hours / (f.Sum * math.Pow(flow, frictionExponent)), f.Sum > 0
}
