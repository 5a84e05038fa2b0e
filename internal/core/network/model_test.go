package network

import (
	"math"
	"slices"
	"testing"

	"github.com/hxmon/hxmon/internal/dev/trainsim"
)

// The simulator solves the whole train again, with heat capacities that follow the temperatures.
func TestLostDutyMatchesTheTrainSolvedAgain(t *testing.T) {
	for seed := range uint64(40) {
		train := trainsim.Random(seed, 2+int(seed%9))
		train.Swing = 0
		crude, state := &train.Streams[0], train.On(300)
		conditions := Conditions{Final: state.Final, Flow: crude.Flow}
		var rf []float64
		for i, unit := range state.Units {
			o := Operation{CleanU: train.Units[i].CleanU, Rf: train.Units[i].FoulingOn(300)}
			for side := range 2 {
				o.Inlet[side], o.Outlet[side], o.Flow[side] = unit[side][trainsim.Inlet], unit[side][trainsim.Outlet], unit[side][trainsim.Flow]
			}
			o.Duty = o.Flow[Cold] * (crude.Heat(o.Outlet[Cold]) - crude.Heat(o.Inlet[Cold]))
			conditions.Members = append(conditions.Members, o)
			rf = append(rf, o.Rf)
		}
		model, err := NewModel(layoutOf(t, train.Config()), conditions)
		if err != nil {
			t.Fatal(err)
		}
		if got := model.Solve(rf).Benefit(); math.Abs(got-state.Final) > 1e-6 {
			t.Errorf("seed %d: at its own fouling the model gives %g °C, want %g", seed, got, state.Final)
		}
		clean := make([]float64, len(rf))
		if got, want := model.Solve(clean).Benefit()-state.Final, train.Solve(0, clean).Final-state.Final; math.Abs(got/want-1) > 0.03 {
			t.Errorf("seed %d: a clean train gains %.2f K, want %.2f", seed, got, want)
		}
		for i, got := range model.LostDuties(rf) {
			cleaned := slices.Clone(rf)
			cleaned[i] = 0
			want := crude.Flow * (crude.Heat(train.Solve(0, cleaned).Final) - crude.Heat(state.Final))
			if math.Abs(got/want-1) > 0.03 {
				t.Errorf("seed %d: %s loses %.0f W, want %.0f", seed, train.Units[i].ID, got, want)
			}
		}
	}
}
