package equipment

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	plaintext "github.com/hxmon/hxmon/internal/model/text"
	"github.com/hxmon/hxmon/internal/tabular/cell"
)

func isInvisible(r rune) bool { return unicode.IsSpace(r) || plaintext.PlainRune(r) < 0 }

// isBlank reports whether a cell is empty, or says that there is nothing.
func isBlank(text string) bool {
	return slices.Contains([]string{"", "n/a", "na", "n.a.", "none", "tbd", "?"}, strings.Trim(strings.ToLower(plaintext.Plain(text)), "-"))
}

// amountPattern matches a number in any notation, with a currency before it or a unit after it.
var amountPattern = regexp.MustCompile(`^([$€£¥]|[A-Z]{3} )? ?±?([-+]?[.,]?\d(?:[\d.,' ]*\d)?(?:[eE][-+]?\d+)?) ?(.*)$`)

func splitAmount(text string) (digits, unit string, ok bool) {
	parts := amountPattern.FindStringSubmatch(plaintext.Plain(text))
	if parts == nil || !cell.IsNumber(parts[2]) {
		return "", "", false
	}
	return parts[2], strings.TrimSpace(parts[1]) + parts[3], true
}

// isAmount tells a number, bare or with a unit set off from it, from a tag such as 20TI11 or 101F.
func isAmount(text string) bool {
	_, unit, ok := splitAmount(text)
	return ok && (unit == "" || isUnit(unit) && (strings.ContainsAny(text, " \u00a0°%/²") || len(unit) > 1 && unit != strings.ToUpper(unit)))
}

// findNotation learns the decimal mark and the order of dates from the cells that can be read in one way only.
func (s *sheet) findNotation(given cell.Mark) {
	marks, orders := map[cell.Mark]bool{}, map[cell.Order]bool{}
	for _, c := range s.columns {
		for _, r := range s.rows {
			text := r.at(c.index)
			if stamp, ok := cell.ParseStamp(text); ok && c.kind == dateCell && len(dateOrders(&stamp)) == 1 && stamp.NeedsOrder() {
				orders[dateOrders(&stamp)[0]] = true
			}
			digits, _, ok := splitAmount(text)
			_, withPoint := cell.Number(digits, cell.Point)
			_, withComma := cell.Number(digits, cell.Comma)
			if ok && withPoint != withComma && c.key != "" && (c.kind == numberCell || c.kind == quantityCell) {
				marks[map[bool]cell.Mark{true: cell.Point, false: cell.Comma}[withPoint]] = true
			}
		}
	}
	s.mark, s.dateOrder = cmp.Or(given, only(marks)), only(orders)
}

// only returns the key of a set of one, or else the zero value.
func only[Key comparable](set map[Key]bool) (key Key) {
	for candidate := range set {
		if len(set) == 1 {
			key = candidate
		}
	}
	return key
}

// number writes digits in the notation of a config.
func (s *sheet) number(digits string) (string, error) {
	withPoint, pointReads := cell.Number(digits, cell.Point)
	withComma, commaReads := cell.Number(digits, cell.Comma)
	// A workbook's own numbers have a point in any language, and so have those between commas.
	pointIsUsual := !strings.Contains(digits, ",") && (s.source.Sheet || s.source.Separator == ',' && s.mark == 0)
	value := withPoint
	switch {
	case !commaReads, pointReads && (withPoint == withComma || pointIsUsual || s.mark == cell.Point):
	case !pointReads, s.mark == cell.Comma:
		value = withComma
	default:
		return "", fmt.Errorf("%s may have a decimal mark or a thousands separator, and no other number shows which; write it without the separator, "+
			"or with more or fewer decimals", cell.Quote(digits))
	}
	return strconv.FormatFloat(value, 'f', -1, 64), nil
}

// quantity returns a cell as a number and a unit: its own, or else the given one. Any other text is left for the config's reader to refuse.
func (s *sheet) quantity(text, unit string) (string, error) {
	digits, own, ok := splitAmount(text)
	if !ok {
		return text, nil
	}
	number, err := s.number(digits)
	return strings.TrimSpace(number + " " + cmp.Or(own, unit)), err
}

