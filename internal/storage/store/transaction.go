package store

import (
	"cmp"
	"context"
	"database/sql"
	"database/sql/driver"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"time"
)

// View reads one consistent state of the store. It keeps its first error and runs no statement after it: SQLite
// may have ended the transaction, and a later write would then reach the disk alone.
type View struct {
	// ctx is never cancelled: the driver spends a goroutine on each statement that can be, and statements are short.
	ctx        context.Context
	sql        *sql.Tx
	statements map[string]*sql.Stmt
	err        error
}

// Tx is a View that also writes. All of its changes reach the disk, or none. Its writes return no error,
// because Update does.
type Tx struct {
	*View
	keys map[string]int64
}

// View runs read against one consistent state.
func (s *Store) View(ctx context.Context, read func(*View) error) error {
	return transact(ctx, s.readers, read)
}

// Read is View for a read that returns a value.
func Read[T any](ctx context.Context, s *Store, read func(*View) (T, error)) (T, error) {
	var found T
	err := s.View(ctx, func(v *View) (err error) {
		found, err = read(v)
		return err
	})
	return found, err
}

// Update runs write in a transaction, and commits unless it fails.
func (s *Store) Update(ctx context.Context, write func(*Tx) error) error {
	if s.writer == nil {
		return errors.New("the store is open for reading only")
	}
	s.writing.Lock()
	defer s.writing.Unlock()
	return transact(ctx, s.writer, func(v *View) error { return write(&Tx{View: v, keys: s.keys}) })
}

func transact(ctx context.Context, db *sql.DB, run func(*View) error) error {
	conn, err := db.Conn(ctx)
	if err != nil {
		return err
	}
	defer func() { _ = conn.Close() }()
	ctx = context.WithoutCancel(ctx)
	tx, err := conn.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }() // It has nothing to do after a commit.
	v := &View{ctx: ctx, sql: tx, statements: map[string]*sql.Stmt{}}
	err = run(v)
	if err != nil || v.err != nil {
		return cmp.Or(v.err, err)
	}
	return tx.Commit()
}

// failed keeps the first error, and reports whether there has been one.
func (v *View) failed(err error) bool {
	v.err = cmp.Or(v.err, err)
	return v.err != nil
}

// prepare compiles each query once a transaction. The transaction's end closes the statements.
func (v *View) prepare(query string) (statement *sql.Stmt, ok bool) {
	if v.err == nil && v.statements[query] == nil {
		v.statements[query], v.err = v.sql.PrepareContext(v.ctx, query)
	}
	return v.statements[query], v.err == nil
}

type args = []any

// rows yields after scanning each row of a query into the given places.
func (v *View) rows(query string, values args, into ...any) func(func() bool) {
	return func(yield func() bool) {
		statement, ok := v.prepare(query)
		if !ok {
			return
		}
		rows, err := statement.QueryContext(v.ctx, values...)
		if v.failed(err) {
			return
		}
		defer func() { _ = rows.Close() }()
		for rows.Next() {
			if v.failed(rows.Scan(into...)) || !yield() {
				return
			}
		}
		v.failed(rows.Err())
	}
}

// one scans the first row, and reports whether there is one.
func (v *View) one(query string, values args, into ...any) bool {
	for range v.rows(query, values, into...) {
		return true
	}
	return false
}

// all returns a value for each row of a query. columns says where in the value the row's columns go.
func all[T any](v *View, query string, values args, columns func(*T) args) ([]T, error) {
	var found []T
	var row, zero T
	for range v.rows(query, values, columns(&row)...) {
		found = append(found, row)
		row = zero
	}
	return found, v.err
}

// column returns the values of a query with one column.
func column[T any](v *View, query string, values ...any) ([]T, error) {
	return all(v, query, values, func(value *T) args { return args{value} })
}

// documents returns the values of a query whose one column holds JSON.
func documents[T any](v *View, query string, values ...any) ([]T, error) {
	return all(v, query, values, func(value *T) args { return args{asJSON{value}} })
}

// asJSON writes a value to a column of JSON text, or reads such a column through a pointer.
type asJSON struct{ value any }

func (j asJSON) Value() (driver.Value, error) {
	data, err := json.Marshal(j.value)
	return string(data), err
}

func (j asJSON) Scan(column any) error {
	text, _ := column.(string)
	return json.Unmarshal([]byte(text), j.value)
}

// asTime reads a column of Unix seconds. NULL leaves the time as it is.
type asTime struct{ time *time.Time }

func (t asTime) Scan(column any) error {
	if seconds, ok := column.(int64); ok {
		*t.time = timeAt(seconds)
	}
	return nil
}

// key returns 0, which matches no row, for an exchanger that the store has never seen.
func (v *View) key(id string) (key int64) {
	v.one(`SELECT key FROM exchanger WHERE id = ?`, args{id}, &key)
	return key
}

// registered returns the key of an exchanger that is to be written to.
func (tx *Tx) registered(id string) int64 {
	key, ok := tx.keys[id]
	if !ok {
		tx.failed(fmt.Errorf("the exchanger %q is not registered in the store", id))
	}
	return key
}

// exec runs a statement and reports whether it touched a row.
func (tx *Tx) exec(query string, values ...any) bool {
	statement, ok := tx.prepare(query)
	if !ok {
		return false
	}
	outcome, err := statement.ExecContext(tx.ctx, values...)
	if tx.failed(err) {
		return false
	}
	count, err := outcome.RowsAffected()
	return !tx.failed(err) && count > 0
}

// execFor runs a statement whose first parameter is an exchanger's key.
func (tx *Tx) execFor(id, query string, values ...any) bool {
	return tx.exec(query, append(args{tx.registered(id)}, values...)...)
}

// span is the whole seconds of a range [from, to). A zero time leaves that end open.
type span struct{ from, to int64 }

func spanOf(from, to time.Time) span {
	s := span{math.MinInt64, math.MaxInt64}
	if !from.IsZero() {
		s.from = from.Add(time.Second - 1).Unix()
	}
	if !to.IsZero() {
		s.to = to.Add(time.Second - 1).Unix()
	}
	return s
}

func timeAt(seconds int64) time.Time { return time.Unix(seconds, 0).UTC() }
