//go:build !windows

package winservice

import "errors"

var errNotWindows = errors.New("this command is for Windows; elsewhere use the systemd unit or a container")

// Run works only on Windows, as do the functions below.
func Run(string, Daemon) error { return errNotWindows }

// Install registers the service.
func Install(_, _ string, _ []string) error { return errNotWindows }

// Start starts the service.
func Start(string) error { return errNotWindows }

// Stop stops the service.
func Stop(string) error { return errNotWindows }

// Reload has the service read its config again.
func Reload(string) error { return errNotWindows }

// Remove stops the service and unregisters it.
func Remove(string) error { return errNotWindows }
