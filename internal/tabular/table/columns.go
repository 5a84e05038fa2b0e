package table

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/hxmon/hxmon/internal/tabular/cell"
)

// textColumns splits lines whose cells are set apart by spaces. A space may also lie inside a cell, and an
// empty cell leaves no trace but its position, so it looks for the reading that gives the table's width.
type textColumns struct {
	// count is the table's width, or zero while that is being found.
	count int
	words []span
	cells []span
	// ruler is where the cells of the last full row stood.
	ruler []span
}

// span is a piece of a line.
type span struct{ from, to int }

func (c *textColumns) split(cells []string, line string) []string {
	c.findWords(line)
	c.join(line, singleSpace)
	if len(c.cells) != c.count {
		c.join(line, oneValue)
	}
	// A heading may name the date and the time of day apart, though they are read as one.
	if len(c.cells) > c.count && c.count > 0 {
		c.join(line, oneValueOrHeading)
	}
	if len(c.cells) == c.count {
		c.ruler = c.ruler[:0]
		for _, piece := range c.cells {
			c.ruler = append(c.ruler, piece.onScreen(line))
		}
	} else if placed, ok := c.place(cells, line); ok {
		return placed
	}
	return c.texts(cells, line)
}

func (c *textColumns) texts(cells []string, line string) []string {
	for _, piece := range c.cells {
		cells = append(cells, piece.text(line))
	}
	return cells
}

func (s span) text(line string) string { return strings.Trim(line[s.from:s.to], `"`) }

// onScreen counts in characters, as whoever lined the columns up did.
func (s span) onScreen(line string) span {
	const longestAligned = 4096
	if s.to > longestAligned {
		return s
	}
	return span{utf8.RuneCountInString(line[:s.from]), utf8.RuneCountInString(line[:s.to])}
}

func (c *textColumns) findWords(line string) {
	c.words = c.words[:0]
	start, quoted := -1, false
	for i := 0; i <= len(line) && len(c.words) <= maxColumns; i++ {
		switch blank := i == len(line) || !quoted && (line[i] == ' ' || line[i] == '\t'); {
		case blank && start >= 0:
			c.words, start = append(c.words, span{start, i}), -1
		case blank:
		case start < 0:
			start, quoted = i, line[i] == '"'
		case line[i] == '"':
			quoted = false
		}
	}
	// The mark of a commented heading is no cell.
	if len(c.words) > 1 && line[c.words[0].from:c.words[0].to] == "#" {
		c.words[1].from = c.words[0].from
		c.words = c.words[1:]
	}
}

// join makes cells of the words, with a rule for the words that belong together.
func (c *textColumns) join(line string, together func(line string, left, right span) bool) {
	c.cells = c.cells[:0]
	for _, word := range c.words {
		if last := len(c.cells) - 1; last >= 0 && together(line, c.cells[last], word) {
			c.cells[last].to = word.to
		} else {
			c.cells = append(c.cells, word)
		}
	}
}

// singleSpace joins words that one space sets apart, unless both are numbers.
func singleSpace(line string, left, right span) bool {
	return line[left.to:right.from] == " " && !(cell.IsNumber(left.text(line)) && cell.IsNumber(right.text(line))) ||
		isStampTail(line, left, right)
}

// oneValue joins a date with its time, and the words of what historians write in place of a number.
func oneValue(line string, left, right span) bool {
	return isStampTail(line, left, right) || slices.ContainsFunc(historianPhrases, func(phrase string) bool {
		both := line[left.from:right.to]
		return len(both) <= len(phrase) && strings.EqualFold(both, phrase[:len(both)]) && (len(both) == len(phrase) || phrase[len(both)] == ' ')
	})
}

func oneValueOrHeading(line string, left, right span) bool {
	first, second := strings.ToLower(strings.TrimLeft(left.text(line), "# ")), strings.ToLower(right.text(line))
	return oneValue(line, left, right) || strings.HasPrefix(second, "(") || strings.HasPrefix(second, "[") ||
		(first == "date" || first == "datum") && (second == "time" || second == "zeit" || second == "uhrzeit") ||
		first == "time" && second == "stamp"
}

var historianPhrases = []string{
	"Bad Input", "I/O Timeout", "No Data", "Pt Created", "Comm Fail", "Calc Failed", "Scan Off", "Intf Shut", "Arc Off-line",
	"Over Range", "Under Range", "Out of Serv", "No Sample", "No Result", "Not Connect", "Bad Quality", "Bad Total", "Unit Down",
}

// isStampTail reports whether a word carries on the stamp to its left: a time of day, AM or PM, or a zone.
func isStampTail(line string, left, right span) bool {
	const longestStamp = 48
	word := line[right.from:right.to]
	isOffset := len(word) == 5 && (word[0] == '+' || word[0] == '-') && word[1] <= '1' && strings.HasSuffix(word, "0") && !strings.ContainsAny(word, ".,")
	if right.to-left.from > longestStamp || !isOffset && !strings.Contains(word, ":") && (word[0] < 'A' || word != strings.ToUpper(word) && len(word) > 2) {
		return false
	}
	stamp, ok := cell.ParseStamp(line[left.from:right.to])
	_, knownZone := cell.ZoneOffset(stamp.Zone)
	return ok && stamp.HasDate() && (stamp.Zone == "" || knownZone)
}

// place puts the cells of a row that has too few under those of the last full row, if each lies under just one.
func (c *textColumns) place(cells []string, line string) ([]string, bool) {
	if len(c.cells) >= len(c.ruler) {
		return nil, false
	}
	next := 0
	for column, above := range c.ruler {
		text := ""
		if next < len(c.cells) {
			piece := c.cells[next].onScreen(line)
			// Lined-up cells share their left or their right edge.
			if piece.from == above.from || piece.to == above.to {
				if column+1 < len(c.ruler) && piece.to > c.ruler[column+1].from {
					return nil, false
				}
				text = c.cells[next].text(line)
				next++
			}
		}
		cells = append(cells, text)
	}
	// Without padding nothing shows where a cell is missing.
	return cells, next == len(c.cells) && strings.Contains(line, "  ")
}

// countTextColumns finds the width of the rows that hold readings. In sparse history few rows are full, so
// the most numbers in any row count for more than the usual width.
func countTextColumns(start string) int {
	var columns textColumns
	rowsOf := map[int]int{}
	usual, fullest := 0, 0
	for line := range strings.FieldsFuncSeq(start[:min(len(start), 128<<10)], func(r rune) bool { return r == '\n' || r == '\r' }) {
		cells := columns.split(nil, line)
		readable := readableBytes(cells)
		if readable == 0 {
			continue
		}
		// In padded lines a single space lies inside a name, unless that reading costs more than the 1 of "Pump 1".
		columns.join(line, singleSpace)
		if named := columns.texts(nil, line); strings.Contains(line, "  ") && readableBytes(named) >= readable-2 {
			cells = named
		}
		rowsOf[len(cells)]++
		if rowsOf[len(cells)] > rowsOf[usual] {
			usual = len(cells)
		}
		if readable == len(strings.Join(cells, "")) {
			fullest = max(fullest, len(cells))
		}
	}
	return max(usual, fullest)
}
