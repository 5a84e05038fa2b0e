package daemon

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"
)

// TakeEnvironment replaces the process's environment by that in a file written by 'env -0', and removes the file.
// It does nothing when there is no such file. systemd reads a unit's EnvironmentFile for each command that it starts,
// so the command that asks for a reload can hand the daemon the new values this way.
func TakeEnvironment(path string) error {
	content, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err == nil {
		err = os.Remove(path)
	}
	if err != nil {
		return fmt.Errorf("read the new environment: %w", err)
	}
	next := map[string]string{}
	for variable := range strings.SplitSeq(string(content), "\x00") {
		if name, value, ok := strings.Cut(variable, "="); ok && name != "" {
			next[name] = value
		}
	}
	for _, variable := range os.Environ() {
		name, _, _ := strings.Cut(variable, "=")
		// systemd gives its socket and the watchdog's settings to the main process alone.
		if _, kept := next[name]; !kept && name != "NOTIFY_SOCKET" && !strings.HasPrefix(name, "WATCHDOG_") {
			err = errors.Join(err, os.Unsetenv(name))
		}
	}
	for name, value := range next {
		err = errors.Join(err, os.Setenv(name, value))
	}
	return err
}
