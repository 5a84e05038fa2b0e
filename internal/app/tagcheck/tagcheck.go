// Package tagcheck listens to a plant's brokers for a while, and reports what arrived and what did not.
package tagcheck

import (
	"context"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/ingest"
	"github.com/hxmon/hxmon/internal/model/sample"
)

// Findings is what arrived while hxmon listened.
type Findings struct {
	Time    time.Time             `json:"time"`
	Brokers []sample.BrokerState  `json:"brokers"`
	Tags    []sample.TagState     `json:"tags"`
	Topics  []sample.TopicProblem `json:"topic_problems"`
}

// Listen watches the config's brokers for a time, or until the context ends.
func Listen(ctx context.Context, cfg *config.Config, length time.Duration) Findings {
	subscriber := ingest.NewSubscriber(cfg, ingest.SubscriberOptions{Survey: true})
	// The findings are taken while still connected, since leaving makes tags stale.
	connected, leave := context.WithCancel(context.WithoutCancel(ctx))
	var running sync.WaitGroup
	defer running.Wait()
	defer leave()
	running.Go(func() { subscriber.Run(connected) })
	select {
	case <-ctx.Done():
	case <-time.After(length):
	}
	return Findings{Time: time.Now().UTC(), Brokers: subscriber.Brokers(), Tags: subscriber.Tags(""), Topics: subscriber.TopicProblems()}
}

// Keep drops the tags and topics whose names hold none of the words, in any letter case. With no words it drops nothing.
func (f *Findings) Keep(words []string) {
	if len(words) == 0 {
		return
	}
	named := func(name string) bool {
		return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(strings.ToLower(name), strings.ToLower(word)) })
	}
	f.Tags = slices.DeleteFunc(f.Tags, func(tag sample.TagState) bool { return !named(tag.Name) && !slices.ContainsFunc(tag.Exchangers, named) })
	f.Topics = slices.DeleteFunc(f.Topics, func(topic sample.TopicProblem) bool { return !named(topic.Topic) })
}

// Unreached names the brokers that are not connected.
func (f *Findings) Unreached() []string {
	var names []string
	for _, broker := range f.Brokers {
		if !broker.Connected {
			names = append(names, broker.Name)
		}
	}
	return names
}
