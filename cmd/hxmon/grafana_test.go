package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/hxmon/hxmon/internal/dev/simulate"
	"github.com/hxmon/hxmon/internal/dev/testserver"
)

// dashboardQueries returns every query of a dashboard, by the name of its panel, variable or annotation.
func dashboardQueries(t *testing.T, name string) map[string][]string {
	t.Helper()
	type target struct{ Query string }
	var dashboard struct {
		Panels []struct {
			Title   string
			Targets []target
		}
		Templating struct {
			List []struct{ Name, Type, Query string }
		}
		Annotations struct {
			List []struct {
				Name   string
				Target target
			}
		}
	}
	content, err := os.ReadFile(filepath.Join("../../deployments/grafana/dashboards", name))
	if err == nil {
		err = json.Unmarshal(content, &dashboard)
	}
	if err != nil {
		t.Fatal(err)
	}
	queries, count := map[string][]string{}, 0
	add := func(name, query string) { queries[name], count = append(queries[name], query), count+1 }
	for _, panel := range dashboard.Panels {
		for _, target := range panel.Targets {
			add(panel.Title, target.Query)
		}
	}
	for _, variable := range dashboard.Templating.List {
		if variable.Type == "query" {
			add(variable.Name, variable.Query)
		}
	}
	for _, annotation := range dashboard.Annotations.List {
		add(annotation.Name, annotation.Target.Query)
	}
	if written := len(regexp.MustCompile(`"query": "(SELECT|SHOW)`).FindAll(content, -1)); written != count {
		t.Fatalf("%s has %d queries, of which this test finds %d", name, written, count)
	}
	return queries
}

// askAsGrafana fills in a query's variables as Grafana does, for the range from the history's start to a day of it.
func askAsGrafana(t *testing.T, server *testserver.InfluxDB, query, exchanger string, day float64) []testserver.InfluxRow {
	t.Helper()
	escape := func(name string) string { return strings.ReplaceAll(regexp.QuoteMeta(name), "/", `\/`) }
	to := storedPlantStart.UnixMilli() + int64(day*float64(simulate.Day.Milliseconds()))
	rows, err := server.Query(strings.NewReplacer(
		"${site:regex}", escape(storedPlantSite), "${exchanger:regex}", escape(exchanger), "${__to}", fmt.Sprint(to), "$__interval", "6h",
		"$timeFilter", fmt.Sprintf("time >= %dms and time <= %dms", storedPlantStart.UnixMilli(), to),
	).Replace(query))
	if err != nil {
		t.Fatalf("%s: %v", query, err)
	}
	return rows
}

func TestEveryDashboardQueryReturnsData(t *testing.T) {
	server := testserver.StartInfluxDB(t)
	storePlant(t, storedPlantSite, server.Config())
	// Another site with the same ids must not show.
	storePlant(t, storedPlantSite+" 2", server.Config())
	const lateInHistory, justCleaned = storedPlantDays - 0.5, storedPlantCleaning + 7
	plant, exchanger := dashboardQueries(t, "plant.json"), dashboardQueries(t, "exchanger.json")

	alias := regexp.MustCompile(`AS "([^"]+)"`)
	for _, dashboard := range []map[string][]string{plant, exchanger} {
		for name, queries := range dashboard {
			for _, query := range queries {
				rows := append(askAsGrafana(t, server, query, foulingUnit, lateInHistory), askAsGrafana(t, server, query, stoppedUnit, lateInHistory)...)
				if len(rows) == 0 {
					t.Errorf("%q returns nothing: %s", name, query)
				}
				rows = append(rows, askAsGrafana(t, server, query, foulingUnit, justCleaned)...)
				selection, _, _ := strings.Cut(query, " FROM ")
				for _, column := range alias.FindAllStringSubmatch(selection, -1) {
					if !slices.ContainsFunc(rows, func(row testserver.InfluxRow) bool { return row.Numbers[column[1]] != 0 || row.Texts[column[1]] != "" }) {
						t.Errorf("%q has no value for %q: %s", name, column[1], query)
					}
				}
			}
		}
	}

	column := func(query, name string, day float64) (texts []string) {
		for _, row := range askAsGrafana(t, server, query, foulingUnit, day) {
			texts = append(texts, row.Texts[name])
		}
		return texts
	}
	ranking := plant["Ranking by gain from cleaning"][0]
	if got := column(ranking, "exchanger", lateInHistory); len(got) != 2 || !slices.Contains(got, foulingUnit) {
		t.Errorf("the ranking lists %q", got)
	}
	count, list := plant["Active alerts"][0], plant["Active alerts"][1]
	for day, fouled := range map[float64]bool{storedPlantCleaning - 1: true, lateInHistory: false} {
		kinds := column(list, "kind", day)
		if slices.Contains(kinds, "fouling") != fouled || askAsGrafana(t, server, count, "", day)[0].Numbers["value"] != float64(len(kinds)) {
			t.Errorf("on day %g the active alerts are %q, counted as %v", day, kinds, askAsGrafana(t, server, count, "", day))
		}
	}
	if got := askAsGrafana(t, server, plant["Exchangers not rated now"][0], "", lateInHistory); got[0].Numbers["value"] != 1 {
		t.Errorf("one exchanger has stopped, but the count is %v", got)
	}
	used := askAsGrafana(t, server, exchanger["Fouling limit used"][0], foulingUnit, lateInHistory)[0].Numbers["value"]
	if want := storedPlantRate * (storedPlantDays - storedPlantCleaning) / storedPlantLimit; math.Abs(used-want) > 0.15 {
		t.Errorf("the limit used is %.2f, want about %.2f", used, want)
	}
	if got := askAsGrafana(t, server, exchanger["Limit reached"][0], foulingUnit, justCleaned); got[0].Numbers["value"] != 0 {
		t.Errorf("soon after the cleaning there is no forecast, but the old one shows: %v", got)
	}
}

// InfluxDB 3 Core reads at most 432 files in a query, and keeps one for each ten minutes that has points.
func TestTheDashboardsStartWithinTheFileLimitOfInfluxDB3(t *testing.T) {
	filesPerDay := map[string]int{
		"exchanger": 144, "alert": 144, "alert_state": 144, "cleaning": 144,
		"exchanger_daily": 2, "exchanger_watched": 2, "exchanger_outlook": 2,
	}
	for _, name := range []string{"plant.json", "exchanger.json", "equipment.json"} {
		content, _ := os.ReadFile(filepath.Join("../../deployments/grafana/dashboards", name))
		start, err := time.ParseDuration(strings.Replace(regexp.MustCompile(`"from": "now-(\w+)"`).FindStringSubmatch(string(content))[1], "2d", "48h", 1))
		if err != nil {
			t.Fatal(err)
		}
		for title, queries := range dashboardQueries(t, name) {
			for _, query := range queries {
				days := int(start.Hours() / 24)
				if back := regexp.MustCompile(`time > \S+ - (\d+)d`).FindStringSubmatch(query); back != nil {
					days, _ = strconv.Atoi(back[1])
				} else if !strings.Contains(query, "$timeFilter") {
					t.Errorf("%q has no start: %s", title, query)
				}
				if files := days * filesPerDay[regexp.MustCompile(`FROM "(\w+)"`).FindStringSubmatch(query)[1]]; files == 0 || files > 432 {
					t.Errorf("%q may read %d files: %s", title, files, query)
				}
			}
		}
	}
}
