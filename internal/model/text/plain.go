package text

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// Plain replaces what word processors, web pages and input methods put in place of the keyboard's characters.
func Plain(text string) string { return strings.Map(PlainRune, text) }

// PlainRune returns the ASCII form of a space, dash, quote or full-width character, -1 for an invisible one, and
// any other character as it is.
func PlainRune(r rune) rune {
	switch {
	case r < utf8.RuneSelf:
		return r
	case r >= '！' && r <= '～':
		return r - '！' + '!'
	case unicode.Is(unicode.Zs, r):
		return ' '
	case unicode.In(r, unicode.Cf, unicode.Variation_Selector):
		return -1
	case r >= '‐' && r <= '―', r == '−', r == '﹣':
		return '-'
	case strings.ContainsRune("‘’‚‛′", r):
		return '\''
	case strings.ContainsRune("“”„‟″«»", r):
		return '"'
	case r == '⁄', r == '∕':
		return '/'
	}
	return r
}
