package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/dev/testplant"
	"github.com/hxmon/hxmon/internal/dev/testserver"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/storage/store"
)

var (
	faultCount = flag.Int("faults", 3, "the number of kills in TestFaults")
	faultSeed  = flag.Uint64("fault-seed", 1, "the seed of TestFaults")
)

var soundIDs = []string{"E-1", "E-2", "E-3", "E-4", "E-5", "E-6", "E-7", "E-8"}

// faultyPlant has one alert that stands throughout, and one that fires and ends every six seconds.
func faultyPlant(at time.Time) map[string]testplant.Reading {
	flaky := testplant.Sound(at)
	if at.Unix()%6 < 3 {
		flaky.HotIn = -9999
	}
	readings := map[string]testplant.Reading{"crossed": testplant.LowFt(at), "flaky": flaky}
	for _, id := range soundIDs {
		readings[id] = testplant.Sound(at)
	}
	return readings
}

type faultRun struct {
	t      *testing.T
	daemon *runningDaemon
	broker *testserver.Mosquitto
	influx *testserver.InfluxDB
	hook   *testplant.Webhook
	kills  map[string]int
	// open holds the windows, in Unix seconds, whose samples were only in the memory of a process when it was killed.
	open map[int64]bool
}

// TestFaults kills the daemon, the broker and InfluxDB with SIGKILL while a known feed runs.
func TestFaults(t *testing.T) {
	t.Parallel()
	f := &faultRun{
		t: t, broker: testserver.StartMosquitto(t, testserver.MosquittoOptions{Persistent: true}), influx: testserver.StartInfluxDB(t),
		hook: testplant.StartWebhook(t), kills: map[string]int{}, open: map[int64]bool{},
	}
	// With this max_age, a lost sample cannot hide behind the one before it.
	f.daemon = newDaemon(t, testplant.Broker(f.broker.URL)+f.influx.Config()+f.hook.Config()+testplant.Defaults+
		"max_age: 1s\nalerts: {low_ft: {for: 1s}, sensor: {for: 1s}}\n"+testplant.Exchangers(append([]string{"crossed", "flaky"}, soundIDs...)...)).start()
	f.daemon.await("/readyz", http.StatusOK, "")
	testplant.Feed(t, f.broker.URL, faultyPlant)
	from := f.daemon.awaitRated(soundIDs[0], time.Time{})

	random := rand.New(rand.NewPCG(*faultSeed, 0))
	var victims []int
	for range *faultCount {
		if len(victims) == 0 {
			victims = random.Perm(3)
		}
		time.Sleep(time.Duration(random.IntN(1000)) * time.Millisecond)
		f.inject(victims[0], time.Duration(random.IntN(2500))*time.Millisecond, random.IntN(4) == 0)
		victims = victims[1:]
	}
	f.hook.Down.Store(false)
	if f.influx.PID() == 0 {
		f.influx.Restart()
	}
	f.hook.Await("crossed", alerts.LowFt, alerts.Firing)
	f.hook.Await("flaky", alerts.Sensor, alerts.Resolved)
	to := f.daemon.awaitRated(soundIDs[0], time.Now())
	raised := readStore(t, f.daemon.dataDir(), func(v *store.View) ([]plant.AlertEntry, error) { return v.Alerts(plant.AlertQuery{}) })

	var windows, notices string
	testserver.Eventually(t, func() error {
		var windowErr, noticeErr error
		windows, windowErr = f.checkWindows(from, to)
		notices, noticeErr = f.checkNotices(raised)
		return errors.Join(windowErr, noticeErr)
	})
	t.Logf("kills: %v in %v\n%s\n%s", f.kills, to.Sub(from), windows, notices)
}

