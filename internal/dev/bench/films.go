package main

import (
	"slices"
	"strings"
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/dev/simulate"
	"github.com/hxmon/hxmon/internal/dev/testserver"
	"github.com/hxmon/hxmon/internal/storage/store"
)

// withTubes gives the feed's exchangers four tube passes, with water in them and a table of an oil's properties in the shell.
var withTubes = strings.NewReplacer(
	"    hot:\n", "    tubes: {count: 48, passes: 4, outer_diameter: 19.05 mm, wall: 2.11 mm, length: 5.2 m, conductivity: 45 W/mK}\n    hot:\n",
	"cp: 2.3 kJ/kgK", `fluid:
        table:
          - {temperature: 40 degC, cp: 1.9 kJ/kgK, density: 865 kg/m3, viscosity: 86 cP, conductivity: 0.13 W/mK}
          - {temperature: 100 degC, cp: 2.12 kJ/kgK, density: 825 kg/m3, viscosity: 9.1 cP, conductivity: 0.126 W/mK}
          - {temperature: 150 degC, cp: 2.3 kJ/kgK, density: 793 kg/m3, viscosity: 3.2 cP, conductivity: 0.122 W/mK}
          - {temperature: 200 degC, cp: 2.48 kJ/kgK, density: 760 kg/m3, viscosity: 1.6 cP, conductivity: 0.118 W/mK}`,
	"film: 900 W/m2K", "design_inlet: 180 degC\n      design_outlet: 114 degC",
	"film: 2000 W/m2K", "design_inlet: 40 degC\n      design_outlet: 95 degC",
)

// benchFilms replays one history under both configs, in turns, and compares the least CPU time of a few rounds.
func benchFilms(r *run) {
	const days = 60
	plant := &feed{exchangers: replayExchangers}
	history := writeHistory(r, plant, days*simulate.Day, time.Minute)
	plain := testserver.WriteFile(r, "hxmon.yaml", "interval: 1m\n"+plant.exchangersConfig())
	tubed := testserver.WriteFile(r, "hxmon.yaml", "interval: 1m\n"+withTubes.Replace(plant.exchangersConfig()))
	var plains, tubeds []time.Duration
	for range replayRounds {
		plains = append(plains, replayOnce(r, plain, history).cpu)
		tubeds = append(tubeds, replayOnce(r, tubed, history).cpu)
	}
	without, with := slices.Min(plains).Seconds(), slices.Min(tubeds).Seconds()
	r.note("with film coefficients", "%.2f s of CPU", without)
	r.target("with tubes and tables, against that", with <= 2*without, "%.2f, at most 2", with/without)

	for name, path := range map[string]string{"film coefficients": plain, "tubes and tables": tubed} {
		commandCost(r, nil, "replay", "--config", path, "--store", history)
		cfg, err := config.Load(path)
		r.check(err)
		db, err := store.OpenReadOnly(r.ctx, cfg.DataDir)
		r.check(err)
		perWindow := float64(db.Size()) / (days * 24 * 60 * replayExchangers)
		r.check(db.Close())
		r.target("a stored window, with "+name, perWindow <= 90, "%.0f bytes, at most 90", perWindow)
	}
}
