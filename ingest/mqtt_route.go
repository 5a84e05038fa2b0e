package ingest

import (
	"cmp"
	"strings"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/ingest/internal/payload"
)

// route is one subscription, with its payload format and its state at the broker.
type route struct {
	*config.Subscription
	format *payload.Format
	// heard is set once a message has matched, and refused when the broker has said no.
	heard, refused bool
}

// routeTree finds the subscriptions that include a topic, at a cost that does not grow with their number.
type routeTree struct {
	levels map[string]*routeTree
	// anyLevel is under +. Here ends at this level, and below ends in #.
	anyLevel    *routeTree
	here, below *route
}

func (t *routeTree) add(r *route) {
	filter := r.Topic
	if shared := strings.SplitN(filter, "/", 3); shared[0] == "$share" && len(shared) == 3 {
		filter = shared[2]
	}
	for level := range strings.SplitSeq(filter, "/") {
		switch {
		case level == "#":
			t.below = r
			return
		case level == "+":
			t.anyLevel = cmp.Or(t.anyLevel, &routeTree{})
			t = t.anyLevel
			continue
		case t.levels == nil:
			t.levels = map[string]*routeTree{level: {}}
		case t.levels[level] == nil:
			t.levels[level] = &routeTree{}
		}
		t = t.levels[level]
	}
	t.here = r
}

// find returns the narrowest subscription that includes a topic, or nil. With markHeard, it marks all that do as heard.
func (t *routeTree) find(topic string, markHeard bool) *route {
	if strings.HasPrefix(topic, "$") { // A wildcard in first place does not reach the broker's own topics.
		t = &routeTree{levels: t.levels}
	}
	return t.descend(topic, true, markHeard)
}

// descend matches the rest of a topic. More is false once no level is left.
func (t *routeTree) descend(rest string, more, markHeard bool) *route {
	var matches [3]*route
	if !more {
		matches[0] = t.here
	} else if t.levels != nil || t.anyLevel != nil {
		level, after, deeper := strings.Cut(rest, "/")
		for i, next := range [...]*routeTree{t.levels[level], t.anyLevel} {
			if next != nil {
				matches[i] = next.descend(after, deeper, markHeard)
			}
		}
	}
	matches[2] = t.below
	var narrowest *route
	for _, r := range matches {
		if r == nil {
			continue
		}
		r.heard = r.heard || markHeard
		if narrowest == nil || narrowest.refused {
			narrowest = r
		}
	}
	return narrowest
}
