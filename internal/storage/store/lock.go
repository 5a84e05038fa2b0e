package store

import (
	"fmt"
	"path/filepath"

	"github.com/gofrs/flock"
)

// Role is a job that one process at a time may do in a data directory.
type Role string

const (
	// Daemon owns the exchangers' states and the open alerts.
	Daemon Role = "daemon"
	// InfluxSender drains the queue of points. Two at once could write an old point over its revision.
	InfluxSender Role = "influxdb"
	// Rerater rates stored windows again. Two at once could leave them under a mixture of settings.
	Rerater Role = "rerate"
)

// TryLock takes a role, and returns a nil release when another holds it. The lock ends with its process,
// however that ends.
func TryLock(dir string, role Role) (release func(), err error) {
	if err := makeDir(dir); err != nil {
		return nil, err
	}
	lock := flock.New(filepath.Join(dir, string(role)+".lock"), flock.SetPermissions(0o644))
	locked, err := lock.TryLock()
	if err != nil {
		return nil, fmt.Errorf("lock the data directory: %w", err)
	}
	if !locked {
		return nil, nil
	}
	return func() { _ = lock.Unlock() }, nil
}
