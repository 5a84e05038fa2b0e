package cell

import (
	"slices"
	"strconv"
	"strings"

	"github.com/hxmon/hxmon/internal/model/text"
)

// GoodFlags decides which of the flags found in one quality column mean a good value. The same code means
// good in one system and bad in the next, so the set as a whole and the column's name decide.
// The usual flag, if there is one, is that of most samples. It returns false when they leave the meaning open.
func GoodFlags(column string, flags []string, usual string) (good []string, ok bool) {
	column = strings.ToLower(column)
	marksFaults := containsAny(column, "bad", "questionable", "error", "invalid", "fault")
	marksHealth := !marksFaults && containsAny(column, "good", "valid")
	var codes []int64
	for _, flag := range flags {
		if code, isCode := flagCode(flag); isCode && !slices.Contains(codes, code) {
			codes = append(codes, code)
		}
	}
	goodCode, ok := codeScheme(column, codes, marksFaults, marksHealth)
	// Some systems say good with 0, others with 1 or 3. Nobody exports a history that is nearly all bad.
	if code, isCode := flagCode(usual); !ok && isCode && (code == 0 || code == 1 || code == 3) {
		goodCode = func(other int64) bool { return other == code }
	} else if !ok {
		return nil, false
	}
	unknownWords := 0
	for _, flag := range flags {
		word := text.Plain(strings.ToLower(flag))
		code, isCode := flagCode(flag)
		isGood := false
		switch {
		case isCode:
			isGood = goodCode(code)
		case slices.Contains(yesWords, word):
			isGood = !marksFaults
		case slices.Contains(noWords, word):
			isGood = marksFaults
		case containsAny(word, badWords...):
		case strings.HasPrefix(word, "good"), slices.Contains(goodWords, word):
			isGood = true
		default:
			unknownWords++
		}
		if isGood {
			good = append(good, flag)
		}
	}
	// Beside a known word for good, an unknown word is some kind of bad. Alone, it could be either.
	return good, len(good) > 0 || unknownWords == 0
}

var (
	yesWords  = []string{"true", "yes", "y", "wahr", "ja"}
	noWords   = []string{"false", "no", "n", "falsch", "nein"}
	goodWords = []string{
		"ok", "g", "valid", "normal", "gut", "gültig", "bon", "bonne", "bueno", "buena", "buono", "goed", "success",
		"raw", "interpolated", "calculated", "substituted", "o.k.", "-",
	}
	badWords = []string{
		"bad", "uncertain", "questionable", "suspect", "doubtful", "fail", "error", "timeout", "invalid", "stale",
		"no data", "not ", "schlecht", "unsicher",
	}
)

// GoodQuality reports whether a quality of OPC DA or Ignition is good: 192, OPC DA's local override 216, each with its two
// limit bits, and Ignition's 200 to 203 between them.
func GoodQuality(code int64) bool { return code >= 192 && code <= 219 }

func flagCode(flag string) (int64, bool) {
	if hex, isHex := strings.CutPrefix(strings.ToLower(flag), "0x"); isHex {
		code, err := strconv.ParseInt(hex, 16, 64)
		return code, err == nil
	}
	value, ok := AnyNumber(flag)
	return int64(value), ok
}

func codeScheme(column string, codes []int64, marksFaults, marksHealth bool) (good func(int64) bool, ok bool) {
	// In OPC DA the bytes above the lowest are the vendor's. OPC UA clears both top bits of 32 for good.
	goodInDA := func(code int64) bool { return code >= 0 && code < 1<<24 && GoodQuality(code&0xFF) }
	goodInUA := func(code int64) bool { return code >= 0 && code < 1<<30 && code&0xFFFF == 0 }
	wideCode := func(code int64) bool { return code < 0 || code >= 1<<30 }
	only := func(wanted int64) func(int64) bool { return func(code int64) bool { return code == wanted } }
	switch {
	case len(codes) == 0:
		return nil, true
	case marksFaults:
		return only(0), true
	case marksHealth:
		return only(slices.Max(append(codes, 1))), true
	case slices.Contains(codes, 192), strings.Contains(column, "qual") && slices.ContainsFunc(codes, goodInDA):
		return goodInDA, true
	case slices.ContainsFunc(codes, wideCode):
		return goodInUA, true
	case slices.Max(codes) == 100:
		return only(100), true
	}
	return nil, false
}

func containsAny(whole string, parts ...string) bool {
	return slices.ContainsFunc(parts, func(part string) bool { return strings.Contains(whole, part) })
}
