package sparkplug

import (
	"cmp"
	"strings"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/ingest/internal/livetags"
	"github.com/hxmon/hxmon/internal/model/sample"
)

// Rough memory costs, which unused nodes and devices take from the memory for unused tags.
const nodeCost, deviceCost = 400, 400

// Listener follows the edge nodes on one broker, and records their metrics in a tag registry. It is not safe for concurrent use.
type Listener struct {
	registry *livetags.Registry
	// route returns the subscription that includes a topic, or nil.
	route func(topic string) *config.Subscription
	limit int
	nodes map[string]*node

	payload payload
	name    []byte
}

// NewListener returns a listener, which must be configured before its first message.
func NewListener(registry *livetags.Registry) *Listener {
	return &Listener{registry: registry, nodes: map[string]*node{}}
}

// Configure tells the listener its subscriptions, and how many bytes a compressed payload may unpack to.
func (l *Listener) Configure(route func(topic string) *config.Subscription, limit int, now int64) {
	l.route, l.limit = route, limit
	for _, n := range l.nodes {
		l.checkCoverage(n)
		for id, d := range n.devices {
			d.deathCovered = l.deathCovered(n, id)
			if !d.deathCovered {
				for tag := range d.tags {
					l.registry.EndHold(tag, now+1, now, "the subscriptions no longer include both its Sparkplug data and deaths")
				}
			}
		}
	}
}

func (l *Listener) covers(topic string) bool { return l.route(topic) != nil }

// checkCoverage notes what the subscriptions bring and allow for a node.
func (l *Listener) checkCoverage(n *node) {
	const anyDevice = "\x00"
	n.fullyCovered = l.covers(n.topic("NBIRTH", "")) && l.covers(n.topic("NDATA", "")) &&
		l.covers(n.topic("DBIRTH", anyDevice)) && l.covers(n.topic("DDATA", anyDevice)) && l.covers(n.topic("DDEATH", anyDevice))
	births := l.route(n.topic("NBIRTH", ""))
	n.mayRequestBirth = births != nil && births.RequestRebirth
}

// deathCovered reports whether the subscriptions bring both the data and the death of a device, or of the node for no id.
func (l *Listener) deathCovered(n *node, id string) bool {
	if id == "" {
		return l.covers(n.topic("NDEATH", "")) && l.covers(n.topic("NDATA", ""))
	}
	return l.covers(n.topic("NDEATH", "")) && l.covers(n.topic("DDATA", id)) && l.covers(n.topic("DDEATH", id))
}

// Handle takes one message. One that cannot be decoded changes nothing.
func (l *Listener) Handle(m *livetags.Message, data []byte) error {
	a, err := parseTopic(m.Topic)
	if err != nil || a.verb == "" {
		return err
	}
	if err := l.payload.decode(data, l.limit); err != nil {
		return err
	}
	n := l.node(a.group, a.node, m.Arrived)
	if n == nil {
		return nil
	}
	n.mayRequestBirth = n.mayRequestBirth || m.Subscription.RequestRebirth
	if a.certificate || m.Retained {
		// What a broker retains says nothing about the present, but a birth still names the aliases.
		d := l.device(n, a.device, m.Arrived)
		if d != nil && strings.HasSuffix(a.verb, "BIRTH") && len(data) > 0 && (!d.born || d.fromCopy || n.suspended != nil) {
			l.birth(n, d, m, true)
		}
		return nil
	}
	l.live(n, a, m)
	return nil
}

func (l *Listener) live(n *node, a address, m *livetags.Message) {
	switch a.verb {
	case "NDEATH":
		if bdSeq, ok := l.payload.bdSeq(); !ok || !n.hasBdSeq || bdSeq == n.bdSeq {
			l.end(n, m.Arrived, "its Sparkplug node "+n.name+" is offline (NDEATH)")
		}
		return
	case "NBIRTH":
		l.end(n, m.Arrived, "the latest birth of its Sparkplug node "+n.name+" has not named it")
		n.bdSeq, n.hasBdSeq = l.payload.bdSeq()
		n.needsBirth = false
	}
	n.alive = true
	if n.suspended != nil {
		l.resume(n)
	}
	late := n.fullyCovered && l.payload.hasSeq && n.sequence.observe(l.payload.seq, m.Arrived)
	d := l.device(n, a.device, m.Arrived)
	if d == nil {
		return
	}
	switch a.verb {
	case "NBIRTH", "DBIRTH":
		l.markStale(d, m.Arrived, "the latest birth of "+d.name+" does not name it")
		l.birth(n, d, m, false)
	case "DDEATH":
		at := min(cmp.Or(l.payload.time, m.Arrived), m.Arrived)
		if m.Subscription.ArrivalTime {
			at = m.Arrived
		}
		l.markStale(d, at, "its Sparkplug device "+d.name+" is offline (DDEATH)")
	default:
		w := metricRecorder{Listener: l, device: d, message: m, late: late}
		w.all()
		if w.unknownAliases {
			l.reportUnknownAliases(n, d, m)
		} else if !d.born {
			n.needsBirth = true // The names work, but metrics that do not change will never come.
		}
	}
}

