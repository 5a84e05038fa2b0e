package report

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/hxmon/hxmon/internal/core/train"
	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/internal/model/quantity"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/present/figure"
	"github.com/hxmon/hxmon/internal/present/pdf"
)

// reportedNetwork is a network's result, with its days cut to the report's period.
type reportedNetwork struct {
	result.Network
	lowest *float64
}

// loadNetworks assesses the networks of which every exchanger is in the report.
func (r *Report) loadNetworks(ctx context.Context, chosen map[string]bool) error {
	for i := range r.cfg.Networks {
		n := &r.cfg.Networks[i]
		if slices.ContainsFunc(n.Exchangers, func(unit int) bool { return !chosen[r.cfg.Exchangers[unit].ID] }) {
			continue
		}
		assessment, err := train.Of(ctx, r.history, n)
		if err != nil {
			return fmt.Errorf("network %s: %w", n.ID, err)
		}
		reported := reportedNetwork{assessment.Network, n.Limits.MinTemperature}
		reported.Days = slices.DeleteFunc(slices.Clone(reported.Days), func(d result.NetworkDay) bool {
			return d.Time.Before(r.midnight(r.From)) || !d.Time.Before(r.To)
		})
		r.networks = append(r.networks, reported)
	}
	return nil
}

func (r *Report) wordsFor(n *reportedNetwork) display.NetworkWords {
	return display.NetworkWords{Network: &n.Network, System: r.System, Currency: r.cfg.Currency, Location: r.cfg.Location}
}

func (r *Report) addNetwork(d *pdf.Document, n *reportedNetwork) {
	words, figures := r.wordsFor(n), figure.Network{Network: &n.Network, System: r.System, Location: r.cfg.Location}
	duty, rf := r.System.Unit(quantity.Duty), r.System.Unit(quantity.Resistance)
	plain := func(amount float64) string { return display.Amount(amount, "") }
	d.NewPage()
	d.Heading(strings.TrimSpace("Network " + n.ID + " " + n.Name))
	d.Paragraph(strings.Join(words.Value(), " "))
	if n.Final == nil {
		return
	}
	var rows []pdf.Row
	for _, e := range n.Exchangers {
		var dates []string
		for _, c := range n.Plan {
			if c.Exchanger == e.ID {
				dates = append(dates, r.date(c.Start))
			}
		}
		rows = append(rows, pdf.Row{Cells: []string{
			e.ID, display.OrAbsent(e.Rf, rf.Number), display.OrAbsent(e.LostDuty, duty.Number), display.OrAbsent(e.LossPerDay, plain), strings.Join(dates, ", "),
		}})
	}
	d.Table([]pdf.Column{
		{Title: "Exchanger"}, {Title: withUnit("Rf", rf.Name), Right: true}, {Title: withUnit("Won back if clean", duty.Name), Width: 1.3, Right: true},
		{Title: withUnit("Per day", r.cfg.Currency), Right: true}, {Title: "Planned cleanings", Width: 3},
	}, rows)
	d.Note("Each figure is for cleaning that exchanger alone, at the end of the priced stream. They do not add up to the whole.")
	d.Charts(figures.Past()...)
	d.Heading("Cleaning plan")
	d.Paragraph(strings.Join(words.Plan(), " "))
	if n.NoPlan == "" {
		d.Chart(figures.Future(nil, n.lowest))
	}
}

// ofNetwork is a row of a sheet, with the id of its network.
type ofNetwork[T any] struct {
	network string
	item    T
}

// addNetworkSheet writes one list of each network.
func addNetworkSheet[T any](r *Report, book *workbook, name string, list func(*reportedNetwork) []T, columns ...column[ofNetwork[T]]) {
	first := textColumn("Network", 16, func(row ofNetwork[T]) string { return row.network })
	sheet := newSheet(book, name, append([]column[ofNetwork[T]]{first}, columns...))
	for i := range r.networks {
		for _, item := range list(&r.networks[i]) {
			sheet.add(ofNetwork[T]{r.networks[i].ID, item})
		}
	}
	sheet.close()
}

func (r *Report) addNetworkSheets(book *workbook) {
	if len(r.networks) == 0 {
		return
	}
	addNetworkSheet(r, book, "Networks", func(n *reportedNetwork) []string { return slices.Concat(r.wordsFor(n).Value(), r.wordsFor(n).Plan()) },
		textColumn("Finding", 160, func(row ofNetwork[string]) string { return row.item }))
	type member = ofNetwork[result.NetworkExchanger]
	addNetworkSheet(r, book, "Network losses", func(n *reportedNetwork) []result.NetworkExchanger { return n.Exchangers },
		textColumn("Exchanger", 16, func(e member) string { return e.item.ID }),
		numberColumn(r, "Rf", quantity.Resistance, func(e member) *float64 { return e.item.Rf }),
		numberColumn(r, "Won back if clean", quantity.Duty, func(e member) *float64 { return e.item.LostDuty }),
		numberColumn(r, "Loss per day", quantity.Money, func(e member) *float64 { return e.item.LossPerDay }),
		numberColumn(r, "CO₂ per day", quantity.Mass, func(e member) *float64 { return e.item.CO2PerDay }))
	type cleaning = ofNetwork[result.PlannedCleaning]
	addNetworkSheet(r, book, "Cleaning plan", func(n *reportedNetwork) []result.PlannedCleaning { return n.Plan },
		textColumn("Exchanger", 16, func(c cleaning) string { return c.item.Exchanger }),
		timeColumn("Out from", dateFormat, func(c cleaning) *time.Time { return &c.item.Start }),
		timeColumn("Back on", dateFormat, func(c cleaning) *time.Time { return &c.item.End }),
		numberColumn(r, "Cost", quantity.Money, func(c cleaning) *float64 { return &c.item.Cost }))
	type past = ofNetwork[result.NetworkDay]
	addNetworkSheet(r, book, "Network days", func(n *reportedNetwork) []result.NetworkDay { return n.Days },
		timeColumn("Day", dateFormat, func(d past) *time.Time { return &d.item.Time }),
		numberColumn(r, "Final temperature", quantity.Temperature, func(d past) *float64 { return &d.item.Final }),
		numberColumn(r, "Clean train", quantity.Temperature, func(d past) *float64 { return d.item.CleanFinal }),
		numberColumn(r, "At fixed conditions", quantity.Temperature, func(d past) *float64 { return d.item.Normalised }))
	type coming = ofNetwork[result.ForecastDay]
	addNetworkSheet(r, book, "Network forecast", func(n *reportedNetwork) []result.ForecastDay { return n.Forecast },
		timeColumn("Day", dateFormat, func(d coming) *time.Time { return &d.item.Time }),
		numberColumn(r, "With the plan", quantity.Temperature, func(d coming) *float64 { return &d.item.With }),
		numberColumn(r, "With no cleaning", quantity.Temperature, func(d coming) *float64 { return &d.item.Without }))
}
