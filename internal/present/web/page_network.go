package web

import (
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/train"
	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/quantity"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/present/chart"
	"github.com/hxmon/hxmon/internal/present/figure"
	"github.com/hxmon/hxmon/internal/present/ranking"
)

type networkPage struct {
	*frame
	Words  display.NetworkWords
	Path   string
	Others []link
	Tiles  []fact
	Firing []alertView
	// Streams has the priced stream first. Latest is the time of the values on them.
	Streams []streamPath
	Latest  time.Time
	Losses  []lossRow
	Past    []*chart.Chart
	// The rest is set when there is a plan.
	Future   *chart.Chart
	Timeline timeline
	Trial    trial
}

type lossRow struct {
	ID, Name, Rf, Alone, Duty, Money, CO2, Next string
}

// trial is the question "what if I clean these on that date", and its answer.
type trial struct {
	Choices          []link
	Date, First, End string
	Answer           []string
	Mistake          string
}

func networkPath(id string) string { return "/networks/" + url.PathEscape(id) }

func (s *Server) showFirstNetwork(w http.ResponseWriter, r *http.Request) error {
	networks := s.plant.Config().Networks
	if len(networks) == 0 {
		return &problem{http.StatusNotFound, "the config has no networks"}
	}
	http.Redirect(w, r, networkPath(networks[0].ID), http.StatusFound)
	return nil
}

func (s *Server) showNetwork(w http.ResponseWriter, r *http.Request) error {
	cfg := s.plant.Config()
	n, err := networkOf(cfg, r)
	if err != nil {
		return err
	}
	assessment, err := train.Of(r.Context(), s.plant, n)
	if err != nil {
		return err
	}
	f := s.newFrame(w, r, "networks", n.ID)
	page := networkPage{
		frame: f, Path: networkPath(n.ID),
		Words: display.NetworkWords{Network: &assessment.Network, System: f.System, Currency: cfg.Currency, Location: cfg.Location},
	}
	for _, other := range cfg.Networks {
		page.Others = append(page.Others, link{other.ID, networkPath(other.ID), other.ID == n.ID})
	}
	members := map[string]*plant.Exchanger{}
	for _, unit := range n.Exchangers {
		e, err := s.plant.Exchanger(r.Context(), cfg.Exchangers[unit].ID)
		if err != nil {
			return err
		}
		members[e.Config.ID] = &e
		page.Firing = append(page.Firing, viewAlerts(f, ranking.ByUrgency(e.Alerts), true)...)
		if e.Latest != nil && e.Latest.Time.After(page.Latest) {
			page.Latest = e.Latest.Time
		}
	}
	page.Streams = drawStreams(f.System, n, members)
	page.addValue(members)
	q := s.query(r)
	figures := figure.Network{Network: &assessment.Network, System: f.System, Location: cfg.Location, From: q.time("from", time.Time{}), To: q.time("to", time.Time{})}
	if q.err != nil {
		return q.err
	}
	if len(assessment.Days) > 0 {
		page.Past = figures.Past()
	}
	if assessment.NoPlan == "" {
		page.Future = figures.Future(page.try(q, assessment, cfg, n), n.Limits.MinTemperature)
		page.Timeline = newTimeline(cfg, n, &assessment.Network)
	}
	return render(w, http.StatusOK, "network.html", page)
}

func (p *networkPage) addValue(members map[string]*plant.Exchanger) {
	n := p.Words.Network
	if n.Final == nil {
		return
	}
	write := func(kind quantity.Kind, value *float64) string {
		return display.OrAbsent(value, func(number float64) string { return p.System.Format(kind, number) })
	}
	p.Tiles = []fact{
		{Value: write(quantity.Temperature, n.Final), Label: "final temperature of " + n.PricedStream},
		{Value: write(quantity.TemperatureDifference, new(max(*n.CleanFinal-*n.Final, *n.Final-*n.CleanFinal))), Label: "from the clean train's " + write(quantity.Temperature, n.CleanFinal)},
		{Value: write(quantity.Duty, n.LostDuty), Label: "lost to fouling"},
	}
	if n.LossPerDay != nil {
		p.Tiles[2] = fact{Value: p.amount(n.LossPerDay), Label: "a day lost to fouling, or " + write(quantity.Duty, n.LostDuty)}
	}
	if n.Saving != nil {
		p.Tiles = append(p.Tiles, fact{Value: p.Words.Rough(*n.Saving), Label: "saved by the plan"})
	}
	for _, e := range n.Exchangers {
		member, ok := members[e.ID]
		if !ok {
			continue // The config has just been reloaded.
		}
		row := lossRow{
			ID: e.ID, Name: member.Config.Name, Rf: write(quantity.Resistance, e.Rf), Alone: write(quantity.Duty, ranking.Ranked{Exchanger: member}.LostDutyAlone()),
			Duty: write(quantity.Duty, e.LostDuty), Money: p.amount(e.LossPerDay), CO2: write(quantity.Mass, e.CO2PerDay), Next: "–",
		}
		next := slices.IndexFunc(n.Plan, func(c result.PlannedCleaning) bool { return c.Exchanger == e.ID })
		if next >= 0 {
			row.Next = p.Words.Date(n.Plan[next].Start)
		}
		p.Losses = append(p.Losses, row)
	}
}

