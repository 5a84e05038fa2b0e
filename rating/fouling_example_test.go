package rating_test

import (
	"fmt"

	"github.com/hxmon/hxmon/rating"
)

// After one time constant, fouling has come 63% of the way to its plateau.
func ExampleFoulingGrowth() {
	const plateau, tau = 4e-4, 30
	fmt.Printf("%.2e m2K/W\n", plateau/tau*rating.FoulingGrowth(30, tau))
	// Output: 2.53e-04 m2K/W
}

// Balanced counterflow at NTU 1 has ε = 1/2. Clean, at NTU 1.5, it would have 3/5.
func ExampleGeometry_LostDuty() {
	t := rating.Temperatures{HotIn: 120, HotOut: 70, ColdIn: 20, ColdOut: 70}
	lost, _ := rating.Geometry{Arrangement: rating.Counterflow}.LostDuty(t, 500e3, 15e3)
	fmt.Printf("%.0f kW\n", lost/1e3)
	// Output: 100 kW
}

func ExampleLossPerDay() {
	const perJoule = 30 / 3.6e9 // 30 a MWh
	fmt.Printf("%.0f a day\n", rating.LossPerDay(100e3, perJoule, 0.9))
	// Output: 80 a day
}

func ExampleBestRun() {
	run, _ := rating.BestRun(func(age float64) float64 { return 5 * age }, 20000, 0, 3650)
	fmt.Printf("every %.1f days\n", run)
	// Output: every 89.4 days
}

func ExampleFilmResistanceRatio() {
	fmt.Printf("%.2f\n", rating.FilmResistanceRatio(0.7, 0.8))
	// Output: 1.33
}

func ExamplePressureDropRatio() {
	fmt.Printf("%.3f\n", rating.PressureDropRatio(0.5))
	// Output: 0.287
}

func ExampleRoundingUncertainty() {
	fmt.Printf("±%.2f K\n", rating.RoundingUncertainty(1))
	// Output: ±0.58 K
}

// Whole degrees on changes of 4 K leave the balance open by more than a quarter.
func ExampleRoundingImbalance() {
	t := rating.Temperatures{HotIn: 35, HotOut: 31, ColdIn: 24, ColdOut: 28}
	fmt.Printf("±%.0f%%\n", 100*rating.RoundingImbalance(t, 1))
	// Output: ±29%
}
