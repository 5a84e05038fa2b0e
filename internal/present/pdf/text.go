package pdf

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/text/unicode/norm"
)

// alignment is the share of a text's width that lies left of its anchor.
type alignment float64

const (
	left   alignment = 0
	centre alignment = 0.5
	right  alignment = 1
)

// glyphSet knows which characters the embedded font has: Latin with its extensions, Greek and Cyrillic.
type glyphSet struct {
	font   *sfnt.Font
	buffer sfnt.Buffer
}

// printable writes a character that cannot be drawn as its code, so that two such names still differ on paper.
// That includes right-to-left scripts, which fpdf would set backwards.
func (g *glyphSet) printable(text string) string {
	var out strings.Builder
	for _, r := range norm.NFC.String(text) {
		switch {
		case unicode.IsControl(r):
			out.WriteByte(' ')
		case r < unicode.MaxASCII || g.has(r):
			out.WriteRune(r)
		default:
			fmt.Fprintf(&out, "[U+%04X]", r)
		}
	}
	return out.String()
}

func (g *glyphSet) has(r rune) bool {
	if g.font == nil || r > 0xFFFF || unicode.Is(unicode.Hebrew, r) {
		return false
	}
	index, err := g.font.GlyphIndex(&g.buffer, r)
	return err == nil && index != 0
}

func (d *Document) use(style textStyle) {
	weight := ""
	if style.bold {
		weight = "B"
	}
	d.out.SetFont(family, weight, style.size)
	d.out.SetTextColor(style.color.r, style.color.g, style.color.b)
}

func (d *Document) measure(text string, style textStyle) float64 {
	d.use(style)
	return d.out.GetStringWidth(d.glyphs.printable(text))
}

// text draws one line on a baseline, and returns its width.
func (d *Document) text(text string, style textStyle, x, baseline float64, align alignment) float64 {
	width := d.measure(text, style)
	// fpdf sets no text color when it equals the fill color that it remembers, which a clip may have reset since.
	d.fill(style.color)
	if text != "" {
		d.out.Text(x-float64(align)*width, baseline, d.glyphs.printable(text))
	}
	return width
}

// wrap breaks text into at least one line. It breaks at spaces, and inside a word only when that is too long alone.
func (d *Document) wrap(text string, style textStyle, width float64) []string {
	d.use(style)
	var lines []string
	for paragraph := range strings.SplitSeq(text, "\n") {
		split := d.out.SplitText(strings.TrimSpace(d.glyphs.printable(paragraph)), width)
		if len(split) == 0 {
			split = []string{""}
		}
		lines = append(lines, split...)
	}
	return lines
}
