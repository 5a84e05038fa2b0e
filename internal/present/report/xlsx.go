package report

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/present/ranking"
)

func (r *Report) writeWorkbook(ctx context.Context, w io.Writer) error {
	book := r.newWorkbook(excelize.TotalRows)
	defer func() { _ = book.file.Close() }() // It only removes the sheets' temporary files.
	newSheet(book, "Ranking", r.rankingColumns()).add(r.byGain...).close()
	newSheet(book, "Latest ratings", r.latestColumns()).add(r.byGain...).close()

	days := newSheet(book, "Daily values", r.dayColumns())
	var cleanings []cleaningRow
	for _, e := range r.byGain {
		values, err := r.history.Days(ctx, e.Config.ID, r.midnight(r.From), r.To)
		all, cleaningsErr := r.history.Cleanings(ctx, e.Config.ID)
		if err := cmp.Or(ctx.Err(), err, cleaningsErr); err != nil {
			return fmt.Errorf("%s: %w", e.Config.ID, err)
		}
		days.add(values...)
		for _, cleaning := range all {
			if r.inPeriod(cleaning.Time) {
				cleanings = append(cleanings, cleaningRow{e.Config.ID, cleaning})
			}
		}
	}
	days.close()
	newSheet(book, "Alerts", r.alertColumns()).add(r.alerts...).close()
	newSheet(book, "Cleanings", r.cleaningColumns()).add(cleanings...).close()
	r.addAnnotations(book)
	r.addNetworkSheets(book)
	about := []column[string]{textColumn(r.title(), 160, func(line string) string { return line })}
	newSheet(book, "About", about).add(r.period()).add(strings.Split(r.summary(), "\n")...).add(glossary...).close()

	book.keepError(book.file.SetDocProps(&excelize.DocProperties{Creator: "hxmon", Title: r.title()}))
	if err := book.write(w); err != nil {
		return fmt.Errorf("write the workbook: %w", err)
	}
	return nil
}

func (r *Report) newWorkbook(rowLimit int) *workbook {
	return &workbook{file: excelize.NewFile(), location: r.cfg.Location, rowLimit: rowLimit}
}

func exchangerColumn() column[ranking.Ranked] {
	return textColumn("Exchanger", 16, func(e ranking.Ranked) string { return e.Config.ID })
}

func (r *Report) rankingColumns() []column[ranking.Ranked] {
	type row = ranking.Ranked
	forecast := func(e row) *result.Forecast { return cmp.Or(e.Outlook.Forecast, &result.Forecast{}) }
	return []column[row]{
		exchangerColumn(),
		textColumn("Name", 28, func(e row) string { return e.Config.Name }),
		textColumn("Needs attention", 26, func(e row) string { return e.Need.Reason }),
		numberColumn(r, "Gain from cleaning", display.Money, row.CleaningGain),
		timeColumn("Best cleaning", dateFormat, func(e row) *time.Time { return e.Economics().BestCleaning }),
		numberColumn(r, "Fouling limit used", display.Share, func(e row) *float64 { return e.Outlook.LimitUsed }),
		timeColumn("Limit reached", dateFormat, func(e row) *time.Time { return forecast(e).LimitAt }),
		timeColumn("At the earliest", dateFormat, func(e row) *time.Time { return forecast(e).Earliest }),
		timeColumn("At the latest", dateFormat, func(e row) *time.Time { return forecast(e).Latest }),
		numberColumn(r, "Rf", display.Resistance, func(e row) *float64 { return e.Outlook.Rf }),
		numberColumn(r, "Rf uncertainty", display.Resistance, func(e row) *float64 { return e.Outlook.RfUncertainty }),
		numberColumn(r, "Lost duty", display.Duty, row.LostDuty),
		numberColumn(r, "Loss per day", display.Money, row.LossPerDay),
		numberColumn(r, "Loss this cycle", display.Money, func(e row) *float64 { return e.Economics().LossSinceCleaning }),
		numberColumn(r, "CO₂ per day", display.Mass, row.CO2PerDay),
		numberColumn(r, "CO₂ this cycle", display.Mass, func(e row) *float64 { return e.Economics().CO2SinceCleaning }),
		timeColumn("Last cleaning", dateFormat, func(e row) *time.Time { return optionalTime(e.Outlook.LastCleaning) }),
		textColumn("Forecast model", 13, func(e row) string { return forecast(e).Model }),
		textColumn("Labels", 24, func(e row) string {
			var pairs []string
			for _, name := range slices.Sorted(maps.Keys(e.Config.Labels)) {
				pairs = append(pairs, name+"="+e.Config.Labels[name])
			}
			return strings.Join(pairs, ", ")
		}),
		textColumn("Why there is no forecast", 50, func(e row) string { return e.Outlook.NoForecast }),
		textColumn("Why there is no best cleaning", 50, func(e row) string { return e.Economics().NoBestCleaning }),
	}
}

