package main

import (
	"errors"
	"net/http"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/dev/testplant"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/storage/influx"
)

// TestNothingOfTheFirstReleaseIsLost holds today's names against those of commit c19ad7c. Never remove a line from that list.
func TestNothingOfTheFirstReleaseIsLost(t *testing.T) {
	list, err := os.ReadFile("testdata/release/names.txt")
	if err != nil {
		t.Fatal(err)
	}
	released := strings.Split(strings.TrimSpace(strings.ReplaceAll(string(list), "\r", "")), "\n")
	d := newDaemon(t, testplant.Defaults+testplant.Exchangers("E-1")).start()
	today := slices.Concat(commandNames(newRootCommand()), configKeys(t), servedRoutes(t, d, released), csvColumns(d), influxNames())
	for _, name := range released {
		if !slices.Contains(today, name) {
			t.Errorf("lost: %s", name)
		}
	}
}

func commandNames(command *cobra.Command) []string {
	names := []string{"command " + command.CommandPath()}
	command.LocalFlags().VisitAll(func(flag *pflag.Flag) {
		names = append(names, "flag "+command.CommandPath()+" --"+flag.Name)
		if flag.Shorthand != "" {
			names = append(names, "flag "+command.CommandPath()+" -"+flag.Shorthand)
		}
	})
	for _, child := range command.Commands() {
		names = append(names, commandNames(child)...)
	}
	return names
}

func configKeys(t *testing.T) (names []string) {
	const probe = "zzzzzzzzzzzz"
	_, err := config.Load("testdata/release/probe.yaml")
	problems, ok := errors.AsType[config.Problems](err)
	if !ok {
		t.Fatalf("the probe gave %v", err)
	}
	for _, problem := range problems {
		block, isProbe := strings.CutSuffix(problem.Key, probe)
		_, known, listsKeys := strings.Cut(problem.Message, "use one of: ")
		if isProbe && listsKeys {
			for key := range strings.SplitSeq(known, ", ") {
				names = append(names, "key "+block+key)
			}
		}
	}
	return names
}

// servedRoutes asks for each released path with a method that none has. The refusal lists the path's methods.
func servedRoutes(t *testing.T, d *runningDaemon, released []string) (names []string) {
	for _, name := range released {
		words := strings.Fields(name)
		if words[0] != "route" {
			continue
		}
		request, _ := http.NewRequestWithContext(t.Context(), http.MethodTrace, "http://"+d.address+words[2], nil)
		request.Close = true
		response, err := http.DefaultClient.Do(request)
		if err != nil {
			t.Fatal(err)
		}
		_ = response.Body.Close()
		if strings.Contains(response.Header.Get("Allow"), words[1]) {
			names = append(names, name)
		}
	}
	return names
}

func csvColumns(d *runningDaemon) (names []string) {
	for file, path := range map[string]string{
		"ratings":    "/api/v1/exchangers/E-1/ratings.csv",
		"days":       "/api/v1/exchangers/E-1/days.csv",
		"calculator": "/calculator.csv?hot-in=180&hot-out=120&cold-in=40&cold-out=90",
	} {
		_, body := d.request(http.MethodGet, path, "")
		header, _, _ := strings.Cut(body, "\n")
		for column := range strings.SplitSeq(header, ",") {
			names = append(names, "column "+file+" "+column)
		}
	}
	return names
}

// influxNames writes a point of each measurement with everything known, and lists its tags and fields.
func influxNames() (names []string) {
	now, one := time.Now(), new(1.0)
	var values result.Values
	for field := range result.NumFields {
		values.Set(field, 1)
	}
	lines := influx.AppendRating(nil, "s", &result.Rating{Exchanger: "E", Values: values})
	lines = influx.AppendDay(lines, "s", &result.Day{Exchanger: "E", Values: values})
	lines = influx.AppendCleaning(lines, "s", "E", result.Cleaning{})
	lines = influx.AppendAlert(lines, &alerts.Alert{Site: "s", Exchanger: "E", Kind: alerts.Sensor, Tag: "T", Value: one, Limit: one})
	lines = influx.AppendOutlook(lines, "s", "E", result.Outlook{
		Time: now, Rf: one, RfUncertainty: one, LimitUsed: one,
		Forecast: &result.Forecast{LimitAt: &now, Earliest: &now, Latest: &now},
		Economics: &result.Economics{
			LossPerDay: one, LossSinceCleaning: one, CO2PerDay: one, CO2SinceCleaning: one, CleaningGain: one, BestCleaning: &now,
		},
	}, now)
	key := regexp.MustCompile(`(\w+)=`)
	for line := range strings.Lines(string(lines)) {
		measurement, rest, _ := strings.Cut(line, ",")
		tags, fields, _ := strings.Cut(rest, " ")
		for kind, text := range map[string]string{"tag": tags, "field": fields} {
			for _, match := range key.FindAllStringSubmatch(text, -1) {
				names = append(names, kind+" "+measurement+" "+match[1])
			}
		}
	}
	return names
}
