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

// Levels lists the levels from most to least urgent.
var Levels = [...]Level{Critical, Warning, Watch, Normal, OutOfService}

// nearLimit is the share of the fouling limit from which an exchanger is worth watching.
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

// Assess finds an exchanger's need. Acknowledging an alert does not mend the exchanger, so it changes nothing
// here; shelving is a decision to wait, so it lowers the need to Watch.
func Assess(e *plant.Exchanger) Need {
	if e.OutOfService != nil {
		return Need{OutOfService, "Out of service"}
	}
	var worst *alerts.Record
	for i := range e.Alerts {
		if alert := &e.Alerts[i]; worst == nil || CompareAlerts(alert, worst) < 0 {
			worst = alert
		}
	}
	if worst != nil {
		return Need{AlertLevel(worst), Headline(&worst.Alert)}
	}
	switch used := orLowest(e.Outlook.LimitUsed); {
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

// LossPerDay is nil without an energy price or a fouling trend.
func (r Ranked) LossPerDay() *float64 {
	if r.Outlook.Economics == nil {
		return nil
	}
	return r.Outlook.Economics.LossPerDay
}

// CleaningGain is nil without prices or a fouling trend.
func (r Ranked) CleaningGain() *float64 {
	if r.Outlook.Economics == nil {
		return nil
	}
	return r.Outlook.Economics.CleaningGain
}

func compareLevels(a, b Level) int {
	return cmp.Compare(slices.Index(Levels[:], a), slices.Index(Levels[:], b))
}

func orLowest(value *float64) float64 {
	if value == nil {
		return math.Inf(-1)
	}
	return *value
}
