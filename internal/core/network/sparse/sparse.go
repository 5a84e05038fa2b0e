// Package sparse solves symmetric positive definite systems whose pattern stays the same while their values change.
// All that depends on the pattern alone is worked out once, so a solution allocates and searches nothing.
package sparse

import (
	"maps"
	"slices"
)

// Pattern says where a matrix and its factor may have values. Those are kept in a slice of Len numbers: column by
// column in the order of elimination, each column's diagonal first.
type Pattern struct {
	// order lists the variables as they are eliminated, and rank is its inverse.
	order, rank []int
	// start holds where each column begins, and row the variable of each value.
	start, row []int
	// pairs holds, for each two values below a column's diagonal, where their two rows meet.
	pairs []int32
}

// NewPattern returns the pattern in which the variables of each clique are all coupled to each other. It eliminates
// the variable with the fewest neighbours first, which keeps the factor of a chain as sparse as the chain.
func NewPattern(variables int, cliques [][]int) *Pattern {
	neighbours := make([]map[int]bool, variables)
	for v := range neighbours {
		neighbours[v] = map[int]bool{}
	}
	couple := func(clique []int) {
		for _, a := range clique {
			for _, b := range clique {
				neighbours[a][b] = true
			}
		}
	}
	for _, clique := range cliques {
		couple(clique)
	}
	p := &Pattern{rank: make([]int, variables)}
	for step := range variables {
		next := leastCoupled(neighbours)
		delete(neighbours[next], next)
		below := slices.Sorted(maps.Keys(neighbours[next]))
		couple(below)
		for _, v := range below {
			delete(neighbours[v], next)
		}
		neighbours[next] = nil
		p.order = append(p.order, next)
		p.rank[next] = step
		p.start = append(p.start, len(p.row))
		p.row = append(append(p.row, next), below...)
	}
	p.start = append(p.start, len(p.row))
	for column := range variables {
		p.pairs = append(p.pairs, p.Places(p.row[p.start[column]+1:p.start[column+1]])...)
	}
	return p
}

func leastCoupled(neighbours []map[int]bool) int {
	best := -1
	for v, set := range neighbours {
		if set != nil && (best < 0 || len(set) < len(neighbours[best])) {
			best = v
		}
	}
	return best
}

// Len is the number of values in a matrix of this pattern.
func (p *Pattern) Len() int { return len(p.row) }

// Diagonal returns the place of a variable's diagonal value.
func (p *Pattern) Diagonal(v int) int { return p.start[p.rank[v]] }

// Place returns where two variables of one clique meet.
func (p *Pattern) Place(a, b int) int {
	if p.rank[a] > p.rank[b] {
		a, b = b, a
	}
	column := p.rank[a]
	return p.start[column] + slices.Index(p.row[p.start[column]:p.start[column+1]], b)
}

// Places returns the place of each pair of a clique: (0,0), (0,1) … (1,1), (1,2) ….
func (p *Pattern) Places(clique []int) []int32 {
	var places []int32
	for i, a := range clique {
		for _, b := range clique[i:] {
			places = append(places, int32(p.Place(a, b)))
		}
	}
	return places
}

// Factor turns a matrix into L·D·Lᵀ in place, with 1/D on the diagonal. least holds a lower bound of each variable's
// pivot, which stands in where rounding has left less.
func (p *Pattern) Factor(matrix, least []float64) {
	pairs := p.pairs
	for column, v := range p.order {
		diagonal := p.start[column]
		pivot := matrix[diagonal]
		if pivot < least[v] {
			pivot = least[v]
		}
		inverse := 1 / pivot
		matrix[diagonal] = inverse
		below := matrix[diagonal+1 : p.start[column+1]]
		for a := range below {
			multiplier := below[a] * inverse
			rest := below[a:]
			for b, place := range pairs[:len(rest)] {
				matrix[place] -= multiplier * rest[b]
			}
			pairs = pairs[len(rest):]
			below[a] = multiplier
		}
	}
}

// Solve replaces the right-hand side x by the solution.
func (p *Pattern) Solve(factor, x []float64) {
	for column, v := range p.order {
		value := x[v]
		for i := p.start[column] + 1; i < p.start[column+1]; i++ {
			x[p.row[i]] -= factor[i] * value
		}
	}
	for column, v := range slices.Backward(p.order) {
		value := x[v] * factor[p.start[column]]
		for i := p.start[column] + 1; i < p.start[column+1]; i++ {
			value -= factor[i] * x[p.row[i]]
		}
		x[v] = value
	}
}

// Invert writes those values of the inverse that lie in the pattern, by Takahashi's recurrence. They cost about as
// much as the factor, while the whole inverse is dense.
func (p *Pattern) Invert(factor, inverse []float64) {
	end := len(p.pairs)
	for column := range slices.Backward(p.order) {
		diagonal := p.start[column]
		below := factor[diagonal+1 : p.start[column+1]]
		result := inverse[diagonal+1 : p.start[column+1]]
		clear(result)
		end -= len(below) * (len(below) + 1) / 2
		pairs := p.pairs[end:]
		own := factor[diagonal]
		for a, multiplier := range below {
			sum := result[a] - multiplier*inverse[pairs[0]]
			for b := a + 1; b < len(below); b++ {
				known := inverse[pairs[b-a]]
				sum -= below[b] * known
				result[b] -= multiplier * known
			}
			pairs = pairs[len(below)-a:]
			result[a] = sum
			own -= multiplier * sum
		}
		inverse[diagonal] = own
	}
}
