package cell

import (
	"strings"
	"sync"
	"time"
	"unicode"
	"unicode/utf8"

	plaintext "github.com/hxmon/hxmon/internal/model/text"
)

// Order is the order of day, month and year in a date written in numbers only.
type Order string

// The orders. A four-digit year in front, or a month's name, needs none.
const (
	DayFirst   Order = "dmy"
	MonthFirst Order = "mdy"
	YearFirst  Order = "ymd"
)

// Stamp is a date, a time of day or both, taken apart but not yet placed on the calendar.
type Stamp struct {
	parts [3]datePart
	count int
	// separator follows the first part of the date.
	separator byte
	// Clock is the time of day. Without a date it may be longer than a day.
	Clock    time.Duration
	HasClock bool
	// Offset is in seconds east of UTC, if HasOffset.
	Offset    int
	HasOffset bool
	// Zone is an abbreviation such as CET.
	Zone string
}

// datePart is a number of a date. A month's name has no digits.
type datePart struct{ value, digits int }

// HasDate reports whether the stamp has a date.
func (s *Stamp) HasDate() bool { return s.count == len(s.parts) }

// NeedsOrder reports whether the date's meaning depends on the order.
func (s *Stamp) NeedsOrder() bool {
	return s.HasDate() && s.parts[0].digits%4 != 0 && s.parts[1].digits != 0 && s.parts[2].digits != 0
}

// Spelling is the same for the dates that one program writes. It is zero for all that need no order.
func (s *Stamp) Spelling() int {
	if !s.NeedsOrder() {
		return 0
	}
	return s.parts[2].digits<<8 | int(s.separator)
}

// ShortYear reports whether the year has two digits, so that it could stand at either end.
func (s *Stamp) ShortYear() bool {
	return s.HasDate() && s.parts[0].digits == 2 && s.parts[2].digits == 2
}

// Day returns the days since 1970 of the date, if it exists in the given order.
func (s *Stamp) Day(order Order) (int64, bool) {
	day, month, year := s.parts[0], s.parts[1], s.parts[2]
	switch {
	case !s.HasDate():
		return 0, false
	case day.digits == 0, order == MonthFirst && s.NeedsOrder():
		day, month = month, day
	case day.digits == 4, order == YearFirst && s.ShortYear():
		day, year = year, day
	}
	if year.digits == 2 {
		year.value += 1900
		if year.value < 1969 { // The rule of POSIX, and of Go's time package.
			year.value += 100
		}
	} else if year.digits != 4 {
		return 0, false
	}
	date := time.Date(year.value, time.Month(month.value), day.value, 0, 0, 0, 0, time.UTC)
	if month.digits > 2 || day.digits > 2 || day.digits == 0 || month.value < 1 || month.value > 12 || date.Day() != day.value {
		return 0, false
	}
	return date.Unix() / secondsPerDay, true
}

// Exists reports whether the date is on the calendar in some order.
func (s *Stamp) Exists() bool {
	for _, order := range [...]Order{DayFirst, MonthFirst, YearFirst} {
		if _, ok := s.Day(order); ok {
			return true
		}
	}
	return false
}

const secondsPerDay = 24 * 60 * 60

// stampReader reads the pieces of a stamp in whatever order they come.
type stampReader struct {
	Stamp
	rest     string
	meridiem wordKind
}

// ParseStamp takes apart a date or a time of day, however it is spelled.
func ParseStamp(text string) (Stamp, bool) {
	r := stampReader{rest: text}
	if !r.readAll() || r.meridiem != 0 && !r.HasClock || r.meridiem == morning && r.Clock >= 13*time.Hour {
		return Stamp{}, false
	}
	if r.meridiem != 0 {
		r.Clock %= 12 * time.Hour
		if r.meridiem == afternoon {
			r.Clock += 12 * time.Hour
		}
	}
	if r.count == 0 {
		return r.Stamp, r.HasClock
	}
	return r.Stamp, r.HasDate() && r.Clock <= 24*time.Hour
}

func (r *stampReader) readAll() bool {
	ok := true
	for ok && r.rest != "" {
		ok = r.piece()
	}
	return ok
}

