package payload

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"
)

// take gives a reading the value in a node.
func (r *Reading) take(value node) {
	// OPC UA wraps a value in a DataValue, and that in a Variant.
	for range 2 {
		if value.kind == object {
			value = cmp.Or(value.get("Value"), value.get("Body"))
		}
	}
	switch {
	case value.numeric():
		r.Number = value.number
	case value.kind == absent:
		r.Fault = NoValue
	case value.kind == null:
		r.Fault = Null
	default:
		r.Fault, r.Evidence = NotANumber, value.text
	}
}

// ParseNumber reads a finite decimal number. ParseFloat alone would take NaN, Inf and hexadecimal too.
func ParseNumber(s string) (float64, bool) {
	for i := range len(s) {
		if c := s[i]; !isDigit(c) && c != '.' && c != '-' && c != '+' && c|0x20 != 'e' {
			return 0, false
		}
	}
	value, err := strconv.ParseFloat(s, 64)
	return value, err == nil
}

var (
	// missingWords start what sources send in place of a value that they do not have.
	missingWords = []string{"nan", "-nan", "inf", "+inf", "-inf", "none", "bad", "err", "n/a", "#n/a", "no data", "i/o timeout", "comm fail", "unavailable", "unknown"}
	decimalComma = regexp.MustCompile(`^[-+]?\d+,\d+$`)
)

// bare reads a payload that is a single number or word.
func bare(s string) (Reading, error) {
	reading := Reading{Alone: true}
	if value, ok := ParseNumber(s); ok {
		reading.Number = value
		return reading, nil
	}
	switch {
	case strings.EqualFold(s, "null"):
		reading.Fault = Null
	case len(s) <= 32 && slices.ContainsFunc(missingWords, func(word string) bool { return hasPrefixFold(s, word) }):
		reading.Fault, reading.Evidence = NotANumber, s
	case !utf8.ValidString(s) || strings.ContainsFunc(s, func(c rune) bool { return unicode.IsControl(c) && !unicode.IsSpace(c) }):
		return reading, errBinary
	case decimalComma.MatchString(s):
		return reading, fmt.Errorf("%.40q has a comma, which may mark decimals or thousands; have the source write a decimal point", s)
	default:
		return reading, fmt.Errorf("%.40q is neither a number nor JSON", s)
	}
	return reading, nil
}

// timeOf reads a timestamp as nanoseconds since the Unix epoch. One without a zone is in the given location.
func timeOf(stamp node, location *time.Location) int64 {
	switch stamp.kind {
	case absent, null:
		return 0
	case number:
		return epoch(stamp.number)
	case text:
		if count, ok := ParseNumber(stamp.text); ok {
			return epoch(count)
		}
		return calendar(stamp.text, location)
	default:
		return Unreadable
	}
}

// epoch tells seconds, milliseconds, microseconds and nanoseconds apart by size, which works from 1973 on.
func epoch(count float64) int64 {
	unit := time.Second
	for limit := 1e11; count >= limit && unit > time.Nanosecond; limit *= 1000 {
		unit /= 1000
	}
	switch {
	case count < 0:
		return Unreadable
	case count*float64(unit) >= math.MaxInt64*0.99:
		return math.MaxInt64
	}
	whole, fraction := math.Modf(count)
	// A float of seconds is good to the microsecond, and its further digits are noise.
	return int64(whole)*int64(unit) + int64(math.Round(fraction*float64(unit)/1000))*1000
}

var layouts = []string{
	time.RFC3339, "2006-01-02T15:04:05", "2006-01-02T15:04:05Z0700", "2006-01-02 15:04:05Z07:00", time.DateTime, "2006-01-02 15:04:05Z0700",
}

func calendar(stamp string, location *time.Location) int64 {
	if stamp == "" {
		return 0
	}
	for _, layout := range layouts {
		t, err := time.ParseInLocation(layout, stamp, location)
		switch {
		case err != nil:
			continue
		case t.Year() < 1970: // OPC UA and .NET write the year 1601 or 1 for no time at all.
			return 0
		case t.Year() > 2200:
			return math.MaxInt64
		}
		return t.UnixNano()
	}
	return Unreadable
}

// numeric reports whether the node is a finite number, bare or in quotes. Its number is then set.
func (n *node) numeric() (ok bool) {
	if n.kind == text {
		n.number, ok = ParseNumber(strings.TrimSpace(n.text))
	}
	return ok || n.kind == number && !math.IsInf(n.number, 0)
}
