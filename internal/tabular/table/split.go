package table

import (
	"encoding/binary"
	"math/bits"
	"strings"
)

// Cells are a few bytes long, so a loop over bytes spends its time on mispredicted branches. These
// functions look at eight bytes at once.
const (
	wordBytes = 8
	eachByte  = 0x0101010101010101
	lowBits   = 0x7f * eachByte
)

func wordAt(line string, at int) uint64 {
	return binary.LittleEndian.Uint64([]byte(line[at : at+wordBytes]))
}

// matches sets the top bit of each byte of a word that equals char.
func matches(word uint64, char byte) uint64 {
	differences := word ^ uint64(char)*eachByte
	return ^((differences&lowBits + lowBits) | differences | lowBits)
}

// split appends the cells of a line that has no quotes.
func split(cells []string, line string, separator byte) []string {
	start, at := 0, 0
	for ; at+wordBytes <= len(line); at += wordBytes {
		for found := matches(wordAt(line, at), separator); found != 0; found &= found - 1 {
			end := at + bits.TrailingZeros64(found)/8
			cells, start = append(cells, line[start:end]), end+1
		}
	}
	for ; at < len(line); at++ {
		if line[at] == separator {
			cells, start = append(cells, line[start:at]), at+1
		}
	}
	return append(cells, line[start:])
}

// isFull reports whether a line with no quotes has the given number of cells, none of them empty or padded
// at its start.
func isFull(line string, separator byte, width int) bool {
	count, at := 1, 0
	// carried marks the first byte of a word if a cell starts there.
	carried := uint64(0x80)
	for ; at+wordBytes <= len(line); at += wordBytes {
		word := wordAt(line, at)
		separators := matches(word, separator)
		if cellStarts := separators<<8 | carried; cellStarts&(separators|matches(word, ' ')) != 0 {
			return false
		}
		count, carried = count+bits.OnesCount64(separators), separators>>56
	}
	atStart := carried != 0
	for _, char := range []byte(line[at:]) {
		if atStart && (char == separator || char == ' ') {
			return false
		}
		atStart = char == separator
	}
	return count+strings.Count(line[at:], string(separator)) == width && !atStart
}

// SplitOnlyStart lets a pass that needs only the first cells of full rows skip the rest. For a row of the given width
// with no empty cell, Cells then holds just that many and Partial is set.
func (r *Rows) SplitOnlyStart(cells, width int) { r.startCells, r.fullWidth = cells, width }

// SplitAll puts all cells of the present row in Cells.
func (r *Rows) SplitAll() {
	if r.Partial {
		r.Cells, r.Partial = split(r.Cells[:0], r.line, r.separator), false
	}
}

func (r *Rows) splitPlain(line string) {
	r.Partial = r.startCells > 0 && isFull(line, r.separator, r.fullWidth)
	if !r.Partial {
		r.Cells = split(r.Cells[:0], line, r.separator)
		return
	}
	r.line, r.Cells = line, r.Cells[:0]
	for range r.startCells {
		first, rest, _ := strings.Cut(line, string(r.separator))
		r.Cells, line = append(r.Cells, first), rest
	}
}
