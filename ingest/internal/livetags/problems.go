package livetags

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"go.uber.org/zap"
	"golang.org/x/time/rate"

	"github.com/hxmon/hxmon/internal/model/sample"
)

const (
	maxProblems = 1000
	// otherTopics stands for all that have no entry of their own.
	otherTopics = "(other topics)"
	// A topic is logged at most once in logPerTopic. All together get logBurst lines, then one in logEvery.
	logPerTopic = int64(10 * time.Minute)
	logBurst    = 20
	logEvery    = 10 * time.Second
)

type problem struct {
	reason       string
	count        uint64
	last, logged int64
}

// problems holds the latest trouble of each topic.
type problems struct {
	byTopic map[string]*problem
	logger  *zap.Logger
	limiter *rate.Limiter
}

// Report notes trouble with a topic, and logs it at a limited rate. It keeps no reference to the topic's memory.
func (r *Registry) Report(topic string, now int64, reason string) {
	p := &r.problems
	topic = topic[:min(len(topic), MaxName)]
	if len(p.byTopic) >= maxProblems && p.byTopic[topic] == nil {
		topic = otherTopics
	}
	entry := p.byTopic[topic]
	if entry == nil {
		entry = &problem{}
		p.byTopic[strings.Clone(topic)] = entry
	}
	entry.reason, entry.last = reason, now
	entry.count++
	if now-entry.logged >= logPerTopic && p.limiter.AllowN(time.Unix(0, now), 1) {
		entry.logged = now
		p.logger.Warn("problem with a topic", zap.String("topic", strings.Clone(topic)), zap.String("reason", reason), zap.Uint64("count", entry.count))
	}
}

// Resolve withdraws a topic's problem.
func (r *Registry) Resolve(topic string) { delete(r.problems.byTopic, topic) }

// Problems lists the topics that gave trouble in the last hour.
func (r *Registry) Problems() []sample.TopicProblem {
	list := make([]sample.TopicProblem, 0, len(r.problems.byTopic))
	for topic, entry := range r.problems.byTopic {
		list = append(list, sample.TopicProblem{Topic: topic, Reason: entry.reason, Count: entry.count, Last: time.Unix(0, entry.last).UTC()})
	}
	slices.SortFunc(list, func(a, b sample.TopicProblem) int { return cmp.Compare(a.Topic, b.Topic) })
	return list
}
