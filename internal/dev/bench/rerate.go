package main

import (
	"fmt"
	"strings"
	"time"

	"github.com/hxmon/hxmon/internal/dev/simulate"
	"github.com/hxmon/hxmon/internal/dev/testserver"
)

const rerateExchangers = 4

// benchRerate fills a store under a wrong area, and rates it again under the right one.
func benchRerate(r *run) {
	plant := &feed{exchangers: rerateExchangers}
	measure := func(length time.Duration) (stored, rerated replayCost) {
		right := fmt.Sprintf("interval: 1m\ndata_dir: %q\n%s", r.TempDir(), plant.exchangersConfig())
		wrong := strings.Replace(right, "area: ", "area: 1", 1)
		history := writeHistory(r, plant, length, time.Minute)
		stored = commandCost(r, nil, "replay", "--store", "--config", testserver.WriteFile(r, "hxmon.yaml", wrong), history)
		rerated = commandCost(r, nil, "rerate", "--config", testserver.WriteFile(r, "hxmon.yaml", right))
		return stored, rerated
	}
	stored, rerated := measure(365 * simulate.Day)
	r.note("hxmon replay --store", "%.1f s, using %.1f s of CPU", stored.wall.Seconds(), stored.cpu.Seconds())
	r.note("hxmon rerate", "%.1f s, using %.1f s of CPU", rerated.wall.Seconds(), rerated.cpu.Seconds())
	ratio := rerated.wall.Seconds() / stored.wall.Seconds()
	r.target("wall time against replay --store", ratio <= 1.5, "%.2f, at most 1.5", ratio)
	_, short := measure(365 * simulate.Day / 10)
	r.target("memory with ten times the history", rerated.peakMB < 1.25*short.peakMB, "%.0f MB against %.0f", rerated.peakMB, short.peakMB)
}
