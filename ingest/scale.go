package ingest

import (
	"math"
	"slices"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/sample"
)

// scaling holds a config's tags if any of them comes in raw counts. It is nil otherwise, and then costs nothing.
type scaling []config.Tag

func newScaling(cfg *config.Config) scaling {
	if slices.ContainsFunc(cfg.Tags, func(tag config.Tag) bool { return tag.Scale != 0 }) {
		return cfg.Tags
	}
	return nil
}

// apply turns raw counts into the tags' units, in place.
func (tags scaling) apply(samples []sample.Sample) []sample.Sample {
	if tags == nil {
		return samples
	}
	for i := range samples {
		s := &samples[i]
		if tag := &tags[s.Tag]; tag.Scale != 0 && s.Quality == sample.Good {
			s.Value = float64(s.Value*tag.Scale) + tag.Offset // The conversion keeps a processor from fusing the two steps.
		}
		if math.IsInf(s.Value, 0) {
			s.Value, s.Quality = 0, sample.Bad
		}
	}
	return samples
}
