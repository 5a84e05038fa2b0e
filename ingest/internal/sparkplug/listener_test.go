package sparkplug

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"go.uber.org/zap"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/ingest/internal/livetags"
	"github.com/hxmon/hxmon/internal/model/sample"
)

// rig is a listener to the node g/n and its device d, with a clock that the test moves.
type rig struct {
	*Listener
	t            testing.TB
	payloads     map[string][]byte
	cfg          *config.Config
	subscription config.Subscription
	// hidden, when set, is part of every topic that is not subscribed to.
	hidden string
	now    int64
}

func newRig(t testing.TB, metrics ...string) *rig {
	r := &rig{
		t: t, payloads: sparkplugPayloads(t), cfg: &config.Config{}, now: sparkplugStart.UnixNano(),
		subscription: config.Subscription{Topic: "spBv1.0/#", ClockTolerance: 30 * time.Second},
	}
	for _, name := range metrics {
		r.cfg.Tags = append(r.cfg.Tags, config.Tag{Name: "g/n/" + name, MaxAge: time.Minute})
	}
	r.Listener = NewListener(livetags.New(r.cfg, 1<<20, zap.NewNop()))
	r.Configure(func(topic string) *config.Subscription {
		if !Owns(topic) || r.hidden != "" && strings.Contains(topic, r.hidden) {
			return nil
		}
		return &r.subscription
	}, 100_000, r.now)
	return r
}

func topicOf(verb string) string {
	if verb[0] == 'D' {
		return "spBv1.0/g/" + verb + "/n/d"
	}
	return "spBv1.0/g/" + verb + "/n"
}

func (r *rig) message(topic string) *livetags.Message {
	r.now += int64(time.Second)
	return &livetags.Message{Topic: topic, Subscription: &r.subscription, Arrived: r.now}
}

func (r *rig) send(verb, payload string) *rig {
	r.t.Helper()
	if err := r.Handle(r.message(topicOf(verb)), r.payloads[payload]); err != nil || r.payloads[payload] == nil {
		r.t.Fatalf("%s: %v", payload, err)
	}
	return r
}

func (r *rig) born() *rig {
	r.send("NBIRTH", "nbirth").send("DBIRTH", "dbirth").registry.Take(nil)
	return r
}

func (r *rig) after(wait time.Duration) []Command {
	r.now += int64(wait)
	return r.Tick(r.now, false)
}

// expect checks the samples since the last call, tag by tag. A value that does not hold until replaced is marked with ~.
func (r *rig) expect(want string) []sample.Sample {
	r.t.Helper()
	samples := r.registry.Take(nil)
	slices.SortStableFunc(samples, func(a, b sample.Sample) int { return int(a.Tag - b.Tag) })
	var words []string
	for i, s := range samples {
		word := [...]string{sample.Good: fmt.Sprint(s.Value), sample.Bad: "bad", sample.Gone: "gone"}[s.Quality]
		if s.Historical {
			word += "(historical)"
		} else if s.Hold != sample.Forever && s.Quality != sample.Gone {
			word += "~"
		}
		if i > 0 && samples[i-1].Tag == s.Tag && !s.Historical && s.Time <= samples[i-1].Time {
			r.t.Errorf("%+v would be masked by %+v", s, samples[i-1])
		}
		words = append(words, strings.TrimPrefix(r.cfg.Tags[s.Tag].Name, "g/n/")+"="+word)
	}
	if got := strings.Join(words, " "); got != want {
		r.t.Errorf("got  %s\nwant %s", got, want)
	}
	return samples
}

func (r *rig) expectProblem(metric, words string) {
	r.t.Helper()
	states := r.registry.List("", r.now, func(tag string, _ bool) string { return r.Explain(tag) }).States()
	state := states[slices.IndexFunc(states, func(s sample.TagState) bool { return s.Name == "g/n/"+metric })]
	if !strings.Contains(state.Problem, words) {
		r.t.Errorf("want %q in %+v", words, state)
	}
}

func TestBirthDataDeathAndRebirth(t *testing.T) {
	r := newRig(t, "TI101", "TI102", "d/FI101", "d/TI103")
	births := r.send("NBIRTH", "nbirth").send("DBIRTH", "dbirth").expect("TI101=81.2 TI102=60.1 d/FI101=3.5 d/TI103=-5")
	if births[0].Time != sparkplugStart.UnixNano() {
		t.Errorf("a value that last changed an hour before the birth is dated %v", time.Unix(0, births[0].Time))
	}
	r.send("NDATA", "ndata").send("DDATA", "ddata").expect("TI101=82.5 d/FI101=3.75")
	r.send("NDEATH", "ndeath_of_old_session").expect("")
	if r.after(time.Hour); r.registry.Counters.SequenceGaps != 0 {
		t.Error("a gap was seen")
	}
	r.send("NDEATH", "ndeath").expectProblem("d/FI101", "offline (NDEATH)")
	// The birth's own time lies before the death was heard, and its aliases are the other way round.
	r.send("NBIRTH", "nbirth_swapped").send("NDATA", "ndata").send("DDATA", "ddata").
		expect("TI101=gone TI101=90 TI102=gone TI102=70 TI102=82.5 d/FI101=gone d/TI103=gone")
	r.expectProblem("d/FI101", "blind for want of a birth")
}

