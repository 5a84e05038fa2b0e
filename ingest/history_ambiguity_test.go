package ingest_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/hxmon/hxmon/ingest"
	"github.com/hxmon/hxmon/internal/model/sample"
)

type overrides = ingest.HistoryOptions

func TestHistoryStopsWhereItWouldHaveToGuess(t *testing.T) {
	cfg, all := historyConfig(t), records(8)
	clean := saver{}.wide(all)
	long := saver{header: "Tag,Time,Value,Quality"}.long(all, "{tag},{time},{value},0", false)
	withLabTimes := saver{number: func(v float64) string {
		return map[bool]string{true: fmt.Sprintf("2024-05-01 00:%02d,", int(v)%60)}[v > 1000] + plain(v)
	}}.wide(all)
	for name, c := range map[string]struct {
		file string
		says []string
		// cure, where one is given, makes the file read like the clean one.
		cure *overrides
	}{
		"day or month":        {saver{stamp: spelled("02/01/2006 15:04")}.wide(all), []string{"line 2", `"12/01/2025 22:00"`, "--date-order"}, &overrides{DateOrder: "dmy"}},
		"month or day":        {saver{stamp: spelled("1/2/06 3:04 PM")}.wide(all), []string{"line 2", "--date-order"}, &overrides{DateOrder: "mdy"}},
		"both date orders":    {insertLine(saver{stamp: spelled("02/01/2006 15:04")}.wide(records(12)), 13, "01/14/2025 00:00,1,2,3,4,5"), []string{"line 13", "01/14/2025", "--date-order"}, nil},
		"no such date":        {insertLine(clean, 4, "2025-02-30T00:00:00Z,1,2,3,4,5"), []string{"line 4", "2025-02-30", "--skip-bad-rows"}, &overrides{SkipBadRows: true}},
		"values but no time":  {insertLine(clean, 4, ",1,2,3,4,5"), []string{"line 4", "no time"}, &overrides{SkipBadRows: true}},
		"a cell too many":     {insertLine(clean, 4, "2025-01-12T22:20:00Z,1,5,2,3,4,5"), []string{"line 4", "7 cells", "6 columns"}, &overrides{SkipBadRows: true}},
		"bare decimal comma":  {saver{number: withComma}.wide(all), []string{"line 2", "need quotes"}, nil},
		"two decimal marks":   {saver{separator: ";"}.wide(all) + "2025-01-13T00:00:00Z;180,25;1;1;1;1\n", []string{"line 10", `"180,25"`, "--decimal"}, nil},
		"thousands or not":    {"Time;TI101;TI102;FI101;TI103;TI104\n2025-01-13 00:00;180;120;10.800;40;90\n", []string{"line 2", `"10.800"`, "--decimal"}, nil},
		"quoted thousands":    {"Time,TI101,TI102,FI101,TI103,TI104\n2025-01-13 00:00,180,120,\"10,800\",40,90\n", []string{"line 2", `"10,800"`, "--decimal"}, nil},
		"units row":           {insertLine(clean, 2, ",°C,°F,kg/h,°C,°C"), []string{"line 2", "TI102", "°F", "degC", "--ignore-units"}, &overrides{IgnoreUnits: true}},
		"units row above":     {"Units,degC,degC,t/h,degC,degC\n" + clean, []string{"line 1", "FI101", "t/h"}, nil},
		"units change":        {insertLine(clean, 6, ",K,K,kg/h,K,K"), []string{"line 6", "TI101", `"K"`}, nil},
		"unit in header":      {strings.Replace(clean, "FI101", "FI101 (m3/h)", 1), []string{"line 1", "m3/h", "kg/h"}, nil},
		"unit on a value":     {strings.Replace(clean, "180.25", "180.25 °F", 1), []string{"line 3", "°F"}, nil},
		"unit column":         {saver{header: "Tag,Time,Value,UOM"}.long(all, "{tag},{time},{value},degC", false), []string{"line 4", "FI101", "kg/h"}, nil},
		"missing tag":         {strings.Replace(clean, "TI102", "TI-102.PV", 1), []string{`"TI102", for E-101`, "nearest", "TI-102.PV", "column:"}, nil},
		"missing in long":     {strings.ReplaceAll(long, "FI101", "FIC101"), []string{`"FI101"`, `nearest: "TI101", "FIC101"`}, nil},
		"no tag known":        {strings.NewReplacer("TI", "Temp_", "FI", "Flow_").Replace(clean), []string{"lacks 5", `"Temp_101"`}, nil},
		"two loose matches":   {strings.Replace(strings.ReplaceAll(clean, "\n", ",1\n"), "TI104,1", "ti104,Ti104", 1), []string{`"ti104" or "Ti104"`}, nil},
		"unclear flags":       {strings.ReplaceAll(long, "5,0\n", "5,1\n"), []string{"line 3", `"0", "1"`, "--good-quality"}, nil},
		"second table":        {clean + "Timestamp,TI102,TI101,FI101,TI103,TI104\n2025-01-13T00:00:00Z,1,2,3,4,5\n", []string{"line 10", "second table"}, nil},
		"longer second table": {saver{}.wide(all[:3]) + strings.NewReplacer("TI101", "TI102", "TI102", "TI101").Replace(saver{}.wide(all[3:])), []string{"line 5", "second table"}, nil},
		"second long table":   {long + "Tag,Time,Quality,Value\nTI101,2025-01-13T00:00:00Z,0,180\n", []string{"line 42", "second table"}, nil},
		"two time columns":    {strings.Replace(withLabTimes, "FI101", "Lab time,FI101", 1), []string{"Lab time", "--time-column", "--layout pairs"}, &overrides{TimeColumn: "Timestamp"}},
		"two value columns":   {saver{header: "Tag,Time,Low,High"}.long(all, "{tag},{time},0.5,{value}", false), []string{"--value-column"}, &overrides{ValueColumn: "high"}},
		"no times":            {saver{header: "Run", stamp: func(time.Time) string { return "A" }}.wide(all), []string{"--time-column", "--rows"}, nil},
		"dates only":          {saver{header: "Date", stamp: spelled(time.DateOnly)}.wide(all), []string{"share the date", "--time-column"}, nil},
		"rounded epoch":       {saver{stamp: func(time.Time) string { return "1.73672E+09" }}.wide(all), []string{"rounded", "1.73672E+09"}, nil},
		"serial or seconds":   {saver{header: "Time", stamp: func(t time.Time) string { return fmt.Sprint(45000 + t.Minute()) }}.wide(all), []string{"45000", "--time-format"}, nil},
		"ambiguous zone":      {saver{stamp: spelled("2006-01-02 15:04 CST")}.wide(all), []string{"line 2", "CST", "--timezone"}, nil},
		"open quote":          {insertLine(clean, 4, `"oops`), []string{"line 4", "quote"}, nil},
		"two stray quotes":    {insertLine(insertLine(clean, 4, `"oops`), 7, `"again`), []string{"line 4", "quote"}, nil},
		"a gap in columns":    {saver{separator: " "}.wide(all) + "2025-01-13T00:00:00Z 1 2 3 4\n", []string{"line 10", "5 cells"}, &overrides{SkipBadRows: true}},
		"narrow column":       {saver{stamp: func(time.Time) string { return "########" }}.wide(all), []string{"########", "as a time"}, nil},
		"only words":          {saver{number: func(float64) string { return "Pt Created" }}.wide(all), []string{"none of", "Pt Created"}, nil},
		"empty":               {"", []string{"empty"}, nil},
		"header only":         {saver{}.wide(nil), []string{"no rows"}, nil},
		"binary":              {"\x7fELF\x02\x01\x01\x00\x00\x00\x00\x00", []string{"not a text file"}, nil},
		"old workbook":        {"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", []string{".xls", "save it as"}, nil},
		"cut workbook":        {workbook(t, false, sheetRows(all))[:2000], []string{"damaged"}, nil},
		"cut gzip":            {gzipped(clean)[:100], []string{"cut short"}, nil},
		"influx failure":      {influxAnnotations + ",result,table,_time,_value,_field\n,,0,2025-01-13T00:00:00Z,1,TI101\n\n,error,reference\n,timeout,\n", []string{"line 7", "incomplete"}, nil},
		"influx twins":        {",result,table,_time,_value,_field,unit_id\n,,0,2025-01-13T00:00:00Z,1,TI101,a\n,,1,2025-01-13T00:00:00Z,2,TI101,b\n", []string{"line 3", "a/TI101", "b/TI101"}, nil},
		"long line":           {clean + strings.Repeat("9", 9<<20), []string{"line 10", "limit of 8 MiB"}, nil},
		"many columns":        {clean + strings.Repeat(",", 200_001), []string{"line 10", "limit of 200000 columns"}, nil},
		"half a century":      {saver{}.wide(recordsFrom(time.Unix(0, 0).UTC(), 50*365*24*time.Hour, 2)), []string{"limit of 40 years"}, nil},
	} {
		t.Run(name, func(t *testing.T) {
			paths := saveFiles(t, c.file)
			got := readHistory(t, cfg, overrides{}, paths...)
			if got.err == nil {
				t.Fatalf("read without complaint:\n%s", got.notes)
			}
			if mentions(t, got.err.Error(), c.says...); c.cure != nil {
				readHistory(t, cfg, *c.cure, paths...).expect(t, cfg, all)
			}
		})
	}
}

