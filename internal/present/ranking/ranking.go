// Package ranking orders a plant's exchangers by how much they need attention, for pages and reports alike.
package ranking

import (
	"cmp"
	"math"
	"slices"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
)

// Level says how soon an exchanger needs a person.
type Level string

// The levels.
const (
	Critical     Level = "critical"
	Warning      Level = "warning"
	Watch        Level = "watch"
	Normal       Level = "normal"
	OutOfService Level = "out_of_service"
)

// nearLimit is the share of the fouling limit from which an exchanger is worth watching: a fifth of a cycle is left to plan in.
const nearLimit = 0.8

// Need is an exchanger's level, and the reason for it in a few words. A Normal one has no reason.
type Need struct {
	Level  Level  `json:"level"`
	Reason string `json:"reason,omitempty"`
}

// Ranked is an exchanger with its need.
type Ranked struct {
	*plant.Exchanger
	Need Need
}

// Assess finds an exchanger's need. Acknowledging an alert does not repair the exchanger, so it changes nothing
// here; shelving is a decision to wait, so it lowers the need to Watch.
func Assess(e *plant.Exchanger) Need {
	if e.OutOfService != nil {
		return Need{OutOfService, "Out of service"}
	}
	if len(e.Alerts) > 0 {
		worst := slices.MinFunc(e.Alerts, func(a, b alerts.Record) int { return CompareAlerts(&a, &b) })
		return Need{AlertLevel(&worst), Headline(&worst.Alert)}
	}
	used := orLowest(e.Outlook.LimitUsed)
	switch {
	case used >= 1:
		return Need{Watch, "Fouling has reached its limit"}
	case used >= nearLimit:
		return Need{Watch, "Fouling is near its limit"}
	case e.Latest != nil && Faulty(e.Latest.Status):
		return Need{Watch, "Cannot be rated"}
	}
	return Need{Level: Normal}
}

// Faulty reports whether a status points at the data. Shutdowns and transients are ordinary operation.
func Faulty(status result.Status) bool {
	return status == result.Stale || status == result.BadData || status == result.Infeasible
}

// InOrder assesses the exchangers and keeps their order.
func InOrder(exchangers []plant.Exchanger) []Ranked {
	ranked := make([]Ranked, len(exchangers))
	for i := range exchangers {
		ranked[i] = Ranked{&exchangers[i], Assess(&exchangers[i])}
	}
	return ranked
}

// ByNeed orders by level, then by the loss per day, then by the share of the fouling limit used.
func ByNeed(exchangers []plant.Exchanger) []Ranked {
	ranked := InOrder(exchangers)
	slices.SortStableFunc(ranked, func(a, b Ranked) int {
		return cmp.Or(
			compareLevels(a.Need.Level, b.Need.Level),
			cmp.Compare(orLowest(b.LossPerDay()), orLowest(a.LossPerDay())),
			cmp.Compare(orLowest(b.Outlook.LimitUsed), orLowest(a.Outlook.LimitUsed)),
		)
	})
	return ranked
}

// ByCleaningGain puts first the exchanger whose cleaning would save most. Those with no figure follow, by need.
func ByCleaningGain(exchangers []plant.Exchanger) []Ranked {
	ranked := ByNeed(exchangers)
	slices.SortStableFunc(ranked, func(a, b Ranked) int {
		return cmp.Compare(orLowest(b.CleaningGain()), orLowest(a.CleaningGain()))
	})
	return ranked
}

// Economics has no values for an exchanger with no fouling trend.
func (r Ranked) Economics() result.Economics {
	return *cmp.Or(r.Outlook.Economics, &result.Economics{})
}

// LossPerDay is nil without an energy price or a fouling trend. In a network it is what reaches the priced stream's
// end, like the lost duty and the CO₂.
func (r Ranked) LossPerDay() *float64 {
	return cmp.Or(r.Economics().NetworkLoss.LossPerDay, r.Economics().LossPerDay)
}

// CO2PerDay is nil without a factor for it or a fouling trend.
func (r Ranked) CO2PerDay() *float64 {
	return cmp.Or(r.Economics().NetworkLoss.CO2PerDay, r.Economics().CO2PerDay)
}

// CleaningGain is nil without prices or a fouling trend.
func (r Ranked) CleaningGain() *float64 { return r.Economics().CleaningGain }

// LostDuty is nil without a fouling trend.
func (r Ranked) LostDuty() *float64 {
	return cmp.Or(r.Economics().NetworkLoss.LostDuty, r.LostDutyAlone())
}

// LostDutyAlone is what the exchanger itself transfers less than a clean one.
func (r Ranked) LostDutyAlone() *float64 {
	if r.Outlook.Economics == nil {
		return nil
	}
	return &r.Outlook.Economics.LostDuty
}

// NeedsAttention reports whether somebody should act now.
func (r Ranked) NeedsAttention() bool { return r.Need.Level == Critical || r.Need.Level == Warning }

// Totals sums up a list of exchangers.
type Totals struct {
	// Rated counts those whose latest window was rated.
	Total, Attention, Watch, Rated int
	Critical                       bool
	// The losses are those of the exchangers in service. Each is nil when none has one.
	LostDuty, LossPerDay, CO2PerDay *float64
}

// Sum adds the exchangers up. One that seems better than clean shows sensor error, so it offsets no other's loss.
func Sum(exchangers []Ranked) Totals {
	add := func(sum, loss *float64) *float64 {
		if loss == nil {
			return sum
		}
		return new(*cmp.Or(sum, new(0.0)) + max(*loss, 0))
	}
	totals := Totals{Total: len(exchangers)}
	for _, e := range exchangers {
		if e.Latest != nil && e.Latest.Status == result.OK {
			totals.Rated++
		}
		if e.NeedsAttention() {
			totals.Attention++
		} else if e.Need.Level == Watch {
			totals.Watch++
		}
		totals.Critical = totals.Critical || e.Need.Level == Critical
		if e.OutOfService == nil {
			totals.LostDuty = add(totals.LostDuty, e.LostDuty())
			totals.LossPerDay = add(totals.LossPerDay, e.LossPerDay())
			totals.CO2PerDay = add(totals.CO2PerDay, e.CO2PerDay())
		}
	}
	return totals
}

func compareLevels(a, b Level) int {
	byUrgency := []Level{Critical, Warning, Watch, Normal, OutOfService}
	return cmp.Compare(slices.Index(byUrgency, a), slices.Index(byUrgency, b))
}

func orLowest(value *float64) float64 {
	if value == nil {
		return math.Inf(-1)
	}
	return *value
}
