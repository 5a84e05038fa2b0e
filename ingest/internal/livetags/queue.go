package livetags

import (
	"slices"

	"github.com/hxmon/hxmon/internal/model/sample"
)

// The queue holds this many samples for each configured tag, and never fewer than minQueue in all.
const (
	queuePerTag = 16
	minQueue    = 1 << 17
)

// queue holds samples until the consumer takes them. When it is full, each tag's newest value is still
// delivered, so overload thins the data out but never leaves an old value standing.
type queue struct {
	samples    []sample.Sample
	limit      int
	overflowed []*Tag
}

// reindex follows a change of config. Before lists the tags by their old indices.
func (q *queue) reindex(before []*Tag, tags int) {
	q.limit = max(minQueue, queuePerTag*tags)
	for i := range q.samples {
		q.samples[i].Tag = before[q.samples[i].Tag].latest.Tag
	}
	q.samples = slices.DeleteFunc(q.samples, func(s sample.Sample) bool { return s.Tag == unused })
}

// enqueue queues a sample, if an exchanger uses its tag. Newest says that it is the tag's latest.
func (r *Registry) enqueue(tag *Tag, s sample.Sample, newest bool) {
	q := &r.queue
	switch {
	case !tag.Used():
	case len(q.samples) < q.limit:
		q.samples = append(q.samples, s)
	case newest && !tag.overflowed:
		tag.overflowed, q.overflowed = true, append(q.overflowed, tag)
	default:
		r.Counters.Dropped++
	}
}

// Waiting is the number of samples that Take would return.
func (r *Registry) Waiting() int { return len(r.queue.samples) + len(r.queue.overflowed) }

// Take returns the queued samples, and keeps the memory of spare for the next ones.
func (r *Registry) Take(spare []sample.Sample) []sample.Sample {
	q := &r.queue
	taken := q.samples
	for _, tag := range q.overflowed {
		tag.overflowed = false
		if tag.Used() {
			taken = append(taken, tag.latest)
		}
	}
	q.samples, q.overflowed = spare[:0], nil
	r.Counters.Samples += uint64(len(taken))
	return taken
}