// fieldColumns has every field of a rating, whether or not this plant has it, so that formulas on one report fit the next.
func fieldColumns[T any](r *Report, value func(T, result.Field) *float64) []column[T] {
	var columns []column[T]
	for field := range result.NumFields {
		columns = append(columns, numberColumn(r, field.Label(), field.Quantity(), func(row T) *float64 { return value(row, field) }))
	}
	return columns
}

func (r *Report) latestColumns() []column[ranking.Ranked] {
	type row = ranking.Ranked
	window := func(rating *result.Rating) *result.Rating { return cmp.Or(rating, &result.Rating{}) }
	return append([]column[row]{
		exchangerColumn(),
		textColumn("Latest window", 12, func(e row) string { return display.Status(window(e.Latest).Status) }),
		textColumn("Reason", 36, func(e row) string { return window(e.Latest).Reason }),
		timeColumn("Last rated", timeFormat, func(e row) *time.Time { return optionalTime(window(e.LatestOK).Time) }),
	}, fieldColumns(r, latest)...)
}

func (r *Report) dayColumns() []column[result.Day] {
	return append([]column[result.Day]{
		textColumn("Exchanger", 16, func(d result.Day) string { return d.Exchanger }),
		timeColumn("Day", dateFormat, func(d result.Day) *time.Time { return &d.Time }),
		{"Hours rated", "0.0", 9, func(_ *workbook, d result.Day) any { return d.Hours }},
		textColumn("Clean U basis", 11, func(d result.Day) string { return string(d.Basis) }),
	}, fieldColumns(r, func(d result.Day, field result.Field) *float64 { return valueOf(&d.Values, field) })...)
}

func (r *Report) alertColumns() []column[alerts.Record] {
	type row = alerts.Record
	return []column[row]{
		textColumn("Exchanger", 16, func(a row) string { return a.Exchanger }),
		textColumn("Kind", 16, func(a row) string { return string(a.Kind) }),
		textColumn("Severity", 10, func(a row) string { return string(a.Severity) }),
		timeColumn("Raised", timeFormat, func(a row) *time.Time { return &a.Raised }),
		timeColumn("Cleared", timeFormat, func(a row) *time.Time { return a.Cleared }),
		textColumn("Tag", 16, func(a row) string { return a.Tag }),
		textColumn("Message", 80, func(a row) string { return a.Message }),
		textColumn("Why it ended", 36, func(a row) string { return a.Resolution }),
		textColumn("Handling", 44, func(a row) string { return r.handling(&a) }),
		textColumn("Id", 19, func(a row) string { return a.ID }),
	}
}

type cleaningRow struct {
	exchanger string
	result.Cleaning
}

func (r *Report) cleaningColumns() []column[cleaningRow] {
	type row = cleaningRow
	return []column[row]{
		textColumn("Exchanger", 16, func(c row) string { return c.exchanger }),
		timeColumn("Time", timeFormat, func(c row) *time.Time { return &c.Time }),
		textColumn("Source", 11, func(c row) string { return origin(c.Cleaning) }),
		numberColumn(r, "Rf before", display.Resistance, func(c row) *float64 { return c.RfBefore }),
		numberColumn(r, "Rf after", display.Resistance, func(c row) *float64 { return c.RfAfter }),
		textColumn("By", 18, func(c row) string { return c.By }),
		textColumn("Note", 60, func(c row) string { return c.Note }),
	}
}

// addAnnotations lists all that people have recorded, since an exclusion before the period bears on its trend too.
func (r *Report) addAnnotations(book *workbook) {
	type row struct {
		exchanger string
		result.Annotation
	}
	annotations := newSheet(book, "Exclusions and notes", []column[row]{
		textColumn("Exchanger", 16, func(a row) string { return a.exchanger }),
		textColumn("Kind", 16, func(a row) string { return display.Annotation(a.Kind) }),
		timeColumn("From", timeFormat, func(a row) *time.Time { return &a.From }),
		timeColumn("To", timeFormat, func(a row) *time.Time { return optionalTime(a.To) }),
		textColumn("By", 18, func(a row) string { return a.By }),
		textColumn("Note", 60, func(a row) string { return a.Note }),
	})
	for _, e := range r.byGain {
		for _, annotation := range e.Annotations {
			annotations.add(row{e.Config.ID, annotation})
		}
	}
	annotations.close()
}
