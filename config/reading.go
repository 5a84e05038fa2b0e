package config

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/hxmon/hxmon/internal/model/units"
)

// Measure is what a reading measures.
type Measure string

// The measures, in °C, kg/s, m³/s and Pa.
const (
	Temperature        Measure = "temperature"
	MassFlow           Measure = "mass flow"
	VolumeFlow         Measure = "volume flow"
	Pressure           Measure = "pressure"
	PressureDifference Measure = "pressure difference"
	// State is on or off, as 1 or 0. A source that sends numbers may send any.
	State Measure = "state"
)

// Reading is one measured quantity: a tag, the sum or mean of several, or a constant.
type Reading struct {
	Measures Measure
	// Tags holds indices into the config's Tags. With none, the reading is Constant, in SI.
	Tags     []int
	Constant float64
	// Sum adds the tags; otherwise they are averaged.
	Sum bool
	// Unit is the tags' unit as written. A value in it, times Scale plus Offset, is in SI.
	Unit          string
	Scale, Offset float64
	// Accuracy, in SI, and RelativeAccuracy are 95% limits. One of them is zero.
	Accuracy, RelativeAccuracy float64
	// Min and Max bound each tag's believable values, in SI. They are infinite when not given.
	Min, Max float64
}

func (r *Reading) same(other *Reading) bool {
	return slices.Equal(r.Tags, other.Tags) && r.Constant == other.Constant
}

// The accuracies of a reading that states none: those of ordinary plant instruments, in K and as a share of the value.
const usualTemperatureAccuracy, usualRelativeAccuracy = 0.5, 0.02

// readReading returns nil for a reading that is absent or wrong.
func (p *plantReader) readReading(v value, kinds ...units.Kind) *Reading {
	if !v.set() {
		return nil
	}
	before := len(v.file.problems)
	reading := &Reading{Min: math.Inf(-1), Max: math.Inf(1), RelativeAccuracy: usualRelativeAccuracy}
	if kinds[0] == units.Temperature {
		reading.Accuracy, reading.RelativeAccuracy = usualTemperatureAccuracy, 0
	}
	if v.isMapping() {
		v.fields(func(s *section) { p.readReadingFields(s, reading, kinds) })
	} else if text, ok := v.plain(); ok {
		if _, _, err := units.Split(text); err != nil {
			v.fail("write a tag as {tag: %s, unit: ...}, or a constant as a number with its unit", text)
		} else {
			p.readConstant(v, units.Unit{}, reading, kinds)
		}
	}
	if len(v.file.problems) > before {
		return nil
	}
	return reading
}

func (p *plantReader) readReadingFields(s *section, reading *Reading, kinds []units.Kind) {
	var unit units.Unit
	if name, ok := s.key("unit").plain(); ok {
		var err error
		if unit, err = units.Lookup(name, kinds...); err != nil {
			s.key("unit").fail("%v", err)
		}
		p.adopt(reading, unit)
	}
	tag := readTagSettings(s, Tag{Unit: unit.Name})
	switch origin := s.either("tag", "mean", "sum", "value"); {
	case !origin.set():
		s.fail("say where the reading comes from: add tag, mean, sum or value")
	case origin.label == "value":
		p.readConstant(origin, unit, reading, kinds)
		if own := s.layers[0].Content; slices.Contains(own, s.key("scale").at) || slices.Contains(own, s.key("offset").at) {
			origin.fail("a constant has no scale or offset; write it in its unit")
		}
	default:
		s.key("unit").required(units.Example(kinds[0]))
		if origin.label == "tag" {
			tag.Name = origin.name("")
			reading.Tags = []int{p.useTag(origin, tag, unit)}
		} else {
			p.readTagList(origin, tag, unit, reading)
		}
	}
	accuracy, lowest, highest := s.key("accuracy"), s.key("min"), s.key("max")
	if reading.Measures == "" {
		return
	}
	readAccuracy(accuracy, reading)
	reading.Min, reading.Max = readBound(lowest, reading, reading.Min), readBound(highest, reading, reading.Max)
	if reading.Min >= reading.Max {
		highest.fail("must be above min")
	}
}

// readTagSettings reads how a tag's source sends it, over the settings that it shares with other tags.
func readTagSettings(s *section, tag Tag) Tag {
	const largest = 1e12 // Far beyond the range of any counter, and small enough to keep sums finite.
	tag.Column = s.key("column").name("")
	tag.MaxAge = s.key("max_age").duration(tag.MaxAge)
	scale := s.key("scale").number(cmp.Or(tag.Scale, 1), -largest, largest)
	tag.Offset = s.key("offset").number(tag.Offset, -largest, largest)
	if scale == 0 {
		s.key("scale").fail("must not be zero; for tenths of a unit, write 0.1")
	}
	tag.Scale = scale
	if scale == 1 && tag.Offset == 0 {
		tag.Scale = 0
	}
	return tag
}

