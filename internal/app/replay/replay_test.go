package replay

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/ingest"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/storage/store"
)

const twoExchangers = `
interval: 1h
economics: {energy_price: 35 EUR/MWh, cleaning_cost: 2000 EUR}
defaults:
  arrangement: counterflow
  area: 15 m2
  clean_u: 400 W/m2K
  fouling_limit: 0.002 m2K/W
  hot: {inlet: {tag: "{id}.hi", unit: degC}, outlet: {tag: "{id}.ho", unit: degC}, flow: 3 kg/s, cp: 2 kJ/kgK, design_flow: 3 kg/s}
  cold: {inlet: {tag: "{id}.ci", unit: degC}, outlet: {tag: "{id}.co", unit: degC}}
exchangers: [{id: slow}, {id: fast}]
`

var firstDay = time.Date(2025, 1, 1, 0, 0, 0, 0, time.UTC)

// foulingPlant simulates balanced counterflow, whose effectiveness is NTU / (1 + NTU), with Rf growing in a line.
func foulingPlant(days int) string {
	var text strings.Builder
	text.WriteString("time,slow.hi,slow.ho,slow.ci,slow.co,fast.hi,fast.ho,fast.ci,fast.co\n")
	for hour := range 24 * days {
		text.WriteString(firstDay.Add(time.Duration(hour) * time.Hour).Format(time.RFC3339))
		hotIn, coldIn := 180+math.Sin(float64(hour)/7), 40+math.Cos(float64(hour)/5)
		for _, rfPerDay := range []float64{1e-5, 2e-5} {
			ntu := 15 / (1.0/400 + rfPerDay*float64(hour)/24) / 6000
			change := ntu / (1 + ntu) * (hotIn - coldIn)
			fmt.Fprintf(&text, ",%.3f,%.3f,%.3f,%.3f", hotIn, hotIn-change, coldIn, coldIn+change)
		}
		text.WriteString("\n")
	}
	return text.String()
}

func newJob(t *testing.T, yaml, data string) *Job {
	t.Helper()
	dir := t.TempDir()
	job := &Job{ConfigPath: filepath.Join(dir, "hxmon.yaml"), Data: []string{filepath.Join(dir, "data.csv")}}
	var err error
	if job.Config, err = config.Parse([]byte(yaml), job.ConfigPath); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(job.Data[0], []byte(data), 0o600); err != nil {
		t.Fatal(err)
	}
	return job
}

func mustRun(t *testing.T, job *Job) (stdout, stderr string) {
	t.Helper()
	var out, messages bytes.Buffer
	job.Stdout, job.Stderr = &out, &messages
	if err := Run(context.Background(), job); err != nil {
		t.Fatalf("%v\n%s", err, &messages)
	}
	return out.String(), messages.String()
}

// table reads CSV into rows by column name.
func table(t *testing.T, text string) (rows []map[string]string) {
	t.Helper()
	records, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, record := range records[1:] {
		row := map[string]string{}
		for i, name := range records[0] {
			row[name] = record[i]
		}
		rows = append(rows, row)
	}
	return rows
}

func number(t *testing.T, text string) float64 {
	t.Helper()
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		t.Fatal(err)
	}
	return value
}

func TestSummaryHasTheOutlookAndTheRanking(t *testing.T) {
	job := newJob(t, twoExchangers, foulingPlant(60))
	job.Summary = standardStream
	stdout, readable := mustRun(t, job)
	var got summary
	if err := json.Unmarshal([]byte(stdout), &got); err != nil {
		t.Fatal(err)
	}
	if len(got.Ranking) != 2 || got.Ranking[0].ID != "fast" || got.Ranking[0].CleaningGain <= got.Ranking[1].CleaningGain {
		t.Errorf("ranking: %+v", got.Ranking)
	}
	fast := got.Exchangers[1]
	if fast.Windows != 1440 || fast.Statuses[result.OK] != 1440 || fast.Economics == nil || fast.Forecast == nil || fast.Forecast.LimitAt == nil {
		t.Fatalf("got %+v", fast)
	}
	if days := fast.Forecast.LimitAt.Sub(firstDay).Hours() / 24; math.Abs(days-100) > 2 {
		t.Errorf("the limit is reached after %.1f days, want 100", days)
	}
	for _, want := range []string{"fast: 1440 windows", "100.0%", "linear growth; limit: ", "Apr 2025", "EUR a day", "1. fast"} {
		if !strings.Contains(readable, want) {
			t.Errorf("%q is missing from:\n%s", want, readable)
		}
	}
}

