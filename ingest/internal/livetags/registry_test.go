package livetags

import (
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"go.uber.org/zap"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/sample"
)

var start = time.Date(2025, 3, 1, 12, 0, 0, 0, time.UTC).UnixNano()

func at(seconds int64) int64 { return start + seconds*int64(time.Second) }

// rig is a book of the configured tags a and b, with a max_age of a minute.
type rig struct {
	*Registry
	subscription config.Subscription
	topic        string
}

func newRig() *rig {
	cfg := &config.Config{Exchangers: []config.Exchanger{{ID: "E-1"}, {ID: "E-2"}}, Tags: []config.Tag{
		{Name: "a", MaxAge: time.Minute, Exchangers: []int{0}}, {Name: "b", MaxAge: time.Minute, Exchangers: []int{0, 1}},
	}}
	return &rig{Registry: New(cfg, 100*tagCost, zap.NewNop()), subscription: config.Subscription{ClockTolerance: 30 * time.Second}, topic: "gw"}
}

func (r *rig) arrive(name string, second int64, v Value) {
	m := &Message{Topic: r.topic, Subscription: &r.subscription, Arrived: at(second)}
	if tag := r.Track([]byte(name), m); tag != nil {
		r.Record(tag, m, &v)
	}
}

func (r *rig) states(exchanger string, second int64) []sample.TagState {
	return r.List(exchanger, at(second), func(string, bool) string { return "" }).States()
}

func (r *rig) times() (times []int64) {
	for _, s := range r.Take(nil) {
		times = append(times, s.Time)
	}
	return times
}

func TestTimestampsThatCannotBeRightAreReplacedAndReported(t *testing.T) {
	for words, stamp := range map[string]int64{"1 h ahead": at(3600), "not set": 5e9, "neither ISO 8601": -1} {
		r := newRig()
		r.arrive("a", 0, Value{Number: 1, Time: stamp})
		if problems := r.Problems(); len(problems) != 1 || !strings.Contains(problems[0].Reason, words) || !strings.Contains(r.states("", 0)[0].Problem, words) {
			t.Errorf("%s: problems: %v; state: %+v", words, problems, r.states("", 0)[0])
		}
		// The next value is stamped a little before the stray one arrived, and must still replace it.
		r.arrive("a", 1, Value{Number: 2, Time: at(-1)})
		if got := r.times(); !slices.Equal(got, []int64{at(0), at(0) + 1}) || r.states("", 1)[0].Problem != "" {
			t.Errorf("%s: times: %v; state: %+v", words, got, r.states("", 1)[0])
		}
	}
}

func TestASlowClockIsReportedAndABacklogIsNot(t *testing.T) {
	for arrivalRate, reported := range map[int64]bool{0: true, 1: true, 10: false} {
		r := newRig()
		var want []int64
		for second := range int64(60) {
			want = append(want, at(second*arrivalRate-3600))
			r.arrive("a", second, Value{Time: want[second]})
		}
		if got := r.times(); !slices.Equal(got, want) || (len(r.Problems()) > 0) != reported || r.states("", 60)[0].Status != Stale {
			t.Errorf("%d source seconds a second: times %v, problems %v", arrivalRate, got, r.Problems())
		}
	}
}

func TestArrivalTimeIgnoresTheClock(t *testing.T) {
	r := newRig()
	r.subscription.ArrivalTime = true
	r.arrive("a", 0, Value{Time: at(-3600)})
	r.arrive("a", 10, Value{Time: at(3600)})
	r.arrive("a", 11, Value{Time: at(5), Historical: true})
	if got := r.times(); !slices.Equal(got, []int64{at(0), at(10)}) || len(r.Problems()) != 0 {
		t.Errorf("times: %v; problems: %v", got, r.Problems())
	}
}

