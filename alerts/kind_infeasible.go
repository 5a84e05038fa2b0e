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
	resolution: "the temperatures are possible again",
}

func judgeFeasibility(c *check) Evidence {
	switch {
	case c.rated():
		return Absent
	case c.Rating.Status == result.Infeasible && c.Steady && !c.LikelyFrozen:
		return Present
	}
	return Unknown
}

func describeInfeasible(c *check) Alert {
	t := c.Rating.Temperatures()
	return Alert{Message: fmt.Sprintf("Hot %.1f to %.1f °C against cold %.1f to %.1f °C cannot be rated: %s.%s",
		t.HotIn, t.HotOut, t.ColdIn, t.ColdOut, c.Rating.Reason, c.shellAdvice())}
}
