package display

import (
	"cmp"
	"fmt"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/rating"
)

// Field writes one field with its unit, or Absent.
func (s System) Field(values *result.Values, f result.Field) string {
	if value, ok := values.Get(f); ok {
		return s.Format(f.Quantity(), value)
	}
	return Absent
}

var statuses = map[result.Status]string{
	result.OK: "Rated", result.Transient: "Transient", result.Offline: "Offline",
	result.Stale: "Stale data", result.BadData: "Bad data", result.Infeasible: "Infeasible",
}

// Status names a window's status.
func Status(status result.Status) string { return cmp.Or(statuses[status], string(status)) }

var annotations = map[result.AnnotationKind]string{result.Exclusion: "Excluded", result.Note: "Note", result.RejectedCleaning: "Not a cleaning"}

// Annotation names what a person has recorded.
func Annotation(kind result.AnnotationKind) string { return cmp.Or(annotations[kind], string(kind)) }

var bases = map[result.Basis]string{
	result.Fixed:     "fixed, not corrected for flow",
	result.Datasheet: "from the datasheet, at today's conditions",
	result.Estimated: "estimated at today's conditions",
	result.Learning:  "still being learned from the baseline",
	result.Baseline:  "learned from the baseline, at today's conditions",
}

// Basis says where a clean U came from.
func Basis(basis result.Basis) string { return cmp.Or(bases[basis], string(basis)) }

var arrangements = map[rating.Arrangement]string{
	rating.ShellAndTube: "Shell and tube", rating.Counterflow: "Counterflow", rating.Parallel: "Parallel flow",
	rating.Crossflow: "Crossflow, both unmixed", rating.CrossflowHotMixed: "Crossflow, hot mixed", rating.CrossflowColdMixed: "Crossflow, cold mixed",
	rating.ShellF: "TEMA F shell", rating.ShellG: "TEMA G shell", rating.ShellH: "TEMA H shell", rating.ShellJ: "TEMA J shell",
	rating.Plate: "Plates", rating.AirCooler: "Air cooler",
}

// Arrangement names an arrangement.
func Arrangement(a rating.Arrangement) string { return cmp.Or(arrangements[a], string(a)) }

// Geometry names an arrangement, with its shells, rows and passes where it has any.
func Geometry(g rating.Geometry) string {
	text := Arrangement(g.Arrangement)
	switch {
	case g.Arrangement.HasShells():
		text += ", " + Count(max(g.Shells, 1), "shell")
	case g.Arrangement == rating.AirCooler:
		text += ", " + Count(max(g.Rows, 1), "row")
	case g.Arrangement == rating.Plate:
		text += fmt.Sprintf(", passes %d hot and %d cold", max(g.HotPasses, 1), max(g.ColdPasses, 1))
	}
	if g.TubePasses == 1 {
		text += ", 1 tube pass"
	} else if g.TubePasses > 1 {
		text += fmt.Sprintf(", %d tube passes", g.TubePasses)
	}
	if g.ParallelShells > 1 {
		text += fmt.Sprintf(", %d in parallel", g.ParallelShells)
	}
	return text
}

// Date writes a day so that no reader can take the day for the month.
func Date(t time.Time, location *time.Location) string { return t.In(location).Format("2 Jan 2006") }

// Time writes a date and a time to the minute.
func Time(t time.Time, location *time.Location) string {
	return t.In(location).Format("2 Jan 2006 15:04")
}

// Sentence starts a message with a capital and ends it with a full stop.
func Sentence(message string) string {
	if message == "" {
		return ""
	}
	if !strings.ContainsAny(message[len(message)-1:], ".?!") {
		message += "."
	}
	first, size := utf8.DecodeRuneInString(message)
	return string(unicode.ToUpper(first)) + message[size:]
}

// Since names the time from which an outlook's losses are summed.
func Since(outlook *result.Outlook) string {
	if outlook.LastCleaning.IsZero() {
		return "since the first data"
	}
	return "since cleaning"
}

// LimitDate says when the fouling limit is reached, and adds the 95% range or the reason why there is no date.
func LimitDate(outlook *result.Outlook, hasLimit bool, location *time.Location) (date, detail string) {
	forecast := outlook.Forecast
	switch {
	case forecast == nil:
		return Absent, cmp.Or(outlook.NoForecast, "no forecast yet")
	case !hasLimit:
		return Absent, "no fouling limit is set"
	case forecast.LimitAt == nil && forecast.Earliest != nil:
		return "Not expected", "at the earliest " + Date(*forecast.Earliest, location)
	case forecast.LimitAt == nil:
		return "Not expected", "the trend stays below the limit"
	case !forecast.LimitAt.After(outlook.Time):
		return "Passed", "about " + Date(*forecast.LimitAt, location)
	case forecast.Earliest != nil && forecast.Latest != nil:
		detail = Date(*forecast.Earliest, location) + " to " + Date(*forecast.Latest, location)
	case forecast.Earliest != nil:
		detail = Date(*forecast.Earliest, location) + " at the earliest, perhaps never"
	}
	return Date(*forecast.LimitAt, location), detail
}
