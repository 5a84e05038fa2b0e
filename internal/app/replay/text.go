package replay

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/model/units"
)

// textSummary builds the readable summary.
type textSummary struct {
	strings.Builder
	cfg   *config.Config
	units display.System
	// noun is what was rated: a window or a point.
	noun string
}

func (s *summary) writeText(to io.Writer, cfg *config.Config, system display.System) error {
	p := &textSummary{cfg: cfg, units: system, noun: "window"}
	if s.points {
		p.noun = "point"
		p.printf("%s: each row rated alone\n", s.Site)
	} else {
		p.printf("%s: %s to %s (%s), in windows of %s\n", s.Site, p.time(s.From), p.time(s.To.Add(cfg.Interval)), cfg.Location, units.FormatDuration(cfg.Interval))
	}
	for i := range s.Exchangers {
		e := &s.Exchangers[i]
		p.printf("\n%s: %s\n", strings.TrimSpace(e.ID+" "+cfg.Exchangers[i].Name), display.Count(int(e.Windows), p.noun))
		p.statuses(e)
		p.latest(e.Latest)
		if !s.points {
			p.alerts(e.Alerts)
			p.outlook(e, &cfg.Exchangers[i])
		}
	}
	if len(s.Ranking) > 1 {
		p.printf("\nGain over the next year from cleaning now, less its cost:\n")
		for i, entry := range s.Ranking {
			p.printf("  %2d. %-12s %s\n", i+1, entry.ID, display.Amount(entry.CleaningGain, cfg.Currency))
		}
	}
	for i := range s.Networks {
		p.network(&s.Networks[i])
	}
	_, err := io.WriteString(to, p.String())
	return err
}

func (p *textSummary) printf(format string, arguments ...any) {
	fmt.Fprintf(&p.Builder, format, arguments...)
}

// item writes lines under one label.
func (p *textSummary) item(label string, lines ...string) {
	for _, line := range lines {
		p.printf("  %-11s %s\n", label, line)
		label = ""
	}
}

func (p *textSummary) time(t time.Time) string { return display.Time(t, p.cfg.Location) }

func (p *textSummary) statuses(e *exchangerSummary) {
	const topReasons = 3
	for _, status := range result.Statuses {
		if e.Statuses[status] == 0 {
			continue
		}
		lines := []string{fmt.Sprintf("%6s  %s", share(e.Statuses[status], e.Windows), display.Count(int(e.Statuses[status]), p.noun))}
		for _, reason := range e.Reasons {
			if reason.Status == status && len(lines) <= topReasons {
				lines = append(lines, fmt.Sprintf("%6s  %s (%d)", "", reason.Reason, reason.Windows))
			}
		}
		p.item(string(status), lines...)
	}
}

// share never rounds a few windows to none, or nearly all to all.
func share(part, whole int64) string {
	percent := 100 * float64(part) / float64(whole)
	switch {
	case percent < 0.05:
		return "<0.1%"
	case part < whole:
		percent = min(percent, 99.9)
	}
	return fmt.Sprintf("%.1f%%", percent)
}

func (p *textSummary) latest(rating *result.Rating) {
	if rating == nil {
		p.item("latest", "no "+p.noun+" is ok")
		return
	}
	var parts []string
	for _, shown := range []struct {
		field result.Field
		label string
	}{{result.U, "U"}, {result.Rf, "Rf"}, {result.UA, "UA"}, {result.Duty, "duty"}, {result.Ft, "Ft"}} {
		if !rating.Has(shown.field) || shown.field == result.UA && rating.Has(result.U) {
			continue
		}
		text := p.units.Field(&rating.Values, shown.field)
		if rf, _ := rating.Get(result.Rf); shown.field == result.Rf && rating.Has(result.RfUncertainty) {
			text = p.units.Unit(display.Resistance).Number(rf) + " ± " + p.units.Field(&rating.Values, result.RfUncertainty)
		}
		parts = append(parts, shown.label+" "+text)
	}
	if !rating.Time.IsZero() {
		parts = append(parts, "at "+p.time(rating.Time))
	}
	p.item("latest", strings.Join(parts, ", "))
}

// alerts lists those still firing and the latest others.
func (p *textSummary) alerts(all []alerts.Alert) {
	const mostCleared = 5
	var lines []string
	cleared := 0
	for _, alert := range slices.Backward(all) {
		period := "since " + p.time(alert.Raised)
		if alert.Cleared != nil {
			cleared++
			if cleared > mostCleared {
				continue
			}
			period = p.time(alert.Raised) + " to " + p.time(*alert.Cleared)
		}
		lines = append(lines, "  "+alert.Message, string(alert.Kind)+", "+period)
	}
	if cleared > mostCleared {
		lines = append(lines, display.Count(cleared-mostCleared, "earlier alert")+", listed by --summary")
	}
	slices.Reverse(lines)
	if len(lines) == 0 {
		lines = []string{"none"}
	}
	p.item("alerts", lines...)
}

func (p *textSummary) outlook(e *exchangerSummary, exchanger *config.Exchanger) {
	var dates []string
	for _, at := range e.Cleanings {
		dates = append(dates, display.Date(at, p.cfg.Location))
	}
	p.item("cleanings", cmp.Or(strings.Join(dates, ", "), "none found"))
	if o := e.Outlook; o.Rf != nil && o.LimitUsed != nil {
		p.item("trend", fmt.Sprintf("Rf %s, %s of the limit", p.units.Format(display.Resistance, *o.Rf), display.Percent(*o.LimitUsed)))
	} else if o.Rf != nil {
		p.item("trend", "Rf "+p.units.Format(display.Resistance, *o.Rf))
	}
	date, detail := display.LimitDate(&e.Outlook, exchanger.FoulingLimit > 0, p.cfg.Location)
	switch {
	case e.Forecast == nil:
		p.item("forecast", "none: "+detail)
	case date == display.Absent:
		p.item("forecast", e.Forecast.Model+" growth; "+detail)
	default:
		p.item("forecast", strings.TrimSuffix(fmt.Sprintf("%s growth; limit: %s (%s)", e.Forecast.Model, date, detail), " ()"))
	}
	if e.Economics != nil {
		p.economics(e.Economics)
	}
}

func (p *textSummary) economics(e *result.Economics) {
	parts := []string{p.units.Format(display.Duty, e.LostDuty) + " of duty"}
	if e.LossPerDay != nil {
		parts = append(parts, display.Amount(*e.LossPerDay, p.cfg.Currency)+" a day")
	}
	if e.CO2PerDay != nil {
		parts = append(parts, p.units.Format(display.Mass, *e.CO2PerDay)+" of CO2 a day")
	}
	p.item("loss", strings.Join(parts, ", "))
	if e.BestCleaning != nil {
		p.item("clean on", display.Date(*e.BestCleaning, p.cfg.Location))
	} else if e.NoBestCleaning != "" && e.LossPerDay != nil {
		p.item("clean on", "no best date: "+e.NoBestCleaning)
	}
}
