package report

import (
	"bytes"
	"errors"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/dev/testserver"
	"github.com/hxmon/hxmon/internal/model/display"
)

func written(t *testing.T, format Format, options Options) []byte {
	t.Helper()
	var content bytes.Buffer
	if err := Write(t.Context(), &content, format, newPlant(t, ""), options); err != nil {
		t.Fatal(err)
	}
	return content.Bytes()
}

// pdfText is what an independent reader finds, with single spaces.
func pdfText(t *testing.T, options Options) string {
	t.Helper()
	cmd := exec.Command(testserver.Find(t, "install Debian's poppler-utils package", "pdftotext"), "-layout", "-", "-")
	cmd.Stdin = bytes.NewReader(written(t, PDF, options))
	text, err := cmd.Output()
	if err != nil {
		t.Fatal(err)
	}
	return strings.Join(strings.Fields(string(text)), " ")
}

func TestThePDFRanksByGainAndSaysWhatIsMissing(t *testing.T) {
	text := pdfText(t, Options{})
	for _, want := range []string{
		`4 Dec 2024 00:00 to 4 Mar 2025 00:00 \(Europe/Berlin\)`,
		`3 exchangers, 1 in need of attention, 0 to watch\. Fouling costs 50\.0 kW of duty, 42 EUR a day\. Cleaning =1\+1 now would gain most: 12,345 EUR`,
		`Rf is above the limit\. Acknowledged by @shift: -2\+3`,
		`1 =1\+1 120% – 50\.0 42 – 12,345 2 E-101 -2% `,
		`Not ranked, for lack of a fouling trend: <script>`,
		`Fouling resistance Rf.*Cleaning, recorded by \+day shift.*There are no data in this period`,
	} {
		if !regexp.MustCompile(want).MatchString(text) {
			t.Errorf("%s is not in: %s", want, text)
		}
	}
	if strings.Contains(text, "long ago") {
		t.Error("a cleaning before the period is listed")
	}
}

func TestOptionsNarrowThePDF(t *testing.T) {
	text := pdfText(t, Options{Labels: config.Selector{"train": {"t0"}}, Charts: new(0), System: display.US})
	if strings.Contains(text, formula) || strings.Contains(text, "Fouling resistance Rf") ||
		!strings.Contains(text, "kBtu/h") || !strings.Contains(text, "No cleaning would pay") {
		t.Error(text)
	}
}

func TestEqualDataGiveEqualFiles(t *testing.T) {
	for _, format := range []Format{PDF, XLSX} {
		if first := written(t, format, Options{}); !bytes.Equal(first, written(t, format, Options{})) {
			t.Errorf("two %s files differ", format)
		}
	}
}

func openWorkbook(t *testing.T, content []byte) *excelize.File {
	t.Helper()
	book, err := excelize.OpenReader(bytes.NewReader(content))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = book.Close() })
	return book
}

// cellUnder finds a cell by its column's title.
func cellUnder(t *testing.T, book *excelize.File, sheet, title string, row int) string {
	t.Helper()
	rows, err := book.GetRows(sheet)
	if err != nil {
		t.Fatal(err)
	}
	cell, err := excelize.CoordinatesToCellName(slices.Index(rows[0], title)+1, row)
	if err != nil {
		t.Fatalf("%s has no column %q: %q", sheet, title, rows[0])
	}
	return cell
}

func TestTextStaysTextInTheWorkbook(t *testing.T) {
	book := openWorkbook(t, written(t, XLSX, Options{}))
	for _, c := range []struct {
		sheet, title string
		row          int
		want         string
	}{
		{"Ranking", "Exchanger", 2, formula}, {"Ranking", "Exchanger", 4, "<script> 熱_x0041_"}, {"Latest ratings", "Exchanger", 2, formula},
		{"Daily values", "Exchanger", 2, formula}, {"Alerts", "Exchanger", 2, formula},
		{"Cleanings", "By", 2, "+day shift"}, {"Cleanings", "Note", 2, `=HYPERLINK("x")`},
	} {
		cell := cellUnder(t, book, c.sheet, c.title, c.row)
		text, _ := book.GetCellValue(c.sheet, cell)
		kind, _ := book.GetCellType(c.sheet, cell)
		if computed, _ := book.GetCellFormula(c.sheet, cell); text != c.want || computed != "" || kind != excelize.CellTypeInlineString {
			t.Errorf("%s!%s is %q of type %d with the formula %q, want the text %q", c.sheet, cell, text, kind, computed, c.want)
		}
	}
}

func TestTheWorkbookHoldsNumbersAndLocalDates(t *testing.T) {
	book := openWorkbook(t, written(t, XLSX, Options{System: display.US, Period: 5 * 24 * time.Hour}))
	for title, want := range map[string]float64{"Hot inlet (°F)": 212, "Duty (kBtu/h)": 1408.733, "Imbalance": 0.05, "Rf (h·ft²·°F/Btu)": 0.003406958} {
		text, _ := book.GetCellValue("Latest ratings", cellUnder(t, book, "Latest ratings", title, 2), excelize.Options{RawCellValue: true})
		if got, err := strconv.ParseFloat(text, 64); err != nil || math.Abs(got/want-1) > 1e-6 {
			t.Errorf("%s is %q, want %g", title, text, want)
		}
	}
	if unknown, _ := book.GetCellValue("Latest ratings", cellUnder(t, book, "Latest ratings", "Ft", 2)); unknown != "" {
		t.Errorf("an unknown Ft is written as %q", unknown)
	}
	if days, _ := book.GetRows("Daily values"); len(days) != 1+2*5 || days[1][1] != "2025-02-27" {
		t.Errorf("got %q, want five days of two exchangers from 27 February", days)
	}
}

func TestAFullSheetGoesOnInAnother(t *testing.T) {
	book := (&Report{cfg: newPlant(t, "").cfg}).newWorkbook(3)
	newSheet(book, "Letters", []column[string]{textColumn("Letter", 9, strings.ToUpper)}).add("a", "b", "c").close()
	content, err := book.file.WriteToBuffer()
	if err := errors.Join(book.err, err, book.file.Close()); err != nil {
		t.Fatal(err)
	}
	if rows, _ := openWorkbook(t, content.Bytes()).GetCols("Letters 2"); len(rows) != 1 || !slices.Equal(rows[0], []string{"Letter", "C"}) {
		t.Errorf("the second sheet has %q", rows)
	}
}

func TestMistakesInOptions(t *testing.T) {
	for want, options := range map[string]Options{
		`no exchanger "E-11"`: {Exchangers: []string{"E-11"}},
		"has the labels":      {Labels: config.Selector{"train": {"none"}}},
		"an earlier start":    {From: end.Add(time.Hour)},
	} {
		if _, err := Load(t.Context(), newPlant(t, ""), options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAFailureLeavesTheOlderFile(t *testing.T) {
	history := newPlant(t, "")
	history.broken = errors.New("the disk has failed")
	r, err := Load(t.Context(), history, Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"a.pdf", "a.XLSX"} {
		path := filepath.Join(t.TempDir(), name)
		if err := os.WriteFile(path, []byte("older"), 0o600); err != nil {
			t.Fatal(err)
		}
		err := r.Save(t.Context(), path)
		if content, _ := os.ReadFile(path); !errors.Is(err, history.broken) || string(content) != "older" || len(filesIn(t, filepath.Dir(path))) != 1 {
			t.Errorf("%s: error %v, and %d bytes in %v", name, err, len(content), filesIn(t, filepath.Dir(path)))
		}
	}
}
