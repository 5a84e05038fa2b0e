package monitor

import (
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/fouling"
	"github.com/hxmon/hxmon/internal/model/result"
)

// usualMemory is the time over which a unit's usual scale is averaged.
const usualMemory = 7 * 24 * time.Hour

// unit is one exchanger. Units share nothing that changes.
type unit struct {
	state
	index          int
	config         *config.Exchanger
	site           string
	interval       time.Duration
	windowsPerHour int64
	location       *time.Location
	sink           Sink
	sides          [2]*config.Side
	inputs         [roles]input
	channels       []channel
	datasheet      *fouling.Datasheet
	outlook        result.Outlook

	// late is nil while no late samples are being worked in.
	late *lateWork
	// unsaved says that the state has changed in a way that a restart must not lose.
	unsaved bool
	// reason caches the text of a fault, and reasonSignature what it was made from.
	reason          string
	reasonSignature uint64
}

func (u *unit) init(cfg *config.Config, index int, sink Sink) {
	e := &cfg.Exchangers[index]
	*u = unit{
		index: index, config: e, site: cfg.Site, interval: cfg.Interval, location: cfg.Location, sink: sink,
		sides: [2]*config.Side{&e.Hot, &e.Cold}, datasheet: fouling.NewDatasheet(e), windowsPerHour: max(1, int64(time.Hour/cfg.Interval)),
	}
	u.Baseline = fouling.NewBaseline(e)
	count := 0
	for r := range roles {
		if u.inputs[r].reading = u.sides[r.side()].Readings()[r%coldIn]; u.inputs[r].reading != nil {
			count += len(u.inputs[r].reading.Tags)
		}
	}
	u.channels = make([]channel, 0, count)
	for r := range roles {
		if input := &u.inputs[r]; input.reading != nil {
			first := len(u.channels)
			for _, tag := range input.reading.Tags {
				u.channels = append(u.channels, channel{lane: newLane(), unit: u, role: r, reading: input.reading, tag: &cfg.Tags[tag]})
			}
			input.channels = u.channels[first:]
			input.converted = input.reading.Measures == config.Pressure || input.reading.Measures == config.VolumeFlow
			input.isTemperature = input.reading.Measures == config.Temperature
		}
	}
	u.outlook = u.Trend.Outlook(e)
}

// gather fills in a window's readings from their tags' summaries.
func (u *unit) gather(in *inputs) {
	for r := range roles {
		u.gatherRole(r, in)
	}
}

func (u *unit) gatherRole(r role, in *inputs) {
	if input := &u.inputs[r]; input.reading != nil {
		if in[r] = input.combine(); input.converted {
			u.convert(r, in)
		}
	} else if r == hotOut || r == coldOut {
		in[r] = in[r-1]
	}
}

// close rates one window, and lets it move the alerts and the trend. out is scratch space.
func (u *unit) close(g grid, window int64, out *result.Rating) {
	var in inputs
	end := g.start(window + 1)
	for i := range u.channels {
		c := &u.channels[i]
		if c.summary, _ = c.summarise(g, window); c.habits.Frozen && c.fault == healthy {
			c.summary = summary{fault: frozen}
		}
		if len(c.Past) > 0 && u.late == nil {
			c.forget(window + 1)
		}
	}
	u.gather(&in)
	steady := u.Steadiness.observe(u, &in, end, g.interval)
	u.followPhaseChange(&in)
	u.assess(out, g.time(window), &in, steady, true)
	u.sink.Rating(u.index, out)

	u.learnScale(out, &in)
	doubt := u.judgeSensors(out, &in, end)
	u.judgeWindow(out, &in, steady, doubt, end)
	// It can take days to be sure that a sensor is frozen. Meanwhile the unit counts as running, but not as rated.
	if doubt != usualRest && out.Status == result.OK {
		out.Status = result.Transient
	}
	u.addToDay(out, end)
}

func (u *unit) learnScale(r *result.Rating, in *inputs) {
	if r.Status == result.OK {
		u.Usual.learn(in, number(r, result.Duty), float64(usualMemory)/float64(u.interval))
	}
}

// followPhaseChange gives the outlet of a side with one temperature whatever screening made of that temperature.
func (u *unit) followPhaseChange(in *inputs) {
	if u.sides[0].PhaseChange {
		in[hotOut] = in[hotIn]
	}
	if u.sides[1].PhaseChange {
		in[coldOut] = in[coldIn]
	}
}
