package alerts

import (
	"fmt"
	"math"
	"time"

	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/rating"
)

const day = 24 * time.Hour

// kilowatts writes a duty with at least three digits, and never with an exponent.
func (c *check) kilowatts(field result.Field) string {
	kw, decimals := c.number(field)/1e3, 0
	for size := math.Abs(kw); size < 100 && decimals < 3; size *= 10 {
		decimals++
	}
	return fmt.Sprintf("%.*f kW", decimals, kw)
}

// date writes a day of the plant's calendar. Nil is never.
func (c *check) date(t *time.Time) string {
	if t == nil {
		return "never"
	}
	return t.In(c.Location).Format(time.DateOnly)
}

// shellAdvice says how many shells would reach the Ft limit, where shells are the question.
func (c *check) shellAdvice() string {
	limit := c.settingOf(LowFt).Limits[ftBelow]
	shells, _, err := rating.ShellsFor(c.Rating.Temperatures(), limit)
	if err != nil || c.Geometry.Arrangement != rating.ShellAndTube || shells <= c.Geometry.Shells {
		return ""
	}
	return fmt.Sprintf(" These temperatures need %d shells in series for an Ft of %g; the config has %d.", shells, limit, c.Geometry.Shells)
}
