package monitor_test

import (
	"fmt"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/core/monitor"
	"github.com/hxmon/hxmon/internal/dev/simulate"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/model/sample"
)

// revise works the late samples into the rig's rows.
func (r *rig) revise() {
	for _, revision := range r.Revisions() {
		at, found := slices.BinarySearchFunc(r.ratings, revision.Time, func(r result.Rating, t time.Time) int { return r.Time.Compare(t) })
		if !found {
			if revised, ok := r.Revise(revision, nil); ok {
				r.ratings = slices.Insert(r.ratings, at, revised)
			}
		} else if revised, ok := r.Revise(revision, &r.ratings[at]); ok {
			r.ratings[at] = revised
		}
	}
}

func (r *rig) restart(state []byte) {
	r.Monitor = monitor.New(r.cfg, r.recorder)
	if err := r.Restore(0, state); err != nil {
		r.t.Fatal(err)
	}
	r.Start(r.now)
}

func (r *rig) snapshot() []byte {
	state, err := r.Snapshot(0)
	if err != nil {
		r.t.Fatal(err)
	}
	return state
}

func rigFor(t *testing.T, h *history) *rig {
	r := &rig{recorder: &recorder{}, t: t, cfg: h.config(t), now: start}
	r.Monitor = monitor.New(r.cfg, r.recorder)
	r.Start(start)
	return r
}

// offGrid is a short history whose samples fall inside the windows, so every mean depends on the sample before.
func offGrid() *history {
	h := ordinary(7)
	h.every, h.interval, h.days = 7*time.Second, time.Minute, 2.0/24
	for i := range h.Sensors {
		h.Sensors[i].Glitches = 0
	}
	return h
}

func sameRows(t *testing.T, got, want []result.Rating) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%d rows, want %d", len(got), len(want))
	}
	for i := range want {
		if !got[i].Time.Equal(want[i].Time) || got[i].Status != want[i].Status {
			t.Fatalf("row %d is %s (%s) at %v, want %s at %v", i, got[i].Status, got[i].Reason, got[i].Time, want[i].Status, want[i].Time)
		}
		for _, field := range []result.Field{result.HotIn, result.HotFlow, result.ColdOut, result.ColdFlow} {
			value := get(t, &want[i].Values, field)
			near(t, want[i].Time.Format(time.TimeOnly+" ")+field.Name(), get(t, &got[i].Values, field), value, 1e-9*value)
		}
	}
}

// TestLateSamplesGiveTheRowsOfSamplesOnTime cuts some or all tags off for 40 minutes, and delivers what they missed later.
func TestLateSamplesGiveTheRowsOfSamplesOnTime(t *testing.T) {
	for name, c := range map[string]struct {
		cutOff             int
		afterLive, stopped bool
	}{
		"a broker's backlog":           {cutOff: 6},
		"one gateway's backlog":        {cutOff: 2},
		"forwarded after live data":    {cutOff: 2, afterLive: true},
		"a backlog after a clean stop": {cutOff: 6, stopped: true},
	} {
		t.Run(name, func(t *testing.T) {
			h := offGrid()
			r := rigFor(t, h)
			from, to := start.Add(30*time.Minute+20*time.Second), start.Add(70*time.Minute+30*time.Second)
			var backlog []sample.Sample
			var state []byte
			for ; r.now.Before(onDay(h.days)); r.now = r.now.Add(h.every) {
				samples := row(r.cfg, r.now, h.Read(r.now))
				if r.now.After(from) && r.now.Before(to) {
					backlog, samples = append(backlog, samples[:c.cutOff]...), samples[c.cutOff:]
					if c.stopped && state == nil {
						r.Stop()
						state = r.snapshot()
					}
					if c.stopped {
						continue
					}
				} else if len(backlog) > 0 && (!c.afterLive || r.now.After(to.Add(10*time.Minute))) {
					if c.stopped {
						r.restart(state)
					}
					for piece := range slices.Chunk(backlog, 100) {
						r.Add(piece)
						r.revise()
					}
					backlog = nil
				}
				r.Add(samples)
				r.Advance(r.now)
				r.revise()
			}
			r.Advance(onDay(h.days))
			want := h.replay(t).ratings
			if c.afterLive {
				// Forwarded samples fill the window in which live data resumed, but only nearly.
				join := int(to.Sub(start) / time.Minute)
				near(t, "the joining window", get(t, &r.ratings[join].Values, result.U)/get(t, &want[join].Values, result.U), 1, 0.01)
				r.ratings[join] = want[join]
			}
			sameRows(t, r.ratings, want)
			for _, alert := range r.changes {
				if alert.Kind != alerts.NoData || c.stopped {
					t.Errorf("late samples raised %+v", alert)
				}
			}
		})
	}
}

