package alerts

import (
	"slices"
	"time"
)

// Event is one step that a person took in an alert's life.
type Event struct {
	// Did is "acknowledged", "shelved" or "unshelved".
	Did string `json:"did"`
	Action
	Until time.Time `json:"until,omitzero"`
}

// maxEvents bounds a record's log, which keeps the newest.
const maxEvents = 100

// Acknowledge returns the record as seen by a person, which ends reminders. Acknowledged keeps the first to do so.
func (r Record) Acknowledge(action Action) Record {
	if r.Acknowledged == nil {
		r.Acknowledged = &action
	}
	return r.logged(Event{Did: "acknowledged", Action: action})
}

// Shelve returns the record as silenced until a time. The zero time takes it off the shelf.
func (r Record) Shelve(until time.Time, action Action) Record {
	r.ShelvedUntil = until.UTC()
	if until.IsZero() {
		r.Shelved = nil
		return r.logged(Event{Did: "unshelved", Action: action})
	}
	r.Shelved = &action
	return r.logged(Event{Did: "shelved", Action: action, Until: r.ShelvedUntil})
}

// Silenced reports whether people have asked not to hear of the alert for now.
func (r Record) Silenced() bool { return r.Shelved != nil || r.OutOfService }

// logged copies the log, because other copies of the record share it.
func (r Record) logged(event Event) Record {
	r.Log = append(slices.Clip(r.Log[max(0, len(r.Log)+1-maxEvents):]), event)
	return r
}
