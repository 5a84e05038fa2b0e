package store

import (
	"context"
	"os"
	"path/filepath"
)

// Unlink removes the data directory of a temporary store, which goes on working until it is closed. Nothing of it is
// then left, however the process ends. On Windows, which cannot remove an open file, it fails and does no harm.
func (s *Store) Unlink(ctx context.Context) error {
	// No connection can be made afterwards, so all are made now, and kept.
	s.readers.SetMaxIdleConns(maxReaders)
	s.readers.SetConnMaxIdleTime(0)
	for range maxReaders {
		connection, err := s.readers.Conn(ctx)
		if err != nil {
			return err
		}
		defer func() { _ = connection.Close() }() // It goes back to the pool.
		if _, err := readVersion(ctx, connection); err != nil {
			return err
		}
	}
	return os.RemoveAll(filepath.Dir(s.path))
}
