package result

import "strings"

// Settings is a fingerprint of the settings behind a result: one part for how the readings were rated, a dash, and
// one for how they were read. Results are comparable only when theirs are equal.
type Settings string

// SettingsOf joins the two parts.
func SettingsOf(rating, readings string) Settings { return Settings(rating + "-" + readings) }

// Readings returns the part that covers the tags and their units. Stored readings have been converted under it, so
// they can be rated again only while it stays the same.
func (s Settings) Readings() string {
	_, readings, _ := strings.Cut(string(s), "-")
	return readings
}
