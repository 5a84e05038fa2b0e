package store

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"
)

// Backup writes a consistent, compact copy of the store in a data directory, of whatever version it is, while others
// go on writing. The target is a new file, or a folder in which to make a dated one. It returns the copy's path.
func Backup(ctx context.Context, dir, target string) (string, error) {
	s, _, err := openExisting(ctx, dir)
	if err != nil {
		return "", err
	}
	if info, err := os.Stat(target); err == nil && info.IsDir() {
		target = filepath.Join(target, time.Now().UTC().Format("hxmon-20060102T150405Z.db"))
	}
	return target, errors.Join(s.copyTo(ctx, target), s.Close())
}

func (s *Store) copyTo(ctx context.Context, path string) error {
	if _, err := os.Lstat(path); err == nil {
		return fmt.Errorf("%s exists already; choose another name or remove it", path)
	}
	// The copy gets its name only when it is whole, so an interrupted one cannot pass for a backup.
	partial, err := os.CreateTemp(filepath.Dir(path), "."+filepath.Base(path)+".partial-*")
	if err != nil {
		return fmt.Errorf("write the backup %s: %w", path, err)
	}
	defer func() { _ = os.Remove(partial.Name()) }()
	// SQLite would read a relative name that starts with "file:" as an address.
	target, err := filepath.Abs(partial.Name())
	if err == nil {
		_, err = s.readers.ExecContext(ctx, `VACUUM INTO ?`, target)
	}
	if err := errors.Join(err, partial.Sync(), partial.Close()); err != nil {
		return fmt.Errorf("write the backup %s: %w", path, err)
	}
	return os.Rename(partial.Name(), path)
}
