package main

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/hxmon/hxmon/internal/dev/trainsim"
	"github.com/hxmon/hxmon/internal/model/result"
)

const trainExchangers = 40

// benchTrain takes the best of a few rounds of each contender, in turns. The plan's time is what a turnaround adds.
func benchTrain(r *run) {
	dir, start := r.TempDir(), time.Date(2025, 1, 1, 0, 0, 0, 0, time.UTC)
	write := func(name string, content []byte) string {
		path := filepath.Join(dir, name)
		r.check(os.WriteFile(path, content, 0o600))
		return path
	}
	train := trainsim.Random(1, trainExchangers)
	history := func(name string) string {
		var rows bytes.Buffer
		r.check(train.WriteHistory(&rows, start, 365))
		return write(name, rows.Bytes())
	}
	aloneConfig := write("alone.yaml", []byte(trainsim.Prices+"interval: 1h\nexchangers:\n"+train.ExchangersConfig(true)))
	full := history("full.csv")
	train.Economise()
	sparse := history("sparse.csv")
	joinedConfig := write("joined.yaml", []byte(train.Config()))
	plannedConfig := write("planned.yaml", []byte(train.Config("turnaround: 2030-01-01", "limits: {max_out: 2}")))

	var alones, joineds, planneds []time.Duration
	var last replayCost
	for range replayRounds {
		alones = append(alones, replayOnce(r, aloneConfig, full).wall)
		joineds = append(joineds, replayOnce(r, joinedConfig, sparse).wall)
		last = replayOnce(r, plannedConfig, sparse)
		planneds = append(planneds, last.wall)
	}
	var summary struct{ Networks []result.Network }
	r.check(json.Unmarshal(last.summary, &summary))
	network := &summary.Networks[0]
	rated := len(slices.DeleteFunc(network.Exchangers, func(e result.NetworkExchanger) bool { return e.LostDuty == nil }))
	alone, joined := slices.Min(alones).Seconds(), slices.Min(joineds).Seconds()
	planning := slices.Min(planneds).Seconds() - joined
	r.note("fully measured and alone", "%.2f s, with %d tags", alone, 6*trainExchangers)
	r.note("as a network", "%.2f s, with %d tags", joined, len(train.Instruments()))
	r.note("its plan for four years", "%.2f s, and %.0f MB in all", planning, last.peakMB)
	r.target("exchangers rated and planned", rated == trainExchangers && len(network.Plan) > rated, "%d, with %d cleanings", rated, len(network.Plan))
	r.target("the network against them alone", joined <= 5*alone, "%.2f, at most 5", joined/alone)
	r.target("the plan against the network's replay", planning <= 2*joined, "%.2f, at most 2", planning/joined)
}
