package store

import (
	"database/sql"
	"encoding/json"
	"slices"
	"time"

	"github.com/hxmon/hxmon/internal/model/result"
)

// PutDay stores a day, in place of a stored one that covers at most maxHours. It reports whether it did.
func (tx *Tx) PutDay(day *result.Day, maxHours float64) (bool, error) {
	key, err := tx.registered(day.Exchanger)
	if err != nil {
		return false, err
	}
	return tx.changes(`INSERT INTO day (exchanger, time, hours, data) VALUES (?, ?, ?, ?)
		ON CONFLICT DO UPDATE SET hours = excluded.hours, data = excluded.data WHERE hours <= ?`,
		key, day.Time.Unix(), day.Hours, appendValues(appendText(nil, string(day.Basis)), &day.Values), maxHours)
}

// Days returns the days that start in [from, to), oldest first.
func (v *View) Days(id string, from, to time.Time) ([]result.Day, error) {
	var days []result.Day
	s := spanOf(from, to)
	err := v.each(`SELECT time, hours, data FROM day WHERE exchanger = (SELECT key FROM exchanger WHERE id = ?)
		AND time >= ? AND time < ? ORDER BY time`, args{id, s.from, s.to}, func(rows *sql.Rows) error {
		var seconds int64
		var hours float64
		var data sql.RawBytes
		if err := rows.Scan(&seconds, &hours, &data); err != nil {
			return err
		}
		d := decoder{data: data}
		days = append(days, result.Day{Time: timeAt(seconds), Exchanger: id, Hours: hours, Basis: result.Basis(d.text()), Values: d.values()})
		return d.err
	})
	return days, err
}

// PutCleaning stores a cleaning, in place of one of the same time and origin.
func (tx *Tx) PutCleaning(id string, cleaning result.Cleaning) error {
	data, err := json.Marshal(cleaning)
	if err != nil {
		return err
	}
	return tx.execFor(id, `INSERT OR REPLACE INTO cleaning (exchanger, time, recorded, data) VALUES (?, ?, ?, ?)`,
		cleaning.Time.Unix(), cleaning.Recorded, string(data))
}

// DeleteRecordedCleaning removes the cleaning that a person recorded for a time.
func (tx *Tx) DeleteRecordedCleaning(id string, at time.Time) error {
	return tx.execFor(id, `DELETE FROM cleaning WHERE exchanger = ? AND time = ? AND recorded`, at.Unix())
}

// ForgetDetectedCleanings removes the cleanings that no person recorded.
func (tx *Tx) ForgetDetectedCleanings(id string) error {
	return tx.execFor(id, `DELETE FROM cleaning WHERE exchanger = ? AND NOT recorded`)
}

// Cleanings returns the recorded and the detected cleanings, oldest first.
func (v *View) Cleanings(id string) ([]result.Cleaning, error) {
	return documents[result.Cleaning](v, `SELECT data FROM cleaning WHERE exchanger = (SELECT key FROM exchanger WHERE id = ?) ORDER BY time`, id)
}

// PutOutlook stores an exchanger's present outlook.
func (tx *Tx) PutOutlook(id string, outlook result.Outlook) error {
	data, err := json.Marshal(outlook)
	if err != nil {
		return err
	}
	return tx.execFor(id, `UPDATE exchanger SET outlook = ?2 WHERE key = ?1`, string(data))
}

// Outlook returns the zero value when none is stored.
func (v *View) Outlook(id string) (result.Outlook, error) {
	found, err := documents[result.Outlook](v, `SELECT outlook FROM exchanger WHERE id = ? AND outlook IS NOT NULL`, id)
	if len(found) == 0 {
		return result.Outlook{}, err
	}
	return found[0], err
}

// State is the core's snapshot of one exchanger.
type State struct {
	// Live is false for the state in which a backfill ended.
	Live bool
	// Time is the end of the data behind it.
	Time time.Time
	Data []byte
}

// PutState stores an exchanger's state.
func (tx *Tx) PutState(id string, state State) error {
	return tx.execFor(id, `INSERT OR REPLACE INTO state (exchanger, live, time, data) VALUES (?, ?, ?, ?)`, state.Live, state.Time.Unix(), state.Data)
}

// State returns an exchanger's state, with no Data when none is stored.
func (v *View) State(id string) (State, error) {
	var state State
	var seconds int64
	found, err := v.one(`SELECT live, time, data FROM state WHERE exchanger = (SELECT key FROM exchanger WHERE id = ?)`,
		args{id}, &state.Live, &seconds, &state.Data)
	if found {
		state.Time = timeAt(seconds)
	}
	return state, err
}

// Rebuild asks the daemon to fold an exchanger's trend again from the stored days.
type Rebuild struct {
	Exchanger string
	request   int64
}

// RequestRebuild leaves a Rebuild for the daemon.
func (tx *Tx) RequestRebuild(id string) error {
	return tx.execFor(id, `INSERT INTO rebuild (exchanger, request) VALUES (?, 1) ON CONFLICT DO UPDATE SET request = request + 1`)
}

// Rebuilds returns the open requests.
func (v *View) Rebuilds() ([]Rebuild, error) {
	var rebuilds []Rebuild
	err := v.each(`SELECT id, request FROM rebuild CROSS JOIN exchanger ON key = exchanger`, nil, func(rows *sql.Rows) error {
		var r Rebuild
		err := rows.Scan(&r.Exchanger, &r.request)
		rebuilds = append(rebuilds, r)
		return err
	})
	return rebuilds, err
}

// FinishRebuild closes a request, unless it has been made again since it was read.
func (tx *Tx) FinishRebuild(r Rebuild) error {
	return tx.execFor(r.Exchanger, `DELETE FROM rebuild WHERE exchanger = ? AND request = ?`, r.request)
}

// TrendInputs returns what a trend is folded from: all of an exchanger's days, and the cleanings that people recorded.
func (v *View) TrendInputs(id string) (days []result.Day, recorded []result.Cleaning, err error) {
	if days, err = v.Days(id, time.Time{}, time.Time{}); err != nil {
		return nil, nil, err
	}
	recorded, err = v.Cleanings(id)
	return days, slices.DeleteFunc(recorded, func(c result.Cleaning) bool { return !c.Recorded }), err
}
