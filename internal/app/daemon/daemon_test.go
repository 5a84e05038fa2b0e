package daemon

import (
	"context"
	"encoding/json"
	"fmt"
	"net"
	"net/http"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"go.uber.org/goleak"
	"go.uber.org/zap"
	"go.uber.org/zap/zaptest/observer"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/dev/testplant"
	"github.com/hxmon/hxmon/internal/dev/testserver"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/present/api"
	"github.com/hxmon/hxmon/internal/storage/store"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// site is a config with its data directory, on which a test starts and stops a daemon.
type site struct {
	t   *testing.T
	cfg *config.Config
	// skew is added to the daemon's wall clock.
	skew    atomic.Int64
	address string
	stop    func()
	// expectedError is part of the only error that the daemon may log.
	expectedError string
}

func newSite(t *testing.T, settings string) *site {
	if !strings.Contains(settings, "interval:") {
		settings += "interval: 1s\ngrace: 300ms\n"
	}
	cfg, err := config.Parse([]byte(settings+"http: {listen: \"127.0.0.1:0\"}\n"), filepath.Join(t.TempDir(), "hxmon.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	return &site{t: t, cfg: cfg}
}

func (s *site) now() time.Time { return time.Now().Round(0).Add(time.Duration(s.skew.Load())) }

func (s *site) start() *site {
	s.t.Helper()
	ctx, cancel := context.WithCancel(context.Background())
	core, logs := observer.New(zap.InfoLevel)
	listening, ended := make(chan net.Addr, 1), make(chan error, 1)
	go func() {
		ended <- Run(ctx, s.cfg, Options{Logger: zap.New(core), Listening: func(a net.Addr) { listening <- a }, now: s.now})
	}()
	select {
	case address := <-listening:
		s.address = address.String()
	case err := <-ended:
		cancel()
		s.t.Fatal(err)
	}
	s.stop = sync.OnceFunc(func() {
		cancel()
		if err := <-ended; err != nil {
			s.t.Error(err)
		}
		for _, entry := range logs.FilterLevelExact(zap.ErrorLevel).All() {
			if s.expectedError == "" || !strings.Contains(entry.Message, s.expectedError) {
				s.t.Errorf("the daemon logged: %s %v", entry.Message, entry.ContextMap())
			}
		}
	})
	s.t.Cleanup(s.stop)
	return s
}

func (s *site) call(method, path, body string, answer any) {
	s.t.Helper()
	if err := exchange(s.t, method, "http://"+s.address+"/api/v1"+path, body, answer); err != nil {
		s.t.Fatal(err)
	}
}

func exchange(t *testing.T, method, url, body string, answer any) error {
	request, _ := http.NewRequestWithContext(t.Context(), method, url, strings.NewReader(body))
	request.Close = true
	request.Header.Set("Content-Type", "application/json")
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return err
	}
	defer func() { _ = response.Body.Close() }()
	if response.StatusCode/100 != 2 {
		return fmt.Errorf("%s answers %s", url, response.Status)
	}
	return json.NewDecoder(response.Body).Decode(answer)
}

func read[T any](s *site, get func(*store.View) (T, error)) T {
	s.t.Helper()
	db, err := store.OpenReadOnly(s.t.Context(), s.cfg.DataDir)
	if err != nil {
		s.t.Fatal(err)
	}
	defer func() { _ = db.Close() }()
	found, err := store.Read(s.t.Context(), db, get)
	if err != nil {
		s.t.Fatal(err)
	}
	return found
}

func (s *site) ratings(id string, from time.Time) []result.Rating {
	return read(s, func(v *store.View) ([]result.Rating, error) { return v.Ratings(id, from, time.Time{}, 0) })
}

// awaitWindow waits for a stored window with a status, from a time on.
func (s *site) awaitWindow(id string, from time.Time, status result.Status) (found result.Rating) {
	s.t.Helper()
	testserver.Eventually(s.t, func() error {
		for _, found = range s.ratings(id, from) {
			if found.Status == status {
				return nil
			}
		}
		return fmt.Errorf("%s has no %s window since %v", id, status, from)
	})
	return found
}

func TestFiveHundredExchangersLosingTheirBrokerMakeOneNotice(t *testing.T) {
	t.Parallel()
	broker, hook := testserver.StartMosquitto(t, testserver.MosquittoOptions{}), testplant.StartWebhook(t)
	ids := make([]string, 500)
	for i := range ids {
		ids[i] = fmt.Sprint("E-", i)
	}
	s := newSite(t, testplant.Broker(broker.URL)+hook.Config()+testplant.Defaults+testplant.Exchangers(ids...)+
		"max_age: 2s\nalerts: {no_data: {for: 4s, clear_for: 1s}}\n")
	testplant.Feed(t, broker.URL, func(at time.Time) map[string]testplant.Reading {
		readings := map[string]testplant.Reading{}
		for i, id := range ids {
			// They report in different seconds, so their alerts fall into different windows.
			if (int64(i)+at.Unix())%2 == 0 {
				readings[id] = testplant.Sound(at)
			}
		}
		return readings
	})
	s.start().awaitWindow(ids[0], time.Time{}, result.OK)
	broker.Kill()
	lost := hook.Await("", alerts.NoData, alerts.Firing)
	if !strings.Contains(lost.Message, "Check the broker") {
		t.Errorf("the notice says %q", lost.Message)
	}
	broker.Restart()
	if back := hook.Await("", alerts.NoData, alerts.Resolved); back.ID != lost.ID || len(back.Exchangers) != len(ids) {
		t.Errorf("the return is about alert %s with %d exchangers", back.ID, len(back.Exchangers))
	}
	s.stop()
	if notices := hook.Notices(); len(notices) != 2 {
		t.Errorf("got %d notices, want one for the loss and one for the return", len(notices))
	}
}

func TestLateSamplesFillStaleWindowsAndNotifyNobody(t *testing.T) {
	t.Parallel()
	broker, influx, hook := testserver.StartMosquitto(t, testserver.MosquittoOptions{}), testserver.StartInfluxDB(t), testplant.StartWebhook(t)
	s := newSite(t, testplant.Broker(broker.URL)+influx.Config()+hook.Config()+testplant.Defaults+testplant.Exchangers("E-1")+
		"max_age: 1s\nalerts: {low_ft: {for: 0s}}\n").start()
	stale := s.awaitWindow("E-1", time.Time{}, result.Stale).Time
	s.awaitWindow("E-1", stale.Add(time.Second), result.Stale)
	// The first of these windows passed before the daemon started, and have no row at all.
	for at := stale.Add(-4 * time.Second); !at.After(stale); at = at.Add(time.Second) {
		broker.Publish(testplant.LowFt(at).Message("E-1", at))
	}
	testserver.Eventually(t, func() error {
		rows, err := influx.Query(fmt.Sprintf(`SELECT ft FROM exchanger WHERE status = 'ok' AND reason = '' AND ft < 0.75 AND time <= %d`, stale.UnixNano()))
		if len(rows) != 5 {
			return fmt.Errorf("%d of 5 windows are filled: %w", len(rows), err)
		}
		return nil
	})
	if r := s.ratings("E-1", stale)[0]; r.Status != result.OK {
		t.Errorf("the store still has %v", r)
	}
	if s.stop(); len(hook.Notices()) > 0 {
		t.Errorf("the past caused %v", hook.Notices())
	}
}

func TestAJumpOfTheClockLosesAndDoublesNothing(t *testing.T) {
	t.Parallel()
	broker := testserver.StartMosquitto(t, testserver.MosquittoOptions{})
	s := newSite(t, testplant.Broker(broker.URL)+testplant.Defaults+testplant.Exchangers("E-1")).start()
	testplant.Feed(t, broker.URL, func(at time.Time) map[string]testplant.Reading {
		return map[string]testplant.Reading{"E-1": testplant.Sound(at)}
	})
	first := s.awaitWindow("E-1", time.Time{}, result.OK)

	s.skew.Store(int64(1000 * 24 * time.Hour))
	s.awaitWindow("E-1", s.now(), result.Stale)
	if rows := len(s.ratings("E-1", time.Now().Add(time.Hour))); rows > 100 {
		t.Errorf("a jump forward made %d rows", rows)
	}
	s.skew.Store(0)
	back := s.now().Add(2 * time.Second).Truncate(time.Second)
	s.awaitWindow("E-1", back, result.OK)
	testserver.Eventually(t, func() error {
		r := s.ratings("E-1", back)[0]
		if u, _ := r.Get(result.U); !r.Time.Equal(back) || u/testplant.U(back) > 1.000003 || u/testplant.U(back) < 0.999997 {
			return fmt.Errorf("after the clock came back, the window at %v has U %v, want %v at %v", r.Time, u, testplant.U(back), back)
		}
		return nil
	})

	// Set back over time that has been rated, the clock finds those windows taken.
	s.skew.Store(int64(-time.Hour))
	testserver.Eventually(t, func() error {
		if r := s.ratings("E-1", time.Time{})[0]; first.Time.Sub(r.Time) < 30*time.Second {
			return fmt.Errorf("the oldest window is at %v", r.Time)
		}
		return nil
	})
	s.skew.Store(int64(time.Until(first.Time.Add(-2 * time.Second))))
	testserver.Eventually(t, func() error {
		var exchanger api.Exchanger
		if s.call(http.MethodGet, "/exchangers/E-1", "", &exchanger); exchanger.Latest.Time.Before(first.Time.Add(time.Second)) {
			return fmt.Errorf("the latest window is at %v", exchanger.Latest.Time)
		}
		return nil
	})
	if kept := s.ratings("E-1", first.Time)[0]; kept != first {
		t.Errorf("the window from before the jumps has become %v", kept)
	}
}

func TestAlertmanagerIsKeptUpToDate(t *testing.T) {
	t.Parallel()
	broker, manager := testserver.StartMosquitto(t, testserver.MosquittoOptions{}), testserver.StartAlertmanager(t, testplant.StartWebhook(t).URL)
	s := newSite(t, testplant.Broker(broker.URL)+testplant.Defaults+testplant.Exchangers("E-1")+
		fmt.Sprintf("notify: [{type: alertmanager, url: %q}]\nalerts: {no_data: {for: 1s}}\n", manager.URL)).start()
	expectActive := func(want int) {
		t.Helper()
		testserver.Eventually(t, func() error {
			var active []struct{ Labels map[string]string }
			if err := exchange(t, http.MethodGet, manager.URL+"/api/v2/alerts", "", &active); err != nil || len(active) != want {
				return fmt.Errorf("Alertmanager has %v, want %d alerts: %w", active, want, err)
			}
			return nil
		})
	}
	expectActive(1)
	// Alertmanager forgets its alerts in a restart. The daemon renews them each minute, and when it starts.
	s.stop()
	manager.Restart()
	expectActive(0)
	s.start()
	expectActive(1)
	testplant.Feed(t, broker.URL, func(at time.Time) map[string]testplant.Reading {
		return map[string]testplant.Reading{"E-1": testplant.Sound(at)}
	})
	expectActive(0)
}

func TestProfilesAreServedOnLoopbackOnly(t *testing.T) {
	if _, err := serveProfiles(t.Context(), ":0", zap.NewNop()); err == nil {
		t.Error("profiles were served to the network")
	}
	address := testserver.FreeAddress(t)
	stop, err := serveProfiles(t.Context(), address, zap.NewNop())
	if err != nil {
		t.Fatal(err)
	}
	defer stop()
	for host, want := range map[string]int{address: http.StatusOK, "other.example:80": http.StatusForbidden} {
		request, _ := http.NewRequestWithContext(t.Context(), http.MethodGet, "http://"+address+"/debug/pprof/heap", nil)
		request.Host, request.Close = host, true
		response, err := http.DefaultClient.Do(request)
		if err != nil {
			t.Fatal(err)
		}
		if _ = response.Body.Close(); response.StatusCode != want {
			t.Errorf("for the host %s the answer is %s", host, response.Status)
		}
	}
}
