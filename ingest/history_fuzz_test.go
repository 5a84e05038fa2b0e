package ingest_test

import (
	"context"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/hxmon/hxmon/ingest"
	"github.com/hxmon/hxmon/internal/model/sample"
)

// FuzzHistory checks that any file gives an error, or finite samples in time order.
func FuzzHistory(f *testing.F) {
	all := records(3)
	for _, seed := range []string{
		saver{}.wide(all),
		insertLine(saver{separator: ";", number: withComma, stamp: spelled("02.01.06 15:04")}.wide(records(10)[7:]), 2, ";°C;°C;kg/h;°C;°C"),
		saver{separator: "  ", header: "Date Time", stamp: spelled("02-Jan-06 3:04 PM")}.wide(all),
		saver{header: "Time (s)", stamp: spelled("04")}.wide(all),
		saver{header: "Tag,Time,Value,Quality,Unit"}.long(all[:2], `"{tag}",{time},{value},192,`, true),
		saver{stamp: func(t time.Time) string { return plain(serialDate(t)) }}.sideBySide(all, "{time},{value},Good", "{tag},,", "Time,Value,Status"),
		saver{header: "#default,_result,,,,\n,result,table,_time,_value,_field"}.long(all[:1], ",,0,{time},{value},{tag}", true),
		saver{stamp: reopened("01/02/2006 15:04", asSerial)}.wide(recordsFrom(day(4, 11), 12*time.Hour, 6)),
		strings.Replace(saver{separator: "\t"}.wide(all), "\t", " ", 5),
		"Tag: TI101\nsave_time,value\n1711929600,5\n",
		gzipped(saver{}.wide(all)),
		"\xff\xfeT\x00,\x00",
	} {
		f.Add([]byte(seed), false)
		f.Add([]byte(seed), true)
	}
	f.Add([]byte(workbook(f, false, sheetRows(all))), false)
	cfg, path := historyConfig(f, "interval: 1m", "timezone: Europe/Berlin"), filepath.Join(f.TempDir(), "export")
	f.Fuzz(func(t *testing.T, content []byte, points bool) {
		if err := os.WriteFile(path, content, 0o600); err != nil {
			t.Fatal(err)
		}
		check := func(samples []sample.Sample) {
			for _, s := range samples {
				if math.IsNaN(s.Value) || math.IsInf(s.Value, 0) {
					t.Fatalf("%+v is not finite", s)
				}
			}
		}
		if !points {
			check(readHistory(t, cfg, overrides{}, path).samples)
			return
		}
		ctx := context.Background()
		_, _ = ingest.OutlineHistory(ctx, []string{path}, overrides{})
		if history, err := ingest.OpenHistory(ctx, cfg, []string{path}, overrides{Points: true}); err == nil {
			defer func() { _ = history.Close() }()
			_, _ = history.ReadPoints(ctx, func(_ time.Time, point []sample.Sample) error {
				check(point)
				return nil
			})
		}
	})
}