func TestHistoryOverrides(t *testing.T) {
	cfg, all := historyConfig(t), records(8)
	for name, c := range map[string]struct {
		file    string
		options overrides
	}{
		"separator":   {saver{separator: "~"}.wide(all), overrides{Separator: "~"}},
		"encoding":    {insertLine(saver{}.wide(all), 2, ",\xf8C,\xf8C,kg/h,\xf8C,\xf8C"), overrides{Encoding: "cp850"}},
		"header line": {insertLine(saver{}.wide(all), 2, "Was,TI102,TI101,FI101,TI103,TI104"), overrides{HeaderLine: 1}},
		"sheet":       {workbook(t, false, sheetRows(records(24)), sheetRows(all)), overrides{Sheet: "sheet2"}},
		"time column": {saver{header: "Sent,Taken", stamp: spelled("2006-01-03 15:04,2006-01-02 15:04")}.wide(all), overrides{TimeColumn: "2"}},
		"two columns": {saver{header: "A,B", stamp: spelled("15:04,2006-01-02")}.wide(all), overrides{TimeColumn: "B,A"}},
		"time format": {saver{stamp: func(t time.Time) string { return plain(serialDate(t) - 1462) }}.wide(all), overrides{TimeFormat: "excel-1904"}},
		"time zone":   {saver{stamp: func(t time.Time) string { return t.Add(time.Hour).Format(time.DateTime) }}.wide(all), overrides{Timezone: "+01:00"}},
		"columns":     {saver{header: "a,b,c,d"}.long(all, "3,{value},{tag},{time}", true), overrides{Layout: "long", TagColumn: "c", ValueColumn: "b", QualityColumn: "a", GoodQuality: []string{"3"}}},
		"no quality":  {saver{header: "tag,time,value,status"}.long(all, "{tag},{time},{value},Running", true), overrides{QualityColumn: "none"}},
	} {
		t.Run(name, func(t *testing.T) { readHistory(t, cfg, c.options, saveFiles(t, c.file)...).expect(t, cfg, all) })
	}
	for flag, options := range map[string]overrides{
		"--encoding": {Encoding: "x"}, "--separator": {Separator: "xy"}, "--decimal": {Decimal: "x"}, "--layout": {Layout: "x"}, "--header-line": {HeaderLine: 99},
		"--time-column": {TimeColumn: "x"}, "--tag-column": {TagColumn: "99"}, "--quality-column": {QualityColumn: "x"}, "--date-order": {DateOrder: "x"},
		"--time-format": {TimeFormat: "x"}, "--timezone": {Timezone: "x"}, "--start": {Start: "x"}, "--sampling": {Sampling: "x"},
	} {
		mentions(t, fmt.Sprint(readHistory(t, cfg, options, saveFiles(t, saver{}.wide(all))...).err), flag)
	}
}

