package cellsim

import (
	"cmp"
	"math"
)

// Layout is how the outer stream meets the inner one.
type Layout int

const (
	// Shell mixes its stream between baffles, and Condenser keeps its steam at one temperature.
	Shell Layout = iota
	Condenser
	// Plates is counterflow, where both films follow the unit's Law.
	Plates
	// AirCooler keeps its air unmixed. It meets the last pass first.
	AirCooler
)

const (
	// columns is the number of cells along a tube, and mostRows bounds those across the bundle.
	columns, mostRows = 8, 6
	// The films are renewed filmRounds times, and after each the temperatures are swept until they move by less than settled, in K.
	filmRounds, mostSweeps, settled = 5, 200, 1e-3
)

// inflow is a stream as it enters the bundle.
type inflow struct {
	*Stream
	inlet, flow float64
}

// cell is a piece of one row of tubes. Temperatures are those at which the streams enter it.
type cell struct {
	inner, outer         float64
	innerMean, outerMean float64
	// innerRise and outerFall are the differences across the two films, positive when the outer stream is the hot one.
	innerRise, outerFall float64
	// innerStep and outerStep are the shares of the difference by which each stream changes.
	innerStep, outerStep float64
}

// bundle is one steady state being solved.
type bundle struct {
	*Unit
	inner, outer       inflow
	fouling            float64
	cells              [mostRows][columns]cell
	innerOut, outerOut float64
}

func (u *Unit) rows() int {
	if u.Layout == AirCooler {
		return u.Rows
	}
	return max(u.Passes, 1)
}

// solve returns the hot and the cold outlet. A condenser finds the steam's temperature at which it takes the duty.
func (u *Unit) solve(hot, cold inflow, fouling, duty float64) (hotOut, coldOut float64) {
	b := bundle{Unit: u, inner: cold, outer: hot, fouling: fouling}
	if u.HotInTubes {
		b.inner, b.outer = hot, cold
	}
	for row := range u.rows() {
		for column := range columns {
			b.cells[row][column] = cell{inner: b.inner.inlet, outer: b.outer.inlet, innerMean: b.inner.inlet, outerMean: b.outer.inlet, outerFall: 1}
		}
	}
	for round := range filmRounds {
		if u.Layout == Condenser && round > 0 {
			b.outer.inlet = cold.inlet + (b.outer.inlet-cold.inlet)*duty/cold.heat(b.innerOut)
		}
		b.renewFilms()
		for range mostSweeps {
			if b.sweep() <= settled {
				break
			}
		}
	}
	if u.HotInTubes {
		return b.innerOut, b.outerOut
	}
	return b.outerOut, b.innerOut
}

// heat is what a stream takes up on its way to an outlet, in W.
func (s inflow) heat(outlet float64) float64 {
	return s.flow * s.Fluid.at((s.inlet+outlet)/2).cp * (outlet - s.inlet)
}

// renewFilms gives each cell its U from its own temperatures, and moves its two surfaces to match.
func (b *bundle) renewFilms() {
	rows := b.rows()
	area := b.Area() / float64(rows*columns)
	innerLanes, outerLanes := float64(rows/max(b.Passes, 1)), float64(rows)
	if b.Layout == AirCooler {
		outerLanes = columns
	}
	for row := range rows {
		for column := range columns {
			c := &b.cells[row][column]
			inner, outer := b.inner.Fluid.at(c.innerMean), b.outer.Fluid.at(c.outerMean)
			innerFilm, outerFilm := b.innerFilm(inner, c), b.outerFilm(outer, c)
			u := cmp.Or(b.uniformU, 1/(1/innerFilm+1/outerFilm+b.wall()+b.fouling))
			perInner, perOuter := innerLanes/(b.inner.flow*inner.cp), outerLanes/(b.outer.flow*outer.cp)
			if b.Layout == Condenser {
				perOuter = 0
			}
			// The cell's duty follows the difference between its streams' means.
			conductance := u * area / (1 + u*area*(perInner+perOuter)/2)
			c.innerStep, c.outerStep = conductance*perInner, conductance*perOuter
			flux := u * (c.outerMean - c.innerMean)
			c.innerRise, c.outerFall = flux/innerFilm, flux/outerFilm
		}
	}
}

