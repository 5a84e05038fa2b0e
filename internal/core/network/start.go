package network

import "math"

// usualChange is how far a stream is first guessed to warm or cool in an exchanger, in K.
const usualChange = 25

// start guesses every variable from the measurements alone, so that a window's result does not depend on the windows
// before it. The guess decides only how soon the search ends.
func (r *Reconciler) start() {
	for v := range r.values {
		r.values[v] = math.NaN()
	}
	for g := range r.layout.Gauges {
		if r.weights[g] > 0 {
			r.values[r.layout.Gauges[g].variable] = r.readings[g]
		}
	}
	r.startFlows()
	r.startTemperatures()
}

// startFlows takes an unmetered flow from its split or its datasheet, and otherwise as the metered ones' mean.
func (r *Reconciler) startFlows() {
	sum, count := 0.0, 0.0
	for v, variable := range r.layout.variables {
		if variable.kind == massFlow && r.values[v] > 0 {
			sum += r.values[v]
			count++
		}
	}
	usual := 1.0
	if count > 0 {
		usual = sum / count
	}
	for v, variable := range r.layout.variables {
		switch {
		case variable.kind == factor:
			r.values[v] = 1
			r.scales[v] = 1
		case variable.kind == temperature:
			r.scales[v] = temperatureScale
		case variable.design > 0:
			r.scales[v] = variable.design
		case r.values[v] > 0:
			r.scales[v] = r.values[v]
		default:
			r.scales[v] = usual
		}
	}
	// Stages come after their own branches, so going back meets each split before the splits inside it.
	for i := len(r.layout.stages) - 1; i >= 0; i-- {
		stage := &r.layout.stages[i]
		if len(stage.branches) > 0 {
			r.startSplit(stage)
		}
	}
	for v, variable := range r.layout.variables {
		if variable.kind == massFlow && math.IsNaN(r.values[v]) {
			r.values[v] = r.scales[v]
		}
	}
}

func (r *Reconciler) startSplit(split *stage) {
	metered, unmetered := 0.0, 0.0
	for _, b := range split.branches {
		if math.IsNaN(r.values[b.flow]) {
			unmetered += r.scales[b.flow]
		} else {
			metered += r.values[b.flow]
		}
	}
	if math.IsNaN(r.values[split.flow]) {
		r.values[split.flow] = metered + unmetered
	}
	for _, b := range split.branches {
		if math.IsNaN(r.values[b.flow]) {
			r.values[b.flow] = max(0, r.values[split.flow]-metered) * r.scales[b.flow] / unmetered
		}
	}
}

// startTemperatures spreads the measured temperatures along each stream, evenly between two that are known.
func (r *Reconciler) startTemperatures() {
	stages := r.layout.stages
	// next and distance hold the nearest measured temperature downstream of each variable, and the steps to it.
	next, distance := r.step, r.scratch
	copy(next, r.values)
	clear(distance)
	for i := len(stages) - 1; i >= 0; i-- {
		stage := &stages[i]
		look := func(from int, steps float64) {
			if math.IsNaN(next[from]) {
				next[from] = next[stage.outlet]
				distance[from] = distance[stage.outlet] + steps
			}
		}
		for _, b := range stage.branches {
			look(b.outlet, 0)
		}
		if len(stage.branches) == 0 {
			look(stage.inlet, 1)
		}
	}
	for i := range stages {
		stage := &stages[i]
		change := changeOn(r.layout.streams[stage.stream].side)
		r.guess(stage.inlet, next[stage.inlet]-change*distance[stage.inlet])
		inlet := r.values[stage.inlet]
		if len(stage.branches) > 0 {
			r.guess(stage.outlet, r.values[stage.branches[0].outlet])
			continue
		}
		if !math.IsNaN(next[stage.outlet]) {
			change = (next[stage.outlet] - inlet) / (distance[stage.outlet] + 1)
		}
		r.guess(stage.outlet, inlet+change)
	}
	for m := range r.layout.Members {
		for side := range 2 {
			variables := &r.layout.Members[m].variables[side]
			r.guess(variables[Inlet], r.values[variables[Outlet]]-changeOn(side))
			r.guess(variables[Outlet], r.values[variables[Inlet]]+changeOn(side))
		}
	}
}

func changeOn(side int) float64 {
	if side == Hot {
		return -usualChange
	}
	return usualChange
}

// guess sets a temperature that has no value yet. A stream with no thermometer at all may start anywhere.
func (r *Reconciler) guess(v int, value float64) {
	if !math.IsNaN(r.values[v]) {
		return
	}
	r.values[v] = value
	if math.IsNaN(value) {
		r.values[v] = temperatureScale
	}
}
