package main

import (
	"github.com/grafana/grafana-foundation-sdk/go/common"
	"github.com/grafana/grafana-foundation-sdk/go/dashboard"
	"github.com/grafana/grafana-foundation-sdk/go/timeseries"
)

// lowFt is the usual limit of design practice, and the default of the low_ft alert.
const lowFt = 0.75

func exchangerDashboard() *board {
	return newBoard("hxmon-exchanger", "Heat exchangers: one exchanger", "now-"+windowRange).
		WithVariable(variable("exchanger", "Exchanger", tagValues("exchanger", ofSite+" AND "))).
		WithVariable(windowVariable()).
		Annotation(annotation("Alerts raised", alarm, `"message" AS "text", "kind" AS "tags" FROM "alert" WHERE "firing" = 1 AND`)).
		Annotation(annotation("Alerts resolved", grey, `"resolution" AS "text", "kind" AS "tags" FROM "alert" WHERE "firing" = 0 AND`)).
		Annotation(annotation("Cleanings", blue, `"text" FROM "cleaning" WHERE`)).
		WithPanel(newStat("Latest window", words, `SELECT last("status") AS "value" FROM "exchanger" WHERE `+ofExchanger+` AND `+lastDay).
			Mappings(statusColors)).
		WithPanel(newStat("Fouling limit used", share, outlook("limit_used")).Decimals(0).Thresholds(limitUsedSteps())).
		WithPanel(newStat("Limit reached", date, outlook("limit_at_ms")).
			Description("Empty when the data cannot carry a forecast, or the trend stays below the limit.")).
		WithPanel(newStat("Loss to fouling", moneyPerDay, outlook("loss_per_day")).Decimals(0).Description("In the site's currency.")).
		WithPanel(dailyFouling()).
		WithPanel(fouling()).
		WithPanel(newChart("Overall coefficient U", coefficient, ratedTrend(mean("u_w_m2k", "Actual U"), mean("clean_u_w_m2k", "Clean U"))).
			Description("Clean U is at each window's own flows.").OverrideByName("Clean U", dashed(blue))).
		WithPanel(newChart("Duty lost to fouling", watts, ratedTrend(mean("lost_duty_w", "Lost duty"))).AxisSoftMin(0)).
		WithPanel(newChart("Correction factor Ft", plain, ratedTrend(mean("ft", "Ft"))).
			Description("The line is at 0.75.").Decimals(2).AxisSoftMin(0.7).AxisSoftMax(1).
			Thresholds(steps("transparent", from(lowFt, alarm))).
			ThresholdsStyle(common.NewGraphThresholdsStyleConfigBuilder().Mode(common.GraphThresholdsStyleModeDashed))).
		WithPanel(newChart("Duty", watts, measuredTrend(mean("hot_duty_w", "Hot"), mean("cold_duty_w", "Cold"))).OverrideByName("Cold", solid(blue))).
		WithPanel(withBand(newChart("Imbalance, hot less cold", share, ratedTrend(
			mean("imbalance", "Imbalance"), mean("imbalance_uncertainty", "Sensor accuracy, high"),
			`mean("imbalance_uncertainty") * -1 AS "Sensor accuracy, low"`)), "Sensor accuracy, high", "Sensor accuracy, low")).
		WithPanel(newChart("Temperatures", celsius, measuredTrend(
			mean("hot_in_c", "Hot inlet"), mean("hot_out_c", "Hot outlet"), mean("cold_in_c", "Cold inlet"), mean("cold_out_c", "Cold outlet"))).
			OverrideByName("Hot outlet", dashed(ink)).OverrideByName("Cold inlet", solid(blue)).OverrideByName("Cold outlet", dashed(blue))).
		WithPanel(newChart("Flows", massFlow, measuredTrend(mean("hot_flow_kg_s", "Hot"), mean("cold_flow_kg_s", "Cold"), mean("inferred_flow_kg_s", "Inferred"))).
			AxisSoftMin(0).OverrideByName("Cold", solid(blue)).OverrideByName("Inferred", dashed(grey))).
		WithPanel(newTable("Latest windows that were not rated",
			`SELECT "status" AS "Status", "reason" AS "Reason" FROM "exchanger" WHERE `+ofExchanger+` AND "status" != 'ok' AND $timeFilter ORDER BY time DESC LIMIT 200`).
			NoValue("None").OverrideByName("Time", timeColumn("Window", dateAndTime)))
}

// outlook also selects the model, which every point has, so that the newest point is taken even if it lacks the field.
func outlook(field string) string {
	return `SELECT "` + field + `" AS "value", "model" FROM "exchanger_outlook" WHERE ` + ofExchanger + ` AND ` + lastMonth + ` ` + newest
}

// dailyFouling has a range of its own, since fouling takes months.
func dailyFouling() *timeseries.PanelBuilder {
	return newChart("Daily Rf, the last 180 days", resistance,
		seriesQuery(`SELECT "rf_m2k_w" AS "Daily Rf", "fouling_limit_m2k_w" AS "Limit" FROM "exchanger_daily" WHERE `+ofExchanger+` AND $timeFilter`)).
		TimeFrom(dailyRange).Span(24).Decimals(5).AxisSoftMin(0).OverrideByName("Limit", dashed(alarm))
}

func fouling() *timeseries.PanelBuilder {
	chart := newChart("Fouling resistance Rf", resistance,
		ratedTrend(mean("rf_m2k_w", "Rf"), mean("fouling_limit_m2k_w", "Limit"),
			`mean("rf_m2k_w") + mean("rf_uncertainty_m2k_w") AS "95% high"`, `mean("rf_m2k_w") - mean("rf_uncertainty_m2k_w") AS "95% low"`),
		seriesQuery(`SELECT "rf_m2k_w" AS "Daily Rf" FROM "exchanger_daily" WHERE `+ofExchanger+` AND $timeFilter`))
	return withBand(chart, "95% high", "95% low").Decimals(5).AxisSoftMin(0).
		OverrideByName("Limit", dashed(alarm)).OverrideByName("Rf", solid(grey)).
		OverrideByName("Daily Rf", []property{{Id: "custom.drawStyle", Value: common.GraphDrawStylePoints}, {Id: "custom.pointSize", Value: 5}})
}

func annotation(name, color, selection string) *dashboard.AnnotationQueryBuilder {
	return dashboard.NewAnnotationQueryBuilder().Name(name).IconColor(color).Enable(true).Datasource(datasource).Target(influxQL{
		RefID: "Anno", Query: "SELECT " + selection + " " + ofExchanger + " AND $timeFilter", RawQuery: true,
		FromAnnotations: true, TextColumn: "text", TagsColumn: "tags",
	})
}
