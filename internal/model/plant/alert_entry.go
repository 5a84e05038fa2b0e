package plant

import (
	"time"

	"github.com/hxmon/hxmon/alerts"
)

// AlertEntry is an alert as the store keeps it, with all that must outlast a restart for nobody to be notified twice.
type AlertEntry struct {
	alerts.Record
	// Notified holds, by name, the notifiers that have been sent the alert.
	Notified map[string]Notified `json:"told,omitempty"`
	// Backfilled marks an alert that a history file raised and the daemon has not taken over.
	Backfilled bool `json:"backfilled,omitempty"`
	// Unconfirmed marks an alert that dates from a history file or from a time out of service. Nobody is
	// notified of it until live data confirm it.
	Unconfirmed bool `json:"unconfirmed,omitempty"`
	// Onset is when the exchangers of a group last had data, and BrokerLost says that a broker was down then.
	Onset      time.Time `json:"onset,omitzero"`
	BrokerLost bool      `json:"broker_lost,omitempty"`
}

// Notified is what one notifier has been sent about one alert.
type Notified struct {
	At        time.Time `json:"at"`
	Reminders int       `json:"reminders,omitempty"`
}
