package rating

import (
	"errors"
	"math"
)

// Arrangement is the way the two streams pass each other.
type Arrangement string

// The arrangements.
const (
	// ShellAndTube is one or more TEMA E shells in series, each with an even number of tube passes.
	ShellAndTube Arrangement = "shell-and-tube"
	Counterflow  Arrangement = "counterflow"
	Parallel     Arrangement = "parallel"
	// Crossflow is a single pass with both streams unmixed.
	Crossflow          Arrangement = "crossflow"
	CrossflowHotMixed  Arrangement = "crossflow-hot-mixed"
	CrossflowColdMixed Arrangement = "crossflow-cold-mixed"
	// The TEMA shells with two passes (F), split flow (G), double split flow (H) and divided flow (J).
	ShellF Arrangement = "tema-f"
	ShellG Arrangement = "tema-g"
	ShellH Arrangement = "tema-h"
	ShellJ Arrangement = "tema-j"
	// Plate is a pack of many plates, with any number of passes on each side.
	Plate Arrangement = "plate"
	// AirCooler is rows of tubes that unmixed air crosses, meeting the last pass first.
	AirCooler Arrangement = "air-cooler"
)

// Arrangements lists every arrangement.
func Arrangements() []Arrangement {
	return []Arrangement{
		ShellAndTube, Counterflow, Parallel, Crossflow, CrossflowHotMixed, CrossflowColdMixed,
		ShellF, ShellG, ShellH, ShellJ, Plate, AirCooler,
	}
}

// HasShells reports whether the arrangement is one of the TEMA shells.
func (a Arrangement) HasShells() bool {
	return a == ShellAndTube || a == ShellF || a == ShellG || a == ShellH || a == ShellJ
}

// MaxShells is the most shells in series that ShellsFor tries.
const MaxShells = 100

// MaxRows and MaxPlatePasses are the most that are told apart. With more, either arrangement is all but counterflow.
const (
	MaxRows        = 16
	MaxPlatePasses = 8
)

// ErrArrangement is returned for an arrangement that Arrangements does not list.
var ErrArrangement = errors.New("the arrangement is not known")

// Geometry is what Ft depends on besides the temperatures.
type Geometry struct {
	Arrangement Arrangement
	// Shells is the number of shell passes in series. Less than 1 counts as 1; only TEMA shells use it.
	Shells int
	// ParallelShells is the number of equal trains of shells side by side. It divides the flows, and leaves Ft as it is.
	ParallelShells int
	// TubePasses is per shell, where 0 counts as 2. In an air cooler it counts as 1.
	TubePasses int
	// HotInTubes says which stream the tubes of a shell or an air cooler carry. E shells with two passes are alike either way.
	HotInTubes bool
	// Rows is the number of tube rows that an air cooler's air crosses.
	Rows int
	// HotPasses and ColdPasses are those of a Plate. Less than 1 counts as 1.
	HotPasses, ColdPasses int
}

// DependsOnTubeSide reports whether HotInTubes changes Ft.
func (g Geometry) DependsOnTubeSide() bool {
	return g.byPasses() && g.Arrangement != Plate && g.Arrangement != ShellF && !(g.Arrangement == ShellAndTube && g.TubePasses == 1)
}

// Ft returns the factor that turns the counterflow LMTD into the geometry's true mean temperature difference.
// It is the counterflow NTU over the geometry's NTU at the same temperatures, and 1 when a side is isothermal
// (Bowman, Mueller and Nagle 1940). It holds for constant U and Cp, at temperatures that the geometry can reach.
func (g Geometry) Ft(t Temperatures) (float64, error) {
	lmtd, err := LMTD(t)
	if err != nil {
		return 0, err
	}
	return g.correction(t, lmtd)
}

func (g *Geometry) correction(t Temperatures, lmtd float64) (float64, error) {
	drop, rise := t.hotDrop(), t.coldRise()
	var mean float64
	var err error
	switch {
	case g.byPasses():
		mean, err = g.passMeanDifference(t, lmtd)
	case g.Arrangement == Counterflow:
		return 1, nil
	case g.Arrangement == ShellAndTube:
		mean, err = shellMeanDifference(t, lmtd, max(g.Shells, 1))
	case g.Arrangement == Parallel:
		if t.HotOut <= t.ColdOut {
			return 0, ErrParallel
		}
		mean = logMean(t.HotIn-t.ColdIn, t.HotOut-t.ColdOut)
	case g.Arrangement == CrossflowHotMixed:
		mean, err = mixedMeanDifference(drop, rise, t.HotIn-t.ColdIn)
	case g.Arrangement == CrossflowColdMixed:
		mean, err = mixedMeanDifference(rise, drop, t.HotIn-t.ColdIn)
	case g.Arrangement == Crossflow:
		mean, err = unmixedMeanDifference(max(drop, rise), min(drop, rise), t.HotIn-t.ColdIn, lmtd)
	default:
		return 0, ErrArrangement
	}
	if drop == 0 || rise == 0 {
		return 1, nil
	}
	return min(mean/lmtd, 1), err
}

// shellMeanDifference is the true mean temperature difference of shells in series.
//
// One shell gives D / ln((S + D)/(S − D)), where D = √(ΔTh² + ΔTc²) and S is the sum of the end differences.
// That is the textbook Ft(R, P) times the LMTD, with R − 1 cancelled, so R = 1 is no special case.
// Shells in series share one Ft, and their end differences form a geometric series. So the shell at the cold
// end stands for all: it takes the share (w − 1)/(wᴺ − 1) of the duty, with w = (ΔT1/ΔT2)^(1/N).
func shellMeanDifference(t Temperatures, lmtd float64, shells int) (float64, error) {
	spread := math.Sqrt(t.hotDrop()*t.hotDrop() + t.coldRise()*t.coldRise())
	gap := t.hotEnd() - t.coldEnd()
	share, n := 1.0, float64(shells)
	if shells > 1 {
		logRatio := gap / lmtd
		share = expm1Over(logRatio/n) / (n * expm1Over(logRatio))
	}
	d, s := share*spread, 2*t.coldEnd()+share*gap
	if d >= s {
		return 0, ErrShells
	}
	return spread / (n * math.Log1p(2*d/(s-d))), nil
}

// mixedMeanDifference is the true mean temperature difference of crossflow with one stream mixed. It inverts
// P = 1 − exp(−(1 − e^(−R·NTU))/R), where P, R and NTU are those of the mixed stream.
func mixedMeanDifference(mixedChange, otherChange, span float64) (float64, error) {
	perKelvin := log1pOver(-mixedChange/span) / span
	reach := otherChange * perKelvin
	if reach >= 1 {
		return 0, ErrCrossflow
	}
	return 1 / (perKelvin * log1pOver(-reach)), nil
}

// ShellsFor returns the fewest shells in series that give at least the wanted Ft, and the Ft that they give.
// The error is ErrShells when MaxShells do not suffice.
func ShellsFor(t Temperatures, wanted float64) (shells int, ft float64, err error) {
	if err := t.Check(); err != nil {
		return 0, 0, err
	}
	for shells := 1; shells <= MaxShells; shells++ {
		ft, err := Geometry{Arrangement: ShellAndTube, Shells: shells}.Ft(t)
		if err == nil && ft >= wanted {
			return shells, ft, nil
		}
	}
	return 0, 0, ErrShells
}
