package sparkplug

import (
	"strings"
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/ingest/internal/livetags"
)

// A node is asked again after firstAskInterval, then after twice as long each time up to lastAskInterval.
// Each birth goes to every host on the broker, so a node that is asked too often burdens the SCADA as well.
const (
	firstAskInterval = 30 * time.Second
	lastAskInterval  = 15 * time.Minute
)

// Command is a message to publish at QoS 0, not retained.
type Command struct {
	Topic   string
	Payload []byte
}

// Tick gives up on messages that have not turned up, and returns the rebirth requests that are due.
// Nodes that no exchanger uses are asked only if everyNode is set.
func (l *Listener) Tick(now int64, everyNode bool) []Command {
	var commands []Command
	for _, n := range l.nodes {
		if n.sequence.lost(now) {
			l.reportGap(n, now)
		}
		if !n.needsBirth || !n.mayRequestBirth || now < n.nextAsk && n.nextAsk-now <= int64(n.askInterval) || !everyNode && !l.registry.UsesBelow(n.name) {
			continue
		}
		if now-n.nextAsk > int64(lastAskInterval) {
			n.askInterval = 0
		}
		n.askInterval = min(max(2*n.askInterval, firstAskInterval), lastAskInterval)
		n.nextAsk = now + int64(n.askInterval)
		// A node that has never spoken may not exist. One that does publishes its birth whenever it connects.
		n.needsBirth = n.alive
		l.registry.Counters.RebirthRequests++
		commands = append(commands, Command{n.topic("NCMD", ""), rebirthRequest(now)})
	}
	return commands
}

// Expect asks for the birth of the node that a configured tag points to, if it has not been heard. A node whose
// values do not change would otherwise stay silent.
func (l *Listener) Expect(tag string, now int64) {
	levels := strings.SplitN(tag, "/", 3)
	if len(levels) < 3 || strings.ContainsAny(levels[0]+levels[1], "+#") || l.nodes[levels[0]+"/"+levels[1]] != nil {
		return
	}
	if births := l.birthsOf(tag, levels); births != nil && births.RequestRebirth {
		if n := l.node(levels[0], levels[1], now); n != nil {
			n.needsBirth = true
		}
	}
}

// birthsOf returns the subscription that would bring the birth of a tag's node, if the tag looks like Sparkplug's.
// Any name can be read as group/node/metric, so the subscription must name the namespace, and the tag be no topic.
func (l *Listener) birthsOf(tag string, levels []string) *config.Subscription {
	if births := l.route(namespace + levels[0] + "/NBIRTH/" + levels[1]); births != nil && Owns(births.Topic) && !l.covers(tag) {
		return births
	}
	return nil
}

func (l *Listener) reportGap(n *node, now int64) {
	l.registry.Counters.SequenceGaps++
	n.needsBirth = true
	why := "a message from its Sparkplug node was lost, so the value may have changed unseen; " + n.remedy()
	for _, d := range n.devices {
		for tag := range d.tags {
			l.registry.EndHold(tag, n.sequence.skipped, now, why)
		}
	}
	l.registry.Report(n.topic("NDATA", ""), now, "there is a gap in the Sparkplug sequence numbers: messages were lost, or an ACL hides a device; "+
		"values from before the gap now expire after max_age; "+n.remedy())
}

func (l *Listener) reportUnknownAliases(n *node, d *device, m *livetags.Message) {
	n.needsBirth = true
	if d.unknownAliases == "" {
		d.unknownAliases = strings.Clone(m.Topic)
	}
	l.registry.Report(d.unknownAliases, m.Arrived, l.explainUnknownAliases(n, d))
}

func (l *Listener) explainUnknownAliases(n *node, d *device) string {
	birth := n.topic("NBIRTH", "")
	if id, isDevice := strings.CutPrefix(d.name, n.name+"/"); isDevice {
		birth = n.topic("DBIRTH", id)
	}
	if !l.covers(birth) {
		return "blind for want of a birth: " + d.name + " sends aliases, and no subscription includes " + birth + ", which names them"
	}
	return "blind for want of a birth: " + d.name + " sends aliases that no birth heard so far has named; " + n.remedy()
}

func (n *node) remedy() string {
	if n.mayRequestBirth {
		return "see that the broker's ACL lets hxmon ask for a rebirth on " + n.topic("NCMD", "")
	}
	return "wait for the node's next birth, or set request_rebirth: true"
}

// Explain says why a tag gets no values, if its node or device is known to be the cause.
func (l *Listener) Explain(tag string) string {
	levels := strings.SplitN(tag, "/", 4)
	if len(levels) < 3 {
		return ""
	}
	n := l.nodes[levels[0]+"/"+levels[1]]
	if n == nil || len(n.devices) == 0 {
		if births := l.birthsOf(tag, levels); births != nil {
			unheard := node{name: levels[0] + "/" + levels[1], mayRequestBirth: births.RequestRebirth}
			return "no birth or data has come from a Sparkplug node " + unheard.name + "; check the name, or " + unheard.remedy()
		}
		return ""
	}
	d := n.devices[levels[2]]
	if d == nil || len(levels) < 4 {
		d = n.devices[""]
	}
	switch {
	case d != nil && d.unknownAliases != "":
		return l.explainUnknownAliases(n, d)
	case n.alive && n.suspended == nil && (n.devices[""] == nil || !n.devices[""].born) && (d == nil || !d.born):
		return "blind for want of a birth: the Sparkplug node " + n.name + " sends only what changes; " + n.remedy()
	}
	return ""
}
