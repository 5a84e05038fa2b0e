package ingest

import (
	"fmt"
	"net"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/eclipse/paho.mqtt.golang/packets"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/sample"
)

// feed hands payloads on one topic to a subscriber, a second apart, and describes the samples.
func feed(s *Subscriber, topic string, payloads ...string) string {
	var values []string
	for i, payload := range payloads {
		message := arriving(topic, payload)
		message.Arrived = message.Arrived.Add(time.Duration(i) * time.Second)
		s.links[0].intake.Handle(message)
		clear(message.Payload)
	}
	for _, taken := range s.Take(nil) {
		values = append(values, map[bool]string{true: fmt.Sprintf("%.6g", taken.Value), false: "bad"}[taken.Quality == sample.Good])
	}
	return strings.Join(values, " ")
}

func withInlet(t *testing.T, reading string) *config.Config {
	t.Helper()
	cfg, err := config.Parse([]byte(`
mqtt: {url: tcp://127.0.0.1, subscriptions: ["#", {topic: de, decimal: comma}]}
exchangers: [{id: E-1, hot: {inlet: `+reading+`, outlet: 80 degC}, cold: {inlet: 20 degC, outlet: 40 degC}}]`), "test.yaml")
	if err != nil {
		t.Fatal(err)
	}
	return cfg
}

func TestValuesAreReadAsTheConfigSays(t *testing.T) {
	for _, c := range []struct {
		reading, topic string
		payloads       []string
		want, problem  string
	}{
		{"{tag: a, unit: degC}", "a", []string{"81.2 °C", "81.3 \xb0C", "178 °F", `{"value":5,"unit":"K"}`, `{"value":6,"unit":"widgets"}`}, "81.2 81.3 bad bad 6", "the config says degC"},
		{"{tag: de, unit: degC}", "de", []string{"81,2", `{"value":"1.081,5 °C"}`}, "81.2 1081.5", ""},
		{"{tag: a, unit: degC, scale: 0.1}", "a", []string{"812", "null"}, "81.2 bad", ""},
		{"{tag: a, unit: degC, scale: 12.5, offset: -50}", "a", []string{"12", "1e308"}, "100 bad", ""},
		{"{tag: a/TI1, unit: degC}", "a", []string{`{"TI1": 81.2, "spare": NaN}`, `{"TI1": Infinity, "spare": 1}`}, "81.2 bad", ""},
		{"{tag: TI\u2011101, unit: degC}", "TI-101", []string{"5"}, "5", ""},
		{"{tag: TI101, unit: degC}", "telegraf/hx", []string{"hx,host=a TI101=1,x=2\nhx,host=b TI101=2,x=2", "hx,sensor=TI101 value=3"}, "1 2 3", ""},
		{"{tag: b/temp, unit: degC}", "telegraf/hx", []string{"hx,sensor=a temp=1\nhx,sensor=b temp=2"}, "2", ""},
		{"{tag: temp, unit: degC}", "t", []string{"hx,s=a temp=1\nhx,s=b temp=2", "hx,s=a temp=1\nhx,s=b temp=2"}, "1 2 bad bad", "could mean the series"},
	} {
		s := NewSubscriber(withInlet(t, c.reading), SubscriberOptions{})
		got, problems := feed(s, c.topic, c.payloads...), s.TopicProblems()
		if got != c.want || (c.problem == "") != (len(problems) == 0) || !strings.Contains(fmt.Sprint(problems), c.problem) {
			t.Errorf("%s with %q: got %s, want %s; problems: %v", c.reading, c.payloads, got, c.want, problems)
		}
	}
}

