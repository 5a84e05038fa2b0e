package replay

import (
	"cmp"
	"encoding/json"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/ingest"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/present/ranking"
)

// summary is what --summary writes. Lists are empty, never null.
type summary struct {
	Site string `json:"site"`
	// From and To are the starts of the first and the last window.
	From       time.Time          `json:"from,omitzero"`
	To         time.Time          `json:"to,omitzero"`
	Currency   string             `json:"currency,omitempty"`
	Exchangers []exchangerSummary `json:"exchangers"`
	// Ranking lists the exchangers that have a gain from cleaning, the largest first.
	Ranking  []rankEntry      `json:"ranking"`
	Networks []result.Network `json:"networks,omitempty"`
	Tags     []tagCount       `json:"tags"`

	points bool
}

type exchangerSummary struct {
	ID       string                  `json:"id"`
	Windows  int64                   `json:"windows"`
	Statuses map[result.Status]int64 `json:"statuses"`
	Reasons  []reasonCount           `json:"reasons"`
	// Latest is the last window that was OK.
	Latest    *result.Rating `json:"latest"`
	Alerts    []alerts.Alert `json:"alerts"`
	Cleanings []time.Time    `json:"cleanings"`
	// Forecast and Economics repeat those of the Outlook.
	Forecast   *result.Forecast  `json:"forecast"`
	NoForecast string            `json:"no_forecast,omitempty"`
	Economics  *result.Economics `json:"economics,omitempty"`
	Outlook    result.Outlook    `json:"outlook"`
}

type reasonCount struct {
	Status  result.Status `json:"status"`
	Reason  string        `json:"reason"`
	Windows int64         `json:"windows"`
}

type rankEntry struct {
	ID           string   `json:"id"`
	CleaningGain float64  `json:"cleaning_gain"`
	LossPerDay   *float64 `json:"loss_per_day,omitempty"`
}

type tagCount struct {
	Name     string         `json:"name"`
	Good     int64          `json:"good"`
	Bad      int64          `json:"bad"`
	BadWords map[string]int `json:"bad_words,omitempty"`
}

func summarise(r *recorder, counts []ingest.HistoryCount, points bool) *summary {
	s := &summary{Site: r.cfg.Site, Currency: r.cfg.Currency, Ranking: []rankEntry{}, points: points}
	if !points {
		s.From, s.To = r.units[0].first, r.units[0].last
	}
	present := make([]plant.Exchanger, len(r.units))
	for i := range r.units {
		s.Exchangers = append(s.Exchangers, r.units[i].summarise(r.cfg.Exchangers[i].ID))
		present[i] = plant.Exchanger{Config: &r.cfg.Exchangers[i], Outlook: r.units[i].outlook}
	}
	for _, ranked := range ranking.ByCleaningGain(present) {
		if gain := ranked.CleaningGain(); gain != nil {
			s.Ranking = append(s.Ranking, rankEntry{ranked.Config.ID, *gain, ranked.LossPerDay()})
		}
	}
	for _, assessment := range r.networks {
		s.Networks = append(s.Networks, assessment.Network)
	}
	for i, count := range counts {
		s.Tags = append(s.Tags, tagCount{r.cfg.Tags[i].Name, count.Good, count.Bad, count.Words})
	}
	return s
}

func (u *unitRecord) summarise(id string) exchangerSummary {
	e := exchangerSummary{
		ID: id, Latest: u.latest(), Statuses: map[result.Status]int64{}, Reasons: []reasonCount{}, Cleanings: []time.Time{},
		Alerts:   append([]alerts.Alert{}, u.alerts...),
		Forecast: u.outlook.Forecast, NoForecast: u.outlook.NoForecast, Economics: u.outlook.Economics, Outlook: u.outlook,
	}
	for _, status := range result.Statuses {
		e.Statuses[status] = 0
	}
	for why, counted := range u.reasons {
		count := *counted
		e.Windows += count
		e.Statuses[why.status] += count
		if why.reason != "" {
			e.Reasons = append(e.Reasons, reasonCount{why.status, why.reason, count})
		}
	}
	slices.SortFunc(e.Reasons, func(a, b reasonCount) int {
		return cmp.Or(cmp.Compare(b.Windows, a.Windows), cmp.Compare(a.Status, b.Status), strings.Compare(a.Reason, b.Reason))
	})
	for _, cleaning := range u.cleanings {
		e.Cleanings = append(e.Cleanings, cleaning.Time.UTC())
	}
	return e
}

func (s *summary) writeJSON(to io.Writer) error {
	encoder := json.NewEncoder(to)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(s)
}
