package outbox

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"go.uber.org/zap"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/dev/testplant"
	"github.com/hxmon/hxmon/internal/dev/testserver"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/storage/store"
)

const oddID = `E 'a', "b"`

var march = time.Date(2025, 3, 1, 0, 0, 0, 0, time.UTC)

// pointPlant is a store with the exchangers oddID and "other", and the sender of its points.
type pointPlant struct {
	*PointSender
	t   *testing.T
	cfg *config.Config
}

func newPointPlant(t *testing.T, influxDB string) pointPlant {
	cfg, err := config.Parse([]byte(influxDB+testplant.Defaults+testplant.Exchangers(fmt.Sprintf("%q", oddID), "other")), t.TempDir()+"/hxmon.yaml")
	if err != nil {
		t.Fatal(err)
	}
	db, err := store.Open(t.Context(), cfg.DataDir)
	if err != nil || db.Register(t.Context(), cfg) != nil {
		t.Fatal("cannot open the store: ", err)
	}
	p := pointPlant{NewPointSender(db, cfg, zap.NewNop()), t, cfg}
	t.Cleanup(func() {
		p.Close()
		_ = db.Close()
	})
	return p
}

func standIn(t *testing.T, serve func(w http.ResponseWriter, path, body string)) pointPlant {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		serve(w, r.URL.Path, string(body))
	}))
	t.Cleanup(server.Close)
	return newPointPlant(t, fmt.Sprintf("influxdb: {url: %q, bucket: b}\n", server.URL))
}

func (p pointPlant) send(write func(*Writer)) {
	p.t.Helper()
	err := Update(p.t.Context(), p.store, p.cfg, time.Now(), func(w *Writer) error {
		write(w)
		return nil
	})
	if err == nil {
		err = p.DrainPatiently(p.t.Context(), time.Minute)
	}
	if err != nil {
		p.t.Fatal(err)
	}
}

func windows(id string, count, step int, fields ...result.Field) []result.Rating {
	ratings := make([]result.Rating, count)
	for i := range ratings {
		ratings[i] = result.Rating{Exchanger: id, Time: march.Add(time.Duration(i*step) * time.Minute), Status: result.OK}
		for _, field := range fields {
			ratings[i].Set(field, 1)
		}
	}
	return ratings
}

func TestInfluxDBFollowsTheStoreWhenResultsChange(t *testing.T) {
	server := testserver.StartInfluxDB(t)
	p := newPointPlant(t, server.Config())
	alert := alerts.Alert{Site: p.cfg.Site, Exchanger: oddID, Kind: alerts.Fouling}.Fire(march)
	p.send(func(w *Writer) {
		for _, id := range []string{oddID, "other"} {
			ratings := windows(id, 10, 1, result.U, result.Rf)
			w.Past(ratings)
			w.Day(&result.Day{Exchanger: id, Time: march, Values: ratings[0].Values}, 24)
			w.Cleaning(id, result.Cleaning{Time: march})
			w.Cleaning(id, result.Cleaning{Time: march.Add(time.Hour)})
		}
		w.Outlook(oddID, result.Outlook{Time: march, Economics: &result.Economics{CleaningGain: new(81000.0)}})
		w.Transition(&alert)
	})
	for range 2 {
		p.send(func(w *Writer) {
			ratings := windows(oddID, 3, 2, result.U)
			w.Past(ratings)
			w.Day(&result.Day{Exchanger: oddID, Time: march, Values: ratings[0].Values}, 24)
			w.ForgetDetectedCleanings(oddID)
			w.Cleaning(oddID, result.Cleaning{Time: march})
			w.Outlook(oddID, result.Outlook{NoForecast: "starting again"})
			w.DeleteAlert(&alert)
		})
	}
	for statement, want := range map[string]float64{
		`SELECT count(u_w_m2k) AS n FROM exchanger`:                                          20,
		`SELECT count(rf_m2k_w) AS n FROM exchanger`:                                         17,
		`SELECT count(u_w_m2k) AS n FROM exchanger_daily`:                                    2,
		`SELECT count(rf_m2k_w) AS n FROM exchanger_daily`:                                   1,
		`SELECT count(recorded) AS n FROM cleaning`:                                          3,
		`SELECT count(model) AS n FROM exchanger_outlook`:                                    2,
		`SELECT cleaning_gain AS n, model FROM exchanger_outlook ORDER BY time DESC LIMIT 1`: 0,
		`SELECT count(firing) AS n FROM alert`:                                               0,
		`SELECT sum(firing) AS n FROM alert_state`:                                           0,
	} {
		rows, err := server.Query(statement)
		if err != nil || append(rows, testserver.InfluxRow{})[0].Numbers["n"] != want {
			t.Errorf("%s gave %v (%v), want %v", statement, rows, err, want)
		}
	}
	if status := p.Status(); status.Rejected > 0 {
		t.Error(status.LastRejection)
	}
}

func TestADeletionOnInfluxDB2AndOnInfluxDB3(t *testing.T) {
	for _, deletes := range []bool{true, false} {
		var requests []string
		p := standIn(t, func(w http.ResponseWriter, path, body string) {
			requests = append(requests, body)
			if path != "/api/v2/write" && !deletes {
				http.Error(w, "not found", http.StatusNotFound)
			}
		})
		p.send(func(w *Writer) { w.Past(windows(oddID, 2, 1, result.U, result.Rf)) })
		p.send(func(w *Writer) { w.Past(windows(oddID, 2, 1, result.U)) })
		const want = `{"start":"2025-03-01T00:00:00Z","stop":"2025-03-01T00:01:00.0005Z",` +
			`"predicate":"_measurement=\"exchanger\" AND \"exchanger\"=\"E 'a', \\\"b\\\"\" AND \"site\"=\"plant\""}`
		if requests[1] != want || strings.Count(requests[len(requests)-1], "u_w_m2k") != 2 {
			t.Errorf("the requests are %q", requests)
		}
		if status := p.Status(); strings.Contains(status.LastRejection, "does not delete") == deletes {
			t.Errorf("where deleting is %v, the status is %+v", deletes, status)
		}
	}
}

func TestUnderAQuotaNoPointIsSentTwice(t *testing.T) {
	const points, quota = 5500, 2000
	var taken, used, early int
	var resume time.Time
	p := standIn(t, func(w http.ResponseWriter, _, body string) {
		count := strings.Count(body, "\n")
		switch {
		case time.Now().Before(resume):
			early++
		case used+count > quota:
			used, resume = 0, time.Now().Add(time.Second)
			w.Header().Set("Retry-After", "1")
			w.WriteHeader(http.StatusTooManyRequests)
		default:
			used += count
			taken += count
		}
	})
	p.send(func(w *Writer) { w.Past(windows("other", points, 1, result.U)) })
	if taken != points || early > 0 {
		t.Errorf("the server took %d points for %d, and got %d requests before its Retry-After", taken, points, early)
	}
}

// InfluxDB 3 answers each write after its next flush, so the number of requests is the time in seconds.
func TestABacklogGoesInLargeRequests(t *testing.T) {
	requests := 0
	p := standIn(t, func(http.ResponseWriter, string, string) { requests++ })
	p.send(func(w *Writer) { w.Past(windows("other", 50_000, 1, result.U)) })
	if requests > 21 {
		t.Errorf("50,000 points took %d requests", requests)
	}
}
