// Package observed holds what the core has seen of an exchanger, as the plain values that alert rules judge.
package observed

import (
	"time"

	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/rating"
)

const (
	// CoarsestThermometer is the step of a display in whole degrees, in K, with a little for rounding.
	CoarsestThermometer = 1.001
	// BandMargin widens a 95% band to three standard deviations. One sound exchanger in twenty lies
	// outside the band itself, and for good, because its sensors' errors do not change.
	BandMargin = 1.5
)

// Exchanger is what the config says.
type Exchanger struct {
	Site, ID     string
	Interval     time.Duration
	Location     *time.Location
	Geometry     rating.Geometry
	FoulingLimit float64
	// DesignFlows holds the hot and the cold one, or zero. Units is the system for people, "si" or "us".
	DesignFlows [2]float64
	Units       string
	// HasRf and HasImbalance say whether the config gives what those results need.
	HasRf, HasImbalance bool
	// SideTags lists the hot and the cold side's rated tags, the flow meter first because it drifts most often.
	// Tags lists every tag.
	SideTags [2][]string
	Tags     []string
}

// Window is one closed window.
type Window struct {
	// Number counts the windows since 1970.
	Number int64
	End    time.Time
	Rating result.Rating
	Steady bool
	// Excluded says that a person has excluded the window from the trend.
	Excluded bool
	Sensors
}

// Sensors is what screening says of the instruments.
type Sensors struct {
	Troubles []Trouble
	// Silent names the rated tags that have no fresh value. AllFaulty says that none of several tags has a usable one.
	Silent    []string
	AllFaulty bool
	// MaybeFrozen says that a tag has repeated its value for unusually long, and LikelyFrozen that it is one which always jitters.
	MaybeFrozen, LikelyFrozen bool
	// StepUnknown says that no thermometer has shown its smallest step yet.
	StepUnknown bool
	// MeanImbalance is the moving mean of the rated windows' imbalance.
	MeanImbalance float64
}

// Symptom is what is wrong with a tag.
type Symptom uint8

const (
	Silent Symptom = iota
	Flagged
	Unbelievable
	Frozen
	// NoFlow is a meter that shows no flow while the other stream still exchanges its usual heat.
	NoFlow
	// Contradicted is a thermometer that has jumped while the other readings stayed as they were.
	Contradicted
	// Unbalanced is an instrument that disagrees with the balances of a network.
	Unbalanced
)

// Trouble is one tag with a symptom.
type Trouble struct {
	Tag, Role string
	Symptom   Symptom
	// Needed says that the exchanger cannot be rated without the tag.
	Needed bool
	MaxAge time.Duration
	// Value is the last good one, in the tag's Unit, and Unchanged for how long it has stood.
	Value     float64
	Unit      string
	Unchanged time.Duration
	// Suspects lists the instruments of the Network of which one is Unbalanced. Tag then only identifies the fault.
	Network  string
	Suspects []Suspect
}

// Suspect is an instrument that may be wrong. If it is, it reads too high by Error, with the 95% limit Band: in K, or
// if Relative as a share of the true value.
type Suspect struct {
	Name        string
	Tags        []string
	Error, Band float64
	Relative    bool
}

// Trend is what the daily values say. It changes once a day, and at a cleaning.
type Trend struct {
	Outlook result.Outlook
	Balance Balance
	Growth  Growth
	// LowestRf is the lowest daily Rf since the last cleaning, or nil before the first.
	LowestRf *float64
}

// Growth is how fast Rf grows, in m²K/W a day. It is Known once there is a month of history to compare the last days with.
type Growth struct {
	Known bool
	// Usual is the rate before the last days, and Recent that over them. Sustained is the lower of the rates in their two
	// halves, which a single step cannot raise.
	Usual, Recent, Sustained float64
	// Doubt is the rate that scatter, or a change in operation, could feign.
	Doubt float64
}

// Balance is the daily imbalance against the exchanger's own normal.
type Balance struct {
	// Known says that Normal has been learned, and Grown that Level has left it by more than Allowed.
	Known, Grown           bool
	Normal, Level, Allowed float64
	// Suspect is the side, "hot" or "cold", whose instruments the history points to, if it has grown and points to one.
	Suspect string
	// Drifting says that the balances of its network show one of its instruments on the move.
	Drifting bool
}

// MovingMean is an exponential moving mean.
type MovingMean struct {
	Value float64
	Known bool
}

// Follow moves the mean with a time constant of a quarter of a rule's delay, which takes out the noise of single
// windows and adds little to the delay.
func (m *MovingMean) Follow(value float64, interval, delay time.Duration) float64 {
	if !m.Known {
		*m = MovingMean{value, true}
	}
	m.Value += (value - m.Value) * float64(interval) / float64(interval+delay/4)
	return m.Value
}
