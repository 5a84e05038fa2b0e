// Package store keeps ratings, trends, alerts and the outbox in one SQLite file.
package store

import (
	"context"
	"database/sql"
	_ "embed"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"modernc.org/sqlite"
	sqlitecodes "modernc.org/sqlite/lib"

	"github.com/hxmon/hxmon/config"
)

// FileName is the store's name inside the data directory.
const FileName = "hxmon.db"

// applicationID spells "HXMN", and tells a store from another program's SQLite file.
const applicationID = 0x48584d4e

//go:embed schema.sql
var firstSchema string

//go:embed schema2.sql
var toVersion2 string

// migrations[n] takes a store from version n to n+1. A released step never changes.
var migrations = []string{firstSchema, toVersion2}

// ErrNewer is wrapped by the error about a store that a later version has written.
var ErrNewer = errors.New("written by a newer version of hxmon")

// Store is safe for concurrent use, and several processes may open the same one.
type Store struct {
	path string
	// temporary is the folder to remove on closing, if any.
	temporary string
	// writer has one connection, and is nil in a read-only store.
	writer, readers *sql.DB
	// writing queues this process's transactions, so that a long run of short ones starves no other.
	writing sync.Mutex
	// keys holds the registered exchangers, under writing.
	keys map[string]int64
}

// Open opens the store in a data directory, and creates or upgrades it as needed.
func Open(ctx context.Context, dir string) (*Store, error) {
	if err := makeDir(dir); err != nil {
		return nil, err
	}
	s := newStore(dir)
	if err := s.openWriter(ctx); err != nil {
		return nil, errors.Join(fmt.Errorf("open the store %s: %w", s.path, err), s.Close())
	}
	return s, nil
}

// OpenReadOnly opens a store that exists, and changes nothing in it. One of an older version is read through
// an upgraded copy in a temporary folder.
func OpenReadOnly(ctx context.Context, dir string) (*Store, error) {
	s, version, err := openExisting(ctx, dir)
	if err != nil || version == len(migrations) {
		return s, err
	}
	defer func() { _ = s.Close() }() // Nothing was written to it.
	temporary, err := os.MkdirTemp("", "hxmon-upgraded-")
	if err == nil {
		err = s.copyTo(ctx, filepath.Join(temporary, FileName))
	}
	var upgraded *Store
	if err == nil {
		upgraded, err = Open(ctx, temporary)
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("the store %s is from an older version; start 'hxmon run' once to upgrade it: %w", s.path, err), os.RemoveAll(temporary))
	}
	upgraded.temporary = temporary
	return upgraded, nil
}

// MustExist returns an error for a data directory that has no store.
func MustExist(dir string) error {
	path := filepath.Join(dir, FileName)
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("there is no store at %s; 'hxmon run' or 'hxmon replay --store' creates it", path)
	}
	return nil
}

// openExisting opens a store of any version for reading.
func openExisting(ctx context.Context, dir string) (s *Store, version int, err error) {
	if err := MustExist(dir); err != nil {
		return nil, 0, err
	}
	s = newStore(dir)
	version, err = readVersion(ctx, s.readers)
	if err != nil {
		return nil, 0, errors.Join(fmt.Errorf("open the store %s: %w", s.path, err), s.Close())
	}
	return s, version, nil
}

func makeDir(dir string) error {
	if err := os.MkdirAll(dir, 0o750); err != nil {
		return fmt.Errorf("create the data directory: %w", err)
	}
	return nil
}

// maxReaders lets a few pages load at once. Each connection has a cache of its own.
const maxReaders = 4

func newStore(dir string) *Store {
	s := &Store{path: filepath.Join(dir, FileName), keys: map[string]int64{}}
	s.readers = pool(s.path, maxReaders, "mode=ro&_pragma=cache_size(-256)")
	s.readers.SetConnMaxIdleTime(time.Minute)
	return s
}

