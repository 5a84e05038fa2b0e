// Package plant is the view of a monitored plant that pages and reports read.
package plant

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/model/sample"
)

var (
	// ErrNotFound is wrapped by errors about an unknown exchanger or alert.
	ErrNotFound = errors.New("not found")
	// ErrInvalid is wrapped by errors about a request that cannot be carried out as it stands.
	ErrInvalid = errors.New("invalid request")
)

// Exchanger is the present state of one exchanger. What it points to is shared and never changed.
type Exchanger struct {
	Config *config.Exchanger
	// Latest is the last window, and LatestOK the last one that was rated. Each is nil before the first.
	Latest, LatestOK *result.Rating
	Outlook          result.Outlook
	// Alerts are those that are firing.
	Alerts       []alerts.Record
	OutOfService *alerts.Action
	Annotations  result.Annotations
}

// UpdateFigures gives the firing alerts their present figures, in the site's units.
func (x *Exchanger) UpdateFigures(units string) {
	x.Alerts = slices.Clone(x.Alerts)
	for i := range x.Alerts {
		x.Alerts[i].Now = x.Alerts[i].Figures(x.Latest, x.LatestOK, &x.Outlook, units)
	}
}

// AlertQuery selects alerts. The zero value selects all.
type AlertQuery struct {
	Exchanger  string
	FiringOnly bool
	// From and To, where set, select alerts that were firing at some time between them.
	From, To time.Time
	// Limit, where set, keeps the newest.
	Limit int
}

// History is a plant's present state and its past. Time ranges are [from, to), and series come oldest first.
type History interface {
	Config() *config.Config
	// Exchangers returns every exchanger in the config's order, at a cost that does not grow with the history.
	Exchangers(ctx context.Context) ([]Exchanger, error)
	Exchanger(ctx context.Context, id string) (Exchanger, error)
	// Ratings returns at most limit windows, spread evenly over the range when it holds more.
	Ratings(ctx context.Context, id string, from, to time.Time, limit int) ([]result.Rating, error)
	// Extremes sums up all the windows between each two of the bounds, which rise. A window may count for a neighbouring slot.
	Extremes(ctx context.Context, id string, bounds []time.Time) ([]result.Extremes, error)
	Days(ctx context.Context, id string, from, to time.Time) ([]result.Day, error)
	Cleanings(ctx context.Context, id string) ([]result.Cleaning, error)
	// Alerts come newest first.
	Alerts(ctx context.Context, query AlertQuery) ([]alerts.Record, error)
}

// Component is the health of one thing that the daemon depends on.
type Component struct {
	Name   string `json:"name"`
	OK     bool   `json:"ok"`
	Detail string `json:"detail,omitempty"`
}

// Health says whether the daemon is doing its job, and what is in the way.
type Health struct {
	Ready      bool        `json:"ready"`
	Components []Component `json:"components"`
}

// Live is a plant that a running daemon watches.
type Live interface {
	History
	// EachRating visits every stored window of the range, until visit fails.
	EachRating(ctx context.Context, id string, from, to time.Time, visit func(*result.Rating) error) error
	// Explain rates the stored window of a time again, and tells how.
	Explain(ctx context.Context, id string, at time.Time) (*Explanation, error)
	Health() Health
	// Tags returns the tags of one exchanger, or with an empty id every tag, used or not.
	Tags(id string) []sample.TagState
	TopicProblems() []sample.TopicProblem

	Acknowledge(ctx context.Context, alertID string, action alerts.Action) (alerts.Record, error)
	// Shelve silences an alert until a time. The zero time takes it off the shelf.
	Shelve(ctx context.Context, alertID string, until time.Time, action alerts.Action) (alerts.Record, error)
	SetOutOfService(ctx context.Context, id string, out bool, action alerts.Action) error
	RecordCleaning(ctx context.Context, id string, cleaning result.Cleaning) error
	// WithdrawCleaning takes back the cleaning that was recorded for a time.
	WithdrawCleaning(ctx context.Context, id string, at time.Time, action alerts.Action) error
	// Annotate records an exclusion, a note or a rejected cleaning, and returns it with its ID.
	Annotate(ctx context.Context, id string, annotation result.Annotation) (result.Annotation, error)
	RemoveAnnotation(ctx context.Context, id, annotationID string, action alerts.Action) (result.Annotation, error)
}
