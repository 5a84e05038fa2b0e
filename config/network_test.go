package config_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/hxmon/hxmon/config"
)

const train = `
defaults: {hot: {cp: 1 kJ/kgK}}
economics: {energy_price: 30 EUR/MWh}
networks:
  - id: preheat
    priced_stream: crude
    turnaround: 2028-06-27
    economics: {efficiency: 85%}
    limits: {max_out: 1, never_out: [A], barred: [{from: 2027-12-20, to: 2028-01-05}], min_temperature: 230 degC}
    streams:
      - id: crude
        side: cold
        fluid: {type: petroleum, api: 34}
        outlet: {tag: T9, unit: degC}
        path: [A, {through: desalter}, {parallel: [[B], [C], []]}]
      - {id: residue, side: hot, cp: 2.5 kJ/kgK, path: [B, A]}
exchangers:
  - {id: A, hot: {outlet: {tag: T1, unit: degC}}, cold: {flow: {tag: F1, unit: kg/s}}}
  - {id: B, hot: {}, cold: {flow: {tag: F2, unit: kg/s}}}
  - {id: C, hot: {condensing: 180 degC}, cold: {}}
`

func TestNetworkGivesItsSidesTheirStreams(t *testing.T) {
	cfg, err := config.Parse([]byte(train), "hxmon.yaml")
	if err != nil {
		t.Fatal(err)
	}
	n, a, c := &cfg.Networks[0], &cfg.Exchangers[0], &cfg.Exchangers[2]
	if !slices.Equal(n.Exchangers, []int{0, 1, 2}) || a.Network != "preheat" || len(n.Streams[0].Path[2].Branches) != 3 || len(cfg.Warnings) > 0 {
		t.Errorf("the network is %+v, with the warnings %v", n, cfg.Warnings)
	}
	if cp, _ := a.Hot.Fluid.Cp(100, 200); cp != 2500 || a.Hot.Stream != "residue" || a.Cold.PropertyAccuracy != 0.05 {
		t.Errorf("the sides of A are %+v and %+v", a.Hot, a.Cold)
	}
	if c.Hot.Stream != "" || c.Cold.StreamOutlet == nil || a.Cold.StreamOutlet != nil {
		t.Errorf("the sides of C are %+v and %+v", c.Hot, c.Cold)
	}
	if n.Economics.EnergyPrice == 0 || n.Economics.Efficiency != 0.85 || n.Limits.MaxOut != 1 || *n.Limits.MinTemperature != 230 || len(n.Limits.Barred) != 1 {
		t.Errorf("the economics are %+v and the limits %+v", n.Economics, n.Limits)
	}
}

func TestImpossibleNetworksAreRefusedWithTheirPlace(t *testing.T) {
	var many []string
	for i := range config.MaxNetworkExchangers {
		many = append(many, fmt.Sprint("X", i))
	}
	for _, c := range []struct{ from, to, want string }{
		{"[B, A]", "[B, AA]", `:16:60: networks[preheat].streams[residue].path[2]: there is no exchanger "AA"`},
		{"[B, A]", "[B, A, B]", "path[3]: the stream already passes B"},
		{"side: hot", "side: cold", `the stream "crude" is already on the cold side of B`},
		{"[B, A]", "[C, B, A]", "this side of C changes phase"},
		{"[B, A]", "[]", "the stream passes no exchanger"},
		{"[B, A]", "[[B, A]]", "a step cannot be a list"},
		{"[B, A]", "[B, {split: A}]", `unknown key "split"`},
		{"[B, A]", "&loop [{parallel: [*loop, *loop]}]", "the path has more than"},
		{"[B, A]", "[B, A, " + strings.Join(many, ", ") + "]", "the streams join 63 exchangers, and a network may have 60"},
		{"[[B], [C], []]", "[[B, C]]", "a split needs at least two branches"},
		{"[[B], [C], []]", "[[B, C], [], []]", "2 branches are empty"},
		{"cp: 2.5 kJ/kgK, ", "", "streams[residue]: the heat balances need the stream's heat capacity"},
		{"id: residue", "id: crude", `"crude" is already the id of a stream`},
		{"priced_stream: crude", "priced_stream: crud", `the network has no stream "crud"`},
		{"priced_stream: crude", "priced_stream: residue", "the priced stream is being cooled"},
		{"never_out: [A]", "never_out: [D]", `"D" is on no stream of this network`},
		{"tag: F2", "tag: F1", "F1 is both the flow of A and the flow of B"},
		{"{id: B, hot: {}", "{id: B, hot: {inlet: {tag: T1, unit: degC}}", "T1 is both the inlet of B and the outlet of A"},
		{"exchangers:", "  - {id: other, streams: [{id: s, side: hot, cp: 2 kJ/kgK, path: [C]}]}\nexchangers:", `C is already in the network "preheat"`},
		{"exchangers:", "  - {id: preheat, streams: []}\nexchangers:", `"preheat" is already the id of a network`},
	} {
		_, err := config.Parse([]byte(strings.Replace(train, c.from, c.to, 1)), "hxmon.yaml")
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("with %s: got %.600v, want %q", c.to, err, c.want)
		}
	}
}

func TestAStreamsVolumeFlowNeedsADensityUnlessItIsOfAGas(t *testing.T) {
	inUnit := func(unit string) string {
		return strings.Replace(train, "cp: 2.5 kJ/kgK,", "cp: 2.5 kJ/kgK, flow: {tag: F3, unit: "+unit+"},", 1)
	}
	if _, err := config.Parse([]byte(inUnit("m3/h")), "hxmon.yaml"); err == nil || !strings.Contains(err.Error(), "needs a density") {
		t.Errorf("with no density: %v", err)
	}
	gas := strings.Replace(inUnit("Nm3/h"), "{id: B, hot: {}", "{id: B, hot: {molar_mass: 28 g/mol}", 1)
	cfg, err := config.Parse([]byte(gas), "hxmon.yaml")
	if err != nil {
		t.Fatal(err)
	}
	if flow := cfg.Exchangers[1].Hot.StreamFlow; flow.Measures != config.MassFlow {
		t.Errorf("the stream's flow is %+v", flow)
	}
}
