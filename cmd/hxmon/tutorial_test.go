package main

import (
	"flag"
	"fmt"
	"math"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/hxmon/hxmon/internal/dev/simulate"
	"github.com/hxmon/hxmon/internal/dev/testserver"
	"github.com/hxmon/hxmon/rating"
)

const tutorialFolder = "../../docs/tutorial"

var simulateTutorial = flag.Bool("simulate-tutorial", false, "write docs/tutorial/history.csv anew")

// TestTutorial runs the page's commands in order. Each line of a text block must appear in the output of the commands
// before it, and each YAML block is added to the config.
func TestTutorial(t *testing.T) {
	page, err := os.ReadFile(tutorialFolder + ".md")
	if err != nil {
		t.Fatal(err)
	}
	if *simulateTutorial {
		if err := os.WriteFile(tutorialFolder+"/history.csv", tutorialHistory(), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	folder := t.TempDir()
	if err := os.CopyFS(folder, os.DirFS(tutorialFolder)); err != nil {
		t.Fatal(err)
	}
	t.Chdir(folder)
	var output string
	ran := 0
	for _, block := range regexp.MustCompile("(?s)```(\\w+)\r?\n(.*?)```").FindAllStringSubmatch(string(page), -1) {
		for line := range strings.Lines(block[2]) {
			switch block[1] {
			case "sh":
				if words := strings.Fields(line); words[0] == "hxmon" {
					output += runTutorialCommand(t, words[1:])
					ran++
				}
			case "text":
				if line = strings.TrimSpace(line); line != "..." && !strings.Contains(output, line) {
					t.Errorf("the tutorial shows %q, but the output is:\n%s", line, output)
				}
			case "yaml":
				config, err := os.ReadFile("hxmon.yaml")
				if err != nil || os.WriteFile("hxmon.yaml", append(config, line...), 0o600) != nil {
					t.Fatal("cannot add to the config", err)
				}
			}
		}
	}
	if report, err := os.ReadFile(filepath.Join(folder, "cleaning.pdf")); ran < 4 || !strings.HasPrefix(string(report), "%PDF") {
		t.Errorf("%d commands ran; the report: %v", ran, err)
	}
}

func runTutorialCommand(t *testing.T, arguments []string) string {
	if arguments[0] != "view" {
		output, err := exec.Command("hxmon", arguments...).CombinedOutput()
		if err != nil || strings.Contains(string(output), "mistake") {
			t.Fatalf("%v: %v\n%s", arguments, err, output)
		}
		return string(output)
	}
	d := newDaemon(t, "")
	d.Process = testserver.Start(t, "hxmon", append(arguments, "--listen", d.address)...)
	defer d.Kill()
	for _, id := range []string{"E-101", "E-102", "E-103"} {
		d.await("/", http.StatusOK, id)
		d.await("/exchangers/"+id, http.StatusOK, "<svg")
	}
	d.await("/", http.StatusOK, "Fouled past its limit")
	return ""
}

// tutorialHistory simulates half a year of the three exchangers in the tutorial's list.
func tutorialHistory() []byte {
	const hourly, days = 1.0 / 3600, 181
	start := time.Date(2025, 1, 1, 0, 0, 0, 0, time.UTC)
	stream := func(inlet, flow, cp, film, exponent float64) simulate.Stream {
		return simulate.Stream{Inlet: inlet, Flow: flow * hourly, Cp: cp, Film: film, Exponent: exponent, InletSwing: 2, FlowSwing: 0.08}
	}
	plant := []simulate.Exchanger{
		{
			Area: 310, Hot: stream(290, 110_000, 2600, 900, 0.6), Cold: stream(150, 180_000, 2300, 1350, 0.8),
			Fouling: simulate.Linear(0, 5.5e-6),
		},
		{
			Area: 120, Hot: stream(140, 61_000, 2300, 1000, 0.6), Cold: stream(25, 150_000, 4180, 4000, 0.8),
			Fouling: simulate.Cleaned(simulate.Linear(0, 4e-6), 83, 1), Shutdowns: []simulate.Span{{From: 80, To: 83}},
		},
		{Area: 85, Hot: stream(190, 40_000, 2400, 1000, 0.6), Cold: stream(60, 70_000, 2100, 1500, 0.8), Fouling: simulate.Levelling(4e-5, 30)},
	}
	turndown := simulate.Ramp(simulate.Span{From: 120, To: 130}, 1, 0.6)
	plant[2].Hot.Load, plant[2].Cold.Load = turndown, turndown
	text := []byte("Time")
	for i := range plant {
		e := &plant[i]
		e.Seed, e.Start, e.Sensors = uint64(i+1), start, simulate.OrdinarySensors(uint64(i+1))
		e.Geometry = rating.Geometry{Arrangement: rating.ShellAndTube, Shells: 2}
		text = fmt.Appendf(text, ",TI%[1]d1,TI%[1]d2,TI%[1]d3,TI%[1]d4,FI%[1]d1,FI%[1]d2", 11+i)
	}
	for at := start; at.Before(start.AddDate(0, 0, days)); at = at.Add(4 * time.Hour) {
		text = at.AppendFormat(append(text, '\n'), "2006-01-02 15:04")
		for i := range plant {
			for instrument, value := range plant[i].Read(at) {
				if instrument >= simulate.HotFlow {
					value *= 3.6 // To t/h.
				}
				if math.IsNaN(value) {
					text = append(text, ",Bad Input"...)
				} else {
					text = fmt.Appendf(text, ",%.1f", value)
				}
			}
		}
	}
	return append(text, '\n')
}
