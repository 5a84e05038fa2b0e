package result

import (
	"slices"
	"time"
)

// AnnotationKind says what a person has recorded about an exchanger's history.
type AnnotationKind string

const (
	// Exclusion keeps a period out of the trend, the baseline and the fouling alerts. Its ratings stay as they are.
	Exclusion AnnotationKind = "exclusion"
	// Note is a dated remark, which changes no result.
	Note AnnotationKind = "note"
	// RejectedCleaning says that a step which was detected as a cleaning was none.
	RejectedCleaning AnnotationKind = "rejected_cleaning"
)

// Annotation is one thing that a person has recorded. It can be removed again, which undoes its effect.
type Annotation struct {
	// ID is unique within the exchanger.
	ID   string         `json:"id"`
	Kind AnnotationKind `json:"kind"`
	// From is the time that it is about. To ends an exclusion, or a note about a period.
	From time.Time `json:"from"`
	To   time.Time `json:"to,omitzero"`
	// By recorded it At a time.
	By   string    `json:"by"`
	At   time.Time `json:"at"`
	Note string    `json:"note,omitempty"`
}

// Annotations are those of one exchanger, ordered by From.
type Annotations []Annotation

// Excludes reports whether a window that starts at a time is excluded.
func (all Annotations) Excludes(t time.Time) bool {
	for i := range all {
		if all[i].Kind == Exclusion && !t.Before(all[i].From) && t.Before(all[i].To) {
			return true
		}
	}
	return false
}

// ExcludesDay reports whether the day that starts at a time is excluded. A day's values are medians, which
// a period of under a quarter of it hardly moves.
func (all Annotations) ExcludesDay(start time.Time) bool {
	const step, leastSteps = 15 * time.Minute, 24
	excluded := 0
	for since := time.Duration(0); since < 24*time.Hour && len(all) > 0; since += step {
		if all.Excludes(start.Add(since)) {
			excluded++
		}
	}
	return excluded >= leastSteps
}

// Rejects reports whether a person has rejected a cleaning detected at a time. The same step may be dated a little
// differently once the days around it have been rated again.
func (all Annotations) Rejects(t time.Time) bool {
	const sameStep = 3 * 24 * time.Hour
	return slices.ContainsFunc(all, func(a Annotation) bool { return a.Kind == RejectedCleaning && t.Sub(a.From).Abs() <= sameStep })
}

// ExcludesPartOf reports whether an exclusion overlaps the time [from, to).
func (all Annotations) ExcludesPartOf(from, to time.Time) bool {
	return slices.ContainsFunc(all, func(a Annotation) bool { return a.Kind == Exclusion && a.From.Before(to) && a.To.After(from) })
}
