// Package notify delivers alerts by webhook, e-mail, Slack, Teams Workflows and Prometheus Alertmanager.
// It makes one try at a time; queues and retries are the caller's.
package notify

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/delivery"
)

// Notifier delivers notices to one destination. It is safe for concurrent use.
type Notifier interface {
	// Send tries once, within the configured time-out. With an error, retry says that the fault lies with the
	// destination or the way to it, so that the same notice can still arrive. Otherwise this notice will never
	// be taken, and should not hold up the next. No error holds a secret.
	Send(ctx context.Context, notice alerts.Notice) (retry bool, err error)
}

// RetryAfter returns how long the destination has asked to be left alone, given an error of Send. It is zero when
// it has not asked, and at most an hour.
func RetryAfter(err error) time.Duration { return delivery.FaultOf(err).RetryAfter }

// New makes the notifier that the settings describe. It opens no connection.
func New(settings config.Notifier) (Notifier, error) {
	switch settings.Type {
	case config.Email:
		return NewMailer(settings), nil
	case config.Webhook:
		return newPoster(settings, webhookBody), nil
	case config.Slack:
		return newPoster(settings, slackBody), nil
	case config.Teams:
		return newPoster(settings, teamsBody), nil
	case config.Alertmanager:
		settings.URL = alertmanagerEndpoint(settings.URL)
		return newPoster(settings, alertmanagerBody), nil
	}
	return nil, fmt.Errorf("%q is not a type of notifier", settings.Type)
}

// explain replaces the network error that follows from an ended context with the reason that it ended.
func explain(ctx context.Context, err error) error { return cmp.Or(context.Cause(ctx), err) }

// withTimeout bounds one try. Settings that did not come from a file may have no time-out.
func withTimeout(ctx context.Context, timeout time.Duration) (context.Context, context.CancelFunc) {
	if timeout <= 0 {
		timeout = time.Minute
	}
	return context.WithTimeoutCause(ctx, timeout, fmt.Errorf("no answer within %v", timeout))
}
