package cell

import (
	"math"
	"slices"
	"strings"

	"github.com/hxmon/hxmon/internal/model/units"
)

// CutUnit takes a known unit off a value such as "81.2 °C", as dashboards and simple devices write them.
func CutUnit(text string) (number, unit string) {
	end := strings.IndexFunc(text, func(r rune) bool { return !strings.ContainsRune("0123456789.,+-− \u00a0\u202f", r) })
	if end > 0 && end+1 < len(text) && text[end]|0x20 == 'e' && strings.ContainsRune("+-0123456789", rune(text[end+1])) {
		end = len(text) - len(strings.TrimLeft(text[end+1:], "+-0123456789 ")) // An exponent.
	}
	if end > 0 {
		if _, known := units.Identify(text[end:]); known {
			return strings.TrimSpace(text[:end]), text[end:]
		}
	}
	return text, ""
}

// CompareUnits holds the unit that a source states against the one in the config.
func CompareUnits(stated, inConfig string) (known, agrees bool) {
	want, _ := units.Identify(inConfig)
	got, err := units.Lookup(stated, want.Kind)
	if err == nil {
		return true, got.Same(want)
	}
	got, known = units.Identify(stated)
	// A plain "bar" does not say whether it is gauge or absolute, so it contradicts neither.
	pressures := []units.Kind{units.Pressure, units.PressureDifference}
	return known, slices.Contains(pressures, got.Kind) && slices.Contains(pressures, want.Kind) && math.Abs(got.Scale/want.Scale-1) < 1e-9
}

// stateWords holds the words for off, and then those for on.
var stateWords = [2][]string{
	strings.Fields("false off stop stopped no closed close shut inactive idle standby trip tripped falsch aus nein zu arrêt faux"),
	strings.Fields("true on run running yes open opened start started active wahr ein an ja auf marche vrai"),
}

// State reads a word that says on or off as 1 or 0.
func State(word string) (float64, bool) {
	word = Trim(word)
	for value, words := range stateWords {
		if slices.ContainsFunc(words, func(known string) bool { return strings.EqualFold(known, word) }) {
			return float64(value), true
		}
	}
	return 0, false
}
