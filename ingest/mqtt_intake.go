package ingest

import (
	"cmp"
	"errors"
	"fmt"
	"time"
	"unsafe"

	"github.com/hxmon/hxmon/ingest/internal/livetags"
	"github.com/hxmon/hxmon/ingest/internal/payload"
	"github.com/hxmon/hxmon/ingest/internal/sparkplug"
	"github.com/hxmon/hxmon/ingest/internal/wire"
	"github.com/hxmon/hxmon/internal/model/sample"
)

// intake takes one link's messages into the tag registry. It allocates nothing for a good message about known tags.
type intake struct {
	*link
	decoder payload.Decoder
	message livetags.Message
	name    []byte
	// wanted is set when the message has named a configured tag.
	wanted bool
	// absence is how long hxmon was away, once a paced backlog has begun.
	absence time.Duration
}

// asString reads bytes as a string without a copy. Whatever keeps such a string past the message clones it.
func asString(b []byte) string {
	return unsafe.String(unsafe.SliceData(b), len(b)) //nolint:gosec // See above.
}

// Handle takes one message.
func (in *intake) Handle(m *wire.Message) {
	in.mu.Lock()
	defer in.mu.Unlock()
	counters, topic, now := &in.registry.Counters, asString(m.Topic), m.Arrived.UnixNano()
	if in.ownsTopic(topic) {
		return
	}
	counters.Messages++
	counters.Bytes += uint64(m.Size)
	in.lastMessage = m.Arrived
	r := in.tree.find(topic, true)
	switch {
	case r == nil:
		in.registry.Report(topic, now, "no subscription of the config includes it, so it is ignored; the broker's session still holds "+
			"one from an earlier config, which a start with persistent_session: false clears")
	case m.Size > len(m.Payload):
		counters.Oversized++
		in.registry.Report(topic, now, fmt.Sprintf("a message of %d bytes is larger than max_message_size, %d bytes", m.Size, in.broker.MaxMessageSize))
	default:
		in.message = livetags.Message{Topic: topic, Subscription: r.Subscription, Arrived: now, Retained: m.Retained, Waited: in.waited(m)}
		if err := in.decode(r, m); err != nil {
			counters.Malformed++
			in.registry.Report(topic, now, err.Error())
		}
		if in.registry.Waiting() >= deliverBatch {
			wake(in.ready)
		}
	}
}

// waited returns the longest that the broker can have kept a message.
func (in *intake) waited(m *wire.Message) time.Duration {
	switch {
	case m.Retained, m.Queued && in.upToDateAt.IsZero():
		return sample.Forever
	case m.Paced:
		// A queue that is sent faster than it fills keeps no message for longer than hxmon was away.
		in.absence = cmp.Or(in.absence, max(m.Arrived.Sub(in.upToDateAt), 1))
		in.upToDateAt = m.Arrived.Add(-in.absence)
		return in.absence
	case m.Queued:
		return max(m.Arrived.Sub(in.upToDateAt), 1)
	case !in.catchingUp: // Messages at QoS 0 overtake the backlog.
		in.upToDateAt = m.Arrived
	}
	return 0
}

var errLongTopic = fmt.Errorf("the topic is longer than %d bytes", livetags.MaxName)

func (in *intake) decode(r *route, m *wire.Message) (err error) {
	// The broker would deliver a message that crashed the daemon again after each restart.
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("a fault in hxmon stopped the decoding; please report it: %v", fault)
		}
	}()
	switch topic := in.message.Topic; {
	case len(topic) > livetags.MaxName:
		return errLongTopic
	case r.Format == "sparkplug", r.Format == "auto" && sparkplug.Owns(topic):
		return in.nodes.Handle(&in.message, m.Payload)
	case m.Size == 0:
		if tag := in.registry.Find(m.Topic); tag != nil && in.message.Waited == 0 {
			in.registry.MarkStale(tag, in.message.Arrived, "its source cleared the topic with an empty message")
		}
		return nil
	}
	in.wanted = false
	err = in.decoder.Decode(asString(m.Payload), r.format)
	if in.wanted && errors.Is(err, payload.ErrNoNumber) {
		return nil // It has only words, but in place of a value that is expected.
	}
	return err
}

// record stores a reading under the first of its names that the config uses, or else under its normal one.
func (in *intake) record(reading *payload.Reading) {
	var tag *livetags.Tag
	for spelling := 0; spelling < reading.Spellings() && (tag == nil || !tag.Used()); spelling++ {
		in.name = reading.AppendName(in.name[:0], in.message.Topic, spelling)
		if len(in.name) == 0 {
			continue
		}
		if found := in.registry.Find(in.name); found != nil && (spelling == 0 || found.Used()) {
			tag = found
		}
	}
	if tag == nil && !reading.Incidental {
		in.name = reading.AppendName(in.name[:0], in.message.Topic, 0)
		tag = in.registry.Track(in.name, &in.message)
	}
	if tag == nil {
		return
	}
	in.wanted = in.wanted || tag.Used()
	in.registry.Record(tag, &in.message, &reading.Value)
}

// SetCatchingUp notes that a backlog may follow, or that it has ended.
func (in *intake) SetCatchingUp(catchingUp bool) {
	in.mu.Lock()
	defer in.mu.Unlock()
	in.catchingUp, in.absence = catchingUp, 0
}
