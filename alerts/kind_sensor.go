package alerts

import (
	"fmt"
	"time"

	"github.com/hxmon/hxmon/internal/model/observed"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/model/units"
)

// Sensor alerts name one instrument that has failed.
const Sensor Kind = "sensor"

var sensor = Definition{
	Kind: Sensor, Name: "sensor fault", Headline: "Sensor fault", Priority: 70,
	Defaults:   Rule{Enabled: true, Severity: Warning, For: time.Hour, ClearFor: time.Hour},
	eachTag:    judgeSensor,
	describe:   describeSensor,
	present:    presentMisfit,
	resolution: "the sensor gives believable values again",
}

func judgeSensor(c *check) Evidence {
	troubled := c.trouble != nil
	c.endIfSingledOut()
	switch {
	case c.AllFaulty, troubled && c.trouble.Symptom == observed.Silent && c.trouble.Needed:
		return Unknown // These are for NoData.
	case c.Rating.Status == result.Offline && !(troubled && c.trouble.Symptom == observed.NoFlow):
		return Unknown // Instruments are often isolated or serviced in a shutdown.
	}
	return Judge(troubled, true)
}

func describeSensor(c *check) Alert {
	t := c.trouble
	var what string
	switch t.Symptom {
	case observed.Unbalanced:
		return c.describeUnbalanced(t)
	case observed.Frozen:
		what = fmt.Sprintf("is frozen: it has shown exactly %.9g %s for %s, which it never does in normal running",
			t.Value, t.Unit, units.FormatDuration(t.Unchanged))
	case observed.Flagged:
		what = "is flagged as bad by its source"
	case observed.Silent:
		what = "has sent no fresh value for more than " + units.FormatDuration(t.MaxAge)
	case observed.Unbelievable:
		what = "shows values that are out of range or stand for a fault"
	case observed.Contradicted:
		what = fmt.Sprintf("has jumped to %.5g %s, which the stream cannot have: the other readings have not followed", t.Value, t.Unit)
	case observed.NoFlow:
		what = "shows no flow, yet the other stream still exchanges its usual heat"
	}
	message := fmt.Sprintf("%s (%s) %s. Check the sensor, its transmitter and its wiring.", t.Tag, t.Role, what)
	if t.Needed {
		message += " The exchanger is not rated until it is back."
	}
	return Alert{Tag: t.Tag, Message: message}
}
