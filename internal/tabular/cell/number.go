// Package cell reads what one cell of a table holds: a number, a time or a quality flag.
package cell

import (
	"strconv"
	"strings"

	plaintext "github.com/hxmon/hxmon/internal/model/text"
)

// Mark is a decimal mark. The other one of the two may separate thousands.
type Mark byte

// The decimal marks.
const (
	Point Mark = '.'
	Comma Mark = ','
)

// Other returns the mark that this one is not.
func (m Mark) Other() Mark { return Point + Comma - m }

func (m Mark) String() string {
	if m == Comma {
		return "comma"
	}
	return "point"
}

// exactDigits is how many decimal digits a float64 always holds exactly.
const exactDigits = 15

var powersOfTen = [exactDigits + 1]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// Number reads a finite decimal number. Unlike strconv.ParseFloat it takes thousands separators, and
// refuses "NaN", "Inf" and hexadecimal.
func Number(text string, mark Mark) (float64, bool) {
	if text == "" || len(text) > exactDigits {
		return generalNumber(text, mark)
	}
	// Nearly every cell is a few digits around a mark. Dividing two exact values rounds once, so this
	// gives the same bits as strconv.ParseFloat in a fraction of the time.
	digits := text
	if text[0] == '-' {
		digits = text[1:]
	}
	whole, markAt := int64(0), -1
	for i := range len(digits) {
		if digit := digits[i] - '0'; digit <= 9 {
			whole = whole*10 + int64(digit)
		} else if Mark(digits[i]) == mark && markAt < 0 && len(digits) > 1 {
			markAt = i
		} else {
			return generalNumber(text, mark)
		}
	}
	value := float64(whole)
	if markAt >= 0 {
		value /= powersOfTen[len(digits)-1-markAt]
	}
	if len(digits) < len(text) {
		value = -value
	}
	return value, digits != ""
}

// AnyNumber reads a number before the table's decimal mark is known, taking the last mark for it if it can be.
func AnyNumber(text string) (float64, bool) {
	mark := Point
	if strings.LastIndexByte(text, ',') > strings.LastIndexByte(text, '.') {
		mark = Comma
	}
	if value, ok := Number(text, mark); ok {
		return value, true
	}
	return Number(text, mark.Other())
}

// IsNumber reports whether a cell is a number with either decimal mark.
func IsNumber(text string) bool {
	_, ok := AnyNumber(text)
	return ok
}

// generalNumber rewrites a number in the form that strconv.ParseFloat reads.
func generalNumber(text string, mark Mark) (float64, bool) {
	var buffer [32]byte
	plain := buffer[:0]
	var groups thousands
	inWhole, hasDigit := true, false
	for _, r := range strings.TrimSpace(text) {
		r = plaintext.PlainRune(r)
		switch {
		case r >= '0' && r <= '9':
			hasDigit = true
			if inWhole {
				groups.digit(r)
			}
		case r == rune(mark):
			r, inWhole = '.', false
		case r == 'e' || r == 'E':
			// Nobody groups a mantissa, so 1.234E+02 always has a decimal point.
			if groups.separator != 0 {
				return 0, false
			}
			inWhole = false
		case r == '-' || r == '+':
		case r < 0:
			continue
		case inWhole && (r == rune(mark.Other()) || r == ' ' || r == '\'') && groups.separate(r):
			continue
		default:
			return 0, false
		}
		plain = append(plain, byte(r))
	}
	if !hasDigit || !groups.complete() {
		return 0, false
	}
	value, err := strconv.ParseFloat(string(plain), 64)
	return value, err == nil
}

// thousands checks the groups of a whole part: 1,234,567, or the Indian 12,34,567.
type thousands struct {
	separator   rune
	length      int
	leadingZero bool
}

func (t *thousands) digit(r rune) {
	if t.separator == 0 && t.length == 0 {
		t.leadingZero = r == '0'
	}
	t.length++
}

func (t *thousands) separate(r rune) bool {
	ok := t.separator == r && (t.length == 2 || t.length == 3) ||
		t.separator == 0 && t.length >= 1 && t.length <= 3 && !t.leadingZero
	t.separator, t.length = r, 0
	return ok
}

func (t *thousands) complete() bool { return t.separator == 0 || t.length == 3 }

// Trim removes outer spaces. It is quick for the usual cell that has none.
func Trim(text string) string {
	if text == "" || text[0]-'!' <= '~'-'!' && text[len(text)-1]-'!' <= '~'-'!' {
		return text
	}
	return strings.TrimSpace(text)
}

// Quote shows a cell in a message, shortened if it is long.
func Quote(text string) string {
	const longest = 80
	if len(text) > longest {
		text = strings.ToValidUTF8(text[:longest], "") + "..."
	}
	return strconv.Quote(text)
}

// QuoteAll shows cells in a message, with commas between them.
func QuoteAll(texts []string) string {
	quoted := make([]string, len(texts))
	for i, text := range texts {
		quoted[i] = Quote(text)
	}
	return strings.Join(quoted, ", ")
}
