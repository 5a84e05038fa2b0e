package ingest

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/ingest/internal/wire"
	"github.com/hxmon/hxmon/internal/model/sample"
)

// unconnected returns a subscriber to everything, which a test feeds by hand.
func unconnected(t testing.TB, tags ...string) *Subscriber {
	return NewSubscriber(plantWith(t, `{url: tcp://127.0.0.1, subscriptions: ["#"]}`, tags...), SubscriberOptions{})
}

func arriving(topic, payload string) *wire.Message {
	return &wire.Message{Topic: []byte(topic), Payload: []byte(payload), Size: len(payload), Arrived: sparkplugStart}
}

func TestATagGoesByAnyOfItsNames(t *testing.T) {
	const litmus, flat = `{"deviceName":"plc1","tagName":"TI101","value":7,"success":true}`, `{"temperature":7,"unit":"degC"}`
	for _, c := range []struct{ tag, payload string }{
		{"TI101", litmus}, {"gw", litmus}, {"gw/TI101", litmus}, {"plc1/TI101", litmus}, {"gw/temperature", flat}, {"gw", flat},
	} {
		s := unconnected(t, c.tag)
		message := arriving("gw", c.payload)
		s.links[0].intake.Handle(message)
		// The connection reuses its buffer, so nothing may keep pointing into it.
		clear(message.Topic)
		clear(message.Payload)
		if samples, tags := s.Take(nil), s.Tags(""); len(samples) != 1 || samples[0].Value != 7 || len(tags) != 1 || tags[0].Topic != "gw" {
			t.Errorf("%s in %s: %+v, %+v", c.tag, c.payload, samples, tags)
		}
	}
}

func TestAWordInAFlatObjectIsBadOnlyWhereAValueIsExpected(t *testing.T) {
	s := unconnected(t, "gw/TI101")
	s.links[0].intake.Handle(arriving("gw", `{"TI101":"I/O Timeout","unit":"degC"}`))
	if samples := s.Take(nil); len(samples) != 1 || samples[0].Quality != sample.Bad || len(s.Tags("")) != 1 || len(s.TopicProblems()) != 0 {
		t.Errorf("%+v, %+v, %+v", samples, s.Tags(""), s.TopicProblems())
	}
}

func TestALiveMessageDoesNotMakeTheBacklogYounger(t *testing.T) {
	s, queued := unconnected(t, "a"), arriving("a", "1")
	in := &s.links[0].intake
	in.upToDateAt, queued.Queued = queued.Arrived.Add(-time.Hour), true
	in.SetCatchingUp(true)
	in.Handle(arriving("other", "1"))
	if in.Handle(queued); len(s.Take(nil)) != 0 || s.Counters().Undated != 1 {
		t.Errorf("counters: %+v", s.Counters())
	}
}

func TestOverloadIsReported(t *testing.T) {
	s, message := unconnected(t, "a"), arriving("a", "1")
	for s.Counters().Dropped < 10 {
		s.links[0].intake.Handle(message)
	}
	s.links[0].connected = true
	if s.upkeep(time.Now()); !strings.Contains(s.Brokers()[0].Detail, "10 were dropped") {
		t.Errorf("state: %+v", s.Brokers())
	}
	if s.upkeep(time.Now().Add(time.Minute)); len(s.Brokers()[0].Problems) != 0 {
		t.Errorf("a minute later: %+v", s.Brokers())
	}
}

func TestALinkAtItsCapacityIsReported(t *testing.T) {
	s, now := unconnected(t, "a"), time.Now()
	link := s.links[0]
	link.connected, link.loadSince = true, now
	for i, busy := range []time.Duration{loadPeriod / 2, loadPeriod, 0} {
		link.noteLoad(now.Add(time.Duration(i+1)*loadPeriod), busy)
		if detail := s.Brokers()[0].Detail; strings.Contains(detail, saturation) != (busy == loadPeriod) {
			t.Errorf("busy for %v: %s", busy, detail)
		}
	}
}

func TestTheNarrowestSubscriptionWins(t *testing.T) {
	tree := &routeTree{}
	for _, filter := range []string{"#", "a/#", "a/+/c", "a/b/c", "+/x", "$share/group/s/t", "$sparkplug/#"} {
		tree.add(&route{Subscription: &config.Subscription{Topic: filter}})
	}
	for topic, want := range map[string]string{
		"a/b/c": "a/b/c", "a/z/c": "a/+/c", "a//c": "a/+/c", "a": "a/#", "a/b/c/d": "a/#", "/x": "+/x", "b/x/": "#",
		"s/t": "$share/group/s/t", "$SYS/x": "", "$sparkplug/x": "$sparkplug/#",
	} {
		if got := tree.find(topic, false); (got == nil) != (want == "") || got != nil && got.Topic != want {
			t.Errorf("%s: got %+v, want %s", topic, got, want)
		}
	}
}

// steadyTraffic returns one message of each common kind, and a subscriber that knows their tags.
func steadyTraffic(t testing.TB) (*Subscriber, map[string]*wire.Message) {
	s, payloads, now := unconnected(t, "plant/E-101/TI101", "Chan.Dev.TI101", "g/n/TI101", "g/n/TI102"), sparkplugPayloads(t), sparkplugStart
	s.links[0].intake.Handle(arriving("spBv1.0/g/NBIRTH/n", string(payloads["nbirth"])))
	item := fmt.Sprintf(`{"id":"Chan.Dev.TI101","v":81.25,"q":true,"t":%d}`, now.UnixMilli())
	return s, map[string]*wire.Message{
		"plain":          arriving("plant/E-101/TI101", "81.25"),
		"stamped":        arriving("plant/E-101/TI101", stamped(81.25, now)),
		"ISO":            arriving("plant/E-101/TI101", `{"value":81.25,"time":"2025-03-01T12:00:00Z"}`),
		"unused":         arriving("plant/flat", `{"TI101":81.25,"TI102":60.1}`),
		"Kepware of 100": arriving("iotgateway", fmt.Sprintf(`{"timestamp":%d,"values":[%s]}`, now.UnixMilli(), strings.Repeat(item+",", 99)+item)),
		"Sparkplug":      arriving("spBv1.0/g/NDATA/n", string(payloads["ndata_good_quality"])),
	}
}

func TestSteadyTrafficAllocatesNothing(t *testing.T) {
	s, messages := steadyTraffic(t)
	var batch []sample.Sample
	for name, message := range messages {
		if allocations := testing.AllocsPerRun(100, func() { s.links[0].intake.Handle(message); batch = s.Take(batch) }); allocations > 0 {
			t.Errorf("%s: %v allocations a message", name, allocations)
		}
	}
	if counters := s.Counters(); counters.Malformed != 0 || counters.Samples < 10000 {
		t.Errorf("counters: %+v", counters)
	}
}

func BenchmarkIntake(b *testing.B) {
	s, messages := steadyTraffic(b)
	var batch []sample.Sample
	for name, message := range messages {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				s.links[0].intake.Handle(message)
				batch = s.Take(batch)
			}
		})
	}
}
