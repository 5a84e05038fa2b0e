package ingest

import (
	"fmt"
	"strconv"
	"strings"
	"testing"
	"time"

	nats "github.com/nats-io/nats-server/v2/server"

	"github.com/hxmon/hxmon/internal/dev/testserver"
	"github.com/hxmon/hxmon/internal/model/sample"
)

func plainBroker(url string) string {
	return fmt.Sprintf("{url: %q, subscriptions: [{topic: plant/#}]}", url)
}

func TestStartsWithTheBrokerDownAndSurvivesItsRestart(t *testing.T) {
	t.Parallel()
	broker := testserver.StartMosquitto(t, testserver.MosquittoOptions{})
	broker.Kill()
	l := listen(t, plantWith(t, plainBroker(broker.URL), "plant/a"), SubscriberOptions{})
	l.awaitDetail("check that the broker runs")
	l.awaitTagProblem("plant/a", "is not connected")

	for round := range 2 {
		broker.Restart()
		l.connected()
		broker.Publish("plant/a", strconv.Itoa(80+round))
		<-l.Ready()
		l.awaitValue("plant/a", float64(80+round))
		broker.Kill()
		l.awaitDetail("cannot connect")
	}
	if logged := l.logged(); l.Counters().Reconnects != 1 || strings.Contains(logged, "another client") {
		t.Errorf("reconnects: %d; log:\n%s", l.Counters().Reconnects, logged)
	}
}

func TestBacklogKeepsItsTimesAndUndatedValuesDoNotPassAsFresh(t *testing.T) {
	t.Parallel()
	broker := testserver.StartMosquitto(t, testserver.MosquittoOptions{})
	cfg := plantWith(t, plainBroker(broker.URL), "plant/dated", "plant/bare")
	listen(t, cfg, SubscriberOptions{}).connected().stop()

	const backlog = 110 // Several of the broker's windows.
	start := time.Now().Add(-time.Hour).Truncate(time.Second)
	for i := range backlog {
		broker.Publish("plant/bare", strconv.Itoa(i))
		broker.Publish("plant/dated", stamped(float64(i), start.Add(time.Duration(i)*time.Second)))
	}
	l := listen(t, cfg, SubscriberOptions{}).connected()
	l.awaitValue("plant/dated", backlog-1)
	for i, s := range l.samples["plant/dated"] {
		if s.Value != float64(i) || s.Time != start.Add(time.Duration(i)*time.Second).UnixNano() {
			t.Fatalf("sample %d is %+v", i, s)
		}
	}
	if got := l.samples["plant/bare"]; len(got) != 0 || l.Counters().Undated != backlog || len(l.TopicProblems()) != 0 {
		t.Errorf("undated samples passed: %d; counters: %+v; problems: %v", len(got), l.Counters(), l.TopicProblems())
	}
	broker.Publish("plant/bare", "500")
	l.awaitValue("plant/bare", 500)
	l.stop()

	// After a short absence, a queued value is fresh for what is left of its max_age.
	broker.Publish("plant/bare", "501")
	l = listen(t, cfg, SubscriberOptions{LastHeard: time.Now().Add(-time.Minute)})
	if s := l.awaitValue("plant/bare", 501); s.Hold <= 0 || s.Hold > 4*time.Minute || len(l.samples["plant/bare"]) != 1 {
		t.Errorf("samples: %+v", l.samples)
	}
}

func TestRetainedValues(t *testing.T) {
	t.Parallel()
	broker := testserver.StartMosquitto(t, testserver.MosquittoOptions{})
	old := time.Now().Add(-3 * time.Hour).Truncate(time.Second)
	broker.Retain("plant/bare", "1")
	broker.Retain("plant/dated", stamped(2, old))
	broker.Retain("trusted/bare", "3")
	l := listen(t, plantWith(t, fmt.Sprintf("{url: %s, subscriptions: [plant/#, {topic: trusted/#, trust_undated: true}]}", broker.URL),
		"plant/bare", "plant/dated", "trusted/bare"), SubscriberOptions{})

	l.awaitValue("trusted/bare", 3)
	if s := l.awaitValue("plant/dated", 2); s.Time != old.UnixNano() || l.tag("plant/dated").Status != "stale" {
		t.Errorf("the dated value is %+v, %+v", s, l.tag("plant/dated"))
	}
	l.awaitTagProblem("plant/bare", "its age is unknown")
	if l.collect(); len(l.samples["plant/bare"]) != 0 || l.tag("plant/bare").Status != "stale" {
		t.Errorf("the bare value passed as fresh: %+v", l.tag("plant/bare"))
	}
	broker.Retain("trusted/bare", "")
	l.awaitGone("trusted/bare")
}