func TestRepeatedSamplesChangeNothing(t *testing.T) {
	h := offGrid()
	r := rigFor(t, h)
	var sent []sample.Sample
	for ; r.now.Before(onDay(h.days)); r.now = r.now.Add(h.every) {
		samples := row(r.cfg, r.now, h.Read(r.now))
		sent = append(sent, samples...)
		r.Add(append(samples, sent[max(0, len(sent)-200):max(0, len(sent)-180)]...))
		r.Advance(r.now)
		r.revise()
	}
	r.Advance(onDay(h.days))
	sameRows(t, r.ratings, h.replay(t).ratings)
}

func TestStrayOldSampleTouchesFewWindows(t *testing.T) {
	r := newRig(t, textbook)
	r.Add(row(r.cfg, time.Unix(5, 0), balanced))
	if revisions := r.Revisions(); len(revisions) > 10 {
		t.Errorf("%d windows to revise", len(revisions))
	}
}

func longHistory() *history {
	h := ordinary(11)
	h.every, h.interval, h.days, h.baselineDays = time.Hour, time.Hour, 75, 10
	h.Fouling = simulate.Cleaned(simulate.Linear(10, limit/35), 55, 0.8)
	return h
}

func TestRestartsChangeNothing(t *testing.T) {
	h := longHistory()
	r := rigFor(t, h)
	for hour := range int(h.days * 24) {
		r.run(1, h.Read(r.now))
		if hour%37 == 0 {
			r.restart(r.snapshot())
		}
	}
	want := h.replay(t)
	if len(want.changes) < 4 || len(want.cleanings) != 1 {
		t.Fatalf("the history is too quiet to show anything: %v, %v", want.changes, want.cleanings)
	}
	if !reflect.DeepEqual(r.changes, want.changes) || !reflect.DeepEqual(r.cleanings, want.cleanings) ||
		!reflect.DeepEqual(r.days, want.days) || !reflect.DeepEqual(r.outlooks, want.outlooks) {
		t.Errorf("with restarts: %+v\nwithout: %+v", r.changes, want.changes)
	}
	if size := len(r.snapshot()); size > 24<<10 {
		t.Errorf("the state takes %d bytes", size)
	}
}

func TestRebuildAndRelearnFromTheStore(t *testing.T) {
	h := longHistory()
	stored, r := h.replay(t), rigFor(t, h)
	if !r.NeedsBaseline(0) {
		t.Fatal("an empty baseline is not asked for")
	}
	// More of the period replaces less of it, and less never replaces more.
	for _, windows := range []int{30, len(stored.ratings), 5} {
		if err := r.Relearn(0, func(_, _ time.Time, visit func(*result.Rating) error) (err error) {
			for i := 0; i < windows && err == nil; i++ {
				err = visit(&stored.ratings[i])
			}
			return err
		}); err != nil {
			t.Fatal(err)
		}
	}
	r.Rebuild(0, stored.days, nil)
	if want := stored.outlooks[len(stored.outlooks)-1]; !reflect.DeepEqual(r.Monitor.Outlook(0), want) || !reflect.DeepEqual(r.cleanings, stored.cleanings) {
		t.Errorf("rebuilt %+v, want %+v", r.Monitor.Outlook(0), want)
	}
	r.now = stored.last().Time
	r.Start(r.now)
	r.run(1, h.Read(r.now))
	near(t, "the clean U", get(t, &r.last().Values, result.CleanU), get(t, &stored.last().Values, result.CleanU), 1e-6)

	r.cleanings = nil
	r.Rebuild(0, stored.days, []result.Cleaning{{Time: onDay(72.2), Recorded: true}, {Time: onDay(55), Recorded: true}})
	if outlook := r.Monitor.Outlook(0); len(r.cleanings) > 0 || outlook.Forecast != nil || !strings.Contains(outlook.NoForecast, "since the last cleaning, and has it on 3") {
		t.Errorf("after recorded cleanings: %+v, and detected %v", outlook, r.cleanings)
	}
}

