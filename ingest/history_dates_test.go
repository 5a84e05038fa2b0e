package ingest_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hxmon/hxmon/ingest"
)

func day(month time.Month, day int) time.Time {
	return time.Date(2024, month, day, 0, 0, 0, 0, time.UTC)
}

// reopened writes a time as a spreadsheet with the other order leaves it: converted up to day 12, with day and month swapped.
func reopened(layout string, converted func(time.Time) string) func(time.Time) string {
	return func(t time.Time) string {
		if t.Day() > 12 {
			return t.Format(layout)
		}
		return converted(time.Date(t.Year(), time.Month(t.Day()), int(t.Month()), t.Hour(), t.Minute(), 0, 0, time.UTC))
	}
}

func asSerial(t time.Time) string { return plain(serialDate(t)) }

// inTurn changes the spelling after each period.
func inTurn(period time.Duration, spellings ...func(time.Time) string) func(time.Time) string {
	return func(t time.Time) string { return spellings[int(t.Sub(day(1, 1))/period)%len(spellings)](t) }
}

func TestHistoryWithAMixtureOfDates(t *testing.T) {
	const us, german, iso = "01/02/2006 15:04", "02.01.2006 15:04", time.DateTime
	const hour, week = time.Hour, 7 * 24 * time.Hour
	epoch := func(t time.Time) string { return fmt.Sprint(t.Unix()) }
	spring, year := recordsFrom(day(4, 8), 6*hour, 280), recordsFrom(day(1, 1), 24*hour, 366)
	newestFirst := slices.Clone(spring)
	slices.Reverse(newestFirst)
	cfg := historyConfig(t)
	for name, c := range map[string]struct {
		all   []record
		stamp func(time.Time) string
		note  string
	}{
		"swapped date cells":     {spring, reopened(us, asSerial), "swapped back"},
		"swapped from day first": {spring, reopened("2/1/06 15:04", asSerial), "swapped back"},
		"swapped, saved as text": {spring, reopened(us, spelled(iso)), "swapped back"},
		"swapped, with names":    {spring, reopened(us, spelled("2-Jan-06 15:04")), "swapped back"},
		"swapped, text first":    {recordsFrom(day(4, 13), 10*time.Minute, 4000), reopened(us, asSerial), "swapped back"},
		"swapped, text late":     {recordsFrom(day(4, 1), 5*time.Minute, 4000), reopened(us, asSerial), "swapped back"},
		"swapped, a whole year":  {year, reopened(us, asSerial), "swapped back"},
		"swapped, two days":      {recordsFrom(day(4, 12), 24*hour, 2), reopened(us, asSerial), "swapped back"},
		"cells that are right": {recordsFrom(day(4, 1), 6*hour, 80), func(t time.Time) string {
			return map[bool]string{true: asSerial(t), false: t.Format(us)}[t.Day() <= 12]
		}, "month first"},
		"cells and text in turn":   {spring, inTurn(6*hour, asSerial, spelled(german)), "several spellings"},
		"an order for each":        {spring, inTurn(week, spelled(us), spelled(german)), "several spellings"},
		"all kinds":                {spring, inTurn(24*hour, spelled(iso), asSerial, epoch, spelled(german), spelled("Jan 2, 2006 3:04 PM")), "several spellings"},
		"settled by its neighbour": {recordsFrom(day(4, 1), hour, 72), func(t time.Time) string { return t.Format(map[bool]string{true: us, false: iso}[t.Day() == 3]) }, "even step"},
		"two days, day first":      {recordsFrom(day(4, 3), hour, 48), spelled(german), "day first (only that order gives an even step)"},
		"two days, month first":    {recordsFrom(day(4, 3), hour, 48), spelled("1/2/06 15:04"), "month first (only that order gives an even step)"},
		"the first of each month":  {append(monthly(2024), monthly(2025)...), spelled(german), "day first"},
		"marks of direction":       {spring, spelled("\u200e2006\u2011\u200e01\u2011\u200e02\u00a015:04"), ""},
	} {
		t.Run(name, func(t *testing.T) {
			s := saver{separator: ";", header: "Time", stamp: c.stamp}
			got := readHistory(t, cfg, overrides{}, saveFiles(t, s.wide(c.all))...)
			got.expect(t, cfg, c.all)
			mentions(t, got.notes, c.note)
			s.header = "Tag;Time;Value"
			readHistory(t, cfg, overrides{}, saveFiles(t, s.long(c.all, "{tag};{time};{value}", true))...).expect(t, cfg, c.all)
		})
	}
	readHistory(t, cfg, overrides{}, saveFiles(t, saver{stamp: reopened(us, asSerial)}.wide(newestFirst))...).expect(t, cfg, spring)

	rows := sheetRows(spring)
	for i, r := range spring {
		if rows[i+3][0] = r.time.Format(us); r.time.Day() <= 12 {
			rows[i+3][0] = time.Date(2024, time.Month(r.time.Day()), int(r.time.Month()), r.time.Hour(), 0, 0, 0, time.UTC)
		}
	}
	readHistory(t, cfg, overrides{}, saveFiles(t, workbook(t, false, rows))...).expect(t, cfg, spring)

	twoDays, daily := recordsFrom(day(4, 3), hour, 48), saver{stamp: spelled(us)}
	readHistory(t, cfg, overrides{}, saveFiles(t, daily.wide(twoDays[24:]), daily.wide(twoDays[:24]))...).expect(t, cfg, twoDays)
}