func TestAGatewayVouchesForAnUnchangedValue(t *testing.T) {
	r := newRig()
	r.arrive("a", 0, Value{Number: 1, Time: at(-600), Sent: at(0)})
	if s := r.Take(nil)[0]; s.Time != at(-600) || s.Time+int64(s.Hold) != at(60) || r.states("", 59)[0].Status != Good || r.states("", 61)[0].Status != Stale {
		t.Errorf("first: %+v", s)
	}
	r.arrive("a", 100, Value{Number: 1, Time: at(-600), Sent: at(100)})
	r.arrive("a", 110, Value{Number: 2, Time: at(99), Sent: at(110)})
	if got := r.times(); !slices.Equal(got, []int64{at(100), at(100) + 1}) || *r.states("", 110)[0].Value != 2 || len(r.Problems()) != 0 {
		t.Errorf("times: %v; problems: %v", got, r.Problems())
	}
}

func TestThisComputersClockGoesBack(t *testing.T) {
	r := newRig()
	r.arrive("a", 3600, Value{Number: 1})
	r.arrive("a", 0, Value{Number: 2})
	if got := r.times(); !slices.Equal(got, []int64{at(3600), at(0)}) || *r.states("", 0)[0].Value != 2 {
		t.Errorf("times: %v", got)
	}
}

func TestAFullQueueCountsDropsAndKeepsEachTagsNewest(t *testing.T) {
	r := newRig()
	r.arrive("b", 0, Value{Held: true})
	for i := range minQueue + 99 {
		r.arrive("a", 0, Value{Number: float64(i)})
	}
	r.MarkStale(r.Find([]byte("b")), at(1), "died")
	samples := r.Take(nil)
	if tail := samples[minQueue:]; len(tail) != 2 || tail[0].Value != minQueue+98 || tail[1].Quality != sample.Gone || r.Counters.Dropped != 99 || r.Waiting() != 0 {
		t.Errorf("past the limit: %+v; counters: %+v", tail, r.Counters)
	}
}

func TestUnusedTagsAndProblemsAreBounded(t *testing.T) {
	r := newRig()
	for i := range 5000 {
		r.arrive("junk"+strconv.Itoa(i), 0, Value{})
		r.Report("junk"+strconv.Itoa(i), at(0), "unreadable")
	}
	r.arrive("a", 0, Value{Number: 1})
	if tags, problems := len(r.states("", 0)), len(r.Problems()); tags > 102 || problems != maxProblems || len(r.Take(nil)) != 1 {
		t.Errorf("tags: %d; problems: %d", tags, problems)
	}
	r.ForgetOld(at(7200))
	if r.arrive("new", 7200, Value{}); len(r.states("", 7200)) != 3 || len(r.Problems()) != 0 {
		t.Errorf("after two hours: %+v", r.states("", 7200))
	}
}

func TestOneNameOnTwoTopicsIsReported(t *testing.T) {
	r := newRig()
	for i, topic := range []string{"old", "gw1", "gw1", "gw2", "gw1"} {
		if r.topic = topic; len(r.Problems()) != 0 {
			t.Fatalf("a move was reported: %v", r.Problems())
		}
		r.arrive("a", int64(i), Value{})
	}
	if problem := r.states("", 5)[0].Problem; !strings.Contains(problem, "both gw2 and gw1") || len(r.Problems()) != 1 {
		t.Errorf("problem: %s", problem)
	}
}

func TestStates(t *testing.T) {
	r := newRig()
	for second := range int64(2000) {
		if second%2 == 0 {
			r.arrive("a", second, Value{Number: 5})
		}
	}
	r.arrive("a", 2000, Value{Fault: "flagged", Evidence: "false"})
	r.arrive("PLC1.B", 2000, Value{})
	states := r.states("E-1", 2001)
	a, b := states[0], states[1]
	if len(states) != 2 || a.Status != Bad || a.Problem != `flagged ("false")` || *a.Value != 5 || a.RatePerMinute < 29.9 || a.RatePerMinute > 30.1 {
		t.Errorf("a: %+v", a)
	}
	if b.Status != NeverSeen || !slices.Equal(b.NearMatches, []string{"PLC1.B"}) || !slices.Equal(b.Exchangers, []string{"E-1", "E-2"}) {
		t.Errorf("b: %+v", b)
	}
	if len(r.states("E-2", 0)) != 1 || len(r.states("E-9", 0)) != 0 || len(r.states("", 0)) != 3 {
		t.Error("the wrong tags are listed")
	}
}
