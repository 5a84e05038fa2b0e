package wire

import (
	"time"

	"github.com/eclipse/paho.mqtt.golang/packets"
)

// maxCatchUp ends the search on a link so busy that no round is ever short.
const maxCatchUp = time.Minute

// backlog finds where the messages that the broker queued end and the live ones begin, which MQTT does not mark.
//
// A broker sends its queue a window at a time, and the next window once that is acknowledged. A ping sent after
// the acknowledgements is answered after the next window. So pings split the stream into rounds, and the first
// round that is empty, or shorter than an earlier one, is the last.
type backlog struct {
	active          bool
	began           time.Time
	round, greatest int
}

// mayBeQueued counts a message, and reports whether it may have been queued.
func (b *backlog) mayBeQueued(qos byte) bool {
	if b.active && qos > 0 {
		b.round++
	}
	// Some brokers queue at QoS 0 too, and send all of that at once.
	return b.active && (qos > 0 || b.greatest == 0)
}

func (c *Conn) beginBacklog() {
	c.backlog = backlog{active: true, began: c.message.Arrived}
	c.handler.SetCatchingUp(true)
	c.replies = append(c.replies, packets.Pingreq<<4, 0)
}

func (c *Conn) endRound() {
	b := &c.backlog
	switch {
	case !b.active:
	case b.round == 0 || b.round < b.greatest || c.message.Arrived.Sub(b.began) > maxCatchUp:
		b.active = false
		c.handler.SetCatchingUp(false)
	default:
		b.round, b.greatest = 0, b.round
		c.replies = append(c.replies, packets.Pingreq<<4, 0)
	}
}
