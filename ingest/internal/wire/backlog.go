package wire

import (
	"time"

	"github.com/eclipse/paho.mqtt.golang/packets"
)

const (
	// maxCatchUp ends the rounds on a link so busy that none is ever short.
	maxCatchUp = time.Minute

	// AWS IoT sends its queue at pacedPerSecond, and keeps a session for an hour unless asked for more.
	pacedPerSecond = 10
	pacedStep      = time.Second / pacedPerSecond
	maxPaced       = time.Hour
	// A queue that fills at nine tenths of that pace takes nine times the absence to empty.
	maxPacedPerAbsence = 10
	// pacedSlack is how much later than its turn a paced message may come.
	pacedSlack = 400 * time.Millisecond
	// More than pacedBurst messages within one step are not paced.
	pacedBurst = pacedPerSecond + 2
)

// backlog finds where the messages that the broker queued end and the live ones begin, which MQTT does not mark.
//
// Most brokers send their queue a window at a time, and the next window once that is acknowledged. A ping sent after
// the acknowledgements is answered after the next window. So pings split the stream into rounds, and the first
// round that is empty, or shorter than an earlier one, is the last.
//
// A broker that paces its queue answers the pings between two messages. So if the rounds have brought no more than such a
// broker would send, the queue is taken to last until the stream pauses, or comes faster than any pace.
type backlog struct {
	inRounds, paced        bool
	began                  time.Time
	round, greatest, total int
	// burst counts the messages since burstBegan, which is at most a step before the last.
	burst      int
	burstBegan time.Time
}

func (c *Conn) beginBacklog() {
	c.backlog = backlog{inRounds: true, began: c.message.Arrived, burstBegan: c.message.Arrived}
	c.handler.SetCatchingUp(true)
	c.replies = append(c.replies, packets.Pingreq<<4, 0)
}

// markQueued counts a message, and says in it whether it may have been queued.
func (c *Conn) markQueued(m *Message, qos byte) {
	b := &c.backlog
	c.endPacedIfOver(m.Arrived)
	if qos > 0 && (b.inRounds || b.paced) {
		if m.Arrived.Sub(b.burstBegan) >= pacedStep {
			b.burst, b.burstBegan = 0, m.Arrived
		}
		b.burst++
		b.round++
		b.total++
	}
	m.Paced = b.paced && qos > 0
	// Some brokers queue at QoS 0 too, and send all of that at once.
	m.Queued = m.Paced || b.inRounds && (qos > 0 || b.greatest == 0)
}

func (c *Conn) endRound() {
	b := &c.backlog
	elapsed := c.message.Arrived.Sub(b.began)
	switch {
	case !b.inRounds:
	case b.round == 0 || b.round < b.greatest || elapsed > maxCatchUp:
		b.inRounds = false
		// A pace allows a first message at once, or a whole second's messages. Twice the rate allows for a slow start.
		b.paced = b.total <= 1+2*int(elapsed/pacedStep) || b.total == pacedPerSecond
		c.handler.SetCatchingUp(b.paced)
	default:
		b.round, b.greatest = 0, b.round
		c.replies = append(c.replies, packets.Pingreq<<4, 0)
	}
}

func (c *Conn) endPacedIfOver(now time.Time) {
	b := &c.backlog
	if !b.paced {
		return
	}
	nextTurn := b.burstBegan.Add(time.Duration(max(b.burst, 1)) * pacedStep)
	// Steady live traffic never pauses either, and after a brief absence it must not pass for a backlog for long.
	longest := maxPaced
	if c.Absence > 0 && c.Absence < maxPaced/maxPacedPerAbsence {
		longest = max(maxCatchUp, maxPacedPerAbsence*c.Absence)
	}
	if b.burst > pacedBurst || now.Sub(nextTurn) > pacedSlack || now.Sub(b.began) > longest {
		b.paced = false
		c.handler.SetCatchingUp(false)
	}
}

// Tick lets the connection notice that a paced backlog has ended in silence.
func (c *Conn) Tick(now time.Time) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.closed {
		c.endPacedIfOver(now)
	}
}
