package rate

import (
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/reading"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/rating"
)

// cleanHours is the time of first running that stands for the clean pressure drop where there is no baseline,
// and for design temperatures that the config lacks.
const cleanHours = 24

var dropFields = [...]struct{ drop, ratio result.Field }{
	reading.Hot: {result.HotDP, result.HotDPRatio}, reading.Cold: {result.ColdDP, result.ColdDPRatio},
}

// Friction is the clean exchanger's pressure drop on one side, learned as the mean drop at a flow of 1 kg/s.
type Friction struct{ Sum, Hours float64 }

func (f *Friction) learn(drop, flow, hours float64) {
	if flow > 0 {
		f.Sum += hours * drop / rating.PressureDropRatio(flow)
		f.Hours += hours
	}
}

// ratio returns a pressure drop over that of the clean exchanger at the same flow. The side's configured clean drop
// comes before what has been learned.
func (f *Friction) ratio(side *config.Side, drop, flow float64) rating.Optional {
	if side.CleanPressureDrop > 0 {
		return rating.Optional{Value: drop / (side.CleanPressureDrop * rating.PressureDropRatio(flow/side.DesignFlow)), Known: true}
	}
	return rating.Optional{Value: drop * f.Hours / (f.Sum * rating.PressureDropRatio(flow)), Known: f.Sum > 0}
}

func (x *Exchanger) ratePressureDrops(out *result.Rating, flows result.Flows) {
	for _, side := range &reading.Sides {
		drop, measured := out.Get(dropFields[side].drop)
		if measured && flows[side] > 0 {
			set(out, dropFields[side].ratio, x.Friction[side].ratio(side.Of(x.config), drop, flows[side]))
		}
	}
}
