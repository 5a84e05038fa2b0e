package cell

import (
	"cmp"
	"math"
	"strings"
	"time"
)

// NumericTime is a way of writing a time as one number.
type NumericTime struct {
	// Name is the value of --time-format, and Text says the same to a person.
	Name, Text string
	Unit       time.Duration
	// Origin is the time of zero in seconds since 1970, unless the format is Elapsed.
	Origin  int64
	Elapsed bool
}

// The formats.
var (
	EpochSeconds      = NumericTime{Name: "epoch-s", Text: "epoch seconds", Unit: time.Second}
	EpochMilliseconds = NumericTime{Name: "epoch-ms", Text: "epoch milliseconds", Unit: time.Millisecond}
	EpochMicroseconds = NumericTime{Name: "epoch-us", Text: "epoch microseconds", Unit: time.Microsecond}
	EpochNanoseconds  = NumericTime{Name: "epoch-ns", Text: "epoch nanoseconds", Unit: time.Nanosecond}
	Excel             = NumericTime{Name: "excel", Text: "Excel serial dates", Unit: 24 * time.Hour, Origin: -25569 * secondsPerDay}
	Excel1904         = NumericTime{Name: "excel-1904", Text: "Excel serial dates from 1904", Unit: 24 * time.Hour, Origin: -24107 * secondsPerDay}

	ElapsedMilliseconds = NumericTime{Name: "elapsed-ms", Text: "elapsed milliseconds", Unit: time.Millisecond, Elapsed: true}
	ElapsedSeconds      = NumericTime{Name: "elapsed-s", Text: "elapsed seconds", Unit: time.Second, Elapsed: true}
	ElapsedMinutes      = NumericTime{Name: "elapsed-min", Text: "elapsed minutes", Unit: time.Minute, Elapsed: true}
	ElapsedHours        = NumericTime{Name: "elapsed-h", Text: "elapsed hours", Unit: time.Hour, Elapsed: true}
	ElapsedDays         = NumericTime{Name: "elapsed-d", Text: "elapsed days", Unit: 24 * time.Hour, Elapsed: true}
)

// NumericTimes lists every format.
var NumericTimes = []NumericTime{
	EpochSeconds, EpochMilliseconds, EpochMicroseconds, EpochNanoseconds, Excel, Excel1904,
	ElapsedMilliseconds, ElapsedSeconds, ElapsedMinutes, ElapsedHours, ElapsedDays,
}

// Local reports whether the format reads a wall clock, which needs a time zone.
func (c NumericTime) Local() bool { return c.Origin != 0 }

// Read returns the time of a cell as whole seconds, since 1970 or the start of an elapsed time, and the rest.
func (c NumericTime) Read(text string, mark Mark) (seconds int64, rest time.Duration, ok bool) {
	mark = cmp.Or(mark, Point)
	value, readable := Number(text, mark)
	if !readable {
		mark = mark.Other() // Times and values may come from programs with different settings.
		value, readable = Number(text, mark)
	}
	if c.Unit <= time.Second {
		// A float64 is too coarse for epoch nanoseconds.
		if seconds, rest, ok = c.readExactly(text, mark); ok {
			return seconds, rest, true
		}
	}
	exact := value * c.Unit.Seconds()
	if !readable || math.Abs(exact) > 1e15 {
		return 0, 0, false
	}
	// 45663.010417 is the nearest that six decimals come to 00:15:00, and means just that.
	slack := 0.0
	if at := strings.IndexByte(text, byte(mark)); at >= 0 && !strings.ContainsAny(text, "eE") {
		slack = 0.501 * c.Unit.Seconds() * math.Pow10(at+1-len(text))
	}
	if whole := math.Round(exact); math.Abs(exact-whole) <= slack {
		return c.Origin + int64(whole), 0, true
	}
	whole := math.Floor(exact)
	return c.Origin + int64(whole), time.Duration(math.Round((exact-whole)*1000)) * time.Millisecond, true
}

func (c NumericTime) readExactly(text string, mark Mark) (seconds int64, rest time.Duration, ok bool) {
	const longest = 19
	whole, count := uint64(0), 0
	for ; count < len(text) && isDigit(text[count]); count++ {
		whole = whole*10 + uint64(text[count]-'0')
	}
	fraction := stampReader{rest: text[count:]}
	if fraction.rest != "" && Mark(fraction.rest[0]) == mark {
		fraction.rest = fraction.rest[1:]
		rest = time.Duration(nanoseconds(fraction.digits())) * c.Unit / time.Second
	}
	perSecond := uint64(time.Second / c.Unit)
	if count == 0 || count > longest || fraction.rest != "" || whole/perSecond > 1e15 {
		return 0, 0, false
	}
	return int64(whole / perSecond), rest + time.Duration(whole%perSecond)*c.Unit, true
}

// EpochOf finds the epoch format under which a number lies between 1985 and 2100.
func EpochOf(value float64) (NumericTime, bool) {
	for _, count := range [...]NumericTime{EpochSeconds, EpochMilliseconds, EpochMicroseconds, EpochNanoseconds} {
		if seconds := value * count.Unit.Seconds(); seconds > 4.7e8 && seconds < 4.1e9 {
			return count, true
		}
	}
	return NumericTime{}, false
}

// IsExcelDate reports whether a number, as an Excel serial date, lies between 1985 and 2100.
func IsExcelDate(value float64) bool { return value > 31000 && value < 73000 }

// DateNumber finds the format of a number that stands among dates in text: a spreadsheet's date cell, or an epoch time.
func DateNumber(text string, from1904 bool) (NumericTime, bool) {
	value, _ := AnyNumber(text)
	if !IsExcelDate(value) {
		return EpochOf(value)
	}
	return SerialDates(from1904), true
}

// SerialDates returns the format of a workbook's date cells.
func SerialDates(from1904 bool) NumericTime {
	if from1904 {
		return Excel1904
	}
	return Excel
}