func TestOutputIsTheSameOnAnyNumberOfCores(t *testing.T) {
	job := newJob(t, twoExchangers, foulingPlant(60))
	job.Out = standardStream
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	ratings, readable := mustRun(t, job)
	runtime.GOMAXPROCS(8)
	if otherRatings, otherReadable := mustRun(t, job); otherRatings != ratings || otherReadable != readable {
		t.Error("the outputs differ")
	}
}

func TestGapsHoldOrGoStaleByTheKindOfHistory(t *testing.T) {
	const oneExchanger = "exchangers: [{id: E, hot: {inlet: {tag: a, unit: degC}, outlet: 120 degC}, cold: {inlet: {tag: b, unit: degC}, outlet: 90 degC}}]"
	for name, c := range map[string]struct {
		minutes []int
		stale   int
	}{
		"slower than the interval": {[]int{0, 30, 60, 90, 120}, 0},
		"compressed":               {[]int{0, 7, 55, 58, 120}, 0},
		"a hole":                   {[]int{0, 1, 2, 3, 4, 116, 117, 118, 119, 120}, 116 - 4 - 5},
	} {
		data := "time,a,b\n"
		for i, minute := range c.minutes {
			data += fmt.Sprintf("%s,180.%02d,40.%02[2]d\n", firstDay.Add(time.Duration(minute)*time.Minute).Format(time.RFC3339), i)
		}
		job := newJob(t, oneExchanger, data)
		job.Out = standardStream
		ratings, _ := mustRun(t, job)
		if rows, stale := len(table(t, ratings)), strings.Count(ratings, ",stale,"); rows != 121 || stale != c.stale {
			t.Errorf("%s: %d windows, %d stale; want 121 and %d", name, rows, stale, c.stale)
		}
	}
}

func TestStoringTwiceChangesNothing(t *testing.T) {
	ctx, job := context.Background(), newJob(t, twoExchangers, foulingPlant(30))
	job.Store = true
	stored := func() string {
		mustRun(t, job)
		opened, err := store.Open(ctx, job.Config.DataDir)
		if err != nil {
			t.Fatal(err)
		}
		defer func() { _ = opened.Close() }()
		history := opened.History(job.Config)
		ratings, _ := history.Ratings(ctx, "fast", firstDay, firstDay.AddDate(1, 0, 0), 1000)
		days, _ := history.Days(ctx, "fast", firstDay, firstDay.AddDate(1, 0, 0))
		alerts, _ := history.Alerts(ctx, plant.AlertQuery{})
		fast, err := history.Exchanger(ctx, "fast")
		if err != nil || len(ratings) != 720 || len(days) != 30 || fast.Outlook.Forecast == nil {
			t.Fatalf("%d ratings, %d days, %+v, %v", len(ratings), len(days), fast.Outlook, err)
		}
		all, _ := json.Marshal([]any{ratings, days, alerts, fast.Outlook})
		return string(all)
	}
	if first := stored(); stored() != first {
		t.Error("the second run changed the store")
	}
}

func TestADoubtfulHistoryNeverReachesTheStore(t *testing.T) {
	clean := foulingPlant(2)
	header, _, _ := strings.Cut(clean, "\n")
	for want, data := range map[string]string{
		"--decimal":  clean + `2025-01-03T00:00:00Z,"180,25",1,1,1,1,1,1,1`,
		"--start":    header + "\n0,180,120,40,90,180,120,40,90\n",
		"the future": strings.ReplaceAll(clean, "2025-", "2125-"),
	} {
		job := newJob(t, twoExchangers, data)
		job.Store, job.Stdout, job.Stderr = true, &bytes.Buffer{}, &bytes.Buffer{}
		err := Run(context.Background(), job)
		if _, statErr := os.Stat(job.Config.DataDir); err == nil || !strings.Contains(err.Error(), want) || statErr == nil {
			t.Errorf("%s: got %v; the data folder: %v", want, err, statErr)
		}
	}
}

