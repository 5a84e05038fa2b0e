package alerts

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/hxmon/hxmon/internal/model/observed"
	"github.com/hxmon/hxmon/internal/model/quantity"
	"github.com/hxmon/hxmon/internal/model/result"
)

// describeUnbalanced words a sensor alert that a network's balances have raised. It names a tag as the faulty one
// only if they single it out.
func (w wording) describeUnbalanced(t *observed.Trouble) Alert {
	var alert Alert
	var claims []string
	for _, suspect := range t.Suspects {
		for _, tag := range suspect.Tags {
			if !slices.Contains(alert.Tags, tag) {
				alert.Tags = append(alert.Tags, tag)
			}
		}
		claims = append(claims, suspect.Name+" is "+w.describeError(&suspect))
	}
	if len(t.Suspects) > 1 {
		alert.Message = fmt.Sprintf("The heat and mass balances of %s do not close, and cannot tell which instrument is wrong. Either %s. "+
			"Check these, and the fluids' data. Ratings go on with wider bands.", t.Network, strings.Join(claims, "; or "))
		return alert
	}
	if len(alert.Tags) == 1 {
		alert.Tag = alert.Tags[0]
	}
	alert.Value = &t.Suspects[0].Error
	alert.Message = fmt.Sprintf("By the heat and mass balances of %s, %s. Check its calibration. Ratings go on without it.", t.Network, claims[0])
	return alert
}

func (w wording) describeError(s *observed.Suspect) string {
	kind := quantity.TemperatureDifference
	if s.Relative {
		kind = quantity.Share
	}
	return fmt.Sprintf("%s %s too %s", w.system.Format(kind, math.Abs(s.Error)), w.system.Margin(kind, s.Band), direction(s.Error))
}

func direction(err float64) string {
	if err < 0 {
		return "low"
	}
	return "high"
}

// endIfSingledOut ends an alert that names several suspects once only one is left. The alert that follows names it.
func (c *check) endIfSingledOut() {
	if c.trouble == nil || len(c.trouble.Suspects) != 1 || c.Alert == nil {
		return
	}
	left := &c.trouble.Suspects[0]
	if len(c.Alert.Tags) > len(left.Tags) {
		c.end("the balances have now singled out " + left.Name)
	}
}

// presentMisfit gives the reading that lies furthest from what a network's balances make of it, if that is clearly too far.
func presentMisfit(w wording, latest *result.Rating, _ *result.Outlook) (value *float64, text string) {
	// These are twice the default accuracies.
	const clearKelvins, clearShare = 1, 0.04
	worst := 1.0
	for field := result.HotIn; field <= result.ColdFlow; field++ {
		balanced, origin := latest.Used(field)
		misfit, clearly, kind := latest.Number(field)-balanced, float64(clearKelvins), quantity.TemperatureDifference
		if field.Quantity() == quantity.MassFlow {
			misfit /= balanced
			clearly, kind = clearShare, quantity.Share
		}
		if origin == result.Reconciled && latest.Status == result.OK && math.Abs(misfit) > worst*clearly {
			worst = math.Abs(misfit) / clearly
			value = &misfit
			text = fmt.Sprintf("The %s reads %s too %s.", strings.ToLower(field.Label()), w.system.Format(kind, math.Abs(misfit)), direction(misfit))
		}
	}
	return value, text
}
