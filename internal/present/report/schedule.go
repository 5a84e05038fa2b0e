package report

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"
	"time"

	"go.uber.org/zap"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/plant"
)

const (
	// stateFile, in the data folder, lets a run that fell into an outage be made up.
	stateFile = "reports.json"
	// pollInterval bounds how late a report is. Polling, unlike a long timer, follows the clock when it is set.
	pollInterval = 5 * time.Second
	firstPause   = time.Minute
	longestPause = time.Hour
	// clockErrorFrom is how far in the future the last run must lie to be blamed on a clock that was wrong.
	clockErrorFrom = 24 * time.Hour
)

// Scheduler delivers the config's reports at their times. It follows the history's config through reloads.
type Scheduler struct {
	history plant.History
	log     *zap.Logger
	// jobs holds each destination of each report, by name.
	jobs   map[string]*job
	health atomic.Pointer[[]plant.Component]
}

// job is one report to one destination, so that a dead mail server neither delays nor repeats the files.
type job struct {
	Schedule string `json:"schedule"`
	// Done is the time up to which every run has been dealt with.
	Done time.Time `json:"done"`

	failure  error
	failedAt time.Time
	pause    time.Duration
}

// NewScheduler makes a scheduler, which does nothing until Run.
func NewScheduler(history plant.History, log *zap.Logger) *Scheduler {
	return &Scheduler{history: history, log: log, jobs: map[string]*job{}}
}

// Run delivers reports until the context ends.
func (s *Scheduler) Run(ctx context.Context) {
	s.restore()
	ticker := time.NewTicker(pollInterval)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
			s.step(ctx, time.Now().Round(0))
		}
	}
}

// Health has one component for each destination whose last report failed. It may be called at any time.
func (s *Scheduler) Health() []plant.Component {
	return slices.Clone(*cmp.Or(s.health.Load(), new([]plant.Component)))
}

func (s *Scheduler) step(ctx context.Context, now time.Time) {
	var health []plant.Component
	current, changed := map[string]bool{}, false
	for _, settings := range s.history.Config().Reports {
		for _, to := range destinations(settings) {
			name := fmt.Sprintf("report %s (%s)", settings.Name, to.name)
			j := s.jobs[name]
			if j == nil || j.Schedule != settings.Schedule.String() || j.Done.Sub(now) > clockErrorFrom {
				j = &job{Schedule: settings.Schedule.String(), Done: now}
				changed = true
			}
			s.jobs[name], current[name] = j, true
			if due, ok := j.due(settings.Schedule, now); ok && ctx.Err() == nil {
				changed = s.try(ctx, name, j, to, scheduledRun{settings, s.history, due, now}) || changed
			}
			if j.failure != nil {
				health = append(health, plant.Component{Name: name, Detail: j.failure.Error()})
			}
		}
	}
	if changed || len(current) < len(s.jobs) {
		maps.DeleteFunc(s.jobs, func(name string, _ *job) bool { return !current[name] })
		s.save()
	}
	s.health.Store(&health)
}

// due returns the latest run that has come and is not done. Several missed ones make one report.
func (j *job) due(schedule config.Schedule, now time.Time) (due time.Time, ok bool) {
	since := now.Sub(j.failedAt)
	if since >= 0 && since < j.pause {
		return due, false
	}
	for next := schedule.Next(j.Done); !next.IsZero() && !next.After(now); next = schedule.Next(next) {
		due, ok = next, true
	}
	return due, ok
}

// try reports whether the run is done with.
func (s *Scheduler) try(ctx context.Context, name string, j *job, to destination, run scheduledRun) bool {
	retry, err := to.deliver(ctx, run)
	switch {
	case err != nil && ctx.Err() != nil:
		return false
	case err != nil && retry:
		j.failure, j.failedAt, j.pause = err, run.now, min(max(firstPause, 2*j.pause), longestPause)
		s.log.Warn(name+" failed, and will be tried again", zap.Error(err), zap.Duration("after", j.pause))
		return false
	case err != nil:
		s.log.Error(name+" failed", zap.Error(err))
	default:
		s.log.Info(name+" is delivered", zap.Time("due", run.due))
	}
	j.Done, j.failure, j.pause = run.due, err, 0
	return true
}

func (s *Scheduler) statePath() string { return filepath.Join(s.history.Config().DataDir, stateFile) }

func (s *Scheduler) restore() {
	var saved map[string]*job
	content, err := os.ReadFile(s.statePath())
	if err == nil {
		err = json.Unmarshal(content, &saved)
	}
	if err == nil {
		maps.Copy(s.jobs, saved)
	} else if !errors.Is(err, fs.ErrNotExist) {
		s.log.Warn("reports that fell due while hxmon was stopped cannot be made up", zap.String("file", s.statePath()), zap.Error(err))
	}
}

func (s *Scheduler) save() {
	if err := replaceFile(s.statePath(), func(file *os.File) error { return json.NewEncoder(file).Encode(s.jobs) }); err != nil {
		s.log.Warn("a restart may repeat or miss a report", zap.Error(err))
	}
}
