package wire

import "time"

const (
	// longPause is how long messages gather between reads. At QoS 1 it is shorter, since the broker waits for replies.
	longPause, shortPause = 10 * time.Millisecond, 2 * time.Millisecond
	// A read of busyBytes means that more is waiting.
	busyBytes = 32 << 10
	// wideWindow is how many messages a broker must send ahead of their replies for a short pause not to hold it up.
	wideWindow = 200
	// replyMemory is how long after a message at QoS 1 more of them are expected.
	replyMemory = time.Minute
)

// readPacer spaces out reads. Waking up for a message costs several times what handling it does, so it pays to let a
// few gather. But a broker sends only a window of messages ahead of their replies, 20 in Mosquitto, and drops what
// piles up behind it. So there is no pause at QoS 1 until the window has been seen to be wide.
type readPacer struct {
	// bytes and replies count since the last pause, and window is the most replies there have been.
	bytes, replies, window int
	last, lastReply        time.Time
}

func (p *readPacer) count(size int, qos byte, now time.Time) {
	p.bytes += size
	p.last = now
	if qos > 0 {
		p.replies, p.lastReply = p.replies+1, now
	}
}

// pause returns how long to wait before the next read.
func (p *readPacer) pause() time.Duration {
	bytes, replies := p.bytes, p.replies
	p.bytes, p.replies, p.window = 0, 0, max(p.window, replies)
	switch {
	case bytes == 0 || bytes >= busyBytes:
		return 0
	case p.last.Sub(p.lastReply) > replyMemory:
		return longPause
	case p.window >= wideWindow && replies < wideWindow/2:
		return shortPause
	}
	return 0
}
