package alerts

import "time"

// A condition hovers when its value lingers just inside the limit, or when it comes back soon after it has cleared.
// Its alert then clears only after a longer quiet time, so that it stays one alert.
const (
	// leastSettling outlasts the daily cycle of weather and shifts.
	leastSettling = day
	// longestRecurrence is the longest gap that counts as coming back, which covers a weekend. It also bounds the quiet time.
	longestRecurrence = 3 * day
)

// mayHover is false where the config sets a delay of its own. Lost data must be reported back at once.
func (c *check) mayHover(definition *Definition) bool {
	return c.ClearFor == definition.Defaults.ClearFor && c.Kind != NoData
}

// noteNearLimit takes a span for which the standing alert's value was within the hysteresis. A fault that is
// mended passes through there in a window or two.
func (c *check) noteNearLimit(definition *Definition, span time.Duration) {
	c.NearLimit += span
	if c.NearLimit > max(c.ClearFor, span) && c.mayHover(definition) {
		c.Settling = max(c.Settling, leastSettling)
	}
}

func (c *check) noteFiring(definition *Definition) {
	if c.recurs(c.End) && c.mayHover(definition) {
		c.Settling = min(max(leastSettling, 2*c.End.Sub(c.Cleared)), longestRecurrence)
	}
}

// recurs reports whether an alert that fired now would count as the last one coming back.
func (c *Condition) recurs(now time.Time) bool { return now.Sub(c.Cleared).Abs() < longestRecurrence }
