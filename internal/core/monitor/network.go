package monitor

import (
	"cmp"
	"math"
	"slices"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/network"
	"github.com/hxmon/hxmon/internal/core/reading"
	"github.com/hxmon/hxmon/internal/core/saved"
	"github.com/hxmon/hxmon/internal/core/trend"
	"github.com/hxmon/hxmon/internal/model/result"
)

const reasonSeePlan = "the plan of its network gives the dates"

// train is what the members of one network share.
type train struct {
	*network.Completer
	// index is its place in the config's Networks.
	index   int
	members []*exchanger
	// outdated says that a member's days or Rf have changed since the losses were worked out.
	outdated bool
}

// membership is an exchanger's part in its network. Its train is nil for one that stands alone.
type membership struct {
	train    *train
	position int
	// alone is its economics as if it stood alone.
	alone *result.Economics
	// days holds those of network.RecentPeriod.
	days []network.Day
	// known says that its state has been restored, or that it has been watched without one.
	known bool
	// lostDuty is what the priced stream would gain if it were clean, or nil.
	lostDuty *float64
}

// joinNetworks gives each member of a network its place. It comes before the exchangers' init.
func joinNetworks(cfg *config.Config, units []exchanger) {
	for i := range cfg.Networks {
		t := &train{index: i, Completer: network.NewCompleter(network.NewLayout(cfg, &cfg.Networks[i]))}
		for position, unit := range cfg.Networks[i].Exchangers {
			t.members = append(t.members, &units[unit])
			units[unit].membership = membership{train: t, position: position}
		}
	}
}

// complete replaces the members' screened values by those of the balances.
func (t *train) complete(windows []reading.Window) {
	t.Complete(windows)
	for i, x := range t.members {
		x.known = true
		w := &windows[i]
		x.screen.Classify(w)
		t.Amend(i, w)
	}
}

// finish comes when every member has been rated and judged.
func (t *train) finish(windows []reading.Window) {
	first := t.members[0]
	if t.Follow(windows[:len(t.members)], first.cfg.Interval) {
		first.unsaved = true
	}
	t.value()
}

// keepDay takes a day that the trend has taken.
func (m *membership) keepDay(day *result.Day) {
	m.known = true
	m.days = slices.DeleteFunc(m.days, func(d network.Day) bool {
		return !d.Time.Before(day.Time) || day.Time.Sub(d.Time) >= network.RecentPeriod
	})
	m.days = append(m.days, network.DayOf(day))
}

// valueNetworks follows changes to the trends that came outside a window.
func (m *Monitor) valueNetworks() {
	for i := range m.cfg.Networks {
		m.units[m.cfg.Networks[i].Exchangers[0]].train.value()
	}
}

// value works out what each member's fouling costs at the end of the priced stream, if anything has changed.
func (t *train) value() {
	if !t.outdated {
		return
	}
	t.outdated = false
	// While the members are restored one by one, each keeps the loss that it had in the whole.
	if !slices.ContainsFunc(t.members, func(x *exchanger) bool { return !x.known }) {
		t.findLosses()
	}
	for _, x := range t.members {
		if x.known {
			x.priceInNetwork()
			x.unsaved = true
			x.sink.Outlook(x.index, x.observed.Outlook)
		}
	}
}

func (t *train) findLosses() {
	days, rf := make([][]network.Day, len(t.members)), make([]float64, len(t.members))
	for i, x := range t.members {
		days[i] = x.days
		if x.observed.Outlook.Doubted {
			days[i] = network.WithoutRf(x.days)
		}
		rf[i] = *cmp.Or(x.observed.Outlook.Rf, new(math.NaN()))
	}
	lost := slices.Repeat([]float64{math.NaN()}, len(t.members))
	model, err := network.NewModel(t.Layout, network.RecentConditions(network.ByDate(days), len(t.members)))
	if err == nil {
		lost = model.LostDuties(rf)
	}
	for i, x := range t.members {
		x.lostDuty = nil
		if !math.IsNaN(lost[i]) {
			x.lostDuty = &lost[i]
		}
	}
}

// priceInNetwork gives the trend the network's view of its instruments, and its economics. Priced alone, a cleaning is worth too much, since the
// exchangers downstream win back a part of the lost heat.
func (x *exchanger) priceInNetwork() {
	x.observed.Balance.Drifting = x.train.Drifts(x.position)
	if x.alone == nil {
		return
	}
	economics, prices := *x.alone, &x.train.Config.Economics
	x.observed.Outlook.Economics = &economics
	if x.lostDuty == nil {
		return
	}
	economics.NetworkLoss = network.Price(*x.lostDuty, prices)
	if economics.CleaningGain != nil && economics.NetworkLoss.LossPerDay != nil {
		own := &x.config.Economics
		cost := trend.CostOfCleaning(own)
		reaching := 0.0
		if economics.LostDuty > 0 {
			reaching = min(1, max(0, *x.lostDuty/economics.LostDuty))
		}
		worth := reaching * (prices.EnergyPrice / prices.Efficiency) / (own.EnergyPrice / own.Efficiency)
		economics.CleaningGain = new((*economics.CleaningGain+cost)*worth - cost)
	}
	if !x.train.Config.Turnaround.IsZero() {
		economics.BestCleaning = nil
		economics.NoBestCleaning = reasonSeePlan
	}
}

// savedMembership returns nil for an exchanger that stands alone. The first member keeps the state of the whole.
func (m *membership) savedMembership() *saved.Member {
	if m.train == nil {
		return nil
	}
	s := &saved.Member{Days: m.days, LostDuty: m.lostDuty}
	if m.position == 0 {
		s.Diagnosis = new(m.train.Save())
	}
	return s
}

func (m *membership) adoptMembership(s *saved.Member) {
	if m.train == nil || s == nil {
		return
	}
	m.known = true
	m.days = s.Days
	m.lostDuty = s.LostDuty
	if s.Diagnosis != nil {
		m.train.Restore(s.Diagnosis)
	}
}
