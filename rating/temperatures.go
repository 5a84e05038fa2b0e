// Package rating is the thermal maths of two-stream heat exchangers: pure functions in SI units.
// Temperatures may be in °C or in K, as long as all four are in the same.
package rating

import (
	"errors"
	"math"
)

// The reasons why four temperatures cannot come from a working exchanger. Their texts hold no numbers,
// so equal causes can be counted.
var (
	ErrNotFinite = errors.New("a temperature is not a finite number")
	ErrNoDrive   = errors.New("the hot inlet is no warmer than the cold inlet: check for swapped sides or a stopped stream")
	ErrHotWarms  = errors.New("the hot stream leaves warmer than it enters: check for swapped inlet and outlet tags")
	ErrColdCools = errors.New("the cold stream leaves colder than it enters: check for swapped inlet and outlet tags")
	ErrNoChange  = errors.New("neither stream changes temperature, so no heat transfer can be measured")
	ErrHotEnd    = errors.New("the cold outlet is no colder than the hot inlet, which no exchanger can do: check both sensors")
	ErrColdEnd   = errors.New("the hot outlet is no warmer than the cold inlet, which no exchanger can do: check both sensors")
	ErrShells    = errors.New("the temperature cross is too deep for this many shells, so Ft has no value: check the shell count and the outlet sensors")
	ErrParallel  = errors.New("the cold outlet is no colder than the hot outlet, which parallel flow cannot do: check the arrangement and the outlet sensors")
	ErrPasses    = errors.New("the outlets are beyond the reach of this arrangement, so Ft has no value: check the shells, the passes and the outlet sensors")
	ErrZones     = errors.New("the temperatures cross where the stream starts or ends its change of phase, which no exchanger can do: check the pressure and the outlet sensors")
	ErrCrossflow = errors.New("the outlets are beyond the reach of this crossflow arrangement, so Ft has no value: check the arrangement and the outlet sensors")
)

// Temperatures are the four terminal temperatures of an exchanger.
type Temperatures struct {
	HotIn, HotOut, ColdIn, ColdOut float64
}

// Check returns the reason why no exchanger of any arrangement could show these temperatures, or nil.
func (t Temperatures) Check() error {
	switch {
	case !(math.Abs(t.HotIn)+math.Abs(t.HotOut)+math.Abs(t.ColdIn)+math.Abs(t.ColdOut) <= math.MaxFloat64):
		return ErrNotFinite
	case t.HotIn <= t.ColdIn:
		return ErrNoDrive
	case t.HotOut > t.HotIn:
		return ErrHotWarms
	case t.ColdOut < t.ColdIn:
		return ErrColdCools
	case t.ColdOut >= t.HotIn:
		return ErrHotEnd
	case t.HotOut <= t.ColdIn:
		return ErrColdEnd
	}
	return nil
}

func (t Temperatures) hotDrop() float64  { return t.HotIn - t.HotOut }
func (t Temperatures) coldRise() float64 { return t.ColdOut - t.ColdIn }
func (t Temperatures) hotEnd() float64   { return t.HotIn - t.ColdOut }
func (t Temperatures) coldEnd() float64  { return t.HotOut - t.ColdIn }

// LMTD returns the counterflow log-mean temperature difference, (ΔT1 − ΔT2) / ln(ΔT1/ΔT2), with
// ΔT1 = HotIn − ColdOut and ΔT2 = HotOut − ColdIn. It follows from the heat balance with U and Cp constant, needs both
// ends above zero, and keeps full precision at and near ΔT1 = ΔT2.
func LMTD(t Temperatures) (float64, error) {
	if err := t.Check(); err != nil {
		return 0, err
	}
	return logMean(t.hotEnd(), t.coldEnd()), nil
}

// logMean takes two positive numbers.
func logMean(a, b float64) float64 {
	if a < b {
		a, b = b, a
	}
	if a == b {
		return a
	}
	return (a - b) / math.Log1p((a-b)/b)
}

// log1pOver is ln(1 + x) / x, which is 1 at x = 0.
func log1pOver(x float64) float64 {
	if x == 0 {
		return 1
	}
	return math.Log1p(x) / x
}

// expm1Over is (eˣ − 1) / x, which is 1 at x = 0.
func expm1Over(x float64) float64 {
	if x == 0 {
		return 1
	}
	return math.Expm1(x) / x
}
