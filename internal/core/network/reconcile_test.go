package network

import (
	"math"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/dev/trainsim"
)

func layoutOf(t testing.TB, text string) *Layout {
	t.Helper()
	cfg, err := config.Parse([]byte(text), "hxmon.yaml")
	if err != nil {
		t.Fatal(err)
	}
	return NewLayout(cfg, &cfg.Networks[0])
}

func instrumentAt(p Place) trainsim.Instrument {
	return trainsim.Instrument{Unit: p.Member, Side: p.Side, Kind: int(p.Quantity)}
}

// measure reads every gauge at the default accuracies, through the simulated instruments or exactly.
func measure(l *Layout, train *trainsim.Train, state *trainsim.State, hour int, exact bool) []Measurement {
	all := make([]Measurement, len(l.Gauges))
	for g, gauge := range l.Gauges {
		i := instrumentAt(gauge.Places[0])
		all[g] = Measurement{train.Read(i, state, time.Unix(int64(hour)*3600, 0)), 0.5}
		if exact {
			all[g].Value = state.Units[i.Unit][i.Side][i.Kind]
		}
		if i.Kind == trainsim.Flow {
			all[g].Accuracy = 0.02 * all[g].Value
		}
	}
	return all
}

// The example of three meters in Narasimhan and Jordache's manner: 100 = 60 + 35, with standard deviations 2, 1 and 1.
func TestThreeMeters(t *testing.T) {
	l := layoutOf(t, `
networks: [{id: n, streams: [{id: s, side: cold, cp: 2 kJ/kgK, flow: {tag: F, unit: kg/s}, path: [{parallel: [[A], [B]]}]}]}]
exchangers:
  - {id: A, hot: {}, cold: {flow: {tag: FA, unit: kg/s}}}
  - {id: B, hot: {}, cold: {flow: {tag: FB, unit: kg/s}}}`)
	given := map[string]Measurement{"F": {100, 4}, "FA": {60, 2}, "FB": {35, 2}}
	want := map[string]float64{"F": 96.67, "FA": 60.83, "FB": 35.83}
	var measurements []Measurement
	for _, gauge := range l.Gauges {
		measurements = append(measurements, given[gauge.Name])
	}
	in := NewInstruments(l)
	if len(l.Gauges) != 3 || !in.Complete(measurements, make([]Activity, 2)) {
		t.Fatalf("no answer from %v", l.Gauges)
	}
	for g, gauge := range l.Gauges {
		if got := in.At(gauge.Places[0]).Value; math.Abs(got-want[gauge.Name]) > 0.01 || math.Abs(math.Abs(in.scores[g])-2.04) > 0.01 {
			t.Errorf("%s = %.2f with a score of %.2f, want %.2f and 2.04", gauge.Name, got, in.scores[g], want[gauge.Name])
		}
	}
}

func randomTrain(seed uint64) *trainsim.Train {
	train := trainsim.Random(seed, 2+int(seed%11))
	train.Thin(0.15 + 0.1*float64(seed%5))
	return train
}

func TestReconciledBalancesClose(t *testing.T) {
	checked, covered, estimates := 0, 0, 0
	for seed := range uint64(300) {
		train := randomTrain(seed)
		l := layoutOf(t, train.Config())
		state := train.On(100)
		r := NewReconciler(l)
		if !r.Reconcile(measure(l, train, &state, 0, false), make([]Activity, len(l.Members))) {
			t.Errorf("seed %d: the search did not settle", seed)
			continue
		}
		for m := range l.Members {
			var duties [2]float64
			for _, stream := range train.Streams {
				if slices.Contains(stream.Path.Exchangers(), l.Members[m].ID) {
					at := func(q Quantity) float64 { return r.At(Place{m, stream.Side, q}).Value }
					duties[stream.Side] = at(Flow) * math.Abs(stream.Heat(at(Inlet))-stream.Heat(at(Outlet)))
				}
			}
			if math.Abs(duties[Hot]/duties[Cold]-1) > 1e-3 {
				t.Errorf("seed %d: the duties of %s are %.0f W", seed, l.Members[m].ID, duties)
			} else if duties[Hot]+duties[Cold] > 0 {
				checked++
			}
			for _, place := range l.needs(m) {
				got := r.At(place)
				if !math.IsNaN(got.Value) {
					estimates++
				}
				if math.Abs(got.Value-state.Units[m][place.Side][place.Quantity]) <= got.Accuracy {
					covered++
				}
			}
		}
		for _, stage := range l.stages {
			flow, heat := 0.0, 0.0
			stream := &train.Streams[stage.stream]
			for _, b := range stage.branches {
				flow += r.values[b.flow]
				heat += r.values[b.flow] * stream.Heat(r.values[b.outlet])
			}
			if flow > 0 && (math.Abs(flow/r.values[stage.flow]-1) > 1e-3 || math.Abs(heat/flow/stream.Heat(r.values[stage.outlet])-1) > 1e-3) {
				t.Errorf("seed %d: a mixer of %s does not balance", seed, stream.ID)
			}
		}
	}
	if checked < 1000 || float64(covered) < 0.98*float64(estimates) {
		t.Errorf("%d balances were checked, and the bands hold the truth in %d of %d estimates", checked, covered, estimates)
	}
}

