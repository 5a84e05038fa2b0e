package wire

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/eclipse/paho.mqtt.golang/packets"
)

// script is a broker that sends a fixed stream, in reads of a given size.
type script struct {
	net.Conn
	stream  []byte
	step    int
	replies []byte
	handled []string
}

func (s *script) Read(p []byte) (int, error) {
	if len(s.stream) == 0 {
		return 0, io.EOF
	}
	n := copy(p, s.stream[:min(s.step, len(s.stream))])
	s.stream = s.stream[n:]
	return n, nil
}

func (s *script) Write(p []byte) (int, error) {
	s.replies = append(s.replies, p...)
	return len(p), nil
}

func (s *script) Handle(m *Message) {
	s.handled = append(s.handled, fmt.Sprintf("%s %.3s/%d retained=%t queued=%t", m.Topic, m.Payload, m.Size, m.Retained, m.Queued))
}

func (s *script) SetCatchingUp(catchingUp bool) {
	s.handled = append(s.handled, map[bool]string{true: "resumed", false: "caught up"}[catchingUp])
}

// play returns the script as played, what the client library read apart from answers to pings, and the error.
func play(stream string, step int) (*script, string, error) {
	s := &script{stream: []byte(stream), step: step}
	control, err := io.ReadAll(newConn(s, 2*bufferSize, s))
	return s, strings.ReplaceAll(string(control), pingresp, ""), err
}

const connack, connackResumed, pingresp, pingreq, suback = "\x20\x02\x00\x00", "\x20\x02\x01\x00", "\xd0\x00", "\xc0\x00", "\x90\x03\x00\x01\x01"

func publish(topic, payload string, qos byte, id uint16, retain bool) string {
	var encoded bytes.Buffer
	packet := packets.PublishPacket{TopicName: topic, Payload: []byte(payload), MessageID: id}
	packet.FixedHeader = packets.FixedHeader{MessageType: packets.Publish, Qos: qos, Retain: retain}
	if err := packet.Write(&encoded); err != nil {
		panic(err)
	}
	return encoded.String()
}

func TestMessagesAreTakenOffHoweverTheStreamIsCut(t *testing.T) {
	stream := connack + publish("a", "1", 0, 0, true) + publish("large", strings.Repeat("2", 2*bufferSize), 1, 0x0102, false) + suback +
		publish("huge", strings.Repeat("3", 2*bufferSize+1), 1, 3, false) + publish("empty", "", 2, 4, false)
	want := []string{
		"a 1/1 retained=true queued=false", "large 222/262144 retained=false queued=false",
		"huge /262145 retained=false queued=false", "empty /0 retained=false queued=false",
	}
	for _, step := range []int{1, 7, 1460, len(stream)} {
		s, control, err := play(stream, step)
		if err != nil || !slices.Equal(s.handled, want) || control != connack+suback || string(s.replies) != "\x40\x02\x01\x02\x40\x02\x00\x03\x50\x02\x00\x04" {
			t.Errorf("reads of %d: %v; handled %q; control %x; replies %x", step, err, s.handled, control, s.replies)
		}
	}
}

func TestTheBacklogEndsWithTheFirstShortRound(t *testing.T) {
	message, ack := publish("a", "1", 1, 1, false), "\x40\x02\x00\x01"
	s, _, _ := play(connackResumed+message+message+pingresp+message+message+pingresp+message+pingresp+message, 5)
	want := slices.Concat([]string{"resumed"}, slices.Repeat([]string{"a 1/1 retained=false queued=true"}, 5), []string{"caught up", "a 1/1 retained=false queued=false"})
	if !slices.Equal(s.handled, want) || string(s.replies) != pingreq+ack+ack+pingreq+ack+ack+pingreq+ack+ack {
		t.Errorf("handled %q; replies %x", s.handled, s.replies)
	}
}

