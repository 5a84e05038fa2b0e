package store

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hxmon/hxmon/internal/model/result"
)

func TestEveryFieldSurvives(t *testing.T) {
	// One window has every field, and each of the others has one alone.
	ratings := make([]result.Rating, int(result.NumFields)+1)
	for field := range result.NumFields {
		ratings[0].Set(field, float64(field)+0.5)
		ratings[field+1].Set(field, float64(field)+0.5)
	}
	packed, err := decodeBlock("", encodeBlock(ratings))
	if err != nil {
		t.Fatal(err)
	}
	for i := range ratings {
		want := &ratings[i]
		row := decoder{data: appendRating(nil, want)}
		var fromJSON result.Rating
		text, _ := json.Marshal(want)
		if err := json.Unmarshal(text, &fromJSON); err != nil {
			t.Fatal(err)
		}
		for form, got := range map[string]result.Rating{"block": packed[i], "row": row.rating("", 0), "JSON": fromJSON} {
			if got.Values != want.Values {
				t.Errorf("window %d changed in its %s", i, form)
			}
		}
	}
	count := 0
	for field, value := range packed[0].All() {
		if got, ok := packed[field+1].Get(field); ok && got == value && value == float64(field)+0.5 {
			count++
		}
	}
	t.Logf("%d fields survived", count)
}

// The number of fields is a constant, so this builds the test above again with a hundred more.
func TestMoreThan64FieldsSurvive(t *testing.T) {
	const extra = 100
	original, _ := filepath.Abs("../../model/result/field.go")
	source, err := os.ReadFile(original)
	if err != nil {
		t.Fatal(err)
	}
	var constants, rows string
	for i := range extra {
		constants += fmt.Sprintf("\textra%d\n", i)
		rows += fmt.Sprintf("\nextra%d: {name: \"extra_%[1]d\"},", i)
	}
	extended := strings.NewReplacer("\tNumFields\n", constants+"\tNumFields\n", "]definition{", "]definition{"+rows).Replace(string(source))
	replacement, overlay := filepath.Join(t.TempDir(), "field.go"), filepath.Join(t.TempDir(), "overlay.json")
	for path, text := range map[string]string{replacement: extended, overlay: fmt.Sprintf(`{"Replace": {%q: %q}}`, original, replacement)} {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	output, err := exec.CommandContext(t.Context(), "go", "test", "-vet=off", "-overlay", overlay, "-v", "-run", "^TestEveryFieldSurvives$", ".").CombinedOutput()
	if want := fmt.Sprintf(" %d fields survived", int(result.NumFields)+extra); err != nil || !strings.Contains(string(output), want) {
		t.Errorf("want%s; got %v\n%s", want, err, output)
	}
}
