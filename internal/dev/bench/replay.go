package main

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/prometheus/procfs"

	"github.com/hxmon/hxmon/internal/dev/simulate"
	"github.com/hxmon/hxmon/internal/dev/testserver"
	"github.com/hxmon/hxmon/rating"
)

const (
	replayExchangers = 20
	replayRounds     = 3
)

// benchReplay takes the best of a few rounds of each contender, in turns, so that both meet the same machine.
func benchReplay(r *run) {
	plant := &feed{exchangers: replayExchangers}
	config := testserver.WriteFile(r, "hxmon.yaml", "interval: 1m\n"+plant.exchangersConfig())
	year := writeHistory(r, plant, 365*simulate.Day, time.Minute)
	tenth := writeHistory(r, plant, 365*simulate.Day/10, time.Minute)

	var baselines, walls []time.Duration
	var whole replayCost
	for range replayRounds {
		began := time.Now()
		readNumbers(r, year)
		baselines = append(baselines, time.Since(began))
		whole = replayOnce(r, config, year)
		walls = append(walls, whole.wall)
	}
	baseline, wall := slices.Min(baselines), slices.Min(walls)
	r.note("encoding/csv and ParseFloat", "%.1f s", baseline.Seconds())
	r.note("hxmon replay", "%.1f s, using %.1f s of CPU", wall.Seconds(), whole.cpu.Seconds())
	r.target("wall time against the baseline", wall <= 3*baseline, "%.2f, at most 3", wall.Seconds()/baseline.Seconds())
	r.target("peak memory", whole.peakMB < 150, "%.0f MB, under 150", whole.peakMB)

	short := replayOnce(r, config, tenth)
	r.note("ten times the file", "%.1f times the time, %.2f times the memory", wall.Seconds()/short.wall.Seconds(), whole.peakMB/short.peakMB)
	single := replayOnce(r, config, year, "GOMAXPROCS=1")
	r.note("on one core", "%.1f s", single.wall.Seconds())
	r.target("the same summary on one core", bytes.Equal(single.summary, whole.summary), "%d bytes compared", len(whole.summary))
}

type replayCost struct {
	wall, cpu time.Duration
	peakMB    float64
	summary   []byte
}

func replayOnce(r *run, config, data string, environment ...string) replayCost {
	return commandCost(r, environment, "replay", "--config", config, "--summary", "-", data)
}

func commandCost(r *run, environment []string, arguments ...string) replayCost {
	var summary, messages bytes.Buffer
	cmd := exec.CommandContext(r.ctx, r.binary, arguments...) //nolint:gosec // Our own paths.
	cmd.Env, cmd.Stdout, cmd.Stderr = append(os.Environ(), environment...), &summary, &messages
	began := time.Now()
	r.check(cmd.Start())
	peak := watchPeak(cmd.Process.Pid)
	if err := cmd.Wait(); err != nil {
		r.Fatalf("hxmon %s: %v\n%s", arguments[0], err, &messages)
	}
	wall := time.Since(began)
	return replayCost{wall, cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime(), <-peak, summary.Bytes()}
}

// readNumbers is the baseline: it reads every number of a file and does nothing with it.
func readNumbers(r *run, path string) {
	file, err := os.Open(path)
	r.check(err)
	defer func() { _ = file.Close() }()
	reader := csv.NewReader(bufio.NewReaderSize(file, 1<<20))
	reader.ReuseRecord = true
	for {
		record, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return
		}
		r.check(err)
		for _, cell := range record[1:] {
			_, _ = strconv.ParseFloat(cell, 64) // The header and the words for bad samples are no numbers.
		}
	}
}

// writeHistory writes a row a step of exchangers that foul and are cleaned. They share two simulated ones, which
// keeps the writing short and costs the reader the same.
func writeHistory(r *run, plant *feed, length, step time.Duration) (path string) {
	start := time.Date(2025, 1, 1, 0, 0, 0, 0, time.UTC)
	var models [2]simulate.Exchanger
	for i := range models {
		models[i] = simulate.Exchanger{
			Seed: uint64(i), Start: start, Geometry: rating.Geometry{Arrangement: rating.ShellAndTube}, Area: 15, Wall: 1.0/420 - 1.0/900 - 1.0/2000,
			Hot:     simulate.Stream{Inlet: 180, Flow: 3, Cp: 2300, Film: 900, Exponent: 0.6, InletSwing: 5, FlowSwing: 0.2},
			Cold:    simulate.Stream{Inlet: 40, Flow: 1.98, Cp: 4187, Film: 2000, Exponent: 0.8, InletSwing: 5, FlowSwing: 0.2},
			Fouling: simulate.Cleaned(simulate.Linear(0, 5e-6), float64(220+30*i), 0.9), Sensors: simulate.OrdinarySensors(uint64(i)),
		}
	}
	file, err := os.Create(filepath.Join(r.TempDir(), "history.csv"))
	r.check(err)
	out, row := bufio.NewWriterSize(file, 1<<20), []byte("Timestamp")
	for e := range plant.exchangers {
		for instrument := range instruments {
			row = fmt.Append(row, ",", plant.tag(e, instrument))
		}
	}
	for at := start; at.Before(start.Add(length)); at = at.Add(step) {
		_, _ = out.Write(append(row, '\n')) // Flush reports a failure.
		row = at.AppendFormat(row[:0], time.RFC3339)
		for i := range models {
			row = append(row, bytes.Repeat(historyCells(models[i].Read(at)), plant.exchangers/len(models))...)
		}
	}
	_, _ = out.Write(append(row, '\n'))
	r.check(errors.Join(out.Flush(), file.Close()))
	return file.Name()
}

// historyCells writes readings in the order and the units of the instruments.
func historyCells(shown simulate.Readings) []byte {
	var cells []byte
	for _, instrument := range []int{simulate.HotIn, simulate.HotOut, simulate.HotFlow, simulate.ColdIn, simulate.ColdOut, simulate.ColdFlow} {
		value, decimals := shown[instrument], 2
		if instrument >= simulate.HotFlow && value > 0 {
			value, decimals = value*3600, 0
		}
		cells = append(cells, ',')
		if math.IsNaN(value) {
			cells = append(cells, "Bad Input"...)
		} else {
			cells = strconv.AppendFloat(cells, value, 'f', decimals, 64)
		}
	}
	return cells
}

// watchPeak gives a process's peak memory once it has ended. The kernel's own account of a child starts from
// its parent's peak, so this reads the child's as long as it lives.
func watchPeak(pid int) <-chan float64 {
	peak := make(chan float64, 1)
	go func() {
		highest := 0.0
		for proc, err := procfs.NewProc(pid); err == nil; time.Sleep(50 * time.Millisecond) {
			var status procfs.ProcStatus
			status, err = proc.NewStatus()
			highest = max(highest, float64(status.VmHWM)/1e6)
		}
		peak <- highest
	}()
	return peak
}
