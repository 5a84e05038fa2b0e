package monitor

import (
	"math"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/core/fouling"
	"github.com/hxmon/hxmon/internal/model/result"
)

// judgeSensors looks for frozen sensors, moves the sensor alerts, and returns the strongest doubt about a tag that
// is resting but not yet known to be frozen.
func (u *unit) judgeSensors(r *result.Rating, in *inputs, now int64) (doubt rest) {
	sourceFault := r.Status != result.OK && u.allFaulty()
	quiet := r.Status == result.OK && len(u.Watch.Sensors) == 0
	for i := range u.channels {
		c := &u.channels[i]
		if c.habits.Repeats > 0 || !quiet {
			if resting := u.watchRest(c, r, now); !c.role.isDrop() {
				doubt = max(doubt, resting)
			}
		}
		if !quiet || c.fault != healthy {
			u.judgeSensor(c, r, in, sourceFault, now)
		}
	}
	return doubt
}

// watchRest marks a tag as frozen when its rest cannot be the process's, and returns what doubt remains short of that.
func (u *unit) watchRest(c *channel, r *result.Rating, now int64) rest {
	h, level := &c.habits, &u.Watch.SmoothImbalance
	if r.Status == result.Offline {
		// Nothing is expected to move in a unit that stands still.
		if h.Repeats, h.Excused = 0, true; h.ChangedAt != 0 {
			h.ChangedAt = now
		}
		return usualRest
	}
	// The mean takes the rule's delay to catch up with what the tag's last change did to the balance.
	if !h.HasRestImbalance || now-h.ChangedAt <= int64(u.config.Alerts.Imbalance.For) {
		h.RestImbalance, h.HasRestImbalance = level.Value, level.Known
	}
	// One stream of several that are summed may be shut for good.
	if c.fault != healthy || h.Repeats < 2 || c.reading.Sum && h.Value <= 0 {
		return usualRest
	}
	resting := h.judgeRest(now, c.accuracy(h.Value))
	if resting == longRest {
		resting = u.judgeLongRest(c, r, now)
	}
	if resting == impossibleRest {
		h.Frozen, h.Excused, u.unsaved = true, true, true
		return oddRest
	}
	return resting
}

// judgeLongRest asks the heat balance about a coarse or smooth tag that rests for longer than it ever does.
// If the balance moves while this tag alone rests, the process cannot have been steady.
func (u *unit) judgeLongRest(c *channel, r *result.Rating, now int64) rest {
	const (
		leastMove, leastRest = 0.05, 6 * time.Hour
		// After this much more than its record, the rest is the process's own, as when a controller was turned on.
		patience = 72 * time.Hour
	)
	h := &c.habits
	lasted, record := time.Duration(now-h.ChangedAt), time.Duration(3*h.LongestRest)
	moved := math.Abs(u.Watch.SmoothImbalance.Value - h.RestImbalance)
	if !h.HasRestImbalance || moved < leastMove/2 || lasted > record+patience {
		return usualRest
	}
	for i := range u.channels {
		if other := &u.channels[i]; other != c && other.habits.judgeRest(now, other.accuracy(other.habits.Value)) == longRest {
			return usualRest
		}
	}
	explicable := max(leastMove, number(r, result.ImbalanceUncertainty), 2.5*fouling.RoundingBand(&r.Values, u.resolution()))
	if r.Has(result.Imbalance) && h.Changes >= memory/2 && lasted > max(leastRest, record) && moved > explicable {
		return impossibleRest
	}
	return longRest
}

func (u *unit) judgeSensor(c *channel, r *result.Rating, in *inputs, sourceFault bool, now int64) {
	trouble, role := c.fault, c.role
	if trouble == healthy && in[role].fault == outOfRange && !role.isFlow() {
		trouble = outOfRange // A pressure that steam cannot have.
	}
	deadMeter := role.isFlow() && u.deadMeter(role.side(), r, in)
	evidence := alerts.Judge(trouble != healthy || deadMeter, true)
	if trouble == silent && !role.isDrop() || sourceFault || r.Status == result.Offline && !deadMeter {
		evidence = alerts.Unknown
	}
	trigger := u.Watch.Sensors[c.tag.Name]
	if trigger == nil {
		if evidence != alerts.Present || !u.config.Alerts.Sensor.Enabled {
			return
		}
		if trigger = new(alerts.Trigger); u.Watch.Sensors == nil {
			u.Watch.Sensors = map[string]*alerts.Trigger{}
		}
		u.Watch.Sensors[c.tag.Name] = trigger
	}
	// However long the windows, two glitches in a row are still chance.
	if rule := &u.config.Alerts.Sensor; trigger.Observe(evidence, min(u.interval, max(rule.For, rule.ClearFor)/3+1), rule.For, rule.ClearFor) {
		u.toggle(trigger, rule, now, "the sensor gives believable values again", func() alerts.Alert { return u.sensorAlert(c, trouble, now) })
	}
	if *trigger == (alerts.Trigger{}) {
		delete(u.Watch.Sensors, c.tag.Name)
	}
}

// deadMeter reports whether one side's meter shows no flow while the other stream still exchanges its usual heat.
func (u *unit) deadMeter(side int, r *result.Rating, in *inputs) bool {
	otherDuty, _ := r.Get([2]result.Field{result.ColdDuty, result.HotDuty}[side])
	return r.Status == result.Offline && u.Usual.Duty > 0 && otherDuty > u.Usual.Duty/2 && u.stopped(side, in) &&
		temperaturesOf(r).Check() == nil
}

// allFaulty reports whether none of several tags has a usable value.
func (u *unit) allFaulty() bool {
	for i := range u.channels {
		if u.channels[i].fault == healthy {
			return false
		}
	}
	return len(u.channels) > 1
}