func monthly(year int) (all []record) {
	all = records(12)
	for i := range all {
		all[i].time = time.Date(year, time.Month(i+1), 1, 0, 0, 0, 0, time.UTC)
	}
	return all
}

func TestHistoryRefusesDatesThatTrulyMeanTwoThings(t *testing.T) {
	for name, all := range map[string][]record{
		"ten days or ten months": recordsFrom(day(4, 1), 24*time.Hour, 10),
		"two test runs":          append(recordsFrom(day(4, 3).Add(8*time.Hour), time.Hour, 8), recordsFrom(day(5, 3).Add(8*time.Hour), time.Hour, 8)...),
	} {
		got := readHistory(t, historyConfig(t), overrides{}, saveFiles(t, saver{stamp: spelled("02/01/2006 15:04")}.wide(all))...)
		mentions(t, fmt.Sprint(name, got.err), "--date-order")
	}
}

// filePerTag saves each tag to a file of its own, from patterns for its name and its lines.
func filePerTag(t *testing.T, all []record, name, header, row string) (paths []string) {
	dir := t.TempDir()
	for k, tag := range columnNames {
		text := strings.ReplaceAll(header, "{tag}", tag)
		for i, r := range all {
			text += strings.NewReplacer("{n}", fmt.Sprint(i), "{time}", r.time.Format(time.DateTime), "{epoch}", fmt.Sprint(r.time.Unix()),
				"{date}", r.time.Format("2006-01-02,15:04"), "{value}", plain(r.values[k])).Replace(row) + "\n"
		}
		paths = append(paths, filepath.Join(dir, strings.ReplaceAll(name, "{tag}", tag)))
		if err := os.MkdirAll(filepath.Dir(paths[k]), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(paths[k], []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return paths
}

func TestHistoryWithAFileForEachTag(t *testing.T) {
	cfg, all := historyConfig(t), records(12)
	for _, c := range [][3]string{
		{"{tag}.csv", "save_time,value\n", "{epoch},{value}"},
		{"{tag}.csv", "Sample Time,Reading\n", "{time},{value}"},
		{"{tag}.csv", "timestamp,temperature\n", "{time},{value}"},
		{"{tag}.csv", "value;logged_at\n", "{value};{time}"},
		{"{tag}.txt", "", "{time}\t{value}"},
		{"{tag}", "", "{epoch},{value},192"},
		{"{tag}.csv", ",time,measured\n", "{n},{time},{value}"},
		{"{tag}.csv", "id,time,value,quality\n", "{n},{time},{value},Good"},
		{"{tag}.csv", "name,time,value\n", "Some description,{time},{value}"},
		{"{tag}.csv", "Date,Time,Min,Avg,Max\n", "{date},0,{value},1e6"},
		{"{tag}.PV.csv", "Time,Value\n", "{time},{value}"},
		{"export_{tag}_2025-01-12 (1).csv", "Time,Value\n", "{time},{value}"},
		{"{tag}/2025-01.csv", "Time,Value\n", "{time},{value}"},
		{"x{tag}x.csv", "Trend of {tag}\nRecord time,Data\n", "{time},{value}"},
		{"x{tag}x.csv", "# Tag: {tag}\n", "{time},{value}"},
	} {
		t.Run(c[0]+c[1], func(t *testing.T) {
			readHistory(t, cfg, overrides{}, filePerTag(t, all, c[0], c[1], c[2])...).expect(t, cfg, all)
		})
	}
	slashes := historyConfig(t, "tag: ", "tag: plant/E-101/")
	readHistory(t, slashes, overrides{}, filePerTag(t, all, "plant_E-101_{tag}.csv", "t,v\n", "{epoch},{value}")...).expect(t, slashes, all)

	mentions(t, fmt.Sprint(readHistory(t, cfg, overrides{}, filePerTag(t, all, "{tag}_SP.csv", "Time,Value\n", "{time},{value}")...).err), "lacks 5")
	mentions(t, fmt.Sprint(readHistory(t, cfg, overrides{}, filePerTag(t, all, "{tag}.csv", "Time,Value,Unit\n", "{time},{value},degF")...).err), "degF")
	outline, err := ingest.OutlineHistory(context.Background(), filePerTag(t, all, "{tag}.csv", "save_time,value\n", "{epoch},{value}"), overrides{})
	if err != nil || len(outline.Tags) != 5 || outline.Tags[2].Name != "FI101" || outline.Interval != 15*time.Minute {
		t.Errorf("got %+v, %v", outline, err)
	}
}

func TestHistoryWithAnotherSeparatorInItsHeader(t *testing.T) {
	cfg, all := historyConfig(t), records(12)
	for _, c := range [][2]string{{" ", "\t"}, {"   ", ";"}, {",", "\t"}, {", ", ";"}, {"\t", ";"}, {";", " "}, {"|", "\t"}} {
		_, rows, _ := strings.Cut(saver{separator: c[1], number: withComma}.wide(all), "\n")
		header := "Logger 7\n" + strings.Join(append([]string{"Time"}, columnNames...), c[0]) + "\n"
		t.Run(c[0]+c[1], func(t *testing.T) {
			readHistory(t, cfg, overrides{}, saveFiles(t, header+rows)...).expect(t, cfg, all)
			units := strings.Join([]string{"UTC", "degC", "degF", "kg/h", "degC", "degC"}, c[0]) + "\n"
			mentions(t, fmt.Sprint(readHistory(t, cfg, overrides{}, saveFiles(t, header+units+rows)...).err), "degF")
		})
	}
}

func TestHistoryOfRawCountsAndStates(t *testing.T) {
	cfg := historyConfig(t, "TI101, unit: degC", "TI101, unit: degC, scale: 0.1, offset: -50", "TI103", "TI\u2013103")
	cfg.Tags[tagOf(cfg, 4)].State = true
	text := "Time,TI101,TI102,FI101,TI-103,TI104\n"
	for i, word := range []string{"RUN", "Stopped", "TRUE", "0", "I/O Timeout"} {
		text += fmt.Sprintf("2025-01-13 00:0%d,1500,ON,1,2,%s\n", 4-i, word)
	}
	got := readHistory(t, cfg, overrides{}, saveFiles(t, text)...)
	byTag := map[int32]string{}
	for _, s := range got.samples {
		byTag[s.Tag] += map[bool]string{true: plain(s.Value), false: "?"}[s.Quality == ingest.Good] + " "
	}
	if got.err != nil || byTag[tagOf(cfg, 0)] != "100 100 100 100 100 " || byTag[tagOf(cfg, 1)] != "? ? ? ? ? " || byTag[tagOf(cfg, 4)] != "? 0 1 0 1 " {
		t.Errorf("got %v, %v", byTag, got.err)
	}
}

func TestHistoryGivesTheInterval(t *testing.T) {
	for step, want := range map[time.Duration]time.Duration{
		time.Second: time.Minute, 61 * time.Second: time.Minute, 7 * time.Minute: 10 * time.Minute, time.Hour: time.Hour, 7 * 24 * time.Hour: 24 * time.Hour,
	} {
		all := recordsFrom(day(4, 3), step, 100)
		paths := saveFiles(t, saver{}.wide(slices.Delete(all, 40, 60)))
		unset, set := historyConfig(t, "interval: 1m", ""), historyConfig(t)
		got := readHistory(t, unset, overrides{IntervalFromData: true}, paths...)
		readHistory(t, set, overrides{IntervalFromData: true}, paths...)
		stated := readHistory(t, historyConfig(t, "1m", want.String()), overrides{}, paths...)
		if got.err != nil || unset.Interval != want || set.Interval != time.Minute || !slices.Equal(got.samples, stated.samples) {
			t.Errorf("a step of %v gives %v, %v", step, unset.Interval, got.err)
		}
	}
}
