package alerts

import "time"

// Action is something that a person did.
type Action struct {
	By   string    `json:"by"`
	At   time.Time `json:"at"`
	Note string    `json:"note,omitempty"`
}

// Record is an alert with what people have done about it.
type Record struct {
	Alert
	// Now is filled in when a firing alert is read, and is not stored.
	Now          *Figures `json:"now,omitempty"`
	Acknowledged *Action  `json:"acknowledged,omitempty"`
	// Shelved and ShelvedUntil are set while the alert is shelved.
	Shelved      *Action   `json:"shelved,omitempty"`
	ShelvedUntil time.Time `json:"shelved_until,omitzero"`
	// OutOfService is set while the alert's exchanger is out of service.
	OutOfService bool `json:"out_of_service,omitempty"`
	// Exchangers is set on an alert that stands for many exchangers that lost their data together.
	// Group, on each of their own alerts, is its ID.
	Exchangers []string `json:"exchangers,omitempty"`
	Group      string   `json:"group,omitempty"`
	// Log holds what people did, oldest first.
	Log []Event `json:"log,omitempty"`
}

// Notice is one message about an alert to one notifier.
type Notice struct {
	Alert
	// DeliveryID is the same each time this notice is tried, so a receiver can drop repeats.
	DeliveryID string `json:"delivery_id"`
	// Labels are the exchanger's.
	Labels map[string]string `json:"labels,omitempty"`
	// Exchangers lists those that one notice stands for, when many lost their data together.
	Exchangers []string `json:"exchangers,omitempty"`
	// Reminder is set when the alert has been sent before and nobody has acknowledged it.
	Reminder bool `json:"reminder,omitempty"`
	// Now gives a reminder the present figures.
	Now *Figures `json:"now,omitempty"`
}
