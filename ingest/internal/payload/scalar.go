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

	"github.com/hxmon/hxmon/ingest/internal/livetags"
	"github.com/hxmon/hxmon/internal/tabular/cell"
	"github.com/hxmon/hxmon/internal/tabular/table"
)

// take gives a reading the value in a node.
func (d *Decoder) take(r *Reading, value node) {
	// OPC UA wraps a value in a DataValue, and that in a Variant.
	for range 2 {
		if value.kind != object {
			break
		}
		variantType := cmp.Or(value.get("Type"), value.get("UaType"))
		value = cmp.Or(value.get("Value"), value.get("Body"))
		if isStatusCode(variantType) {
			r.Fault, r.Evidence = livetags.Flagged, value.text
			return
		}
	}
	switch {
	case value.kind == number && !math.IsInf(value.number, 0):
		r.Number = value.number
	case value.kind == text:
		ReadText(&r.Value, value.text, d.format.decimalComma)
	case value.kind == absent:
		r.Fault = livetags.NoValue
	case value.kind == null:
		r.Fault = livetags.Null
	case value.text == nonFinite:
		r.Fault, r.Evidence = livetags.NotANumber, "NaN or Infinity"
	default:
		r.Fault, r.Evidence = livetags.NotANumber, value.text
	}
}

// isStatusCode recognises the type of an OPC UA Variant that a publisher sends in place of a value that is bad.
func isStatusCode(variantType node) bool {
	return variantType.text == "19" || variantType.text == "StatusCode"
}

// ReadText gives a value the number in a text, with the unit that follows it if there is one, or else the fault NotANumber.
func ReadText(v *livetags.Value, written string, decimalComma bool) {
	parse := func(digits string) (float64, bool) {
		if decimalComma {
			return cell.Number(digits, cell.Comma)
		}
		return ParseNumber(strings.Replace(digits, "−", "-", 1))
	}
	const longestValue = 64
	number, ok := parse(strings.TrimSpace(written))
	if !ok && len(written) <= longestValue {
		// A small device may write the degree sign in Latin-1.
		digits, unit := cell.CutUnit(table.Text(strings.TrimSpace(written)))
		number, ok = parse(digits)
		v.Unit = cmp.Or(unit, v.Unit)
	}
	if ok {
		v.Number = number
	} else {
		v.Fault, v.Evidence = livetags.NotANumber, written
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
	withComma    = regexp.MustCompile(`^[-+]?[\d.]+,\d+$`)
)

// isKnownWord reports whether a payload says that there is no value, or says on or off.
func isKnownWord(s string) bool {
	const longestWord = 32
	_, isState := cell.State(s)
	return isState || len(s) <= longestWord && slices.ContainsFunc(missingWords, func(word string) bool { return hasPrefixFold(s, word) })
}

// unreadable says why a payload is no value.
func unreadable(s string, decimalComma bool) error {
	digits, _ := cell.CutUnit(s)
	_, withPoint := ParseNumber(digits)
	switch {
	case !utf8.ValidString(s) || strings.ContainsFunc(s, func(c rune) bool { return unicode.IsControl(c) && !unicode.IsSpace(c) }):
		return errBinary
	case !decimalComma && withComma.MatchString(digits):
		return fmt.Errorf("%.40q has a comma, which may mark decimals or thousands; if decimals, set decimal: comma in its subscription", s)
	case decimalComma && withPoint:
		return fmt.Errorf("%.40q has a decimal point, but its subscription says decimal: comma", s)
	}
	return fmt.Errorf("%.40q is neither a number nor JSON", s)
}

// nonFinite is a number too large to hold, which the parsers of JSON and of line protocol both let pass.
const nonFinite = "9e9999"

// nonFiniteWords are what Python, JavaScript, C on Unix and Windows, and Arduino print for such a number.
var nonFiniteWords = strings.Fields("nan inf infinity nan(ind) nan(snan) 1.#inf 1.#ind 1.#qnan 1.#inf00 1.#ind00 1.#qnan0 ovf")

// replaceNonFinite puts nonFinite in place of each bare NaN or Infinity that follows one of the given characters, so that
// it is one bad value and not a broken message. In line protocol a line starts with its series, whose tags are names.
func replaceNonFinite(payload, after string, hasSeries bool) string {
	var replaced strings.Builder
	copied := 0
	for i := 0; i < len(payload); i++ {
		switch {
		case hasSeries && (i == 0 || payload[i-1] == '\n'):
			i = endOfSeries(payload, i)
		case payload[i] == '"':
			i = closingQuote(payload, i)
		case strings.IndexByte(after, payload[i]) >= 0:
			rest := strings.TrimLeft(payload[i+1:], " \t\r\n")
			word := rest[:min(len(rest), len("-nan(snan) "))]
			if end := strings.IndexAny(word, ",]} \t\r\n"); end >= 0 {
				word = word[:end]
			}
			unsigned := strings.TrimLeft(word, "+-")
			if slices.ContainsFunc(nonFiniteWords, func(known string) bool { return strings.EqualFold(known, unsigned) }) {
				start := len(payload) - len(rest)
				replaced.WriteString(payload[copied:start] + nonFinite)
				copied = start + len(word)
			}
		}
	}
	if copied == 0 {
		return payload
	}
	return replaced.String() + payload[copied:]
}

// closingQuote returns the place of the quote that closes the one at i, or one past the end.
func closingQuote(payload string, i int) int {
	for i++; i < len(payload) && payload[i] != '"'; i++ {
		if payload[i] == '\\' {
			i++
		}
	}
	return i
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