func TestHistoryAmbiguousNumberFollowsTheFlagOrTheTemperatures(t *testing.T) {
	cfg := historyConfig(t)
	const header = "Time;TI101;TI102;FI101;TI103;TI104\n2025-01-13 00:00;"
	for _, c := range []struct {
		row, decimal string
		want         float64
	}{{"180;120;10.800;40;90", "point", 10.8}, {"180;120;10.800;40;90", "comma", 10800}, {"180.000;120.000;10.800;40;90", "", 10.8}, {"180,000;120,000;10.800;40;90", "", 10800}} {
		got := readHistory(t, cfg, overrides{Decimal: c.decimal}, saveFiles(t, header+c.row)...)
		if got.err != nil || got.samples[tagOf(cfg, 2)].Value != c.want {
			t.Errorf("%+v: got %v, %v", c, got.samples, got.err)
		}
	}
}

func TestHistoryBadSamples(t *testing.T) {
	cfg, all := historyConfig(t), records(8)
	clean := saver{}.wide(all)
	flagged := func(header, good, bad string) string {
		return strings.Replace(saver{header: "Tag,Time,Value," + header}.long(all, "{tag},{time},{value},"+good, false), "180.25,"+good, "180.25,"+bad, 1)
	}
	withFlags := saver{number: func(v float64) string { return plain(v) + map[bool]string{true: ",0", false: ",192"}[v == 180.25] }}.wide(all)
	files := map[string]string{
		"quality Bad":        flagged("Quality", "Good", "Bad"),
		"quality Uncertain":  flagged("Quality", "GOOD_LocalOverride", "Uncertain"),
		"quality Suspicious": flagged("Status", "OK", "Suspicious"),
		"quality 24":         flagged("Quality", "192", "24"),
		"quality 0x80310000": flagged("StatusCode", "0", "0x80310000"),
		"quality -246":       flagged("Status", "0", "-246"),
		"quality False":      flagged("Good", "True", "False"),
		"quality 2":          flagged("Quality", "1", "2"),
		"quality 1":          flagged("Questionable", "0", "1"),
		"quality 0":          strings.Replace(withFlags, strings.Join(columnNames, ","), "TI101,TI101.Q,TI102,TI102.Q,FI101,FI101.Q,TI103,TI103.Q,TI104,TI104.Q", 1),
		"empty":              strings.Replace(flagged("Quality", "Good", "Good"), "180.25", "", 1),
		"I/O Timeout":        strings.Replace(saver{separator: " "}.wide(all), "180.25", "I/O Timeout", 1),
	}
	for _, word := range []string{"Bad Input", "No Data", "#N/A", "NaN", "-Inf", "1e999", "0x10", "1_0", "ca. 180", "-"} {
		files[word] = strings.Replace(clean, "180.25", word, 1)
	}
	for word, file := range files {
		t.Run(word, func(t *testing.T) {
			got, tag := readHistory(t, cfg, overrides{}, saveFiles(t, file)...), tagOf(cfg, 0)
			if got.err != nil {
				t.Fatal(got.err)
			}
			bad := &got.samples[len(columnNames)+int(tag)]
			if count := got.counts[tag]; bad.Quality != sample.Bad || count.Bad != 1 || count.Good != 7 || count.Words[word] != 1 {
				t.Fatalf("got %+v, counted as %+v", bad, count)
			}
			mentions(t, got.notes, "bad samples: 1 of 40", word)
			bad.Quality, bad.Value = sample.Good, 180.25
			got.expect(t, cfg, all)
		})
	}
}

