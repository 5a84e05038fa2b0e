package config_test

import (
	"strings"
	"testing"
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/dev/testplant"
)

func withChanges(settings string) (*config.Config, error) {
	return config.Parse([]byte(testplant.Defaults+"exchangers: [{id: E-1, "+settings+"}]\n"), "plant.yaml")
}

func TestEachChangeLiesOverThoseBefore(t *testing.T) {
	cfg, err := withChanges("changes: [{at: 2025-03-01, area: 12 m2, note: plugged}, {at: 2025-06-01, hot: {cp: 2 kJ/kgK}}]")
	if err != nil {
		t.Fatal(err)
	}
	for month, want := range map[time.Month][2]float64{time.February: {15, 2300}, time.March: {12, 2300}, time.June: {12, 2000}} {
		e := cfg.Exchangers[0].At(time.Date(2025, month, 1, 0, 0, 0, 0, time.UTC))
		if cp, _ := e.Hot.Fluid.Cp(100, 120); [2]float64{e.Area, cp} != want || e.ID != "E-1" {
			t.Errorf("in %v the area is %v and the cp %v, want %v", month, e.Area, cp, want)
		}
	}
	plain, _ := withChanges("name: cooler")
	if len(cfg.Warnings) != len(plain.Warnings) || len(cfg.Tags) != len(plain.Tags) {
		t.Errorf("the changes have added warnings or tags: %v", cfg.Warnings)
	}
}

func TestMistakesInChanges(t *testing.T) {
	for settings, want := range map[string]string{
		"changes: [{area: 12 m2}]":                                                               "at is missing",
		"changes: [{at: 2025-03-01, area: 12 m2}, {area: 11 m2}]":                                "at is missing",
		"changes: [{at: 2025-03-01, aera: 12 m2}]":                                               `unknown key "aera"`,
		"changes: [{at: 2025-03-01, area: 12 m2}, {at: 2025-02-01, area: 11 m2}]":                "oldest first",
		"changes: [{at: 2025-03-01, name: other}]":                                               "has no date",
		"changes: [{at: 2025-03-01, hot: {inlet: {tag: other}}}]":                                "replace a tag",
		"baseline: {from: 2025-02-20, to: 2025-03-20}, changes: [{at: 2025-03-01, area: 12 m2}]": "runs across a change",
		"changes: [soon]": "must be a block",
	} {
		if _, err := withChanges(settings); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %q", settings, err, want)
		}
	}
}
