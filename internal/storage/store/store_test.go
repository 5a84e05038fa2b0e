package store

import (
	"bytes"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hxmon/hxmon/internal/model/result"
)

func TestAStoreThatIsNotOursIsRefusedUntouched(t *testing.T) {
	for change, want := range map[string]string{
		"PRAGMA user_version = 99":  "newer version of hxmon",
		"PRAGMA application_id = 7": "another program's database",
		"":                          "put a backup in its place",
	} {
		dir := t.TempDir()
		path := filepath.Join(dir, FileName)
		if change == "" {
			if err := os.WriteFile(path, bytes.Repeat([]byte("not a database "), 100), 0o600); err != nil {
				t.Fatal(err)
			}
		} else {
			s := openStore(t, dir, "a")
			update(t, s, func(tx *Tx) { tx.exec(change) })
			_ = s.Close()
		}
		before, _ := os.ReadFile(path)
		_, err := Open(t.Context(), dir)
		_, readErr := OpenReadOnly(t.Context(), dir)
		for _, err := range []error{err, readErr} {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%q: got %v, want %q", change, err, want)
			}
		}
		if after, _ := os.ReadFile(path); !bytes.Equal(before, after) {
			t.Errorf("%q: the file was changed", change)
		}
	}
}

func TestAFailedTransactionLeavesNothing(t *testing.T) {
	s := openStore(t, filepath.Join(t.TempDir(), "odd #1 100%"), "a")
	failure := errors.New("stop")
	err := s.Update(t.Context(), func(tx *Tx) error {
		rating := []*result.Rating{new(window("a", origin, 1))}
		tx.AddRatings(rating)
		tx.Enqueue("q", RatingsMessage("site", rating), origin)
		return failure
	})
	if !errors.Is(err, failure) || len(allRatings(t, s, "a")) > 0 || len(read(t, s, (*View).Queues)) > 0 {
		t.Errorf("something outlasted the failure %v", err)
	}
}

func TestAFailedWriteFailsItsTransaction(t *testing.T) {
	s := openStore(t, t.TempDir(), "a")
	err := s.Update(t.Context(), func(tx *Tx) error {
		tx.RequestRebuild("a")
		tx.RequestRebuild("unknown")
		tx.Enqueue("q", Message{Items: 1, Data: []byte("x")}, origin)
		return nil
	})
	if err == nil || len(read(t, s, (*View).Rebuilds)) > 0 || len(read(t, s, (*View).Queues)) > 0 {
		t.Errorf("something outlasted the failure %v", err)
	}
}

func ratingsOf(t *testing.T, m Message) (ratings []result.Rating) {
	waiting, err := m.AppendRatings(nil)
	if err != nil {
		t.Fatal(err)
	}
	for _, w := range waiting {
		ratings = append(ratings, w.Rating())
	}
	return ratings
}

func TestOutboxKeepsOrderAndEveryBit(t *testing.T) {
	s := openStore(t, t.TempDir())
	want := []result.Rating{window("a", origin, 1), window("b", minute(1), 3), window("a", minute(2), 4)}
	want[0].Set(result.Ft, math.Pi)
	update(t, s, func(tx *Tx) {
		tx.Enqueue("points", RatingsMessage("north", []*result.Rating{&want[0], &want[1]}), origin)
		tx.Enqueue("other", Message{Format: NoticeFormat, Items: 1, Data: []byte("{}")}, origin)
		tx.Enqueue("points", RatingsMessage("north", []*result.Rating{&want[2]}), minute(2))
	})
	var got []result.Rating
	for range 2 {
		messages := read(t, s, func(v *View) ([]Message, error) { return v.Peek("points", 0, 1) })
		if len(messages) != 1 {
			t.Fatalf("got %d messages, want 1", len(messages))
		}
		got = append(got, ratingsOf(t, messages[0])...)
		update(t, s, func(tx *Tx) { tx.Dequeue("points", messages[0].ID) })
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if got, want := read(t, s, (*View).Queues), []Queue{{Name: "other", Items: 1, Bytes: 2, Oldest: origin}, {Name: "points"}}; !slices.Equal(got, want) {
		t.Errorf("the queues are %v, want %v", got, want)
	}
}

func TestTrimDropsTheOldestOfTheLargestQueue(t *testing.T) {
	s := openStore(t, t.TempDir())
	update(t, s, func(tx *Tx) {
		tx.Enqueue("notices", Message{Items: 1, Data: make([]byte, 10)}, origin)
		for i := range 5 {
			tx.Enqueue("points", Message{Items: 7, Data: make([]byte, 100)}, minute(i))
		}
		dropped := tx.TrimOutbox(310)
		if dropped != 14 {
			t.Errorf("%d items were dropped, want 14", dropped)
		}
	})
	want := []Queue{{Name: "points", Items: 21, Bytes: 300, Dropped: 14, Oldest: minute(2)}, {Name: "notices", Items: 1, Bytes: 10, Oldest: origin}}
	if got := read(t, s, (*View).Queues); !slices.Equal(got, want) {
		t.Errorf("the queues are %v, want %v", got, want)
	}
}

func TestARebuildAskedForAgainStaysOpen(t *testing.T) {
	s := openStore(t, t.TempDir(), "a")
	ask := func(tx *Tx) { tx.RequestRebuild("a") }
	update(t, s, ask)
	first := read(t, s, (*View).Rebuilds)[0]
	update(t, s, ask)
	update(t, s, func(tx *Tx) { tx.FinishRebuild(first) })
	open := read(t, s, (*View).Rebuilds)
	if len(open) != 1 {
		t.Fatal("the second request was lost")
	}
	update(t, s, func(tx *Tx) { tx.FinishRebuild(open[0]) })
	if len(read(t, s, (*View).Rebuilds)) != 0 {
		t.Error("a finished request is still open")
	}
}

func TestBackupCopiesAStoreInTheMiddleOfAWrite(t *testing.T) {
	dir, copyDir := t.TempDir(), t.TempDir()
	s := openStore(t, dir, "a")
	add := func(tx *Tx, at time.Time) { tx.AddRatings([]*result.Rating{new(window("a", at, 1))}) }
	update(t, s, func(tx *Tx) { add(tx, origin) })
	target := filepath.Join(copyDir, FileName)
	update(t, s, func(tx *Tx) {
		add(tx, minute(1))
		if _, err := Backup(t.Context(), dir, target); err != nil {
			t.Error(err)
		}
	})
	if got := allRatings(t, openStore(t, copyDir), "a"); len(got) != 1 {
		t.Errorf("the copy has %d windows, want the one that was committed", len(got))
	}
	if _, err := Backup(t.Context(), dir, target); err == nil {
		t.Error("a backup replaced a file")
	}
}

func TestARoleHasOneHolder(t *testing.T) {
	dir := t.TempDir()
	release, err := TryLock(dir, Daemon)
	if release == nil {
		t.Fatal(err)
	}
	if second, _ := TryLock(dir, Daemon); second != nil {
		t.Error("the role was given twice")
	}
	release()
	if release, _ = TryLock(dir, Daemon); release == nil {
		t.Fatal("the role was not given again")
	}
	release()
}