func TestHistoryShortRows(t *testing.T) {
	cfg, all := historyConfig(t), records(24)
	got := readHistory(t, cfg, overrides{}, saveFiles(t, saver{}.wide(all)+"2025-01-13T04:00:00Z,180,1")...)
	got.expect(t, cfg, all)
	mentions(t, got.notes, "line 26", "cut short")

	got = readHistory(t, cfg, overrides{}, saveFiles(t, strings.Replace(saver{}.wide(all), "TI104", "TI104,Remark", 1))...)
	got.expect(t, cfg, all)
	mentions(t, got.notes, "line 2 and 23 more", "taken to be empty")
}

func TestHistoryEmptyCellsInTextColumnsKeepTheirPlace(t *testing.T) {
	cfg := historyConfig(t)
	got := readHistory(t, cfg, overrides{}, saveFiles(t, `
               Time  TI101  TI102  FI101  TI103  TI104
2025-01-13 00:00:00  180.5  120.5   9000   40.5   90.5
2025-01-13 00:01:00         121.5                 91.5
2025-01-13 00:02:00                 9100
`)...)
	var later []string
	for _, s := range got.samples[min(5, len(got.samples)):] {
		later = append(later, fmt.Sprint(cfg.Tags[s.Tag].Name, " ", s.Value))
	}
	if text := strings.Join(later, ", "); text != "TI102 121.5, TI104 91.5, FI101 9100" {
		t.Errorf("got %s, %v", text, got.err)
	}
}

func TestHistoryRepeatedStampsKeepTheirOrder(t *testing.T) {
	cfg := historyConfig(t)
	got := readHistory(t, cfg, overrides{}, saveFiles(t, saver{}.wide(records(8))+"2025-01-12T22:00:00Z,999,,,,\n")...)
	if at := tagOf(cfg, 0); got.err != nil || got.samples[at].Value != 180 || got.samples[at+1].Value != 999 {
		t.Errorf("got %+v, %v", got.samples, got.err)
	}
	mentions(t, got.notes, "repeated times with different values: 1", "TI101")
}
