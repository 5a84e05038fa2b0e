// Package saved holds the stored form of what the core has learned of an exchanger, and its migrations.
//
// The names in this file are part of the store's format. The working structs carry none, so renaming one of their
// fields cannot change what is stored. A member may be added without a new version if zero is right for older data.
package saved

import (
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/core/collect"
	"github.com/hxmon/hxmon/internal/core/rate"
	"github.com/hxmon/hxmon/internal/core/screen"
	"github.com/hxmon/hxmon/internal/core/trend"
	"github.com/hxmon/hxmon/internal/model/observed"
)

// State is what the phases have learned of one exchanger.
type State struct {
	Interval   time.Duration
	Tags       []Tag
	Screen     screen.Learned
	Rate       rate.Learned
	Today      trend.DaySums
	Trend      trend.Trend
	Conditions []alerts.Condition
	// Member is nil for an exchanger that is in no network.
	Member     *Member
	Provenance Provenance
}

// Tag is the state of one tag.
type Tag struct {
	Name string
	// Scale and Offset show whether the tag is still read in the same unit.
	Scale, Offset float64
	Behaviour     screen.Behaviour
	// Series is kept only at a clean stop. From an older state it would pass old values off as the latest.
	Series *collect.Series
}

func (s *State) form() object {
	usual, steadiness, contradiction := &s.Screen.Usual, &s.Screen.Steadiness, &s.Screen.Steadiness.Contradiction
	return object{
		value("interval_ns", &s.Interval), list("tags", &s.Tags, tagForm),
		nested("usual", object{value("flows", &usual.Flows), value("changes", &usual.Changes), value("span", &usual.Span), value("duty", &usual.Duty), value("windows", &usual.Windows)}),
		nested("steadiness", object{
			array("signals", steadiness.Signals[:], signalForm), value("settles_at", &steadiness.SettlesAt), value("spikes", &steadiness.Spikes),
			nested("contradiction", object{
				value("role", &contradiction.Role), value("effectiveness", &contradiction.Effectiveness), value("distortion", &contradiction.Distortion),
			}),
		}),
		nested("imbalance", meanForm(&s.Screen.Imbalance)),
		optional("baseline", &s.Rate.Baseline, baselineForm), array("friction", s.Rate.Friction[:], frictionForm), nested("first_running", conditionsForm(&s.Rate.First)),
		nested("today", todayForm(&s.Today)), nested("trend", trendForm(&s.Trend)), list("conditions", &s.Conditions, conditionForm),
		optional("network", &s.Member, memberForm),
		value("settings", &s.Provenance.Settings), value("older_settings_until", &s.Provenance.OlderUntil),
	}
}

func tagForm(t *Tag) object {
	b := &t.Behaviour
	return object{
		value("name", &t.Name), value("scale", &t.Scale), value("offset", &t.Offset), optional("lane", &t.Series, seriesForm),
		nested("habits", object{
			value("value", &b.Value), value("before", &b.Before), value("changed_at", &b.ChangedAt), value("rising", &b.Rising),
			value("changes", &b.Changes), value("step", &b.Step), value("resolution", &b.Resolution), value("reversals", &b.Reversals),
			value("repeats", &b.Repeats), value("usual_repeats", &b.UsualRepeats), value("most_repeats", &b.MostRepeats),
			value("longest_rest", &b.LongestRest), value("excused", &b.AbnormalRest), value("frozen", &b.Frozen),
			value("rest_imbalance", &b.RestImbalance), value("has_rest_imbalance", &b.HasRestImbalance),
		}),
	}
}

func seriesForm(s *collect.Series) object {
	return object{list("past", &s.Past, sumsForm), nested("current", sumsForm(&s.Current))}
}

func sumsForm(s *collect.Sums) object {
	return object{
		value("window", &s.Window), value("mean", &s.Mean), value("low", &s.Low), value("high", &s.High),
		value("good", &s.Good), value("bad", &s.Bad), value("fault", &s.Fault),
		nested("last", object{value("at", &s.Last.At), value("until", &s.Last.Until), value("value", &s.Last.Value), value("fault", &s.Last.Fault)}),
	}
}