func TestADeviceDiesAtItsPayloadsTime(t *testing.T) {
	r := newRig(t, "TI101", "d/FI101").born()
	r.after(10 * time.Second)
	if death := r.send("DDEATH", "ddeath").expect("d/FI101=gone"); death[0].Time != sparkplugStart.Add(4*time.Second).UnixNano() {
		t.Errorf("it died at %v", time.Unix(0, death[0].Time))
	}
}

func TestNullBadAndHistoricalMetrics(t *testing.T) {
	r := newRig(t, "TI101", "TI102").born()
	if old := r.send("NDATA", "ndata_historical").expect("TI101=50(historical)"); old[0].Time != sparkplugStart.Add(-10*time.Minute).UnixNano() {
		t.Errorf("the historical value is %+v", old)
	}
	if live := r.registry.Find([]byte("g/n/TI101")).Latest(); live.Value != 81.2 {
		t.Errorf("the live value is %+v", live)
	}
	r.send("NDATA", "ndata_unusable").expect("TI101=bad TI102=bad")
	r.send("NDATA", "ndata_good_quality").expect("TI101=bad TI102=62")
}

func TestDatatypes(t *testing.T) {
	r := newRig(t, "int8", "int16", "int32", "int64", "int8_unextended", "int16_unextended", "uint8", "uint16", "uint32", "uint64", "zero", "text", "word", "switch")
	r.send("NBIRTH", "types").expect("int8=-5 int16=-300 int32=-70000 int64=-5e+09 int8_unextended=-5 int16_unextended=-300 " +
		"uint8=251 uint16=65236 uint32=4e+09 uint64=5e+09 zero=0 text=81.2 word=bad switch=bad")
	r.send("NDATA", "types_without_datatype").expect("int16=-5")
}

func TestTemplates(t *testing.T) {
	r := newRig(t, "E-101/Hot/In", "E-101/Flow", "After", "_types_/Exchanger/Flow")
	r.send("NBIRTH", "templates").expect("E-101/Hot/In=180 E-101/Flow=3 After=1")
	r.send("NDATA", "templates_data").expect("E-101/Hot/In=181 E-101/Flow=4")
	r.send("NDATA", "templates_bad").expect("E-101/Flow=bad")
}

func TestCompressedPayloads(t *testing.T) {
	newRig(t, "TI101").born().send("NDATA", "ndata_gzip").send("NDATA", "ndata_deflate").expect("TI101=82.5 TI101=83")
}

func TestBadMessagesChangeNothing(t *testing.T) {
	r := newRig(t, "TI101").born()
	for _, c := range []struct{ topic, payload, want string }{
		{topicOf("NBIRTH"), string(r.payloads["nbirth_swapped"][:40]), "cut short"},
		{topicOf("NDEATH"), `{"value":1}`, "not Sparkplug B"},
		{topicOf("NDATA"), string(r.payloads["ndata_bomb"]), "larger than max_message_size"},
		{topicOf("NDATA"), strings.Repeat("\x12\x00", maxMetrics+1), "more than 200000 metrics"},
		{"spBv1.0/g/DDATA/n", string(r.payloads["ndata"]), "the topic is not"},
		{"spBv1.0/STATE/scada", `{"online":true}`, "<nil>"},
		{"spBv1.0/g/NCMD/n", string(r.payloads["ndata"]), "<nil>"},
	} {
		if err := r.Handle(r.message(c.topic), []byte(c.payload)); !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("%s: got %v, want %q", c.topic, err, c.want)
		}
	}
	r.send("NDATA", "ndata").expect("TI101=82.5")
}

func TestAGapEndsTheHoldOfEarlierValues(t *testing.T) {
	r := newRig(t, "TI101", "TI102").born()
	r.send("NDATA", "ndata_after_gap").expect("TI101=83")
	if commands := r.after(reorderTimeout); len(commands) != 0 || r.registry.Counters.SequenceGaps != 1 {
		t.Errorf("commands: %v; counters: %+v", commands, r.registry.Counters)
	}
	r.expect("TI102=60.1~")
	r.expectProblem("TI102", "was lost")
}

func TestWhatIsNoGap(t *testing.T) {
	for name, story := range map[string]func(*rig){
		"reordering": func(r *rig) {
			r.born().send("NDATA", "ndata_after_gap").send("NDATA", "ndata").expect("TI101=83 TI101=82.5(historical)")
		},
		"a repeat":                   func(r *rig) { r.born().send("NDATA", "ndata").send("NDATA", "ndata").send("DDATA", "ddata") },
		"wrapping":                   func(r *rig) { r.send("NBIRTH", "nbirth_at_255").send("NDATA", "ndata_at_0") },
		"devices are not subscribed": func(r *rig) { r.hidden = "DDATA"; r.born().send("NDATA", "ndata_after_gap") },
	} {
		r := newRig(t, "TI101")
		story(r)
		if r.after(time.Minute); r.registry.Counters.SequenceGaps != 0 {
			t.Errorf("%s counts as a gap", name)
		}
	}
}

