package layout

import (
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/hxmon/hxmon/internal/model/units"
	"github.com/hxmon/hxmon/internal/tabular/cell"
)

// Vendors' headings for each role, as keys. Where a table has several, the earlier one wins.
var (
	tagHeadings = strings.Fields(`tagname tag tagpath pointname pipoint point varname variablename variable itemname itemid item
		signalname signal sensorname sensor channelname channel metricname metric attribute parameter messstelle messpunkt
		datapoint datenpunkt displayname name topic path nodeid tagid pointid sensorid series field key id`)
	valueHeadings = strings.Fields(`value floatvalue numericvalue varvalue iptrendvalue tagvalue realvalue doublevalue val v wert messwert
		valeur valor valore waarde reading pv average avg mean`)
	qualityHeadings = strings.Fields(`opcquality quality qualitycode dataquality qualitystatus iptrendqstatus dataintegrity statuscode
		qualität qualitaet qualité qualite calidad qualità kwaliteit qual qc q good isgood valid isvalid validity questionable
		isquestionable bad isbad status state flag`)
	indexHeadings = strings.Fields(`id index idx row no nr number tagid pointid sensorid`)
	unitHeadings  = strings.Fields(`unit units uom engunit engunits engineeringunit engineeringunits unitofmeasure unitsabbreviation
		eu einheit unité unidad`)
	timeWords = strings.Fields(`time timestamp datetime date ts t stamp epoch unix unixtime elapsed zeit datum uhrzeit zeitstempel
		zeitpunkt fecha hora heure horodatage temps tiempo tijd data ora seconds secs sec timestring`)
)

// words splits a heading at punctuation and at changes from lower to upper case.
func words(heading string) []string {
	var spaced strings.Builder
	previous := ' '
	for _, r := range heading {
		if unicode.IsUpper(r) && unicode.IsLower(previous) {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(unicode.ToLower(r))
		previous = r
	}
	return strings.FieldsFunc(spaced.String(), func(r rune) bool { return !unicode.IsLetter(r) })
}

// key is a heading's letters in lower case, without a unit.
func key(heading string) string {
	name, _ := SplitUnit(heading)
	return strings.Join(words(name), "")
}

// rank returns the place of a heading in a list, or None.
func rank(headings []string, heading string) int {
	const longestRole = 40 // A longer heading is a description, and not worth splitting into words.
	if len(heading) > longestRole {
		return None
	}
	return slices.Index(headings, key(heading))
}

// isRole is like rank for a heading that could also be a tag: V1 and Q2 are tags, but "Value.1" is a role.
func isRole(headings []string, heading string) bool {
	at := rank(headings, heading)
	return at != None && (len(headings[at]) > 3 || !strings.ContainsAny(heading, "0123456789"))
}

func isTimeHeading(heading string) bool {
	name, _, _ := strings.Cut(strings.ReplaceAll(heading, "[", "("), "(")
	parts := words(name)
	return isRole(timeWords, name) || len(parts) > 1 && slices.ContainsFunc(parts, func(word string) bool {
		return len(word) > 3 && word != "data" && slices.Contains(timeWords, word)
	})
}

// IsLongHeader reports whether a row heads a table with a row a sample.
func IsLongHeader(cells []string) bool {
	has := func(headings []string) bool {
		return slices.ContainsFunc(cells, func(heading string) bool { return isRole(headings, heading) })
	}
	return Filled(cells) >= 3 && has(tagHeadings) && has(valueHeadings)
}

var (
	unitInBrackets = regexp.MustCompile(`^(.*?\S)\s*(?:\((.+)\)|\[(.+)\])$`)
	unitAfterName  = regexp.MustCompile(`^(.*?\S)(?: in | / |, | )(\S{2,}|K)$`)
	valueSuffix    = regexp.MustCompile(`(?i)^(.*?\S)[ ._:/-]+\(?(?:value ?y?|val|wert)\)?$`)
	timeSuffix     = regexp.MustCompile(`(?i)^(.*?\S)[ ._:/-]+\(?(?:time ?stamp|date ?time|time|date|ts|zeit)\)?$`)
	qualitySuffix  = regexp.MustCompile(`(?i)^(.*?\S)[ ._:/-]+[(\[]?(quality|qual|qc|q|status|flag|qualität)[)\]]?$`)
)

// SplitUnit takes a known unit off the end of a heading such as "TI101 (degC)".
func SplitUnit(heading string) (name, unit string) {
	heading = strings.TrimSpace(heading)
	if !strings.ContainsAny(heading, "([ ") {
		return heading, ""
	}
	for _, pattern := range [...]*regexp.Regexp{unitInBrackets, unitAfterName} {
		if match := pattern.FindStringSubmatch(heading); match != nil {
			unit := strings.Join(match[2:], "")
			if _, known := units.Identify(unit); known {
				return match[1], unit
			}
		}
	}
	return heading, ""
}

// BareName returns the tag in a heading that also states a unit or says "Value".
func BareName(heading string) string {
	name, _ := SplitUnit(heading)
	return without(valueSuffix, name)
}

func without(suffix *regexp.Regexp, heading string) string {
	if match := suffix.FindStringSubmatch(heading); match != nil {
		return match[1]
	}
	return heading
}

// UnitText returns a cell of a units row without its brackets.
func UnitText(text string) string {
	if last := len(text) - 1; last > 0 && (text[0] == '[' && text[last] == ']' || text[0] == '(' && text[last] == ')') {
		return strings.TrimSpace(text[1:last])
	}
	return text
}

// IsUnitsRow reports whether at least half of the cells over the given values are units.
func IsUnitsRow(cells []string, values []Value) bool {
	filled, known := 0, 0
	for _, value := range values {
		if text := UnitText(At(cells, value.Column)); text != "" && text != "-" && !isRole(valueHeadings, text) {
			filled++
			if _, ok := units.Identify(text); ok {
				known++
			}
		}
	}
	return known > 0 && 2*known >= filled
}

var zonePattern = regexp.MustCompile(`(?i:time ?zone|zeitzone)[ :=]+(UTC|GMT|[A-Z][a-z]+/[\w/-]+) *$`)

func statedZone(rows []Row, headerLine int) *time.Location {
	for _, row := range rows {
		if row.Line >= headerLine {
			break
		}
		if match := zonePattern.FindStringSubmatch(strings.Join(row.Cells, " ")); match != nil {
			if zone, err := time.LoadLocation(match[1]); err == nil {
				return zone
			}
		}
	}
	return nil
}

var orderPattern = regexp.MustCompile(`(?i)\b(?:(dd|tt|jj)[./-]mm[./-][yja]{2}|(mm)[./-]dd[./-]yy|yy[./-]mm[./-]dd)`)

func spelledOrder(labels []string) cell.Order {
	switch match := orderPattern.FindStringSubmatch(strings.Join(labels, " ")); {
	case match == nil:
		return ""
	case match[1] != "":
		return cell.DayFirst
	case match[2] != "":
		return cell.MonthFirst
	}
	return cell.YearFirst
}
