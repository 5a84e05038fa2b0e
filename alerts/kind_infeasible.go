package alerts

import (
	"fmt"
	"time"

	"github.com/hxmon/hxmon/internal/model/result"
)

// Infeasible alerts say that steady temperatures are ones that the exchanger cannot have.
const Infeasible Kind = "infeasible"

var infeasible = Definition{
	Kind: Infeasible, Name: "impossible temperatures", Headline: "Impossible temperatures", Priority: 60,
	Defaults:   Rule{Enabled: true, Severity: Warning, For: time.Hour, ClearFor: time.Hour},
	eachWindow: judgeFeasibility,
	describe:   describeInfeasible,
	present:    presentTemperatures,
	resolution: "the temperatures are possible again",
}

func judgeFeasibility(c *check) Evidence {
	switch {
	case c.rated() && !c.Rating.Has(result.Ft): // The temperatures cross, but only within their accuracy.
		return Marginal
	case c.rated():
		return Absent
	case c.Rating.Status == result.Infeasible && c.Steady && !c.LikelyFrozen:
		return Present
	}
	return Unknown
}

func describeInfeasible(c *check) Alert {
	return Alert{Message: fmt.Sprintf("Hot %s cannot be rated: %s.%s", c.temperatures(c.Rating.Temperatures()), c.Rating.Reason, c.shellAdvice())}
}

func presentTemperatures(w wording, r *result.Rating, _ *result.Outlook) (*float64, string) {
	if r.Status == result.Stale || r.Status == result.BadData {
		return nil, ""
	}
	return nil, fmt.Sprintf("Hot %s, which is %s.", w.temperatures(r.Temperatures()), r.Status)
}
