package calculator

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/internal/present/pdf"
)

const shellsTitle = "Shells in series"

// WriteText writes the sheet for a terminal.
func (s *Sheet) WriteText(w io.Writer) error {
	var out strings.Builder
	out.WriteString(s.Geometry + "\n")
	for _, section := range append([]Section{s.Given}, s.Results...) {
		out.WriteString("\n" + section.Title + "\n")
		for _, line := range section.Lines {
			out.WriteString(strings.TrimRight(fmt.Sprintf("  %-22s %12s %s", line.Label, line.Number, line.Unit), " ") + "\n")
		}
	}
	if len(s.Shells.Rows) > 0 {
		out.WriteString("\n" + shellsTitle + "\n")
		table := tabwriter.NewWriter(&out, 0, 0, 2, ' ', tabwriter.AlignRight)
		for _, row := range append([]pdf.Row{{Cells: s.Shells.Titles}}, s.Shells.Rows...) {
			_, _ = io.WriteString(table, strings.Join(row.Cells, "\t")+"\t\n") // It ends in a strings.Builder, which cannot fail.
		}
		_ = table.Flush()
	}
	out.WriteString("\nWorking\n")
	for _, step := range s.Working {
		out.WriteString("  " + step.Equation() + "\n")
	}
	if s.Impossible != "" {
		out.WriteString("\nImpossible temperatures. " + s.Impossible + "\n")
	}
	for _, note := range s.Notes {
		out.WriteString("\n" + note + "\n")
	}
	_, err := io.WriteString(w, out.String())
	return err
}

// WritePDF writes the sheet with its Ft curve, dated in the time's own zone.
func (s *Sheet) WritePDF(w io.Writer, now time.Time) error {
	doc := pdf.New(pdf.Options{
		Title: "Heat exchanger rating", Subtitle: s.Geometry + " · " + display.Time(now, now.Location()) + now.Format(" MST"),
		Created: now, Letter: s.system == display.US,
	})
	if s.Impossible != "" {
		doc.Warning("Impossible temperatures. " + s.Impossible)
	}
	for _, note := range s.Notes {
		doc.Paragraph(note)
	}
	results := Section{Title: "Results"}
	for _, section := range s.Results {
		results.Lines = append(results.Lines, section.Lines...)
	}
	for _, section := range []Section{results, s.Given} {
		var facts []pdf.Fact
		for _, line := range section.Lines {
			facts = append(facts, pdf.Fact{Name: line.Label, Value: strings.TrimSpace(line.Number + " " + line.Unit)})
		}
		if len(facts) > 0 {
			doc.Heading(section.Title)
			doc.Facts(facts)
		}
	}
	if s.Curve.HasData() {
		doc.Chart(s.Curve)
	}
	if len(s.Shells.Rows) > 0 {
		var columns []pdf.Column
		for i, title := range s.Shells.Titles {
			columns = append(columns, pdf.Column{Title: title, Right: i > 0})
		}
		columns[0].Width = 0.5
		doc.Heading(shellsTitle)
		doc.Table(columns, s.Shells.Rows)
	}
	doc.Heading("Working")
	var steps []pdf.Row
	for _, step := range s.Working {
		steps = append(steps, pdf.Row{Cells: []string{step.Name, strings.TrimSpace(step.Equation() + "\n" + step.Note)}})
	}
	doc.Table([]pdf.Column{{}, {Width: 3.2}}, steps)
	return doc.Write(w)
}
