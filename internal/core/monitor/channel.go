package monitor

import (
	"math"
	"slices"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/sample"
)

// The believable range of any temperature, in °C, and the size of any other value in its own unit.
const (
	coldest, hottest = -273, 1800
	largest          = 1e15
)

var (
	// sentinels are what gateways and converters send for "no value": runs of nines and the ends of integer types.
	sentinels = []float64{
		-999, -999.9, -999.25, -9999, -9999.9, -99999, -999999, 999.9, 9999, 9999.9, 99999, 999999,
		32767, -32767, -32768, 3276.7, -3276.8, 65535, 6553.5, 2147483647, -2147483648, 4294967295,
	}
	// burnouts are the ends of the ranges of Pt100 and type K sensors in °C, which transmitters show for a broken one.
	burnouts = []float64{-200, 850, 1372}
)

// channel is one tag as one reading of one exchanger uses it.
type channel struct {
	lane
	habits  habits
	unit    *unit
	reading *config.Reading
	tag     *config.Tag
	// backlog is nil until the tag has had a gap or a sample out of order.
	backlog *backlog
	role    role
	// summary is the tag over the window being rated, and then stays until the next.
	summary
}

func (c *channel) add(m *Monitor, s *sample.Sample) {
	next := c.screen(s)
	window := m.windowOf(s.Time)
	last := &c.Current.Last
	if s.Historical || s.Time < last.At {
		c.addOutOfOrder(m, next)
		return
	}
	if next.Fault == healthy && s.Time > last.At && c.habits.observe(next.Value, s.Time, c.accuracy(next.Value)) &&
		last.Fault == healthy && window == c.Current.Window {
		last.Fault = spike
	}
	if window > c.Current.Window+1 && c.started() {
		c.noteGap(window)
	}
	if window <= m.closed {
		m.noteLate(c, window)
	}
	wanted := m.closed + 1
	if late := c.unit.late; late != nil {
		wanted = min(wanted, late.keepFrom)
	}
	c.lane.add(m.grid, next, window, wanted)
}

// screen converts a sample to SI and judges it by itself.
func (c *channel) screen(s *sample.Sample) held {
	hold := c.tag.MaxAge
	if s.Hold > 0 {
		hold = s.Hold
	}
	next := held{At: s.Time, Until: s.Time + int64(hold), Value: s.Value*c.reading.Scale + c.reading.Offset}
	if next.Until < s.Time {
		next.Until = math.MaxInt64
	}
	switch {
	case s.Quality == sample.Gone:
		return held{At: s.Time, Until: s.Time, Fault: silent}
	case s.Quality == sample.Bad:
		next.Value, next.Fault = 0, flagged
	case !c.believable(s.Value, next.Value):
		next.Value, next.Fault = 0, outOfRange
	}
	return next
}

func (c *channel) believable(raw, value float64) bool {
	r := c.reading
	isTemperature := c.unit.inputs[c.role].isTemperature
	if !(math.Abs(raw) < largest) || value < r.Min || value > r.Max || isTemperature && (value < coldest || value > hottest) {
		return false
	}
	// A real value may pass through any number, but it does not jump there.
	if math.Abs(value-c.habits.Value) <= 0.1*math.Abs(value) {
		return true
	}
	isListed := func(list []float64, number float64) bool {
		// Single precision on the way leaves -999.9 a little off.
		return slices.ContainsFunc(list, func(known float64) bool { return math.Abs(number-known) <= 1e-7*math.Abs(known) })
	}
	return !isListed(sentinels, raw) && !(isTemperature && isListed(burnouts, value))
}

// accuracy is the sensor's 95% limit at a value.
func (c *channel) accuracy(value float64) float64 {
	return c.reading.Accuracy + c.reading.RelativeAccuracy*math.Abs(value)
}
