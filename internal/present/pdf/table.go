package pdf

import (
	"cmp"
	"slices"
)

const cellPadding = 1.4

// Column is one column of a table.
type Column struct {
	Title string
	// Width is relative to the other columns'. Zero counts as 1.
	Width float64
	// Right aligns the column to the right, for numbers.
	Right bool
}

// Row is one row of a table.
type Row struct {
	Cells []string
	// Bold picks a row out, and Abnormal colors it.
	Bold, Abnormal bool
}

// Table adds a table whose cells wrap, and whose titles, if it has any, repeat on each page.
func (d *Document) Table(columns []Column, rows []Row) {
	widths, titles, total := make([]float64, len(columns)), make([]string, len(columns)), 0.0
	for i, column := range columns {
		widths[i] = cmp.Or(column.Width, 1)
		titles[i] = column.Title
		total += widths[i]
	}
	for i := range widths {
		widths[i] *= d.width / total
	}
	t := table{d, columns, widths}
	var head cells
	if slices.ContainsFunc(titles, func(title string) bool { return title != "" }) {
		head = t.wrap(titles, textStyle{true, 7.5, grey})
	}
	for i, row := range rows {
		style := textStyle{row.Bold, 8.5, black}
		if row.Abnormal {
			style.color = red
		}
		body := t.wrap(row.Cells, style)
		if d.reserve(head.height()+min(body.height(), 40)) || i == 0 {
			t.draw(head, grey)
		}
		t.draw(body, faint)
	}
	d.y += 3
}

// Fact is a value with its name.
type Fact struct{ Name, Value string }

// Facts adds names and values in two columns, read downward.
func (d *Document) Facts(facts []Fact) {
	rows := make([]Row, (len(facts)+1)/2)
	for i, fact := range facts {
		row := &rows[i%len(rows)]
		row.Cells = append(row.Cells, fact.Name, fact.Value, "")
	}
	d.Table([]Column{{}, {Right: true}, {Width: 0.15}, {}, {Right: true}}, rows)
}

type table struct {
	*Document
	columns []Column
	widths  []float64
}

// cells is a row broken into lines.
type cells struct {
	lines     [][]string
	lineCount int
	style     textStyle
}

func (c cells) height() float64 {
	if c.lineCount == 0 {
		return 0
	}
	return float64(c.lineCount)*c.style.lineHeight() + cellPadding
}

func (t table) wrap(texts []string, style textStyle) cells {
	row := cells{style: style}
	for i, text := range texts[:min(len(texts), len(t.columns))] {
		lines := t.Document.wrap(text, style, t.widths[i]-2*cellPadding)
		row.lines = append(row.lines, lines)
		row.lineCount = max(row.lineCount, len(lines))
	}
	return row
}

// draw goes line by line, so that a row taller than a page carries on over the next.
func (t table) draw(row cells, rule rgb) {
	if row.lineCount == 0 {
		return
	}
	t.y += cellPadding / 2
	for line := range row.lineCount {
		t.reserve(row.style.lineHeight())
		x, baseline := margin, t.y+0.75*row.style.lineHeight()
		for i, lines := range row.lines {
			if line < len(lines) && t.columns[i].Right {
				t.text(lines[line], row.style, x+t.widths[i]-cellPadding, baseline, right)
			} else if line < len(lines) {
				t.text(lines[line], row.style, x+cellPadding, baseline, left)
			}
			x += t.widths[i]
		}
		t.y += row.style.lineHeight()
	}
	t.y += cellPadding / 2
	t.stroke(rule, 0.15)
	t.out.Line(margin, t.y, margin+t.width, t.y)
}
