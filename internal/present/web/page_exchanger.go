package web

import (
	"context"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/present/api"
	"github.com/hxmon/hxmon/internal/present/chart"
	"github.com/hxmon/hxmon/internal/present/figure"
	"github.com/hxmon/hxmon/internal/present/ranking"
)

type exchangerPage struct {
	*frame
	*plant.Exchanger
	Need     ranking.Need
	Path     string
	Geometry string
	Area     string
	Status   statusLabel
	Diagram  diagram
	// Rated is the window behind Figures: the latest or, when that was not rated, the last that was.
	Rated            *result.Rating
	Figures, Fouling []fact
	Firing           []alertView
	// End is where the exchanger's data end, if they are not current, and otherwise now.
	End time.Time
	// AsOf is the date of a trend that has stood still.
	AsOf string
	// View is "" for the trends, "cycles" or "operation", and Views switch between them.
	View   string
	Views  []link
	Period period
	// Daily and Thinned say what a point of the trends stands for.
	Daily, Thinned bool
	Charts         []*chart.Chart
	Curve          *chart.Chart
	Cleanings      []cleaningView
	Tags           []tagView
	// Calculator is filled with the rated window, and WhatIf with the state from which its outlets can be predicted.
	Calculator, WhatIf string
}

type cleaningView struct {
	result.Cleaning
	When, Change string
}

func (s *Server) showExchanger(w http.ResponseWriter, r *http.Request) error {
	e, err := s.plant.Exchanger(r.Context(), r.PathValue("id"))
	if err != nil {
		return err
	}
	f := s.newFrame(w, r, "plant", e.Config.ID)
	page := exchangerPage{
		frame: f, Exchanger: &e, Need: ranking.Assess(&e), Path: exchangerPath(e.Config.ID), Geometry: display.Geometry(e.Config.Geometry),
		Status: labelStatus(e.Latest), Diagram: newDiagram(f.System, &e), Rated: e.LatestOK,
		Fouling: outlookFacts(f, &e), Firing: viewAlerts(f, ranking.ByUrgency(e.Alerts), false), Tags: s.viewTags(f, s.plant.Tags(e.Config.ID)),
	}
	page.End = s.endOf(f, e)
	if ranking.TrendOutdated(&e.Outlook, f.Now) {
		page.AsOf = f.Date(e.Outlook.Time)
	}
	if e.Config.Area > 0 {
		page.Area = f.System.Format(display.Area, e.Config.Area)
	}
	if page.Rated != nil {
		page.Figures = windowFacts(f.System, &e, page.Rated)
		page.Calculator, page.WhatIf = calculatorLinks(f.System, e.Config, page.Rated)
	}
	// An infeasible window is where the curve says most, so it goes before an older rated one.
	point := page.Rated
	if e.Latest != nil && e.Latest.Has(result.LMTD) && (point == nil || e.Latest.Status == result.Infeasible) {
		point = e.Latest
	}
	if point != nil {
		page.Curve = figure.FtCurve(e.Config.Geometry, &point.Values, e.Config.Alerts.FtBelow, e.Config.Shells+1)
	}
	if err := s.addCharts(r.Context(), s.query(r), &page); err != nil {
		return err
	}
	return render(w, http.StatusOK, "exchanger.html", page)
}

// endOf is the end of the exchangers' data where those are not current, and otherwise the plant's present.
func (s *Server) endOf(f *frame, exchangers ...plant.Exchanger) time.Time {
	interval := s.plant.Config().Interval
	end := ranking.DataEnd(interval, exchangers...)
	if ranking.Outdated(end, f.Present, interval) {
		return end.In(f.location)
	}
	return f.Present
}

func (s *Server) addCharts(ctx context.Context, q *query, page *exchangerPage) (err error) {
	page.View = q.choice("view", "", "cycles", "operation")
	page.Views = page.choices("view", "", "Trends", "cycles", "Cycles", "operation", "Fouling or operation")
	if page.Period, err = s.choosePeriod(ctx, q, page.frame, page.Config.ID, page.End); err != nil {
		return err
	}
	cleanings, err := s.plant.Cleanings(ctx, page.Config.ID)
	if err != nil {
		return err
	}
	for _, cleaning := range slices.Backward(cleanings) {
		page.Cleanings = append(page.Cleanings, viewCleaning(page.frame, cleaning))
	}
	switch page.View {
	case "cycles":
		page.Charts, err = figure.Cycles(ctx, s.plant, page.Exchanger, page.End, page.System)
		return err
	case "operation":
		page.Charts, err = figure.Operation(ctx, s.plant, page.Exchanger, page.Period.From, page.Period.To, page.System)
		return err
	}
	trends, err := figure.LoadTrends(ctx, s.plant, page.Exchanger, page.Period.From, page.Period.To, page.System)
	if err != nil {
		return err
	}
	page.Daily, page.Thinned, page.Charts = trends.Daily, trends.Thinned, trends.All()
	return nil
}

// Download is the address of a file about this exchanger and period.
func (p exchangerPage) Download(file string) string {
	if strings.HasSuffix(file, ".csv") {
		return api.Prefix + p.Path + "/" + file + "?" + p.Period.Query()
	}
	return "/" + file + "?" + p.Period.Query() + "&exchanger=" + url.QueryEscape(p.Config.ID)
}

func viewCleaning(f *frame, cleaning result.Cleaning) cleaningView {
	view := cleaningView{Cleaning: cleaning, When: display.Date(cleaning.Time, f.location)}
	if cleaning.Recorded {
		view.When = f.Time(cleaning.Time)
	}
	if cleaning.RfBefore != nil && cleaning.RfAfter != nil {
		view.Change = "Rf " + f.System.Unit(display.Resistance).Number(*cleaning.RfBefore) + " to " + f.System.Format(display.Resistance, *cleaning.RfAfter)
	}
	return view
}
