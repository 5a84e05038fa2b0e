package store

import (
	"math/rand/v2"
	"os"
	"reflect"
	"runtime"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/result"
)

func extremesOf(t *testing.T, s *Store, from, step, slots int) (bounds []time.Time, extremes []result.Extremes) {
	t.Helper()
	for i := range slots + 1 {
		bounds = append(bounds, minute(from+i*step))
	}
	extremes, err := s.History(&config.Config{Exchangers: []config.Exchanger{{ID: "a"}}}).Extremes(t.Context(), "a", bounds)
	if err != nil {
		t.Fatal(err)
	}
	return bounds, extremes
}

func TestExtremesInShortSlotsAreExact(t *testing.T) {
	s, random := openStore(t, t.TempDir(), "a"), rand.New(rand.NewPCG(1, 2))
	var all []result.Rating
	for i := range 1000 {
		all = append(all, window("a", minute(i), 1+random.IntN(900)))
	}
	update(t, s, func(tx *Tx) {
		tx.PutRatings(all[:990])
		for i := 990; i < len(all); i++ {
			tx.AddRatings([]*result.Rating{&all[i]})
		}
	})
	bounds, got := extremesOf(t, s, 13, 47, 22)
	want := result.NewSlots(bounds)
	for i := range all {
		want.Add(&all[i])
	}
	if !reflect.DeepEqual(got, want.Extremes) || !got[0].Low.Has(result.U) {
		t.Errorf("got %v, want %v", got, want.Extremes)
	}
}

func TestOneWindowShowsInAMonthOfDays(t *testing.T) {
	const day = 24 * 60
	s := openStore(t, t.TempDir(), "a")
	all := make([]result.Rating, 30*day)
	for i := range all {
		all[i] = window("a", minute(i), 400)
	}
	all[9*day+700] = window("a", minute(9*day+700), 800)
	all[20*day+700].Status = result.BadData
	update(t, s, func(tx *Tx) { tx.PutRatings(all) })
	check := func(when string, highest float64) {
		t.Helper()
		_, days := extremesOf(t, s, 0, day, 30)
		for i := range days {
			want := 400.0
			if i == 9 {
				want = highest
			}
			if days[i].Low.Number(result.U) != 400 || days[i].High.Number(result.U) != want || slices.Contains(days[i].Unrated, result.BadData) != (i == 20) {
				t.Errorf("%s: day %d has %v", when, i, days[i])
			}
		}
	}
	check("as written", 800)
	update(t, s, func(tx *Tx) { tx.PutRatings([]result.Rating{window("a", minute(9*day+700), 500)}) })
	check("after a correction", 500)
	update(t, s, func(tx *Tx) { tx.exec(`DELETE FROM block_extremes`) })
	check("in blocks of version 1", 500)
}

func TestAnUnlinkedStoreGoesOnWorking(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows cannot remove an open file")
	}
	dir := t.TempDir()
	s := openStore(t, dir, "a")
	if err := s.Unlink(t.Context()); err != nil {
		t.Fatal(err)
	}
	update(t, s, func(tx *Tx) { tx.PutRatings([]result.Rating{window("a", minute(0), 1)}) })
	var readers sync.WaitGroup
	for range 3 * maxReaders {
		readers.Go(func() {
			ratings, err := Read(t.Context(), s, func(v *View) ([]result.Rating, error) { return v.Ratings("a", minute(0), minute(1), 0) })
			if len(ratings) != 1 {
				t.Errorf("%d windows: %v", len(ratings), err)
			}
		})
	}
	readers.Wait()
	if _, err := os.Stat(dir); !os.IsNotExist(err) {
		t.Errorf("the folder is still there: %v", err)
	}
}
