package screen

import (
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/reading"
)

// isReading reports whether a window's reading is this tag's own mean.
func (t *Tag) isReading() bool {
	return len(t.Reading.Tags) == 1 && t.Reading.Measures != config.Pressure && t.Reading.Measures != config.VolumeFlow
}

// PrepareForMeans keeps of each tag's behaviour what the means of stored windows cannot show.
func (s *Exchanger) PrepareForMeans() {
	for i := range s.Tags {
		b := &s.Tags[i].Behaviour
		b.Repeats, b.Frozen = 0, false
		if s.Tags[i].isReading() {
			*b = Behaviour{Resolution: b.Resolution}
		}
	}
}

// ObserveMeans lets a stored window's means stand in for its samples, so that Review doubts the same rests again.
func (s *Exchanger) ObserveMeans(w *reading.Window) {
	for i := range s.Tags {
		tag, mean := &s.Tags[i], w.Tags[i]
		b := &tag.Behaviour
		switch {
		case !tag.isReading() || mean.Fault != reading.Healthy:
		case b.Frozen && mean.Mean == b.Value:
			// The samples did not show it frozen, or the window would have no value. Its source sends only changes.
			b.Repeats = 0
		default:
			resolution := b.Resolution // Means have finer steps than their sensor.
			tag.Observe(reading.Sample{At: w.Time.UnixNano(), Value: mean.Mean})
			b.Resolution = resolution
		}
	}
}
