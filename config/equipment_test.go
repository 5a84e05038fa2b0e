package config

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/hxmon/hxmon/internal/tabular/equipment"
)

const listedYAML = `
exchangers:
  - id: E-201
    name: Diesel cooler
    shells: 2
    area: 1310.5 m2
    clean_u: 540 W/m2K
    fouling_limit: 0.0005 m2K/W
    hot: {side: shell, inlet: {tag: 20TI11, unit: degC}, outlet: {tag: 20TI12, unit: degC}, flow: {tag: 20FI10, unit: kg/h}, cp: 2.3 kJ/kgK, design_flow: 61000 kg/h}
    cold: {side: tube, inlet: {tag: 20TI13, unit: degC}, outlet: {tag: 20TI14, unit: degC}, fluid: water}
`

const plainList = `Equipment,Service,Shells,Area (m2),Clean U (W/m2K),Fouling allowance (m2K/W),Hot side,Hot in (degC),Hot out (degC),Hot flow (kg/h),Hot cp (kJ/kgK),Hot design flow (kg/h),Cold side,Cold in (degC),Cold out (degC),Cold fluid
E-201,Diesel cooler,2,1310.5,540,0.0005,shell,20TI11,20TI12,20FI10,2.3,61000,tube,20TI13,20TI14,water
`

