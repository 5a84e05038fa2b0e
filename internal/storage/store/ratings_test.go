package store

import (
	"context"
	"maps"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/result"
)

var origin = time.Date(2025, 3, 1, 0, 0, 0, 0, time.UTC)

func minute(n int) time.Time { return origin.Add(time.Duration(n) * time.Minute) }

func openStore(t testing.TB, dir string, ids ...string) *Store {
	t.Helper()
	s, err := Open(context.Background(), dir)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = s.Close() })
	var cfg config.Config
	for _, id := range ids {
		cfg.Exchangers = append(cfg.Exchangers, config.Exchanger{ID: id})
	}
	if err := s.Register(context.Background(), &cfg); err != nil {
		t.Fatal(err)
	}
	return s
}

func update(t testing.TB, s *Store, write func(*Tx)) {
	t.Helper()
	if err := s.Update(context.Background(), func(tx *Tx) error {
		write(tx)
		return nil
	}); err != nil {
		t.Fatal(err)
	}
}

func read[T any](t testing.TB, s *Store, get func(*View) (T, error)) T {
	t.Helper()
	found, err := Read(context.Background(), s, get)
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func allRatings(t testing.TB, s *Store, id string) []result.Rating {
	t.Helper()
	return read(t, s, func(v *View) ([]result.Rating, error) { return v.Ratings(id, time.Time{}, time.Time{}, 0) })
}

// window has numbers short enough to survive packing.
func window(id string, at time.Time, u int) result.Rating {
	r := result.Rating{Exchanger: id, Time: at, Status: result.OK, Basis: result.Datasheet}
	if u%3 == 0 {
		r.Status, r.Reason = result.Transient, "the flow is changing"
	} else {
		r.Set(result.Rf, float64(u)/1e7)
	}
	r.Set(result.U, float64(u))
	return r
}

func TestPackedNumbersKeepSevenDecimalDigits(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	values := []float64{0, 1, -1, 10, 1e-3, 9.9999996, 999999.95, 81.2, -273.15}
	for range 20000 {
		values = append(values, random.NormFloat64()*math.Pow10(random.IntN(24)-10))
	}
	for _, value := range values {
		got := decimalValue(decimalCode(value))
		if math.Abs(got-value) > 5.0001e-7*math.Abs(value) {
			t.Fatalf("%v came back as %v", value, got)
		}
		if short, _ := strconv.ParseFloat(strconv.FormatFloat(got, 'e', 6, 64), 64); short != got {
			t.Fatalf("%v came back as %v, which prints with more than seven digits", value, got)
		}
	}
	for _, extreme := range []float64{math.MaxFloat64, -math.MaxFloat64, math.SmallestNonzeroFloat64} {
		if got := decimalValue(decimalCode(extreme)); math.IsInf(got, 0) || math.IsNaN(got) {
			t.Errorf("%v came back as %v", extreme, got)
		}
	}
}

// TestRatingsAgreeWithAMap mixes live windows, revisions, backfills, a clock going back, and packing.
func TestRatingsAgreeWithAMap(t *testing.T) {
	for seed := range uint64(3) {
		random := rand.New(rand.NewPCG(seed, 0))
		s := openStore(t, t.TempDir(), "a", "b")
		want := map[int]result.Rating{}
		now := 600
		for step := range 24 {
			switch random.IntN(5) {
			case 0, 1:
				var live []*result.Rating
				for range random.IntN(90) {
					now += 1 + random.IntN(20)/19*30
					want[now] = window("a", minute(now), random.IntN(1000))
					live = append(live, new(want[now]), new(window("b", minute(now), 1)))
				}
				update(t, s, func(tx *Tx) { tx.AddRatings(live) })
			case 2, 3:
				var past []result.Rating
				for at, n := random.IntN(now), random.IntN(300); len(past) < n; at += 1 + random.IntN(2) {
					want[at] = window("a", minute(at), random.IntN(1000))
					past = append(past, want[at])
				}
				update(t, s, func(tx *Tx) { tx.PutRatings(past) })
			case 4:
				now -= random.IntN(50)
			}
			if err := s.Pack(t.Context()); err != nil {
				t.Fatal(err)
			}
			from, to := random.IntN(now), now+1000
			var inRange []result.Rating
			var last, lastOK *result.Rating
			for _, at := range slices.Sorted(maps.Keys(want)) {
				if last = new(want[at]); last.Status == result.OK {
					lastOK = last
				}
				if at >= from && at < to {
					inRange = append(inRange, *last)
				}
			}
			var got []result.Rating
			if err := s.EachRating(t.Context(), "a", minute(from), minute(to), func(r *result.Rating) error {
				got = append(got, *r)
				return nil
			}); err != nil || !slices.Equal(got, inRange) {
				t.Fatalf("seed %d, step %d: got %d windows, want %d (%v)", seed, step, len(got), len(inRange), err)
			}
			latest := read(t, s, func(v *View) (both [2]*result.Rating, err error) {
				both[0], both[1], err = v.Latest("a")
				return both, err
			})
			if !reflect.DeepEqual(latest, [2]*result.Rating{last, lastOK}) {
				t.Fatalf("seed %d, step %d: the latest windows are %v, want %v and %v", seed, step, latest, last, lastOK)
			}
		}
	}
}

func TestRatingsAreThinnedEvenlyAndKeepGaps(t *testing.T) {
	s := openStore(t, t.TempDir(), "a")
	var ratings []result.Rating
	for at := range 3000 {
		if at < 1000 || at >= 2000 {
			ratings = append(ratings, window("a", minute(at), at))
		}
	}
	update(t, s, func(tx *Tx) { tx.PutRatings(ratings) })
	got := read(t, s, func(v *View) ([]result.Rating, error) { return v.Ratings("a", time.Unix(0, 0), minute(1e6), 30) })
	if len(got) != 20 {
		t.Fatalf("got %d windows, want the 20 of 30 slices that hold any", len(got))
	}
	for i, r := range got {
		if want := minute(100 * (i + i/10*10)); !r.Time.Equal(want) {
			t.Errorf("window %d is at %v, want %v", i, r.Time, want)
		}
	}
	if got := read(t, s, func(v *View) ([]result.Rating, error) { return v.Ratings("a", minute(990), minute(2010), 20) }); len(got) != 20 {
		t.Errorf("a range that holds just the limit gave %d of its 20 windows", len(got))
	}
}

func TestPruneKeepsTheRetentionAndTheBaselineWhateverTheClockSays(t *testing.T) {
	const day = 24 * 60
	s := openStore(t, t.TempDir(), "a", "learned")
	for _, id := range []string{"a", "learned"} {
		var ratings []result.Rating
		for at := 0; at < 30*day; at += 12 {
			ratings = append(ratings, window(id, minute(at), 1))
		}
		update(t, s, func(tx *Tx) { tx.PutRatings(ratings) })
	}
	baselines := map[string][]config.Period{"learned": {{From: minute(2 * day), To: minute(4 * day)}}}
	for _, c := range []struct {
		name          string
		now           time.Time
		a, learnedDay int
	}{
		{"a clock in 1970", time.Unix(0, 0), 0, 0},
		{"the right clock", minute(25 * day), 15, 2},
		{"a clock years ahead", minute(9000 * day), 19, 2},
	} {
		if err := s.Prune(t.Context(), c.now, 10*24*time.Hour, baselines); err != nil {
			t.Fatal(err)
		}
		if got := allRatings(t, s, "a")[0].Time; !got.Equal(minute(c.a * day)) {
			t.Errorf("%s: the oldest window is at %v, want day %d", c.name, got, c.a)
		}
		if got := allRatings(t, s, "learned")[0].Time; !got.Equal(minute(c.learnedDay * day)) {
			t.Errorf("%s: the oldest window with a baseline is at %v, want day %d", c.name, got, c.learnedDay)
		}
	}
}

func FuzzDecodeBlock(f *testing.F) {
	f.Add(encodeBlock([]result.Rating{window("a", origin, 1), window("a", minute(1), 3)}))
	f.Fuzz(func(t *testing.T, data []byte) {
		if ratings, err := decodeBlock("a", data); err == nil && len(ratings) == 0 {
			t.Error("a block gave neither windows nor an error")
		}
		waiting, _ := Message{Data: data}.AppendRatings(nil)
		for _, w := range waiting {
			w.Rating()
		}
	})
}