func signalForm(s *screen.Signal) object {
	return object{
		value("previous", &s.Previous), value("previous_at", &s.PreviousAt), value("anchor", &s.Anchor), value("moved_at", &s.MovedAt),
		value("jitter", &s.Jitter), value("seen", &s.Seen),
	}
}

func meanForm(m *observed.MovingMean) object {
	return object{value("value", &m.Value), value("known", &m.Known)}
}

func baselineForm(b *rate.Baseline) object {
	return object{
		value("from", &b.From), value("to", &b.To), value("exponents", &b.Exponents), value("moments", &b.Moments),
		value("reference_kg_s", &b.Reference), value("lowest_kg_s", &b.Lowest), value("highest_kg_s", &b.Highest),
		value("method", &b.Method), nested("first", conditionsForm(&b.First)), value("first_resistance", &b.FirstResistance), nested("usual", conditionsForm(&b.Usual)),
		value("valve_moments", &b.Valve.Moments), value("valve_hours", &b.Valve.Hours),
	}
}

func conditionsForm(u *rate.Usual) object {
	return object{value("hours", &u.Hours), value("means_c", &u.Means), value("changes_k", &u.Changes), value("flux_w_m2", &u.Flux), value("zones", &u.Zones)}
}

func frictionForm(f *rate.Friction) object {
	return object{value("sum", &f.Sum), value("hours", &f.Hours)}
}

// todayForm holds arrays by the number of a result.Field. New fields go at the end, so shorter arrays still read.
func todayForm(d *trend.DaySums) object {
	return object{
		value("start", &d.Start), value("end", &d.End), value("block_end", &d.BlockEnd), value("basis", &d.Basis),
		value("ok_hours", &d.OKHours), value("running_hours", &d.RunningHours),
		value("sums", &d.Sums), value("counts", &d.Counts), value("means", &d.Means), value("fields", &d.Fields),
	}
}

func trendForm(t *trend.Trend) object {
	b := &t.Balance
	return object{
		value("last_day", &t.LastDay), value("last_cleaning", &t.LastCleaning), value("lost_energy_j", &t.LostEnergy),
		value("basis", &t.Basis), value("scatter_squared", &t.Scatter.MeanSquare), value("scatter_days", &t.Scatter.Days),
		list("points", &t.Points, pointForm), list("recent", &t.Recent, dayForm),
		nested("balance", object{
			value("learned_days", &b.Learned), value("normal", &b.Normal), value("normal_band", &b.NormalBand), value("scatter", &b.Scatter),
			value("level", &b.Level), value("allowed", &b.Allowed), value("grown", &b.Grown), list("days", &b.Days, balanceDayForm),
		}),
	}
}

func pointForm(p *trend.Point) object {
	return object{value("t", &p.At), value("rf", &p.Rf), value("n", &p.Days)}
}

func dayForm(d *trend.Day) object {
	return object{
		value("start", &d.Start), value("hours", &d.Hours), value("rf", &d.Rf), value("band", &d.Band), value("u", &d.U), value("flows", &d.Flows),
		value("imbalance", &d.Imbalance), value("hot_weight", &d.HotWeight), value("duty", &d.Duty), value("lost_duty", &d.LostDuty),
		value("inlets", &d.Inlets),
	}
}

func balanceDayForm(d *trend.BalanceDay) object {
	return object{value("t", &d.At), value("i", &d.Imbalance), value("b", &d.Band), value("h", &d.HotRf), value("c", &d.ColdRf)}
}

func conditionForm(c *alerts.Condition) object {
	return object{
		value("kind", &c.Kind), value("tag", &c.Tag), value("alert", &c.Alert), value("held_ns", &c.Held), array("means", c.Means[:], meanForm),
		value("cleared", &c.Cleared), value("settling_ns", &c.Settling), value("near_limit_ns", &c.NearLimit),
	}
}