func TestBadMessagesAreCountedAndDoNotStopIntake(t *testing.T) {
	t.Parallel()
	broker := testserver.StartMosquitto(t, testserver.MosquittoOptions{})
	l := listen(t, plantWith(t, fmt.Sprintf("{url: %s, max_message_size: 1MB, subscriptions: [plant/#]}", broker.URL), "plant/a"),
		SubscriberOptions{}).connected()
	broker.Publish("plant/huge", strings.Repeat("7", 3e6))
	broker.Publish("plant/deep", strings.Repeat("[", 9e5))
	for i := range 100 {
		broker.Publish("plant/junk/"+strconv.Itoa(i), `{"value":`)
	}
	broker.Publish("plant/a", `{"value":81.2,"padding":"`+strings.Repeat("x", 9e5)+`"}`)
	l.awaitValue("plant/a", 81.2)

	problems := l.TopicProblems()
	if c := l.Counters(); c.Oversized != 1 || c.Malformed != 101 || c.Reconnects != 0 || len(problems) != 102 {
		t.Fatalf("counters: %+v; problems: %d", c, len(problems))
	}
	if !strings.Contains(problems[0].Reason, "nested") || !strings.Contains(problems[1].Reason, "3000000 bytes is larger than max_message_size") {
		t.Errorf("problems: %+v", problems[:2])
	}
	if lines := strings.Count(l.logged(), "problem with a topic"); lines == 0 || lines > 30 {
		t.Errorf("%d lines were logged for 102 bad messages", lines)
	}
}

func TestFailoverAndSeveralBrokers(t *testing.T) {
	t.Parallel()
	var brokers [3]*testserver.Mosquitto
	for i := range brokers {
		brokers[i] = testserver.StartMosquitto(t, testserver.MosquittoOptions{})
	}
	l := listen(t, plantWith(t, fmt.Sprintf("[{url: [%s, %s], subscriptions: [plant/#]}, {url: %s, subscriptions: [utility/#]}]",
		brokers[0].URL, brokers[1].URL, brokers[2].URL), "plant/a", "utility/b"), SubscriberOptions{}).connected()
	brokers[0].Publish("plant/a", "1")
	l.awaitValue("plant/a", 1)

	brokers[0].Kill()
	l.awaitDetail("connected to " + brokers[1].URL)
	brokers[1].Publish("plant/a", "2")
	brokers[2].Publish("utility/b", "3")
	l.awaitValue("plant/a", 2)
	l.awaitValue("utility/b", 3)
}

func TestReloadSwapsTagsSubscriptionsAndBrokers(t *testing.T) {
	t.Parallel()
	broker := testserver.StartMosquitto(t, testserver.MosquittoOptions{})
	block := func(url, filters string) string { return fmt.Sprintf("{url: %s, subscriptions: [%s]}", url, filters) }
	l := listen(t, plantWith(t, block(broker.URL, "plant/#, old/#"), "plant/a", "plant/b"), SubscriberOptions{}).connected()
	broker.Publish("plant/a", "1")
	broker.Publish("plant/b", "2")
	broker.Publish("plant/c", "3")
	l.awaitText("good", func() string { return l.tag("plant/c").Status })

	// The samples are still queued, and b moves to another index.
	l.reload(plantWith(t, block(broker.URL, "plant/#, new/#"), "plant/b", "plant/c", "new/d"))
	if l.collect(); len(l.samples) != 2 || l.samples["plant/b"][0].Value != 2 || l.samples["plant/c"][0].Value != 3 {
		t.Fatalf("samples: %+v", l.samples)
	}
	l.awaitText("good", func() string { broker.Publish("new/d", "4"); return l.tag("new/d").Status })
	broker.Publish("old/e", "5")
	broker.Publish("new/d", "6")
	l.awaitValue("new/d", 6)
	if l.Counters().Reconnects != 0 || len(l.TopicProblems()) != 0 {
		t.Errorf("counters: %+v; problems: %v", l.Counters(), l.TopicProblems())
	}

	other := testserver.StartMosquitto(t, testserver.MosquittoOptions{})
	l.reload(plantWith(t, block(other.URL, "plant/#"), "plant/b"))
	l.connected()
	other.Publish("plant/b", "7")
	l.awaitValue("plant/b", 7)
}

// startEmbeddedBroker starts the broker that the demo uses, and returns its URL.
func startEmbeddedBroker(t *testing.T, users ...*nats.User) string {
	t.Helper()
	address := testserver.FreeAddress(t)
	port, _ := strconv.Atoi(address[strings.LastIndex(address, ":")+1:])
	server, err := nats.NewServer(&nats.Options{
		ServerName: "test", Users: users, DontListen: true, NoSigs: true, JetStream: true, StoreDir: t.TempDir(),
		MQTT: nats.MQTTOpts{Host: "127.0.0.1", Port: port},
	})
	if err != nil {
		t.Fatal(err)
	}
	server.Start()
	t.Cleanup(func() { server.Shutdown(); server.WaitForShutdown() })
	return "tcp://" + address
}

func TestTheEmbeddedBrokerServes(t *testing.T) {
	t.Parallel()
	url := startEmbeddedBroker(t)
	cfg := plantWith(t, plainBroker(url), "plant/E-101/TI101")
	l := listen(t, cfg, SubscriberOptions{}).connected()
	gateway := testserver.ConnectMQTT(t, url, "gateway")
	publish := func(qos byte, payload string) {
		if err := testserver.Await(gateway.Publish("plant/E-101/TI101", qos, false, payload)); err != nil {
			t.Fatal(err)
		}
	}
	for qos := range byte(2) {
		publish(qos, strconv.Itoa(int(qos)))
		l.awaitValue("plant/E-101/TI101", float64(qos))
	}
	l.stop()

	at := time.Now().Truncate(time.Second)
	publish(1, stamped(2, at))
	listen(t, cfg, SubscriberOptions{}).connected().awaitSample("plant/E-101/TI101", func(s sample.Sample) bool {
		return s.Value == 2 && s.Time == at.UnixNano()
	})
}