// networkFacts says on an exchanger's own page how much of its loss reaches the end of the priced stream.
func networkFacts(f *frame, e *plant.Exchanger) []fact {
	loss := e.Outlook.Economics.NetworkLoss
	if loss.LostDuty == nil {
		return nil
	}
	reaching := fact{Label: "Lost to the network", Value: f.System.Format(quantity.Duty, *loss.LostDuty), Note: "after what the others win back"}
	if loss.LossPerDay != nil {
		reaching.Note = f.amount(loss.LossPerDay) + " a day, " + reaching.Note
	}
	return []fact{reaching}
}

// try fills in the form, and answers it if it has been sent.
func (p *networkPage) try(q *query, assessment *train.Assessment, cfg *config.Config, n *config.Network) *result.Scenario {
	date := func(t time.Time) string { return t.In(cfg.Location).Format(time.DateOnly) }
	p.Trial = trial{Date: date(assessment.Time), First: date(assessment.Time), End: date(n.Turnaround.Add(-day))}
	for _, unit := range n.Exchangers {
		id := cfg.Exchangers[unit].ID
		p.Trial.Choices = append(p.Trial.Choices, link{Label: id, Current: slices.Contains(q.Values["clean"], id)})
	}
	if !q.Has("on") {
		return nil
	}
	p.Trial.Date = q.Get("on")
	scenario, err := q.whatIf(assessment)
	if err != nil {
		p.Trial.Mistake = display.Sentence(err.Error())
		return nil
	}
	comparison := "That is %s less than the plan saves."
	gap := *assessment.Saving - *scenario.Saving
	if gap < 0 {
		comparison = "That is %s more than the plan saves."
	}
	p.Trial.Answer = append(p.Words.Outcome(scenario), fmt.Sprintf(comparison, p.Words.Rough(max(gap, -gap))))
	return scenario
}

// timeline is a plan as a row of bars for each exchanger. Places are in percent of the time to the turnaround.
type timeline struct {
	Rows          []timelineRow
	Barred, Ticks []timelineMark
}

type timelineRow struct {
	ID    string
	Marks []timelineMark
}

type timelineMark struct{ At, Width, Label string }

func newTimeline(cfg *config.Config, n *config.Network, planned *result.Network) timeline {
	share := func(t time.Time) float64 {
		return min(1, max(0, float64(t.Sub(planned.Time))/float64(n.Turnaround.Sub(planned.Time))))
	}
	mark := func(from, to time.Time, label string) timelineMark {
		return timelineMark{fmt.Sprintf("%.2f%%", 100*share(from)), fmt.Sprintf("%.2f%%", 100*(share(to)-share(from))), label}
	}
	var t timeline
	for _, unit := range n.Exchangers {
		row := timelineRow{ID: cfg.Exchangers[unit].ID}
		for _, c := range planned.Plan {
			if c.Exchanger == row.ID {
				row.Marks = append(row.Marks, mark(c.Start, c.End, display.Date(c.Start, cfg.Location)))
			}
		}
		t.Rows = append(t.Rows, row)
	}
	for _, period := range n.Limits.Barred {
		t.Barred = append(t.Barred, mark(period.From, period.To, "Barred from "+display.Date(period.From, cfg.Location)))
	}
	// At most mostTicks labels, which a phone has room for, each on the first of a month. None lies too near the end to fit.
	const mostTicks, lastTick, month = 4, 0.88, 30 * day
	months := int(n.Turnaround.Sub(planned.Time)/month)/mostTicks + 1
	year, first, _ := planned.Time.In(cfg.Location).Date()
	for at := time.Date(year, first+1, 1, 0, 0, 0, 0, cfg.Location); share(at) < lastTick; at = at.AddDate(0, months, 0) {
		t.Ticks = append(t.Ticks, mark(at, at, at.Format("Jan 2006")))
	}
	return t
}
