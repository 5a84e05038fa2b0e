package alerts

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/hxmon/hxmon/internal/model/observed"
)

// describeUnbalanced words a sensor alert that a network's balances have raised. It names a tag as the faulty one
// only if they single it out.
func describeUnbalanced(t *observed.Trouble) Alert {
	var alert Alert
	var claims []string
	for _, suspect := range t.Suspects {
		for _, tag := range suspect.Tags {
			if !slices.Contains(alert.Tags, tag) {
				alert.Tags = append(alert.Tags, tag)
			}
		}
		claims = append(claims, suspect.Name+" is "+describeError(&suspect))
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

func describeError(s *observed.Suspect) string {
	direction := "high"
	if s.Error < 0 {
		direction = "low"
	}
	if s.Relative {
		return fmt.Sprintf("%.1f%% ± %.1f%% too %s", 100*math.Abs(s.Error), 100*s.Band, direction)
	}
	return fmt.Sprintf("%.1f ± %.1f K too %s", math.Abs(s.Error), s.Band, direction)
}
