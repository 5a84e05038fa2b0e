package rating

import (
	"math"
	"testing"
)

func TestBestRunMatchesTheClosedForm(t *testing.T) {
	for _, downtime := range []float64{0, 3} {
		run, _ := BestRun(func(age float64) float64 { return 5 * age }, 20000, downtime, 3650)
		if want := math.Sqrt(downtime*downtime+2*20000/5) - downtime; !(math.Abs(run-want) <= 0.04) {
			t.Errorf("the run is %g days, want %g", run, want)
		}
	}
	if run, ok := BestRun(func(age float64) float64 { return min(age, 10) }, 20000, 0, 3650); ok {
		t.Errorf("a loss that levels off at 10 a day is worth cleaning every %g days", run)
	}
}
