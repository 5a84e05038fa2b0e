package saved

import (
	"os"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/model/result"
)

// testdata/version1.json was written by the first release, at a clean stop ten hours into a day. Never regenerate it.
func TestVersion1IsReadWhole(t *testing.T) {
	data, err := os.ReadFile("testdata/version1.json")
	if err != nil {
		t.Fatal(err)
	}
	s, err := Decode(data)
	if err != nil {
		t.Fatal(err)
	}
	firing := map[string]alerts.Condition{}
	for _, c := range s.Conditions {
		if c.Alert != nil {
			firing[string(c.Kind)+" "+c.Tag] = c
		}
	}
	day, counts := s.Today.Summarise("E-1")
	for what, pair := range map[string][2]any{
		"alerts":          {len(firing), 2},
		"fouling alert":   {firing["fouling "].Alert.ID, "859be11f93897a95"},
		"mean Rf":         {firing["fouling "].Means[0].Value, 0.000562512897008811},
		"sensor alert":    {firing["sensor THO"].Alert.ID, "66d60cbe5745ee33"},
		"mean imbalance":  {s.Screen.Imbalance.Value, 0.008945158261492876},
		"tag's rest":      {s.Tags[0].Behaviour.LongestRest, 7131906929641.592},
		"open window":     {s.Tags[0].Series.Current.Last.Value, 200.0},
		"baseline's time": {s.Rate.Baseline.Hours(), 239.0},
		"trend's days":    {len(s.Trend.Points), 50},
		"today counts":    {counts, true},
		"today's hours":   {day.Hours, 6.0},
		"today's limit":   {float32(day.Number(result.FoulingLimit)), float32(5e-4)},
		"today's weight":  {day.Number(result.HotWeight) > 0.6 && day.Number(result.HotWeight) < 0.7, true},
	} {
		if pair[0] != pair[1] {
			t.Errorf("the %s: got %v, want %v", what, pair[0], pair[1])
		}
	}
}

// fill gives every exported field below a value something other than zero.
func fill(v reflect.Value) {
	switch {
	case !v.CanSet():
	case v.Type() == reflect.TypeFor[time.Time]():
		v.Set(reflect.ValueOf(time.Date(2025, 1, 2, 3, 4, 5, 6, time.UTC)))
	case v.CanInt():
		v.SetInt(3)
	case v.CanUint():
		v.SetUint(3)
	case v.CanFloat():
		v.SetFloat(0.1)
	case v.Kind() == reflect.Bool:
		v.SetBool(true)
	case v.Kind() == reflect.String:
		v.SetString("text")
	case v.Kind() == reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		fill(v.Elem())
	case v.Kind() == reflect.Struct:
		for _, field := range v.Fields() {
			fill(field)
		}
	case v.Kind() == reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 2, 2))
		fallthrough
	default:
		for i := range v.Len() {
			fill(v.Index(i))
		}
	}
}

func TestEveryWorkingFieldIsStored(t *testing.T) {
	var want State
	fill(reflect.ValueOf(&want).Elem())
	data, err := want.Encode()
	if err != nil {
		t.Fatal(err)
	}
	got, err := Decode(data)
	if err != nil || !reflect.DeepEqual(got, &want) {
		t.Errorf("a field is missing from format.go (%v):\n got %+v\nwant %+v", err, got, &want)
	}
}

func TestDamagedStateIsRefused(t *testing.T) {
	for data, want := range map[string]string{
		`{"version":2,"trend":`:                    "not valid JSON",
		`{}`:                                       "version 0",
		`{"version":2,"usual":{"span":"wide"}}`:    "usual: span: ",
		`{"version":2,"today":{"means":[1,2]}}`:    "damaged",
		`{"version":1,"today":{"blocks":"?"}}`:     "blocks: ",
		`{"version":2,"tags":[{"scale":"large"}]}`: "tags: scale: ",
	} {
		if _, err := Decode([]byte(data)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", data, err, want)
		}
	}
}