// inject leaves InfluxDB and the webhook down through the next fault, so that faults overlap.
func (f *faultRun) inject(victim int, downFor time.Duration, webhookDown bool) {
	influxWasDown := f.influx.PID() == 0
	f.hook.Down.Store(webhookDown)
	switch victim {
	case 0:
		f.kills["hxmon"]++
		f.daemon.Kill()
		f.markOpen(readStore(f.t, f.daemon.dataDir(), (*store.View).NewestClosed).Unix()+1, time.Now().Unix())
		time.Sleep(downFor)
		f.daemon.Restart()
	case 1:
		f.kills["mosquitto"]++
		before := time.Now()
		f.broker.Kill()
		f.markOpen(before.Unix(), time.Now().Unix())
		time.Sleep(downFor)
		f.broker.Restart()
	case 2:
		if influxWasDown {
			f.influx.Restart()
		}
		f.kills["influxd"]++
		f.influx.Kill()
		time.Sleep(downFor)
		return
	}
	// The backlog of this fault must be stored before the next, or that one would lose samples it cannot be blamed for.
	f.daemon.awaitRated(soundIDs[0], f.daemon.awaitRated(soundIDs[0], time.Now()).Add(time.Second))
	if influxWasDown {
		f.influx.Restart()
	}
}

func (f *faultRun) markOpen(first, last int64) {
	for second := first; second <= last; second++ {
		f.open[second] = true
	}
}

func (f *faultRun) checkWindows(from, to time.Time) (string, error) {
	var right, lost, closed int
	for _, id := range soundIDs {
		rows, err := f.influx.Query(fmt.Sprintf(`SELECT status, u_w_m2k FROM exchanger WHERE exchanger = '%s'`, id))
		if err != nil {
			return "", err
		}
		points := map[int64]testserver.InfluxRow{}
		for _, row := range rows {
			points[int64(row.Numbers["time"])/1000] = row
		}
		for _, r := range f.daemon.stored(id, from) {
			if r.Time.After(to) {
				break
			}
			if closed++; points[r.Time.Unix()].Texts["status"] != string(r.Status) {
				return "", fmt.Errorf("%s at %v is %s in the store and %v in InfluxDB", id, r.Time, r.Status, points[r.Time.Unix()])
			}
		}
		for at := from; !at.After(to); at = at.Add(time.Second) {
			point := points[at.Unix()]
			switch rated := point.Texts["status"] == string(result.OK); {
			case rated && isRightU(point.Numbers["u_w_m2k"], at):
				right++
			case !rated && f.open[at.Unix()]:
				lost++
			default:
				return "", fmt.Errorf("%s at %v is %v, want U %v", id, at, point, testplant.U(at))
			}
		}
	}
	return fmt.Sprintf("windows: %d fed, %d right in InfluxDB, %d open at a kill and lost; all %d closed ones are in InfluxDB", right+lost, right, lost, closed), nil
}

func (f *faultRun) checkNotices(raised []plant.AlertEntry) (string, error) {
	all := f.hook.Notices()
	// A notice may come twice in a row, when the daemon was killed between sending it and noting that.
	notices := slices.CompactFunc(slices.Clone(all), func(a, b alerts.Notice) bool { return a.DeliveryID == b.DeliveryID })
	standing, got := map[string]string{}, map[string]alerts.State{}
	for _, n := range notices {
		subject := n.Exchanger + " " + string(n.Kind)
		if firing := n.State == alerts.Firing; firing && standing[subject] == "" && got[n.ID] == "" {
			standing[subject] = n.ID
		} else if !firing && standing[subject] == n.ID && n.Kind != alerts.LowFt {
			standing[subject] = ""
		} else {
			return "", fmt.Errorf("a notice is false, repeated or out of order: %v", n)
		}
		got[n.ID] = n.State
	}
	for _, alert := range raised {
		if state := got[alert.ID]; state != alert.State && state != alerts.Resolved {
			return "", fmt.Errorf("the webhook has %s of %v", cmp.Or(state, "nothing"), alert.Alert)
		}
	}
	return fmt.Sprintf("alerts: %d raised, all delivered in order, in %d notices and %d repeats", len(raised), len(notices), len(all)-len(notices)), nil
}