// readState reads a tag that says on or off: its name alone, or a block like a reading's but with no unit. It returns nil
// for one that is absent.
func (p *plantReader) readState(v value) *Reading {
	if !v.set() {
		return nil
	}
	tag := Tag{State: true}
	if v.isMapping() {
		v.fields(func(s *section) {
			tag = readTagSettings(s, tag)
			tag.Name = s.key("tag").required("XI101").name("")
		})
	} else {
		tag.Name = v.name("")
	}
	return &Reading{Measures: State, Tags: []int{p.useTag(v, tag, units.Unit{})}, Scale: 1, Min: math.Inf(-1), Max: math.Inf(1)}
}

// adopt gives a reading its unit.
func (p *plantReader) adopt(reading *Reading, unit units.Unit) {
	reading.Measures, reading.Unit, reading.Scale, reading.Offset = Measure(unit.Kind), unit.Name, unit.Scale, unit.Offset
	if unit.Gauge {
		reading.Offset = p.atmosphere
	}
	if unit.Kind == units.Pressure {
		reading.Accuracy, reading.RelativeAccuracy = 0, usualRelativeAccuracy
	}
}

// readConstant reads a number with its own unit, or a bare one in the reading's.
func (p *plantReader) readConstant(v value, unit units.Unit, reading *Reading, kinds []units.Kind) {
	text, ok := v.plain()
	if !ok {
		return
	}
	if _, own, err := units.ParseWithUnit(text, kinds...); err == nil {
		p.adopt(reading, own)
	} else if !errors.Is(err, units.ErrNoUnit) || unit.Scale == 0 {
		v.fail("%v", err)
		return
	}
	number, _, _ := units.Split(text) // ParseWithUnit has accepted the number.
	reading.Constant = number*reading.Scale + reading.Offset
	if reading.Measures == Temperature && reading.Constant <= -273.15 {
		v.fail("%q is below absolute zero", text)
	} else if reading.Measures != Temperature && reading.Constant <= 0 {
		v.fail("must be above zero")
	}
}

func (p *plantReader) readTagList(list value, shared Tag, unit units.Unit, reading *Reading) {
	reading.Sum = list.label == "sum"
	if reading.Sum && (unit.Kind == units.Temperature || unit.Kind == units.Pressure) {
		list.fail("a sum of %ss has no meaning; use mean", unit.Kind)
	}
	if shared.Column != "" {
		list.fail("give each tag its own column, as in [{tag: A, column: a}, {tag: B, column: b}]")
	}
	for _, item := range list.list() {
		tag := shared
		if item.isMapping() {
			item.fields(func(s *section) {
				tag = readTagSettings(s, shared)
				tag.Name = s.key("tag").required("FI101").name("")
			})
		} else {
			tag.Name = item.name("")
		}
		index := p.useTag(item, tag, unit)
		if slices.Contains(reading.Tags, index) {
			item.fail("%q is listed twice", tag.Name)
		}
		reading.Tags = append(reading.Tags, index)
	}
	if len(reading.Tags) == 0 {
		list.fail("list the tags, as in [FI101, FI102]")
	}
}

func readAccuracy(v value, reading *Reading) {
	kinds := []units.Kind{units.Fraction, units.Kind(reading.Measures)}
	if reading.Measures == Temperature {
		kinds = []units.Kind{units.TemperatureDifference}
	} else if reading.Measures == Pressure {
		kinds[1] = units.PressureDifference
	}
	accuracy, unit, ok := v.quantity(kinds...)
	switch {
	case !ok:
	case accuracy < 0 || unit.Kind == units.Fraction && accuracy > 1:
		v.fail("must not be negative or above 100%%")
	case unit.Kind == units.Fraction:
		reading.Accuracy, reading.RelativeAccuracy = 0, accuracy
	default:
		reading.Accuracy, reading.RelativeAccuracy = accuracy, 0
	}
}

// readBound reads a limit with its own unit, or a bare number in the reading's.
func readBound(v value, reading *Reading, fallback float64) float64 {
	return parsed(v, fallback, func(text string) (float64, error) {
		bound, _, err := units.ParseWithUnit(text, units.Kind(reading.Measures))
		if errors.Is(err, units.ErrNoUnit) {
			return bound*reading.Scale + reading.Offset, nil
		}
		return bound, err
	})
}
