package report

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"go.uber.org/zap"

	"github.com/hxmon/hxmon/internal/dev/testserver"
)

func filesIn(t *testing.T, dir string) []string {
	t.Helper()
	entries, _ := os.ReadDir(dir) // A folder that is not there yet has no files.
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

const dailyToFolder = "reports: [{name: daily, schedule: 0 6 * * *, folder: out, formats: xlsx, labels: {train: t2}"

// at is a day of March 2025 and an hour, in Berlin.
func at(day int, hour float64) time.Time {
	return time.Date(2025, 3, day, -1, 0, 0, 0, time.UTC).Add(time.Duration(hour * float64(time.Hour)))
}

func wantDays(t *testing.T, history *fakePlant, days ...int) {
	t.Helper()
	var want []string
	for _, day := range days {
		want = append(want, fmt.Sprintf("hxmon-north_east-daily-2025-03-%02dT0600.xlsx", day))
	}
	if got := filesIn(t, history.cfg.Reports[0].Folder); !slices.Equal(got, want) {
		t.Fatalf("got %q, want %q", got, want)
	}
}

func restarted(history *fakePlant) *Scheduler {
	s := NewScheduler(history, zap.NewNop())
	s.restore()
	return s
}

func TestRunsMissedInAnOutageMakeOneReport(t *testing.T) {
	history := newPlant(t, dailyToFolder+"}]")
	s := restarted(history)
	s.step(t.Context(), at(3, 7))
	s.step(t.Context(), at(4, 5.99))
	wantDays(t, history)
	s.step(t.Context(), at(4, 6))
	wantDays(t, history, 4)
	restarted(history).step(t.Context(), at(8, 12))
	wantDays(t, history, 4, 8)

	// Neither a restart nor a clock that goes back repeats a run.
	if err := os.RemoveAll(history.cfg.Reports[0].Folder); err != nil {
		t.Fatal(err)
	}
	s = restarted(history)
	for _, hour := range []float64{13, 5, 7} {
		s.step(t.Context(), at(8, hour))
	}
	wantDays(t, history)
}

func TestAClockThatWasFarAheadStopsNoReports(t *testing.T) {
	history := newPlant(t, dailyToFolder+"}]")
	s := restarted(history)
	for _, now := range []time.Time{at(3, 7).AddDate(10, 0, 0), at(3, 7), at(4, 7)} {
		s.step(t.Context(), now)
	}
	wantDays(t, history, 4)
}

func TestKeepRemovesOnlyTheReportsOwnFiles(t *testing.T) {
	history := newPlant(t, dailyToFolder+", keep: 2}]")
	folder, s := history.cfg.Reports[0].Folder, restarted(history)
	others := []string{"hxmon-north_east-daily-2-2020-01-01T0600.xlsx", "hxmon-south-daily-2020-01-01T0600.xlsx", "hxmon-north_east-daily-2020-01-01T0600 copy.xlsx"}
	if err := os.Mkdir(folder, 0o700); err != nil {
		t.Fatal(err)
	}
	for _, name := range others {
		if err := os.WriteFile(filepath.Join(folder, name), nil, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for day := 3; day <= 7; day++ {
		s.step(t.Context(), at(day, 7))
	}
	for _, name := range others {
		if err := os.Remove(filepath.Join(folder, name)); err != nil {
			t.Error(err)
		}
	}
	wantDays(t, history, 6, 7)
}

func TestADeadMailServerDelaysOnlyTheMail(t *testing.T) {
	var code, tries atomic.Int32
	code.Store(451)
	server := testserver.StartSMTP(t, testserver.SMTPOptions{Refuse: func(string) (int, string) {
		tries.Add(1)
		return int(code.Load()), "try later"
	}})
	history := newPlant(t, fmt.Sprintf(`
notify: [{type: email, host: %q, security: none, from: a@example.com, to: b@example.com}]
reports: [{name: daily, schedule: 0 6 * * *, folder: out, email: email, to: c@example.com, charts: 0}]`, server.Address))
	s := restarted(history)
	for _, now := range []time.Time{at(3, 7), at(4, 6), at(4, 6).Add(30 * time.Second)} {
		s.step(t.Context(), now)
	}
	files := filesIn(t, history.cfg.Reports[0].Folder)
	if health := s.Health(); len(files) != 2 || tries.Load() != 1 || len(health) != 1 || !strings.Contains(health[0].Detail, "try later") {
		t.Fatalf("files %q, %d tries, health %v", files, tries.Load(), health)
	}

	code.Store(0)
	s.step(t.Context(), at(4, 6.1))
	s.step(t.Context(), at(4, 8))
	mails := server.Mails()
	if len(mails) != 1 || len(s.Health()) > 0 {
		t.Fatalf("%d mails, health %v", len(mails), s.Health())
	}
	got := mails[0]
	if !bytes.HasPrefix(got.Attachments[files[0]], []byte("%PDF")) || got.Recipients[0] != "c@example.com" || !strings.Contains(got.Text, "12,345 EUR") {
		t.Errorf("got %q for %v", got.Text, got.Recipients)
	}
	openWorkbook(t, got.Attachments[files[1]])
}

func TestRunFollowsTheClockDespiteADamagedStateFile(t *testing.T) {
	for _, damage := range []string{"{", "null", `{"report daily (folder)": null}`} {
		synctest.Test(t, func(t *testing.T) {
			history := newPlant(t, "reports: [{name: daily, schedule: '@hourly', folder: out, formats: xlsx, labels: {train: t2}}]")
			if err := os.WriteFile(filepath.Join(history.cfg.DataDir, stateFile), []byte(damage), 0o600); err != nil {
				t.Fatal(err)
			}
			ctx, cancel := context.WithTimeout(t.Context(), 150*time.Minute)
			defer cancel()
			NewScheduler(history, zap.NewNop()).Run(ctx)
			if files := filesIn(t, history.cfg.Reports[0].Folder); len(files) != 2 {
				t.Errorf("after %s: got %q, want two", damage, files)
			}
		})
	}
}
