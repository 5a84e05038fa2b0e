package screen

import (
	"math"
	"slices"
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/reading"
	"github.com/hxmon/hxmon/internal/model/sample"
)

const (
	// coldest and hottest bound any temperature, in °C: absolute zero, and about the top of a type B thermocouple's range.
	coldest, hottest = -273, 1800
	// largest bounds any value in its own unit, which keeps products of several from overflowing.
	largest = 1e15
	// gradualChange is the relative step within which a value has passed through a number, and not jumped to it.
	gradualChange = 0.1
	// singlePrecision is the relative error that a 32-bit float on the way leaves in a number such as -999.9.
	singlePrecision = 1e-7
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

// Tag screens one tag as one reading of one exchanger uses it.
type Tag struct {
	Behaviour Behaviour
	Config    *config.Tag
	Reading   *config.Reading
	// Index is the tag's place in the config's Tags.
	Index                  int32
	Role                   reading.Role
	isThermometer, isState bool
}

// Check converts a sample to SI and judges it by itself.
func (t *Tag) Check(s *sample.Sample) reading.Sample {
	hold := t.Config.MaxAge
	if s.Hold > 0 {
		hold = s.Hold
	}
	if t.isState {
		return t.checkState(s, hold)
	}
	next := reading.Sample{At: s.Time, Until: s.Time + int64(hold)}
	if next.Until < s.Time {
		next.Until = math.MaxInt64
	}
	value := s.Value*t.Reading.Scale + t.Reading.Offset
	switch {
	case s.Quality == sample.Gone:
		next.Until = s.Time
		next.Fault = reading.Silent
	case s.Quality == sample.Bad:
		next.Fault = reading.Flagged
	case !t.believable(s.Value, value):
		next.Fault = reading.OutOfRange
	default:
		next.Value = value
	}
	return next
}

// checkState takes any number above zero for on. A state is sent when it changes, so it holds until then unless
// the config gives it a max_age.
func (t *Tag) checkState(s *sample.Sample, hold time.Duration) reading.Sample {
	next := reading.Sample{At: s.Time, Until: math.MaxInt64}
	if t.Config.MaxAgeSet && hold != sample.Forever {
		next.Until = s.Time + int64(hold)
	}
	switch {
	case s.Quality == sample.Gone:
		next.Until = s.Time
		next.Fault = reading.Silent
	case s.Quality == sample.Bad:
		next.Fault = reading.Flagged
	case s.Value*t.Reading.Scale+t.Reading.Offset > 0:
		next.Value = 1
	}
	return next
}

func (t *Tag) believable(raw, value float64) bool {
	if !(math.Abs(raw) < largest) || value < t.Reading.Min || value > t.Reading.Max || t.isThermometer && (value < coldest || value > hottest) {
		return false
	}
	// A real value may pass through any number, but it does not jump there.
	if math.Abs(value-t.Behaviour.Value) <= gradualChange*math.Abs(value) {
		return true
	}
	return !isListed(sentinels, raw) && !(t.isThermometer && isListed(burnouts, value))
}

func isListed(list []float64, number float64) bool {
	return slices.ContainsFunc(list, func(known float64) bool { return math.Abs(number-known) <= singlePrecision*math.Abs(known) })
}

// Observe learns from the next good sample, and reports whether it shows the one before to have been a spike.
func (t *Tag) Observe(next reading.Sample) (spiked bool) {
	return t.Behaviour.observe(next.Value, next.At, t.accuracy(next.Value)) && !t.isState
}

// UnlessFrozen returns a window's summary of the tag, or the fault Frozen in its place.
func (t *Tag) UnlessFrozen(summary reading.Summary) reading.Summary {
	if t.Behaviour.Frozen && summary.Fault == reading.Healthy {
		return reading.Summary{Fault: reading.Frozen}
	}
	return summary
}

// accuracy is the sensor's 95% limit at a value.
func (t *Tag) accuracy(value float64) float64 {
	return t.Reading.Accuracy + t.Reading.RelativeAccuracy*math.Abs(value)
}
