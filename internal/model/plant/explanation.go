package plant

import (
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/rating"
)

// Explanation is one stored window, rated again with all that went into its numbers.
type Explanation struct {
	// Config holds the settings of the window's time.
	Config *config.Exchanger
	// Rating differs from the Stored one where the settings or the baseline have changed since.
	Rating, Stored result.Rating
	Readings       []Reading
	// Point is what was rated: the bundle, without any bypass, and with inferred values filled in.
	Point rating.Point
	// Films holds the hot and the cold film's part of the clean resistance, where that follows the conditions.
	Films [2]float64
	// Band lists the causes of Rf's uncertainty, the largest first. Their effects add up as squares.
	Band []Cause
	// CleanU gives the clean unit's U at other conditions of the bundle, or zero while none is known.
	CleanU func(t rating.Temperatures, flows result.Flows, duty float64) float64
}

// Reading is one input of a window. It has no Tags when it is a constant or inferred.
type Reading struct {
	Field result.Field
	Tags  []string
	// Accuracy is the 95% limit: in K for a temperature, and otherwise relative.
	Accuracy float64
}

// Cause is an instrument, or anything else, that widens a band by its Effect.
type Cause struct {
	Name   string
	Tags   []string
	Effect float64
}
