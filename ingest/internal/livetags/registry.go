// Package livetags keeps what is known of each live tag. It dates the values that arrive, queues those of
// configured tags as samples, and can say why a tag has no value. It is not safe for concurrent use.
package livetags

import (
	"cmp"
	"maps"
	"strings"
	"time"

	"go.uber.org/zap"
	"golang.org/x/time/rate"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/sample"
	"github.com/hxmon/hxmon/internal/model/text"
)

const (
	// MaxName bounds the length of topics, and of the names of tags that no exchanger uses.
	MaxName = 1024
	// tagCost is roughly what a tag takes in memory besides its name and topic.
	tagCost = 300
	// unusedMaxAge is how long a value of an unused tag shows as fresh.
	unusedMaxAge = 5 * time.Minute
	// forgetAfter is how long a problem, or a silent unused tag, stays listed.
	forgetAfter = time.Hour
	unused      = -1
)

// Tag is one tag, seen or only configured.
type Tag struct {
	name, topic string
	// latest is the newest live sample. Its Time is 0 before the first, and its Tag is the index in the config or unused.
	latest sample.Sample
	maxAge time.Duration
	// changed is the source's own time for the latest value.
	changed int64
	// lastStamp is the latest timestamp from a source that repeats its values, and lastStampArrived when it first came.
	lastStamp, lastStampArrived int64
	// note says why the tag has no usable value, and evidence quotes the source.
	note, evidence string
	// otherTopic is the topic that carried the name before, and onTwoTopics is set once it has done so again.
	otherTopic string
	// value is the last good one.
	value float64
	clock clock
	rate  arrivalRate

	hasValue, onTwoTopics bool
	// overflowed is set when latest found the queue full.
	overflowed bool
	// Pinned keeps the tag in the registry for good, because a Sparkplug alias may point here.
	Pinned bool
	// Owner is the source that sent the tag last.
	Owner *Owner
	// nextFound is the configured tag that was looked for after this one.
	nextFound *Tag
}

// Used reports whether an exchanger uses the tag.
func (t *Tag) Used() bool { return t.latest.Tag != unused }

// Owner identifies one source among several that may send the same tag. Only the one that sent it last can make it stale.
type Owner struct{ _ byte }

func (t *Tag) cost() int { return tagCost + len(t.name) + len(t.topic) }

// Registry is every tag of a plant.
type Registry struct {
	// Counters are kept here for all that feed the registry.
	Counters sample.Counters

	cfg        *config.Config
	byName     map[string]*Tag
	configured []*Tag
	// byPlainName holds the configured tags whose names have typographic characters, under the name as it would be typed.
	byPlainName map[string]*Tag
	facts       map[*Tag]*sourceFacts
	interpreted Value
	// prefixes holds the first two and three levels of the configured names, once something has asked.
	prefixes map[string]bool
	// unusedBytes is what is left of the memory for unused tags.
	unusedBytes int
	full        bool
	// lastTopic lets the tags of one message share their copy of its topic.
	lastTopic string
	lastFound *Tag
	queue     queue
	problems  problems
}

// New returns a registry that spends at most unusedBytes on tags that no exchanger uses.
func New(cfg *config.Config, unusedBytes int, logger *zap.Logger) *Registry {
	r := &Registry{byName: make(map[string]*Tag, len(cfg.Tags)), unusedBytes: unusedBytes, lastFound: &Tag{}}
	r.problems = problems{byTopic: map[string]*problem{}, logger: logger, limiter: rate.NewLimiter(rate.Every(logEvery), logBurst)}
	r.Configure(cfg)
	return r
}

