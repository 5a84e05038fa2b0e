// Package winservice runs the daemon as a Windows service, and installs and controls that service.
package winservice

import (
	"context"
	"os"
)

// Daemon runs until its context ends. It calls started once it is up, and reloads its config on each signal.
type Daemon func(ctx context.Context, reload <-chan os.Signal, started func()) error
