package alerts

import (
	"fmt"
	"time"

	"github.com/hxmon/hxmon/internal/model/quantity"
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
	present:    presentFt,
	resolution: "Ft is back above its limit",
}

func judgeFt(c *check) Evidence {
	if !c.rated() || !c.Rating.Has(result.Ft) {
		return Unknown
	}
	ft, limit := c.number(result.Ft), c.Limits[ftBelow]
	// Ft cannot pass 1, so neither may the level that clears the alert.
	return Judge(ft < limit, ft >= limit*(1+c.Hysteresis) || ft >= (1+limit)/2)
}

func describeLowFt(c *check) Alert {
	ft, limit := c.number(result.Ft), c.Limits[ftBelow]
	outlets := "are near a temperature cross"
	t := c.Rating.Temperatures()
	if t.ColdOut > t.HotOut {
		outlets = "cross by " + c.system.Format(quantity.TemperatureDifference, t.ColdOut-t.HotOut)
	}
	return Alert{Value: &ft, Limit: &limit, Message: fmt.Sprintf(
		"Ft is %.3f, below the limit of %g. The outlets %s, which makes U uncertain; this is not fouling. "+
			"Check for a low flow or a changed inlet temperature.%s", ft, limit, outlets, c.shellAdvice())}
}

func presentFt(_ wording, r *result.Rating, _ *result.Outlook) (*float64, string) {
	if !r.Has(result.Ft) {
		return nil, ""
	}
	return new(r.Number(result.Ft)), fmt.Sprintf("Ft is %.3f.", r.Number(result.Ft))
}
