package fluid

import (
	"math"
	"sort"
)

// curve is a property against temperature, as cubic pieces. It makes every correlation equally quick to look up.
type curve struct {
	// edges has one more entry than pieces, in rising order.
	edges           []float64
	pieces          []piece
	piecesPerKelvin float64
}

// piece is a cubic in the distance from its lower edge.
type piece struct {
	coefficients [4]float64
	// before is the curve's integral up to the piece.
	before float64
}

// tabulate fits pieces no wider than maxStep, each through four evenly spaced values of the property.
func tabulate(lowest, highest, maxStep float64, property Property) curve {
	count := int(math.Ceil((highest - lowest) / maxStep))
	c := curve{edges: append(make([]float64, 0, count+1), lowest), pieces: make([]piece, 0, count)}
	for i := 1; i <= count; i++ {
		from, to := c.edges[i-1], highest-(highest-lowest)*float64(count-i)/float64(count)
		h := (to - from) / 3
		y0, y1, y2, y3 := property(from), property(from+h), property(from+2*h), property(to)
		// Newton's forward differences, multiplied out.
		d1, d2, d3 := y1-y0, y2-2*y1+y0, y3-3*y2+3*y1-y0
		c.extend(to, [4]float64{y0, (d1 - d2/2 + d3/3) / h, (d2 - d3) / (2 * h * h), d3 / (6 * h * h * h)})
	}
	return c
}

// joinPoints draws straight lines between points in rising order of temperature.
func joinPoints(points []Point) curve {
	if len(points) < 2 {
		return curve{}
	}
	c := curve{edges: []float64{points[0].Celsius}}
	for i, to := range points[1:] {
		from := points[i]
		c.extend(to.Celsius, [4]float64{from.Value, (to.Value - from.Value) / (to.Celsius - from.Celsius)})
	}
	return c
}

func (c *curve) extend(edge float64, coefficients [4]float64) {
	next := piece{coefficients: coefficients}
	last := len(c.pieces) - 1
	if last >= 0 {
		width := c.edges[last+1] - c.edges[last]
		next.before = c.pieces[last].before + width*c.pieces[last].mean(0, width)
	}
	c.edges, c.pieces = append(c.edges, edge), append(c.pieces, next)
	c.piecesPerKelvin = float64(len(c.pieces)) / (edge - c.edges[0])
}

// mean is the cubic's mean from u to v, in a form that loses no digits as v nears u.
func (p *piece) mean(u, v float64) float64 {
	a := &p.coefficients
	return a[0] + a[1]*(u+v)/2 + a[2]*(u*u+u*v+v*v)/3 + a[3]*(u+v)*(u*u+v*v)/4
}

// locate moves a temperature into the curve's range and finds its piece.
func (c *curve) locate(celsius float64) (index int, nearest float64, inside bool) {
	high := len(c.pieces)
	switch {
	case celsius > c.edges[high]:
		return high - 1, c.edges[high], false
	case celsius < c.edges[0] || math.IsNaN(celsius):
		return 0, c.edges[0], false
	}
	// The pieces of a built-in fluid are equally wide, so only a user's table needs the search.
	guess := int((celsius - c.edges[0]) * c.piecesPerKelvin)
	if guess >= 0 && guess < high && c.edges[guess] <= celsius && celsius < c.edges[guess+1] {
		return guess, celsius, true
	}
	return sort.Search(high-1, func(i int) bool { return celsius < c.edges[i+1] }), celsius, true
}

func (c *curve) at(celsius float64) (float64, bool) {
	if len(c.pieces) == 0 {
		return 0, false
	}
	i, celsius, inside := c.locate(celsius)
	a, u := &c.pieces[i].coefficients, celsius-c.edges[i]
	return a[0] + u*(a[1]+u*(a[2]+u*a[3])), inside
}

// property returns the curve as a function, or nil when it is empty.
func (c *curve) property() Property {
	if len(c.pieces) == 0 {
		return nil
	}
	return func(celsius float64) float64 { return valueOf(c.at(celsius)) }
}

func (c *curve) mean(from, to float64) (float64, bool) {
	if len(c.pieces) == 0 {
		return 0, false
	}
	if from > to {
		from, to = to, from
	}
	i, from, fromInside := c.locate(from)
	j, to, toInside := c.locate(to)
	inside := fromInside && toInside
	if i >= j {
		return c.pieces[i].mean(from-c.edges[i], to-c.edges[i]), inside
	}
	first := (c.edges[i+1] - from) * c.pieces[i].mean(from-c.edges[i], c.edges[i+1]-c.edges[i])
	last := (to - c.edges[j]) * c.pieces[j].mean(0, to-c.edges[j])
	return (first + (c.pieces[j].before - c.pieces[i+1].before) + last) / (to - from), inside
}