func saveList(t testing.TB, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "list.dat")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func inEncoding(t *testing.T, to encoding.Encoding, text string) string {
	text, err := to.NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

// asWorkbook writes a sheet of notes and then the rows. A value below 1 in the last column is formatted as a percentage.
func asWorkbook(t *testing.T, rows ...[]any) string {
	book := excelize.NewFile()
	percent, _ := book.NewStyle(&excelize.Style{NumFmt: 9})
	_ = book.SetSheetRow("Sheet1", "A1", &[]any{"Item", "Description"})
	_ = book.SetSheetRow("Sheet1", "A2", &[]any{1, "First issue"})
	_, _ = book.NewSheet("Exchangers")
	for i, row := range rows {
		_ = book.SetSheetRow("Exchangers", fmt.Sprint("B", i+2), &row)
		if share, ok := row[len(row)-1].(float64); ok && share < 1 {
			last, _ := excelize.CoordinatesToCellName(len(row)+1, i+2)
			_ = book.SetCellStyle("Exchangers", last, last, percent)
		}
	}
	saved, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	return saved.String()
}

// sameExchangers compares all but the spelling of units.
func sameExchangers(t *testing.T, got *Config, err error, yaml string) {
	t.Helper()
	want, wantErr := Parse([]byte(yaml), "want.yaml")
	if err != nil || wantErr != nil {
		t.Fatalf("%v\n%v", err, wantErr)
	}
	for _, cfg := range []*Config{got, want} {
		for i := range cfg.Tags {
			cfg.Tags[i].Unit = ""
		}
		for i, e := range cfg.Exchangers {
			if e.Cold.Fluid != nil { // A fluid's functions cannot be compared, so its heat capacity stands for it.
				cp, _ := e.Cold.Fluid.Cp(20, 30)
				cfg.Exchangers[i].Cold.Fluid = statedFluid{cp: cp}
			}
			for _, reading := range append(e.Hot.AllReadings(), e.Cold.AllReadings()...) {
				reading.Unit = ""
			}
		}
	}
	if !reflect.DeepEqual(got.Exchangers, want.Exchangers) || !reflect.DeepEqual(got.Tags, want.Tags) {
		t.Errorf("got  %+v\n%+v\nwant %+v\n%+v\n%v", got.Exchangers, got.Tags, want.Exchangers, want.Tags, got.Warnings)
	}
}

func TestAListAsPeopleKeepItIsTheSameAsYAML(t *testing.T) {
	const german = `Wärmetauscher Anlage 20;;;
Stand: 03.02.2025

Pos.;Apparat;Bezeichnung;Shells;Fläche [m²];k-Wert sauber [W/(m²·K)];Rf [m²K/W];Heiß Seite;Heiß Eintritt °C;Heiß Austritt °C;Heiß Durchfluss in kg/h;cp heiß [kJ/kgK];Heiß Durchfluss Auslegung [kg/h];Kalt Seite;Kalt ein [°C];Kalt aus [°C];Kalt Medium
1;E-201;Diesel cooler;2;1.310,5;540;0,0005;Mantel;20TI11;20TI12;20FI10;2,3;61.000;Rohre;20TI13;20TI14;Kühlwasser
`
	for name, list := range map[string]string{
		"plain":        plainList,
		"German":       inEncoding(t, charmap.Windows1252, german),
		"DOS":          inEncoding(t, charmap.CodePage850, german),
		"Unicode text": inEncoding(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), strings.NewReplacer(",", "\t", "\n", "\r\n").Replace(plainList)),
		"units in cells": `Tag No.; Description; No. of shells; Surface area; U clean; Fouling factor; Hot side; T hot in; T hot out; Hot flow rate; Hot specific heat; Rated flow (hot side); Cold side; Tc in; Tc out; Cold medium
E-201; Diesel cooler; 2; 1 310,5 m²; 540 W/m2K; 5E-04 m2K/W; Shell side; 20TI11 (°C); 20TI12 degC; 20FI10 [kg/h]; 2,3 kJ/kgK; 61 000 kg/h; Tubes; 20TI13, °C; 20TI14 (degC); CW
`,
		"the config's keys": `id,name,shells,area_m2,clean_u W/m2K,fouling_limit (m2K/W),hot.side,hot.inlet,hot_outlet,HotFlow,hot_flow_unit,hot.cp,UOM,hot_design_flow (kg/h),cold.side,cold_inlet_tag,cold_outlet_tag,cold.fluid,Temperature unit
E-201,Diesel cooler,2.0,"1,310.5",540,.0005,shell,20TI11,20TI12,20FI10,kg/h,2.3,kJ/kgK,"61,000",tube,20TI13,20TI14,Water,degC
`,
		"shell and tube": `Item,Exchanger,Service,Area,TEMA type,Shells in series,Heat transfer area (m2),Clean overall U (W/m2K),Design fouling (m2K/W),Hot side,Shell fluid,Shell inlet temp (C),Shell outlet temp (C),Shell flow tag (kg/h),Shell flow (kg/h),Shell Cp (kJ/kgK),Tube side fluid,Tube inlet temperature (C),Tube outlet temperature (C),Tube flow,Vendor
Crude unit
1,E-201,Diesel cooler,CDU,AES,2,1310.5,540,0.0005,S,Diesel,20TI11,20TI12,20FI10,61000,2.3,Cooling water,20TI13,20TI14,n/a,Acme
,Total,,,,,1310.5
,* from the datasheets of 2019
`,
		"headings in groups": asWorkbook(t,
			[]any{"Unit 20 heat exchangers"},
			[]any{"Equipment\nNo.", "Service", "Design", nil, nil, nil, "Hot side", nil, nil, nil, nil, nil, "Cold side"},
			[]any{nil, nil, "Shells", "Area", "Clean U", "Fouling", "Side", "In", "Out", "Flow", "Cp", "Design flow", "Side", "In", "Out", "Fluid"},
			[]any{nil, nil, "-", "m²", "W/m²K", "m²K/W", nil, "°C", "°C", "[kg/h]", "kJ/kgK", "kg/h", nil, "°C", "°C"},
			[]any{"E-201 ", "Diesel cooler", 2, 1310.5, 540, 0.0005, "Shell", "20TI11", "\u00a020TI12", "20FI10", "2,3", 61000, "Tube", "20TI13", "20TI14", "water"}),
	} {
		t.Run(name, func(t *testing.T) {
			cfg, err := FromEquipment(saveList(t, list))
			sameExchangers(t, cfg, err, listedYAML)
		})
	}
}

