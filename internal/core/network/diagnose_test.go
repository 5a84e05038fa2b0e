package network

import (
	"math"
	"testing"
	"time"

	"github.com/hxmon/hxmon/internal/dev/trainsim"
)

// watch runs a train in windows of three hours. spoil changes the measurements of a day.
func watch(t *testing.T, train *trainsim.Train, days int, spoil func(day float64, m []Measurement)) (*Instruments, trainsim.State) {
	t.Helper()
	l := layoutOf(t, train.Config())
	in := NewInstruments(l)
	var state trainsim.State
	for hour := 0; hour <= 24*days; hour += 3 {
		state = train.On(float64(hour) / 24)
		measurements := measure(l, train, &state, hour, false)
		spoil(float64(hour)/24, measurements)
		if !in.Complete(measurements, make([]Activity, len(l.Members))) {
			t.Fatalf("seed %d: no answer in hour %d", train.Seed, hour)
		}
		if hour < 24*days {
			in.Learn(measurements, 3*time.Hour)
		}
	}
	return in, state
}

func wrong(m *Measurement, l *Layout, gauge int, size float64) {
	if l.Gauges[gauge].Places[0].Quantity == Flow {
		m.Value *= 1 + 0.015*size
	} else {
		m.Value += size
	}
}

func TestSoundInstrumentsAreNotBlamed(t *testing.T) {
	for seed := range uint64(30) {
		in, _ := watch(t, randomTrain(seed), 20, func(float64, []Measurement) {})
		if len(in.Faults) > 0 {
			t.Errorf("seed %d: faults %+v", seed, in.Faults)
		}
	}
}

func TestADriftingInstrumentIsNamedAndLeftOut(t *testing.T) {
	named, singled, outside := 0, 0, 0
	for seed := range uint64(60) {
		train := trainsim.Random(seed, 3+int(seed%5))
		train.Thin(0.25)
		l := layoutOf(t, train.Config())
		gauge := int(seed*7) % len(l.Gauges)
		in, state := watch(t, train, 25, func(day float64, m []Measurement) { wrong(&m[gauge], l, gauge, min(max(0, day-10), 10)) })
		if len(in.Faults) == 0 {
			continue // Nothing checks that gauge well enough.
		}
		fault := in.Faults[0]
		if len(in.Faults) > 1 || !fault.suspects(gauge) {
			t.Errorf("seed %d: gauge %d drifts, and the faults are %+v", seed, gauge, in.Faults)
		}
		named++
		place := l.Gauges[gauge].Places[0]
		truth := state.Units[place.Member][place.Side][place.Quantity]
		if got := in.At(place); math.Abs(got.Value-truth) > got.Accuracy {
			outside++
		}
		if len(fault.Suspects) == 1 && fault.Certain {
			singled++
			if s := fault.Suspects[0]; math.Abs(s.Reading-s.Error-truth) > s.Band+0.01*truth {
				t.Errorf("seed %d: %+v, with a true value of %g", seed, s, truth)
			}
		}
	}
	if named < 45 || singled < 25 || outside > named/20 {
		t.Errorf("of 60 faults, %d were found and %d singled out, and %d true values lie outside their band", named, singled, outside)
	}
}

func TestInstrumentsThatCannotBeToldApartAreAllNamed(t *testing.T) {
	in, _ := watch(t, trainsim.Random(1, 1), 10, func(_ float64, m []Measurement) { m[2].Value *= 1.15 })
	if len(in.Faults) != 1 || len(in.Faults[0].Suspects) != 6 || !in.Faults[0].Certain {
		t.Errorf("one exchanger's six instruments give the faults %+v", in.Faults)
	}
}

func TestTwoFaultsAndARepair(t *testing.T) {
	train := trainsim.Random(3, 8)
	l := layoutOf(t, train.Config())
	const first, second = 4, 29
	spoil := func(day float64, m []Measurement) {
		if day > 5 && day < 20 {
			wrong(&m[first], l, first, 40)
		}
		if day > 10 {
			wrong(&m[second], l, second, -10)
		}
	}
	in, _ := watch(t, train, 18, spoil)
	if f := in.Faults; len(f) != 2 || !f[0].suspects(first) || !f[1].suspects(second) || f[0].CertainFor < 12*24*time.Hour {
		t.Errorf("before the repair: %+v", f)
	}
	in, _ = watch(t, train, 25, spoil)
	if f := in.Faults; len(f) != 1 || !f[0].suspects(second) {
		t.Errorf("after the repair: %+v", f)
	}
}

// In a long train each exchanger does little, and one that is fouled changes its streams by a few kelvin.
func TestASmallDutyIsNoBypass(t *testing.T) {
	train := trainsim.Random(1, 40)
	train.Economise()
	l, state := layoutOf(t, train.Config()), train.On(365)
	r := NewReconciler(l)
	r.Reconcile(measure(l, train, &state, 0, false), make([]Activity, 40))
	for m := range l.Members {
		if r.Bypassed(m) {
			t.Errorf("%s is taken for bypassed at %v", l.Members[m].ID, state.Units[m])
		}
	}
}

// A thermometer inside the isolating valves cools down, and a meter there shows nothing, while the stream goes around.
func TestAnIsolatedExchangersInstrumentsAreLeftOut(t *testing.T) {
	for seed := range uint64(20) {
		train := trainsim.Random(seed, 5)
		const out = 2
		train.Units[out].Cleanings = []float64{0}
		l := layoutOf(t, train.Config())
		state := train.On(1)
		measurements, activities := measure(l, train, &state, 0, false), make([]Activity, 5)
		in := NewInstruments(l)
		if !in.Complete(measurements, activities) || !in.Bypassed(out) || in.Bypassed(0) {
			t.Errorf("seed %d: with thermometers outside the valves, the bypass is not seen", seed)
		}
		activities[out] = Idle
		for g, gauge := range l.Gauges {
			if gauge.Places[0].Member == out {
				measurements[g].Value = [3]float64{20, 21, 0}[gauge.Places[0].Quantity]
			}
		}
		in.Complete(measurements, activities)
		for _, m := range []int{0, 1, 3, 4} {
			for _, place := range l.needs(m) {
				if got, want := in.At(place), state.Units[m][place.Side][place.Quantity]; !(math.Abs(got.Value-want) < 1+0.01*want) {
					t.Errorf("seed %d: the %s is %v, want %g", seed, l.Describe(place), got, want)
				}
			}
		}
	}
}
