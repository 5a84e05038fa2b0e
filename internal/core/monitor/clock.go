package monitor

import "time"

// grid numbers the windows from the Unix epoch. Times are in nanoseconds since then.
type grid struct{ interval int64 }

func (g grid) window(at int64) int64 {
	window := at / g.interval
	if at%g.interval < 0 {
		window--
	}
	return window
}

func (g grid) start(window int64) int64 { return window * g.interval }

func (g grid) time(window int64) time.Time { return time.Unix(0, g.start(window)).UTC() }

// dayAround returns the bounds of the plant's calendar day that holds a time.
func dayAround(at int64, location *time.Location) (start, end int64) {
	year, month, day := time.Unix(0, at).In(location).Date()
	start = time.Date(year, month, day, 0, 0, 0, 0, location).UnixNano()
	end = time.Date(year, month, day+1, 0, 0, 0, 0, location).UnixNano()
	// Where the clocks skip midnight, time.Date may answer with the hour before it.
	if end <= at {
		return end, time.Date(year, month, day+2, 0, 0, 0, 0, location).UnixNano()
	}
	return start, end
}
