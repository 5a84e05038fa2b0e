// Command bench measures hxmon against its performance targets, each case beside its baseline in the same run.
// It runs the real binary against real servers on loopback, and reads /proc, so it needs Linux.
//
//	go run ./internal/dev/bench [flags] CASE...
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"slices"
	"strings"
	"syscall"
)

type benchCase struct {
	name, about string
	run         func(*run)
}

var cases = []benchCase{
	{"live", "2,000 exchangers, one JSON value a message, beside a stock paho subscriber", benchLive},
	{"large", "20,000 exchangers in Kepware and Sparkplug batches, beside 2,000", benchLarge},
	{"flood", "far more than the daemon can take", benchFlood},
	{"replay", "a year of minutes for 20 exchangers, beside reading the file's numbers", benchReplay},
	{"train", "a year of hours and a plan for a network of 40 exchangers, beside the same alone", benchTrain},
	{"rerate", "a year of minutes for 4 exchangers rated again, beside replay --store", benchRerate},
	{"films", "two months of minutes with tubes and property tables, beside film coefficients", benchFilms},
	{"soak", "15 minutes of the live case, watching memory and goroutines", benchSoak},
	{"pages", "pages, API and start-up with a year of history, beside two months", benchPages},
	{"view", "a year of hours for 30 exchangers on screen, beside replay; zooms into a year of minutes, beside the page", benchView},
	{"drain", "the outbox after an hour without InfluxDB, beside the live rate", benchDrain},
}

var (
	binaryFlag  = flag.String("binary", "", "measure this hxmon `FILE` instead of building one")
	lengthFlag  = flag.Duration("for", 0, "measure for this long instead of the case's own time")
	profileFlag = flag.String("profile", "", "save the daemon's CPU and heap profiles in this `DIR`, which adds to its load")
)

func main() {
	if url, ok := os.LookupEnv(counterVariable); ok {
		countMessages(url)
		return
	}
	flag.Usage = usage
	flag.Parse()
	chosen := cases
	if !slices.Equal(flag.Args(), []string{"all"}) {
		chosen = slices.DeleteFunc(slices.Clone(cases), func(c benchCase) bool { return !slices.Contains(flag.Args(), c.name) })
		if len(chosen) == 0 || len(chosen) != flag.NArg() {
			usage()
			os.Exit(2)
		}
	}
	if !runAll(chosen) {
		os.Exit(1)
	}
}

func usage() {
	fmt.Fprintln(os.Stderr, "Usage: go run ./internal/dev/bench [flags] CASE...\n\nCases, or all:")
	for _, c := range cases {
		fmt.Fprintf(os.Stderr, "  %-8s%s\n", c.name, c.about)
	}
	fmt.Fprintln(os.Stderr, "\nFlags:")
	flag.PrintDefaults()
}

// runAll reports whether every case ran and met its targets.
func runAll(chosen []benchCase) bool {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	load, _ := os.ReadFile("/proc/loadavg")
	before, _, _ := strings.Cut(string(load), " ")
	fmt.Printf("%s, %s/%s, %d cores, load %s before the run\n", runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), before)
	return perform(ctx, *binaryFlag, func(r *run) {
		if r.binary == "" {
			r.build()
		}
		for _, c := range chosen {
			fmt.Printf("\n== %s: %s\n", c.name, c.about)
			r.step(c.run)
		}
	})
}
