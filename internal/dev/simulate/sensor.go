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

// OrdinarySensors returns instruments whose biases are drawn evenly from ±0.3 K and ±1.2%, with some noise and glitches.
func OrdinarySensors(seed uint64) [Instruments]Sensor {
	var sensors [Instruments]Sensor
	for i := range sensors {
		draw := 2*noise(seed).branch(99).uniform(int64(i)) - 1
		sensors[i] = Sensor{Bias: 0.3 * draw, Noise: 0.08, Step: 0.01, Glitches: 0.0005}
		if i >= HotFlow {
			sensors[i] = Sensor{Bias: 0.012 * draw, Noise: 0.005, Glitches: 0.0005}
		}
	}
	return sensors
}

// Read returns what the instruments show. A sample that its source flags as bad is NaN.
func (e *Exchanger) Read(t time.Time) Readings {
	shown, day := e.Truth(t), e.day(t)
	for i := range shown {
		at, sensor := t, &e.Sensors[i]
		if sensor.Frozen.holds(day) {
			at = e.Start.Add(time.Duration(sensor.Frozen.From * float64(Day)))
			shown[i] = e.Truth(at)[i]
		}
		shown[i] = e.measure(i, shown[i], at)
	}
	return shown
}

func (e *Exchanger) measure(instrument int, truth float64, t time.Time) float64 {
	sensor, random, key := &e.Sensors[instrument], noise(e.Seed).branch(10+instrument), t.UnixMilli()
	glitch := random.branch(1).uniform(key)
	if glitch < sensor.Glitches {
		glitches := [...]float64{math.NaN(), -9999, 0, 2.5 * truth}
		return glitches[int(glitch/sensor.Glitches*float64(len(glitches)))]
	}
	miss := sensor.Bias + sensor.Noise*random.normal(key)
	if sensor.Drift != nil {
		miss += sensor.Drift(e.day(t))
	}
	shown := truth + miss
	if instrument >= HotFlow {
		shown = truth * (1 + miss)
	}
	if sensor.Step > 0 {
		return math.Round(shown/sensor.Step) * sensor.Step
	}
	return shown
}
