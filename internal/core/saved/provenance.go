package saved

import (
	"time"

	"github.com/hxmon/hxmon/internal/model/result"
)

// Provenance says which settings stand behind a state, and behind the history before it.
type Provenance struct {
	// Settings is empty before the first window.
	Settings result.Settings
	// OlderUntil is the end of the results that were made under settings that the config no longer has.
	OlderUntil time.Time
}
