package trend

import (
	"math"

	"github.com/hxmon/hxmon/internal/model/result"
)

const (
	// localDays is the run of days over which fouling is nearly a straight line, and leastLocalDays the fewest that give one.
	localDays, leastLocalDays = 30, 4
	// scatterDays is the time over which the scatter is averaged. It must hold several changes of feed.
	scatterDays = 120
	// scatterTo95 is Student's t for some five changes of feed, since the days of one feed count as one.
	scatterTo95 = 2.6
)

// Scatter is how far the daily Rf strays from the line of the weeks before. Fouling is smooth, so this is what the
// model does not explain, such as a feed whose viscosity changes with no tag to say so.
type Scatter struct {
	MeanSquare float64
	// Days counts those in the mean, up to scatterDays.
	Days int
}

func (s *Scatter) sigma() float64 { return math.Sqrt(s.MeanSquare) }

// learn takes the latest day that can no longer turn out to be the first after a cleaning.
func (s *Scatter) learn(points []Point) {
	index := len(points) - daysToConfirm
	if index < leastLocalDays {
		return
	}
	s.add(float64(points[index].Rf) - fitLine(last(points[:index], localDays)).at(points[index].At))
}

// learnNegative takes a day whose Rf is further below zero than its sensors allow. The truth is at least zero, so the
// model has missed by that much, which shows from the first day.
func (s *Scatter) learnNegative(d *result.Day) {
	if -d.Number(result.Rf) > d.ExplainedBand() {
		s.add(d.Number(result.Rf))
	}
}

func (s *Scatter) add(miss float64) {
	s.Days = min(s.Days+1, scatterDays)
	s.MeanSquare += (miss*miss - s.MeanSquare) / float64(s.Days)
}

// Unexplained is the 95% limit of the error in Rf that the history shows, beyond what the sensors' accuracy and the clean U
// account for: the scatter, and the effect of an instrument that has moved the imbalance from its normal.
func (t *Trend) Unexplained() float64 {
	drift := 0.0
	if len(t.Recent) > 0 && t.Balance.Known() && t.Balance.Allowed > 0 {
		drift = thermometerFactor * max(0, math.Abs(t.Balance.Level-t.Balance.Normal)-t.Balance.Scatter) / t.Recent[len(t.Recent)-1].U
	}
	return math.Hypot(scatterTo95*t.Scatter.sigma(), drift)
}

// Widen adds an unexplained error to the band of a rating's Rf.
func Widen(r *result.Rating, unexplained float64) {
	band, known := r.Get(result.RfUncertainty)
	if known && unexplained > 0 {
		r.Set(result.RfUnexplained, unexplained)
		r.Set(result.RfUncertainty, math.Sqrt(band*band+unexplained*unexplained))
	}
}
