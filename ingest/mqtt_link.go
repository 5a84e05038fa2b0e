package ingest

import (
	"context"
	"errors"
	"net/url"
	"reflect"
	"strings"
	"time"

	"github.com/cenkalti/backoff/v5"
	"go.uber.org/zap"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/ingest/internal/payload"
	"github.com/hxmon/hxmon/ingest/internal/sparkplug"
)

// The wait between attempts to connect. It stays short, because Sparkplug births are sent once, when the broker returns.
const (
	firstRetry = 250 * time.Millisecond
	lastRetry  = 5 * time.Second
)

// link is one broker, through all its connections. The subscriber's lock guards it.
type link struct {
	*Subscriber
	logger  *zap.Logger
	changed chan struct{}

	broker *config.Broker
	routes []*route
	tree   *routeTree
	intake intake
	nodes  *sparkplug.Listener
	outbox outbox
	health
	// upToDateAt is when the link was last known to be up to date, and so the earliest time of anything queued.
	upToDateAt time.Time
	// subscribed holds the filters that the broker's session has. Only the link's goroutine uses it.
	subscribed map[string]bool
}

func newLink(s *Subscriber, name string) *link {
	l := &link{
		Subscriber: s, logger: s.options.Logger.With(zap.String("broker", name)), changed: make(chan struct{}, 1),
		nodes: sparkplug.NewListener(s.registry), outbox: outbox{filled: make(chan struct{}, 1)},
		health: health{since: time.Now(), failure: "connecting"}, upToDateAt: s.options.LastHeard, subscribed: map[string]bool{},
	}
	l.intake.link = l
	l.intake.decoder.Emit = l.intake.record
	return l
}

func (l *link) configure(broker *config.Broker, cfg *config.Config) {
	l.intake.decoder.Location = cfg.Location
	l.outbox.limit = max(minOutbox, 2*len(cfg.Exchangers))
	if reflect.DeepEqual(broker, l.broker) {
		return
	}
	if l.broker != nil {
		wake(l.changed)
	}
	heard := map[string]bool{}
	for _, r := range l.routes {
		heard[r.Topic] = r.heard
	}
	l.broker, l.routes, l.tree, l.silenceLogged = broker, nil, &routeTree{}, false
	for i := range broker.Subscriptions {
		subscription := &broker.Subscriptions[i]
		r := &route{Subscription: subscription, format: payload.NewFormat(subscription), heard: heard[subscription.Topic]}
		l.routes = append(l.routes, r)
		l.tree.add(r)
	}
	l.nodes.Configure(func(topic string) *config.Subscription {
		if r := l.tree.find(topic, false); r != nil && !r.refused {
			return r.Subscription
		}
		return nil
	}, broker.MaxMessageSize, time.Now().UnixNano())
}

func (l *link) settings() *config.Broker {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.broker
}

// sameConnection reports whether two settings differ in their subscriptions at most.
func sameConnection(a, b config.Broker) bool {
	a.Subscriptions, b.Subscriptions = nil, nil
	return reflect.DeepEqual(a, b)
}

// run connects again and again until the context ends.
func (l *link) run(ctx context.Context) {
	retry := &backoff.ExponentialBackOff{InitialInterval: firstRetry, MaxInterval: lastRetry, Multiplier: 1.5, RandomizationFactor: 0.2}
	for ctx.Err() == nil {
		var wait time.Duration
		if s, err := l.connect(ctx); err != nil {
			wait = retry.NextBackOff()
			if ctx.Err() == nil {
				l.failed(err.Error())
			}
		} else {
			began := time.Now()
			l.ended(s.serve(ctx))
			// Trying again at once tells an eviction from a broker that went down.
			wait = time.Second - time.Since(began)
			retry.Reset()
		}
		select {
		case <-ctx.Done():
		case <-l.changed:
		case <-time.After(wait):
		}
	}
}

// connect tries the broker's addresses in order.
func (l *link) connect(ctx context.Context) (*session, error) {
	broker := l.settings()
	var failures []string
	for _, text := range broker.URLs {
		address, err := url.Parse(text)
		if err != nil {
			return nil, errors.New("an address is not a URL")
		}
		s, err := l.open(ctx, broker, address)
		if err == nil {
			return s, nil
		}
		failures = append(failures, displayAddress(address)+": "+connectFailure(err, broker, address))
	}
	return nil, errors.New("cannot connect to " + strings.Join(failures, "; nor to "))
}

// displayAddress leaves out an address's path and query, which may hold a token.
func displayAddress(address *url.URL) string { return address.Scheme + "://" + address.Host }