func (r *stampReader) piece() bool {
	next, size := utf8.DecodeRuneInString(r.rest)
	if next >= utf8.RuneSelf {
		// A typographic dash or space, or a direction mark that Windows puts in dates.
		r.rest = plaintext.Plain(r.rest)
		if r.rest == "" {
			return true
		}
		next, size = utf8.DecodeRuneInString(r.rest)
	}
	switch {
	case next >= '0' && next <= '9':
		return r.number()
	case (next == '+' || next == '-') && r.HasClock && r.count%3 == 0:
		return r.offset()
	case (next == '[' || next == '(') && r.HasOffset:
		// A zone's name after its offset adds nothing.
		r.rest = ""
	case unicode.IsLetter(next):
		return r.word()
	case strings.ContainsRune(" /.,_()\t", next), next == '-' && r.count > 0:
		if r.count == 1 && r.separator == 0 {
			r.separator = r.rest[0]
		}
		r.rest = r.rest[size:]
	default:
		return false
	}
	return true
}

// digits reads a run of digits. The value is that of the first 18.
func (r *stampReader) digits() (value int64, count int) {
	for count < len(r.rest) && isDigit(r.rest[count]) {
		if count < 18 {
			value = value*10 + int64(r.rest[count]-'0')
		}
		count++
	}
	r.rest = r.rest[count:]
	return value, count
}

// skipBeforeDigit passes one of the separators, if a digit follows it.
func (r *stampReader) skipBeforeDigit(separators string) bool {
	if len(r.rest) < 2 || !isDigit(r.rest[1]) || strings.IndexByte(separators, r.rest[0]) < 0 {
		return false
	}
	r.rest = r.rest[1:]
	return true
}

func (r *stampReader) number() bool {
	value, count := r.digits()
	switch {
	case r.count == 2 && count == 4:
		// SAS puts a colon between the year and the hour.
		r.skipBeforeDigit(":")
	case !r.HasClock && count <= 5 && r.skipBeforeDigit(":"):
		return r.clock(value, ":")
	case r.HasDate() && r.HasClock:
		return false
	case r.HasDate() && count <= 2 && r.skipBeforeDigit(".-_h"):
		return r.clock(value, ".-_")
	case r.HasDate():
		return r.compactClock(value, count)
	case r.count == 0 && (count == 8 || count == 12 || count == 14):
		scale := int64(powersOfTen[count-8])
		date := int(value / scale)
		r.parts, r.count = [3]datePart{{date / 10000, 4}, {date / 100 % 100, 2}, {date % 100, 2}}, 3
		return count == 8 || r.compactClock(value%scale, count-8)
	}
	r.parts[r.count] = datePart{int(value), count}
	r.count++
	return count <= 2 || count == 4
}

// clock reads what follows the hour and its separator.
func (r *stampReader) clock(hour int64, separators string) bool {
	minute, count := r.digits()
	if count > 2 || !r.skipBeforeDigit(separators) {
		return count <= 2 && r.setClock(hour, minute, 0)
	}
	second, count := r.digits()
	return count <= 2 && r.setClock(hour, minute, second) && r.fraction()
}

// compactClock reads h, hhmm or hhmmss.
func (r *stampReader) compactClock(value int64, count int) bool {
	switch count {
	case 1, 2:
		return r.setClock(value, 0, 0)
	case 4:
		return r.setClock(value/100, value%100, 0)
	}
	return count == 6 && r.setClock(value/10000, value/100%100, value%100) && r.fraction()
}

func (r *stampReader) setClock(hour, minute, second int64) bool {
	r.Clock, r.HasClock = time.Duration(hour*3600+minute*60+second)*time.Second, true
	return minute < 60 && second <= 60
}

func (r *stampReader) fraction() bool {
	if r.skipBeforeDigit(".,:") {
		r.Clock += time.Duration(nanoseconds(r.digits()))
	}
	return true
}

// nanoseconds scales the digits after a decimal mark to billionths.
func nanoseconds(value int64, count int) int64 {
	if count > 9 {
		return value / int64(powersOfTen[min(count, 18)-9])
	}
	return value * int64(powersOfTen[9-count])
}

func (r *stampReader) offset() bool {
	west := r.rest[0] == '-'
	// Only the zero offset of "UTC" or "GMT" may come before another.
	if r.Offset != 0 || !r.skipBeforeDigit("+-") {
		return false
	}
	hours, count := r.digits()
	minutes := int64(0)
	if count > 2 {
		hours, minutes = hours/100, hours%100
	} else if r.skipBeforeDigit(":") {
		minutes, _ = r.digits()
	}
	r.Offset, r.HasOffset = int(hours*3600+minutes*60), true
	if west {
		r.Offset = -r.Offset
	}
	return hours <= 14 && minutes < 60
}

