package influx

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/dev/testserver"
	"github.com/hxmon/hxmon/internal/model/result"
)

var origin = time.Date(2025, 3, 1, 0, 0, 0, 0, time.UTC)

func point(site, id string, minute int, reason string) string {
	r := result.Rating{Exchanger: id, Time: origin.Add(time.Duration(minute) * time.Minute), Status: result.OK, Reason: reason}
	r.Set(result.U, 350)
	r.Set(result.Rf, 1.25e-7)
	return string(AppendRating(nil, site, &r))
}

func settings(url string) config.InfluxDB {
	return config.InfluxDB{URL: url, Bucket: testserver.InfluxBucket, Token: testserver.InfluxToken, Timeout: testserver.Patience}
}

var oddNames = []string{"E 101", "a,b", "a=b", `say "hi"`, `it's`, `a\b`, `a\\b`, `a\,b`, `a\ b`, `a\="b`, `a\ "b`, `\a`, " a ", "热交换器", "Теплообменник-1", "#1", `end\`}

func TestADeletionTakesOnlyItsOwnSeries(t *testing.T) {
	server := testserver.StartInfluxDB(t)
	client := New(settings(server.URL))
	defer client.Close()
	for _, name := range oddNames {
		if _, err := client.Write(t.Context(), point("odd", name, 0, "")); err != nil {
			t.Fatal(err)
		}
	}
	for i, name := range oddNames {
		refusal, err := client.Delete(t.Context(), Deletion{Windows, map[string]string{"site": "odd", "exchanger": name}, origin, origin})
		if rows, _ := server.Query(`SELECT * FROM exchanger`); len(rows) != len(oddNames)-1-i {
			t.Errorf("deleting %q left %d rows: %s %v", name, len(rows), refusal, err)
		}
	}
}

func TestAgainstInfluxDB(t *testing.T) {
	server := testserver.StartInfluxDB(t)
	client := New(settings(server.URL))
	defer client.Close()
	write := func(t *testing.T, lines string) []Rejection {
		t.Helper()
		rejections, err := client.Write(t.Context(), lines)
		if err != nil {
			t.Fatal(err)
		}
		return rejections
	}
	query := func(t *testing.T, statement string) []testserver.InfluxRow {
		t.Helper()
		rows, err := server.Query(statement)
		if err != nil {
			t.Fatal(err)
		}
		return rows
	}

	t.Run("odd names arrive intact", func(t *testing.T) {
		names := oddNames
		var lines string
		for i, name := range names {
			lines += point("odd", name, i, name)
		}
		if rejections := write(t, lines); len(rejections) > 0 {
			t.Fatal(rejections)
		}
		rows := query(t, `SELECT * FROM exchanger WHERE site = 'odd'`)
		if len(rows) != len(names) {
			t.Fatalf("got %d rows, want %d", len(rows), len(names))
		}
		for i, row := range rows {
			tag := strings.Replace(names[i], `end\`, `end\ `, 1)
			if row.Texts["exchanger"] != tag || row.Texts["reason"] != names[i] || row.Numbers["rf_m2k_w"] != 1.25e-7 {
				t.Errorf("%q came back as %v", names[i], row)
			}
		}
	})

	t.Run("a rewritten point keeps no old reason", func(t *testing.T) {
		write(t, point("revised", "a", 0, "no data")+point("revised", "a", 0, ""))
		if rows := query(t, `SELECT * FROM exchanger WHERE site = 'revised'`); len(rows) != 1 || rows[0].Texts["reason"] != "" {
			t.Errorf("got %v", rows)
		}
	})

	t.Run("a refused point is set aside and blocks nothing", func(t *testing.T) {
		conflict := fmt.Sprintf("exchanger,exchanger=x,site=mixed u_w_m2k=\"text\" %d", origin.UnixMilli())
		rejections := write(t, point("mixed", "a", 0, "")+conflict+"\n"+point("mixed", "a", 1, "")+"nonsense\n"+point("mixed", "a", 2, ""))
		if len(rejections) != 2 || rejections[0].Line != conflict || !strings.Contains(rejections[0].Reason, "field type conflict") {
			t.Errorf("the rejections are %v", rejections)
		}
		if rows := query(t, `SELECT * FROM exchanger WHERE site = 'mixed'`); len(rows) != 3 {
			t.Errorf("%d of 3 good points arrived", len(rows))
		}
	})

	t.Run("trend and alert points", func(t *testing.T) {
		fired := alerts.Alert{Site: "north", Exchanger: "a", Kind: alerts.Sensor, Tag: "TI 1", Message: "two\nlines"}.Fire(origin)
		resolved := fired.Resolve(origin, "at once")
		lines := AppendAlert(AppendAlert(nil, &fired), &resolved)
		lines = AppendDay(lines, "north", &result.Day{Exchanger: "a", Time: origin, Hours: 24})
		lines = AppendCleaning(lines, "north", "a", result.Cleaning{Time: origin, Recorded: true, By: "day shift"})
		lines = AppendOutlook(lines, "north", "a", result.Outlook{Time: origin, Forecast: &result.Forecast{Model: result.Linear, LimitAt: new(origin.AddDate(0, 0, 40))}}, origin)
		if rejections := write(t, string(lines)); len(rejections) > 0 {
			t.Fatal(rejections)
		}
		for statement, want := range map[string]float64{
			`SELECT count(firing) AS n FROM alert WHERE "tag" = 'TI 1' AND message = 'two lines'`: 2,
			`SELECT hours AS n FROM exchanger_daily`:                                              24,
			`SELECT recorded AS n FROM cleaning WHERE text = 'Cleaning recorded by day shift'`:    1,
			`SELECT days_to_limit AS n FROM exchanger_outlook`:                                    40,
		} {
			if rows := query(t, statement); len(rows) != 1 || rows[0].Numbers["n"] != want {
				t.Errorf("%s gave %v, want %v", statement, rows, want)
			}
		}
	})

	t.Run("faults of the server reject no point", func(t *testing.T) {
		for want, change := range map[string]func(*config.InfluxDB){
			"refuses the token":     func(s *config.InfluxDB) { s.Token = "tester:not-the-password" },
			`no bucket "missing"`:   func(s *config.InfluxDB) { s.Bucket = "missing" },
			"cannot reach InfluxDB": func(s *config.InfluxDB) { s.URL = "http://" + testserver.FreeAddress(t) },
		} {
			wrong := settings(server.URL)
			change(&wrong)
			rejections, err := New(wrong).Write(t.Context(), point("fault", "a", 0, ""))
			if len(rejections) > 0 || err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), wrong.Token.Reveal()) {
				t.Errorf("got %v and %v, want %q", rejections, err, want)
			}
		}
	})
}

func TestARefusalThatBlamesNoPointCountsOnlyBesideAnAcceptedOne(t *testing.T) {
	requests := 0
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		requests++
		if body, _ := io.ReadAll(r.Body); strings.Contains(string(body), "unloved") {
			http.Error(w, "no; you sent "+r.Header.Get("Authorization"), http.StatusBadRequest)
		}
	}))
	defer server.Close()
	client := New(settings(server.URL))
	bad := point("s", "unloved", 0, "")
	_, err := client.Write(t.Context(), strings.Repeat(bad, 1000))
	if err == nil || requests > 100 || strings.Contains(err.Error(), testserver.InfluxToken) {
		t.Errorf("after %d requests the error is %v", requests, err)
	}
	if rejections, err := client.Write(t.Context(), bad+point("s", "a", 0, "")); err != nil || len(rejections) != 1 {
		t.Errorf("got %v and %v, want one rejection", rejections, err)
	}
}

func TestARedirectIsNotAWrite(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path != "/login" {
			http.Redirect(w, r, "/login", http.StatusFound)
		}
	}))
	defer server.Close()
	if _, err := New(settings(server.URL)).Write(t.Context(), point("s", "a", 0, "")); err == nil {
		t.Error("a login page passed for a write")
	}
}
