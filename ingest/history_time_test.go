package ingest_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hxmon/hxmon/internal/model/sample"
)

func TestHistoryAcrossClockChanges(t *testing.T) {
	for zoneName, changes := range map[string][]string{
		"Europe/Berlin":       {"2025-03-30T01:00:00Z", "2025-10-26T01:00:00Z"},
		"America/Chicago":     {"2025-03-09T08:00:00Z", "2025-11-02T07:00:00Z"},
		"Australia/Lord_Howe": {"2025-04-05T15:00:00Z"},
	} {
		cfg := historyConfig(t, "interval: 1m", "timezone: "+zoneName)
		local := saver{stamp: func(t time.Time) string { return t.In(cfg.Location).Format(time.DateTime) }}
		long := saver{header: "tag,time,value", stamp: local.stamp}
		for _, change := range changes {
			at, _ := time.Parse(time.RFC3339, change)
			for _, step := range []time.Duration{10 * time.Minute, 30 * time.Minute, time.Hour} {
				if step == time.Hour && strings.Contains(zoneName, "Howe") {
					continue // Its clocks move by half an hour, so hourly rows show no repeat.
				}
				all := recordsFrom(at.Add(-8*step), step, 20)
				backwards := slices.Clone(all)
				slices.Reverse(backwards)
				for form, file := range map[string]string{
					"wide": local.wide(all), "newest first": local.wide(backwards),
					"by time": long.long(all, "{tag},{time},{value}", false), "by tag": long.long(all, "{tag},{time},{value}", true),
					"pairs":  local.sideBySide(all, "{time},{value}", "Time,{tag}"),
					"named":  saver{stamp: func(t time.Time) string { return t.In(cfg.Location).Format("2006-01-02 15:04 MST") }}.wide(all),
					"stated": "Time zone:,UTC\n" + saver{stamp: spelled(time.DateTime)}.wide(all),
					"UTC":    saver{header: "Time (UTC)", stamp: spelled(time.DateTime)}.wide(all),
				} {
					t.Run(fmt.Sprint(zoneName, " ", change, " ", step, " ", form), func(t *testing.T) {
						readHistory(t, cfg, overrides{}, saveFiles(t, file)...).expect(t, cfg, all)
					})
				}
			}
		}
	}
}

func TestHistoryInAnHourThatTheClocksSkip(t *testing.T) {
	cfg := historyConfig(t, "interval: 1m", "timezone: Europe/Berlin")
	all := recordsFrom(time.Date(2025, 3, 30, 1, 0, 0, 0, time.UTC), 30*time.Minute, 6)
	paths := saveFiles(t, saver{stamp: spelled(time.DateTime)}.wide(all))
	mentions(t, fmt.Sprint(readHistory(t, cfg, overrides{}, paths...).err), "line 4", "2025-03-30 02:00:00", "Europe/Berlin", "--timezone")
	readHistory(t, cfg, overrides{Timezone: "UTC"}, paths...).expect(t, cfg, all)
}

func TestHistoryHolds(t *testing.T) {
	start := time.Date(2025, 1, 13, 0, 0, 0, 0, time.UTC)
	withHole := func(step time.Duration) string {
		return saver{}.wide(slices.Delete(recordsFrom(start, step, 200), 30, 170))
	}
	var irregular []record
	for _, minute := range []int{0, 3, 50, 61, 200, 230, 480} {
		irregular = append(irregular, recordsFrom(start.Add(time.Duration(minute)*time.Minute), 0, 1)...)
	}
	// The hot inlet changes every minute, and the other tags come once.
	onChange := saver{}.wide(recordsFrom(start, 0, 1))
	for minute := 1; minute < 60; minute++ {
		onChange += fmt.Sprintf("2025-01-13T00:%02d:00Z,%d,,,,\n", minute, 180+minute)
	}
	for name, c := range map[string]struct {
		file, config, sampling string
		want                   time.Duration
	}{
		"a hole in fast rows keeps the default": {file: withHole(time.Minute)},
		"a hole in slow rows":                   {file: withHole(time.Hour), want: 2 * time.Hour},
		"a hole in rows by tag":                 {file: saver{}.long(slices.Delete(recordsFrom(start, time.Hour, 60), 10, 50), "{tag},{time},{value}", true), want: 2 * time.Hour},
		"older rows are slower":                 {file: saver{}.wide(append(recordsFrom(start, time.Hour, 24), recordsFrom(start.Add(24*time.Hour), time.Minute, 600)...)), want: 2 * time.Hour},
		"irregular rows":                        {file: saver{}.wide(irregular), want: sample.Forever},
		"rows on change":                        {file: onChange, want: sample.Forever},
		"max_age wins":                          {file: onChange, config: "max_age: 10m"},
		"told that it is regular":               {file: onChange, sampling: "regular"},
		"told that it is compressed":            {file: withHole(time.Minute), sampling: "compressed", want: sample.Forever},
	} {
		t.Run(name, func(t *testing.T) {
			got := readHistory(t, historyConfig(t, "interval: 1m", c.config), overrides{Sampling: c.sampling}, saveFiles(t, c.file)...)
			if got.err != nil {
				t.Fatal(got.err)
			}
			for _, s := range got.samples {
				if s.Hold != c.want {
					t.Fatalf("%+v, want a hold of %v", s, c.want)
				}
			}
		})
	}
}

func TestCompressedHistoryGoesStaleWhenAllOfItIsSilent(t *testing.T) {
	start := time.Date(2025, 1, 13, 0, 0, 0, 0, time.UTC)
	file := saver{}.wide(append(recordsFrom(start, time.Minute, 100), recordsFrom(start.AddDate(0, 1, 0), time.Minute, 100)...))
	got := readHistory(t, historyConfig(t), overrides{Sampling: "compressed"}, saveFiles(t, file)...)
	gone := slices.DeleteFunc(got.samples, func(s sample.Sample) bool { return s.Quality != sample.Gone })
	if want := start.Add(104 * time.Minute).UnixNano(); len(gone) != len(columnNames) || gone[0].Time != want {
		t.Errorf("got %+v, %v; want every tag gone five minutes after the last row", gone, got.err)
	}
}

func TestHistoryKeepsASecondCampaignButNotAStray(t *testing.T) {
	cfg := historyConfig(t)
	start := time.Date(2023, 1, 13, 0, 0, 0, 0, time.UTC)
	all := append(recordsFrom(start, time.Minute, 30), recordsFrom(start.AddDate(2, 0, 0), time.Minute, 300)...)
	got := readHistory(t, cfg, overrides{}, saveFiles(t, saver{}.wide(all)+"2026-01-13T00:00:00Z,1,2,3,4,5\n")...)
	got.expect(t, cfg, all)
	mentions(t, got.notes, "line 332", "2026-01-13", "stray")
}
