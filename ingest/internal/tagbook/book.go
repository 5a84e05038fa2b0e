// Package tagbook keeps what is known of each live tag. It dates the values that arrive, queues those of
// configured tags as samples, and can say why a tag has no value. It is not safe for concurrent use.
package tagbook

import (
	"strings"
	"time"

	"go.uber.org/zap"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/sample"
)

const (
	// MaxName bounds the length of topics, and of the names of tags that no exchanger uses.
	MaxName = 1024
	// tagCost is roughly what a tag takes in memory besides its name and topic.
	tagCost = 300
	// unusedMaxAge is how long a value of an unused tag shows as fresh.
	unusedMaxAge = 5 * time.Minute
	forgetAfter  = time.Hour
	unused       = -1
)

// Tag is one tag, seen or only configured.
type Tag struct {
	name, topic string
	// latest is the newest live sample. Its Time is 0 before the first, and its Tag is the index in the config or unused.
	latest sample.Sample
	maxAge time.Duration
	// changed is the source's own time for the latest value.
	changed int64
	// note says why the tag has no usable value, and evidence quotes the source.
	note, evidence string
	// rival is the topic that carried the name before, and mixed is set once it has done so again.
	rival string
	// value is the last good one.
	value float64
	clock clock
	rate  pace

	hasValue, mixed bool
	// owed is set when latest found the queue full.
	owed bool
	// pinned is set when a Sparkplug alias may point here.
	pinned bool
	// holder is the source that sent the tag last.
	holder *Holder
	// successor is the configured tag that was looked for after this one.
	successor *Tag
}

// Used reports whether an exchanger uses the tag.
func (t *Tag) Used() bool { return t.latest.Tag != unused }

// Pin keeps the tag in the book for good.
func (t *Tag) Pin() { t.pinned = true }

// Holder identifies a source that answers for the values it has sent, among several that may send the same tag.
type Holder struct{ _ byte }

// Hold makes a source the one that answers for the tag.
func (t *Tag) Hold(by *Holder) { t.holder = by }

// HeldBy reports whether a source answers for the tag.
func (t *Tag) HeldBy(source *Holder) bool { return t.holder == source }

func (t *Tag) cost() int { return tagCost + len(t.name) + len(t.topic) }

// Book is every tag of a plant.
type Book struct {
	// Counters are kept here for all that feed the book.
	Counters sample.Counters

	cfg        *config.Config
	byName     map[string]*Tag
	configured []*Tag
	// prefixes holds the first two and three levels of the configured names, once something has asked.
	prefixes map[string]bool
	// room is what is left of the memory for unused tags.
	room int
	full bool
	// lastTopic lets the tags of one message share their copy of its topic.
	lastTopic string
	lastFound *Tag
	queue     queue
	problems  problems
}

// New returns a book that spends at most room bytes on tags that no exchanger uses.
func New(cfg *config.Config, room int, logger *zap.Logger) *Book {
	b := &Book{byName: make(map[string]*Tag, len(cfg.Tags)), room: room, lastFound: &Tag{}, problems: newProblems(logger)}
	b.Configure(cfg)
	return b
}

// Configure swaps the tag table. Queued samples get their new indices, and a tag that has come into use hands
// over the value it has, which a source that reports by exception would not send again.
func (b *Book) Configure(cfg *config.Config) {
	before := b.configured
	b.cfg, b.configured, b.prefixes = cfg, make([]*Tag, len(cfg.Tags)), nil
	var adopted []*Tag
	for i, wanted := range cfg.Tags {
		tag := b.byName[wanted.Name]
		if tag == nil {
			tag = &Tag{name: wanted.Name}
			b.byName[tag.name] = tag
		} else if !tag.Used() {
			b.room += tag.cost()
			adopted = append(adopted, tag)
		}
		b.configured[i] = tag
	}
	for _, tag := range before {
		tag.latest.Tag, tag.maxAge = unused, unusedMaxAge
	}
	for i, tag := range b.configured {
		tag.latest.Tag, tag.maxAge = int32(i), cfg.Tags[i].MaxAge
	}
	for _, tag := range before {
		if !tag.Used() {
			b.room -= tag.cost()
		}
	}
	b.queue.reindex(before, len(cfg.Tags))
	for _, tag := range adopted {
		if tag.latest.Time != 0 {
			b.pass(tag, tag.latest, true)
		}
	}
}

// Find returns the tag of that name, or nil. Gateways send their tags in the same order each time, and trying
// the one that came next last time spares a large plant the cache misses of the map.
func (b *Book) Find(name []byte) *Tag {
	tag := b.lastFound.successor
	if tag == nil || tag.name != string(name) || !tag.Used() {
		if tag = b.byName[string(name)]; tag == nil || !tag.Used() {
			return tag
		}
		b.lastFound.successor = tag
	}
	b.lastFound = tag
	return tag
}

// Track returns the tag of that name, and adds it if there is room. Otherwise it returns nil.
func (b *Book) Track(name []byte, m *Message) *Tag {
	if tag := b.Find(name); tag != nil {
		return tag
	}
	if len(name) > MaxName || !b.Reserve(tagCost+len(name)+len(m.Topic), m.Arrived) {
		return nil
	}
	tag := &Tag{name: string(name), maxAge: unusedMaxAge, latest: sample.Sample{Tag: unused}}
	b.setTopic(tag, m.Topic)
	b.byName[tag.name] = tag
	return tag
}

// Reserve takes memory from what unused tags may have, and reports whether there was enough.
func (b *Book) Reserve(size int, now int64) bool {
	if size <= b.room {
		b.room -= size
		return true
	}
	if !b.full {
		b.full = true
		b.Report(otherTopics, now, "there are more unused tags than hxmon lists; configured tags still work, and a narrower subscription saves traffic")
	}
	return false
}

func (b *Book) setTopic(tag *Tag, topic string) {
	if topic == tag.name {
		tag.topic = tag.name
		return
	}
	if topic != b.lastTopic {
		b.lastTopic = strings.Clone(topic)
	}
	tag.topic = b.lastTopic
}

// UsesBelow reports whether a configured tag's name starts with these two or three levels.
func (b *Book) UsesBelow(prefix string) bool {
	if b.prefixes == nil {
		b.prefixes = map[string]bool{}
		for _, tag := range b.configured {
			for i, levels := 0, 0; i < len(tag.name) && levels < 3; i++ {
				if tag.name[i] != '/' {
					continue
				}
				if levels++; levels >= 2 {
					b.prefixes[tag.name[:i]] = true
				}
			}
		}
	}
	return b.prefixes[prefix]
}

// NeverSeen returns the names of the configured tags that no message has named.
func (b *Book) NeverSeen() []string {
	var names []string
	for _, tag := range b.configured {
		if tag.rate.last == 0 {
			names = append(names, tag.name)
		}
	}
	return names
}

// Sweep forgets old problems and, when the book is full, unused tags that have fallen silent.
func (b *Book) Sweep(now int64) {
	b.problems.sweep(now)
	if !b.full {
		return
	}
	b.full = false
	for name, tag := range b.byName {
		if !tag.Used() && !tag.pinned && now-tag.rate.last > int64(forgetAfter) {
			delete(b.byName, name)
			b.room += tag.cost()
		}
	}
}
