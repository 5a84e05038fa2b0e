package alerts

import (
	"fmt"
	"time"

	"github.com/hxmon/hxmon/internal/model/result"
)

// LowFt alerts say that the operating point is one where U cannot be measured well.
const LowFt Kind = "low_ft"

// ftBelow is the index of the kind's limit. Its default is the usual one of design practice: below it Ft falls steeply.
const ftBelow = 0

var lowFt = Definition{
	Kind: LowFt, Name: "low Ft", Headline: "Low Ft", Priority: 20, NeedsRating: true,
	Defaults:   Rule{Enabled: true, Severity: Warning, For: 15 * time.Minute, ClearFor: 15 * time.Minute, Hysteresis: 0.04},
	Limits:     []Limit{ftBelow: {Key: "below", Form: Number, Default: 0.75, Min: 0.01, Max: 1}},
	eachWindow: judgeFt,
	describe:   describeLowFt,
	resolution: "Ft is back above its limit",
}

func judgeFt(c *check) Evidence {
	if !c.rated() {
		return Unknown
	}
	ft, limit := c.number(result.Ft), c.Limits[ftBelow]
	// Ft cannot pass 1, so neither may the level that clears the alert.
	return Judge(ft < limit, ft >= limit*(1+c.Hysteresis) || ft >= (1+limit)/2)
}

func describeLowFt(c *check) Alert {
	ft, limit := c.number(result.Ft), c.Limits[ftBelow]
	return Alert{Value: &ft, Limit: &limit, Message: fmt.Sprintf(
		"Ft is %.3f, below the limit of %g. The outlets are near a temperature cross, where U is uncertain; this is not fouling. "+
			"Check for a low flow or a changed inlet temperature.%s", ft, limit, c.shellAdvice())}
}
