package rating_test

import (
	"fmt"

	"github.com/hxmon/hxmon/rating"
)

func oilCooler() *rating.Point {
	return &rating.Point{
		Geometry:     rating.Geometry{Arrangement: rating.ShellAndTube},
		Temperatures: rating.Temperatures{HotIn: 180, HotOut: 120, ColdIn: 40, ColdOut: 90},
		Hot:          rating.Stream{Flow: 3, Cp: 2300, FlowAccuracy: 0.02},
		Area:         15,
	}
}

func ExampleLMTD() {
	lmtd, _ := rating.LMTD(rating.Temperatures{HotIn: 180, HotOut: 120, ColdIn: 40, ColdOut: 90})
	fmt.Printf("%.2f K\n", lmtd)
	// Output: 84.90 K
}

func ExampleRate() {
	r, _ := rating.Rate(oilCooler())
	fmt.Printf("%.0f kW, U = %.0f W/m²K\n", r.Duty.Value/1e3, r.U.Value)
	// Output: 414 kW, U = 351 W/m²K
}

func ExampleFouling() {
	fmt.Printf("%.4f m²K/W\n", rating.Fouling(400, 500))
	// Output: 0.0005 m²K/W
}

// A meter that is good to 2% leaves 2% of 1/U in doubt.
func ExampleResult_FoulingUncertainty() {
	r, _ := rating.Rate(oilCooler())
	fmt.Printf("±%.1e m²K/W\n", r.FoulingUncertainty(0, 0).Value)
	// Output: ±5.7e-05 m²K/W
}

// Equal streams in counterflow at NTU 1 exchange half of what they could.
func ExampleGeometry_Duty() {
	duty, _ := rating.Geometry{Arrangement: rating.Counterflow}.Duty(1000, 1000, 1000, 80)
	fmt.Printf("%.0f W\n", duty)
	// Output: 40000 W
}

func ExampleShellsFor() {
	shells, _, _ := rating.ShellsFor(rating.Temperatures{HotIn: 150, HotOut: 80, ColdIn: 40, ColdOut: 90}, 0.8)
	fmt.Println(shells, "shells")
	// Output: 2 shells
}
