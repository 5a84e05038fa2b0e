package units

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
)

var (
	durationPart = regexp.MustCompile(`^(\d+\.?\d*)\s*([a-z]+)\s*`)
	durationUnit = map[string]float64{
		"ms": 1e-3, "s": 1, "sec": 1, "second": 1, "seconds": 1, "m": minute, "min": minute, "minute": minute, "minutes": minute,
		"h": hour, "hr": hour, "hour": hour, "hours": hour, "d": day, "day": day, "days": day,
		"w": 7 * day, "week": 7 * day, "weeks": 7 * day, "y": 365 * day, "year": 365 * day, "years": 365 * day,
	}
)

// ParseDuration reads a length of time such as "90s", "1h30m" or "30 days", of at most a century.
func ParseDuration(text string) (time.Duration, error) {
	rest := strings.ToLower(strings.TrimSpace(text))
	if rest == "0" {
		return 0, nil
	}
	seconds := 0.0
	for {
		part := durationPart.FindStringSubmatch(rest)
		if part == nil || durationUnit[part[2]] == 0 {
			return 0, fmt.Errorf("%q is not a length of time; write it as in 30s, 15m, 2h or 30d", text)
		}
		number, err := strconv.ParseFloat(part[1], 64)
		seconds += number * durationUnit[part[2]]
		if err != nil || seconds > 100*durationUnit["y"] {
			return 0, fmt.Errorf("%q is longer than 100 years", text)
		}
		rest = rest[len(part[0]):]
		if rest == "" {
			return time.Duration(seconds*1e3+0.5) * time.Millisecond, nil
		}
	}
}

// FormatDuration writes a length of time in the largest unit that suits it, such as "15 min" or "3.5 days".
func FormatDuration(d time.Duration) string {
	size, name := 1.0, "s"
	switch {
	case d >= 48*time.Hour:
		size, name = day, "days"
	case d >= time.Hour:
		size, name = hour, "h"
	case d >= time.Minute:
		size, name = minute, "min"
	}
	return strings.TrimSuffix(strconv.FormatFloat(d.Seconds()/size, 'f', 1, 64), ".0") + " " + name
}

// ParseTime reads an ISO date or time as a person types it. One without a zone is in the given location.
func ParseTime(text string, location *time.Location) (time.Time, error) {
	iso := strings.Replace(strings.ToUpper(strings.TrimSpace(text)), " ", "T", 1)
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04Z07:00", "2006-01-02T15:04:05", "2006-01-02T15:04", time.DateOnly} {
		if t, err := time.ParseInLocation(layout, iso, location); err == nil && t.Year() >= 1970 && t.Year() <= 2200 {
			return t, nil
		}
	}
	return time.Time{}, fmt.Errorf("%q is not a time; write it as in 2025-03-01, 2025-03-01 14:30 or 2025-03-01T14:30:00Z", text)
}