// Configure swaps the tag table. Queued samples get their new indices, and a tag that has come into use hands
// over the value it has, which a source that reports by exception would not send again.
func (r *Registry) Configure(cfg *config.Config) {
	before := r.configured
	r.cfg, r.configured, r.prefixes = cfg, make([]*Tag, len(cfg.Tags)), nil
	r.byPlainName, r.facts = map[string]*Tag{}, map[*Tag]*sourceFacts{}
	var newlyUsed []*Tag
	for i, wanted := range cfg.Tags {
		tag := r.byName[wanted.Name]
		if tag == nil {
			tag = &Tag{name: wanted.Name}
			r.byName[tag.name] = tag
		} else if !tag.Used() {
			r.unusedBytes += tag.cost()
			newlyUsed = append(newlyUsed, tag)
		}
		r.configured[i] = tag
		if plain := text.Plain(tag.name); plain != tag.name {
			r.byPlainName[plain] = tag
		}
	}
	for _, tag := range before {
		tag.latest.Tag, tag.maxAge = unused, unusedMaxAge
	}
	for i, tag := range r.configured {
		tag.latest.Tag, tag.maxAge = int32(i), cfg.Tags[i].MaxAge
	}
	for _, tag := range before {
		if !tag.Used() {
			r.unusedBytes -= tag.cost()
		}
	}
	r.queue.reindex(before, len(cfg.Tags))
	for _, tag := range newlyUsed {
		if tag.latest.Time != 0 {
			r.enqueue(tag, tag.latest, true)
		}
	}
}

// Find returns the tag of that name, or nil. Gateways send their tags in the same order each time, and trying
// the one that came next last time spares a large plant the cache misses of the map.
func (r *Registry) Find(name []byte) *Tag {
	tag := r.lastFound.nextFound
	if tag == nil || tag.name != string(name) || !tag.Used() {
		tag = r.byName[string(name)]
		if tag == nil || !tag.Used() {
			return cmp.Or(r.byPlainName[string(name)], tag)
		}
		r.lastFound.nextFound = tag
	}
	r.lastFound = tag
	return tag
}

// Track returns the tag of that name, and adds it if there is room. Otherwise it returns nil.
func (r *Registry) Track(name []byte, m *Message) *Tag {
	if tag := r.Find(name); tag != nil {
		return tag
	}
	if len(name) > MaxName || !r.Reserve(tagCost+len(name)+len(m.Topic), m.Arrived) {
		return nil
	}
	tag := &Tag{name: string(name), maxAge: unusedMaxAge, latest: sample.Sample{Tag: unused}}
	r.setTopic(tag, m.Topic)
	r.byName[tag.name] = tag
	return tag
}

// Reserve takes memory from what unused tags may have, and reports whether there was enough.
func (r *Registry) Reserve(size int, now int64) bool {
	if size <= r.unusedBytes {
		r.unusedBytes -= size
		return true
	}
	if !r.full {
		r.full = true
		r.Report(otherTopics, now, "there are more unused tags than hxmon lists; configured tags still work, and a narrower subscription saves traffic")
	}
	return false
}

func (r *Registry) setTopic(tag *Tag, topic string) {
	if topic == tag.name {
		tag.topic = tag.name
		return
	}
	if topic != r.lastTopic {
		r.lastTopic = strings.Clone(topic)
	}
	tag.topic = r.lastTopic
}

// UsesBelow reports whether a configured tag's name starts with these two or three levels.
func (r *Registry) UsesBelow(prefix string) bool {
	if r.prefixes == nil {
		r.prefixes = map[string]bool{}
		for _, tag := range r.configured {
			levels := strings.SplitN(tag.name, "/", 4)
			for count := 2; count < len(levels); count++ {
				r.prefixes[strings.Join(levels[:count], "/")] = true
			}
		}
	}
	return r.prefixes[prefix]
}

// NeverSeen returns the names of the configured tags that no message has named.
func (r *Registry) NeverSeen() []string {
	var names []string
	for _, tag := range r.configured {
		if tag.rate.last == 0 {
			names = append(names, tag.name)
		}
	}
	return names
}

// ForgetOld forgets old problems and, when the memory for them is used up, unused tags that have fallen silent.
func (r *Registry) ForgetOld(now int64) {
	maps.DeleteFunc(r.problems.byTopic, func(_ string, entry *problem) bool { return now-entry.last > int64(forgetAfter) })
	if !r.full {
		return
	}
	r.full = false
	for name, tag := range r.byName {
		if !tag.Used() && !tag.Pinned && now-tag.rate.last > int64(forgetAfter) {
			delete(r.byName, name)
			r.unusedBytes += tag.cost()
		}
	}
}