func TestOnlyAStateTagTakesWordsAsOnAndOff(t *testing.T) {
	payloads := []string{"RUN", "stop", "true", `{"value":false}`, `{"value":"ON"}`, "pump running=t", "0", "47", `{"value":"Bad Input"}`}
	for state, want := range map[bool]string{true: "1 0 1 0 1 1 0 47 bad", false: "bad bad bad bad bad bad 0 47 bad"} {
		cfg := withInlet(t, "{tag: a, unit: degC}")
		cfg.Tags[0].State = state
		if got := feed(NewSubscriber(cfg, SubscriberOptions{}), "a", payloads...); got != want {
			t.Errorf("state %t: got %s, want %s", state, got, want)
		}
	}
}

func TestAHeartbeatSaysThatTheValueStillHolds(t *testing.T) {
	const old = `"2025-03-01T09:00:00Z"`
	for payload, holds := range map[string]bool{
		`{"NodeId":"a","Value":{"Value":7,"SourceTimestamp":` + old + `}}`:                                   true,
		`{"Messages":[{"Timestamp":` + old + `,"Payload":{"a":{"Value":7,"SourceTimestamp":` + old + `}}}]}`: true,
		// From other sources the same timestamp again means that they have hung.
		`{"value":7,"timestamp":` + old + `}`: false,
	} {
		s := unconnected(t, "a")
		for _, c := range []struct {
			after           time.Duration
			queued, current bool
		}{{0, false, false}, {time.Millisecond, false, false}, {time.Minute, true, false}, {2 * time.Minute, false, true}, {time.Hour, false, true}} {
			message := arriving("a", payload)
			message.Arrived, message.Queued = message.Arrived.Add(c.after), c.queued
			s.links[0].intake.Handle(message)
			if got := s.Take(nil); len(got) != 1 || (got[0].Time == message.Arrived.UnixNano()) != (holds && c.current) {
				t.Errorf("%s after %v: %+v", payload, c.after, got)
			}
		}
	}
}

// pacingBroker resumes a session and sends its queue as AWS IoT documents, ten messages a second, while it answers
// everything else at once. A live message follows after a pause.
func pacingBroker(t *testing.T, queued int) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = listener.Close() })
	send := func(conn net.Conn, id int, payload string) {
		_, _ = conn.Write(slices.Concat([]byte{packets.Publish<<4 | 2, byte(5 + len(payload)), 0, 1, 'a', 0, byte(id)}, []byte(payload)))
	}
	go func() {
		conn, err := listener.Accept()
		for err == nil {
			var packet packets.ControlPacket
			packet, err = packets.ReadPacket(conn)
			switch packet := packet.(type) {
			case *packets.ConnectPacket:
				_, err = conn.Write([]byte{packets.Connack << 4, 2, 1, 0})
				go func() {
					for id := 1; id <= queued; id++ {
						send(conn, id, "1")
						time.Sleep(time.Second / 10)
					}
					time.Sleep(time.Second)
					send(conn, queued+1, "2")
				}()
			case *packets.SubscribePacket:
				_, err = conn.Write([]byte{packets.Suback << 4, 3, 0, byte(packet.MessageID), 1})
			case *packets.PingreqPacket:
				_, err = conn.Write([]byte{packets.Pingresp << 4, 0})
			case *packets.DisconnectPacket:
				_ = conn.Close()
			}
		}
	}()
	return listener.Addr().String()
}

func TestAPacedBacklogIsNotTakenForLiveValues(t *testing.T) {
	for name, c := range map[string]struct {
		away   time.Duration
		wanted int
	}{"a long absence": {time.Hour, 1}, "a short absence": {time.Minute, 21}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			cfg := plantWith(t, "{url: tcp://"+pacingBroker(t, 20)+", subscriptions: [a]}", "a")
			l := listen(t, cfg, SubscriberOptions{LastHeard: time.Now().Add(-c.away)})
			l.awaitValue("a", 2)
			got := l.connected().samples["a"]
			if len(got) != c.wanted || got[len(got)-1].Hold != 0 || slices.ContainsFunc(got[:len(got)-1], func(s sample.Sample) bool { return s.Hold == 0 }) {
				t.Errorf("samples: %+v; counters: %+v", got, l.Counters())
			}
		})
	}
}
