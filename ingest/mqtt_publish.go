package ingest

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"unicode"

	mqtt "github.com/eclipse/paho.mqtt.golang"
	"go.uber.org/zap"

	"github.com/hxmon/hxmon/alerts"
)

// Under the configured topic, hxmon writes status, EXCHANGER/rating, and EXCHANGER/alert/KIND with /TAG for a sensor.
const (
	statusLevel, ratingLevel, alertLevel = "status", "rating", "alert"
	online, offline                      = "online", "offline"
	// systemLevel stands for the exchanger in an alert about hxmon itself.
	systemLevel = "_system"
)

const (
	// minOutbox is the least number of ratings, and of alerts, that wait for a broker.
	minOutbox = 5000
	// inFlight is how many messages are sent before their acknowledgements are awaited.
	inFlight = 20
)

// publication is a rating or an alert. It is encoded when it is sent, since a whole plant's ratings come at
// once and take three times the memory as JSON.
type publication struct {
	exchanger string
	rating    json.Marshaler
	alert     *alerts.Alert
}

func (p publication) encode(root string) (topic string, body []byte, err error) {
	if p.rating != nil {
		body, err = p.rating.MarshalJSON()
		return root + "/" + topicLevel(p.exchanger) + "/" + ratingLevel, body, err
	}
	levels := []string{root, cmp.Or(topicLevel(p.alert.Exchanger), systemLevel), alertLevel, string(p.alert.Kind)}
	if p.alert.Tag != "" {
		levels = append(levels, topicLevel(p.alert.Tag))
	}
	body, err = json.Marshal(p.alert)
	return strings.Join(levels, "/"), body, err
}

// outbox holds results until the broker has taken them. Alerts have a queue of their own, so that ratings
// neither delay nor displace them.
type outbox struct {
	alerts, ratings []publication
	limit           int
	filled          chan struct{}
	overflowing     bool
}

// PublishRating queues an exchanger's rating for each broker whose config asks for ratings. It does not wait, and
// the rating is encoded when it is sent, so it must not change after the call.
func (s *Subscriber) PublishRating(exchanger string, rating json.Marshaler) {
	s.publish(publication{exchanger: exchanger, rating: rating})
}

// PublishAlert queues an alert's new state for each broker whose config asks for alerts. It does not wait.
func (s *Subscriber) PublishAlert(alert alerts.Alert) { s.publish(publication{alert: &alert}) }

func (s *Subscriber) publish(p publication) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, l := range s.links {
		switch settings := l.broker.Publish; {
		case settings == nil:
		case p.alert != nil && settings.Alerts:
			l.enqueue(&l.outbox.alerts, p)
		case p.alert == nil && settings.Ratings:
			l.enqueue(&l.outbox.ratings, p)
		}
	}
}

// topicLevel writes a name as one level of a topic, with percent escapes for what cannot stand there.
func topicLevel(name string) string {
	var level []byte
	for _, c := range name {
		// Brokers hang up on characters that are not printable, and some on spaces.
		if strings.ContainsRune("/+#% ", c) || !unicode.IsPrint(c) {
			for _, b := range []byte(string(c)) {
				level = fmt.Appendf(level, "%%%02X", b)
			}
		} else {
			level = append(level, string(c)...)
		}
	}
	return string(level)
}

// ownsTopic recognises hxmon's own messages, which a wide subscription brings back.
func (s *Subscriber) ownsTopic(topic string) bool {
	for _, root := range s.ownTopics {
		if rest, under := strings.CutPrefix(topic, root); under {
			_, kind, _ := strings.Cut(rest, "/")
			if rest == statusLevel || kind == ratingLevel || strings.HasPrefix(kind, alertLevel+"/") {
				return true
			}
		}
	}
	return false
}

// enqueue adds to a queue, and gives up its oldest entry when it is full.
func (l *link) enqueue(queue *[]publication, p publication) {
	if len(*queue) >= l.outbox.limit {
		if !l.outbox.overflowing {
			l.logger.Warn("the broker is not taking results, so the oldest are no longer published; the store has them all")
		}
		*queue, l.outbox.overflowing = (*queue)[1:], true
		l.registry.Counters.Unpublished++
	}
	*queue = append(*queue, p)
	wake(l.outbox.filled)
}

// publishResults empties the outbox until the connection ends, or the context has and nothing waits.
func (s *session) publishResults(ctx context.Context) {
	settings := s.opened.Publish
	if !s.await(s.client.Publish(settings.Topic+"/"+statusLevel, settings.QoS, settings.Retain, online)) {
		return
	}
	for s.alive.Err() == nil {
		if s.publishSome(&s.outbox.alerts) || s.publishSome(&s.outbox.ratings) {
			continue
		}
		if ctx.Err() != nil {
			return
		}
		select {
		case <-s.outbox.filled:
		case <-ctx.Done():
		case <-s.alive.Done():
		}
	}
}

// publishSome sends the head of a queue, puts back what the broker did not take, and reports whether there was any.
func (s *session) publishSome(queue *[]publication) bool {
	s.mu.Lock()
	head := (*queue)[:min(len(*queue), inFlight)]
	*queue = (*queue)[len(head):]
	if len(*queue) == 0 {
		*queue = nil // Lets go of what has been sent.
	}
	s.mu.Unlock()

	var unfit uint64
	settings, tokens := s.opened.Publish, make([]mqtt.Token, 0, len(head))
	for i := 0; i < len(head) && s.alive.Err() == nil; {
		topic, body, err := head[i].encode(settings.Topic)
		if err != nil {
			s.logger.Error("cannot encode a result for publishing", zap.String("topic", topic), zap.Error(err))
			head, unfit = slices.Delete(head, i, i+1), unfit+1
			continue
		}
		tokens, i = append(tokens, s.client.Publish(topic, settings.QoS, settings.Retain, body)), i+1
	}
	taken := 0
	for taken < len(tokens) && s.await(tokens[taken]) {
		taken++
	}

	s.mu.Lock()
	defer s.mu.Unlock()
	s.registry.Counters.Published += uint64(taken)
	s.registry.Counters.Unpublished += unfit
	if taken < len(head) {
		*queue = slices.Concat(head[taken:], *queue)
	} else if len(*queue) == 0 && taken > 0 {
		s.outbox.overflowing = false
	}
	return len(head) > 0 || unfit > 0
}
