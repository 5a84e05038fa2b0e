package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"testing"
	"time"
)

// run is one step of a benchmark. It stands in for a test, so that it can start the tests' servers.
type run struct {
	testing.TB
	ctx context.Context
	// binary is the path of hxmon.
	binary   string
	cleanups []func()
	// failed is set when the step could not go on, and missed when it did not meet a target.
	failed, missed bool
}

// perform runs a step, cleans up after it, and reports whether it finished and met its targets.
func perform(ctx context.Context, binary string, step func(*run)) bool {
	r := &run{ctx: ctx, binary: binary}
	done := make(chan struct{})
	go func() {
		defer close(done)
		step(r) // A step that fails ends its goroutine, as a test does.
	}()
	<-done
	for _, cleanup := range slices.Backward(r.cleanups) {
		cleanup()
	}
	return !r.failed && !r.missed
}

// step runs a part whose servers and files go away when it ends.
func (r *run) step(part func(*run)) {
	if r.ctx.Err() != nil || !perform(r.ctx, r.binary, part) {
		r.missed = true
	}
}

func (r *run) build() {
	r.binary = filepath.Join(r.TempDir(), "hxmon")
	build := exec.CommandContext(r.ctx, "go", "build", "-o", r.binary, "github.com/hxmon/hxmon/cmd/hxmon") //nolint:gosec // Our own path.
	build.Env = append(os.Environ(), "CGO_ENABLED=0")
	if output, err := build.CombinedOutput(); err != nil {
		r.Fatalf("build hxmon: %v\n%s", err, output)
	}
}

// note prints a figure.
func (*run) note(what, format string, args ...any) {
	fmt.Printf("  %-40s %s\n", what, fmt.Sprintf(format, args...))
}

// target prints a figure with its target, and whether that is met.
func (r *run) target(what string, met bool, format string, args ...any) {
	verdict := "met"
	if !met {
		verdict, r.missed = "MISSED", true
	}
	r.note(what, "%s: %s", fmt.Sprintf(format, args...), verdict)
}

// sleep waits, and ends the step at an interrupt.
func (r *run) sleep(length time.Duration) {
	select {
	case <-r.ctx.Done():
		runtime.Goexit()
	case <-time.After(length):
	}
}

func (r *run) check(err error) {
	if err != nil {
		r.Fatal(err)
	}
}

func (*run) Helper()                            {}
func (r *run) Context() context.Context         { return r.ctx }
func (r *run) Cleanup(cleanup func())           { r.cleanups = append(r.cleanups, cleanup) }
func (r *run) Failed() bool                     { return r.failed }
func (*run) Logf(format string, args ...any)    { fmt.Fprintf(os.Stderr, format+"\n", args...) }
func (r *run) Fatal(args ...any)                { r.Fatalf("%s", fmt.Sprint(args...)) }
func (r *run) Skipf(format string, args ...any) { r.Fatalf(format, args...) }

func (r *run) Fatalf(format string, args ...any) {
	r.Logf(format, args...)
	r.failed = true
	runtime.Goexit()
}

func (r *run) TempDir() string {
	dir, err := os.MkdirTemp("", "hxmon-bench-")
	r.check(err)
	r.Cleanup(func() { _ = os.RemoveAll(dir) })
	return dir
}
