package report

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/present/pdf"
	"github.com/hxmon/hxmon/internal/present/ranking"
)

func (r *Report) writePDF(ctx context.Context, w io.Writer) error {
	options := pdf.Options{Title: r.title(), Subtitle: r.period(), Created: r.To, Letter: r.Letter}
	if !r.Created.IsZero() {
		options.Subtitle, options.Created = options.Subtitle+" · written "+r.time(r.Created), r.Created
	}
	d := pdf.New(options)
	d.Paragraph(r.summary())
	r.addAttention(d)
	r.addRanking(d)
	r.addLatestRatings(d)
	d.Heading("How to read this report")
	// As one row, it is not split over two pages.
	d.Table([]pdf.Column{{}}, []pdf.Row{{Cells: []string{strings.Join(glossary, " ")}}})

	for i := range r.networks {
		r.addNetwork(d, &r.networks[i])
	}
	charted := r.byNeed[:min(*cmp.Or(r.Charts, new(config.DefaultReportCharts)), len(r.byNeed))]
	if len(charted) > 0 && len(charted) < len(r.byNeed) {
		d.Note(fmt.Sprintf("Charts follow for the first %d of %d exchangers, in order of need.", len(charted), len(r.byNeed)))
	}
	for _, e := range charted {
		if err := cmp.Or(ctx.Err(), r.addExchanger(ctx, d, e)); err != nil {
			return fmt.Errorf("%s: %w", e.Config.ID, err)
		}
	}
	return d.Write(w)
}

// addAttention lists the firing alerts, and the exchangers to watch that have none.
func (r *Report) addAttention(d *pdf.Document) {
	var rows []pdf.Row
	for _, e := range r.byNeed {
		if e.Need.Level == ranking.Normal {
			continue
		}
		if len(e.Alerts) == 0 || e.OutOfService != nil {
			rows = append(rows, r.rowWithoutAlert(e))
			continue
		}
		for _, alert := range slices.SortedStableFunc(slices.Values(e.Alerts), func(a, b alerts.Record) int { return ranking.CompareAlerts(&a, &b) }) {
			rows = append(rows, pdf.Row{
				Cells:    []string{e.Config.ID, ranking.Headline(&alert.Alert), r.date(alert.Raised), display.Sentence(alert.Message) + presentFigures(&alert) + " " + r.handling(&alert)},
				Abnormal: ranking.AlertLevel(&alert) == ranking.Critical,
			})
		}
	}
	if len(rows) > 0 {
		d.Heading("What needs attention")
		d.Table([]pdf.Column{{Title: "Exchanger"}, {Title: "Why", Width: 1.6}, {Title: "Since"}, {Title: "As it stood then", Width: 4.3}}, rows)
	}
}

func (r *Report) rowWithoutAlert(e ranking.Ranked) pdf.Row {
	since, detail := "", ""
	switch {
	case e.OutOfService != nil:
		since, detail = r.date(e.OutOfService.At), describe("Taken out", e.OutOfService)
	case e.Latest != nil && e.Latest.Status != result.OK:
		detail = display.Sentence(e.Latest.Reason)
	case e.Outlook.LimitUsed != nil:
		detail = "Rf is at " + display.Percent(*e.Outlook.LimitUsed) + " of the limit."
	}
	return pdf.Row{Cells: []string{e.Config.ID, e.Need.Reason, since, detail}}
}

