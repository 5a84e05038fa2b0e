package config

import (
	"cmp"
	"fmt"
	"math"

	"github.com/hxmon/hxmon/internal/model/fluid"
	"github.com/hxmon/hxmon/internal/model/units"
	"github.com/hxmon/hxmon/rating"
)

const (
	maxTubePasses = 16
	// Tubesheets and U-bends put a datasheet's area up to areaWarning off that of the straight tubes. Beyond areaMistake,
	// one of the two is wrong.
	areaWarning, areaMistake = 0.08, 0.2
	// Fins multiply a tube's surface by 10 to 25, so an area of more than finnedRatio times the bare one is theirs.
	finnedRatio = 5
)

// TubeSide returns the side that flows in the tubes, or nil when the file gives no tubes.
func (e *Exchanger) TubeSide() *Side {
	switch {
	case e.Tubes == nil:
		return nil
	case e.HotInTubes:
		return &e.Hot
	}
	return &e.Cold
}

// readGeometry reads the arrangement with its shells, passes and tubes.
func readGeometry(s *section, e *Exchanger) {
	e.Arrangement = oneOf(s.key("arrangement"), rating.ShellAndTube, rating.Arrangements()...)
	e.Shells = s.key("shells").integer(1, 1, rating.MaxShells)
	if e.Shells > 1 && !e.Arrangement.HasShells() {
		s.key("shells").fail("only shell-and-tube exchangers have shells; remove this or change the arrangement")
	}
	e.ParallelShells = s.key("parallel_shells").integer(0, 1, rating.MaxShells)

	passes, rows := s.key("tube_passes"), s.key("rows")
	s.key("tubes").fields(func(block *section) {
		e.Tubes = readTubes(block)
		passes = block.key("passes").required("2")
		if block.key("rows").set() {
			rows = block.key("rows")
		}
	})
	e.TubePasses = passes.integer(0, 1, maxTubePasses)
	e.Rows = rows.integer(0, 1, rating.MaxRows)
	if e.Tubes != nil {
		e.Tubes.Passes = max(e.TubePasses, 1)
	}
	switch {
	case e.Arrangement == rating.AirCooler && !rows.set():
		s.key("arrangement").fail("an air cooler needs its rows of tubes; add rows: 4, here or under tubes")
	case e.Arrangement != rating.AirCooler && rows.set():
		rows.fail("only an air cooler has rows; remove this or set arrangement: air-cooler")
	case e.Arrangement == rating.Plate && (e.Tubes != nil || passes.set()):
		s.key("arrangement").fail("a plate exchanger has no tubes; remove them, and give each side its passes")
	case e.Arrangement == rating.ShellF && e.TubePasses%2 == 1:
		passes.fail("an F shell has two passes, and so an even number of tube passes")
	case (e.Arrangement == rating.ShellG || e.Arrangement == rating.ShellH) && e.TubePasses > 2:
		passes.warn("Ft will be that of two tube passes, which is somewhat too high for %d", e.TubePasses)
	}
}

func readTubes(s *section) *rating.Tubes {
	tubes := &rating.Tubes{
		Count:         s.key("count").required("220").integer(0, 1, 1_000_000),
		OuterDiameter: s.key("outer_diameter").required("19.05 mm").positive(units.Length, 0),
		Wall:          s.key("wall").required("2.11 mm").positive(units.Length, 0),
		Length:        s.key("length").required("4.9 m").positive(units.Length, 0),
		Conductivity:  s.key("conductivity").required("45 W/mK").positive(units.Conductivity, 0),
	}
	if tubes.OuterDiameter > 0 && tubes.Bore() <= 0 {
		s.key("wall").fail("a wall of %.4g mm leaves no bore in a tube of %.4g mm; check the unit of both", 1e3*tubes.Wall, 1e3*tubes.OuterDiameter)
	}
	return tubes
}

