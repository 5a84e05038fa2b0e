package timesort

import (
	"cmp"
	"context"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/hxmon/hxmon/internal/model/sample"
)

func TestSortsLikeAStableSortInMemory(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 2))
	const runLength = 100
	for _, count := range []int{0, 1, runLength, runLength + 1, 3 * runLength, 9999} {
		samples := make([]sample.Sample, count)
		for i := range samples {
			samples[i] = sample.Sample{Time: random.Int64N(50) - 10, Value: float64(i), Tag: random.Int32N(5), Quality: sample.Quality(random.IntN(2))}
		}
		sorter := New(runLength, func() (*os.File, error) { return os.CreateTemp(t.TempDir(), "") })
		if err := sorter.Add(samples); err != nil {
			t.Fatal(err)
		}
		if len(sorter.pending) > runLength {
			t.Errorf("%d samples are held in memory", len(sorter.pending))
		}
		slices.SortStableFunc(samples, func(a, b sample.Sample) int { return cmp.Compare(a.Time, b.Time) })
		for pass := range 2 {
			var got []sample.Sample
			err := sorter.Each(context.Background(), func(batch []sample.Sample) error {
				got = append(got, batch...)
				return nil
			})
			if err != nil || !slices.Equal(got, samples) {
				t.Errorf("%d samples, pass %d: wrong order, %v", count, pass, err)
			}
		}
		if err := sorter.Close(); err != nil {
			t.Error(err)
		}
	}
}