// pool connects on first use.
func pool(path string, connections int, settings string) *sql.DB {
	name := strings.NewReplacer("%", "%25", "?", "%3f", "#", "%23").Replace(filepath.ToSlash(path))
	db, err := sql.Open("sqlite", "file:"+name+"?_pragma=busy_timeout(10000)&"+settings)
	if err != nil {
		panic(err) // Only an unregistered driver fails here.
	}
	db.SetMaxOpenConns(connections)
	return db
}

func (s *Store) openWriter(ctx context.Context) error {
	// A reader looks first, because a writer may change a file merely by opening and closing it.
	if _, err := os.Stat(s.path); err == nil {
		if _, err := readVersion(ctx, s.readers); err != nil {
			return err
		}
	}
	s.writer = pool(s.path, 1, url.Values{
		"_txlock": {"immediate"},
		"_pragma": {"journal_mode(WAL)", "synchronous(FULL)", "cache_size(-1024)", "journal_size_limit(16777216)"},
	}.Encode())
	return s.Update(ctx, func(tx *Tx) error {
		version, err := readVersion(ctx, tx.sql)
		if err != nil || version == len(migrations) {
			return err
		}
		steps := strings.Join(migrations[version:], "\n")
		tx.exec(fmt.Sprintf("%s\nPRAGMA application_id = %d; PRAGMA user_version = %d", steps, applicationID, len(migrations)))
		return nil
	})
}

type rowQuerier interface {
	QueryRowContext(ctx context.Context, query string, args ...any) *sql.Row
}

func readVersion(ctx context.Context, db rowQuerier) (int, error) {
	var application, version, tables int
	err := db.QueryRowContext(ctx, `SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema)
		FROM pragma_application_id, pragma_user_version`).Scan(&application, &version, &tables)
	switch {
	case hasCode(err, sqlitecodes.SQLITE_NOTADB), hasCode(err, sqlitecodes.SQLITE_CORRUPT):
		return 0, fmt.Errorf("%w; move it away, or put a backup in its place", err)
	case err != nil:
		return 0, err
	case version > len(migrations):
		return 0, fmt.Errorf("it was %w (schema %d; this one knows %d) and is left untouched; upgrade hxmon", ErrNewer, version, len(migrations))
	case tables > 0 && application != applicationID:
		return 0, errors.New("it is another program's database; choose another data_dir")
	}
	return version, nil
}

func hasCode(err error, code int) bool {
	cause, ok := errors.AsType[*sqlite.Error](err)
	return ok && cause.Code()&0xff == code
}

// IsBusy reports whether a write failed only because another process was writing for too long.
func IsBusy(err error) bool { return hasCode(err, sqlitecodes.SQLITE_BUSY) }

// Close waits for running queries. The writer goes last, so that it folds the write-ahead log into the file.
func (s *Store) Close() error {
	err := s.readers.Close()
	if s.writer != nil {
		err = errors.Join(err, s.writer.Close())
	}
	return errors.Join(err, os.RemoveAll(s.temporary))
}

// Size is the number of bytes that the store takes on disk.
func (s *Store) Size() int64 {
	var size int64
	for _, suffix := range []string{"", "-wal"} {
		if info, err := os.Stat(s.path + suffix); err == nil {
			size += info.Size()
		}
	}
	return size
}

// Register makes a config's exchangers known. Only registered ones can be written to.
func (s *Store) Register(ctx context.Context, cfg *config.Config) error {
	var known []exchangerKey
	err := s.Update(ctx, func(tx *Tx) (err error) {
		for i := range cfg.Exchangers {
			tx.exec(`INSERT OR IGNORE INTO exchanger (id) VALUES (?)`, cfg.Exchangers[i].ID)
		}
		known, err = tx.knownExchangers()
		return err
	})
	if err != nil {
		return fmt.Errorf("write to the store: %w", err)
	}
	s.writing.Lock()
	defer s.writing.Unlock()
	for _, e := range known {
		s.keys[e.id] = e.key
	}
	return nil
}

type exchangerKey struct {
	id  string
	key int64
}

func (v *View) knownExchangers() ([]exchangerKey, error) {
	return all(v, `SELECT id, key FROM exchanger ORDER BY key`, nil, func(e *exchangerKey) args { return args{&e.id, &e.key} })
}
