package equipment

import (
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/hxmon/hxmon/internal/model/text"
	"github.com/hxmon/hxmon/internal/model/units"
)

// synonyms gives, after each word that the columns' wordings use, the words that people write for it.
const synonyms = `in: inlet entering entry ein eintritt; out: outlet leaving exit aus austritt; hot: warm heiß heiss; cold: kalt coolant cw air;
	hot in: thi thin; hot out: tho thout; cold in: tci tcin; cold out: tco tcout; hot: th; cold: tc; in: tin; out: tout;
	flow: flowrate flowmeter durchfluss massenstrom volumenstrom; clean: sauber; area: surface fläche flaeche; fouling: rf verschmutzung;
	design: rated nominal des datasheet auslegung; fluid: medium; density: dichte; exchanger: hx hex wärmetauscher;
	equipment: equip eqpt; shell: shellside mantel; tube: tubeside rohr; min: minimum; max: maximum; coefficient: coeff coef;
	count: quantity qty; unit: units uom einheit; type: typ; clean u: uclean; pressure: press; dp: δp; description: desc`

// Fillers say nothing about which column a heading is. Those that may, such as "tag", are tried both with and without.
var (
	fillers     = strings.Fields("of the no nr number side seite stream value wert rate temperature temperatur temp t thermal")
	weakFillers = strings.Fields("tag tagname name id pi sensor instrument measured meter transmitter signal fluid heat in")
)

var canonical = sync.OnceValue(func() map[string][]string {
	words := map[string][]string{}
	for entry := range strings.SplitSeq(synonyms, ";") {
		meaning, spellings, _ := strings.Cut(entry, ":")
		for spelling := range strings.FieldsSeq(spellings) {
			words[spelling] = strings.Fields(meaning)
		}
	}
	return words
})

var (
	caseChange   = regexp.MustCompile(`(\p{Ll}{2})(\p{Lu})|(\p{Lu})(\p{Lu}\p{Ll}{2})`)
	coolingWater = regexp.MustCompile(`cooling[ _-]water`)
)

// wordsOf returns the words of a heading that bear meaning, in one spelling and sorted.
func wordsOf(heading string) (words []string) {
	heading = strings.ToLower(caseChange.ReplaceAllString(heading, "$1$3 $2$4"))
	heading = coolingWater.ReplaceAllString(heading, "cold")
	for word := range strings.FieldsFuncSeq(heading, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }) {
		if meaning, known := canonical()[word]; known {
			words = append(words, meaning...)
		} else if !slices.Contains(fillers, word) {
			words = append(words, word)
		}
	}
	slices.Sort(words)
	return slices.Compact(words)
}

// meaning is what a heading says that its column holds.
type meaning struct {
	key  string
	kind kind
	// rank is the place of the heading among the wordings of its column.
	rank int
	unit string
	// holdsUnits marks a column with the units of the one that has the key.
	holdsUnits bool
}

// byWords holds the meaning of every wording. A side's columns are also there under "shell" and "tube", as datasheets have them.
var byWords = sync.OnceValue(func() map[string]meaning {
	all := map[string]meaning{}
	var add func(keyPrefix, wordPrefix string, c Column)
	add = func(keyPrefix, wordPrefix string, c Column) {
		heading, _, _ := strings.Cut(c.Heading, "(")
		wordings := strings.Split(strings.TrimSuffix(heading+","+c.wordings, ","), ",")
		for rank, wording := range append(wordings, c.Key) {
			words := strings.Join(wordsOf(wordPrefix+" "+wording), " ")
			if _, taken := all[words]; !taken {
				all[words] = meaning{key: keyPrefix + c.Key, kind: c.kind, rank: rank}
			}
		}
		if c.kind == readingCell {
			for _, setting := range readingColumns {
				defer add(keyPrefix+c.Key+".", wordPrefix+" "+heading, setting)
			}
		}
	}
	for _, c := range exchangerColumns {
		add("", "", c)
	}
	// "Min flow" is a setting of its own before it is the min of the flow, so the readings come last.
	for _, readings := range []bool{false, true} {
		for _, side := range [][2]string{{"hot", "hot"}, {"hot", "h"}, {"cold", "cold"}, {"cold", "c"}, {shellSide, shellSide}, {tubeSide, tubeSide}} {
			for _, c := range sideColumns {
				if (c.kind == readingCell) == readings && (c.kind != sideCell || len(side[1]) > 1) {
					add(side[0]+".", side[1], c)
				}
			}
		}
	}
	return all
})

const shellSide, tubeSide = "shell", "tube"

