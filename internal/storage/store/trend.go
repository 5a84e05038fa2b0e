package store

import (
	"cmp"
	"database/sql"
	"slices"
	"time"

	"github.com/hxmon/hxmon/internal/model/result"
)

// PutDay stores a day, in place of a stored one that covers at most maxHours. It reports whether it did.
func (tx *Tx) PutDay(day *result.Day, maxHours float64) bool {
	return tx.execFor(day.Exchanger, `INSERT INTO day (exchanger, time, hours, data) VALUES (?, ?, ?, ?)
		ON CONFLICT DO UPDATE SET hours = excluded.hours, data = excluded.data WHERE hours <= ?`,
		day.Time.Unix(), day.Hours, appendValues(appendText(nil, joinBasis(day.Basis, day.Settings)), &day.Values), maxHours)
}

// Days returns the days that start in [from, to), oldest first.
func (v *View) Days(id string, from, to time.Time) ([]result.Day, error) {
	var days []result.Day
	var data sql.RawBytes
	day := result.Day{Exchanger: id}
	key := v.key(id)
	firstSettings := v.firstSettings(key)
	s := spanOf(from, to)
	for range v.rows(`SELECT time, hours, data FROM day WHERE exchanger = ? AND time >= ? AND time < ? ORDER BY time`,
		args{key, s.from, s.to}, asTime{&day.Time}, &day.Hours, &data) {
		d := decoder{data: data}
		day.Basis, day.Settings = d.basis()
		day.Settings = cmp.Or(day.Settings, firstSettings)
		day.Values = d.values()
		days = append(days, day)
		v.failed(d.err)
	}
	return days, v.err
}

// PutCleaning stores a cleaning, in place of one of the same time and origin.
func (tx *Tx) PutCleaning(id string, cleaning result.Cleaning) {
	tx.execFor(id, `INSERT OR REPLACE INTO cleaning (exchanger, time, recorded, data) VALUES (?, ?, ?, ?)`,
		cleaning.Time.Unix(), cleaning.Recorded, asJSON{cleaning})
}

// DeleteRecordedCleaning removes the cleaning that a person recorded for a time.
func (tx *Tx) DeleteRecordedCleaning(id string, at time.Time) {
	tx.execFor(id, `DELETE FROM cleaning WHERE exchanger = ? AND time = ? AND recorded`, at.Unix())
}

// ForgetDetectedCleanings removes the cleanings that no person recorded.
func (tx *Tx) ForgetDetectedCleanings(id string) {
	tx.execFor(id, `DELETE FROM cleaning WHERE exchanger = ? AND NOT recorded`)
}

// Cleanings returns the recorded and the detected cleanings, oldest first.
func (v *View) Cleanings(id string) ([]result.Cleaning, error) {
	return documents[result.Cleaning](v, `SELECT data FROM cleaning WHERE exchanger = (SELECT key FROM exchanger WHERE id = ?) ORDER BY time`, id)
}

// PutOutlook stores an exchanger's present outlook.
func (tx *Tx) PutOutlook(id string, outlook result.Outlook) {
	tx.execFor(id, `UPDATE exchanger SET outlook = ?2 WHERE key = ?1`, asJSON{outlook})
}

// Outlook returns the zero value when none is stored.
func (v *View) Outlook(id string) (outlook result.Outlook, err error) {
	v.one(`SELECT outlook FROM exchanger WHERE id = ? AND outlook IS NOT NULL`, args{id}, asJSON{&outlook})
	return outlook, v.err
}

// OutlookRevision numbers the outlooks of one day from zero, in the order in which their checksums come.
// A repeat of the last keeps its number.
func (tx *Tx) OutlookRevision(id string, day time.Time, checksum uint32) (revision int64) {
	tx.one(`INSERT INTO outlook_point (exchanger, day, revision, checksum) VALUES (?, ?, 0, ?)
		ON CONFLICT DO UPDATE SET revision = revision + (checksum != excluded.checksum), checksum = excluded.checksum
		RETURNING revision`, args{tx.registered(id), day.Unix(), checksum}, &revision)
	return revision
}

// LastOutlookDay returns the latest day up to now that OutlookRevision has had, or zero.
func (tx *Tx) LastOutlookDay(id string, now time.Time) (day time.Time) {
	tx.one(`SELECT max(day) FROM outlook_point WHERE exchanger = ? AND day <= ?`, args{tx.registered(id), now.Unix()}, asTime{&day})
	return day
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
func (tx *Tx) PutState(id string, state State) {
	tx.execFor(id, `INSERT OR REPLACE INTO state (exchanger, live, time, data) VALUES (?, ?, ?, ?)`, state.Live, state.Time.Unix(), state.Data)
}

// State returns an exchanger's state, with no Data when none is stored.
func (v *View) State(id string) (state State, err error) {
	v.one(`SELECT live, time, data FROM state WHERE exchanger = (SELECT key FROM exchanger WHERE id = ?)`,
		args{id}, &state.Live, asTime{&state.Time}, &state.Data)
	return state, v.err
}

// Rebuild asks the daemon to build an exchanger's trend again from the stored days.
type Rebuild struct {
	Exchanger string
	// Settings is set when a rerated state comes with it, and is that state's.
	Settings result.Settings
	request  int64
}

// RequestRebuild leaves a Rebuild for the daemon.
func (tx *Tx) RequestRebuild(id string) {
	tx.execFor(id, `INSERT INTO rebuild (exchanger, request) VALUES (?, 1) ON CONFLICT DO UPDATE
		SET request = request + 1, settings = '', state = NULL`)
}

// Rebuilds returns the open requests.
func (v *View) Rebuilds() ([]Rebuild, error) {
	return all(v, `SELECT id, settings, request FROM rebuild CROSS JOIN exchanger ON key = exchanger`, nil,
		func(r *Rebuild) args { return args{&r.Exchanger, &r.Settings, &r.request} })
}

// FinishRebuild closes a request, unless it has been made again since it was read.
func (tx *Tx) FinishRebuild(r Rebuild) {
	tx.execFor(r.Exchanger, `DELETE FROM rebuild WHERE exchanger = ? AND request = ?`, r.request)
}

// TrendInputs returns what a trend is built from: all of an exchanger's days, and the cleanings that people recorded.
func (v *View) TrendInputs(id string) (days []result.Day, recorded []result.Cleaning, err error) {
	days, _ = v.Days(id, time.Time{}, time.Time{}) // The view keeps the error.
	recorded, err = v.Cleanings(id)
	return days, slices.DeleteFunc(recorded, func(c result.Cleaning) bool { return !c.Recorded }), err
}
