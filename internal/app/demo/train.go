package demo

import (
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/dev/trainsim"
)

// newTrain returns a preheat train in which only one exchanger has all its instruments. One was cleaned a while ago,
// and a thermometer has begun to drift.
func newTrain() *trainsim.Train {
	in := func(ids ...string) (path config.Path) {
		for _, id := range ids {
			path = append(path, config.Step{Exchanger: id})
		}
		return path
	}
	split := config.Step{Branches: []config.Path{in("E-503"), in("E-504")}}
	t := &trainsim.Train{ID: "preheat", Seed: 11, Swing: 0.08, TagPrefix: "plant/", Streams: []trainsim.Stream{
		{ID: "crude", Side: trainsim.Cold, Flow: 80, Inlet: 40, Cp: 1850, CpSlope: 4,
			Path: append(append(in("E-501", "E-502"), config.Step{Vessel: "desalter"}, split), in("E-505")...)},
		{ID: "kerosene", Side: trainsim.Hot, Flow: 28, Inlet: 185, Cp: 1900, CpSlope: 4, Path: in("E-501")},
		{ID: "gas-oil", Side: trainsim.Hot, Flow: 24, Inlet: 290, Cp: 1830, CpSlope: 4, Path: in("E-503")},
		{ID: "pumparound", Side: trainsim.Hot, Flow: 30, Inlet: 255, Cp: 1850, CpSlope: 4, Path: in("E-504")},
		{ID: "residue", Side: trainsim.Hot, Flow: 40, Inlet: 340, Cp: 1700, CpSlope: 4, Path: in("E-505", "E-502")},
	}}
	add := func(id, hotStream string, cleanU, rate float64, hot, cold [3]bool) {
		t.Units = append(t.Units, trainsim.Unit{
			ID: id, CleanU: cleanU, Rate: rate, Downtime: 4, Measured: [2][3]bool{hot, cold},
			Settings: []string{"name: Crude against " + hotStream, "labels: {unit: preheat}", "economics: {cleaning_cost: 35000 EUR, downtime: 4d}"},
		})
	}
	all, ends, outlet := [3]bool{true, true, true}, [3]bool{true, true, false}, [3]bool{trainsim.Outlet: true}
	add("E-501", "kerosene", 620, 5e-7, ends, all)
	add("E-502", "residue", 430, 1.4e-6, outlet, outlet)
	add("E-503", "gas oil", 590, 1.8e-6, all, all)
	add("E-504", "pumparound", 640, 1.2e-6, all, outlet)
	add("E-505", "residue", 540, 7e-6, all, outlet)
	t.Size([]float64{5.5e6, 7.5e6, 6e6, 4.2e6, 9.5e6})
	t.Units[4].Cleanings = []float64{70}
	drifting := trainsim.Instrument{Unit: 4, Side: trainsim.Hot, Kind: trainsim.Outlet}
	t.Spoil = func(i trainsim.Instrument, day, shown float64) float64 {
		if i == drifting {
			return shown + min(8, max(0, day-130)/5)
		}
		return shown
	}
	return t
}

// Config returns the part of a config that describes the simulated plant. Its turnaround lies two years ahead.
func Config() string {
	train := newTrain()
	turnaround := time.Now().AddDate(2, 0, 0).Format("2006-01") + "-01"
	return exchangers + equipmentConfig() + train.ExchangersConfig(false) + "\nnetworks:\n" + train.NetworkConfig() +
		"    name: Crude preheat train\n    turnaround: " + turnaround + "\n    limits: {max_out: 1}\n"
}
