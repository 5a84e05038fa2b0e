package main

import (
	"fmt"
	"strings"

	"github.com/grafana/grafana-foundation-sdk/go/cog/variants"
)

// The parts of a WHERE clause. Grafana's regex format escapes whatever a name holds.
const (
	ofSite      = `"site" =~ /^${site:regex}$/`
	ofExchanger = ofSite + ` AND "exchanger" =~ /^${exchanger:regex}$/`
	// Panels of present state look back from the end of the range, so that they do not go blank in a short one.
	byNow     = `time <= ${__to}ms`
	lastDay   = `time > ${__to}ms - 1d AND ` + byNow
	lastMonth = `time > ${__to}ms - 30d AND ` + byNow
	// A firing alert's state is renewed daily.
	lastTwoDays = `time > ${__to}ms - 2d AND ` + byNow
	// newest takes each series' last point whole. last() would take each field from the last point that had it,
	// and so show a forecast that has been withdrawn.
	newest = `ORDER BY time DESC LIMIT 1`

	rated = `"status" = 'ok'`
)

// InfluxDB 3 Core keeps a file for each ten minutes of a measurement that has points, and by default a query may read
// 432 of them. So the dashboards start with two days of windows, and with half a year of what is written once a day,
// which leaves room for writing that again.
const windowRange, dailyRange = "2d", "180d"

// tagValues has a time range, because without one InfluxDB 3 looks back a single day.
func tagValues(key, where string) string {
	return fmt.Sprintf(`SHOW TAG VALUES FROM "exchanger_watched", "exchanger_daily" WITH KEY = %q WHERE %stime > ${__to}ms - %s AND %s`,
		key, where, dailyRange, byNow)
}

// influxQL is a raw query of Grafana's InfluxDB data source, for which the SDK has no type.
type influxQL struct {
	RefID        string `json:"refId"`
	Query        string `json:"query"`
	RawQuery     bool   `json:"rawQuery"`
	ResultFormat string `json:"resultFormat,omitempty"`
	Alias        string `json:"alias,omitempty"`

	FromAnnotations bool   `json:"fromAnnotations,omitempty"`
	TextColumn      string `json:"textColumn,omitempty"`
	TagsColumn      string `json:"tagsColumn,omitempty"`
}

func (q influxQL) ImplementsDataqueryVariant()          {}
func (q influxQL) DataqueryType() string                { return "influxdb" }
func (q influxQL) Equals(other variants.Dataquery) bool { return other == variants.Dataquery(q) }
func (q influxQL) Validate() error                      { return nil }
func (q influxQL) Build() (variants.Dataquery, error)   { return q, nil }

func tableQuery(query string) influxQL {
	return influxQL{RefID: "A", Query: query, RawQuery: true, ResultFormat: "table"}
}

// seriesQuery names each series after its column.
func seriesQuery(query string) influxQL {
	return influxQL{RefID: "A", Query: query, RawQuery: true, ResultFormat: "time_series", Alias: "$col"}
}

// trend leaves a gap where no window meets the condition.
func trend(where string, columns ...string) influxQL {
	return seriesQuery(fmt.Sprintf(`SELECT %s FROM "exchanger" WHERE %s AND $timeFilter GROUP BY time($__interval) fill(null)`,
		strings.Join(columns, ", "), where))
}

// measuredTrend is for readings, which mean something in every window.
func measuredTrend(columns ...string) influxQL { return trend(ofExchanger, columns...) }

// ratedTrend is for results, which mean something only in a rated window.
func ratedTrend(columns ...string) influxQL { return trend(ofExchanger+" AND "+rated, columns...) }

func mean(field, name string) string { return fmt.Sprintf(`mean(%q) AS %q`, field, name) }
