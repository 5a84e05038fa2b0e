// Package version says which build of hxmon this is.
package version

import (
	"runtime/debug"
	"strings"
)

// release is set by the linker, in deployments/build.
var release string

// Number is the release, or else the version that the go command recorded, or else "devel".
func Number() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && strings.HasPrefix(info.Main.Version, "v") {
		return info.Main.Version[1:]
	}
	return "devel"
}