// With instruments that are exact and known to be, what Coverage calls determined must be the truth, and the rest unknown.
func TestCoverageTellsWhatCanBeKnown(t *testing.T) {
	rateable, unrateable, weak := 0, 0, 0
	for seed := range uint64(300) {
		train := randomTrain(seed)
		l := layoutOf(t, train.Config())
		state := train.On(100)
		r := NewReconciler(l)
		r.Reconcile(measure(l, train, &state, 0, true), make([]Activity, len(l.Members)))
		for m, coverage := range l.Coverage() {
			known := true
			for _, place := range l.needs(m) {
				got, want := r.At(place), state.Units[m][place.Side][place.Quantity]
				known = known && !math.IsNaN(got.Value)
				if !slices.Contains(coverage.Unknown, place) && math.Abs(got.Value-want) > 0.05*got.Accuracy {
					t.Errorf("seed %d: the %s is %v, want %g", seed, l.Describe(place), got, want)
				}
			}
			switch {
			case len(coverage.Unknown) > 0 && known:
				t.Errorf("seed %d: %s cannot be rated for its %s, but is", seed, l.Members[m].ID, l.Describe(coverage.Unknown[0]))
			case len(coverage.Unknown) > 0:
				unrateable++
			case known:
				rateable++
			default:
				weak++
			}
		}
	}
	if rateable < 500 || unrateable < 200 || weak > rateable/20 {
		t.Errorf("%d exchangers are rateable, %d not, and %d only with a band too wide to be of use", rateable, unrateable, weak)
	}
}

func TestEachRemedyAndNoOtherSensorMakesItRateable(t *testing.T) {
	remedies := 0
	for seed := range uint64(44) {
		train := randomTrain(seed)
		l := layoutOf(t, train.Config())
		before := l.Coverage()
		for _, sensor := range l.possibleSensors() {
			with := *l
			with.Gauges = append(slices.Clone(l.Gauges), Gauge{variable: l.variableAt(sensor)})
			if len(l.Members) > 6 {
				break
			}
			for m, after := range with.Coverage() {
				helps := len(before[m].Unknown) > 0 && len(after.Unknown) == 0
				named := slices.ContainsFunc(before[m].Remedies, func(p Place) bool { return l.variableAt(p) == l.variableAt(sensor) })
				if helps != named {
					t.Errorf("seed %d, %s: the %s helps: %v, and is named: %v", seed, l.Members[m].ID, l.Describe(sensor), helps, named)
				} else if helps {
					remedies++
				}
			}
		}
	}
	if remedies < 20 {
		t.Errorf("only %d remedies were tried", remedies)
	}
}

func TestAGaugeIsCheckedIfTheOthersDetermineIt(t *testing.T) {
	counts := map[bool]int{}
	for seed := range uint64(5) {
		l := layoutOf(t, randomTrain(seed).Config())
		for g := range l.Gauges {
			without := *l
			without.Gauges = slices.Delete(slices.Clone(l.Gauges), g, g+1)
			freedom, _ := without.analyse()
			unchecked := slices.Contains(l.Unchecked(), &l.Gauges[g])
			if counts[unchecked]++; unchecked != (floats.Norm(freedom[l.Gauges[g].variable], 2) > negligible) {
				t.Errorf("seed %d: %s is called unchecked: %v", seed, l.Gauges[g].Name, unchecked)
			}
		}
	}
	if counts[true] < 5 || counts[false] < 5 {
		t.Errorf("too few of one kind: %v", counts)
	}
}

func BenchmarkWindowOfForty(b *testing.B) {
	train := trainsim.Random(1, 40)
	train.Economise()
	l := layoutOf(b, train.Config())
	state := train.On(100)
	measurements, activities := measure(l, train, &state, 0, false), make([]Activity, 40)
	in := NewInstruments(l)
	for b.Loop() {
		in.Complete(measurements, activities)
		in.Learn(measurements, time.Hour)
	}
}
