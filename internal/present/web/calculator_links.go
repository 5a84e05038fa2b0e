package web

import (
	"cmp"
	"context"
	"maps"
	"math"
	"net/url"
	"strconv"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/rate"
	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/present/calculator"
	"github.com/hxmon/hxmon/rating"
)

// calculatorLinks fills the calculator with a window's bundle: once as it was rated, and once with its fouling in place
// of its outlets. The second is empty where the outlets could not be predicted.
func calculatorLinks(system display.System, e *config.Exchanger, window *result.Rating) (asRated, whatIf string) {
	values := window.Values
	if e.Network != "" {
		values = window.AsRated()
	}
	values = rate.AsBundle(e, values)
	rated := map[string]float64{"area": e.Area, "clean-u": values.Number(result.CleanU)}
	state := map[string]float64{"area": e.Area, "u": values.Number(result.U)}
	predictable := values.Has(result.U) && !e.Hot.HasZones() && !e.Cold.HasZones()
	for side, fields := range map[string]sideFields{"hot": hotFields, "cold": coldFields} {
		in, out, flow := values.Number(fields.in), values.Number(fields.out), values.Number(fields.flow)
		if !values.Has(fields.out) {
			out = in
		}
		rated[side+"-in"], rated[side+"-out"], rated[side+"-flow"] = in, out, flow
		state[side+"-in"] = in
		if in == out {
			rated[side+"-latent-heat"] = values.Number(fields.duty) / flow
			state[side+"-out"] = out
			continue
		}
		// Each Cp is the one that a duty implies: the stream's own, or the one on which both are to agree.
		change := math.Abs(in - out)
		rated[side+"-cp"] = cmp.Or(values.Number(fields.duty), values.Number(result.Duty)) / (flow * change)
		state[side+"-flow"] = cmp.Or(flow, values.Number(result.InferredFlow))
		state[side+"-cp"] = values.Number(result.Duty) / (state[side+"-flow"] * change)
		predictable = predictable && state[side+"-flow"] > 0
	}
	texts := describeGeometry(e.Geometry)
	if e.DutyBasis == rating.Hot || e.DutyBasis == rating.Cold {
		texts.Set("duty-basis", string(e.DutyBasis))
	}
	asRated = calculatorAddress(texts, rated, system)
	if !predictable {
		return asRated, ""
	}
	texts = describeGeometry(e.Geometry)
	if values.Has(result.Rf) {
		delete(state, "u")
		state["rf"] = values.Number(result.Rf)
		texts.Set("exchanger", e.ID)
		texts.Set("at", stamp(window.Time))
	}
	return asRated, calculatorAddress(texts, state, system)
}

func describeGeometry(g rating.Geometry) url.Values {
	texts := url.Values{"arrangement": {string(g.Arrangement)}, "shells": {strconv.Itoa(max(g.Shells, 1))}}
	for name, count := range map[string]int{
		"parallel-shells": g.ParallelShells, "tube-passes": g.TubePasses, "rows": g.Rows, "hot-passes": g.HotPasses, "cold-passes": g.ColdPasses,
	} {
		if count > 0 && (name != "tube-passes" || g.Arrangement.HasShells() || g.Rows > 0) {
			texts.Set(name, strconv.Itoa(count))
		}
	}
	if g.HotInTubes {
		texts.Set("tube-side", "hot")
	} else if g.Arrangement == rating.AirCooler {
		texts.Set("tube-side", "cold")
	}
	return texts
}

// calculatorAddress leaves out the numbers that a window lacks, which are zero or come of dividing by it.
func calculatorAddress(texts url.Values, numbers map[string]float64, system display.System) string {
	texts.Set("units", string(system))
	for _, field := range calculator.Fields {
		number, given := numbers[field.Name]
		if given && (field.Signed() || number > 0 && !math.IsInf(number, 0)) {
			texts.Set(field.Name, field.Write(number, system))
		}
	}
	return "/calculator?" + texts.Encode()
}

// calculate takes a clean U that is left empty from the exchanger that the calculation names, if any. It then also
// returns that exchanger's window.
func (s *Server) calculate(ctx context.Context, c calculation) (*calculator.Result, *plant.Explanation, error) {
	if c.texts.Get("exchanger") == "" || c.texts.Get("clean-u") != "" || c.texts.Get("u") != "" {
		calculated, err := c.calculate()
		return calculated, nil, err
	}
	at, err := s.readTime("at", c.texts.Get("at"), s.now())
	if err != nil {
		return nil, nil, err
	}
	window, err := s.plant.Explain(ctx, c.texts.Get("exchanger"), at)
	if err != nil {
		return nil, nil, err
	}
	// The clean U depends on the outlets only through the fluids' mean temperatures, so each round gains a digit or more.
	const rounds = 6
	c.texts = maps.Clone(c.texts)
	cleanU := window.Rating.Number(result.CleanU)
	var calculated *calculator.Result
	for range rounds {
		c.texts.Set("clean-u", strconv.FormatFloat(cleanU, 'g', -1, 64)+" W/m2K")
		if calculated, err = c.calculate(); err != nil {
			return nil, window, err
		}
		// A condensing flow is not typed in. It is taken to keep its ratio to the duty.
		in, duty := &calculated.Input, calculated.Values.Number(result.Duty)
		flows := window.Rating.Flows()
		for side, flow := range [...]float64{in.Hot.Flow, in.Cold.Flow} {
			flows[side] = cmp.Or(flow, flows[side]*duty/window.Rating.Number(result.Duty))
		}
		cleanU = cmp.Or(window.CleanU(in.Temperatures, flows, duty), cleanU)
	}
	return calculated, window, nil
}