// dateOrders returns the orders that give a stamp different dates.
func dateOrders(stamp *cell.Stamp) (orders []cell.Order) {
	dayFirst, exists := stamp.Day(cell.DayFirst)
	if exists {
		orders = append(orders, cell.DayFirst)
	}
	if monthFirst, exists := stamp.Day(cell.MonthFirst); exists && (monthFirst != dayFirst || orders == nil) {
		orders = append(orders, cell.MonthFirst)
	}
	return orders
}

// date returns a date cell, or a date in any spelling, as a config writes it.
func (s *sheet) date(text string) (string, error) {
	const layout = "2006-01-02T15:04:05"
	if format, ok := cell.DateNumber(text, s.source.From1904); ok && format.Local() {
		seconds, _, _ := format.Read(text, s.mark)
		return time.Unix(seconds, 0).UTC().Format(layout), nil
	}
	stamp, _ := cell.ParseStamp(text)
	orders := dateOrders(&stamp)
	switch {
	case len(orders) == 0:
		return text, nil
	case len(orders) == 1:
	case s.dateOrder != "":
		orders[0] = s.dateOrder
	case strings.Count(text, ".") < 2: // Dates with dots have the day first everywhere.
		return "", errors.New(cell.Quote(text) + " may have the day or the month first; write it as in 2025-03-01")
	}
	day, _ := stamp.Day(orders[0])
	at := time.Unix(0, 0).UTC().AddDate(0, 0, int(day)).Add(stamp.Clock)
	if stamp.HasOffset {
		return at.Add(-time.Duration(stamp.Offset) * time.Second).Format(time.RFC3339), nil
	}
	return at.Format(layout), nil
}

// choice is a value of the config, and the pattern of what people write for it.
type choice struct {
	name    string
	pattern *regexp.Regexp
}

func newChoice(name, pattern string) choice {
	return choice{name, regexp.MustCompile(`^(?:` + pattern + `)$`)}
}

// choose returns the name of the first choice that a cell matches, in lower case and without punctuation.
func choose(choices []choice, text string) string {
	words := strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return !unicode.IsLetter(r) })
	for _, c := range choices {
		if c.pattern.MatchString(strings.Join(words, " ")) {
			return c.name
		}
	}
	return ""
}

// TEMA's three letters stand for the front head, the shell and the rear head.
func tema(shells string) string {
	return `(tema )?([abcdn][` + shells + `][lmnpstuw]|[` + shells + `]( shell)?)`
}

var (
	arrangements = []choice{
		newChoice("shell-and-tube", `shell (and |n )?tubes?( .*)?|s t|sthe|u tube|kettle|rohrbündel|`+tema("ek")),
		newChoice("tema-f", tema("f")), newChoice("tema-g", tema("g")), newChoice("tema-h", tema("h")), newChoice("tema-j", tema("j")),
		newChoice("crossflow", `cross ?flow|kreuzstrom|`+tema("x")),
		newChoice("counterflow", `counter ?(flow|current)|double pipe|hairpin|spiral|gegenstrom`),
		newChoice("parallel", `parallel( flow)?|co ?current|gleichstrom`),
		newChoice("plate", `(gasketed |brazed |welded )?plate( (and )?frame)?( heat)?( exchanger)?|phe|platten?`),
		newChoice("air-cooler", `air ?(fin )?cool(er|ed)( .*)?|fin ?fan|ache|luftkühler`),
	}
	sides = []choice{
		newChoice(shellSide, `s|(in )?(shell|mantel) ?(side|seite)?`),
		newChoice(tubeSide, `t|(in )?(tubes?|rohre?) ?(side|seite)?`),
		newChoice("plate", `plates?`),
	}
	fluids = []choice{
		newChoice("water", `((cooling|chilled|hot|cold|fresh|river|raw|tower|process|demin|feed|boiler feed|tempered) ?)?water|cw|bfw|(kühl)?wasser`),
		newChoice("steam", `((lp|mp|hp|saturated) )?steam|dampf`),
		newChoice("air", `(ambient )?air|luft`),
		newChoice("ethylene-glycol", `(water )?((mono)? ?ethylene glycol|m?eg)( water)?`),
		newChoice("propylene-glycol", `(water )?((mono)? ?propylene glycol|m?pg)( water)?`),
		newChoice("petroleum", `petroleum`),
	}
)

func sideNamed(text string) string { return choose(sides, text) }
