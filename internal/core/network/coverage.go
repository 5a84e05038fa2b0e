package network

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Rounding error is all that lies below leastSingular of the largest singular value, or below negligible in a unit vector.
const leastSingular, negligible = 1e-12, 1e-8

// Coverage says what the configured instruments can tell of one exchanger.
type Coverage struct {
	// Unknown lists what a rating needs and the balances do not determine. It is empty if the exchanger can be rated.
	Unknown []Place
	// Remedies lists the sensors of which any one would be enough, those on the exchanger first.
	Remedies []Place
	// Lacking is the fewest further sensors that would do.
	Lacking int
}

// Coverage returns that of each member. A variable is determined if no null vector of the unknowns' Jacobian touches
// it. That holds at almost every operating point or at none, so an invented one serves.
func (l *Layout) Coverage() []Coverage {
	freedom, _ := l.analyse()
	sensors := l.possibleSensors()
	all := make([]Coverage, len(l.Members))
	for m := range all {
		var loose [][]float64
		for _, place := range l.needs(m) {
			row := freedom[l.variableAt(place)]
			if floats.Norm(row, 2) > negligible {
				all[m].Unknown = append(all[m].Unknown, place)
				loose = append(loose, row)
			}
		}
		directions := independent(loose)
		all[m].Lacking = len(directions)
		if len(directions) != 1 {
			continue
		}
		named := map[int]bool{}
		for _, place := range slices.Concat(l.needs(m), sensors) {
			v := l.variableAt(place)
			if !named[v] && floats.Norm(freedom[v], 2) > negligible && len(independent([][]float64{directions[0], freedom[v]})) == 1 {
				named[v] = true
				all[m].Remedies = append(all[m].Remedies, place)
			}
		}
	}
	return all
}

// needs lists what must be known to rate a member.
func (l *Layout) needs(member int) []Place {
	var places []Place
	for side := range 2 {
		configured := l.Members[member].Side(side)
		for _, quantity := range []Quantity{Inlet, Outlet, Flow} {
			place := Place{member, side, quantity}
			if l.variableAt(place) != none && !(quantity == Outlet && (configured.PhaseChange || blown(configured))) {
				places = append(places, place)
			}
		}
	}
	return places
}

// possibleSensors lists every place that the config has a key for.
func (l *Layout) possibleSensors() []Place {
	var places, ofStreams []Place
	for m := range l.Members {
		places = append(places, l.needs(m)...)
		for side := range 2 {
			if l.Members[m].Side(side).Stream != "" {
				ofStreams = append(ofStreams, Place{m, side, StreamFlow}, Place{m, side, StreamOutlet})
			}
		}
	}
	return append(places, ofStreams...)
}

// Unchecked lists the gauges that no balance checks. A fault in one of them cannot be found.
func (l *Layout) Unchecked() []*Gauge {
	_, checked := l.analyse()
	var unchecked []*Gauge
	for g := range l.Gauges {
		if !checked[g] {
			unchecked = append(unchecked, &l.Gauges[g])
		}
	}
	return unchecked
}

// analyse returns, for each variable, its row of a basis of the changes that no balance and no gauge would notice.
// It also says of each gauge whether the rest determine what it measures.
func (l *Layout) analyse() (freedom [][]float64, checked []bool) {
	count := len(l.variables)
	values, slopes := l.inventValues(), make([]float64, count)
	var rows []float64
	for _, b := range l.balances() {
		if b.whenIdle {
			continue
		}
		for i := range b.heats {
			b.heats[i].fluid = unitFluid{}
			if b.heats[i].changing != nil {
				b.heats[i].direction /= latentHeat(b.heats[i].changing, values[b.variables[b.heats[i].from]])
			}
		}
		b.linearise(values, slopes)
		row := make([]float64, count)
		for k, v := range b.variables {
			row[v] = slopes[k]
		}
		rows = append(rows, row...)
	}
	firstGauge := len(rows) / count
	for _, gauge := range l.Gauges {
		row := make([]float64, count)
		row[gauge.variable] = 1
		rows = append(rows, row...)
	}
	// A row of zeros gives even a network with no balance and no gauge a matrix.
	rows = append(rows, make([]float64, count)...)
	var decomposition mat.SVD
	decomposition.Factorize(mat.NewDense(len(rows)/count, count, rows), mat.SVDFull)
	var ofRows, ofVariables mat.Dense
	decomposition.UTo(&ofRows)
	decomposition.VTo(&ofVariables)
	rank := decomposition.Rank(leastSingular)
	for v := range count {
		freedom = append(freedom, ofVariables.RawRowView(v)[rank:])
	}
	for g := range l.Gauges {
		checked = append(checked, floats.Norm(ofRows.RawRowView(firstGauge + g)[rank:], 2) > negligible)
	}
	return freedom, checked
}

// unitFluid has a constant heat capacity. The curve of a real one would determine some values in theory, but far too
// weakly to be of use.
type unitFluid struct{}

func (unitFluid) Cp(_, _ float64) (float64, bool) { return 1, true }
func (unitFluid) Density(float64) (float64, bool) { return 1, true }

// inventValues returns irregular values near 1 that meet the balances of unit fluids.
func (l *Layout) inventValues() []float64 {
	random := rand.New(rand.NewPCG(1, 1))
	values := make([]float64, len(l.variables))
	for v := range values {
		values[v] = 1
		if l.variables[v].kind != factor {
			values[v] = 0.5 + random.Float64()
		}
	}
	for _, split := range slices.Backward(l.stages) {
		sum := 0.0
		for _, b := range split.branches {
			sum += values[b.flow]
		}
		for _, b := range split.branches {
			values[b.flow] *= values[split.flow] / sum
		}
	}
	duties := make([]float64, len(l.Members))
	for m := range duties {
		duties[m] = 0.2 + random.Float64()
	}
	exchange := func(member, side int) {
		variables := &l.Members[member].variables[side]
		switch {
		case variables[Flow] == none:
		case variables[Inlet] == variables[Outlet]:
			values[variables[Flow]] = duties[member]
		default:
			values[variables[Outlet]] = values[variables[Inlet]] + math.Copysign(duties[member], changeOn(side))/values[variables[Flow]]
		}
	}
	for _, stage := range l.stages {
		if stage.member != none {
			exchange(stage.member, l.streams[stage.stream].side)
		} else if len(stage.branches) > 0 {
			values[stage.outlet] = 0
		}
		for _, b := range stage.branches {
			values[stage.outlet] += values[b.outlet] * values[b.flow] / values[stage.flow]
		}
	}
	for m := range l.Members {
		exchange(m, Hot)
		exchange(m, Cold)
	}
	return values
}

// independent returns an orthonormal basis of what some vectors, none of them zero, span.
func independent(vectors [][]float64) [][]float64 {
	const parallel = 1e-6
	var basis [][]float64
	for _, vector := range vectors {
		rest := floats.ScaleTo(make([]float64, len(vector)), 1/floats.Norm(vector, 2), vector)
		for _, unit := range basis {
			floats.AddScaled(rest, -floats.Dot(rest, unit), unit)
		}
		length := floats.Norm(rest, 2)
		if length > parallel {
			floats.Scale(1/length, rest)
			basis = append(basis, rest)
		}
	}
	return basis
}
