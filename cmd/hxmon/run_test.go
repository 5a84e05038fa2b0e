package main

import (
	"encoding/csv"
	"fmt"
	"math"
	"net/http"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/dev/testplant"
	"github.com/hxmon/hxmon/internal/dev/testserver"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/storage/store"
)

func TestRunRatesLiveDataIntoInfluxDBAndAlertsAWebhook(t *testing.T) {
	t.Parallel()
	broker, influx, hook := testserver.StartMosquitto(t, testserver.MosquittoOptions{}), testserver.StartInfluxDB(t), testplant.StartWebhook(t)
	broker.Kill()
	influx.Kill()
	d := newDaemon(t, testplant.Broker(broker.URL)+influx.Config()+hook.Config()+testplant.Defaults+
		"alerts: {low_ft: {for: 1s}, imbalance: {for: 1s}, fouling: {for: 1s}, infeasible: {for: 1s}, no_data: false}\n"+
		testplant.Exchangers("sound", "crossed", "leaking", "impossible")+
		"  - {id: fouled, fouling_limit: 0.0002 m2K/W}\n  - {id: silent, alerts: {no_data: {for: 1s}}}\n").start()
	d.await("/readyz", http.StatusServiceUnavailable, "mqtt")
	broker.Restart()
	d.await("/readyz", http.StatusOK, "cannot reach InfluxDB")
	testplant.Feed(t, broker.URL, func(at time.Time) map[string]testplant.Reading {
		leaking, impossible := testplant.Sound(at), testplant.Sound(at)
		leaking.ColdFlow, impossible.ColdOut = leaking.ColdFlow/2, 190
		return map[string]testplant.Reading{
			"sound": testplant.Sound(at), "fouled": testplant.Sound(at), "crossed": testplant.LowFt(at), "leaking": leaking, "impossible": impossible,
		}
	})
	first := d.awaitRated("sound", time.Time{})
	influx.Restart()

	if output, err := d.command("run"); err == nil || !strings.Contains(output, "already running on the data directory") {
		t.Errorf("a second daemon ended with %v: %s", err, output)
	}
	restored := t.TempDir()
	if output, err := d.command("backup", filepath.Join(restored, store.FileName)); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	if copied := readStore(t, restored, func(v *store.View) ([]result.Rating, error) { return v.Ratings("sound", first, time.Time{}, 1) }); len(copied) != 1 {
		t.Error("the backup lacks the rated window")
	}

	want := map[string]alerts.Kind{"crossed": alerts.LowFt, "leaking": alerts.Imbalance, "fouled": alerts.Fouling, "impossible": alerts.Infeasible}
	for exchanger, kind := range want {
		d.awaitLog(hook.Await(exchanger, kind, alerts.Firing).ID)
	}
	testserver.Eventually(t, func() error {
		for _, notice := range hook.Notices() {
			if notice.Kind == alerts.NoData {
				return nil
			}
		}
		return fmt.Errorf("no no_data notice among %v", hook.Notices())
	})
	testserver.Eventually(t, func() error {
		rows, err := influx.Query(fmt.Sprintf(`SELECT * FROM exchanger WHERE site = 'north' AND exchanger = 'sound' AND time = %d`, first.UnixNano()))
		if len(rows) != 1 {
			return fmt.Errorf("the window that was rated while InfluxDB was down has not arrived: %w", err)
		}
		u, rf := rows[0].Numbers["u_w_m2k"], rows[0].Numbers["rf_m2k_w"]
		if !isRightU(u, first) || math.Abs(rf-(1/u-1/420.0)) > 1e-12 || rows[0].Texts["status"] != "ok" {
			return fmt.Errorf("the point is %v", rows[0])
		}
		if rows, err = influx.Query(`SELECT * FROM alert WHERE kind = 'low_ft' AND exchanger = 'crossed' AND firing = 1`); len(rows) != 1 {
			return fmt.Errorf("the alert has %d points: %w", len(rows), err)
		}
		return nil
	})
	for _, series := range []string{`hxmon_ratings_total{status="ok"}`, "hxmon_mqtt_messages_total", "go_goroutines"} {
		if value := d.metric(series); !(value > 0) {
			t.Errorf("%s is %v", series, value)
		}
	}
	for _, notice := range hook.Notices() {
		if notice.Exchanger == "sound" {
			t.Errorf("a false alert: %v", notice)
		}
	}
	if strings.Contains(d.Output(), testserver.InfluxToken) {
		t.Error("the log shows the token")
	}
}

func readCSVFile(t *testing.T, path string) (column map[string]int, rows [][]string) {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	if rows, err = csv.NewReader(strings.NewReader(string(text))).ReadAll(); err != nil {
		t.Fatal(err)
	}
	column = map[string]int{}
	for i, name := range rows[0] {
		column[name] = i
	}
	return column, rows[1:]
}

// The rows arrive as a gateway's backlog, moved to the hours before now, since ten hours cannot be sent live.
func TestRunRatesFieldDataAsReplayDoes(t *testing.T) {
	t.Parallel()
	const data = "../../../shared/field-data/solar"
	settings, err := os.ReadFile(data + ".yaml")
	if err != nil {
		t.Skip("the field data are not here")
	}
	broker, influx := testserver.StartMosquitto(t, testserver.MosquittoOptions{}), testserver.StartInfluxDB(t)
	d := newDaemon(t, string(settings)+influx.Config()+fmt.Sprintf("mqtt: {url: %q, subscriptions: [{topic: \"#\"}]}\n", broker.URL)).start()
	out := filepath.Join(d.dir, "ratings.csv")
	if output, err := d.command("replay", "--out", out, data+".csv"); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	d.await("/readyz", http.StatusOK, "")

	column, rows := readCSVFile(t, data+".csv")
	start := time.Now().Truncate(10 * time.Second).Add(-time.Duration(len(rows)+10) * 10 * time.Second)
	gateway := broker.Connect("gateway")
	for i, row := range rows {
		var values []string
		at := start.Add(time.Duration(i) * 10 * time.Second).UnixMilli()
		for _, tag := range []string{"Thx_p_in", "Thx_p_out", "qhx_p", "Thx_s_in", "Thx_s_out", "qhx_s_original"} {
			values = append(values, fmt.Sprintf(`{"id":%q,"v":%s,"q":true,"t":%d}`, tag, row[column[tag]], at))
		}
		if err := testserver.Await(gateway.Publish("solar", 1, false, `{"values":[`+strings.Join(values, ",")+`]}`)); err != nil {
			t.Fatal(err)
		}
	}

	column, replayed := readCSVFile(t, out)
	testserver.Eventually(t, func() error {
		points, err := influx.Query(fmt.Sprintf(`SELECT status, ua_w_k, hot_duty_w, imbalance FROM exchanger WHERE time >= %d LIMIT %d`, start.UnixNano(), len(rows)))
		if len(points) != len(replayed) {
			return fmt.Errorf("%d of %d windows have arrived: %w", len(points), len(replayed), err)
		}
		for i, row := range replayed {
			for _, field := range []string{"ua_w_k", "hot_duty_w", "imbalance"} {
				want, _ := strconv.ParseFloat(row[column[field]], 64)
				if got := points[i].Numbers[field]; math.Abs(got-want) > 1e-5*math.Abs(want) || points[i].Texts["status"] != row[column["status"]] {
					return fmt.Errorf("window %d is %v, and in replay %s with %s %v", i, points[i], row[column["status"]], field, want)
				}
			}
		}
		return nil
	})
}
