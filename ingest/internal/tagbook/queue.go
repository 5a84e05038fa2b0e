package tagbook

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
	samples []sample.Sample
	limit   int
	owed    []*Tag
}

// reindex follows a change of config. Before lists the tags by their old indices.
func (q *queue) reindex(before []*Tag, tags int) {
	q.limit = max(minQueue, queuePerTag*tags)
	for i := range q.samples {
		q.samples[i].Tag = before[q.samples[i].Tag].latest.Tag
	}
	q.samples = slices.DeleteFunc(q.samples, func(s sample.Sample) bool { return s.Tag == unused })
}

// pass queues a sample, if an exchanger uses its tag. Newest says that it is the tag's latest.
func (b *Book) pass(tag *Tag, s sample.Sample, newest bool) {
	q := &b.queue
	switch {
	case !tag.Used():
	case len(q.samples) < q.limit:
		q.samples = append(q.samples, s)
	case newest && !tag.owed:
		tag.owed, q.owed = true, append(q.owed, tag)
	default:
		b.Counters.Dropped++
	}
}

// Waiting is the number of samples that Take would return.
func (b *Book) Waiting() int { return len(b.queue.samples) + len(b.queue.owed) }

// Take returns the queued samples, and keeps the memory of spare for the next ones.
func (b *Book) Take(spare []sample.Sample) []sample.Sample {
	q := &b.queue
	taken := q.samples
	for _, tag := range q.owed {
		if tag.owed = false; tag.Used() {
			taken = append(taken, tag.latest)
		}
	}
	q.samples, q.owed = spare[:0], nil
	b.Counters.Samples += uint64(len(taken))
	return taken
}
