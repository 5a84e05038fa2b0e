package web

import (
	"cmp"
	"fmt"
	"math"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/hxmon/hxmon/internal/model/suggest"
	"github.com/hxmon/hxmon/internal/model/units"
)

// query reads a request's parameters and keeps the first mistake among them.
type query struct {
	url.Values
	location *time.Location
	err      error
}

func (s *Server) query(r *http.Request) *query {
	values, err := url.ParseQuery(r.URL.RawQuery)
	if err != nil {
		err = badParameter("the query", err)
	}
	return &query{Values: values, location: s.plant.Config().Location, err: err}
}

func (q *query) fail(name string, cause error) { q.err = cmp.Or(q.err, badParameter(name, cause)) }

func (q *query) integer(name string, fallback, lowest, highest int) int {
	text := q.Get(name)
	if text == "" {
		return fallback
	}
	number, err := strconv.Atoi(text)
	if err != nil || number < lowest || number > highest {
		q.fail(name, fmt.Errorf("%q must be a whole number from %d to %d", text, lowest, highest))
		return fallback
	}
	return number
}

// choice returns one of the choices; the first is the default.
func (q *query) choice(name string, choices ...string) string {
	text := q.Get(name)
	if slices.Contains(choices, text) {
		return text
	}
	if text != "" {
		named := slices.DeleteFunc(slices.Clone(choices), func(choice string) bool { return choice == "" })
		q.fail(name, fmt.Errorf("%q is not known; %s", text, suggest.Hint(text, named)))
	}
	return choices[0]
}

func (q *query) time(name string, fallback time.Time) time.Time {
	text := q.Get(name)
	if text == "" {
		return fallback
	}
	instant, err := units.ParseTime(text, q.location)
	if err != nil {
		q.fail(name, err)
	}
	return instant
}

// period reads from and to. Without from, it is the given length, or for zero all that there is.
func (q *query) period(now time.Time, length time.Duration) (from, to time.Time) {
	to, from = q.time("to", now), time.Unix(0, 0)
	if length > 0 {
		from = to.Add(-length)
	}
	from = q.time("from", from)
	if !from.Before(to) {
		q.err = cmp.Or(q.err, badRequest("from must be earlier than to"))
	}
	return from, to
}

// days is period for a page, where a person who picks a last day means to see it.
func (q *query) days(now time.Time, length time.Duration) (from, to time.Time) {
	if last, err := time.Parse(time.DateOnly, q.Get("to")); err == nil {
		q.Set("to", last.AddDate(0, 0, 1).Format(time.DateOnly))
	}
	return q.period(now, length)
}

// offsetAndLimit reads the part of a list that is asked for. With no limit, it reaches to the end.
func (q *query) offsetAndLimit() (offset, limit int) {
	return q.integer("offset", 0, 0, math.MaxInt32), q.integer("limit", math.MaxInt32, 1, math.MaxInt32)
}

func cut[Item any](items []Item, offset, limit int) []Item {
	items = items[min(offset, len(items)):]
	return items[:min(limit, len(items))]
}

// finds reports whether each word that the person searches for is in one of the texts, in any letter case.
func (q *query) finds(texts ...string) bool {
	for word := range strings.FieldsSeq(strings.ToLower(q.Get("q"))) {
		if !slices.ContainsFunc(texts, func(text string) bool { return strings.Contains(strings.ToLower(text), word) }) {
			return false
		}
	}
	return true
}
