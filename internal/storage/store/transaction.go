package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"time"
)

// View reads one consistent state of the store.
type View struct {
	// ctx is never cancelled: the driver spends a goroutine on each statement that can be, and statements are short.
	ctx        context.Context
	sql        *sql.Tx
	statements map[string]*sql.Stmt
}

// Tx is a View that also writes. All of its changes reach the disk, or none.
type Tx struct {
	View
	keys map[string]int64
}

// View runs read against one consistent state.
func (s *Store) View(ctx context.Context, read func(*View) error) error {
	return transact(ctx, s.readers, func(v View) error { return read(&v) })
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
	return transact(ctx, s.writer, func(v View) error { return write(&Tx{View: v, keys: s.keys}) })
}

func transact(ctx context.Context, db *sql.DB, run func(View) error) error {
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
	if err := run(View{ctx: ctx, sql: tx, statements: map[string]*sql.Stmt{}}); err != nil {
		return err
	}
	return tx.Commit()
}

// prepare compiles each query once a transaction. The transaction's end closes the statements.
func (v *View) prepare(query string) (*sql.Stmt, error) {
	if statement, ok := v.statements[query]; ok {
		return statement, nil
	}
	statement, err := v.sql.PrepareContext(v.ctx, query)
	if err == nil {
		v.statements[query] = statement
	}
	return statement, err
}

type args = []any

// errEnough ends each early without an error.
var errEnough = errors.New("enough rows")

func (v *View) each(query string, values args, scan func(*sql.Rows) error) error {
	statement, err := v.prepare(query)
	if err != nil {
		return err
	}
	rows, err := statement.QueryContext(v.ctx, values...)
	if err != nil {
		return err
	}
	defer func() { _ = rows.Close() }()
	for rows.Next() {
		if err := scan(rows); errors.Is(err, errEnough) {
			return nil
		} else if err != nil {
			return err
		}
	}
	return rows.Err()
}

// one scans the first row, and reports whether there is one.
func (v *View) one(query string, values args, into ...any) (found bool, err error) {
	err = v.each(query, values, func(rows *sql.Rows) error {
		if err := rows.Scan(into...); err != nil {
			return err
		}
		found = true
		return errEnough
	})
	return found, err
}

// column returns the values of a query with one column.
func column[T any](v *View, query string, values ...any) ([]T, error) {
	var all []T
	err := v.each(query, values, func(rows *sql.Rows) error {
		var value T
		err := rows.Scan(&value)
		all = append(all, value)
		return err
	})
	return all, err
}

// documents returns the values of a query whose one column holds JSON.
func documents[T any](v *View, query string, values ...any) ([]T, error) {
	var all []T
	err := v.each(query, values, func(rows *sql.Rows) error {
		var data sql.RawBytes
		if err := rows.Scan(&data); err != nil {
			return err
		}
		all = append(all, *new(T))
		return json.Unmarshal(data, &all[len(all)-1])
	})
	return all, err
}

// key returns 0, which matches no row, for an exchanger that the store has never seen.
func (v *View) key(id string) (key int64, err error) {
	_, err = v.one(`SELECT key FROM exchanger WHERE id = ?`, args{id}, &key)
	return key, err
}

func (tx *Tx) registered(id string) (int64, error) {
	key, ok := tx.keys[id]
	if !ok {
		return 0, fmt.Errorf("the exchanger %q is not registered in the store", id)
	}
	return key, nil
}

// changes runs a statement and reports whether it touched a row.
func (tx *Tx) changes(query string, values ...any) (bool, error) {
	statement, err := tx.prepare(query)
	if err != nil {
		return false, err
	}
	outcome, err := statement.ExecContext(tx.ctx, values...)
	if err != nil {
		return false, err
	}
	count, err := outcome.RowsAffected()
	return count > 0, err
}

func (tx *Tx) exec(query string, values ...any) error {
	_, err := tx.changes(query, values...)
	return err
}

// execFor runs a statement whose first parameter is an exchanger's key.
func (tx *Tx) execFor(id, query string, values ...any) error {
	key, err := tx.registered(id)
	if err != nil {
		return err
	}
	return tx.exec(query, append(args{key}, values...)...)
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
