package main

import (
	"github.com/grafana/grafana-foundation-sdk/go/cog"
	"github.com/grafana/grafana-foundation-sdk/go/common"
)

const (
	ofNetwork = ofSite + ` AND "network" =~ /^${network:regex}$/`
	// This dashboard's range reaches into the future, so its panels of present state look back from now.
	recently = `time > now() - 30d`
)

// networkOutlook also selects no_plan, which every point has, so that the newest point is taken even if it lacks the field.
func networkOutlook(field string) string {
	return `SELECT "` + field + `" AS "value", "no_plan" FROM "network_outlook" WHERE ` + ofNetwork + ` AND ` + recently + ` ` + newest
}

func networkDays(columns string) influxQL {
	return seriesQuery(`SELECT ` + columns + ` FROM "network_daily" WHERE ` + ofNetwork + ` AND $timeFilter`)
}

func networkDashboard() *board {
	const networks = `SHOW TAG VALUES FROM "network_daily" WITH KEY = "network" WHERE ` + ofSite + ` AND time > now() - ` + dailyRange
	return newBoard("hxmon-network", "Heat exchangers: one network", "now-"+dailyRange).Time("now-"+dailyRange, "now+"+dailyRange).
		WithVariable(variable("network", "Network", networks)).
		WithPanel(newStat("Final temperature", celsius, networkOutlook("final_temperature_c")).Decimals(1).
			Description("Of the priced stream, at the last ten days' mean conditions.")).
		WithPanel(newStat("With the train clean", celsius, networkOutlook("clean_final_temperature_c")).Decimals(1)).
		WithPanel(newStat("Loss to fouling", moneyPerDay, networkOutlook("network_loss_per_day")).Decimals(0).Description("In the site's currency.")).
		WithPanel(newStat("Saved by the plan", money, networkOutlook("saving")).Decimals(0).
			Description("Until the turnaround, against doing nothing. Empty when there is no plan.")).
		WithPanel(newTable("Exchangers and their planned cleanings",
			`SELECT "rf_m2k_w" AS "Rf", "network_lost_duty_w" AS "Won back if clean", "network_loss_per_day" AS "Loss", "planned" AS "Planned cleanings" `+
				`FROM "network_exchanger" WHERE `+ofNetwork+` AND `+recently+` GROUP BY "exchanger" `+newest).
			Description("Each figure is for cleaning that exchanger alone, at the end of the priced stream.").
			SortBy([]cog.Builder[common.TableSortByFieldState]{sortedBy("Won back if clean")}).
			OverrideByName("Time", timeColumn("As of", date)).
			OverrideByName("exchanger", []property{{Id: "displayName", Value: "Exchanger"}}).
			OverrideByName("Rf", format(resistance, 5)).
			OverrideByName("Won back if clean", format(watts, 1)).
			OverrideByName("Loss", format(moneyPerDay, 0))).
		WithPanel(newChart("Final temperature against the clean train's", celsius,
			networkDays(`"final_temperature_c" AS "Actual", "clean_final_temperature_c" AS "Clean train"`)).
			Interval("1d").OverrideByName("Clean train", dashed(blue))).
		WithPanel(newChart("Final temperature at fixed conditions", celsius, networkDays(`"normalised_final_temperature_c" AS "Fouling alone"`)).Interval("1d")).
		WithPanel(newChart("Final temperature, with the forecast", celsius, networkDays(`"final_temperature_c" AS "Actual"`),
			seriesQuery(`SELECT "with_cleanings_c" AS "With the plan", "without_cleanings_c" AS "With no cleaning" FROM "network_forecast" WHERE `+
				ofNetwork+` AND time > now() AND $timeFilter`)).
			Description("The forecast reaches the turnaround. Move the end of the time range to see all of it.").
			Interval("1d").Span(24).OverrideByName("With the plan", solid(blue)).OverrideByName("With no cleaning", dashed(grey)))
}
