package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/hxmon/hxmon/internal/dev/testserver"
	"github.com/hxmon/hxmon/internal/dev/trainsim"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/storage/store"
)

// writeTrain writes a config, and a history that ends today.
func writeTrain(t *testing.T, train *trainsim.Train, settings string) (config, history string) {
	t.Helper()
	const days = 50
	dir, today := t.TempDir(), time.Now().UTC().Truncate(24*time.Hour)
	var rows bytes.Buffer
	if err := train.WriteHistory(&rows, today.AddDate(0, 0, -days), days); err != nil {
		t.Fatal(err)
	}
	config, history = filepath.Join(dir, "hxmon.yaml"), filepath.Join(dir, "history.csv")
	for path, content := range map[string]string{config: settings + train.Config("turnaround: "+today.AddDate(1, 0, 0).Format(time.DateOnly)), history: rows.String()} {
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return config, history
}

func runOK(t *testing.T, args ...string) string {
	t.Helper()
	var out bytes.Buffer
	root := newRootCommand()
	root.SetArgs(args)
	root.SetOut(&out)
	root.SetErr(io.Discard)
	if err := root.ExecuteContext(t.Context()); err != nil {
		t.Fatalf("hxmon %s: %v", args, err)
	}
	return out.String()
}

func TestCheckNamesTheSensorThatWouldDo(t *testing.T) {
	config := filepath.Join(t.TempDir(), "hxmon.yaml")
	if err := os.WriteFile(config, []byte(`
networks: [{id: n, streams: [{id: s, side: cold, cp: 2 kJ/kgK, path: [A, B, C]}]}]
defaults: {hot: {cp: 2 kJ/kgK, inlet: 200 degC, outlet: 150 degC}, cold: {}}
exchangers:
  - {id: A, hot: {flow: 5 kg/s}, cold: {inlet: 20 degC, flow: 9 kg/s}}
  - {id: B}
  - {id: C}`), 0o600); err != nil {
		t.Fatal(err)
	}
	got := runOK(t, "check", "--config", config)
	for _, want := range []string{
		"A can be rated. The balances give its cold outlet.",
		"B cannot be rated: nothing determines its hot flow and cold outlet. One more sensor would do, on the hot flow of B or the cold outlet of B.",
		"C cannot be rated: nothing determines its hot flow, cold inlet and cold outlet. No one sensor would do: it takes 2 more among these.",
	} {
		if !strings.Contains(got, want) {
			t.Errorf("%q is not in:\n%s", want, got)
		}
	}
}

func TestANetworkIsTheSameInReplayTheDaemonReportsAndGrafana(t *testing.T) {
	influx, address := testserver.StartInfluxDB(t), testserver.FreeAddress(t)
	train := trainsim.Random(2, 4)
	train.Economise()
	broker := testserver.StartMosquitto(t, testserver.MosquittoOptions{})
	config, history := writeTrain(t, train, influx.Config()+fmt.Sprintf("http: {listen: %q}\nmqtt: {url: %q, subscriptions: [{topic: plant/#}]}\n", address, broker.URL))
	var summary struct{ Networks []result.Network }
	if err := json.Unmarshal([]byte(runOK(t, "replay", "--config", config, "--store", "--summary", "-", history)), &summary); err != nil {
		t.Fatal(err)
	}
	replayed := &summary.Networks[0]

	workbook := filepath.Join(t.TempDir(), "report.xlsx")
	runOK(t, "report", "--config", config, "--out", workbook)
	book, err := excelize.OpenFile(workbook)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = book.Close() }()
	if rows, err := book.GetRows("Cleaning plan"); len(replayed.Plan) < 2 || len(rows) != len(replayed.Plan)+1 {
		t.Errorf("the report's plan is %v (%v), and the replay's %v", rows, err, replayed.Plan)
	}

	// A daemon that starts keeps the plan that was stored before, which here is nearly the best.
	replayed.Plan[len(replayed.Plan)-1].Start = replayed.Plan[len(replayed.Plan)-1].Start.AddDate(0, 0, 3)
	replayed.Plan[len(replayed.Plan)-1].End = replayed.Plan[len(replayed.Plan)-1].End.AddDate(0, 0, 3)
	db, err := store.Open(t.Context(), filepath.Join(filepath.Dir(config), "data"))
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(db.Update(t.Context(), func(tx *store.Tx) error { tx.PutNetwork(replayed); return nil }), db.Close()); err != nil {
		t.Fatal(err)
	}
	testserver.Start(t, "hxmon", "run", "--config", config)
	ask := func(path string, into any) {
		testserver.Eventually(t, func() error {
			answer, err := http.Get("http://" + address + "/api/v1" + path)
			if err != nil {
				return err
			}
			defer func() { _ = answer.Body.Close() }()
			return json.NewDecoder(answer.Body).Decode(into)
		})
	}
	var live result.Network
	ask("/networks/train", &live)
	if !slices.Equal(live.Plan, replayed.Plan) || len(live.Days) != len(replayed.Days) {
		t.Errorf("the daemon plans %v, and the replay %v", live.Plan, replayed.Plan)
	}
	for _, want := range replayed.Exchangers {
		var got struct{ Outlook result.Outlook }
		ask("/exchangers/"+want.ID, &got)
		if lost := got.Outlook.Economics.NetworkLoss.LostDuty; lost == nil || math.Abs(*lost / *want.LostDuty - 1) > 1e-4 {
			t.Errorf("%s has the economics %+v, want a loss of %g W", want.ID, got.Outlook.Economics, *want.LostDuty)
		}
	}

	now := time.Now()
	fill := strings.NewReplacer("${site:regex}", "plant", "${network:regex}", "train", "${__to}", fmt.Sprint(now.AddDate(0, 0, 180).UnixMilli()),
		"$timeFilter", "time > now() - 180d AND time < now() + 180d")
	for name, queries := range dashboardQueries(t, "network.json") {
		for _, query := range queries {
			selection, _, _ := strings.Cut(query, " FROM ")
			testserver.Eventually(t, func() error {
				rows, err := influx.Query(fill.Replace(query))
				if len(rows) == 0 {
					return fmt.Errorf("%q returns nothing: %w", name, err)
				}
				for _, column := range regexp.MustCompile(`AS "([^"]+)"`).FindAllStringSubmatch(selection, -1) {
					if !slices.ContainsFunc(rows, func(row testserver.InfluxRow) bool { return row.Numbers[column[1]] != 0 || row.Texts[column[1]] != "" }) {
						return fmt.Errorf("%q has no value for %q", name, column[1])
					}
				}
				return nil
			})
		}
	}
}
