package monitor

import (
	"math"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/result"
)

// role is the place of a reading in an exchanger, in the order of config.Side.Readings for each side.
type role int

const (
	hotIn role = iota
	hotOut
	hotFlow
	hotDrop
	coldIn
	coldOut
	coldFlow
	coldDrop
	roles
)

var (
	temperatureRoles = [...]role{hotIn, hotOut, coldIn, coldOut}
	flowRoles        = [...]role{hotFlow, coldFlow}
	// ratedRoles are those that a rating needs. A pressure drop is only a second opinion.
	ratedRoles = [...]role{hotIn, hotOut, coldIn, coldOut, hotFlow, coldFlow}

	roleNames = [roles]string{
		"hot inlet", "hot outlet", "hot flow", "hot pressure drop", "cold inlet", "cold outlet", "cold flow", "cold pressure drop",
	}
	roleFields = [roles]result.Field{
		result.HotIn, result.HotOut, result.HotFlow, result.HotDP, result.ColdIn, result.ColdOut, result.ColdFlow, result.ColdDP,
	}
)

func (r role) side() int { return int(r / coldIn) }

func (r role) isFlow() bool { return r == hotFlow || r == coldFlow }

func (r role) isDrop() bool { return r == hotDrop || r == coldDrop }

// input is one reading of an exchanger with its tags. Its reading is nil when the config has none in that role.
type input struct {
	reading  *config.Reading
	channels []channel
	// converted says that the reading's measure is not the role's. Both flags spare each window a comparison of texts.
	converted, isTemperature bool
}

// inputs holds a window's readings: temperatures in °C, flows in kg/s and pressure drops in Pa.
// A role with no reading is healthy and zero.
type inputs [roles]summary

// combine joins the summaries of the reading's tags, in the reading's own measure.
func (in *input) combine() summary {
	switch len(in.channels) {
	case 0:
		return summary{mean: in.reading.Constant}
	case 1:
		return in.channels[0].summary
	}
	var total summary
	for i := range in.channels {
		one := in.channels[i].summary
		total = summary{total.mean + one.mean, total.swing + one.swing, max(total.fault, one.fault)}
	}
	if !in.reading.Sum {
		total.mean, total.swing = total.mean/float64(len(in.channels)), total.swing/float64(len(in.channels))
	}
	return total
}

// coarsestTemperature, in K, and coarsestFlow, as a share, bound what is taken for a sensor's resolution.
const (
	coarsestTemperature = 1.001
	coarsestFlow        = 0.05
)

// resolution is the coarsest step of the reading's temperature sensors in K, or of its meters relative to their flow.
func (in *input) resolution() float64 {
	coarsest := 0.0
	for i := range in.channels {
		h := &in.channels[i].habits
		step := 0.0
		if in.isTemperature {
			step = h.resolution(coarsestTemperature)
		} else if size := math.Abs(h.Value); size > 0 {
			step = h.resolution(coarsestFlow*size) / size
		}
		if step > coarsest {
			coarsest = step
		}
	}
	return coarsest
}

// resolution is the step of the unit's coarsest thermometer, in K.
func (u *unit) resolution() float64 {
	coarsest := 0.0
	for _, r := range temperatureRoles {
		if input := &u.inputs[r]; input.isTemperature {
			coarsest = max(coarsest, input.resolution())
		}
	}
	return coarsest
}
