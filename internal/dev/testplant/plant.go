// Package testplant is a plant whose right answers are known, for tests of the whole daemon.
package testplant

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	mqtt "github.com/eclipse/paho.mqtt.golang"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/sample"
)

// Defaults is the part of a config that gives every exchanger its tags and its datasheet.
const Defaults = `
defaults:
  area: 15 m2
  clean_u: 420 W/m2K
  fouling_limit: 0.001 m2K/W
  duty_basis: hot
  hot:
    inlet: {tag: "plant/{id}/hot_in", unit: degC}
    outlet: {tag: "plant/{id}/hot_out", unit: degC}
    flow: {tag: "plant/{id}/hot_flow", unit: kg/s}
    cp: 2.3 kJ/kgK
  cold:
    inlet: {tag: "plant/{id}/cold_in", unit: degC}
    outlet: {tag: "plant/{id}/cold_out", unit: degC}
    flow: {tag: "plant/{id}/cold_flow", unit: kg/s}
    cp: 4.18 kJ/kgK
`

// Exchangers is the part of a config that lists exchangers.
func Exchangers(ids ...string) string {
	return "exchangers:\n  - id: " + strings.Join(ids, "\n  - id: ") + "\n"
}

// Broker is the part of a config that subscribes to the plant.
func Broker(url string) string {
	return fmt.Sprintf("mqtt: {url: %q, subscriptions: [{topic: \"plant/#\"}]}\n", url)
}

// Reading is one exchanger's sensors at one time, in °C and kg/s.
type Reading struct {
	HotIn, HotOut, ColdIn, ColdOut, HotFlow, ColdFlow float64
}

// load differs a little from each second to the next, so a value in the wrong window shows.
func load(at time.Time) float64 { return 1 + float64(at.Unix()%199)/10000 }

// Sound is the reading of an exchanger with nothing wrong.
func Sound(at time.Time) Reading {
	return Reading{180, 120, 40, 90, 3 * load(at), 414 / 209.0 * load(at)}
}

// U is the right U of Sound, to six digits. The corrected LMTD of its temperatures is 78.6398 K.
func U(at time.Time) float64 { return 414000 * load(at) / (15 * 78.6398) }

// LowFt is a reading with a temperature cross that takes Ft to about 0.65.
func LowFt(at time.Time) Reading {
	return Reading{150, 80, 40, 90, 3 * load(at), 483 / 209.0 * load(at)}
}

// Message is the topic and payload of a reading.
func (r Reading) Message(id string, at time.Time) (topic, payload string) {
	return "plant/" + id, fmt.Sprintf(`{"timestamp_ms":%d,"hot_in":%v,"hot_out":%v,"cold_in":%v,"cold_out":%v,"hot_flow":%v,"cold_flow":%v}`,
		at.UnixMilli(), r.HotIn, r.HotOut, r.ColdIn, r.ColdOut, r.HotFlow, r.ColdFlow)
}

// Samples is a reading as the core takes it. A little noise keeps a long run of them from passing for frozen sensors.
func (r Reading) Samples(e *config.Exchanger, at time.Time) []sample.Sample {
	readings := []*config.Reading{e.Hot.Inlet, e.Hot.Outlet, e.Cold.Inlet, e.Cold.Outlet, e.Hot.Flow, e.Cold.Flow}
	samples := make([]sample.Sample, len(readings))
	for i, value := range []float64{r.HotIn, r.HotOut, r.ColdIn, r.ColdOut, r.HotFlow, r.ColdFlow} {
		noise := 1e-4 * math.Sin(float64(at.Unix()*int64(i+2)))
		samples[i] = sample.Sample{Time: at.UnixNano(), Tag: int32(readings[i].Tags[0]), Value: value * (1 + noise)}
	}
	return samples
}

// Feed publishes the plant's readings for the start of every second until the test ends. Like a gateway that
// stores and forwards, it sends each second's until the broker has taken them. read is called on another goroutine.
func Feed(t testing.TB, url string, read func(at time.Time) map[string]Reading) {
	ctx, stop := context.WithCancel(context.Background())
	var running sync.WaitGroup
	t.Cleanup(func() {
		stop()
		running.Wait()
	})
	running.Go(func() {
		options := mqtt.NewClientOptions().AddBroker(url).SetAutoReconnect(false)
		client := mqtt.NewClient(options)
		defer func() { client.Disconnect(0) }()
		for at := time.Now().Truncate(time.Second); pause(ctx, time.Until(at)); at = at.Add(time.Second) {
			readings := read(at)
			for !send(client, at, readings) && pause(ctx, 100*time.Millisecond) {
				client.Disconnect(0)
				client = mqtt.NewClient(options)
			}
		}
	})
}

func pause(ctx context.Context, length time.Duration) bool {
	select {
	case <-ctx.Done():
	case <-time.After(length):
	}
	return ctx.Err() == nil
}

func done(token mqtt.Token) bool { return token.WaitTimeout(5*time.Second) && token.Error() == nil }

// send reports whether the broker has taken every reading.
func send(client mqtt.Client, at time.Time, readings map[string]Reading) bool {
	if !client.IsConnectionOpen() && !done(client.Connect()) {
		return false
	}
	var tokens []mqtt.Token
	for id, reading := range readings {
		topic, payload := reading.Message(id, at)
		tokens = append(tokens, client.Publish(topic, 1, false, payload))
	}
	return !slices.ContainsFunc(tokens, func(token mqtt.Token) bool { return !done(token) })
}