func TestMessagesCountAsAnswersToPings(t *testing.T) {
	s := &script{stream: []byte(connack + publish("a", "1", 0, 0, false)), step: 100}
	if control, _ := io.ReadAll(newConn(s, 100, s)); string(control) != connack+pingresp {
		t.Errorf("the library read %x", control)
	}
}

func TestWhatIsNotMQTT(t *testing.T) {
	for _, stream := range []string{
		"HTTP/1.1 400 Bad Request\r\n", connack + "\x30\xff\xff\xff\xff\x01", connack + "\x30\x03\x00\x09a", connack + "\x36\x05\x00\x01a\x00\x01", connack + "\x90\xff\xff\x7f",
	} {
		if _, _, err := play(stream, 100); !errors.Is(err, ErrNotMQTT) {
			t.Errorf("%q: %v", stream, err)
		}
	}
}

func FuzzStream(f *testing.F) {
	f.Add(publish("a", "1", 1, 1, false)+pingresp+suback+publish("b", strings.Repeat("2", 200), 0, 0, true), uint8(3))
	f.Fuzz(func(t *testing.T, stream string, step uint8) {
		whole, _, _ := play(connackResumed+stream, len(stream)+4)
		if cut, _, _ := play(connackResumed+stream, int(step)+1); !slices.Equal(whole.handled, cut.handled) {
			t.Errorf("whole: %q; cut: %q", whole.handled, cut.handled)
		}
	})
}

func TestRestsNeverHoldUpABusyOrWaitingBroker(t *testing.T) {
	var p readPacer
	now := time.Unix(1e9, 0)
	for i, c := range []struct {
		after    time.Duration
		messages int
		qos      byte
		want     time.Duration
	}{
		{0, 0, 0, 0}, {0, 5, 0, longPause}, {0, 1000, 0, 0}, {0, 20, 1, 0}, {time.Second, 5, 0, 0},
		{0, wideWindow, 1, 0}, {0, 20, 1, shortPause}, {2 * replyMemory, 5, 0, longPause},
	} {
		now = now.Add(c.after)
		for range c.messages {
			p.count(80, c.qos, now)
		}
		if got := p.pause(); got != c.want {
			t.Errorf("read %d: a rest of %v, want %v", i, got, c.want)
		}
	}
}

func TestAPacedBacklogLastsUntilAPauseOrAFlood(t *testing.T) {
	const ms = time.Millisecond
	each := func(gap time.Duration, count int) []time.Duration { return slices.Repeat([]time.Duration{gap}, count) }
	second := append([]time.Duration{time.Second}, each(0, 9)...)
	for name, c := range map[string]struct {
		inRounds int
		gaps     []time.Duration
		queued   int
	}{
		"ten a second":            {1, slices.Concat(each(100*ms, 239), each(time.Second, 3)), 239},
		"fifty a second":          {0, slices.Concat(each(20*ms, 240), each(time.Second, 3)), 240},
		"ten at once each second": {10, slices.Concat(second, second, each(3*time.Second, 3)), 20},
		"steady live traffic":     {0, each(50*ms, 2000), int(maxCatchUp / (50 * ms))},
		"an empty queue":          {0, each(time.Second, 3), 0},
		"a queue sent at once":    {5, each(100*ms, 20), 0},
		"live traffic floods in":  {0, each(0, 100), pacedBurst + 1},
	} {
		s := &script{}
		conn := newConn(s, 100, s)
		conn.Absence = time.Second
		m := &conn.message
		m.Arrived = time.Unix(1e9, 0)
		conn.beginBacklog()
		for range c.inRounds {
			conn.markQueued(m, 1)
		}
		conn.endRound()
		conn.endRound()
		queued := 0
		for _, gap := range c.gaps {
			m.Arrived = m.Arrived.Add(gap)
			if conn.markQueued(m, 1); m.Queued {
				queued++
			}
		}
		if queued != c.queued || s.handled[len(s.handled)-1] != "caught up" {
			t.Errorf("%s: %d queued, want %d; %q", name, queued, c.queued, s.handled)
		}
	}
}
