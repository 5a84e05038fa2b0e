// Package testserver starts real servers on loopback for tests, and stops them when the test ends.
package testserver

import (
	"go/build"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"sync/atomic"
	"testing"
	"time"
)

// Patience is how long a test waits for something that should happen soon. It only bounds a failure.
const Patience = 90 * time.Second

// Find returns the path of the first of the programs that is installed. When none is, the test skips with the
// advice on how to install one; under CI=true it fails.
func Find(t testing.TB, advice string, programs ...string) string {
	t.Helper()
	for _, program := range programs {
		for _, dir := range []string{"", "/usr/sbin", filepath.Join(build.Default.GOPATH, "bin")} {
			if path, err := exec.LookPath(filepath.Join(dir, program)); err == nil {
				return path
			}
		}
	}
	if os.Getenv("CI") == "true" {
		t.Fatalf("%s is not installed: %s", programs[0], advice)
	}
	t.Skipf("%s is not installed: %s", programs[0], advice)
	return ""
}

// WriteFile writes a file that lasts as long as the test, and returns its path.
func WriteFile(t testing.TB, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	must(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// FreeAddress returns a loopback host:port that nothing listens on.
func FreeAddress(t testing.TB) string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	defer func() { _ = listener.Close() }()
	return listener.Addr().String()
}

// Eventually waits until check returns nil, and fails the test with its last error after Patience.
func Eventually(t testing.TB, check func() error) {
	t.Helper()
	for deadline := time.Now().Add(Patience); ; time.Sleep(25 * time.Millisecond) {
		err := check()
		if err == nil {
			return
		}
		if time.Now().After(deadline) {
			t.Fatalf("still, after %v: %v", Patience, err)
		}
	}
}

// WaitForPort waits until something listens on the address.
func WaitForPort(t testing.TB, address string) {
	t.Helper()
	Eventually(t, func() error {
		conn, err := net.Dial("tcp", address)
		if err != nil {
			return err
		}
		return conn.Close()
	})
}

// Process is a program that a test runs, and may kill and start again.
type Process struct {
	t       testing.TB
	path    string
	args    []string
	logPath string
	// running is nil while the program is stopped.
	running atomic.Pointer[exec.Cmd]
}

// Start runs a program until the test ends. The end of its output is shown if the test fails.
func Start(t testing.TB, path string, args ...string) *Process {
	t.Helper()
	p := &Process{t: t, path: path, args: args, logPath: filepath.Join(t.TempDir(), "output.log")}
	t.Cleanup(func() {
		p.Kill()
		if t.Failed() {
			output := p.Output()
			t.Logf("output of %s:\n%s", filepath.Base(path), output[max(0, len(output)-8000):])
		}
	})
	p.Restart()
	return p
}

// Restart starts the program again, after killing it if it still runs.
func (p *Process) Restart() {
	p.t.Helper()
	p.Kill()
	log, err := os.OpenFile(p.logPath, os.O_CREATE|os.O_APPEND|os.O_WRONLY, 0o600)
	must(p.t, err)
	defer func() { _ = log.Close() }()
	cmd := exec.Command(p.path, p.args...)
	cmd.Stdout, cmd.Stderr = log, log
	must(p.t, cmd.Start())
	p.running.Store(cmd)
}

// PID is the id of the running process, or 0.
func (p *Process) PID() int {
	cmd := p.running.Load()
	if cmd == nil {
		return 0
	}
	return cmd.Process.Pid
}

// Signal sends a signal to the process, which must be running, and does not wait.
func (p *Process) Signal(signal os.Signal) error { return p.running.Load().Process.Signal(signal) }

// Stop sends a signal and returns how the program ended. It kills a program that outlasts Patience.
func (p *Process) Stop(signal os.Signal) error {
	cmd := p.running.Swap(nil)
	if cmd == nil {
		return nil
	}
	_ = cmd.Process.Signal(signal) // It may have ended already; Wait tells how.
	defer time.AfterFunc(Patience, func() { _ = cmd.Process.Kill() }).Stop()
	return cmd.Wait()
}

// Kill ends the program as kill -9 does.
func (p *Process) Kill() { _ = p.Stop(os.Kill) }

// Output is all that the program has printed, over all its runs.
func (p *Process) Output() string {
	output, _ := os.ReadFile(p.logPath) // Without a log, it has printed nothing.
	return string(output)
}
