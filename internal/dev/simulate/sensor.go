package simulate

import (
	"math"
	"time"
)

// Sensor is how one instrument errs. Errors are in K for a temperature, and a share for a flow.
type Sensor struct {
	Bias float64
	// Noise is a standard deviation.
	Noise float64
	// Drift, if set, adds to the bias.
	Drift Course
	// Step is the resolution in K or kg/s.
	Step float64
	// Frozen is when the instrument repeats its last value.
	Frozen Span
	// Glitches is the share of samples that are spikes, sentinels or flagged as bad.
	Glitches float64
}

// OrdinarySensor has a bias drawn evenly from ±0.3 K, or from ±1.2% if it is relative, with some noise and glitches.
func OrdinarySensor(seed uint64, instrument int, relative bool) Sensor {
	draw := 2*noise(seed).branch(99).uniform(int64(instrument)) - 1
	if relative {
		return Sensor{Bias: 0.012 * draw, Noise: 0.005, Glitches: 0.0005}
	}
	return Sensor{Bias: 0.3 * draw, Noise: 0.08, Step: 0.01, Glitches: 0.0005}
}

// OrdinarySensors returns one for each instrument.
func OrdinarySensors(seed uint64) (sensors [Instruments]Sensor) {
	for i := range sensors {
		sensors[i] = OrdinarySensor(seed, i, i >= HotFlow)
	}
	return sensors
}

// Read returns what the instruments show. A sample that its source flags as bad is NaN.
func (e *Exchanger) Read(t time.Time) Readings {
	shown, day := e.Truth(t), e.day(t)
	for i := range shown {
		at, sensor := t, e.Sensors[i]
		if sensor.Frozen.holds(day) {
			at = e.Start.Add(time.Duration(sensor.Frozen.From * float64(Day)))
			shown[i] = e.Truth(at)[i]
		}
		if sensor.Drift != nil {
			sensor.Bias += sensor.Drift(e.day(at))
		}
		shown[i] = sensor.Show(shown[i], i >= HotFlow, e.Seed, i, at)
	}
	return shown
}

// Show returns what the sensor makes of a true value, without its drift and freezing.
func (sensor *Sensor) Show(truth float64, relative bool, seed uint64, instrument int, t time.Time) float64 {
	random, key := noise(seed).branch(10+instrument), t.UnixMilli()
	glitch := random.branch(1).uniform(key)
	if glitch < sensor.Glitches {
		glitches := [...]float64{math.NaN(), -9999, 0, 2.5 * truth}
		return glitches[int(glitch/sensor.Glitches*float64(len(glitches)))]
	}
	miss := sensor.Bias + sensor.Noise*random.normal(key)
	shown := truth + miss
	if relative {
		shown = truth * (1 + miss)
	}
	if sensor.Step > 0 {
		return math.Round(shown/sensor.Step) * sensor.Step
	}
	return shown
}
