package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
)

const chunkBytes = 256 << 10

// Rows reads a table row by row, leaving out blank lines. It does the work of encoding/csv, but
// allocates once a chunk instead of once a row, and takes old Mac line ends and text columns.
type Rows struct {
	// Cells is the present row. The slice is reused; its strings may be kept, but each pins a chunk.
	Cells []string
	// Line is the number of the line on which the row starts.
	Line int
	// Partial is set when Cells holds only the start of the row; see SplitOnlyStart.
	Partial bool

	startCells, fullWidth int
	line                  string

	from      io.Reader
	source    *source
	chunk     int
	separator byte
	columns   textColumns

	// text holds whole lines that are still to be read, and pending the bytes that follow them.
	text     string
	pending  []byte
	lastLine int
	ended    bool
	err      error
}

// Rows starts a pass over the table.
func (t *Table) Rows() (*Rows, error) {
	source, err := t.source()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", t.Name, err)
	}
	rows := newRows(source, t.Separator, t.columns)
	// A year of daily files should not cost a full chunk each.
	rows.source, rows.chunk = source, int(min(chunkBytes, 4*t.Size+1))
	return rows, nil
}

func newRows(from io.Reader, separator byte, columns int) *Rows {
	return &Rows{from: from, chunk: chunkBytes, separator: separator, columns: textColumns{count: columns}}
}

// Close ends the pass.
func (r *Rows) Close() { _ = r.source.file.Close() } // The file was only read.

// Err returns what ended the pass early.
func (r *Rows) Err() error { return r.err }

// Position returns how much of the table's Size has been read.
func (r *Rows) Position() int64 { return r.source.position() }

// Next moves to the next row.
func (r *Rows) Next() bool {
	for {
		line, ok := r.nextLine()
		if !ok {
			return false
		}
		// Files that were joined end to end have a mark at each start, and old DOS files one at the end.
		line = strings.TrimPrefix(line, byteOrderMark)
		if len(strings.Trim(line, " \t\x00\x1a")) == 0 {
			continue
		}
		r.Line, r.Partial = r.lastLine, false
		tooWide := len(line) > maxColumns && r.separator != Spaces && strings.Count(line, string(r.separator)) >= maxColumns
		switch {
		case tooWide:
		case r.separator == Spaces:
			r.Cells = r.columns.split(r.Cells[:0], line)
		case strings.IndexByte(line, '"') >= 0:
			r.splitQuoted(line)
		default:
			r.splitPlain(line)
		}
		if tooWide || len(r.Cells) > maxColumns {
			r.err = fmt.Errorf("line %d has more than the limit of %d columns; export fewer tags at a time", r.Line, maxColumns)
		}
		return r.err == nil
	}
}

func (r *Rows) splitQuoted(line string) {
	r.Cells = r.Cells[:0]
	for more := true; more && r.err == nil; {
		var text, after string
		// Excel takes ="text" as a way to keep a cell from being converted.
		inner, quoted := strings.CutPrefix(strings.TrimPrefix(strings.TrimLeft(line, " "), "="), `"`)
		if quoted {
			text, line = r.readQuoted(inner)
		}
		if end := strings.IndexByte(line, r.separator); end >= 0 {
			after, line = line[:end], line[end+1:]
		} else {
			after, more = line, false
		}
		if !quoted || strings.TrimSpace(after) != "" {
			text += after
		}
		r.Cells = append(r.Cells, text)
	}
}

// readQuoted reads from just after an opening quote, over line ends if need be.
func (r *Rows) readQuoted(rest string) (text, after string) {
	for {
		end := strings.IndexByte(rest, '"')
		switch {
		case end >= 0 && strings.HasPrefix(rest[end+1:], `"`):
			text, rest = text+rest[:end+1], rest[end+2:]
			if len(text) < 1<<16 {
				continue
			}
		case end >= 0:
			after = rest[end+1:]
			// Two stray quotes on different lines would otherwise hide the rows between them.
			if next := strings.TrimLeft(after, " "); r.lastLine == r.Line || next == "" || next[0] == r.separator {
				return text + rest[:end], after
			}
		case r.lastLine-r.Line < maxCellLines && len(text) < maxLineBytes:
			if line, ok := r.nextLine(); ok {
				text, rest = text+rest+" ", line
				continue
			}
		}
		if r.err == nil {
			r.err = fmt.Errorf("line %d opens a quote that is never closed; remove it or close it", r.Line)
		}
		return "", ""
	}
}

func (r *Rows) nextLine() (string, bool) {
	if r.text == "" && !r.fill() {
		return "", false
	}
	line := r.text
	if end := strings.IndexByte(line, '\n'); end >= 0 {
		line, r.text = line[:end], line[end+1:]
	} else {
		r.text = ""
	}
	r.lastLine++
	if len(line) > maxLineBytes {
		r.err = r.lineTooLong(r.lastLine)
	}
	return strings.TrimSuffix(line, "\r"), r.err == nil
}

func (r *Rows) lineTooLong(line int) error {
	return fmt.Errorf("line %d is longer than the limit of %d MiB; is this a table of readings?", line, maxLineBytes>>20)
}

// fill reads on until it has at least one whole line.
func (r *Rows) fill() bool {
	for r.text == "" && !r.ended && r.err == nil {
		kept := len(r.pending)
		if kept > maxLineBytes {
			r.err = r.lineTooLong(r.lastLine + 1)
			break
		}
		r.pending = append(r.pending, make([]byte, max(r.chunk, min(kept, chunkBytes)))...)
		count, err := io.ReadFull(r.from, r.pending[kept:])
		r.pending = r.pending[:kept+count]
		r.ended = errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)
		if !r.ended && err != nil {
			r.err = err
			break
		}
		normaliseLineEnds(r.pending[max(kept-1, 0):])
		whole := len(r.pending)
		if !r.ended {
			whole = bytes.LastIndexByte(r.pending, '\n') + 1
		}
		r.text = string(r.pending[:whole])
		r.pending = r.pending[:copy(r.pending, r.pending[whole:])]
	}
	return r.text != ""
}

// normaliseLineEnds turns each lone carriage return into a line feed. The last byte waits for the next chunk.
func normaliseLineEnds(chunk []byte) {
	for {
		at := bytes.IndexByte(chunk, '\r')
		if at < 0 || at == len(chunk)-1 {
			return
		}
		if chunk[at+1] != '\n' {
			chunk[at] = '\n'
		}
		chunk = chunk[at+1:]
	}
}
