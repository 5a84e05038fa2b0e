package replay

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
)

// standardStream stands for standard input or output in place of a path.
const standardStream = "-"

// output is a file that takes the place of an older one only when the run has succeeded.
type output struct {
	io.Writer
	file *os.File
	// target is where file moves on commit. It is empty for a stream, which is written in place.
	target string
}

func createOutput(path string, stdout io.Writer) (*output, error) {
	if path == standardStream {
		return &output{Writer: stdout}, nil
	}
	stream, isFile := stdout.(*os.File)
	old, err := os.Stat(path)
	switch {
	case err != nil:
	case old.IsDir():
		return nil, fmt.Errorf("cannot write %s: it is a folder", path)
	case isFile && isOpenAs(old, stream):
		return &output{Writer: stdout}, nil
	case !old.Mode().IsRegular():
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return nil, err
		}
		return &output{Writer: file, file: file}, nil
	}
	target := resolve(path)
	draft := filepath.Join(filepath.Dir(target), fmt.Sprintf(".hxmon-%016x.tmp", rand.Uint64()))
	file, err := os.OpenFile(draft, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
	}
	if old != nil {
		_ = file.Chmod(old.Mode().Perm()) // Some network drives have no permissions to keep.
	}
	return &output{Writer: file, file: file, target: target}, nil
}

// outputs holds the outputs of a run by the flag that names each.
type outputs map[string]*output

// destination is a flag and the path that it was given.
type destination struct{ flag, path string }

// createOutputs opens every output before the work starts, so that a wrong path fails at once.
func createOutputs(job *Job) (outputs, error) {
	created := outputs{}
	var earlier []destination
	for _, next := range []destination{{outFlag, job.Out}, {summaryFlag, job.Summary}, {reportFlag, job.Report}} {
		if next.path == "" {
			continue
		}
		err := next.check(job, earlier)
		if err == nil {
			created[next.flag], err = createOutput(next.path, job.Stdout)
		}
		if err != nil {
			delete(created, next.flag)
			created.discard()
			return nil, err
		}
		earlier = append(earlier, next)
	}
	return created, nil
}

// check refuses a destination that is one of the inputs, or another output.
func (d destination) check(job *Job, earlier []destination) error {
	for _, other := range earlier {
		if d.path == standardStream && other.path == standardStream || sameFile(d.path, other.path) {
			return fmt.Errorf("%s and %s both name %s; give each its own file", other.flag, d.flag, d.path)
		}
	}
	for _, input := range append([]string{job.ConfigPath}, job.Data...) {
		if sameFile(d.path, input) {
			return fmt.Errorf("%s %s would overwrite the input %s; choose another name", d.flag, d.path, input)
		}
	}
	stdin, isFile := job.History.Stdin.(*os.File)
	if info, err := os.Stat(d.path); err == nil && info.Mode().IsRegular() && isFile && isOpenAs(info, stdin) {
		return fmt.Errorf("%s %s would overwrite the file on standard input; choose another name", d.flag, d.path)
	}
	return nil
}

// commit replaces the older files, but only once every output has reached the disk.
func (o outputs) commit() error {
	for flag, out := range o {
		var err error
		if out.target != "" {
			err = out.file.Sync()
		}
		if out.file != nil {
			err = errors.Join(err, out.file.Close())
		}
		if err != nil {
			return fmt.Errorf("%s: %w", flag, err)
		}
	}
	for flag, out := range o {
		if out.target == "" {
			continue
		}
		if err := os.Rename(out.file.Name(), out.target); err != nil {
			return fmt.Errorf("%s: %w", flag, err)
		}
	}
	return nil
}

// discard removes the drafts that were not committed.
func (o outputs) discard() {
	for _, out := range o {
		_ = out.file.Close() // Closing no file, or a closed one, does no harm.
		if out.target != "" {
			_ = os.Remove(out.file.Name())
		}
	}
}

// use reports whether one of the outputs goes to a stream.
func (o outputs) use(stream io.Writer) bool {
	for _, out := range o {
		if out.Writer == stream {
			return true
		}
	}
	return false
}

// sameFile reports whether two paths lead to one regular file, which need not exist yet.
func sameFile(a, b string) bool {
	if a == standardStream || b == standardStream {
		return false
	}
	first, errFirst := os.Stat(a)
	second, errSecond := os.Stat(b)
	if errFirst == nil && errSecond == nil {
		return first.Mode().IsRegular() && os.SameFile(first, second)
	}
	return resolve(a) == resolve(b)
}

// isOpenAs reports whether a standard stream is connected to a file, as it is to /dev/stdout.
func isOpenAs(info fs.FileInfo, stream *os.File) bool {
	own, err := stream.Stat()
	return err == nil && os.SameFile(info, own)
}

// resolve follows links, so that replacing a file leaves the links to it in place.
func resolve(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	if absolute, err := filepath.Abs(path); err == nil {
		return absolute
	}
	return path
}
