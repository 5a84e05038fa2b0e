package ingest

import (
	"fmt"
	"strings"
	"testing"

	"github.com/hxmon/hxmon/internal/dev/testserver"
	"github.com/hxmon/hxmon/internal/model/sample"
)

func TestASparkplugNodesBirthDeathAndRebirth(t *testing.T) {
	t.Parallel()
	broker, payloads := testserver.StartMosquitto(t, testserver.MosquittoOptions{}), sparkplugPayloads(t)
	send := func(verb, payload string) { broker.Publish("spBv1.0/g/"+verb+"/n", string(payloads[payload])) }
	commands := watch(t, broker, "spBv1.0/+/NCMD/#")
	block := fmt.Sprintf("{url: %s, timestamps: arrival, subscriptions: [{topic: spBv1.0/#, request_rebirth: %%t}]}", broker.URL)
	l := listen(t, plantWith(t, fmt.Sprintf(block, false), "g/n/TI101", "g/n/TI102"), SubscriberOptions{}).connected()

	send("NDATA", "ndata")
	l.awaitTagProblem("g/n/TI101", "blind for want of a birth")
	if !strings.Contains(l.logged(), "blind for want of a birth") || commands() != "" {
		t.Errorf("commands: %q; log:\n%s", commands(), l.logged())
	}
	l.reload(plantWith(t, fmt.Sprintf(block, true), "g/n/TI101", "g/n/TI102"))
	l.awaitText("Node Control/Rebirth", commands)
	send("NBIRTH", "nbirth")
	if s := l.awaitValue("g/n/TI101", 81.2); s.Hold != sample.Forever {
		t.Errorf("the value does not hold: %+v", s)
	}
	send("NDEATH", "ndeath")
	l.awaitGone("g/n/TI101")
	l.awaitTagProblem("g/n/TI102", "offline (NDEATH)")
	send("NBIRTH", "nbirth_swapped")
	send("NDATA", "ndata")
	l.awaitValue("g/n/TI102", 82.5)
	l.awaitValue("g/n/TI101", 90)

	broker.Kill()
	l.awaitGone("g/n/TI101")
	if count := strings.Count(commands(), "spBv1.0/g/NCMD/n "); count != 1 {
		t.Errorf("%d rebirth requests", count)
	}
}

func TestASilentSparkplugNodeIsAskedForItsBirth(t *testing.T) {
	t.Parallel()
	broker := testserver.StartMosquitto(t, testserver.MosquittoOptions{})
	commands := watch(t, broker, "#")
	l := listen(t, plantWith(t, fmt.Sprintf("{url: %s, request_rebirth: true, subscriptions: [spBv1.0/#, plant/#]}", broker.URL),
		"plant/E-1/TI101", "g/n/TI101"), SubscriberOptions{})
	l.awaitText("spBv1.0/g/NCMD/n ", commands)
	if l.Counters().RebirthRequests != 1 {
		t.Errorf("it asked %q", commands())
	}
}
