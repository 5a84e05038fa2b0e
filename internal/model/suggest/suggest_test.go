package suggest

import (
	"slices"
	"testing"
)

func TestNearest(t *testing.T) {
	tags := []string{"FI101", "TI102", "plant/E-101/TI101.PV", "TI101", "Pressure"}
	for word, want := range map[string][]string{
		"ti101": {"TI101", "FI101", "TI102", "plant/E-101/TI101.PV"}, "presure": {"Pressure"}, "level": nil,
	} {
		if got := Nearest(word, tags, 4); !slices.Equal(got, want) {
			t.Errorf("%q suggests %q, want %q", word, got, want)
		}
	}
	if got := Hint("xyz", []string{"a", "b"}); got != "use one of: a, b" {
		t.Errorf("with nothing near, the hint is %q", got)
	}
}
