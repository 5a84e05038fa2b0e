package config

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/hxmon/hxmon/internal/model/text"
)

// Text that is pasted from a web page, an e-mail or a word processor looks like YAML but is not. What only YAML reads is
// repaired before parsing. Dashes and quotes within a value stay, since a name or password may really have them;
// the readers of numbers, units and choices take those in their plain form.

var (
	// valueStart matches what stands before a key or value.
	valueStart = regexp.MustCompile(`(^|^[ -]*- |: |[\[{]|[\[{].*,) *$`)
	// straightQuoted matches a key or value in YAML's quotes.
	straightQuoted = regexp.MustCompile(`^("(\\.|[^"\\])*"|'[^']*')`)
	// curlyQuoted matches one in typographic quotes, with its content and what follows it.
	curlyQuoted = regexp.MustCompile(`^[“”„‘’‚«»](.*?)[“”‘’«»"']([\p{Zs}\p{Cf}]*([,:}\]#\r\n]|$))`)
)

// repairPasted returns the text as it would have been typed, and the number of the first line that it changed, or 0.
func repairPasted(data []byte) (repaired []byte, firstChanged int) {
	if utf8.RuneCount(data) == len(data) {
		return data, 0
	}
	const longestLine = 4096 // Nobody pastes a longer line, and the patterns would be slow on it.
	for i, line := range slices.Collect(bytes.Lines(data)) {
		typed := line
		if utf8.RuneCount(line) < len(line) && len(line) <= longestLine {
			typed = []byte(repairLine(string(line)))
		}
		if firstChanged == 0 && !bytes.Equal(typed, line) {
			firstChanged = i + 1
		}
		repaired = append(repaired, typed...)
	}
	return repaired, firstChanged
}

func repairLine(rest string) (done string) {
	for rest != "" {
		next, size := utf8.DecodeRuneInString(rest)
		piece, plain := rest[:size], text.PlainRune(next)
		switch {
		case next == '#' && (done == "" || strings.HasSuffix(done, " ")):
			return done + rest
		case (plain == '"' || plain == '\'') && valueStart.MatchString(done):
			if quoted := straightQuoted.FindString(rest); quoted != "" {
				piece, size = quoted, len(quoted)
			} else if parts := curlyQuoted.FindStringSubmatch(rest); parts != nil {
				piece, size = "'"+strings.ReplaceAll(parts[1], "'", "''")+"'", len(parts[0])-len(parts[2])
			}
		case next == '\u200c' || next == '\u200d':
			// These two shape the letters of Persian and Indian words, and are noise beside Latin ones.
			if done == "" || done[len(done)-1] < utf8.RuneSelf {
				piece = ""
			}
		case plain == ' ' || plain < 0:
			piece = text.Plain(piece)
		case (plain == '-' || next == '•') && strings.Trim(done, " -") == "":
			piece = "-"
		case next == '：' && !strings.Contains(done, ":"):
			piece = ": "
		}
		done += piece
		rest = rest[size:]
	}
	return done
}