func TestArchiveKeepsEvenlySpacedWindowsInBoundedMemory(t *testing.T) {
	job := newJob(t, twoExchangers, "")
	a := newReportHistory(newRecorder(job.Config, nil))
	for hour := range 10_000 {
		a.Rating(1, &result.Rating{Time: firstDay.Add(time.Duration(hour) * time.Hour), Status: result.OK})
	}
	kept, err := a.Ratings(context.Background(), "fast", firstDay, firstDay.AddDate(2, 0, 0), 2000)
	if err != nil || len(kept) != 625 {
		t.Fatalf("%d windows, %v", len(kept), err)
	}
	for i, rating := range kept {
		if hours := rating.Time.Sub(firstDay).Hours(); hours != float64(16*i) {
			t.Fatalf("window %d is at hour %v", i, hours)
		}
	}
}

// replayFieldData returns the ratings and the rows of a real exchanger's file.
func replayFieldData(t *testing.T, name string, options ingest.HistoryOptions) (ratings, rows []map[string]string) {
	path := filepath.Join("..", "..", "..", "..", "shared", "field-data", name)
	data, err := os.ReadFile(path + ".csv")
	if err != nil {
		t.Skip("the field data are absent")
	}
	cfg, err := config.Load(path + ".yaml")
	if err != nil {
		t.Fatal(err)
	}
	stdout, _ := mustRun(t, &Job{Config: cfg, Data: []string{path + ".csv"}, History: options, Out: standardStream})
	return table(t, stdout), table(t, string(data))
}

func TestDoublePipeMatchesItsOwnersUA(t *testing.T) {
	ratings, rows := replayFieldData(t, "double-pipe", ingest.HistoryOptions{Points: true})
	if len(ratings) != 24 {
		t.Fatalf("%d points", len(ratings))
	}
	for i, row := range rows {
		if got, want := number(t, ratings[i]["ua_w_k"]), 1000*number(t, row["UA"]); math.Abs(got/want-1) > 0.001 {
			t.Errorf("point %d: UA %v, want %v", i+1, got, want)
		}
	}
}

func TestSolarMatchesItsOwnersHotDuty(t *testing.T) {
	ratings, rows := replayFieldData(t, "solar", ingest.HistoryOptions{})
	compared := 0
	for i, row := range rows {
		if want, _ := strconv.ParseFloat(row["Pth_hx_p"], 64); want > 20 {
			compared++
			if got, _ := strconv.ParseFloat(ratings[i]["hot_duty_w"], 64); math.Abs(got/1000/want-1) > 0.005 {
				t.Errorf("%s: hot duty %v W, want %v kW (%s)", ratings[i]["time"], got, want, ratings[i]["reason"])
			}
		}
		if flow, _ := strconv.ParseFloat(row["qhx_p"], 64); flow == 0 && ratings[i]["status"] == "ok" {
			t.Errorf("%s is idle, yet ok", ratings[i]["time"])
		}
	}
	if compared < 1000 {
		t.Errorf("only %d windows were compared", compared)
	}
}

func TestMagnetCoolerHasNoImpossibleWindowThatIsOK(t *testing.T) {
	ratings, _ := replayFieldData(t, "magnet-cooler", ingest.HistoryOptions{})
	impossible := 0
	for _, r := range ratings {
		hotIn, hotOut, coldIn, coldOut := number(t, r["hot_in_c"]), number(t, r["hot_out_c"]), number(t, r["cold_in_c"]), number(t, r["cold_out_c"])
		if coldOut >= hotIn || hotOut <= coldIn || hotOut > hotIn || coldOut < coldIn {
			if impossible++; r["status"] == "ok" {
				t.Errorf("%s is impossible, yet ok", r["time"])
			}
		}
	}
	if len(ratings) != 405 || impossible < 100 {
		t.Errorf("%d windows, %d impossible", len(ratings), impossible)
	}
}
