package collect

import (
	"testing"
	"time"
	_ "time/tzdata"
)

func TestWindowsStartAtThePlantsMidnight(t *testing.T) {
	// Santiago's clocks change at midnight, and Kathmandu is three quarters of an hour off.
	for _, name := range []string{"UTC", "Asia/Tokyo", "Europe/Berlin", "America/Chicago", "America/Santiago", "Asia/Kathmandu"} {
		zone, err := time.LoadLocation(name)
		if err != nil {
			t.Fatal(err)
		}
		for _, interval := range []time.Duration{30 * time.Minute, time.Hour, 2 * time.Hour, 8 * time.Hour, 24 * time.Hour} {
			grid := NewGrid(interval, zone)
			first := grid.Window(time.Date(2024, 1, 1, 0, 0, 0, 0, zone).UnixNano())
			moved := 0
			for window := first; grid.Time(window).In(zone).Year() == 2024; window++ {
				start, last := grid.Time(window).In(zone), grid.Time(window+1).Add(-1).In(zone)
				if grid.Window(start.UnixNano()) != window || grid.Window(last.UnixNano()) != window || start.Day() != last.Day() || !last.After(start) {
					t.Fatalf("%s, %v: a window runs from %v to %v", name, interval, start, last)
				}
				if (time.Duration(start.Hour())*time.Hour+time.Duration(start.Minute())*time.Minute)%interval != 0 {
					moved++
				}
			}
			if moved > 1 {
				t.Errorf("%s, %v: %d windows start at odd times", name, interval, moved)
			}
		}
	}
}