func TestAListLiesOverDefaultsAndTemplates(t *testing.T) {
	const shared = `
timezone: Europe/Berlin
defaults:
  hot: {inlet: {tag: "{id}/TI{loop}", unit: degC}, outlet: {unit: degF}, fluid: water}
  cold: {inlet: 20 degC, outlet: {tag: "{id}/out", unit: degC}}
templates:
  small: {area: 40 m2}
exchangers:
  - {id: E-1, vars: {loop: 1}, hot: {outlet: {tag: A}}}
`
	t.Setenv("SECRET", "leaked")
	list := saveList(t, asWorkbook(t,
		[]any{"Tag", "Service", "Template", "Var loop", "Label: Area", "Hot out", "Hot out accuracy (K)", "Hot fluid", "Hot cp", "Hot flow (t/h)", "Hot flow scale", "Cold in (degC)", "Cold fluid",
			"Baseline from", "Baseline to", "Cleaning cost", "Downtime (days)", "alerts.low_ft.below", "Efficiency (%)"},
		[]any{"E-2", "${SECRET} {x} =1+1", "small", 7, "north", "B; C", "±0.2", "Kerosene", "2.1 kJ/kgK", "F1 + F2", 0.1, 25, "30% ethylene glycol",
			time.Date(2025, 1, 6, 0, 0, 0, 0, time.UTC), "13/02/2025", "€20,000", 3, 0.8, 0.9}))
	cfg, err := Parse(fmt.Appendf(nil, "%sequipment: {file: %q, sheet: Exchangers}", shared, list), "a.yaml")
	if err != nil || cfg.Exchangers[1].Name != "${SECRET} {x} =1+1" || cfg.Equipment != list {
		t.Fatalf("got %+v, %v", cfg, err)
	}
	cfg.Exchangers[1].Name = ""
	sameExchangers(t, cfg, err, shared+`
  - id: E-2
    template: small
    vars: {loop: 7}
    labels: {Area: north}
    baseline: {from: 2025-01-06, to: 2025-02-13}
    economics: {cleaning_cost: 20000 €, downtime: 3d, efficiency: 90%}
    alerts: {low_ft: {below: 0.8}}
    hot: {outlet: {mean: [B, C], accuracy: 0.2 K}, fluid: null, cp: 2.1 kJ/kgK, flow: {sum: [F1, F2], unit: t/h, scale: 0.1}}
    cold: {inlet: 25 degC, fluid: {type: ethylene-glycol, fraction: 30%}}
`)
}

func TestARowCompletesTheOilAndTheTubesOfItsTemplate(t *testing.T) {
	const shared = `
defaults:
  tubes: {count: 220, passes: 2, outer_diameter: 19 mm, wall: 2 mm, length: 5 m, conductivity: 45 W/mK}
  hot: {side: shell, inlet: 200 degC, outlet: 150 degC, flow: 5 kg/s, fluid: {type: petroleum, api: 34}}
  cold: {inlet: 20 degC, outlet: 40 degC, fluid: water}
`
	list := saveList(t, "Tag,Hot fluid,Cold fluid,Tube passes\nE-1,Crude,Kerosene,4\n")
	cfg, err := Parse(fmt.Appendf(nil, "%sequipment: %q", shared, list), "a.yaml")
	if err != nil || cfg.Exchangers[0].Hot.Fluid == nil || cfg.Exchangers[0].Cold.Fluid != nil || cfg.Exchangers[0].Tubes.Passes != 4 {
		t.Errorf("got %+v, %v", cfg, err)
	}
}

