// Package table turns files, however they are packed, encoded and separated, into rows of cells that
// can be read as often as needed.
package table

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/klauspost/compress/gzip"
	"golang.org/x/text/encoding"
	"golang.org/x/text/transform"
)

// Options override what would be detected. The zero value detects everything.
type Options struct {
	Encoding, Separator, Sheet string
	// Names are those that the file should hold. They tell one code page from another.
	Names []string
	Stdin io.Reader
	// Percentages gives a workbook's cell that is shown as 5% as that, and not as 0.05. It holds each sheet in memory.
	Percentages bool
}

// Table is one text file, or one sheet of a workbook.
type Table struct {
	// Name is the table's name in messages, and Path that of the file that the user gave.
	Name, Path string
	// Form says what was detected.
	Form string
	// Size is the number of bytes that a pass reads. A file that grows meanwhile is read up to it.
	Size int64
	// Separator is Spaces for text columns.
	Separator byte
	// Sheet marks a part of a workbook, whose rows end at their last filled cell.
	Sheet, From1904 bool
	SheetName       string

	file     string
	gzipped  bool
	encoding encoding.Encoding
	// columns is the number of text columns.
	columns int
}

// Open returns the tables of a file, or of standard input for "-". What cannot be read twice as it
// is, such as a pipe, is copied to the scratch folder.
func Open(ctx context.Context, path string, options Options, tempDir *TempDir) ([]*Table, error) {
	t := &Table{Name: path, Path: path, file: path}
	if path == "-" {
		t.Name = "standard input"
	}
	tables, err := t.open(ctx, options, tempDir)
	if pathError := (*os.PathError)(nil); errors.As(err, &pathError) && pathError.Path == path {
		err = pathError.Err
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", t.Name, err)
	}
	return tables, nil
}

func (t *Table) open(ctx context.Context, options Options, tempDir *TempDir) ([]*Table, error) {
	if err := t.locate(ctx, options.Stdin, tempDir); err != nil {
		return nil, err
	}
	start, err := t.start()
	if err == nil && bytes.HasPrefix(start, []byte("\x1f\x8b")) {
		t.gzipped = true
		start, err = t.start()
	}
	if err != nil {
		return nil, err
	}
	if bytes.HasPrefix(start, []byte("PK\x03\x04")) {
		return t.openWorkbook(ctx, options, tempDir)
	}
	if err := refuseBinary(start); err != nil {
		return nil, err
	}
	var encodingName string
	if t.encoding, encodingName, err = chooseEncoding(start, options); err != nil {
		return nil, err
	}
	if t.encoding != nil {
		if start, err = t.start(); err != nil {
			return nil, err
		}
	}
	if err := t.chooseSeparator(string(start), options.Separator); err != nil {
		return nil, err
	}
	t.Form = encodingName + ", " + describeSeparator(t.Separator)
	if t.gzipped {
		t.Form = "gzip, " + t.Form
	}
	return []*Table{t}, nil
}

// locate makes sure that the table's bytes lie in a regular file.
func (t *Table) locate(ctx context.Context, stream io.Reader, tempDir *TempDir) error {
	if t.Path != "-" {
		file, err := os.Open(t.Path)
		if err != nil {
			return err
		}
		defer func() { _ = file.Close() }()
		info, err := file.Stat()
		switch {
		case err != nil:
			return err
		case info.IsDir():
			return errors.New("this is a folder; name the files in it")
		case info.Mode().IsRegular():
			t.Size = info.Size()
			return nil
		}
		stream = file
	}
	return t.copyFrom(ctx, stream, tempDir)
}

func (t *Table) copyFrom(ctx context.Context, stream io.Reader, tempDir *TempDir) error {
	file, err := tempDir.Create()
	if err != nil {
		return err
	}
	size := int64(0)
	for err == nil {
		copied, copyErr := io.CopyN(file, stream, headBytes)
		size += copied
		err = cmp.Or(copyErr, checkCopy(ctx, file, size))
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	t.file, t.Size, t.gzipped = file.Name(), size, false
	return errors.Join(err, file.Close())
}

// checkCopy stops a copy early that is cancelled, too large, or an endless stream of zeros.
func checkCopy(ctx context.Context, file *os.File, size int64) error {
	if size > maxUnpacked {
		return errTooLarge
	}
	if size == headBytes {
		var first [64]byte
		if _, err := file.ReadAt(first[:], 0); err == nil && first == [64]byte{} {
			return errNotText
		}
	}
	return ctx.Err()
}

// start returns the first bytes of the table, as far as it is known how to unpack and decode them.
func (t *Table) start() ([]byte, error) {
	source, err := t.source()
	if err != nil {
		return nil, err
	}
	defer func() { _ = source.file.Close() }()
	return io.ReadAll(io.LimitReader(source, headBytes))
}

// source is the table's text in UTF-8.
type source struct {
	io.Reader
	file *os.File
	raw  *io.SectionReader
}

func (t *Table) source() (*source, error) {
	file, err := os.Open(t.file)
	if err != nil {
		return nil, err
	}
	s := &source{file: file, raw: io.NewSectionReader(file, 0, t.Size)}
	s.Reader = s.raw
	if t.gzipped {
		unpacked, err := gzip.NewReader(s.raw)
		if err != nil {
			return nil, errors.Join(damagedGzip(err), file.Close())
		}
		s.Reader = &unpacker{from: unpacked, source: s}
	}
	if t.encoding != nil {
		s.Reader = transform.NewReader(s.Reader, t.encoding.NewDecoder())
	}
	return s, nil
}

func (s *source) position() int64 {
	position, _ := s.raw.Seek(0, io.SeekCurrent) // Asking for the position cannot fail.
	return position
}

var foreignFormats = []struct{ magic, advice string }{
	{"\xd0\xcf\x11\xe0", "an old .xls or a password-protected workbook; save it as .xlsx with no password, or as CSV"},
	{"%PDF-", "a PDF; export the data as CSV or xlsx"},
	{"PAR1\x15", "a Parquet file; export the data as CSV"},
	{"SQLite format 3", "a database; export the data as CSV"},
	{"BZh91AY", "a bzip2 file; unpack it first"},
	{"\xfd7zXZ", "an xz file; unpack it first"},
	{"\x28\xb5\x2f\xfd", "a zstd file; unpack it first"},
	{"7z\xbc\xaf", "a 7-Zip archive; unpack it first"},
	{"Rar!", "a RAR archive; unpack it first"},
	{"\x1f\x8b", "gzipped twice; unpack it first"},
	{"<?xml", "XML; export the data as CSV or xlsx"},
	{"<html", "a web page; export the data as CSV or xlsx"},
	{"<!DOCTYPE", "a web page; export the data as CSV or xlsx"},
	{`{"`, "JSON; export the data as CSV or xlsx"},
	{`[{`, "JSON; export the data as CSV or xlsx"},
}

func refuseBinary(start []byte) error {
	const tarMagicAt = 257
	if len(start) > tarMagicAt && bytes.HasPrefix(start[tarMagicAt:], []byte("ustar")) {
		return errors.New("this is a tar archive; unpack it first")
	}
	for _, format := range foreignFormats {
		if bytes.HasPrefix(start, []byte(format.magic)) {
			return errors.New("this is " + format.advice)
		}
	}
	return nil
}