func (b *bundle) wall() float64 {
	if b.Layout == Plates {
		return b.Wall / b.Metal
	}
	return b.Diameter * math.Log(b.Diameter/(b.Diameter-2*b.Wall)) / (2 * b.Metal)
}

func (b *bundle) innerFilm(bulk properties, c *cell) float64 {
	wall := b.inner.Fluid.at(c.innerMean + c.innerRise)
	if b.Layout == Plates {
		return b.scaled(b.inner, bulk, wall)
	}
	bore := b.Diameter - 2*b.Wall
	reynolds := 4 * b.inner.flow * float64(b.Passes) / (float64(b.Count) * math.Pi * bore * bulk.viscosity)
	return tubeNusselt(reynolds, bore/b.Length, bulk, wall) * bulk.conductivity / b.Diameter
}

func (b *bundle) outerFilm(bulk properties, c *cell) float64 {
	switch b.Layout {
	case Condenser: // Nusselt's, which has the Film at 2 K across it and 40 °C.
		across := max(0.1, c.outerFall)
		reference := Water.at(40)
		return b.Film * math.Pow(math.Pow(bulk.conductivity/reference.conductivity, 3)*reference.viscosity/bulk.viscosity*2/across, 0.25)
	case AirCooler: // The fins' efficiency is 0.85 at the design point.
		film := b.scaled(b.outer, bulk, bulk)
		reach := 0.74 * math.Sqrt(film/b.Film)
		return film * math.Tanh(reach) / reach / 0.85
	}
	return b.scaled(b.outer, bulk, b.outer.Fluid.at(c.outerMean-c.outerFall))
}

// scaled is the film that has the value Film at the stream's design flow and inlet.
func (b *bundle) scaled(s inflow, bulk, wall properties) float64 {
	if s.designFilm == 0 {
		design := s.Fluid.at(s.Inlet)
		s.designFilm = b.Law.film(s.Flow, design, design)
	}
	return b.Film * b.Law.film(s.flow, bulk, wall) / s.designFilm
}

// sweep takes each stream through the cells once, and returns by how much the outlets moved.
func (b *bundle) sweep() float64 {
	rows := b.rows()
	innerBefore, outerBefore := b.innerOut, b.outerOut
	perPass := rows / max(b.Passes, 1)
	outer := b.outer.inlet
	airSum := 0.0
	for column := range columns {
		mixed := 0.0
		for row := rows - 1; row >= 0; row-- {
			c := &b.cells[row][column]
			c.outer = outer
			left := outer - c.outerStep*(outer-c.inner)
			c.outerMean = (outer + left) / 2
			mixed += left / float64(rows)
			if b.Layout == AirCooler {
				outer = left
			}
		}
		airSum += outer / columns
		outer = mixed
		if b.Layout == AirCooler {
			outer = b.outer.inlet
		}
	}
	b.outerOut = outer
	if b.Layout == AirCooler {
		b.outerOut = airSum
	}
	header := b.inner.inlet
	for pass := range rows / perPass {
		mixed := 0.0
		for row := pass * perPass; row < (pass+1)*perPass; row++ {
			mixed += b.runTube(row, header, pass%2 == 0) / float64(perPass)
		}
		header = mixed
	}
	b.innerOut = header
	return math.Abs(b.innerOut-innerBefore) + math.Abs(b.outerOut-outerBefore)
}

// runTube takes the inner stream along one row, and returns its outlet.
func (b *bundle) runTube(row int, inner float64, backward bool) float64 {
	for column := range columns {
		if backward {
			column = columns - 1 - column
		}
		c := &b.cells[row][column]
		c.inner = inner
		inner += c.innerStep * (c.outer - inner)
		c.innerMean = (c.inner + inner) / 2
	}
	return inner
}
