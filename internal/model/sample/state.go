package sample

import "time"

// TagState is what a live source knows about one tag, seen or only configured.
type TagState struct {
	Name string `json:"name"`
	// Exchangers lists the ids of the exchangers that use the tag.
	Exchangers []string `json:"exchangers"`
	// Status is "good", "bad", "stale" or "never_seen".
	Status string `json:"status"`
	// Value is the last good value, in the source's unit.
	Value *float64 `json:"value,omitempty"`
	// Time is that of the last sample.
	Time          time.Time `json:"time,omitzero"`
	RatePerMinute float64   `json:"rate_per_minute"`
	Topic         string    `json:"topic,omitempty"`
	// Problem says in plain words why the tag has no usable value, or what is odd about it.
	Problem string `json:"problem,omitempty"`
	// NearMatches lists seen tags whose names resemble that of a tag never seen.
	NearMatches []string `json:"near_matches,omitempty"`
}

// TopicProblem is a topic whose messages could not be used.
type TopicProblem struct {
	Topic  string    `json:"topic"`
	Reason string    `json:"reason"`
	Count  uint64    `json:"count"`
	Last   time.Time `json:"last"`
}

// BrokerState is the health of the connection to one broker.
type BrokerState struct {
	Name string `json:"name"`
	// Connected is true once the broker has accepted the connection and at least one subscription.
	Connected bool `json:"connected"`
	// CatchingUp is true while the broker hands over what it queued during an absence.
	CatchingUp bool `json:"catching_up,omitempty"`
	// Since is when Connected last changed.
	Since time.Time `json:"since"`
	// Detail is the whole state in plain words, with the Problems in it.
	Detail string `json:"detail"`
	// Problems says what keeps data from arriving.
	Problems []string `json:"problems,omitempty"`
}

// Counters are a live source's totals since it started.
type Counters struct {
	// Messages and Bytes count all that arrived, and Samples the values of configured tags that were passed on.
	Messages, Bytes, Samples uint64
	// Malformed and Oversized count messages that were dropped.
	Malformed, Oversized uint64
	// Dropped counts samples that found the queue full.
	Dropped uint64
	// Undated counts retained and queued values of configured tags that were left out because their age is unknown.
	Undated uint64
	// WrongClock counts values whose timestamp could not be right and was replaced by their arrival time.
	WrongClock uint64
	// SequenceGaps and RebirthRequests are Sparkplug's.
	SequenceGaps, RebirthRequests uint64
	Reconnects                    uint64
	// Published counts ratings and alerts that a broker took, and Unpublished those that were given up.
	Published, Unpublished uint64
}
