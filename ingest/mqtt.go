package ingest

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"go.uber.org/zap"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/ingest/internal/livetags"
	"github.com/hxmon/hxmon/internal/model/sample"
)

const (
	// Waking the consumer for each message would cost more than the message. It is woken once in
	// deliverEvery, and when deliverBatch samples wait.
	deliverEvery = 100 * time.Millisecond
	deliverBatch = 4096
	upkeepEvery  = 5 * time.Second
	// The memory for tags that no exchanger uses, in bytes.
	unusedBytes, unusedBytesForListing = 8 << 20, 256 << 20
)

// SubscriberOptions adjusts a Subscriber. The zero value will do.
type SubscriberOptions struct {
	Logger *zap.Logger
	// LastHeard is when an earlier run last had data. It bounds the age of what brokers have queued since.
	LastHeard time.Time
	// Survey is for looking at tags beside a running daemon: the subscriber has a client id of its own,
	// leaves no session behind, publishes no results, and lists many more unused tags.
	Survey bool
}

// Subscriber receives samples from the brokers of a config, and publishes results to those that ask for it.
// Intake never waits for the consumer. Its methods are safe for concurrent use.
type Subscriber struct {
	options         SubscriberOptions
	clientIDSuffix  string
	ready, reloaded chan struct{}

	// mu guards the rest, and the state of each link.
	mu       sync.Mutex
	registry *livetags.Registry
	scaling  scaling
	links    []*link
	// ownTopics holds the start of each topic tree that hxmon publishes to.
	ownTopics []string
	overload  overload
}

// overload is the latest report of samples dropped.
type overload struct {
	dropped uint64
	at      time.Time
	text    string
}

// NewSubscriber returns a subscriber that has not yet connected.
func NewSubscriber(cfg *config.Config, options SubscriberOptions) *Subscriber {
	options.Logger = cmp.Or(options.Logger, zap.NewNop())
	s := &Subscriber{options: options, ready: make(chan struct{}, 1), reloaded: make(chan struct{}, 1)}
	room := unusedBytes
	if options.Survey {
		room, s.clientIDSuffix = unusedBytesForListing, "-tags-"+strings.ToLower(rand.Text()[:5])
	}
	s.registry = livetags.New(cfg, room, options.Logger)
	s.Reload(cfg)
	return s
}

// Reload switches to another config. Samples taken after it bear the new config's tag indices, so call it
// on the goroutine that calls Take. A broker is reconnected only if the settings of its connection changed.
func (s *Subscriber) Reload(cfg *config.Config) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.registry.Configure(cfg)
	s.scaling = newScaling(cfg)
	before := s.links
	s.links, s.ownTopics = nil, nil
	for _, broker := range cfg.Brokers {
		if broker.Publish != nil {
			s.ownTopics = append(s.ownTopics, broker.Publish.Topic+"/")
		}
		if s.options.Survey {
			broker.ClientID, broker.PersistentSession, broker.Publish = broker.ClientID+s.clientIDSuffix, false, nil
		}
		var l *link
		if i := slices.IndexFunc(before, func(l *link) bool { return l.broker.Name == broker.Name }); i >= 0 {
			l = before[i]
		} else {
			l = newLink(s, broker.Name)
		}
		l.configure(&broker, cfg)
		s.links = append(s.links, l)
	}
	wake(s.reloaded)
}

// Run keeps every broker connected until the context ends, and returns once all are disconnected.
func (s *Subscriber) Run(ctx context.Context) {
	var running sync.WaitGroup
	defer running.Wait()
	stops := map[*link]context.CancelFunc{}
	deliver, upkeep := time.Tick(deliverEvery), time.Tick(upkeepEvery)
	for {
		select {
		case <-ctx.Done():
			return
		case <-s.reloaded:
			s.startLinks(ctx, &running, stops)
		case <-deliver:
			s.mu.Lock()
			if s.registry.Waiting() > 0 {
				wake(s.ready)
			}
			s.mu.Unlock()
		case now := <-upkeep:
			s.upkeep(now)
		}
	}
}

// startLinks starts the links that are new in the config, and stops those that have left it.
func (s *Subscriber) startLinks(ctx context.Context, running *sync.WaitGroup, stops map[*link]context.CancelFunc) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for l, stop := range stops {
		if !slices.Contains(s.links, l) {
			stop()
			delete(stops, l)
		}
	}
	for _, l := range s.links {
		if stops[l] == nil {
			linkCtx, stop := context.WithCancel(ctx)
			stops[l] = stop
			running.Go(func() { l.run(linkCtx) })
		}
	}
}

func (s *Subscriber) upkeep(now time.Time) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.registry.ForgetOld(now.UnixNano())
	if now.Sub(s.overload.at) < time.Minute {
		return
	}
	dropped := s.registry.Counters.Dropped
	s.overload.text = ""
	if dropped > s.overload.dropped {
		text := fmt.Sprintf("samples arrive faster than they are processed: %d were dropped, though each tag's newest was kept; "+
			"publish less often, or give hxmon more CPU", dropped-s.overload.dropped)
		s.overload = overload{dropped, now, text}
		s.options.Logger.Warn(text)
	}
}

// wake signals on a channel of capacity one, unless a signal already waits there.
func wake(signal chan<- struct{}) {
	select {
	case signal <- struct{}{}:
	default:
	}
}

// Ready signals that samples wait to be taken.
func (s *Subscriber) Ready() <-chan struct{} { return s.ready }

// Take returns the samples that have arrived since the last call. Pass the last call's result, whose memory is used again.
func (s *Subscriber) Take(spare []sample.Sample) []sample.Sample {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.scaling.apply(s.registry.Take(spare))
}

// Counters returns the totals since the subscriber was made.
func (s *Subscriber) Counters() sample.Counters {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.registry.Counters
}

// Brokers returns the state of each connection, in the config's order.
func (s *Subscriber) Brokers() []sample.BrokerState {
	s.mu.Lock()
	defer s.mu.Unlock()
	states := make([]sample.BrokerState, len(s.links))
	for i, l := range s.links {
		states[i] = l.state(time.Now())
	}
	return states
}

// Tags returns the tags of one exchanger or, for an empty id, every tag configured or seen. They are sorted by name.
func (s *Subscriber) Tags(exchanger string) []sample.TagState {
	s.mu.Lock()
	listing := s.registry.List(exchanger, time.Now().UnixNano(), s.explain)
	s.mu.Unlock()
	return listing.States()
}

// TopicProblems lists the topics that gave trouble in the last hour.
func (s *Subscriber) TopicProblems() []sample.TopicProblem {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.registry.Problems()
}

// explain says why a tag is silent. For one that has been seen, it may have nothing to add.
func (s *Subscriber) explain(tag string, seen bool) string {
	if len(s.links) == 0 {
		return "the config names no broker"
	}
	var causes []string
	for _, l := range s.links {
		if cause := l.explain(tag, seen); cause != "" && !slices.Contains(causes, cause) {
			causes = append(causes, cause)
		}
	}
	if len(causes) == 0 && !seen {
		return "no message has carried this name; check its spelling, and that the broker's ACL lets this user read its topic"
	}
	return strings.Join(causes, "; ")
}
