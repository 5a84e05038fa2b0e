package config

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// source is the file being read, with what has been found wrong in it so far.
type source struct {
	path     string
	location *time.Location
	// atmosphere is the pressure in Pa from which gauges count.
	atmosphere         float64
	problems, warnings []Problem
	// chunks holds the exchanger list, when it has been taken out of the text to be parsed piece by piece.
	chunks []chunk
	list   listSource
}

// read parses the YAML, hands its root to a reader, and returns the mistakes that either has found.
func (s *source) read(data []byte, readRoot func(value)) error {
	var document, second yaml.Node
	data, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), data)
	decoder := yaml.NewDecoder(bytes.NewReader(s.repair(data, 0)))
	if err != nil {
		s.failAt(0, "cannot decode the text: "+err.Error())
	} else if line := firstForeignLine(data); line > 0 {
		s.failAt(line, "this line is not UTF-8; save the file as UTF-8")
	} else if s.decode(decoder, &document) {
		if s.decode(decoder, &second) && second.Content[0].Tag != nullTag {
			s.failAt(second.Line, "a second YAML document starts here; remove the --- line")
		}
		readRoot(value{file: s, node: document.Content[0], at: document.Content[0]})
	} else if len(s.problems) == 0 {
		s.failAt(0, "the file is empty; 'hxmon init' writes a starter config")
	}
	if len(s.problems) > 0 {
		return sorted(s.problems)
	}
	return nil
}

// repair undoes what pasting has done to a text that starts below some lines of the file, and says so.
func (s *source) repair(data []byte, linesAbove int) []byte {
	data, line := repairPasted(data)
	if line > 0 {
		s.warnings = append(s.warnings, Problem{File: s.path, Line: linesAbove + line, Message: "from this line on, no-break spaces, invisible " +
			"characters or typographic quotes are read as if typed plainly; put a value that really has them in straight quotes"})
	}
	return data
}

// decode reports whether there was another document, and it could be parsed.
func (s *source) decode(decoder *yaml.Decoder, document *yaml.Node) bool {
	err := decoder.Decode(document)
	if err != nil && !errors.Is(err, io.EOF) {
		s.failSyntax(err)
	}
	return err == nil
}

func (s *source) failAt(line int, message string) {
	s.problems = append(s.problems, Problem{File: s.path, Line: line, Message: message})
}

var syntaxPlace = regexp.MustCompile(`^yaml: (?:line (\d+): )?`)

func (s *source) failSyntax(err error) {
	line, message := 1, err.Error()
	if place := syntaxPlace.FindStringSubmatch(message); place != nil {
		message = message[len(place[0]):]
		if number, err := strconv.Atoi(place[1]); err == nil {
			line = number
		}
	}
	hint := "check the indentation, brackets and quotes here and just below; quote a value that holds {, }, # or ': '"
	switch {
	case strings.Contains(message, "cannot start any token"), strings.Contains(message, "tab character"):
		hint = "indent with spaces, not tabs, and quote a value that starts with @, % or `"
	case strings.Contains(message, "unknown anchor"):
		// The parser's text repeats the name, which may be an unquoted password that starts with *.
		line, message, hint = 0, "an alias refers to no anchor", "define the anchor first, or quote a value that starts with *"
	}
	s.failAt(line, "not valid YAML: "+message+"; "+hint)
}

// firstForeignLine finds text in a code page, or in UTF-16 with no byte-order mark.
func firstForeignLine(data []byte) int {
	number := 0
	for line := range bytes.Lines(data) {
		number++
		if !utf8.Valid(line) || bytes.IndexByte(line, 0) >= 0 {
			return number
		}
	}
	return 0
}
