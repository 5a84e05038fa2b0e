// Package ingest turns plant data into samples: live from MQTT brokers, or from history files.
package ingest

import "github.com/hxmon/hxmon/internal/model/sample"

// The values that sources hand out. They are defined below the core, which must not import its sources.
type (
	// Sample is one value of one tag at one time.
	Sample = sample.Sample
	// Quality says whether a sample carries a usable value.
	Quality = sample.Quality
	// TagState is what a subscriber knows about one tag.
	TagState = sample.TagState
	// TopicProblem is a topic whose messages could not be used.
	TopicProblem = sample.TopicProblem
	// BrokerState is the state of one connection.
	BrokerState = sample.BrokerState
	// Counters are a subscriber's totals.
	Counters = sample.Counters
)

// The qualities of a sample.
const (
	Good = sample.Good
	Bad  = sample.Bad
	Gone = sample.Gone
)
