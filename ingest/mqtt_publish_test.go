package ingest

import (
	"fmt"
	"strings"
	"sync"
	"testing"
	"time"

	mqtt "github.com/eclipse/paho.mqtt.golang"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/dev/testserver"
	"github.com/hxmon/hxmon/internal/model/result"
)

// watch subscribes to a filter, and returns a function that gives all that has arrived as lines of topic and payload.
func watch(t *testing.T, broker *testserver.Mosquitto, filter string) func() string {
	t.Helper()
	var mu sync.Mutex
	var lines strings.Builder
	if err := testserver.Await(broker.Connect("watcher").Subscribe(filter, 1, func(_ mqtt.Client, m mqtt.Message) {
		mu.Lock()
		defer mu.Unlock()
		fmt.Fprintf(&lines, "%s %s\n", m.Topic(), m.Payload())
	})); err != nil {
		t.Fatal(err)
	}
	return func() string {
		mu.Lock()
		defer mu.Unlock()
		return lines.String()
	}
}

func TestResultsWaitForTheBrokerAndDoNotComeBackAsTags(t *testing.T) {
	t.Parallel()
	broker := testserver.StartMosquitto(t, testserver.MosquittoOptions{})
	broker.Kill()
	l := listen(t, plantWith(t, fmt.Sprintf(`{url: %s, publish: true, subscriptions: ["#"]}`, broker.URL), "plant/a"), SubscriberOptions{})
	rating := result.Rating{Time: time.Date(2025, 3, 1, 12, 0, 0, 0, time.UTC), Exchanger: "E-1/A #2", Status: result.OK}
	rating.Set(result.Ft, 0.9262)
	l.PublishRating(rating.Exchanger, &rating)
	alert := alerts.Alert{Kind: alerts.Sensor, Exchanger: "E-1", Tag: "plant/a"}.Fire(rating.Time)
	l.PublishAlert(alert)

	broker.Restart()
	seen := watch(t, broker, "hxmon/#")
	l.awaitText("hxmon/north/status online", seen)
	l.awaitText(`hxmon/north/E-1%2FA%20%232/rating {"time":"2025-03-01T12:00:00Z","exchanger":"E-1/A #2","status":"ok","ft":0.9262}`, seen)
	l.awaitText(`hxmon/north/E-1/alert/sensor/plant%2Fa {"id":"`+alert.ID, seen)
	l.connected()
	broker.Publish("plant/a", "1")
	if l.awaitValue("plant/a", 1); len(l.Tags("")) != 1 || len(l.TopicProblems()) != 0 {
		t.Errorf("its own messages came back: %+v, %+v", l.Tags(""), l.TopicProblems())
	}

	l.PublishAlert(alert.Resolve(rating.Time, "mended"))
	l.stop()
	l.awaitText(`"state":"resolved"`, seen)
	l.awaitText("hxmon/north/status offline", seen)
}

func TestNothingIsPublishedUnlessAskedFor(t *testing.T) {
	t.Parallel()
	broker := testserver.StartMosquitto(t, testserver.MosquittoOptions{})
	seen := watch(t, broker, "#")
	l := listen(t, plantWith(t, plainBroker(broker.URL), "plant/a"), SubscriberOptions{}).connected()
	l.PublishRating("E-1", &result.Rating{Exchanger: "E-1"})
	l.PublishAlert(alerts.Alert{Kind: alerts.System})
	l.stop()
	broker.Publish("end", "1")
	if l.awaitText("end 1", seen); seen() != "end 1\n" {
		t.Errorf("published: %s", seen())
	}
}

func TestTheOutboxIsBoundedAndRatingsDoNotDisplaceAlerts(t *testing.T) {
	s := NewSubscriber(plantWith(t, "{url: tcp://127.0.0.1, publish: true}", "a"), SubscriberOptions{})
	s.PublishAlert(alerts.Alert{Kind: alerts.System})
	for range minOutbox + 7 {
		s.PublishRating("E-1", &result.Rating{Exchanger: "E-1"})
	}
	box := s.links[0].outbox
	topic, _, _ := box.alerts[0].encode("root")
	if len(box.ratings) != minOutbox || s.Counters().Unpublished != 7 || topic != "root/_system/alert/system" {
		t.Errorf("ratings: %d; alerts: %v; counters: %+v", len(box.ratings), box.alerts, s.Counters())
	}
}
