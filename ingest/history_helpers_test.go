package ingest_test

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
	_ "time/tzdata"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/ingest"
	"github.com/hxmon/hxmon/internal/model/sample"
)

const historyYAML = `
interval: 1m
exchangers:
  - id: E-101
    hot:
      inlet: {tag: TI101, unit: degC}
      outlet: {tag: TI102, unit: degC}
      flow: {tag: FI101, unit: kg/h}
      cp: 2.3 kJ/kgK
    cold:
      inlet: {tag: TI103, unit: degC}
      outlet: {tag: TI104, unit: degC}
`

// historyConfig returns the config with some of its text replaced, in pairs of old and new.
func historyConfig(t testing.TB, edits ...string) *config.Config {
	t.Helper()
	cfg, err := config.Parse([]byte(strings.NewReplacer(edits...).Replace(historyYAML)), "hxmon.yaml")
	if err != nil {
		t.Fatal(err)
	}
	return cfg
}

var columnNames = []string{"TI101", "TI102", "FI101", "TI103", "TI104"}

// record is a row of the clean history. Its values are in the order of columnNames.
type record struct {
	time   time.Time
	values []float64
}

// records starts late on 12 January, so that only the later rows tell the day from the month.
func records(count int) []record {
	return recordsFrom(time.Date(2025, 1, 12, 22, 0, 0, 0, time.UTC), 15*time.Minute, count)
}

func recordsFrom(start time.Time, step time.Duration, count int) (all []record) {
	for i := range count {
		n := float64(i % 50)
		all = append(all, record{start.Add(time.Duration(i) * step), []float64{180 + n/4, 120.5 - n/2, 10800.5 + 10*n, -4.75 + n/4, 90 + n/2}})
	}
	return all
}

// saver writes records as text. Its zero value writes the clean file.
type saver struct {
	separator, header string
	stamp             func(time.Time) string
	number            func(float64) string
}

func plain(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }

func withComma(value float64) string { return strings.ReplaceAll(plain(value), ".", ",") }

func spelled(layout string) func(time.Time) string {
	return func(t time.Time) string { return t.Format(layout) }
}

func (s saver) cells(r record) (stamp string, values []string) {
	if stamp = r.time.Format(time.RFC3339); s.stamp != nil {
		stamp = s.stamp(r.time)
	}
	for _, value := range r.values {
		text := plain(value)
		if s.number != nil {
			text = s.number(value)
		}
		values = append(values, text)
	}
	return stamp, values
}

// wide writes a column a tag. The header names the columns of times.
func (s saver) wide(all []record) string {
	separator := cmp.Or(s.separator, ",")
	lines := []string{cmp.Or(s.header, "Timestamp") + separator + strings.Join(columnNames, separator)}
	for _, r := range all {
		stamp, values := s.cells(r)
		lines = append(lines, stamp+separator+strings.Join(values, separator))
	}
	return strings.Join(lines, "\n") + "\n"
}

// long writes a row a sample, from a pattern with {tag}, {time} and {value}.
func (s saver) long(all []record, pattern string, byTag bool) string {
	lines := make([]string, len(all)*len(columnNames))
	for i, r := range all {
		stamp, values := s.cells(r)
		for k, name := range columnNames {
			at := i*len(columnNames) + k
			if byTag {
				at = k*len(all) + i
			}
			lines[at] = strings.NewReplacer("{tag}", name, "{time}", stamp, "{value}", values[k]).Replace(pattern)
		}
	}
	return strings.TrimPrefix(s.header+"\n"+strings.Join(lines, "\n")+"\n", "\n")
}

// sideBySide repeats a pattern for each tag on each line, below headers that are repeated likewise.
func (s saver) sideBySide(all []record, pattern string, headers ...string) string {
	var text strings.Builder
	line := func(pattern, stamp string, values []string) {
		var parts []string
		for k, name := range columnNames {
			parts = append(parts, strings.NewReplacer("{tag}", name, "{time}", stamp, "{value}", values[k]).Replace(pattern))
		}
		text.WriteString(strings.Join(parts, cmp.Or(s.separator, ",")) + "\n")
	}
	for _, header := range headers {
		line(header, "", columnNames)
	}
	for _, r := range all {
		stamp, values := s.cells(r)
		line(pattern, stamp, values)
	}
	return text.String()
}

