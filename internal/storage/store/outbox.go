package store

import (
	"encoding/binary"
	"slices"
	"time"

	"github.com/hxmon/hxmon/internal/model/result"
)

// Format says how a message's data are written.
type Format string

const (
	// RatingsFormat is a run of windows, at a quarter of the size of their line protocol. AppendRatings reads it.
	RatingsFormat Format = "ratings"
	// LinesFormat is InfluxDB line protocol, with times in milliseconds.
	LinesFormat Format = "lines"
	// DeletionFormat is one deletion of points, in JSON.
	DeletionFormat Format = "deletion"
	// NoticeFormat is one notice in JSON.
	NoticeFormat Format = "notice"
)

// Message is one entry of a queue in the outbox.
type Message struct {
	// ID grows in the order of enqueueing.
	ID     int64
	Format Format
	// Items is the number of points or notices in it.
	Items int
	Data  []byte
}

// RatingsMessage packs windows with every bit of their numbers.
func RatingsMessage(site string, ratings []*result.Rating) Message {
	data := appendText(make([]byte, 0, 240*len(ratings)), site)
	for _, r := range ratings {
		data = appendRating(binary.AppendVarint(appendText(data, r.Exchanger), r.Time.Unix()), r)
	}
	return Message{Format: RatingsFormat, Items: len(ratings), Data: data}
}

// WaitingRating is one window of a message, still encoded, so that many take little memory.
type WaitingRating struct {
	Site      string
	Exchanger []byte
	data      []byte
}

// Rating decodes the window.
func (w WaitingRating) Rating() result.Rating {
	d := decoder{data: w.data}
	return d.rating(string(w.Exchanger), d.signed())
}

// AppendRatings appends the windows of a message in RatingsFormat, up to any damage.
func (m Message) AppendRatings(ratings []WaitingRating) ([]WaitingRating, error) {
	d := decoder{data: m.Data}
	for site := d.text(); len(d.data) > 0; {
		w := WaitingRating{Site: site, Exchanger: d.take(d.unsigned())}
		w.data = d.data
		d.signed()
		d.skipRating()
		if d.err == nil {
			ratings = append(ratings, w)
		}
	}
	return ratings, d.err
}

// Enqueue adds a message to the end of a queue.
func (tx *Tx) Enqueue(queue string, m Message, now time.Time) {
	tx.exec(`INSERT INTO outbox (queue, created, format, items, data) VALUES (?, ?, ?, ?, ?)`,
		queue, now.Unix(), string(m.Format), m.Items, m.Data)
}

// Peek returns the first messages of a queue after an ID, until they hold at least the given number of items.
func (v *View) Peek(queue string, after int64, items int) ([]Message, error) {
	var messages []Message
	var m Message
	for range v.rows(`SELECT id, format, items, data FROM outbox WHERE queue = ? AND id > ? ORDER BY id`, args{queue, after}, &m.ID, &m.Format, &m.Items, &m.Data) {
		messages = append(messages, m)
		items -= m.Items
		if items <= 0 {
			break
		}
	}
	return messages, v.err
}

// Dequeue removes a queue's messages up to and including an ID.
func (tx *Tx) Dequeue(queue string, through int64) {
	tx.exec(`DELETE FROM outbox WHERE queue = ? AND id <= ?`, queue, through)
}

// Queue is the state of one queue.
type Queue struct {
	Name         string
	Items, Bytes int64
	// Dropped counts the items that were ever removed to keep the outbox under its cap.
	Dropped int64
	// Oldest is when the first waiting message was enqueued, and zero when none waits.
	Oldest time.Time
}

// Queues returns every queue, the largest first.
func (v *View) Queues() ([]Queue, error) {
	return all(v, `SELECT name, items, bytes, dropped, (SELECT created FROM outbox WHERE queue = name ORDER BY id LIMIT 1)
		FROM queue ORDER BY bytes DESC, name`, nil,
		func(q *Queue) args { return args{&q.Name, &q.Items, &q.Bytes, &q.Dropped, asTime{&q.Oldest}} })
}

// FindQueue returns the queue with a name, which is empty if it is not among the others.
func FindQueue(queues []Queue, name string) Queue {
	index := slices.IndexFunc(queues, func(q Queue) bool { return q.Name == name })
	if index < 0 {
		return Queue{Name: name}
	}
	return queues[index]
}

// DeleteQueue removes a queue with all that waits in it.
func (tx *Tx) DeleteQueue(name string) {
	tx.exec(`DELETE FROM outbox WHERE queue = ?`, name)
	tx.exec(`DELETE FROM queue WHERE name = ?`, name)
}

// TrimOutbox drops the oldest messages of the largest queue until the outbox fits, and returns how many items went.
func (tx *Tx) TrimOutbox(maxBytes int64) (dropped int64) {
	var id, items int64
	var queue string
	for tx.one(`SELECT id, queue, items FROM outbox WHERE (SELECT sum(bytes) FROM queue) > ?
		AND queue = (SELECT name FROM queue ORDER BY bytes DESC LIMIT 1) ORDER BY id LIMIT 1`, args{maxBytes}, &id, &queue, &items) {
		tx.Dequeue(queue, id)
		tx.exec(`UPDATE queue SET dropped = dropped + ? WHERE name = ?`, items, queue)
		dropped += items
	}
	return dropped
}

// keptRejections keeps a receiver that refuses everything from filling the disk.
const keptRejections = 10_000

// Rejection is a point or a notice that its receiver refused for good.
type Rejection struct {
	Queue  string    `json:"queue"`
	Time   time.Time `json:"time"`
	Reason string    `json:"reason"`
	Data   string    `json:"data"`
}

// SetAside keeps rejections for a person to look at.
func (tx *Tx) SetAside(rejections []Rejection) {
	for _, r := range rejections {
		tx.exec(`INSERT INTO rejected (queue, time, reason, data) VALUES (?, ?, ?, ?)`, r.Queue, r.Time.Unix(), r.Reason, r.Data)
		tx.exec(`DELETE FROM rejected WHERE id <= last_insert_rowid() - ?`, keptRejections)
	}
}

// Rejections returns what has been set aside, oldest first.
func (v *View) Rejections() ([]Rejection, error) {
	return all(v, `SELECT queue, time, reason, data FROM rejected ORDER BY id`, nil,
		func(r *Rejection) args { return args{&r.Queue, asTime{&r.Time}, &r.Reason, &r.Data} })
}