func (r *stampReader) word() bool {
	var buffer [24]byte
	lower, end := buffer[:0], len(r.rest)
	for i, letter := range r.rest {
		if !unicode.IsLetter(letter) || i > len(buffer) {
			end = i
			break
		}
		lower = utf8.AppendRune(lower, unicode.ToLower(letter))
	}
	written := r.rest[:end]
	r.rest = r.rest[end:]
	switch kind := kindOfWord(lower); {
	case kind >= 1 && kind <= 12 && r.count < 2:
		r.parts[r.count] = datePart{value: int(kind)}
		r.count++
	case kind == morning, kind == afternoon:
		r.meridiem = kind
	case kind == universal:
		r.HasOffset = true
	case kind == filler:
	case r.HasClock && r.Zone == "" && len(written) >= 3 && len(written) <= 5 && written == strings.ToUpper(written):
		r.Zone = written
	default:
		return false
	}
	return true
}

func isDigit(b byte) bool { return b-'0' <= 9 }

// wordKind is what a word in a stamp means. 1 to 12 are the months, and 0 is an unknown word.
type wordKind uint8

const (
	morning wordKind = 13 + iota
	afternoon
	universal
	filler
)

// The months are in English, German, French, Spanish, Italian, Portuguese and Dutch.
var stampWords = sync.OnceValue(func() map[string]wordKind {
	kinds := map[string]wordKind{}
	for kind, words := range [...]string{
		1:         "jan january januar jän jänner janv janvier ene enero gen gennaio janeiro januari",
		2:         "feb february februar févr fév février febrero febbraio fev fevereiro februari",
		3:         "mar march mär mrz märz mars marzo março mrt maart",
		4:         "apr april avr avril abr abril aprile",
		5:         "may mai mayo mag maggio maio mei",
		6:         "jun june juni juin junio giu giugno junho",
		7:         "jul july juli juil juillet julio lug luglio julho",
		8:         "aug august août aoû ago agosto augustus",
		9:         "sep sept september septembre septiembre set settembre setembro",
		10:        "oct october okt oktober octobre octubre ott ottobre out outubro",
		11:        "nov november novembre noviembre novembro",
		12:        "dec december dez dezember déc décembre dic diciembre dicembre dezembro",
		morning:   "am a 上午 日上午 午前 오전",
		afternoon: "pm p 下午 日下午 午後 오후",
		universal: "utc gmt ut",
		filler: "m at um uhr de st nd rd th 年 月 日 " +
			"mon tue tues wed thu thur thurs fri sat sun monday tuesday wednesday thursday friday saturday sunday " +
			"mo di mi do fr sa so montag dienstag mittwoch donnerstag freitag samstag sonntag",
	} {
		for word := range strings.FieldsSeq(words) {
			kinds[word] = wordKind(kind)
		}
	}
	return kinds
})

func kindOfWord(lower []byte) wordKind {
	// The two letters of an ISO stamp come on every row, so they skip the table.
	switch string(lower) {
	case "t":
		return filler
	case "z":
		return universal
	}
	return stampWords()[string(lower)]
}

// ParseOffset reads an offset from UTC such as "+01:00" or "UTC-5", in seconds east.
func ParseOffset(text string) (int, bool) {
	r := stampReader{Stamp: Stamp{HasClock: true}, rest: text}
	ok := r.readAll()
	return r.Offset, ok && r.HasOffset && r.count == 0 && r.Zone == ""
}

// FixedZone returns the zone that has an offset all year, or nil for a text that is no offset.
func FixedZone(offset string) *time.Location {
	if seconds, ok := ParseOffset(offset); ok {
		return time.FixedZone(strings.ToUpper(offset), seconds)
	}
	return nil
}

// ZoneOffset returns the offset in seconds of a zone abbreviation that has only one meaning.
// CST, IST and BST, for example, have several.
func ZoneOffset(abbreviation string) (int, bool) {
	hours, ok := zoneHours[abbreviation]
	return hours * 3600, ok
}

var zoneHours = map[string]int{
	"WET": 0, "WEST": 1, "CET": 1, "MEZ": 1, "CEST": 2, "MESZ": 2, "EET": 2, "EEST": 3, "SAST": 2, "MSK": 3,
	"SGT": 8, "HKT": 8, "AWST": 8, "JST": 9, "KST": 9, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13,
	"BRT": -3, "EDT": -4, "EST": -5, "CDT": -5, "MDT": -6, "MST": -7, "PDT": -7, "PST": -8,
}