func insertLine(text string, number int, line string) string {
	return strings.Join(slices.Insert(strings.Split(text, "\n"), number-1, line), "\n")
}

func encoded(t testing.TB, to encoding.Encoding, text string) string {
	t.Helper()
	text, err := to.NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func gzipped(text string) string {
	var packed bytes.Buffer
	writer := gzip.NewWriter(&packed)
	_, _ = writer.Write([]byte(text))
	_ = writer.Close()
	return packed.String()
}

// workbook writes each list of rows to a sheet.
func workbook(t testing.TB, from1904 bool, sheets ...[][]any) string {
	t.Helper()
	book := excelize.NewFile()
	check := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	check(book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904}))
	for i, rows := range sheets {
		name := fmt.Sprint("Sheet", i+1)
		_, err := book.NewSheet(name)
		check(err)
		for k, row := range rows {
			check(book.SetSheetRow(name, fmt.Sprint("A", k+1), &row))
		}
	}
	saved, err := book.WriteToBuffer()
	check(err)
	return saved.String()
}

func sheetRows(all []record) [][]any {
	rows := [][]any{{"Export"}, {}, {"Timestamp", "TI101", "TI102", "FI101", "TI103", "TI104"}}
	for _, r := range all {
		rows = append(rows, []any{r.time, r.values[0], r.values[1], r.values[2], r.values[3], r.values[4]})
	}
	return rows
}

func saveFiles(t testing.TB, contents ...string) (paths []string) {
	t.Helper()
	dir := t.TempDir()
	for i, content := range contents {
		paths = append(paths, filepath.Join(dir, fmt.Sprintf("export%d.dat", i+1)))
		if err := os.WriteFile(paths[i], []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return paths
}

// outcome is what reading a history gave. The samples of each time are in the order of their tags.
type outcome struct {
	samples []sample.Sample
	counts  []ingest.HistoryCount
	notes   string
	err     error
}

func readHistory(t testing.TB, cfg *config.Config, options ingest.HistoryOptions, paths ...string) (got outcome) {
	t.Helper()
	options.Note = func(text string) { got.notes += text + "\n" }
	history, err := ingest.OpenHistory(context.Background(), cfg, paths, options)
	if got.err = err; err != nil {
		return got
	}
	got.counts, got.err = history.Read(context.Background(), func(samples []sample.Sample) error {
		got.samples = append(got.samples, samples...)
		return nil
	})
	if err := history.Close(); err != nil {
		t.Error(err)
	}
	if !slices.IsSortedFunc(got.samples, func(a, b sample.Sample) int { return cmp.Compare(a.Time, b.Time) }) {
		t.Error("the samples are not in time order")
	}
	slices.SortStableFunc(got.samples, func(a, b sample.Sample) int { return cmp.Or(cmp.Compare(a.Time, b.Time), cmp.Compare(a.Tag, b.Tag)) })
	return got
}

// tagOf finds the tag of one of columnNames by its place in the config, whatever it has been renamed to.
func tagOf(cfg *config.Config, column int) int32 {
	e := &cfg.Exchangers[0]
	return int32([]*config.Reading{e.Hot.Inlet, e.Hot.Outlet, e.Hot.Flow, e.Cold.Inlet, e.Cold.Outlet}[column].Tags[0])
}

// expect checks the times, tags and values. Holds have tests of their own.
func (got outcome) expect(t testing.TB, cfg *config.Config, all []record) {
	t.Helper()
	if got.err != nil {
		t.Fatalf("%v\n%s", got.err, got.notes)
	}
	var want []sample.Sample
	for _, r := range all {
		row := make([]sample.Sample, len(r.values))
		for k, value := range r.values {
			row[tagOf(cfg, k)] = sample.Sample{Time: r.time.UnixNano(), Value: value, Tag: tagOf(cfg, k)}
		}
		want = append(want, row...)
	}
	if len(got.samples) != len(want) {
		t.Fatalf("%d samples, want %d\n%s", len(got.samples), len(want), got.notes)
	}
	for i, s := range got.samples {
		if s.Hold = 0; s != want[i] {
			t.Fatalf("sample %d is %+v at %v, want %+v at %v\n%s", i, s, time.Unix(0, s.Time).UTC(), want[i], time.Unix(0, want[i].Time).UTC(), got.notes)
		}
	}
}

func mentions(t testing.TB, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}
