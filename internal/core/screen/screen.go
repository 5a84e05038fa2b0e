// Package screen is the phase that turns a window's tags into readings, and decides how far to believe them.
// It needs no settings: its limits follow each exchanger's scale and each tag's own behaviour.
package screen

import (
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/reading"
	"github.com/hxmon/hxmon/internal/model/observed"
)

// Exchanger screens the windows of one exchanger.
type Exchanger struct {
	// Tags has the order of reading.Window.Tags.
	Tags []Tag
	Learned
	config   *config.Exchanger
	interval time.Duration
	inputs   [reading.NumRoles]input
	// roles lists those that have a reading, and further those of them that not every side has.
	roles, further []reading.Role
	faults         faultText
}

// Learned is what a restart must keep, besides each tag's Behaviour.
type Learned struct {
	Steadiness Steadiness
	Usual      Usual
	// Imbalance follows the rated windows at the pace of the imbalance rule.
	Imbalance observed.MovingMean
}

// input is the reading in one role. Its config is nil when there is none.
type input struct {
	config *config.Reading
	// tags is the part of Exchanger.Tags that begins at first.
	tags  []Tag
	first int
	// converted says that the sensor measures another quantity than the role's. Both flags spare each window a comparison of texts.
	converted, isThermometer bool
}

// New returns a screen that has learned nothing yet.
func New(cfg *config.Config, e *config.Exchanger) Exchanger {
	s := Exchanger{config: e, interval: cfg.Interval}
	count := 0
	for role := range reading.NumRoles {
		r := role.Of(e)
		if r == nil {
			continue
		}
		s.inputs[role] = input{
			config: r, first: count, isThermometer: r.Measures == config.Temperature,
			converted: r.Measures == config.Pressure || r.Measures == config.VolumeFlow,
		}
		count += len(r.Tags)
		s.roles = append(s.roles, role)
		if role > reading.ColdDrop && role != reading.Running {
			s.further = append(s.further, role)
		}
	}
	s.Tags = make([]Tag, 0, count)
	for role := range reading.NumRoles {
		in := &s.inputs[role]
		if in.config == nil {
			continue
		}
		for _, index := range in.config.Tags {
			s.Tags = append(s.Tags, Tag{
				Config: &cfg.Tags[index], Reading: in.config, Index: int32(index), Role: role,
				isThermometer: in.isThermometer, isState: role == reading.Running,
			})
		}
		in.tags = s.Tags[in.first:]
	}
	return s
}

// Screen fills in a window from its tags. end is when the window ends.
func (s *Exchanger) Screen(w *reading.Window, end int64) {
	clear(w.Values[:])
	for _, role := range s.roles {
		s.Combine(w, role)
	}
	w.Steady = s.JudgeSteadiness(&s.Steadiness, w, end)
	s.Describe(w)
}

// TagRange returns where the tags of a role lie among the exchanger's.
func (s *Exchanger) TagRange(role reading.Role) (from, to int) {
	in := &s.inputs[role]
	return in.first, in.first + len(in.tags)
}

// Combine is the first step of Screen. It joins the tags of one role into its value. Roles must be combined in order.
func (s *Exchanger) Combine(w *reading.Window, role reading.Role) {
	in, value := &s.inputs[role], &w.Values[role]
	if in.config == nil {
		*value = reading.Value{}
		return
	}
	value.Origin, value.Accuracy = reading.Measured, 0
	switch len(in.tags) {
	case 0:
		value.Summary = reading.Summary{Mean: in.config.Constant}
	case 1:
		// Copied whole, a struct that was just written field by field stalls the processor.
		tag := &w.Tags[in.first]
		value.Mean, value.Swing, value.Fault = tag.Mean, tag.Swing, tag.Fault
	default:
		value.Summary = join(w.Tags[in.first:in.first+len(in.tags)], in.config.Sum)
	}
	if in.converted && value.Fault == reading.Healthy {
		s.convert(w, role)
	}
}

// join returns the sum or the mean of several tags.
func join(tags []reading.Summary, sum bool) reading.Summary {
	var total reading.Summary
	for _, tag := range tags {
		total.Mean += tag.Mean
		total.Swing += tag.Swing
		total.Fault = max(total.Fault, tag.Fault)
	}
	if !sum {
		total.Mean /= float64(len(tags))
		total.Swing /= float64(len(tags))
	}
	return total
}

// Describe is the last step of Screen. It gives the values their accuracies, and classifies the window.
func (s *Exchanger) Describe(w *reading.Window) {
	for _, side := range &reading.Sides {
		roles := side.Roles()
		inlet, outlet, flow := &w.Values[roles.Inlet], &w.Values[roles.Outlet], &w.Values[roles.Flow]
		inlet.Accuracy = s.temperatureAccuracy(&s.inputs[roles.Inlet], inlet.Number())
		if side.Of(s.config).PhaseChange {
			outlet.Summary = inlet.Summary
		} else {
			outlet.Accuracy = s.temperatureAccuracy(&s.inputs[roles.Outlet], outlet.Number())
		}
		if flow.Fault == reading.Healthy && flow.Mean > 0 {
			flow.Accuracy = s.inputs[roles.Flow].flowAccuracy(side.Of(s.config), flow.Mean)
		}
	}
	s.describeFurther(w)
	s.Classify(w)
}

// describeFurther gives their accuracies to the readings of streams, bypasses, fans and zones.
func (s *Exchanger) describeFurther(w *reading.Window) {
	for _, role := range s.further {
		value := &w.Values[role]
		if role.IsTemperature() {
			value.Accuracy = s.temperatureAccuracy(&s.inputs[role], value.Number())
		} else if value.Mean > 0 {
			value.Accuracy = s.inputs[role].flowAccuracy(role.Side().Of(s.config), value.Mean)
		}
	}
}

// ForgetFuture drops what was learned after a time, which only a wrong clock can have caused.
func (s *Exchanger) ForgetFuture(now int64) {
	for i := range s.Tags {
		behaviour := &s.Tags[i].Behaviour
		behaviour.ChangedAt = min(behaviour.ChangedAt, now)
	}
	if s.Steadiness.SettlesAt > now+int64(responseTime) {
		s.Steadiness = Steadiness{}
	}
}
