package export

import (
	"errors"
	"math"
	"time"

	"github.com/hxmon/hxmon/ingest/internal/layout"
	"github.com/hxmon/hxmon/internal/tabular/cell"
)

const secondsPerDay = 24 * 60 * 60

// The reasons why a cell gives no time.
var (
	errNoTime      = errors.New("not a time")
	errOrder       = errors.New("the date needs an order")
	errSkippedHour = errors.New("the clocks skip this time")
	errZone        = errors.New("unknown zone")
)

// timeline turns the time cells of one group, row after row, into instants.
type timeline struct {
	*layout.Clock
	e    *Export
	zone *time.Location

	// text and timeOfDay are the cells of the last row, and reading what they said.
	text, timeOfDay string
	reading         reading

	// offset applies to the wall times from safeFrom to safeTo, which are well clear of a clock change.
	offset, safeFrom, safeTo int64
	fold                     repeatedHour
}

// reading is a time as a row gives it.
type reading struct {
	seconds int64
	rest    time.Duration
	// wall is set when the seconds are those of a wall clock, not yet of UTC.
	wall bool
	zone string
	err  error
}

// lastTime is what one tag, or one group of columns, remembers of its last time.
type lastTime struct {
	started bool
	last    reading
	// days counts the midnights that times without a date have passed.
	days int64
}

// repeatedHour follows the rows through the hour that comes twice when the clocks go back.
type repeatedHour struct {
	started bool
	last    int64
	// inside is set within that hour, falling if the rows came to it from later times, and turned
	// once they have started on it again.
	inside, falling, turned bool
	// repeats is set for a table that repeats its stamps at other times too.
	repeats bool
}

func (e *Export) newTimeline(clock *layout.Clock) *timeline {
	return &timeline{Clock: clock, e: e, zone: e.zoneOf(clock), safeFrom: math.MaxInt64, reading: reading{err: errNoTime}}
}

// instant returns the time of a row in nanoseconds since 1970.
func (t *timeline) instant(cells []string, own *lastTime) (int64, error) {
	if text, timeOfDay := layout.At(cells, t.Column), layout.At(cells, t.TimeOfDay); text != t.text || timeOfDay != t.timeOfDay {
		t.text, t.timeOfDay, t.reading = text, timeOfDay, t.read(text, timeOfDay)
	}
	now := t.reading
	if now.err != nil {
		return 0, now.err
	}
	seconds := now.seconds
	var err error
	switch {
	case now.wall && t.Offset != layout.None:
		offset, ok := cell.ParseOffset(layout.At(cells, t.Offset))
		if !ok {
			return 0, errNoTime
		}
		seconds -= int64(offset)
	case now.wall:
		seconds, err = t.fromWall(now, own.started && own.last.seconds == now.seconds && own.last.rest == now.rest)
	case t.Elapsed():
		if step := now.seconds - own.last.seconds; t.Dateless && own.started && max(now.seconds, own.last.seconds) < secondsPerDay {
			own.days -= step / (secondsPerDay/2 + 1)
		}
		seconds += t.e.options.Start.Unix() + own.days*secondsPerDay
	}
	own.started, own.last = true, now
	// Year 1 and year 9999 stand for "no time" in some systems. They become strays at the ends of the range.
	const farthest = 9e9
	return min(max(seconds, -farthest), farthest)*int64(time.Second) + int64(now.rest), err
}

// parsedTime is a cell of times: a number in a format, or else a stamp.
type parsedTime struct {
	format  cell.NumericTime
	seconds int64
	rest    time.Duration
	stamp   cell.Stamp
}

// parseTime reads a cell in the form of its column. Where that has calendar dates, any other form of date will do too.
func (e *Export) parseTime(clock *layout.Clock, text string) (p parsedTime, ok bool) {
	if clock.NumericTime.Unit != 0 {
		p.format = clock.NumericTime
		p.seconds, p.rest, ok = p.format.Read(text, e.mark)
		if ok || clock.Elapsed() {
			return p, ok
		}
		p.format = cell.NumericTime{}
	}
	p.stamp, ok = cell.ParseStamp(text)
	if ok || clock.Elapsed() {
		return p, ok
	}
	if p.format, ok = cell.DateNumber(text, e.From1904); ok {
		p.seconds, p.rest, ok = p.format.Read(text, e.mark)
	}
	return p, ok
}

// onCalendar returns the seconds since 1970 of a parsed time, without the time of day of a stamp.
func (t *timeline) onCalendar(p *parsedTime) (int64, error) {
	spelling := p.stamp.Spelling()
	switch {
	case t.Dateless, p.format.Unit != 0 && !p.format.Local():
		return p.seconds, nil
	case p.format.Unit != 0:
		spelling = dateCell
	case !p.stamp.HasDate():
		return 0, errNoTime
	}
	style := t.e.dates.style(spelling)
	if style == nil && p.format.Unit == 0 && !p.stamp.Exists() {
		return 0, errNoTime
	} else if style == nil {
		return 0, errOrder
	}
	day, exists := p.seconds/secondsPerDay, true
	if p.format.Unit == 0 {
		day, exists = p.stamp.Day(cellOrders[style.order])
	}
	if exists && !style.needsOrder() && style.order == swapped {
		day = clearDate(spelling, day).days[swapped]
	}
	if !exists || day == noDay {
		return 0, errNoTime
	}
	return day*secondsPerDay + p.seconds%secondsPerDay, nil
}

