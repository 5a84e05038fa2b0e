package config

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// Problem is one mistake in a config file.
type Problem struct {
	File         string
	Line, Column int
	// Cell is set for a place in an equipment list. It names the sheet, the row, which is also the Line, and the column.
	Cell string
	// Key is the path to the setting, such as "exchangers[E-101].hot.flow".
	Key     string
	Message string
}

func (p Problem) String() string {
	place := p.File
	switch {
	case p.Cell != "":
		place += ", " + p.Cell
	case p.Line > 0 && p.Column > 0:
		place += fmt.Sprintf(":%d:%d", p.Line, p.Column)
	case p.Line > 0:
		place += fmt.Sprintf(":%d", p.Line)
	}
	if p.Key != "" {
		place += ": " + p.Key
	}
	return place + ": " + p.Message
}

// Problems is every mistake in a config file, in the order of its lines.
type Problems []Problem

func (p Problems) Error() string {
	lines := []string{"the config has 1 mistake:"}
	if len(p) != 1 {
		lines[0] = fmt.Sprintf("the config has %d mistakes:", len(p))
	}
	for _, problem := range p {
		lines = append(lines, problem.String())
	}
	return strings.Join(lines, "\n")
}

// sorted orders problems by place. A mistake in shared settings is met once for each exchanger, and kept once.
func sorted(problems []Problem) Problems {
	slices.SortStableFunc(problems, func(a, b Problem) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line), cmp.Compare(a.Column, b.Column), cmp.Compare(a.Message, b.Message))
	})
	return slices.CompactFunc(problems, func(a, b Problem) bool {
		return a.Cell == b.Cell && a.Line == b.Line && a.Column == b.Column && a.Message == b.Message
	})
}