func (r *Report) addRanking(d *pdf.Document) {
	d.Heading("Cleaning ranking")
	duty := r.System.Unit(display.Duty)
	plain := func(amount float64) string { return display.Amount(amount, "") }
	var rows []pdf.Row
	var unranked []string
	for _, e := range r.byGain {
		if e.Outlook.Rf == nil && e.Outlook.Economics == nil {
			unranked = append(unranked, e.Config.ID)
			continue
		}
		limit, _ := display.LimitDate(&e.Outlook, e.Config.FoulingLimit > 0, r.cfg.Location)
		rows = append(rows, pdf.Row{Cells: []string{
			strconv.Itoa(len(rows) + 1), e.Config.ID, limitUsed(e), limit,
			display.OrAbsent(e.LostDuty(), duty.Number), display.OrAbsent(e.LossPerDay(), plain), r.bestCleaning(e), display.OrAbsent(e.CleaningGain(), plain),
		}})
	}
	d.Table([]pdf.Column{
		{Title: "Rank", Width: 0.5, Right: true}, {Title: "Exchanger", Width: 1.5}, {Title: "Fouling limit used", Width: 1.25, Right: true},
		{Title: "Limit reached", Width: 1.15, Right: true}, {Title: withUnit("Lost duty", duty.Name), Right: true},
		{Title: withUnit("Loss per day", r.cfg.Currency), Right: true}, {Title: "Best cleaning", Width: 1.15, Right: true},
		{Title: withUnit("Gain", r.cfg.Currency), Right: true},
	}, rows)
	if len(rows) > 0 && r.byGain[0].CleaningGain() == nil {
		d.Note("The order is by need. A ranking by gain takes an energy price, a cleaning cost and a fouling trend.")
	}
	if len(unranked) > 0 {
		const named = 20 // About two lines of ids.
		if len(unranked) > named {
			unranked = append(unranked[:named], fmt.Sprintf("and %d more", len(unranked)-named))
		}
		d.Note("Not ranked, for lack of a fouling trend: " + strings.Join(unranked, ", ") + ".")
	}
}

// limitUsed carries its uncertainty, so that a figure from doubtful instruments does not read as a firm one.
func limitUsed(e ranking.Ranked) string {
	text := display.OrAbsent(e.Outlook.LimitUsed, display.Percent)
	if e.Outlook.LimitUsed != nil && e.Outlook.RfUncertainty != nil && e.Config.FoulingLimit > 0 {
		text += " ± " + display.Percent(*e.Outlook.RfUncertainty/e.Config.FoulingLimit)
	}
	return text
}

func (r *Report) bestCleaning(e ranking.Ranked) string {
	best := e.Economics().BestCleaning
	if best != nil && !best.After(e.Outlook.Time) {
		return "Now"
	}
	return display.OrAbsent(best, r.date)
}

func (r *Report) addLatestRatings(d *pdf.Document) {
	if !slices.ContainsFunc(r.byNeed, func(e ranking.Ranked) bool { return e.Latest != nil }) {
		return
	}
	fields := []result.Field{result.Duty, result.Imbalance, result.Ft, result.U, result.CleanU}
	columns := []pdf.Column{{Title: "Exchanger", Width: 1.5}, {Title: "Latest window", Width: 1.1}, {Title: "Last rated", Width: 1.5}}
	for _, field := range fields {
		columns = append(columns, pdf.Column{Title: withUnit(field.Label(), r.System.Unit(field.Quantity()).Name), Right: true})
	}
	var rows []pdf.Row
	for _, e := range r.byNeed {
		cells := []string{e.Config.ID, "No data", "Never"}
		if e.Latest != nil {
			cells[1] = display.Status(e.Latest.Status)
		}
		if e.LatestOK != nil {
			cells[2] = r.time(e.LatestOK.Time)
		}
		for _, field := range fields {
			cells = append(cells, display.OrAbsent(latest(e, field), r.System.Unit(field.Quantity()).Number))
		}
		rows = append(rows, pdf.Row{Cells: cells})
	}
	d.Heading("Latest ratings")
	d.Table(columns, rows)
}

// latest is a field of the last window that was rated.
func latest(e ranking.Ranked, field result.Field) *float64 {
	return valueOf(&cmp.Or(e.LatestOK, &result.Rating{}).Values, field)
}

func valueOf(values *result.Values, field result.Field) *float64 {
	if value, ok := values.Get(field); ok {
		return &value
	}
	return nil
}

// withUnit puts the unit on a line of its own, in a column's title.
func withUnit(title, unit string) string {
	if unit == "" {
		return title
	}
	return title + "\n(" + unit + ")"
}

func presentFigures(alert *alerts.Record) string {
	if alert.Now == nil {
		return ""
	}
	return " Now: " + alert.Now.Text
}
