package saved

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"github.com/tidwall/gjson"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/model/result"
)

// migrations[i] brings version i+1 to the next. It gets the stored JSON, and a state that holds what the present form
// and the earlier migrations have read of it.
var migrations = [...]func(stored gjson.Result, s *State) error{fromVersion1}

const version = int64(len(migrations) + 1)

// Encode returns the state in the present version.
func (s *State) Encode() ([]byte, error) {
	var w writer
	append(object{value("version", new(version))}, s.form()...).write(&w)
	return w.json, w.err
}

// Decode reads a state of the present or any earlier version.
func Decode(data []byte) (*State, error) {
	if !gjson.ValidBytes(data) {
		return nil, errors.New("it is not valid JSON")
	}
	stored, s := gjson.ParseBytes(data), &State{}
	found := stored.Get("version").Int()
	if found < 1 || found > version {
		return nil, fmt.Errorf("it has version %d, and this hxmon reads versions 1 to %d", found, version)
	}
	err := s.form().read(stored)
	for _, migrate := range migrations[found-1:] {
		err = errors.Join(err, migrate(stored, s))
	}
	if err == nil && !s.Today.Valid() {
		err = errors.New("its sums of today are damaged")
	}
	return s, err
}

// fromVersion1 reads a member for each alert rule, and blocks of the day that had room for 64 fields.
func fromVersion1(stored gjson.Result, s *State) error {
	watch := stored.Get("watch")
	err := meanForm(&s.Screen.Imbalance).read(watch.Get("smooth_imbalance"))
	add := func(kind alerts.Kind, tag string, trigger gjson.Result) {
		c := alerts.Condition{Kind: kind, Tag: tag}
		err = errors.Join(err, conditionForm(&c).read(trigger))
		if kind == alerts.Fouling {
			err = errors.Join(err, object{nested("smooth_rf", meanForm(&c.Means[0])), nested("smooth_shift", meanForm(&c.Means[1]))}.read(watch))
		}
		s.Conditions = append(s.Conditions, c)
	}
	for _, kind := range []alerts.Kind{alerts.LowFt, alerts.Imbalance, alerts.Fouling, alerts.FoulingForecast, alerts.Infeasible, alerts.NoData} {
		add(kind, "", watch.Get(string(kind)))
	}
	for tag, trigger := range watch.Get("sensors").ForEach {
		add(alerts.Sensor, tag.Str, trigger)
	}

	// Each block is a 64-bit mask of fields, and a float32 for each of them.
	var blocks []byte
	err = errors.Join(err, object{value("blocks", &blocks)}.read(stored.Get("today")))
	for len(blocks) >= 8 {
		mask := binary.LittleEndian.Uint64(blocks)
		blocks = blocks[8:]
		for field := range result.Field(64) {
			if mask>>field&1 == 1 && len(blocks) >= 4 {
				s.Today.AddMean(field, math.Float32frombits(binary.LittleEndian.Uint32(blocks)))
				blocks = blocks[4:]
			}
		}
	}
	return err
}
