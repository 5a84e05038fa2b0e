package network

import "gonum.org/v1/gonum/floats"

// Response is a train solved for given conductances, in a form that shows what a change in any one of them would do.
// A conductance is an exchanger's duty per kelvin between its inlets. At fixed flows the train is linear, so such a
// change is an exact update of rank one, and no system is ever solved anew.
type Response struct {
	// cells is a square matrix with a row and a column for each exchanger, and one more of each.
	// Cell (i, j) is by how much the inlets of i draw together for each further watt in j, and (i, last) their
	// difference. Cell (last, j) is the benefit of that watt, and (last, last) is minus the train's benefit.
	cells []float64
	size  int
}

func newResponse(exchangers int) Response {
	return Response{make([]float64, (exchangers+1)*(exchangers+1)), exchangers + 1}
}

func (r Response) row(i int) []float64 { return r.cells[i*r.size : (i+1)*r.size] }

// Benefit is the priced stream's final temperature in °C, or minus that for a stream that is cooled.
func (r Response) Benefit() float64 { return -r.cells[len(r.cells)-1] }

// Change adds to one exchanger's conductance.
func (r Response) Change(exchanger int, by float64) {
	if by == 0 {
		return
	}
	own := r.row(exchanger)
	damping := 1 / (1 + by*own[exchanger])
	for i := range r.size {
		row := r.row(i)
		if i != exchanger && row[exchanger] != 0 {
			floats.AddScaled(row, -by*damping*row[exchanger], own)
		}
	}
	floats.Scale(damping, own)
}

// Curve is the train's benefit as a function of one exchanger's conductance.
type Curve struct{ without, slope, feedback float64 }

// CurveOf returns the curve of an exchanger that has the given conductance now.
func (r Response) CurveOf(exchanger int, conductance float64) Curve {
	own := r.row(exchanger)
	damping := 1 / (1 - conductance*own[exchanger])
	slope := r.row(r.size - 1)[exchanger] * own[r.size-1] * damping
	return Curve{without: r.Benefit() - conductance*slope, slope: slope * damping, feedback: own[exchanger] * damping}
}

// At returns the benefit at a conductance.
func (c *Curve) At(conductance float64) float64 {
	return c.without + c.slope*conductance/(1+c.feedback*conductance)
}

// Part returns a copy that holds only some exchangers, in the given order. The others keep their conductances and
// still respond, and each change costs far less. The copy reuses the memory of another.
func (r Response) Part(exchangers []int, reuse Response) Response {
	part := Response{reuse.cells[:0], len(exchangers) + 1}
	pick := func(row []float64) {
		for _, j := range exchangers {
			part.cells = append(part.cells, row[j])
		}
		part.cells = append(part.cells, row[r.size-1])
	}
	for _, i := range exchangers {
		pick(r.row(i))
	}
	pick(r.row(r.size - 1))
	return part
}

// With returns a copy in which the given conductances are added. It reuses the memory of another.
func (r Response) With(conductances []float64, reuse Response) Response {
	result := Response{append(reuse.cells[:0], r.cells...), r.size}
	for exchanger, conductance := range conductances {
		result.Change(exchanger, conductance)
	}
	return result
}
