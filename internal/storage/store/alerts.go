package store

import (
	"cmp"
	"database/sql"
	"strings"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/model/plant"
)

// PutAlert stores an alert, in place of the one with its ID.
func (tx *Tx) PutAlert(entry *plant.AlertEntry) {
	var cleared, shelvedUntil sql.NullInt64
	if entry.Cleared != nil {
		cleared = sql.NullInt64{Int64: entry.Cleared.Unix(), Valid: true}
	}
	if entry.Shelved != nil {
		shelvedUntil = sql.NullInt64{Int64: entry.ShelvedUntil.Unix(), Valid: true}
	}
	tx.exec(`INSERT INTO alert (id, exchanger, raised, cleared, shelved_until, data) VALUES (?, ?, ?, ?, ?, ?)
		ON CONFLICT DO UPDATE SET cleared = excluded.cleared, shelved_until = excluded.shelved_until, data = excluded.data`,
		entry.ID, entry.Exchanger, entry.Raised.Unix(), cleared, shelvedUntil, asJSON{entry})
}

// DeleteAlert removes an alert from the history.
func (tx *Tx) DeleteAlert(id string) { tx.exec(`DELETE FROM alert WHERE id = ?`, id) }

// Alert returns nil for an unknown ID.
func (v *View) Alert(id string) (entry *plant.AlertEntry, err error) {
	v.one(`SELECT data FROM alert WHERE id = ?`, args{id}, asJSON{&entry})
	return entry, v.err
}

// OpenAlerts returns the alerts that are firing or shelved, oldest first.
func (v *View) OpenAlerts() ([]plant.AlertEntry, error) {
	return documents[plant.AlertEntry](v, `SELECT data FROM alert WHERE rowid IN (SELECT rowid FROM alert WHERE cleared IS NULL
		UNION ALL SELECT rowid FROM alert WHERE shelved_until IS NOT NULL) ORDER BY +raised, rowid`)
}

// Alerts returns those that the query selects, newest first.
func (v *View) Alerts(query plant.AlertQuery) ([]plant.AlertEntry, error) {
	conditions, values := []string{"true"}, args{}
	where := func(condition string, value ...any) {
		conditions = append(conditions, condition)
		values = append(values, value...)
	}
	if query.Exchanger != "" {
		where("exchanger = ?", query.Exchanger)
	}
	if query.FiringOnly {
		where("cleared IS NULL")
	}
	s := spanOf(query.From, query.To)
	if !query.From.IsZero() {
		where("(cleared IS NULL OR cleared >= ?)", s.from)
	}
	if !query.To.IsZero() {
		where("raised < ?", s.to)
	}
	limit := cmp.Or(query.Limit, -1) // SQLite takes a negative limit as none.
	return documents[plant.AlertEntry](v, `SELECT data FROM alert WHERE `+strings.Join(conditions, " AND ")+
		` ORDER BY raised DESC, rowid DESC LIMIT ?`, append(values, limit)...)
}

// PutServiceChange records that a person took an exchanger out of service, or put it back.
func (tx *Tx) PutServiceChange(id string, out bool, action alerts.Action) {
	tx.execFor(id, `INSERT INTO service_change (exchanger, out, time, person, note) VALUES (?, ?, ?, ?, ?)`,
		out, action.At.UnixNano(), action.By, action.Note)
}

// OutOfService returns, for each exchanger that is out of service, the action that took it out.
func (v *View) OutOfService() (map[string]*alerts.Action, error) {
	out := map[string]*alerts.Action{}
	var id, person, note string
	var nanoseconds int64
	for range v.rows(`SELECT exchanger.id, time, person, note FROM service_change JOIN exchanger ON key = exchanger
		WHERE out AND service_change.rowid IN (SELECT max(rowid) FROM service_change GROUP BY exchanger)`, nil, &id, &nanoseconds, &person, &note) {
		out[id] = &alerts.Action{At: time.Unix(0, nanoseconds).UTC(), By: person, Note: note}
	}
	return out, v.err
}
