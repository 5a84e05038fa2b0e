package pdf

import (
	"bytes"
	"fmt"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/hxmon/hxmon/internal/dev/testserver"
	"github.com/hxmon/hxmon/internal/present/chart"
)

// readBack returns the text of each page as an independent reader sees it, and that reader's list of fonts.
func readBack(t *testing.T, doc *Document) (pages []string, fonts string) {
	t.Helper()
	var file bytes.Buffer
	if err := doc.Write(&file); err != nil {
		t.Fatal(err)
	}
	run := func(program string, args ...string) string {
		cmd := exec.Command(testserver.Find(t, "install the package poppler-utils", program), args...)
		var complaints strings.Builder
		cmd.Stdin, cmd.Stderr = bytes.NewReader(file.Bytes()), &complaints
		out, err := cmd.Output()
		if err != nil || complaints.Len() > 0 {
			t.Fatalf("%s: %v %s", program, err, &complaints)
		}
		return string(out)
	}
	return strings.Split(strings.TrimSuffix(run("pdftotext", "-layout", "-", "-"), "\f"), "\f"), run("pdffonts", "-")
}

func TestTextSurvivesInEmbeddedFonts(t *testing.T) {
	const scripts = `Wärme Łódź Теплообменник ΔT ṁ CO₂ (a\b) <script>`
	doc := New(Options{Title: "Title 🔥", Created: time.Unix(0, 0)})
	doc.Heading("Heading 热")
	doc.Paragraph(scripts)
	doc.Charts(&chart.Chart{Title: "Curve", Series: []chart.Series{{Style: chart.Solid, Points: []chart.Point{{X: 0, Y: 0}, {X: 1, Y: 700}}}}}, &chart.Chart{})
	pages, fonts := readBack(t, doc)
	for _, want := range []string{scripts, "Title [U+1F525]", "Heading [U+70ED]", "Curve", "600", "No data in this period"} {
		if !strings.Contains(pages[0], want) {
			t.Errorf("%q is not in:\n%s", want, pages[0])
		}
	}
	for _, line := range strings.Split(strings.TrimSpace(fonts), "\n")[2:] {
		if fields := strings.Fields(line); fields[len(fields)-5] != "yes" {
			t.Errorf("not embedded: %s", line)
		}
	}
}

func TestLongTablesLoseNothingAndRepeatTheirTitles(t *testing.T) {
	var rows []Row
	for i := range 120 {
		rows = append(rows, Row{Cells: []string{fmt.Sprintf("row-%d.", i), "short"}})
	}
	doc := New(Options{Title: "Report"})
	doc.Table([]Column{{Title: "First column"}, {Title: "Second", Right: true}}, rows)
	doc.Table([]Column{{}, {}}, []Row{{Cells: []string{strings.Repeat("Ж", 5000)}}})
	pages, _ := readBack(t, doc)
	all := strings.Join(pages, "")
	if strings.Count(all, "row-") != 120 || strings.Count(all, "Ж") != 5000 {
		t.Errorf("%d rows and %d letters are on the pages", strings.Count(all, "row-"), strings.Count(all, "Ж"))
	}
	for i, page := range pages {
		if strings.Contains(page, "row-") != strings.Contains(page, "First column") || !strings.Contains(page, fmt.Sprintf("page %d", i+1)) {
			t.Errorf("page %d:\n%s", i+1, page)
		}
	}
}

func TestAHeadingStaysWithWhatFollows(t *testing.T) {
	doc := New(Options{Title: "Report"})
	doc.Paragraph(strings.Repeat("line\n", 45))
	doc.Heading("Trends")
	doc.Chart(&chart.Chart{Title: "Curve"})
	if pages, _ := readBack(t, doc); len(pages) != 2 || !strings.Contains(pages[1], "Trends") {
		t.Errorf("pages: %q", pages)
	}
}
