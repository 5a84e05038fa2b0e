package main

import (
	"github.com/grafana/grafana-foundation-sdk/go/cog"
	"github.com/grafana/grafana-foundation-sdk/go/common"
	"github.com/grafana/grafana-foundation-sdk/go/table"
)

// The newest point of each alert's series, and of each exchanger. Their one selector keeps the point's time.
const (
	alertStates = `(SELECT last("firing") AS "firing", "severity", "message", "raised_ms" FROM "alert_state" WHERE ` + ofSite + ` AND ` + lastTwoDays +
		` GROUP BY "exchanger", "kind", "tag")`
	latestWindows = `(SELECT last("status") AS "status", "reason" FROM "exchanger" WHERE ` + ofSite + ` AND ` + lastDay + ` GROUP BY "exchanger")`
	outlooks      = `(SELECT last("model"), "lost_duty_w", "loss_per_day" FROM "exchanger_outlook" WHERE ` + ofSite + ` AND ` + lastMonth +
		` GROUP BY "exchanger")`
)

func plantDashboard() *board {
	return newBoard("hxmon-plant", "Heat exchangers: plant", "now-24h").
		WithVariable(windowVariable()).
		WithPanel(newStat("Active alerts", plain, `SELECT sum("firing") AS "value" FROM `+alertStates).
			NoValue("0").Thresholds(steps(ink, from(1, warning)))).
		WithPanel(newStat("Exchangers not rated now", plain, `SELECT count("status") AS "value" FROM `+latestWindows+` WHERE "status" != 'ok'`).
			NoValue("0")).
		WithPanel(newStat("Duty lost to fouling", watts, `SELECT sum("lost_duty_w") AS "value" FROM `+outlooks+` WHERE "lost_duty_w" > 0`)).
		WithPanel(newStat("Loss to fouling", moneyPerDay, `SELECT sum("loss_per_day") AS "value" FROM `+outlooks+` WHERE "loss_per_day" > 0`).
			Decimals(0).Description("In the site's currency.")).
		WithPanel(ranking()).
		WithPanel(activeAlerts()).
		WithPanel(latestRatings()).
		WithPanel(newChart("Data health: windows of all exchangers", plain,
			trend(ofSite+" AND "+rated, `count("status") AS "Rated"`),
			trend(ofSite+` AND "status" != 'ok'`, `count("status") AS "Not rated"`)).
			Description("Where both are missing, hxmon was stopped or its points have not arrived yet.").
			Span(24).Height(7).Min(0).Decimals(0).MaxDataPoints(200).
			DrawStyle(common.GraphDrawStyleBars).FillOpacity(80).LineWidth(0).
			Stacking(common.NewStackingConfigBuilder().Mode(common.StackingModeNormal)).
			OverrideByName("Rated", solid(grey)).OverrideByName("Not rated", solid(warning)))
}

type dataLink struct {
	Title string `json:"title"`
	URL   string `json:"url"`
}

func newExchangerTable(title, query string) *table.PanelBuilder {
	link := dataLink{"Open", "/d/hxmon-exchanger?${datasource:queryparam}&${site:queryparam}&${window:queryparam}&var-exchanger=${__value.raw:percentencode}"}
	return newTable(title, query).
		OverrideByName("exchanger", []property{{Id: "displayName", Value: "Exchanger"}, {Id: "links", Value: []dataLink{link}}})
}

func ranking() *table.PanelBuilder {
	return newExchangerTable("Ranking by gain from cleaning",
		`SELECT "limit_used" AS "Limit used", "limit_at_ms" AS "Limit reached", "lost_duty_w" AS "Lost duty", "loss_per_day" AS "Loss", `+
			`"best_cleaning_ms" AS "Best cleaning", "cleaning_gain" AS "Gain from cleaning", "no_forecast" AS "Why no forecast" `+
			`FROM "exchanger_outlook" WHERE `+ofSite+` AND `+lastMonth+` GROUP BY "exchanger" `+newest).
		Description("Updated once a day, so it is empty on the first. Gain is what cleaning now saves over a year, less its cost, in the site's currency.").
		Height(11).SortBy([]cog.Builder[common.TableSortByFieldState]{sortedBy("Gain from cleaning"), sortedBy("Limit used")}).
		OverrideByName("Time", timeColumn("As of", date)).
		OverrideByName("Limit used", format(share, 0, coloredBy(limitUsedSteps())...)).
		OverrideByName("Limit reached", format(date, 0)).
		OverrideByName("Lost duty", format(watts, 1)).
		OverrideByName("Loss", format(moneyPerDay, 0)).
		OverrideByName("Best cleaning", format(date, 0)).
		OverrideByName("Gain from cleaning", format(money, 0))
}

func activeAlerts() *table.PanelBuilder {
	severities := colored(map[string]string{"warning": warning, "critical": alarm})
	return newExchangerTable("Active alerts",
		`SELECT "raised_ms" AS "Since", "severity" AS "Severity", "message" AS "Message" FROM `+alertStates+` WHERE "firing" = 1 GROUP BY "exchanger", "kind"`).
		Description("Acknowledged and shelved alerts are listed too.").NoValue("None").
		SortBy([]cog.Builder[common.TableSortByFieldState]{sortedBy("Since")}).
		OverrideByName("Time", timeColumn("As of", dateAndTime)).
		OverrideByName("Since", format(dateAndTime, 0)).
		OverrideByName("kind", []property{{Id: "displayName", Value: "Kind"}}).
		OverrideByName("Severity", []property{{Id: "mappings", Value: severities}, coloredText}).
		OverrideByName("Message", []property{{Id: "custom.minWidth", Value: 700}})
}

func latestRatings() *table.PanelBuilder {
	return newExchangerTable("Data health: latest window of each exchanger",
		`SELECT "status" AS "Status", "ft" AS "Ft", "duty_w" AS "Duty", "imbalance" AS "Imbalance", "reason" AS "Reason" `+
			`FROM "exchanger" WHERE `+ofSite+` AND `+lastDay+` GROUP BY "exchanger" `+newest).
		SortBy([]cog.Builder[common.TableSortByFieldState]{sortedBy("Reason")}).
		OverrideByName("Time", timeColumn("Window", dateAndTime)).
		OverrideByName("Status", []property{{Id: "mappings", Value: statusColors}, coloredText}).
		OverrideByName("Ft", format(plain, 3, coloredBy(steps(warning, from(lowFt, ink)))...)).
		OverrideByName("Duty", format(watts, 1)).
		OverrideByName("Imbalance", format(share, 1)).
		OverrideByName("Reason", []property{{Id: "custom.minWidth", Value: 400}})
}
