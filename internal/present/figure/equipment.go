package figure

import (
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/present/chart"
)

// equipment returns the charts of condensers, bypasses, fans and tubes. Those that an exchanger lacks have no data.
func (t *Trends) equipment() []*chart.Chart {
	fromZero := func(c *chart.Chart) *chart.Chart {
		c.Y.Zero = true
		return c
	}
	return []*chart.Chart{
		t.lines("HEI cleanliness factor", result.Cleanliness),
		fromZero(t.lines("Steam pressure", result.BackPressure, result.ExcessBackPressure)),
		fromZero(t.lines("Terminal temperature difference", result.TerminalDifference)),
		fromZero(t.lines("Bypass", result.BypassShare, result.BypassValve)),
		fromZero(t.lines("Fan speed", result.FanSpeed)),
		fromZero(t.lines("Velocity in the tubes", result.TubeVelocity)),
		fromZero(t.lines("Reynolds number in the tubes", result.TubeReynolds)),
		t.lines("Tube wall at the outlet", result.WallTemperature),
	}
}