// Keys for a column of units that serves several columns.
const unitsOfPrevious, unitsOfTemperatures, unitsOfFlows = "previous", "temperatures", "flows"

var (
	ownKey       = regexp.MustCompile(`^(?i:(label|var)s?)[ :.]+(\S.*)$`)
	dottedKey    = regexp.MustCompile(`^(alerts|economics|baseline|tubes|hot|cold|running)(\.[a-z0-9_]+){1,3}$`)
	tagAfterUnit = regexp.MustCompile(`(?i)([)\]]) tag$`)
	// lastBrackets matches a heading that ends in brackets, which may hold further ones, as in "U (W/(m²·K))".
	lastBrackets = regexp.MustCompile(`^(.*?)\s*(?:\(((?:[^()]|\([^()]*\))*)\)|\[([^\[\]]*)\])[\s*:]*$`)
)

// meaningOf reads a heading, with its unit in brackets or at its end. The key is empty for one that is not known.
func meaningOf(heading string) meaning {
	const longestHeading = 120
	heading = strings.Join(strings.Fields(text.Plain(heading)), " ")
	if len(heading) > longestHeading {
		return meaning{}
	}
	if parts := ownKey.FindStringSubmatch(heading); parts != nil {
		return meaning{key: strings.ToLower(parts[1]) + "s." + strings.ReplaceAll(parts[2], ".", "_")}
	}
	heading = tagAfterUnit.ReplaceAllString(heading, "$1")
	if parts := lastBrackets.FindStringSubmatch(heading); parts != nil {
		// What is in brackets is a unit, unless it is needed to tell the column, as in "Flow (hot side)".
		m, unit := meaningOfName(parts[1]), strings.TrimSpace(parts[2]+parts[3])
		if m.key != "" && m.kind != sideCell && (isUnit(unit) || meaningOfName(heading).key == "") {
			m.unit = unit
			return m
		}
	}
	if m := meaningOfName(heading); m.key != "" {
		return m
	}
	for i, r := range heading {
		if !strings.ContainsRune(" ,/_", r) {
			continue
		}
		if m, unit := meaningOfName(heading[:i]), strings.TrimSpace(heading[i+1:]); m.key != "" && m.kind != sideCell && isUnit(unit) {
			m.unit = unit
			return m
		}
	}
	return meaning{}
}

var otherUnits = regexp.MustCompile(`^(?:[A-Z]{3}|[$€£¥])(?:/\w+)?$|^(?:days?|d|hours?|h)$`)

// isUnit also takes currencies and lengths of time, which the table of units does not have.
func isUnit(name string) bool {
	_, known := units.Identify(name)
	_, err := units.Lookup(name, units.Length, units.Conductivity, units.Viscosity, units.KinematicViscosity, units.MolarMass, units.Fraction)
	return known || err == nil || otherUnits.MatchString(name) && name != "TAG"
}

func meaningOfName(name string) meaning {
	words := wordsOf(name)
	if at := slices.Index(words, "unit"); at >= 0 {
		return unitColumn(name, slices.Delete(words, at, at+1))
	}
	m := lookUp(words)
	if m.kind == sideCell && strings.Contains(strings.ToLower(name), "temp") {
		return meaning{} // "Hot temperature" has lost its only other word as a filler.
	}
	// Any setting can be named by its path in a config, as in alerts.low_ft.below.
	if dottedKey.MatchString(name) && m.key != name && (m.key == "" || strings.Count(name, ".") > 1) {
		return meaning{key: name, kind: quantityCell}
	}
	return m
}

// lookUp finds the words, if need be without some that say little.
func lookUp(words []string) meaning {
	m, found := byWords()[strings.Join(words, " ")]
	for _, filler := range weakFillers {
		if at := slices.Index(words, filler); !found && at >= 0 && len(words) > 1 {
			m = lookUp(slices.Delete(slices.Clone(words), at, at+1))
			// "Hot tag" is not the column "Hot side".
			found = m.key != "" && m.kind != sideCell
		}
	}
	if !found {
		return meaning{}
	}
	return m
}

func unitColumn(name string, otherWords []string) meaning {
	m := lookUp(otherWords)
	switch {
	case len(otherWords) == 0 && strings.Contains(strings.ToLower(name), "temp"):
		m.key = unitsOfTemperatures
	case len(otherWords) == 0:
		m.key = unitsOfPrevious
	case slices.Equal(otherWords, []string{"flow"}):
		m.key = unitsOfFlows
	case m.kind != quantityCell && m.kind != readingCell:
		return meaning{}
	}
	m.holdsUnits = true
	return m
}