func (p *payload) bdSeq() (uint64, bool) {
	for i := range p.metrics {
		if string(p.metrics[i].name) == "bdSeq" {
			return p.metrics[i].bits, true
		}
	}
	return 0, false
}

// node returns nil when there is no room for another node that no exchanger uses.
func (l *Listener) node(group, id string, now int64) *node {
	l.name = append(append(append(l.name[:0], group...), '/'), id...)
	if n := l.nodes[string(l.name)]; n != nil {
		return n
	}
	n := &node{name: string(l.name), devices: map[string]*device{}}
	if !l.registry.UsesBelow(n.name) && !l.registry.Reserve(nodeCost+len(n.name), now) {
		return nil
	}
	l.checkCoverage(n)
	l.nodes[n.name] = n
	return n
}

func (l *Listener) device(n *node, id string, now int64) *device {
	if d := n.devices[id]; d != nil {
		return d
	}
	d := &device{name: n.name, datatypes: map[*livetags.Tag]uint8{}, aliases: map[uint64]binding{}, templates: map[uint64]string{}}
	if id != "" {
		d.name += "/" + id
	}
	if !l.registry.UsesBelow(d.name) && !l.registry.Reserve(deviceCost+len(d.name), now) {
		return nil
	}
	d.deathCovered = l.deathCovered(n, id)
	n.devices[d.name[len(d.name)-len(id):]] = d
	return d
}

func (l *Listener) birth(n *node, d *device, m *livetags.Message, fromCopy bool) {
	d.forgetBirth()
	clear(d.datatypes)
	d.born, d.fromCopy = true, fromCopy
	if d.unknownAliases != "" {
		l.registry.Resolve(d.unknownAliases)
		d.unknownAliases = ""
	}
	if fromCopy && !n.alive {
		n.needsBirth = true // The aliases are known now, but not the values that stand.
	}
	w := metricRecorder{Listener: l, device: d, message: m, birth: true}
	w.all()
}

func (l *Listener) markStale(d *device, at int64, why string) {
	for tag := range d.tags {
		l.registry.MarkStale(tag, at, why)
	}
}

// end closes a node's session: its values are stale and its aliases void.
func (l *Listener) end(n *node, now int64, why string) {
	for _, d := range n.devices {
		l.markStale(d, now, why)
		d.forgetBirth()
	}
	n.alive, n.needsBirth, n.hasBdSeq, n.sequence, n.suspended = false, false, false, sequence{}, nil
}

// Suspend makes every value stale, since no change or death can be heard while the broker is lost.
func (l *Listener) Suspend(now int64) {
	for _, n := range l.nodes {
		if !n.alive || n.suspended != nil {
			continue
		}
		n.suspended, n.needsBirth = map[*livetags.Tag]sample.Sample{}, true
		for _, d := range n.devices {
			for tag := range d.tags {
				if latest := tag.Latest(); latest.Hold == sample.Forever {
					n.suspended[tag] = latest
					l.registry.MarkStale(tag, now, "the broker was lost, and its Sparkplug node has sent neither a birth nor this metric since")
				}
			}
		}
	}
}

// resume judges a node by its first message after a lost connection. If that is the next in sequence, nothing was
// missed. Otherwise a birth may have been, and the old aliases could put values on the wrong tags.
func (l *Listener) resume(n *node) {
	if n.sequence.known && l.payload.hasSeq && l.payload.seq == n.sequence.next && n.sequence.due == 0 {
		for tag, latest := range n.suspended {
			l.registry.Resume(tag, latest)
		}
		n.needsBirth = false
	} else {
		for _, d := range n.devices {
			if !d.fromCopy {
				d.forgetBirth()
			}
		}
		n.sequence, n.hasBdSeq = sequence{}, false
	}
	n.suspended = nil
}
