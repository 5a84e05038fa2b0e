package trainsim

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/sample"
)

// Instrument is one thermometer or meter.
type Instrument struct{ Unit, Side, Kind int }

// Instruments lists those that exist.
func (t *Train) Instruments() []Instrument {
	var all []Instrument
	for unit := range t.Units {
		for side, measured := range t.Units[unit].Measured {
			for kind := range measured {
				if measured[kind] {
					all = append(all, Instrument{unit, side, kind})
				}
			}
		}
	}
	return all
}

var (
	sideKeys       = [2]string{"hot", "cold"}
	instrumentKeys = [3]string{"inlet", "outlet", "flow"}
)

// Tag names an instrument.
func (t *Train) Tag(i Instrument) string {
	return t.TagPrefix + t.Units[i.Unit].ID + "." + sideKeys[i.Side] + "." + instrumentKeys[i.Kind]
}

// Read returns what an instrument shows, in °C or kg/s. It has a lasting error within half the default accuracy, and noise.
func (t *Train) Read(i Instrument, state *State, at time.Time) float64 {
	identity := t.Seed<<16 + uint64(6*i.Unit+3*i.Side+i.Kind)
	lasting := 2*rand.New(rand.NewPCG(identity, 0)).Float64() - 1
	noise := rand.New(rand.NewPCG(identity, uint64(at.Unix()))).NormFloat64()
	truth := state.Units[i.Unit][i.Side][i.Kind]
	if i.Kind == Flow {
		return truth * (1 + 0.01*lasting + 0.003*noise)
	}
	return truth + 0.25*lasting + 0.1*noise
}

// NetworkConfig returns the train as an item of the config's networks. Further keys of it may follow.
func (t *Train) NetworkConfig() string {
	var b strings.Builder
	fmt.Fprintf(&b, "  - id: %s\n    priced_stream: %s\n    streams:\n", t.ID, t.Streams[0].ID)
	for i := range t.Streams {
		s := &t.Streams[i]
		fmt.Fprintf(&b, "      - {id: %s, side: %s, path: %s, %s}\n", s.ID, sideKeys[s.Side], pathConfig(s.Path), s.fluidConfig())
	}
	return b.String()
}

func pathConfig(path config.Path) string {
	steps := make([]string, len(path))
	for i, step := range path {
		var branches []string
		for _, branch := range step.Branches {
			branches = append(branches, pathConfig(branch))
		}
		switch {
		case step.Vessel != "":
			steps[i] = "{through: " + step.Vessel + "}"
		case branches != nil:
			steps[i] = "{parallel: [" + strings.Join(branches, ", ") + "]}"
		default:
			steps[i] = step.Exchanger
		}
	}
	return "[" + strings.Join(steps, ", ") + "]"
}

func (s *Stream) fluidConfig() string {
	const hottest = 600
	return fmt.Sprintf("fluid: {table: [{temperature: 0 degC, cp: %.2f J/kgK}, {temperature: %d degC, cp: %.2f J/kgK}]}", s.Cp, hottest, s.Cp+hottest*s.CpSlope)
}

// ExchangersConfig returns the units as items of the config's exchangers. Alone, they name their own fluids.
func (t *Train) ExchangersConfig(alone bool) string {
	w := t.newWalk()
	w.follow(0, func(int) float64 { return 0 })
	var b strings.Builder
	for i := range t.Units {
		u := &t.Units[i]
		fmt.Fprintf(&b, "  - id: %s\n    area: %g m2\n    clean_u: %g W/m2K\n    fouling_limit: 0.002 m2K/W\n", u.ID, u.Area, u.CleanU)
		for _, setting := range u.Settings {
			fmt.Fprintf(&b, "    %s\n", setting)
		}
		for side, key := range sideKeys {
			fmt.Fprintf(&b, "    %s:\n      design_flow: %.4f kg/s\n      film: %.2f W/m2K\n      flow_exponent: %g\n", key, u.DesignFlows[side], u.CleanU/filmShare, filmExponent)
			if alone {
				fmt.Fprintf(&b, "      %s\n", w.streams[i][side].fluidConfig())
			}
			for kind, unit := range [3]string{"degC", "degC", "kg/s"} {
				reading := "null" // It takes away a reading of the config's defaults.
				if u.Measured[side][kind] {
					reading = fmt.Sprintf("{tag: %s, unit: %s}", t.Tag(Instrument{i, side, kind}), unit)
				}
				fmt.Fprintf(&b, "      %s: %s\n", instrumentKeys[kind], reading)
			}
		}
	}
	return b.String()
}

// Config returns an hourly plant of this train alone, with prices. further holds more keys of the network, a line each.
func (t *Train) Config(further ...string) string {
	network := t.NetworkConfig() + strings.Join(append([]string{""}, further...), "\n    ") + "\n"
	return Prices + "interval: 1h\nnetworks:\n" + network + "exchangers:\n" + t.ExchangersConfig(false)
}

// Prices is the economics of a config.
const Prices = "economics: {energy_price: 32 EUR/MWh, efficiency: 85%, co2: 0.2 kg/kWh, cleaning_cost: 20000 EUR, downtime: 4d}\n"

// AppendSamples appends what each of a config's tags of this train shows at a time, which is a day of the train's life.
func (t *Train) AppendSamples(samples []sample.Sample, cfg *config.Config, at time.Time, day float64) []sample.Sample {
	if t.indexed != cfg {
		t.indexed, t.tags = cfg, map[Instrument]int{}
		for _, i := range t.Instruments() {
			t.tags[i] = slices.IndexFunc(cfg.Tags, func(tag config.Tag) bool { return tag.Name == t.Tag(i) })
		}
	}
	state := t.On(day)
	for _, i := range t.Instruments() {
		shown := t.shown(i, &state, at, day)
		if t.tags[i] >= 0 && !math.IsNaN(shown) {
			samples = append(samples, sample.Sample{Tag: int32(t.tags[i]), Time: at.UnixNano(), Value: math.Round(1e3*shown) / 1e3})
		}
	}
	return samples
}

func (t *Train) shown(i Instrument, state *State, at time.Time, day float64) float64 {
	if t.Spoil == nil {
		return t.Read(i, state, at)
	}
	return t.Spoil(i, day, t.Read(i, state, at))
}

// WriteHistory writes a CSV row an hour.
func (t *Train) WriteHistory(to io.Writer, start time.Time, days int) error {
	out, instruments := bufio.NewWriter(to), t.Instruments()
	row := []byte("Timestamp")
	for _, i := range instruments {
		row = append(append(row, ','), t.Tag(i)...)
	}
	for hour := range 24 * days {
		_, _ = out.Write(append(row, '\n')) // Flush reports a failure.
		at, day := start.Add(time.Duration(hour)*time.Hour), float64(hour)/24
		state := t.On(day)
		row = at.AppendFormat(row[:0], time.RFC3339)
		for _, i := range instruments {
			shown := t.shown(i, &state, at, day)
			row = append(row, ',')
			if !math.IsNaN(shown) {
				row = strconv.AppendFloat(row, shown, 'f', 3, 64)
			}
		}
	}
	_, _ = out.Write(append(row, '\n'))
	return out.Flush()
}
