package web

import (
	"cmp"
	"context"
	"math"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/present/api"
	"github.com/hxmon/hxmon/internal/present/working"
)

const (
	// leastShare leaves out the causes of a band that would show as 0%.
	leastShare = 0.005
	// sameU is how closely a window rated again must give its stored coefficients, which keep seven digits.
	sameU = 1e-3
)

type whyPage struct {
	*frame
	*plant.Explanation
	Path   string
	Status statusLabel
	// Remarks say why this window is shown, and how it differs from the stored one.
	Remarks     []string
	Rf, Margin  string
	Inputs      []fact
	Steps       []working.Step
	CleanOrigin string
	Causes      []causeView
	// Instrument is the one among them that matters most, or nil.
	Instrument     *causeView
	Previous, Next string
	// Calculator is filled with the window, and WhatIf with the state from which its outlets can be predicted.
	Calculator, WhatIf string
}

type causeView struct{ Name, Tags, Effect, Share string }

func (s *Server) showWhy(w http.ResponseWriter, r *http.Request) error {
	ctx := r.Context()
	e, err := s.plant.Exchanger(ctx, r.PathValue("id"))
	if err != nil {
		return err
	}
	page := whyPage{frame: s.newFrame(w, r, "plant", "Why this number: "+e.Config.ID), Path: exchangerPath(e.Config.ID)}
	page.Live = false
	at, err := s.chooseWindow(ctx, s.query(r), &e, &page)
	if err != nil {
		return err
	}
	if page.Explanation, err = s.plant.Explain(ctx, e.Config.ID, at); err != nil {
		return err
	}
	if err := s.linkNeighbours(ctx, &page); err != nil {
		return err
	}
	page.describe()
	if e.Annotations.Excludes(at) {
		page.Remarks = append(page.Remarks, "This window lies in an excluded period, so it counts for neither the trend nor the baseline.")
	}
	return render(w, http.StatusOK, "why.html", page)
}

// chooseWindow finds the window that holds the time at, or the next one. For a day, it finds the one that is most
// like the day's value. With neither, it is the last that was rated.
func (s *Server) chooseWindow(ctx context.Context, q *query, e *plant.Exchanger, page *whyPage) (time.Time, error) {
	last := cmp.Or(e.LatestOK, e.Latest, &result.Rating{Time: page.Now})
	from, limit := q.time("at", last.Time).Add(time.Second-s.plant.Config().Interval), 1
	if q.Get("day") != "" {
		from, limit = q.time("day", from), api.MaxRatings
	}
	if q.err != nil {
		return from, q.err
	}
	windows, err := s.plant.Ratings(ctx, e.Config.ID, from, from.Add(day), limit)
	if len(windows) == 0 {
		return from, cmp.Or[error](err, &problem{http.StatusNotFound,
			"no window of " + e.Config.ID + " is stored for " + page.Date(from.Add(time.Hour)) + "; windows are kept only for storage.retention, and daily values for good"})
	}
	if limit == 1 {
		return windows[0].Time, err
	}
	days, err := s.plant.Days(ctx, e.Config.ID, from, from.Add(time.Second))
	if len(days) == 0 || !days[0].Has(result.Rf) {
		return windows[0].Time, err
	}
	page.Remarks = append(page.Remarks, "The day's Rf of "+page.System.Field(&days[0].Values, result.Rf)+
		" is the median of the three-hour means of its rated windows. This window is the nearest to it.")
	distance := func(window *result.Rating) float64 {
		if window.Status != result.OK || !window.Has(result.Rf) {
			return math.Inf(1)
		}
		return math.Abs(window.Number(result.Rf) - days[0].Number(result.Rf))
	}
	return slices.MinFunc(windows, func(a, b result.Rating) int { return cmp.Compare(distance(&a), distance(&b)) }).Time, err
}

// linkNeighbours allows for a history that was stored in longer windows than the config's.
func (s *Server) linkNeighbours(ctx context.Context, page *whyPage) error {
	at, step := page.Stored.Time, s.plant.Config().Interval
	later, err := s.plant.Ratings(ctx, page.Config.ID, at.Add(time.Second), at.Add(day+time.Second), 1)
	if len(later) > 0 {
		step = later[0].Time.Sub(at)
		page.Next = page.With("day", "", "at", stamp(later[0].Time))
	}
	earlier, earlierErr := s.plant.Ratings(ctx, page.Config.ID, at.Add(-step), at, 1)
	if len(earlier) > 0 {
		page.Previous = page.With("day", "", "at", stamp(earlier[0].Time))
	}
	return cmp.Or(err, earlierErr)
}

func (p *whyPage) describe() {
	rated := &p.Rating
	p.Status = labelStatus(&p.Stored)
	p.Steps = working.Window(p.Explanation, p.System)
	for _, input := range p.Readings {
		p.Inputs = append(p.Inputs, p.describeReading(input))
	}
	if rated.Has(result.U) {
		p.Calculator, p.WhatIf = calculatorLinks(p.System, p.Config, rated)
	}
	for _, field := range []result.Field{result.U, result.CleanU} {
		if math.Abs(rated.Number(field)-p.Stored.Number(field)) > sameU*rated.Number(field) {
			p.Remarks = append(p.Remarks, "The charts show the "+field.Label()+" that was stored then, "+p.System.Field(&p.Stored.Values, field)+
				". This working uses what hxmon knows now, and the settings, the baseline or the instruments in use have changed since.")
			break
		}
	}
	if !rated.Has(result.Rf) {
		return
	}
	p.Rf = p.System.Field(&rated.Values, result.Rf)
	p.CleanOrigin = working.CleanOrigin(p.Explanation, p.System, p.location)
	if !rated.Has(result.RfUncertainty) {
		return
	}
	p.Margin = p.System.Margin(display.Resistance, rated.Number(result.RfUncertainty))
	total := 0.0
	for _, cause := range p.Band {
		total += cause.Effect * cause.Effect
	}
	for _, cause := range p.Band {
		share := cause.Effect * cause.Effect / total
		if share >= leastShare {
			view := causeView{cause.Name, strings.Join(cause.Tags, ", "), p.System.Margin(display.Resistance, cause.Effect), display.Percent(share)}
			p.Causes = append(p.Causes, view)
			if p.Instrument == nil && view.Tags != "" {
				p.Instrument = &view
			}
		}
	}
}

func (p *whyPage) describeReading(input plant.Reading) fact {
	quantity := input.Field.Quantity()
	value, origin := p.Rating.Used(input.Field)
	described := fact{Label: input.Field.Label(), Value: p.System.Format(quantity, value), Note: strings.Join(input.Tags, ", ")}
	switch {
	case origin == "":
		described.Value, described.Abnormal = "No value", true
		return described
	case origin == result.Inferred || len(input.Tags) == 0 && p.Rating.Has(result.InferredTemperature) && value == p.Rating.Number(result.InferredTemperature):
		described.Note = "inferred from the heat balance"
		return described
	case len(input.Tags) == 0:
		described.Note = "a constant of the config"
	case origin == result.Reconciled:
		described.Note = "reconciled; " + described.Note + " read " + p.System.Field(&p.Rating.Values, input.Field)
	}
	if input.Accuracy > 0 && quantity == display.Temperature {
		described.Note += " " + p.System.Margin(display.TemperatureDifference, input.Accuracy)
	} else if input.Accuracy > 0 {
		described.Note += " " + p.System.Margin(display.Share, input.Accuracy)
	}
	return described
}