// placeSides finds which stream is in the tubes, where that matters.
func placeSides(s *section, e *Exchanger) {
	e.HotPasses, e.ColdPasses = e.Hot.passes, e.Cold.passes
	if e.HotPasses+e.ColdPasses > 0 && e.Arrangement != rating.Plate {
		s.key("arrangement").fail("only the sides of a plate exchanger have passes; set arrangement: plate, or give tube_passes")
	}
	if e.Tubes == nil && !e.DependsOnTubeSide() {
		return
	}
	hotInside := e.Hot.place == tubeSide || e.Cold.place == shellSide
	coldInside := e.Cold.place == tubeSide || e.Hot.place == shellSide
	e.HotInTubes = hotInside || !coldInside && e.Arrangement == rating.AirCooler
	if hotInside && coldInside || !e.HotInTubes && !coldInside {
		s.fail("say which stream is in the tubes: give one side side: tube, and the other side: shell")
	}
}

// checkTubes holds the tubes against the area and the clean U.
func checkTubes(s *section, e *Exchanger) {
	inside := e.TubeSide()
	if inside == nil {
		return
	}
	checkArea(s, e)
	at := s.key("tubes")
	switch {
	case inside.PhaseChange:
		return
	case inside.Transport == nil || !inside.Transport.HasConductivity():
		at.warn("the film in the tubes needs the fluid's viscosity and conductivity; without them it only follows the flow")
		return
	case inside.DesignFlow == 0 || inside.Design == nil:
		return
	}
	flow, mean := inside.DesignFlow/float64(max(e.ParallelShells, 1)), inside.Design.Mean()
	cp, _ := inside.Fluid.Cp(mean, mean)
	film, reynolds := inside.Transport.TubeFilm(e.Tubes, flow, cp, mean)
	most := 1 / (film + e.Tubes.WallResistance())
	if e.CleanU > datasheetRounding*most {
		s.key("clean_u").fail("%.4g W/m2K is more than the tubes allow: at the design point Re is %.0f, and their film (%.4g W/m2K) and wall alone give %.4g W/m2K; "+
			"check the passes, the design flow and the viscosity's unit, and that clean_u refers to the outer surface", e.CleanU, reynolds, 1/film, most)
	}
	density, _ := inside.Fluid.Density(mean)
	velocity := flow / (density * e.Tubes.FlowArea())
	if !e.HotInTubes && inside.Steam && fluid.IsCoolingWater(inside.Design.Inlet) && velocity < fluid.SlowestCoolingWater {
		at.warn("at the design flow the cooling water runs at %.2f m/s; below %g m/s silt settles", velocity, fluid.SlowestCoolingWater)
	}
}

// checkArea takes a missing area from the tubes, and explains one that contradicts them.
func checkArea(s *section, e *Exchanger) {
	shells := e.Shells * max(e.ParallelShells, 1)
	ofTubes := e.Tubes.Area() * float64(shells)
	e.Area = cmp.Or(e.Area, ofTubes)
	ratio := e.Area / ofTubes
	isAbout := func(expected float64) bool { return math.Abs(ratio/expected-1) <= areaWarning }
	var cause string
	switch {
	case isAbout(1):
		return
	case isAbout(1 / float64(shells)):
		cause = "area is the total of all shells, and tubes describes one"
	case isAbout(1 / float64(e.Tubes.Passes)):
		cause = "count is that of all passes together, and length that of one pass"
	case e.Arrangement == rating.AirCooler && ratio > finnedRatio:
		cause = "area and clean_u must refer to the bare tubes, not to the fins"
	case isAbout(2):
		cause = "count each U-tube twice, or say that there are two shells or parallel_shells"
	case isAbout(e.Tubes.Bore() / e.Tubes.OuterDiameter):
		cause = "area and clean_u must refer to the outer surface"
	default:
		cause = "check count, length, outer_diameter, shells and parallel_shells, and the unit of each"
	}
	message := fmt.Sprintf("%.4g m2 is %.2f times the %.4g m2 that the tubes give; %s", e.Area, ratio, ofTubes, cause)
	if math.Abs(ratio-1) > areaMistake {
		s.key("area").fail("%s", message)
	} else {
		s.key("area").warn("%s", message)
	}
}
