package ranking

import (
	"time"

	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
)

// DataEnd is the end of the newest window with data among the exchangers, or zero. A daemon that hears nothing goes
// on closing stale windows, so for such an exchanger it is the last rated one that counts.
func DataEnd(interval time.Duration, exchangers ...plant.Exchanger) (end time.Time) {
	for i := range exchangers {
		last := exchangers[i].Latest
		if last != nil && last.Status == result.Stale {
			last = exchangers[i].LatestOK
		}
		if last != nil && last.Time.Add(interval).After(end) {
			end = last.Time.Add(interval)
		}
	}
	return end
}

// Outdated reports whether data that end at a time are too old to pass for the present. An hour, or three long
// windows, outlasts a restart or a gateway's reconnection.
func Outdated(end, now time.Time, interval time.Duration) bool {
	return !end.IsZero() && now.Sub(end) > max(time.Hour, 3*interval)
}

// TrendOutdated reports whether the daily trend has stood still, as in a shutdown. A running exchanger's last day
// began up to two days ago.
func TrendOutdated(outlook *result.Outlook, now time.Time) bool {
	return !outlook.Time.IsZero() && now.Sub(outlook.Time) > 3*24*time.Hour
}
