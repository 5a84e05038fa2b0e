package store

import "github.com/hxmon/hxmon/internal/model/result"

// PutAnnotation stores what a person has recorded about an exchanger's history.
func (tx *Tx) PutAnnotation(exchanger string, a result.Annotation) {
	tx.execFor(exchanger, `INSERT OR REPLACE INTO annotation (exchanger, id, time, data) VALUES (?, ?, ?, ?)`, a.ID, a.From.Unix(), asJSON{a})
}

// DeleteAnnotation removes one.
func (tx *Tx) DeleteAnnotation(exchanger, id string) {
	tx.execFor(exchanger, `DELETE FROM annotation WHERE exchanger = ? AND id = ?`, id)
}

// Annotations returns an exchanger's.
func (v *View) Annotations(exchanger string) (result.Annotations, error) {
	return documents[result.Annotation](v, `SELECT data FROM annotation WHERE exchanger = (SELECT key FROM exchanger WHERE id = ?) ORDER BY time`, exchanger)
}
