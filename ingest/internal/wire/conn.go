// Package wire is the network connection under the MQTT client.
//
// The client library runs the session: it connects, subscribes, pings and publishes. But it passes each incoming
// message through several goroutines and writes each acknowledgement alone, which costs more than all the rest of
// hxmon. So a Conn takes the PUBLISH packets off the stream itself, and the library reads only the others.
package wire

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"github.com/eclipse/paho.mqtt.golang/packets"
)

const (
	// bufferSize holds the longest topic, so even a message that is skipped can be named and acknowledged.
	bufferSize = 128 << 10
	retainFlag = 1
)

// ErrNotMQTT is returned for bytes that no MQTT broker would send.
var ErrNotMQTT = errors.New("the answer is not MQTT")

// Message is one PUBLISH packet. Its slices are valid only until the handler returns.
type Message struct {
	Topic, Payload []byte
	// Size is the payload's length. When it is over the limit, Payload is nil.
	Size    int
	Arrived time.Time
	// Retained marks a topic's last value, and Queued a message that may have waited for this client to return.
	Retained, Queued bool
	// Paced marks a queued message from a broker that hands over its queue slowly.
	Paced bool
}

// Handler receives what a connection takes off the stream, one call at a time.
type Handler interface {
	Handle(*Message)
	// SetCatchingUp is told true when the broker has kept the session, and false once it has handed over what it queued.
	SetCatchingUp(bool)
}

// Conn is a connection from which PUBLISH packets are taken out.
type Conn struct {
	net.Conn
	// Absence is how long the client has been away, or 0 if that is not known. Set it before the first Read.
	Absence time.Duration
	handler Handler
	limit   int

	// mu is held while the handler may be called.
	mu     sync.Mutex
	closed bool
	busy   atomic.Int64

	// buffer[start:end] has been read but not yet parsed, and skip more bytes belong to an oversized message.
	buffer           []byte
	start, end, skip int
	// control holds packets for the library, and replies those for the broker.
	control, replies []byte
	sawConnack       bool
	lastFakeResponse time.Time
	backlog          backlog
	readPacer        readPacer
	// onSocket is set when the socket below sends the replies, just before it waits for more.
	onSocket bool
	message  Message
}

// newConn wraps a connection. Payloads of more than limit bytes are skipped.
func newConn(conn net.Conn, limit int, handler Handler) *Conn {
	return &Conn{Conn: conn, handler: handler, limit: limit, buffer: make([]byte, bufferSize)}
}

// Read returns the packets that are not messages, and handles the messages while it waits for one.
func (c *Conn) Read(p []byte) (int, error) {
	for len(c.control) == 0 {
		if err := c.readOnce(); err != nil && len(c.control) == 0 {
			return 0, err
		}
	}
	n := copy(p, c.control)
	c.control = c.control[n:]
	return n, nil
}

// Close closes the connection. Once it returns, the handler is not called again.
func (c *Conn) Close() error {
	err := c.Conn.Close()
	c.mu.Lock()
	defer c.mu.Unlock()
	c.closed = true
	return err
}

// Busy returns the time spent handling messages since the last call.
func (c *Conn) Busy() time.Duration { return time.Duration(c.busy.Swap(0)) }

// readOnce reads once, and handles every whole packet.
func (c *Conn) readOnce() error {
	if c.start > 0 {
		c.start, c.end = 0, copy(c.buffer, c.buffer[c.start:c.end])
	}
	n, readErr := c.Conn.Read(c.buffer[c.end:])
	c.end += n
	if err := c.parse(); err != nil {
		return err
	}
	if !c.onSocket {
		return cmp.Or(c.reply(), readErr)
	}
	return readErr
}

// reply acknowledges the messages that have been handled, in one write.
func (c *Conn) reply() error {
	if len(c.replies) == 0 {
		return nil
	}
	_, err := c.Write(c.replies)
	c.replies = c.replies[:0]
	return err
}

func (c *Conn) parse() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.closed {
		return net.ErrClosed
	}
	c.message.Arrived = time.Now()
	defer func() { c.busy.Add(int64(time.Since(c.message.Arrived))) }()
	for {
		skipped := min(c.skip, c.end-c.start)
		c.start, c.skip = c.start+skipped, c.skip-skipped
		used, err := c.next(c.buffer[c.start:c.end])
		if used == 0 || err != nil {
			return err
		}
		c.skip = used
	}
}

// next handles the packet at the start of data and returns its length, or 0 if more of it must be read first.
func (c *Conn) next(data []byte) (int, error) {
	if len(data) < 2 {
		return 0, nil
	}
	if !c.sawConnack && (data[0] != packets.Connack<<4 || data[1] != 2) {
		return 0, ErrNotMQTT
	}
	length, width := binary.Uvarint(data[1:min(len(data), 5)])
	if width == 0 && len(data) < 5 {
		return 0, nil
	} else if width <= 0 {
		return 0, fmt.Errorf("%w: a packet's length is malformed", ErrNotMQTT)
	}
	header, size := 1+width, 1+width+int(length)
	if data[0]>>4 == packets.Publish {
		return c.publish(data, header, size)
	}
	if size > bufferSize {
		return 0, fmt.Errorf("%w: a control packet is %d bytes long", ErrNotMQTT, size)
	}
	if len(data) < size {
		return 0, nil
	}
	c.control = append(c.control, data[:size]...)
	switch data[0] >> 4 {
	case packets.Connack:
		c.sawConnack = true
		if size == 4 && data[2]&1 == 1 && data[3] == packets.Accepted {
			c.beginBacklog()
		}
	case packets.Pingresp:
		c.endRound()
	}
	return size, nil
}

// publish is next for a PUBLISH packet: a header, the topic's length, the topic, an id above QoS 0, and the payload.
func (c *Conn) publish(data []byte, header, size int) (int, error) {
	qos, topic := data[0]>>1&3, header+2
	if qos == 3 || size < topic {
		return 0, fmt.Errorf("%w: a message is malformed", ErrNotMQTT)
	}
	if len(data) < topic {
		return 0, nil
	}
	id := topic + int(binary.BigEndian.Uint16(data[header:]))
	payload := id + 2*int(min(qos, 1))
	if payload > size {
		return 0, fmt.Errorf("%w: a topic is longer than its message", ErrNotMQTT)
	}
	m := &c.message
	m.Size, m.Payload = size-payload, nil
	switch {
	case len(data) < payload:
		return 0, nil
	case m.Size > c.limit:
	case len(data) < size:
		if size > len(c.buffer) {
			c.buffer = append(make([]byte, 0, size+size/8), c.buffer...)[:size+size/8]
		}
		return 0, nil
	default:
		m.Payload = data[payload:size]
	}
	m.Topic, m.Retained = data[topic:id], data[0]&retainFlag != 0
	c.markQueued(m, qos)
	c.handler.Handle(m)
	c.readPacer.count(size, qos, m.Arrived)
	if qos > 0 {
		// The library answers the PUBREL that follows a PUBREC.
		reply := [...]byte{1: packets.Puback << 4, 2: packets.Pubrec << 4}[qos]
		c.replies = append(c.replies, reply, 2, data[id], data[id+1])
	}
	c.fakePingResponse()
	return size, nil
}

// fakePingResponse tells the library that the broker is alive. Under load the answer to its ping waits behind the
// messages, and it would give up a connection that is only busy.
func (c *Conn) fakePingResponse() {
	if now := c.message.Arrived; now.Sub(c.lastFakeResponse) >= time.Second {
		c.lastFakeResponse = now
		c.control = append(c.control, packets.Pingresp<<4, 0)
	}
}
