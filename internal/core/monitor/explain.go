package monitor

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/complete"
	"github.com/hxmon/hxmon/internal/core/rate"
	"github.com/hxmon/hxmon/internal/core/reading"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/rating"
)

// probe is the part of its accuracy by which an instrument is moved to find its effect: small enough to stay feasible and linear.
const probe = 0.01

// GroupOf returns the units that are rated together with one, itself among them.
func GroupOf(cfg *config.Config, unit int) []int {
	for i := range cfg.Networks {
		if slices.Contains(cfg.Networks[i].Exchangers, unit) {
			return cfg.Networks[i].Exchangers
		}
	}
	return []int{unit}
}

// explainer rates one time of one group again and again.
type explainer struct {
	members []*exchanger
	// position is that of the exchanger to explain.
	position int
	screened []reading.Window
}

// Explain rates a unit's stored window again. snapshots and stored follow GroupOf, and a member may lack either.
// It works on a monitor of its own, so it disturbs no live one.
func Explain(cfg *config.Config, unit int, snapshots [][]byte, stored []*result.Rating) (*plant.Explanation, error) {
	m, group := New(cfg, new(buffer)), GroupOf(cfg, unit)
	e := explainer{position: slices.Index(group, unit), screened: make([]reading.Window, len(group))}
	own := stored[e.position]
	for i, member := range group {
		if err := m.Restore(member, snapshots[i]); err != nil {
			return nil, err
		}
		x := &m.units[member]
		x.followSettings(own.Time)
		x.screenStored(cmp.Or(stored[i], &result.Rating{Time: own.Time, Status: result.Stale}), &e.screened[i])
		e.members = append(e.members, x)
	}
	x := e.members[e.position]
	var inputs complete.Inputs
	out := &plant.Explanation{Config: x.config, Stored: *own, Rating: e.rate(slices.Clone(e.screened), &inputs)}
	out.Point = inputs.Point
	out.CleanU = func(t rating.Temperatures, flows result.Flows, duty float64) float64 {
		clean, ok := x.rater.CleanAt(own.Time, rate.NewConditions(x.config, t, flows, duty))
		if !ok {
			return 0
		}
		return 1 / clean.Resistance
	}
	for role := range reading.NumRoles {
		_, origin := out.Rating.Used(role.Field())
		if role.Of(x.config) != nil || origin != "" && slices.Contains(reading.Rated[:], role) {
			out.Readings = append(out.Readings, plant.Reading{Field: role.Field(), Tags: x.tagNames(role), Accuracy: e.screened[e.position].Values[role].Accuracy})
		}
	}
	if out.Rating.Has(result.Rf) {
		clean, _ := x.rater.CleanAt(own.Time, rate.ConditionsOf(x.config, &out.Rating.Values))
		out.Films = clean.Films
		out.Band = e.band(&out.Rating, own, clean.Doubt)
	}
	return out, nil
}

// rate changes the windows that it is given.
func (e *explainer) rate(windows []reading.Window, inputs *complete.Inputs) (out result.Rating) {
	x := e.members[e.position]
	if x.train != nil {
		x.train.complete(windows)
	}
	x.rate(&windows[e.position], inputs, 0, &out)
	return out
}

func (x *exchanger) tagNames(role reading.Role) (names []string) {
	for _, tag := range cmp.Or(role.Of(x.config), &config.Reading{}).Tags {
		names = append(names, x.cfg.Tags[tag].Name)
	}
	return names
}

// band shares out the uncertainty of Rf. What neither the instruments nor the named doubts explain comes from the assumptions.
func (e *explainer) band(rated, stored *result.Rating, cleanDoubt float64) []plant.Cause {
	causes := append(e.instruments(rated.Number(result.Rf)),
		plant.Cause{Name: "The clean U at these conditions", Effect: cleanDoubt},
		plant.Cause{Name: "Duties that disagree by more than the instruments explain", Effect: rate.ImbalanceDoubt(rated)})
	rest := math.Pow(rated.Number(result.RfUncertainty), 2)
	for _, cause := range causes {
		rest -= cause.Effect * cause.Effect
	}
	// The scatter is learned from the days before, so only the stored window has it.
	scatter := stored.Number(result.RfUnexplained)
	rated.Set(result.RfUncertainty, math.Hypot(rated.Number(result.RfUncertainty), scatter))
	causes = append(causes,
		plant.Cause{Name: assumptions(e.members[e.position].config), Effect: math.Sqrt(max(rest, 0))},
		plant.Cause{Name: "Scatter from day to day that the model does not explain", Effect: scatter})
	slices.SortStableFunc(causes, func(a, b plant.Cause) int { return cmp.Compare(b.Effect, a.Effect) })
	return causes
}

// assumptions names what a rating takes from the config and not from an instrument.
func assumptions(e *config.Exchanger) string {
	bypass, _ := e.Bypassed()
	switch {
	case bypass != nil && (bypass.Valve != nil || bypass.Share > 0):
		return "The bypassed share, with the fluids' heat capacities"
	case e.Cold.FanSpeed != nil && e.Cold.Outlet == nil:
		return "The air flow that the fans give, with the fluids' heat capacities"
	}
	return "The fluids' heat capacities"
}

// instruments finds how far each instrument of the group moves Rf when it reads high by its accuracy.
func (e *explainer) instruments(rf float64) (causes []plant.Cause) {
	tried := map[string]bool{}
	for i, x := range e.members {
		for role := range reading.NumRoles {
			name := e.instrumentAt(i, role)
			if e.screened[i].Values[role].Accuracy == 0 || tried[name] {
				continue
			}
			tried[name] = true
			moved := e.rate(e.withError(name), new(complete.Inputs))
			cause := plant.Cause{Name: role.Field().Label(), Tags: x.tagNames(role), Effect: math.Abs(moved.Number(result.Rf)-rf) / probe}
			if i != e.position {
				cause.Name += " of " + x.config.ID
			}
			if moved.Has(result.Rf) {
				causes = append(causes, cause)
			}
		}
	}
	return causes
}

// instrumentAt is equal for the readings of a network that share their tags.
func (e *explainer) instrumentAt(position int, role reading.Role) string {
	return cmp.Or(strings.Join(e.members[position].tagNames(role), "\n"), fmt.Sprint("\n", position, role))
}

func (e *explainer) withError(instrument string) []reading.Window {
	windows := slices.Clone(e.screened)
	for i := range windows {
		for role := range reading.NumRoles {
			value := &windows[i].Values[role]
			switch {
			case value.Accuracy == 0 || e.instrumentAt(i, role) != instrument:
			case role.IsTemperature():
				value.Mean += probe * value.Accuracy
			default:
				value.Mean *= 1 + probe*value.Accuracy
			}
		}
	}
	return windows
}
