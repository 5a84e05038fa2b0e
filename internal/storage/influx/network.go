package influx

import (
	"strings"
	"time"

	"github.com/hxmon/hxmon/internal/model/result"
)

func startNetwork(data []byte, measurement, site, network string) line {
	l := line{data: append(data, measurement...)}
	l.tag("network", network)
	l.tag("site", site)
	return l
}

// AppendNetworkDay appends the point of a network's past day.
func AppendNetworkDay(data []byte, site, network string, day *result.NetworkDay) []byte {
	l := startNetwork(data, "network_daily", site, network)
	l.number("final_temperature_c", day.Final)
	l.optional("clean_final_temperature_c", day.CleanFinal)
	l.optional("normalised_final_temperature_c", day.Normalised)
	return l.end(day.Time)
}

// AppendNetworkForecast appends the point of a day to come. It replaces that of the forecast before.
func AppendNetworkForecast(data []byte, site, network string, day *result.ForecastDay) []byte {
	l := startNetwork(data, "network_forecast", site, network)
	l.number("with_cleanings_c", day.With)
	l.number("without_cleanings_c", day.Without)
	return l.end(day.Time)
}

// AppendNetwork appends a network's outlook, and a point for each exchanger with its planned cleanings. All have the
// time at which they were issued, so a renewed plan rewrites nothing.
func AppendNetwork(data []byte, site string, n *result.Network, issued time.Time, location *time.Location) []byte {
	l := startNetwork(data, "network_outlook", site, n.ID)
	l.optional("final_temperature_c", n.Final)
	l.optional("clean_final_temperature_c", n.CleanFinal)
	l.networkLoss(&n.NetworkLoss)
	l.optional("saving", n.Saving)
	l.optional("co2_saving_kg", n.CO2Saving)
	l.number("cleanings", float64(len(n.Plan)))
	l.text("no_plan", n.NoPlan)
	data = l.end(issued)
	for i := range n.Exchangers {
		e := &n.Exchangers[i]
		l = line{data: append(data, "network_exchanger"...)}
		l.tag("exchanger", e.ID)
		l.tag("network", n.ID)
		l.tag("site", site)
		l.number("rank", float64(i+1))
		l.optional("rf_m2k_w", e.Rf)
		l.networkLoss(&e.NetworkLoss)
		var dates []string
		for _, cleaning := range n.Plan {
			if cleaning.Exchanger != e.ID {
				continue
			}
			if dates == nil {
				l.instant("next_cleaning_ms", &cleaning.Start)
			}
			dates = append(dates, cleaning.Start.In(location).Format(time.DateOnly))
		}
		l.text("planned", strings.Join(dates, ", "))
		data = l.end(issued)
	}
	return data
}
