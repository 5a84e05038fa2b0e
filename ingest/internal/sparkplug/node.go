package sparkplug

import (
	"time"

	"github.com/hxmon/hxmon/ingest/internal/livetags"
	"github.com/hxmon/hxmon/internal/model/sample"
)

// binding is what a birth says about one metric.
type binding struct {
	tag      *livetags.Tag
	datatype uint8
}

// device holds the metrics of one device, or the node's own.
type device struct {
	livetags.Owner
	// name starts the names of the metrics' tags.
	name string
	// datatypes has every tag that the device has sent, and aliases those of the last birth.
	datatypes map[*livetags.Tag]uint8
	aliases   map[uint64]binding
	// templates names the template instances by alias.
	templates map[uint64]string
	// born is set while a birth is known, fromCopy if that is a broker's copy, and partial if some of its metrics found no room.
	born, fromCopy, partial bool
	// unknownAliases is the topic on which aliases arrive that no known birth explains.
	unknownAliases string
	// deathCovered is set when the subscriptions would bring news of the device's death. Only then does silence mean unchanged.
	deathCovered bool
}

// tags visits the tags that the device sent last. When a node moves to another broker, its death on the old one
// must not make the new values stale.
func (d *device) tags(visit func(*livetags.Tag) bool) {
	for tag := range d.datatypes {
		if tag.Owner == &d.Owner && !visit(tag) {
			return
		}
	}
}

func (d *device) forgetBirth() {
	clear(d.aliases)
	clear(d.templates)
	d.born, d.fromCopy, d.partial = false, false, false
}

// node is one edge node.
type node struct {
	// name is group/node.
	name string
	// devices has the node's own metrics under the empty name.
	devices map[string]*device
	// bdSeq pairs a death with its birth.
	bdSeq    uint64
	hasBdSeq bool
	// alive is set by any live message, and cleared by a death.
	alive    bool
	sequence sequence
	// fullyCovered is set when the subscriptions bring all of the node's messages, so that a gap in their numbers is real.
	fullyCovered bool
	// suspended holds the values that stood when the broker was lost. It is nil while connected.
	suspended map[*livetags.Tag]sample.Sample

	// mayRequestBirth allows rebirth requests, and needsBirth says that one is due.
	mayRequestBirth, needsBirth bool
	nextAsk                     int64
	askInterval                 time.Duration
}

// reorderTimeout is how long a skipped message may take to turn up, as it can through a clustered broker.
const reorderTimeout = 2 * time.Second

// sequence follows a node's message numbers, which wrap at 255.
type sequence struct {
	known bool
	next  uint8
	// missing marks the numbers that were skipped, the last of them at the time skipped.
	missing [256 / 64]uint64
	skipped int64
	// due is when the missing messages count as lost.
	due int64
}

// observe notes a message's number, and reports whether the message is one that had been skipped.
func (s *sequence) observe(seq uint8, now int64) (late bool) {
	switch bit := uint64(1) << (seq % 64); {
	case !s.known || seq == s.next:
	case seq == s.next-1: // Overlapping subscriptions deliver a message twice.
	case s.missing[seq/64]&bit != 0 && s.next-seq < 128:
		s.missing[seq/64] &^= bit
		if s.missing == [4]uint64{} {
			s.due = 0
		}
		return true
	default:
		for skipped := s.next; skipped != seq; skipped++ {
			s.missing[skipped/64] |= 1 << (skipped % 64)
		}
		s.skipped = now
		if s.due == 0 {
			s.due = now + int64(reorderTimeout)
		}
	}
	s.known, s.next = true, seq+1
	return false
}

// lost reports, once, that skipped messages have not turned up.
func (s *sequence) lost(now int64) bool {
	if s.due == 0 || now < s.due {
		return false
	}
	s.missing, s.due = [4]uint64{}, 0
	return true
}
