package table

import (
	"errors"
	"fmt"
	"strings"

	"github.com/hxmon/hxmon/internal/tabular/cell"
)

// Spaces is the separator of text columns: any run of spaces and tabs.
const Spaces = ' '

// separators are in the order that settles a tie.
var separators = []struct {
	char byte
	name string
}{{'\t', "tab"}, {';', "semicolon"}, {'|', "pipe"}, {',', "comma"}, {Spaces, "space"}}

func describeSeparator(separator byte) string {
	if separator == Spaces {
		return "text columns"
	}
	for _, known := range separators {
		if known.char == separator {
			return known.name + "-separated"
		}
	}
	return fmt.Sprintf("separated by %q", separator)
}

func namedSeparator(name string) (byte, error) {
	if name == `\t` {
		return '\t', nil
	}
	for _, known := range separators {
		if strings.EqualFold(name, known.name) {
			return known.char, nil
		}
	}
	if len(name) != 1 || strings.ContainsAny(name, "\"\r\n") {
		return 0, fmt.Errorf("--separator %q must be comma, semicolon, tab, pipe, space or one character", name)
	}
	return name[0], nil
}

func (t *Table) chooseSeparator(start, override string) (err error) {
	start = strings.TrimPrefix(start, byteOrderMark)
	if strings.TrimSpace(start) == "" && len(start) < headBytes/2 {
		return errors.New("the file is empty")
	}
	if override != "" {
		t.Separator, err = namedSeparator(override)
	} else if declared, ok := declaredSeparator(start); ok {
		t.Separator = declared
	} else {
		t.Separator = likeliestSeparator(start)
	}
	if t.Separator == Spaces {
		t.columns = countTextColumns(start)
	}
	return err
}

// declaredSeparator reads the first line that tells Excel the separator.
func declaredSeparator(start string) (byte, bool) {
	const key = "sep="
	line := strings.TrimPrefix(start, `"`)
	if len(line) <= len(key) || !strings.EqualFold(line[:len(key)], key) {
		return 0, false
	}
	separator, err := namedSeparator(line[len(key) : len(key)+1])
	return separator, err == nil
}

// likeliestSeparator finds the separator under which most of the text reads as numbers and times.
// Counting separators would not do, since decimal commas are as regular as the semicolons between them.
func likeliestSeparator(start string) byte {
	const enoughRows = 1000
	best, bestScore := byte(','), 0
	for _, candidate := range separators {
		score := 0
		rows := newRows(strings.NewReader(start), candidate.char, 0) // Errors show later, when the file is read.
		rows.chunk = min(chunkBytes, len(start)+1)
		for count := 0; count < enoughRows && rows.Next(); count++ {
			// A row of one cell shows nothing about this separator.
			if len(rows.Cells) > 1 {
				score += 1 + 10*readableBytes(rows.Cells)
			}
		}
		// Spaces also occur inside the cells of other files.
		if candidate.char == Spaces {
			score /= 2
		}
		if score > bestScore {
			best, bestScore = candidate.char, score
		}
	}
	return best
}

func readableBytes(cells []string) (count int) {
	for _, text := range cells {
		text = cell.Trim(text)
		if stamp, ok := cell.ParseStamp(text); ok && stamp.HasClock || cell.IsNumber(text) {
			count += len(text)
		}
	}
	return count
}

// Resplit splits a row by the first other separator that gives it the width. If none does, it returns the row as it is.
func (t *Table) Resplit(cells []string, width int) []string {
	line := strings.Join(cells, string(t.Separator))
	for _, other := range separators {
		rows := newRows(strings.NewReader(line), other.char, width)
		rows.chunk = len(line) + 1
		if rows.Next() && (len(rows.Cells) == width || len(rows.Cells) == width+1 && rows.Cells[width] == "") {
			return rows.Cells
		}
	}
	return cells
}
