// Package pdf sets hxmon's PDF pages: headings, text, tables and charts that flow down the page.
package pdf

import (
	"bytes"
	"fmt"
	"io"
	"strconv"
	"time"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
	"golang.org/x/image/font/sfnt"
)

// Lengths are in mm.
const (
	margin       = 18.0
	footerHeight = 16.0
	gutter       = 8.0
	family       = "sans"
)

type rgb struct{ r, g, b int }

var (
	black = rgb{30, 41, 53}
	grey  = rgb{95, 107, 120}
	faint = rgb{222, 226, 231}
	blue  = rgb{74, 127, 176}
	red   = rgb{180, 53, 36}
)

// textStyle is a font, a size in points and a color.
type textStyle struct {
	bold  bool
	size  float64
	color rgb
}

var (
	titleStyle   = textStyle{true, 18, black}
	headingStyle = textStyle{true, 12, black}
	bodyStyle    = textStyle{false, 9.5, black}
	noteStyle    = textStyle{false, 8.5, grey}
	smallStyle   = textStyle{false, 7, grey}
)

func (s textStyle) lineHeight() float64 { return s.size * 0.48 }

// Options describe a document.
type Options struct {
	// Title heads the first page and stands in every footer. Subtitle is optional.
	Title, Subtitle string
	// Created goes into the file's properties.
	Created time.Time
	// Letter chooses US Letter paper instead of A4.
	Letter bool
}

// Document is a PDF being written. Its methods add to the end, and start a new page when they need one.
type Document struct {
	out    *fpdf.Fpdf
	glyphs glyphSet
	// width is that of the text, and bottom is where it must end.
	width, bottom float64
	y             float64
	// headings wait for what follows them, so that none is left alone at the foot of a page.
	headings []string
}

// New starts a document with its title.
func New(options Options) *Document {
	paper := "A4"
	if options.Letter {
		paper = "Letter"
	}
	d := &Document{out: fpdf.New("P", "mm", paper, "")}
	// fpdf writes into the bytes that it is given when it subsets a font.
	d.out.AddUTF8FontFromBytes(family, "", bytes.Clone(liberationsansregular.TTF))
	d.out.AddUTF8FontFromBytes(family, "B", bytes.Clone(liberationsansbold.TTF))
	font, err := sfnt.Parse(liberationsansregular.TTF)
	d.glyphs.font = font
	d.out.SetError(err)
	d.out.SetCellMargin(0)
	d.out.SetTitle(d.glyphs.printable(options.Title), true)
	d.out.SetCreator("hxmon", true)
	d.out.SetCreationDate(options.Created)
	d.out.SetModificationDate(options.Created)
	d.out.SetCatalogSort(true)
	d.out.SetAutoPageBreak(false, 0)
	width, height := d.out.GetPageSize()
	d.width, d.bottom = width-2*margin, height-footerHeight
	d.out.SetFooterFunc(func() {
		d.text(d.wrap(options.Title, smallStyle, d.width-30)[0], smallStyle, margin, height-10, left)
		d.text("hxmon · page "+strconv.Itoa(d.out.PageNo()), smallStyle, margin+d.width, height-10, right)
	})
	d.addPage()
	d.block(options.Title, titleStyle)
	if options.Subtitle != "" {
		d.block(options.Subtitle, textStyle{false, 10, grey})
	}
	return d
}

// NewPage starts a page, unless the present one is still empty.
func (d *Document) NewPage() {
	if d.y > margin {
		d.addPage()
	}
}

func (d *Document) addPage() {
	d.out.AddPage()
	d.y = margin
}

// Heading starts a section, which a reader's bookmarks list.
func (d *Document) Heading(text string) { d.headings = append(d.headings, text) }

// Paragraph adds running text.
func (d *Document) Paragraph(text string) { d.block(text, bodyStyle) }

// Note adds small grey text.
func (d *Document) Note(text string) { d.block(text, noteStyle) }

// Warning adds text about something abnormal.
func (d *Document) Warning(text string) { d.block(text, textStyle{false, bodyStyle.size, red}) }

// Write ends the document. Any error met on the way is returned here.
func (d *Document) Write(w io.Writer) error {
	d.reserve(0)
	if err := d.out.Output(w); err != nil {
		return fmt.Errorf("write the PDF: %w", err)
	}
	return nil
}

func (d *Document) block(text string, style textStyle) {
	for _, line := range d.wrap(text, style, d.width) {
		d.reserve(style.lineHeight())
		d.line(line, style)
	}
	d.y += 2
}

func (d *Document) line(line string, style textStyle) {
	d.text(line, style, margin, d.y+0.75*style.lineHeight(), left)
	d.y += style.lineHeight()
}

// reserve makes room for the waiting headings and for a height below them, and reports whether that took a new page.
func (d *Document) reserve(height float64) (newPage bool) {
	const above, below = 4.0, 1.5
	for _, heading := range d.headings {
		height += above + below + float64(len(d.wrap(heading, headingStyle, d.width)))*headingStyle.lineHeight()
	}
	newPage = d.y+height > d.bottom && d.y > margin
	if newPage {
		d.addPage()
	}
	for _, heading := range d.headings {
		if d.y > margin {
			d.y += above
		}
		d.use(headingStyle)
		d.out.Bookmark(d.glyphs.printable(heading), 0, d.y)
		for _, line := range d.wrap(heading, headingStyle, d.width) {
			d.line(line, headingStyle)
		}
		d.y += below
	}
	d.headings = nil
	return newPage
}

func (d *Document) stroke(color rgb, width float64, dashes ...float64) {
	d.out.SetDrawColor(color.r, color.g, color.b)
	d.out.SetLineWidth(width)
	d.out.SetDashPattern(dashes, 0)
}

func (d *Document) fill(color rgb) { d.out.SetFillColor(color.r, color.g, color.b) }
