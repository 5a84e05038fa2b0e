package web

import (
	"context"
	"math"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"time"

	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/present/api"
	"github.com/hxmon/hxmon/internal/present/calculator"
	"github.com/hxmon/hxmon/internal/present/chart"
	"github.com/hxmon/hxmon/internal/present/display"
	"github.com/hxmon/hxmon/internal/present/figure"
	"github.com/hxmon/hxmon/internal/present/ranking"
	"github.com/hxmon/hxmon/rating"
)

const day = 24 * time.Hour

// period is one choice of the range picker.
type period struct {
	key, label string
	length     time.Duration
}

var periods = []period{
	{"1h", "1 h", time.Hour}, {"24h", "24 h", day}, {"7d", "7 d", 7 * day}, {"30d", "30 d", 30 * day},
	{"6m", "6 mo", 183 * day}, {"1y", "1 yr", 366 * day}, {"5y", "5 yr", 1827 * day},
}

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
	Periods          []link
	From, To         time.Time
	Daily            bool
	Charts           []*chart.Chart
	Curve            *chart.Chart
	Cleanings        []cleaningView
	Tags             []tagView
	// The addresses of the downloads, and of the calculator filled with the rated window.
	WindowsCSV, DaysCSV, Calculator string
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
	if e.Config.Area > 0 {
		page.Area = f.System.Format(display.Area, e.Config.Area)
	}
	if page.Rated != nil {
		page.Figures, page.Calculator = windowFacts(f.System, &e, page.Rated), calculatorLink(f.System, &e, page.Rated)
	}
	// An infeasible window is where the curve says most, so it goes before an older rated one.
	point := page.Rated
	if e.Latest != nil && e.Latest.Has(result.LMTD) && (point == nil || e.Latest.Status == result.Infeasible) {
		point = e.Latest
	}
	if point != nil {
		page.Curve = figure.FtCurve(e.Config.Geometry, &point.Values, e.Config.Alerts.FtBelow, e.Config.Shells+1)
	}
	if err := s.addTrends(r.Context(), s.query(r), &page); err != nil {
		return err
	}
	return render(w, http.StatusOK, "exchanger.html", page)
}

func (s *Server) addTrends(ctx context.Context, q *query, page *exchangerPage) error {
	chosen, err := s.choosePeriod(ctx, q, page)
	if err != nil {
		return err
	}
	for _, p := range periods {
		page.Periods = append(page.Periods, link{p.label, page.With("range", p.key, "from", "", "to", ""), p == chosen})
	}
	trends, err := figure.LoadTrends(ctx, s.plant, page.Exchanger, page.From, page.To, page.System)
	if err != nil {
		return err
	}
	page.Daily, page.Charts = trends.Daily, trends.All()
	for _, cleaning := range slices.Backward(trends.Cleanings) {
		page.Cleanings = append(page.Cleanings, viewCleaning(page.frame, cleaning))
	}
	between := "?" + url.Values{"from": {page.From.UTC().Format(time.RFC3339)}, "to": {page.To.UTC().Format(time.RFC3339)}}.Encode()
	page.WindowsCSV, page.DaysCSV = api.Prefix+page.Path+"/ratings.csv"+between, api.Prefix+page.Path+"/days.csv"+between
	return nil
}

// choosePeriod sets the page's From and To. It returns the zero period for dates that the person gave.
func (s *Server) choosePeriod(ctx context.Context, q *query, page *exchangerPage) (period, error) {
	keys := []string{""}
	for _, p := range periods {
		keys = append(keys, p.key)
	}
	key := q.choice("range", keys...)
	if q.Get("from") != "" || q.Get("to") != "" {
		// A person who picks a last day means to see it.
		if last, err := time.Parse(time.DateOnly, q.Get("to")); err == nil {
			q.Set("to", last.AddDate(0, 0, 1).Format(time.DateOnly))
		}
		page.From, page.To = q.period(page.Now, 30*day)
		return period{}, q.err
	}
	if q.err != nil {
		return period{}, q.err
	}
	if key == "" {
		var err error
		if key, err = s.fittingPeriod(ctx, page.Config.ID, page.Now); err != nil {
			return period{}, err
		}
	}
	chosen := periods[slices.Index(keys, key)-1]
	page.From, page.To = page.Now.Add(-chosen.length), page.Now
	return chosen, nil
}

// fittingPeriod is the shortest period that shows the exchanger's history, up to half a year.
func (s *Server) fittingPeriod(ctx context.Context, id string, now time.Time) (string, error) {
	days, err := s.plant.Days(ctx, id, now.Add(-183*day), now)
	if err != nil {
		return "", err
	}
	if len(days) > 0 {
		age := now.Sub(days[0].Time)
		switch {
		case age > 31*day:
			return "6m", nil
		case age > 8*day:
			return "30d", nil
		case age > 2*day:
			return "7d", nil
		}
	}
	older, err := s.plant.Ratings(ctx, id, now.Add(-day), now.Add(-time.Hour), 1)
	if len(older) > 0 || s.plant.Config().Interval > 10*time.Minute {
		return "24h", err
	}
	return "1h", err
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

// calculatorLink fills the calculator with a window. Each Cp is the one that the window's duty implies.
func calculatorLink(system display.System, e *plant.Exchanger, window *result.Rating) string {
	get := window.Number // An absent value is zero, which leaves its input empty.
	numbers := map[string]float64{"area": e.Config.Area, "clean-u": get(result.CleanU)}
	values := url.Values{"units": {string(system)}, "arrangement": {string(e.Config.Arrangement)}, "shells": {strconv.Itoa(max(e.Config.Shells, 1))}}
	if e.Config.DutyBasis == rating.Hot || e.Config.DutyBasis == rating.Cold {
		values.Set("duty-basis", string(e.Config.DutyBasis))
	}
	temperatures := map[string]float64{}
	for side, fields := range map[string]sideFields{"hot": hotFields, "cold": coldFields} {
		in, out, flow := get(fields.in), get(fields.out), get(fields.flow)
		if !window.Has(fields.out) {
			out = in
		}
		temperatures[side+"-in"], temperatures[side+"-out"], numbers[side+"-flow"] = in, out, flow
		heat := get(fields.duty) / flow
		if in == out {
			numbers[side+"-latent-heat"] = heat
		} else {
			numbers[side+"-cp"] = heat / max(in-out, out-in)
		}
	}
	for _, field := range calculator.Fields {
		if temperature, ok := temperatures[field.Name]; ok {
			values.Set(field.Name, field.Write(temperature, system))
		} else if numbers[field.Name] > 0 && !math.IsInf(numbers[field.Name], 0) {
			values.Set(field.Name, field.Write(numbers[field.Name], system))
		}
	}
	return "/calculator?" + values.Encode()
}
