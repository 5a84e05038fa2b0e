package alerts

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/model/units"
)

// NoData alerts say that a tag is silent, or that every tag is bad at once: that is the source's fault, not a sensor's.
const NoData Kind = "no_data"

var noData = Definition{
	Kind: NoData, Name: "no data", Headline: "No data", Priority: 80,
	Defaults:   Rule{Enabled: true, Severity: Critical, For: 15 * time.Minute, ClearFor: 5 * time.Minute},
	eachWindow: judgeArrival,
	describe:   describeNoData,
	resolution: "data are arriving again",
}

func judgeArrival(c *check) Evidence {
	lost := len(c.Silent) > 0 || c.AllFaulty
	// Tags that report only changes fall silent in a shutdown.
	if lost && c.Rating.Status == result.Offline {
		return Unknown
	}
	return Judge(lost, true)
}

func describeNoData(c *check) Alert {
	what, tags := "No fresh value of", c.Silent
	if len(tags) == 0 {
		what, tags = "Only bad or frozen values of", slices.Concat(c.SideTags[:]...)
	}
	return Alert{Tags: tags, Message: fmt.Sprintf(
		"%s %s for longer than the limit of %s. Check the gateway, the broker and the tag names; 'hxmon tags' shows what arrives.",
		what, strings.Join(tags, ", "), units.FormatDuration(c.For))}
}