func TestAMistakeInAListNamesItsPlace(t *testing.T) {
	edit := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(plainList) }
	_, row, _ := strings.Cut(plainList, "\n")
	for list, says := range map[string]string{
		edit("1310.5", "large"):           `list.dat, row 2, column D ("Area (m2)"): exchangers[E-201].area: "large" does not start with a number`,
		edit("Area (m2)", "Area (acres)"): `column D ("Area (acres)"): exchangers[E-201].area: "acres" is not a known unit`,
		edit("20TI12", ""):                `row 2, column I ("Hot out (degC)"): exchangers[E-201].hot.outlet: outlet is missing; fill in this cell`,
		edit("Cold in (degC)", "Sundry"):  `row 2: exchangers[E-201].cold.inlet: inlet is missing; add a column "Cold in (degC)"`,
		edit("Hot in (degC)", "Hot in"):   `row 1, column H ("Hot in"): exchangers[E-201].hot.inlet.unit: unit is missing; write it in the heading`,
		edit("E-201", ""):                 `row 2, column A ("Equipment"): the row has settings but names no exchanger`,
		edit("2.3", "2,3"):                `row 2: the row has 17 cells but the header has 16`,
		edit("540", "#REF!"):              `column E ("Clean U (W/m2K)"): the cell holds the spreadsheet's error`,
		edit("20FI10", `"A, B"`):          "put + between them",
		edit("Shells", "Surface (m2)"):    `this means the same as the column`,
		edit("Hot side", "X", "Cold side", "Y", "Hot cp", "Shell cp"):   `write "shell" or "tube" in a column "Hot side"`,
		edit("Service", "Baseline from", "Diesel cooler", "01/02/2025"): "may have the day or the month first",
		"Equipment;Area (m2)\nE-1;1.310\n":                              "may have a decimal mark or a thousands separator",
		plainList + row:                                                 `row 3, column A ("Equipment"): exchangers[E-201].id: "E-201" is already the id of the exchanger in row 2`,
		strings.TrimSuffix(plainList, row):                              "no exchanger is listed",
		"Time,TI101\n2025-01-01,5\n":                                    "no row is a header",
		plainList + strings.Repeat("x,", 2000):                          "a list may have 1000 columns",
		asWorkbook(t, []any{"Equipment", "Type", "Shells", "Area", "Hot cp"}, []any{"E-1", "S&T", "two"}): `sheet "Exchangers", row 3, column D ("Shells")`,
	} {
		if _, err := FromEquipment(saveList(t, list)); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("want %s\ngot %v", says, err)
		}
	}
	cfg, err := FromEquipment(saveList(t, edit("Shells", "Vendor", "Fouling allowance", "Foulng allowance")))
	if notes := fmt.Sprint(cfg.Warnings); err != nil || !strings.Contains(notes, `column C ("Vendor"): passed over`) || !strings.Contains(notes, `if it means "Fouling allowance"`) {
		t.Errorf("got %s, %v", notes, err)
	}
}

// TestEveryKeyHasAColumn asks the readers which keys they know, so a new key fails it until the list has a column for it.
func TestEveryKeyHasAColumn(t *testing.T) {
	covered := map[string]bool{
		// These have headings of the user's own, need more than a cell, or have a column under another key.
		"labels": true, "vars": true, "alerts": true, "changes": true, "tubes.passes": true, "tubes.rows": true,
		"hot.fan_speed": true, "hot.draft": true,
	}
	page, _ := os.ReadFile("../docs/equipment.md")
	for _, c := range equipment.Columns() {
		if heading := strings.TrimPrefix(strings.TrimPrefix(c.Heading, "Hot "), "Cold "); !strings.Contains(string(page), "`"+heading+"`") {
			t.Errorf("docs/equipment.md lacks the column %q", c.Heading)
		}
		for key := c.Key; key != ""; key = key[:max(strings.LastIndexByte(key, '.'), 0)] {
			covered[key] = true
		}
	}
	for _, block := range []string{"", "hot.", "cold.", "tubes.", "economics.", "baseline.", "hot.bypass."} {
		settings := "zzzzzzzzzzzzzzzzzzzzzzzzzzzzzzzz: 1"
		for path := strings.Split(block, "."); len(path) > 1; path = path[:len(path)-1] {
			settings = path[len(path)-2] + ": {" + settings + "}"
		}
		_, err := Parse([]byte("exchangers: [{id: E-1, "+settings+"}]"), "a.yaml")
		_, known, found := strings.Cut(fmt.Sprint(err), `zzz"; use one of: `)
		known, _, _ = strings.Cut(known, "\n")
		for key := range strings.SplitSeq(known, ", ") {
			if !found || !covered[block+key] {
				t.Errorf("an equipment list has no column for %s%s; add one in internal/tabular/equipment/columns.go and docs/equipment.md", block, key)
			}
		}
	}
}

func FuzzEquipmentList(f *testing.F) {
	f.Add(plainList)
	f.Add("Title\nTag;Hot side;;Label x;hot.flow.min\n;In;Out\n;°C;°C\nE-1;A + B;25;y;3\n")
	path := filepath.Join(f.TempDir(), "list.csv")
	f.Fuzz(func(t *testing.T, list string) {
		if err := os.WriteFile(path, []byte(list), 0o600); err != nil {
			t.Fatal(err)
		}
		if cfg, err := FromEquipment(path); err == nil && len(cfg.Exchangers) == 0 {
			t.Error("a config with no exchanger")
		}
	})
}
