package report

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/present/chart"
	"github.com/hxmon/hxmon/internal/present/figure"
	"github.com/hxmon/hxmon/internal/present/pdf"
	"github.com/hxmon/hxmon/internal/present/ranking"
)

// These keep an exchanger to one page. The workbook has every alert and cleaning.
const (
	chartsAPage = 8
	mostEvents  = 6
)

func (r *Report) addExchanger(ctx context.Context, d *pdf.Document, e ranking.Ranked) error {
	trends, err := figure.LoadTrends(ctx, r.history, e.Exchanger, r.From, r.To, r.System)
	if err != nil {
		return err
	}
	charts := trends.All()
	if len(charts) > 0 {
		d.NewPage()
	}
	d.Heading(strings.TrimSuffix(e.Config.ID+" · "+e.Config.Name, " · "))
	state := display.Sentence(e.Need.Reason)
	if e.Latest != nil && e.Latest.Reason != "" {
		state += " " + display.Sentence("Latest window: "+e.Latest.Reason)
	}
	if ranking.TrendOutdated(&e.Outlook, r.asOf) {
		state += " The fouling figures are as of " + r.date(e.Outlook.Time) + "."
	}
	if e.NeedsAttention() {
		d.Warning(state)
	} else if state != "" {
		d.Paragraph(state)
	}
	if e.Outlook.Rf != nil {
		r.addOutlook(d, e)
	}
	// One block leaves room for all the charts, on Letter paper too.
	notes := r.construction(e) + " " + strings.Join(r.outlookNotes(e), " ")
	d.Note(strings.TrimSpace(notes + "\n" + strings.Join(r.events(e, trends.Cleanings), " ")))
	if len(charts) == 0 {
		d.Paragraph("There are no data in this period.")
		return nil
	}
	if len(charts) > chartsAPage {
		// The facts above state the lost duty, so its chart is the one to leave out.
		charts = slices.DeleteFunc(charts, func(c *chart.Chart) bool { return c.Title == figure.LostDutyTitle })
		charts = charts[:min(len(charts), chartsAPage)]
	}
	// Where there is room, the first goes across the page so that none is alone in its row.
	if len(charts)%2 == 1 && len(charts) < chartsAPage-1 {
		d.Chart(charts[0])
		charts = charts[1:]
	}
	d.Charts(charts...)
	return nil
}

func (r *Report) construction(e ranking.Ranked) string {
	parts := []string{display.Geometry(e.Config.Geometry)}
	if e.Config.Area > 0 {
		parts = append(parts, r.System.Format(display.Area, e.Config.Area))
	}
	if e.LatestOK != nil && e.LatestOK.Basis != "" {
		parts = append(parts, "clean U "+display.Basis(e.LatestOK.Basis))
	}
	sentences := []string{display.Sentence(strings.Join(parts, "; "))}
	if e.LatestOK != nil {
		for _, f := range r.System.Equipment(&e.LatestOK.Values) {
			sentences = append(sentences, strings.TrimSuffix(f.Label+" "+f.Value+", "+f.Note, ", ")+".")
		}
	}
	return strings.Join(sentences, " ")
}

func (r *Report) addOutlook(d *pdf.Document, e ranking.Ranked) {
	resistance := r.System.Unit(display.Resistance)
	rf := resistance.Number(*e.Outlook.Rf)
	if e.Outlook.RfUncertainty != nil {
		rf += " ± " + display.Significant(resistance.FromSI(*e.Outlook.RfUncertainty), 2)
	}
	limit, _ := display.LimitDate(&e.Outlook, e.Config.FoulingLimit > 0, r.cfg.Location)
	d.Facts(slices.DeleteFunc([]pdf.Fact{
		{Name: "Rf (" + resistance.Name + ")", Value: rf},
		{Name: "Fouling limit used", Value: limitUsed(e)},
		{Name: "Limit reached", Value: limit},
		{Name: "Last cleaning", Value: display.OrAbsent(optionalTime(e.Outlook.LastCleaning), r.date)},
		{Name: "Lost duty", Value: display.OrAbsent(e.LostDuty(), func(duty float64) string { return r.System.Format(display.Duty, duty) })},
		{Name: "Loss per day", Value: display.OrAbsent(e.LossPerDay(), r.money)},
		{Name: "Loss " + display.Since(&e.Outlook), Value: display.OrAbsent(e.Economics().LossSinceCleaning, r.money)},
		{Name: "Best cleaning", Value: r.bestCleaning(e)},
	}, func(fact pdf.Fact) bool { return fact.Value == display.Absent }))
}

// outlookNotes gives the range of the limit's date, and the reason for each figure that is missing.
func (r *Report) outlookNotes(e ranking.Ranked) []string {
	var notes []string
	limit, limitDetail := display.LimitDate(&e.Outlook, e.Config.FoulingLimit > 0, r.cfg.Location)
	switch {
	case e.Outlook.Rf == nil:
		return []string{display.Sentence("No fouling trend: " + limitDetail)}
	case limit == display.Absent:
		notes = append(notes, display.Sentence("No date for the limit: "+limitDetail))
	case e.Outlook.Forecast.LimitAt == nil:
		notes = append(notes, display.Sentence("The limit is not expected: "+limitDetail))
	case limitDetail != "":
		notes = append(notes, display.Sentence("Limit reached: "+limitDetail))
	}
	noBest := e.Economics().NoBestCleaning
	if noBest != "" && e.Outlook.Forecast != nil {
		notes = append(notes, display.Sentence("No best cleaning date: "+noBest))
	}
	return notes
}

// events tells the period's alerts, cleanings and annotations, newest first.
func (r *Report) events(e ranking.Ranked, cleanings []result.Cleaning) []string {
	type event struct {
		at   time.Time
		text string
	}
	var events []event
	for _, alert := range r.alerts {
		if alert.Exchanger == e.Config.ID {
			what, until := ranking.Headline(&alert.Alert), "still firing"
			if alert.Tag != "" {
				what += " on " + alert.Tag
			}
			if alert.Cleared != nil {
				until = "until " + r.date(*alert.Cleared)
			}
			events = append(events, event{alert.Raised, what + ", " + until})
		}
	}
	for _, cleaning := range cleanings {
		if r.inPeriod(cleaning.Time) {
			events = append(events, event{cleaning.Time, describe("Cleaning, "+strings.ToLower(origin(cleaning)), &alerts.Action{By: cleaning.By, Note: cleaning.Note})})
		}
	}
	for _, a := range e.Annotations {
		if r.inPeriod(a.From) || a.From.Before(r.From) && a.To.After(r.From) {
			what := display.Annotation(a.Kind)
			if !a.To.IsZero() {
				what += ", until " + r.date(a.To) + ","
			}
			events = append(events, event{a.From, describe(what, &alerts.Action{By: a.By, Note: a.Note})})
		}
	}
	slices.SortStableFunc(events, func(a, b event) int { return b.at.Compare(a.at) })
	var sentences []string
	for _, event := range events[:min(len(events), mostEvents)] {
		sentences = append(sentences, display.Sentence(r.date(event.at)+": "+event.text))
	}
	if len(events) > mostEvents {
		sentences = append(sentences, fmt.Sprintf("The workbook lists %d more.", len(events)-mostEvents))
	}
	return sentences
}

// optionalTime is nil for the zero time.
func optionalTime(t time.Time) *time.Time {
	if t.IsZero() {
		return nil
	}
	return &t
}
