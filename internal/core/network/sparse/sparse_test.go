package sparse

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func TestSolutionAndInverseMatchDenseOnes(t *testing.T) {
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 1))
		n := 5 + random.IntN(30)
		var cliques [][]int
		for range n / 2 {
			cliques = append(cliques, random.Perm(n)[:2+random.IntN(4)])
		}
		pattern := NewPattern(n, cliques)
		matrix := make([]float64, pattern.Len())
		dense := mat.NewDense(n, n, nil)
		x := make([]float64, n)
		for v := range n {
			matrix[pattern.Diagonal(v)] = 0.1
			dense.Set(v, v, 0.1)
			x[v] = random.NormFloat64()
		}
		for _, clique := range cliques {
			row := mat.NewVecDense(n, nil)
			for _, v := range clique {
				row.SetVec(v, random.NormFloat64())
			}
			dense.RankOne(dense, 1, row, row)
			for i, a := range clique {
				for _, b := range clique[i:] {
					matrix[pattern.Place(a, b)] += row.AtVec(a) * row.AtVec(b)
				}
			}
		}
		var wantInverse mat.Dense
		if err := wantInverse.Inverse(dense); err != nil {
			t.Fatal(err)
		}
		var want mat.VecDense
		want.MulVec(&wantInverse, mat.NewVecDense(n, x))

		pattern.Factor(matrix, make([]float64, n))
		pattern.Solve(matrix, x)
		inverse := make([]float64, pattern.Len())
		pattern.Invert(matrix, inverse)
		if !mat.EqualApprox(&want, mat.NewVecDense(n, x), 1e-9) {
			t.Errorf("seed %d: solution %v, want %v", seed, x, want.RawVector().Data)
		}
		for _, clique := range cliques {
			for _, a := range clique {
				for _, b := range clique {
					if got := inverse[pattern.Place(a, b)]; math.Abs(got-wantInverse.At(a, b)) > 1e-9 {
						t.Errorf("seed %d: inverse at %d,%d is %g, want %g", seed, a, b, got, wantInverse.At(a, b))
					}
				}
			}
		}
	}
}
