package ingest_test

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/ingest"
	"github.com/hxmon/hxmon/internal/model/sample"
)

func drainHistory(t testing.TB, cfg *config.Config, paths []string, consume func([]sample.Sample) error) error {
	history, err := ingest.OpenHistory(context.Background(), cfg, paths, overrides{})
	if err != nil {
		t.Fatal(err)
	}
	_, err = history.Read(context.Background(), consume)
	return errors.Join(err, history.Close())
}

func ignore([]sample.Sample) error { return nil }

func TestHistoryAllocatesNothingForARow(t *testing.T) {
	cfg := historyConfig(t, "interval: 1m", "timezone: Europe/Berlin")
	for name, save := range map[string]func([]record) string{
		"wide":   saver{}.wide,
		"German": saver{separator: ";", number: withComma, stamp: spelled("02.01.2006 15:04")}.wide,
		"long": func(all []record) string {
			return saver{header: "tag,time,value,quality"}.long(all, `"{tag}",{time},{value},Good`, false)
		},
	} {
		allocations := func(rows int) float64 {
			paths := saveFiles(t, save(recordsFrom(time.Date(2025, 1, 13, 0, 0, 0, 0, time.UTC), time.Minute, rows)))
			return testing.AllocsPerRun(1, func() { _ = drainHistory(t, cfg, paths, ignore) })
		}
		if perRow := (allocations(7500) - allocations(2500)) / 5000; perRow > 0.2 {
			t.Errorf("%s: %.2f allocations a row", name, perRow)
		}
	}
}

func TestHistoryStopsWhenTheConsumerFails(t *testing.T) {
	full, calls := errors.New("disk full"), 0
	err := drainHistory(t, historyConfig(t), saveFiles(t, saver{}.wide(records(10_000))), func([]sample.Sample) error {
		calls++
		return full
	})
	if !errors.Is(err, full) || calls != 1 {
		t.Errorf("got %v after %d calls", err, calls)
	}
}

func TestHistoryLeavesNoTemporaryFiles(t *testing.T) {
	cfg, temporary := historyConfig(t), t.TempDir()
	for _, name := range []string{"TMPDIR", "TMP"} {
		t.Setenv(name, temporary)
	}
	for _, content := range []string{workbook(t, false, sheetRows(records(4))), "no table"} {
		readHistory(t, cfg, overrides{Stdin: strings.NewReader(content)}, "-")
		if left, err := os.ReadDir(temporary); len(left) > 0 || err != nil {
			t.Errorf("left behind: %v, %v", left, err)
		}
	}
}

// BenchmarkHistory reports the time of all passes over a file as a share of one with encoding/csv and strconv.
func BenchmarkHistory(b *testing.B) {
	const exchangers, rows = 20, 50_000
	var yaml, file strings.Builder
	yaml.WriteString("exchangers:\n")
	file.WriteString("Timestamp")
	_, one, _ := strings.Cut(historyYAML, "exchangers:\n")
	for i := range exchangers {
		yaml.WriteString(strings.ReplaceAll(one, "10", fmt.Sprint(i, "0")))
		file.WriteString(strings.ReplaceAll(","+strings.Join(columnNames, ","), "10", fmt.Sprint(i, "0")))
	}
	for _, r := range recordsFrom(time.Date(2025, 1, 1, 0, 0, 0, 0, time.UTC), time.Minute, rows) {
		stamp, values := saver{}.cells(r)
		file.WriteString("\n" + stamp + strings.Repeat(","+strings.Join(values, ","), exchangers))
	}
	cfg, err := config.Parse([]byte(yaml.String()), "hxmon.yaml")
	if err != nil {
		b.Fatal(err)
	}
	paths := saveFiles(b, file.String())
	var own, baseline time.Duration
	for b.Loop() {
		start := time.Now()
		if err := drainHistory(b, cfg, paths, ignore); err != nil {
			b.Fatal(err)
		}
		own += time.Since(start)
		start = time.Now()
		reader := csv.NewReader(strings.NewReader(file.String()))
		reader.ReuseRecord = true
		for cells, err := reader.Read(); err == nil; cells, err = reader.Read() {
			for _, text := range cells[1:] {
				_, _ = strconv.ParseFloat(text, 64)
			}
		}
		baseline += time.Since(start)
	}
	b.ReportMetric(float64(own)/float64(baseline), "x-baseline")
}
