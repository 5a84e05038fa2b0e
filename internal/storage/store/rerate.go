package store

import (
	"time"

	"github.com/hxmon/hxmon/internal/model/result"
)

// DeleteDay removes the day that starts at a time.
func (tx *Tx) DeleteDay(id string, start time.Time) {
	tx.execFor(id, `DELETE FROM day WHERE exchanger = ? AND time = ?`, start.Unix())
}

// Unstamped returns the exchangers whose results from the first release have not been given their settings.
func (v *View) Unstamped() ([]string, error) {
	return column[string](v, `SELECT id FROM exchanger WHERE first_settings = ''`)
}

// StampSettings says which settings stand behind an exchanger's results from the first release, which noted none.
func (tx *Tx) StampSettings(id string, settings result.Settings) {
	tx.execFor(id, `UPDATE exchanger SET first_settings = ?2 WHERE key = ?1`, string(settings))
}

func (v *View) firstSettings(key int64) (settings result.Settings) {
	v.one(`SELECT first_settings FROM exchanger WHERE key = ? AND first_settings NOT NULL`, args{key}, &settings)
	return settings
}

// RerateRequest asks the daemon to rate an exchanger's history again.
type RerateRequest struct {
	Exchanger string
	number    int64
}

// RequestRerate leaves a request, which outlasts a restart.
func (tx *Tx) RequestRerate(id string) {
	tx.execFor(id, `INSERT INTO rerate (exchanger, request) VALUES (?, 1) ON CONFLICT DO UPDATE SET request = request + 1`)
}

// RerateRequests returns the open requests.
func (v *View) RerateRequests() ([]RerateRequest, error) {
	return all(v, `SELECT id, request FROM rerate CROSS JOIN exchanger ON key = exchanger`, nil,
		func(r *RerateRequest) args { return args{&r.Exchanger, &r.number} })
}

// FinishRerate closes a request, unless it has been made again since it was read.
func (tx *Tx) FinishRerate(r RerateRequest) {
	tx.execFor(r.Exchanger, `DELETE FROM rerate WHERE exchanger = ? AND request = ?`, r.number)
}

// OfferRerated leaves a Rebuild with the state in which rating an exchanger's history again has ended.
func (tx *Tx) OfferRerated(id string, settings result.Settings, state []byte) {
	tx.RequestRebuild(id)
	tx.execFor(id, `UPDATE rebuild SET settings = ?2, state = ?3 WHERE exchanger = ?1`, string(settings), state)
}

// WithdrawRerated removes the state that OfferRerated has left, if any.
func (tx *Tx) WithdrawRerated(id string) {
	tx.execFor(id, `DELETE FROM rebuild WHERE exchanger = ? AND state NOT NULL`)
}

// Rerated returns the state that comes with a Rebuild, or nil.
func (v *View) Rerated(id string) (state []byte, err error) {
	v.one(`SELECT state FROM rebuild WHERE exchanger = ?`, args{v.key(id)}, &state)
	return state, v.err
}
