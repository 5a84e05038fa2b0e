// Package suggest finds what a person probably meant to type.
package suggest

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
)

// Nearest returns up to limit candidates that resemble the word, nearest first.
func Nearest(word string, candidates []string, limit int) []string {
	type match struct {
		name     string
		distance int
	}
	word = strings.ToLower(strings.TrimSpace(word))
	length := utf8.RuneCountInString(word)
	reach := max(2, length/3) // Two edits cover a pair of swapped letters, and longer words collect more slips.
	var matches []match
	for _, candidate := range candidates {
		folded := strings.ToLower(strings.TrimSpace(candidate))
		other := utf8.RuneCountInString(folded)
		distance := reach + 1
		if max(length-other, other-length) <= reach {
			distance = levenshtein.ComputeDistance(word, folded)
		}
		// A name with a prefix or suffix that the other lacks is far by edits, yet often what was meant.
		if distance > reach && min(length, other) >= 3 && (strings.Contains(folded, word) || strings.Contains(word, folded)) {
			distance = reach
		}
		if distance <= reach && distance < max(length, other) {
			matches = append(matches, match{candidate, distance})
		}
	}
	slices.SortStableFunc(matches, func(a, b match) int { return cmp.Compare(a.distance, b.distance) })
	var names []string
	for _, m := range matches[:min(limit, len(matches))] {
		names = append(names, m.name)
	}
	return names
}

// Hint names the nearest candidate, or lists them all when none is near.
func Hint(word string, candidates []string) string {
	near := Nearest(word, candidates, 1)
	if len(near) > 0 {
		return `did you mean "` + near[0] + `"?`
	}
	return "use one of: " + strings.Join(candidates, ", ")
}

// Choose returns the items that have one of the names, or all of them when no name is given. The noun words the
// error for a name that no item has.
func Choose[Item any](items []Item, noun string, names []string, nameOf func(Item) string) ([]Item, error) {
	var known []string
	for _, item := range items {
		known = append(known, nameOf(item))
	}
	for _, name := range names {
		if !slices.Contains(known, name) {
			return nil, fmt.Errorf("there is no %s %q; %s", noun, name, Hint(name, known))
		}
	}
	return slices.DeleteFunc(slices.Clone(items), func(item Item) bool { return len(names) > 0 && !slices.Contains(names, nameOf(item)) }), nil
}