func TestValuesDoNotHoldWhenADeathCannotBeHeard(t *testing.T) {
	r := newRig(t, "TI101")
	r.hidden = "NDEATH"
	r.send("NBIRTH", "nbirth").expect("TI101=81.2~")
}

func TestALateJoinerIsBlindAndPassive(t *testing.T) {
	r := newRig(t, "TI101", "TI102")
	r.expectProblem("TI101", "no birth or data has come from a Sparkplug node g/n")
	r.send("NDATA", "ndata").expect("")
	r.expectProblem("TI101", "blind for want of a birth: g/n sends aliases that no birth heard so far has named; wait for")
	if commands := r.after(time.Minute); len(commands) != 0 || len(r.registry.Problems()) != 1 {
		t.Errorf("commands: %v; problems: %v", commands, r.registry.Problems())
	}
	r.send("NDATA", "ndata_named").expect("TI101=84")
	if r.born(); len(r.registry.Problems()) != 0 {
		t.Errorf("after the birth: %v", r.registry.Problems())
	}
}

func TestRebirthRequestsAreThrottled(t *testing.T) {
	r := newRig(t, "TI101")
	r.subscription.RequestRebirth = true
	if err := r.Handle(r.message("spBv1.0/g/NDATA/unused"), r.payloads["ndata"]); err != nil {
		t.Fatal(err)
	}
	var asked []int
	for second := range 300 {
		for _, command := range r.send("NDATA", "ndata").after(0) {
			if asked = append(asked, second); command.Topic != "spBv1.0/g/NCMD/n" {
				t.Errorf("asked on %s", command.Topic)
			}
		}
	}
	if !slices.Equal(asked, []int{0, 30, 90, 210}) || len(r.born().after(time.Hour)) != 0 {
		t.Errorf("asked at %v seconds, or after the birth", asked)
	}
	if got := rebirthRequest(sparkplugStart.UnixNano()); !bytes.Equal(got, r.payloads["rebirth"]) {
		t.Errorf("the request is %x", got)
	}
}

func TestRetainedBirthsGiveAliasesOnly(t *testing.T) {
	r := newRig(t, "TI101", "d/FI101")
	for _, birth := range []string{"DBIRTH", "NBIRTH"} {
		if err := r.Handle(r.message(certificates+topicOf(birth)), r.payloads[strings.ToLower(birth)]); err != nil {
			t.Fatal(err)
		}
	}
	r.expect("")
	r.send("NDATA", "ndata").send("DDATA", "ddata").expect("TI101=82.5 d/FI101=3.75")
}

func TestALostBroker(t *testing.T) {
	r := newRig(t, "TI101", "TI102").born()
	r.Suspend(r.now)
	r.expect("TI101=gone TI102=gone")
	r.send("NDATA", "ndata").expect("TI101=81.2 TI101=82.5 TI102=60.1")

	// This time messages were missed, and one of them may have been a birth with other aliases.
	r.Suspend(r.now)
	r.send("NDATA", "ndata_at_0").expect("TI101=gone TI102=gone")
	r.expectProblem("TI101", "blind for want of a birth")
}

func TestANodeMovesToAnotherBroker(t *testing.T) {
	r := newRig(t, "TI101").born()
	other := NewListener(r.registry)
	other.Configure(r.route, r.limit, r.now)
	if err := other.Handle(r.message(topicOf("NBIRTH")), r.payloads["nbirth_swapped"]); err != nil {
		t.Fatal(err)
	}
	// The first broker notices only when the keep-alive runs out.
	r.send("NDEATH", "ndeath").expect("TI101=90")
}

func FuzzListener(f *testing.F) {
	verbs := []string{"NBIRTH", "DBIRTH", "NDATA", "DDATA", "DDEATH", "NDEATH"}
	payloads := sparkplugPayloads(f)
	for _, payload := range payloads {
		f.Add(payloads["templates"], payload, uint8(2))
		f.Add(payload, payloads["ndata"], uint8(2))
	}
	f.Fuzz(func(t *testing.T, birth, next []byte, verb uint8) {
		r := newRig(t, "TI101", "TI102", "E-101/Flow", "d/FI101")
		_ = r.Handle(r.message(topicOf("NBIRTH")), birth)
		_ = r.Handle(r.message(topicOf(verbs[int(verb)%len(verbs)])), next)
		r.after(time.Minute)
		for _, s := range r.registry.Take(nil) {
			if math.IsNaN(s.Value) || math.IsInf(s.Value, 0) || s.Time <= 0 || s.Time > r.now {
				t.Errorf("passed %+v", s)
			}
		}
	})
}