func (t *timeline) read(text, timeOfDay string) (r reading) {
	parsed, ok := t.e.parseTime(t.Clock, text)
	stamp := parsed.stamp
	if ok && t.TimeOfDay != layout.None {
		stamp, ok = readTimeOfDay(t.Clock, timeOfDay)
	}
	if !ok {
		return reading{err: errNoTime}
	}
	r.seconds, r.err = t.onCalendar(&parsed)
	r.rest = parsed.rest
	r.wall = parsed.format.Local() || parsed.format.Unit == 0 && !t.Dateless
	r.seconds += int64(stamp.Clock / time.Second)
	r.rest += stamp.Clock % time.Second
	r.zone = stamp.Zone
	if stamp.HasOffset && r.wall {
		r.seconds, r.wall = r.seconds-int64(stamp.Offset), false
	}
	return r
}

func readTimeOfDay(clock *layout.Clock, text string) (cell.Stamp, bool) {
	if !cell.IsNumber(text) {
		stamp, ok := cell.ParseStamp(text)
		return stamp, ok && stamp.Clock <= 24*time.Hour
	}
	if clock.Compact {
		const anyDate = "20000101T000000"
		return cell.ParseStamp(anyDate[:len(anyDate)-min(len(text), 6)] + text)
	}
	seconds, rest, ok := cell.ElapsedDays.Read(text, cell.Point)
	return cell.Stamp{Clock: time.Duration(seconds)*time.Second + rest}, ok && seconds >= 0 && seconds <= secondsPerDay
}

// fromWall converts a wall time. repeated says that the row's tag had the same one last.
func (t *timeline) fromWall(now reading, repeated bool) (int64, error) {
	wall := now.seconds
	if now.zone != "" {
		return t.fromAbbreviation(now)
	}
	if wall < t.safeFrom || wall > t.safeTo {
		// The offsets in force a day before and a day after are the only two that can apply.
		earlier, later := wall-t.offsetAt(wall-secondsPerDay), wall-t.offsetAt(wall+secondsPerDay)
		earlierFits, laterFits := earlier+t.offsetAt(earlier) == wall, later+t.offsetAt(later) == wall
		switch {
		case earlierFits && laterFits && earlier != later:
			if t.fold.isSecondPass(wall, repeated) {
				return later, nil
			}
			return earlier, nil
		case earlierFits:
			t.remember(earlier)
		case laterFits:
			t.remember(later)
		case wall%secondsPerDay == 0:
			// Where the clocks skip midnight, a row for that day belongs to its first moment.
			return earlier, nil
		default:
			return 0, errSkippedHour
		}
	}
	t.fold = repeatedHour{started: true, last: wall, repeats: t.fold.repeats || repeated}
	return wall - t.offset, nil
}

func (t *timeline) offsetAt(instant int64) int64 {
	_, offset := time.Unix(instant, 0).In(t.zone).Zone()
	return int64(offset)
}

func (t *timeline) remember(instant int64) {
	start, end := time.Unix(instant, 0).In(t.zone).ZoneBounds()
	t.offset, t.safeFrom, t.safeTo = t.offsetAt(instant), start.Unix()+secondsPerDay, end.Unix()-secondsPerDay
	if end.IsZero() {
		t.safeTo = math.MaxInt64
	}
}

// isSecondPass decides, from the order of the rows, which of its two instants a wall time means.
func (f *repeatedHour) isSecondPass(wall int64, repeated bool) bool {
	// Rows of different tags may be a little out of order.
	const jitter = 5 * 60
	switch {
	case !f.inside:
		f.inside, f.falling = true, f.started && f.last > wall
	case f.falling && wall > f.last+jitter, !f.falling && wall < f.last-jitter:
		f.turned = true
	}
	f.last = wall
	// Hourly rows, and rows sorted by wall time, show the second pass only as a repeated stamp.
	return f.falling != (f.turned || repeated && !f.repeats)
}

// fromAbbreviation takes an abbreviation to be the plant's own if it can be, since many have several meanings.
func (t *timeline) fromAbbreviation(now reading) (int64, error) {
	const halfYear = 182 * secondsPerDay
	for _, near := range [...]int64{-secondsPerDay, secondsPerDay, halfYear} {
		if name, offset := time.Unix(now.seconds+near, 0).In(t.zone).Zone(); name == now.zone {
			return now.seconds - int64(offset), nil
		}
	}
	if offset, known := cell.ZoneOffset(now.zone); known {
		return now.seconds - int64(offset), nil
	}
	return 0, errZone
}

// explain puts into words why the last row gave no time.
func (t *timeline) explain(line int, cause error) error {
	e, text := t.e, t.text
	if t.timeOfDay != "" {
		text += " " + t.timeOfDay
	}
	at := placeOf(line, text)
	quoted := cell.Quote(at.text)
	stamp, isStamp := cell.ParseStamp(t.text)
	style := e.dates.style(stamp.Spelling())
	switch {
	case errors.Is(cause, errOrder):
		return e.ambiguousDate(at)
	case errors.Is(cause, errSkippedHour):
		return e.errorAt(line, "%s does not exist in %s, where the clocks skip it; if the file is in another zone or ignores summer time, "+
			"give that with --timezone, as in UTC or +01:00", quoted, t.zone)
	case errors.Is(cause, errZone):
		return e.errorAt(line, "the zone in %s is unknown or has several meanings; name the place with --timezone, as in America/Chicago", quoted)
	case text == "":
		return e.errorAt(line, "the row has values but no time in %s; mend it, or leave such rows out with --skip-bad-rows", e.Layout.Label(t.Column))
	case isStamp && stamp.NeedsOrder() && stamp.Exists() && style != nil && t.TimeOfDay == layout.None:
		return e.errorAt(line, "%s is no date with the %s; check --date-order, or leave such rows out with --skip-bad-rows", quoted, orderTexts[style.order])
	}
	return e.errorAt(line, "cannot read %s in %s as a time; check --time-column and --time-format, or leave such rows out with --skip-bad-rows",
		quoted, e.Layout.Label(t.Column))
}
