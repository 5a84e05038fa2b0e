package table

import (
	"errors"
	"fmt"
	"io"
)

const (
	// headBytes is how much of a file serves to detect its form.
	headBytes = 1 << 20

	maxLineBytes = 8 << 20
	maxColumns   = 200_000
	// maxCellLines bounds a quoted cell, so that a stray quote cannot swallow the file.
	maxCellLines = 50

	maxUnpacked = 256 << 30
	maxWorkbook = 8 << 30
	// Readings pack far less than this, since at least their times differ. Files that unpack to less than
	// ratioFloor are harmless at any ratio.
	maxRatio   = 200
	ratioFloor = 64 << 20
)

var (
	errTooLarge = fmt.Errorf("the data are larger than the limit of %d GiB; split them", maxUnpacked>>30)
	errRatio    = fmt.Errorf("this unpacks to more than the limit of %d times its size; if it really is history, unpack it first", maxRatio)
	errNotText  = errors.New("this is not a text file or an xlsx workbook; if it is text, name its encoding with --encoding")
)

func tooDense(packed, unpacked int64) bool {
	return unpacked > ratioFloor && unpacked/maxRatio > packed
}

// unpacker applies the limits to a gzip stream.
type unpacker struct {
	from   io.Reader
	source *source
	total  int64
}

func (u *unpacker) Read(buffer []byte) (int, error) {
	count, err := u.from.Read(buffer)
	u.total += int64(count)
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return count, damagedGzip(err)
	case u.total > maxUnpacked:
		return count, errTooLarge
	case tooDense(u.source.position(), u.total):
		return count, errRatio
	}
	return count, err
}

// damagedGzip does not wrap the cause, because callers would take an unexpected end for the end of the data.
func damagedGzip(cause error) error {
	return errors.New("the gzip data are damaged or cut short (" + cause.Error() + "); copy or export the file again")
}
