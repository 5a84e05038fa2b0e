package table

import (
	"fmt"
	"os"
)

// TempDir is a temporary folder that is made when it is first needed. The zero value is ready to use.
type TempDir struct{ dir string }

// Dir returns the folder.
func (s *TempDir) Dir() (string, error) {
	if s.dir == "" {
		dir, err := os.MkdirTemp("", "hxmon-")
		if err != nil {
			return "", fmt.Errorf("no room for temporary files (set TMPDIR, or TEMP on Windows): %w", err)
		}
		s.dir = dir
	}
	return s.dir, nil
}

// Create makes a new file in the folder.
func (s *TempDir) Create() (*os.File, error) {
	dir, err := s.Dir()
	if err != nil {
		return nil, err
	}
	return os.CreateTemp(dir, "")
}

// Remove deletes the folder with all that is in it.
func (s *TempDir) Remove() error { return os.RemoveAll(s.dir) }