func TestReconfigureKeepsTheOpenWindow(t *testing.T) {
	r := newRig(t, textbook)
	r.run(70, with(simulate.ColdFlow, 1.5))
	r.wantFiring(alerts.Imbalance)
	r.send("THI", 30*time.Second, 182)
	r.cfg = parse(t, strings.Replace(textbook, "area: 15 m2", "area: 30 m2\n    alerts: {imbalance: off}", 1))
	r.Monitor = r.Reconfigure(r.cfg)
	r.wait(time.Minute)
	near(t, "the hot inlet", get(t, &r.last().Values, result.HotIn), 181, 1e-12)
	near(t, "UA over U", get(t, &r.last().Values, result.UA)/get(t, &r.last().Values, result.U), 30, 1e-9)
	if episodes := r.episodes(alerts.Imbalance); len(r.ratings) != 71 || len(episodes) != 1 || episodes[0].State != alerts.Resolved {
		t.Errorf("%d rows, and the alerts %+v", len(r.ratings), episodes)
	}
}

func TestClockJumps(t *testing.T) {
	r := newRig(t, textbook)
	r.run(5, balanced)
	r.wait(50 * 365 * simulate.Day)
	r.run(120, balanced)
	if r.want(result.OK, ""); len(r.ratings) > 160 {
		t.Errorf("the jump made %d rows", len(r.ratings))
	}
	r.now = start.Add(10 * time.Minute)
	r.Rewind(r.now)
	r.run(1, with(simulate.HotIn, 181))
	if last := r.last(); !last.Time.Equal(start.Add(10*time.Minute)) || last.Status != result.OK || get(t, &last.Values, result.HotIn) != 181 {
		t.Errorf("after the clock came back: %+v", last)
	}
}

func TestNewerStateIsRefused(t *testing.T) {
	if err := newRig(t, textbook).Restore(0, []byte(`{"version":99}`)); err == nil || !strings.Contains(err.Error(), "version 99") {
		t.Errorf("got %v", err)
	}
}

func TestReplayIsTheSameOnAnyNumberOfCores(t *testing.T) {
	h := longHistory()
	cfg := h.config(t)
	for i := range 4 {
		twin := cfg.Exchangers[0]
		twin.ID, twin.FoulingLimit = fmt.Sprint("twin ", i), limit*float64(i+2)/5
		cfg.Exchangers = append(cfg.Exchangers, twin)
	}
	var samples []sample.Sample
	for at := start; at.Before(onDay(h.days + 50)); at = at.Add(h.every) {
		if day := dayOf(at); day < 70 || day > 110 {
			samples = append(samples, row(cfg, at, h.Read(at))...)
		}
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	var want *recorder
	for _, cores := range []int{1, 2, 5} {
		runtime.GOMAXPROCS(cores)
		got := &recorder{}
		replay := monitor.NewReplay(cfg, got)
		// Small batches are played on one core, and large ones while the caller already refills its buffer.
		sizes, rest, buffer := []int{1000*cores + 1, 40000, 2500, 7, 3000}, samples, []sample.Sample(nil)
		for i := 0; len(rest) > 0; i++ {
			buffer = append(buffer[:0], rest[:min(len(rest), sizes[i%len(sizes)])]...)
			replay.Add(buffer)
			clear(buffer)
			rest = rest[len(buffer):]
		}
		if replay.Finish(); want == nil {
			want = got
		}
		if len(got.changes) < 15 || !reflect.DeepEqual(got, want) {
			t.Errorf("%d cores give %d rows and %d alert changes; one gives %d and %d", cores, len(got.ratings), len(got.changes), len(want.ratings), len(want.changes))
		}
	}
}
