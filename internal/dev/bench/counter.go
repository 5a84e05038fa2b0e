package main

import (
	"cmp"
	"fmt"
	"log"
	"os"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	mqtt "github.com/eclipse/paho.mqtt.golang"

	"github.com/hxmon/hxmon/internal/dev/testserver"
)

// counterVariable holds a broker's URL, and makes this program the baseline: a stock paho subscriber that only counts.
const counterVariable = "HXMON_BENCH_COUNTER"

// countMessages prints the count once a second, until its parent is gone.
func countMessages(url string) {
	var count atomic.Int64
	client := mqtt.NewClient(mqtt.NewClientOptions().AddBroker(url).SetClientID("counter"))
	connected := testserver.Await(client.Connect())
	subscribed := testserver.Await(client.Subscribe("plant/#", 1, func(mqtt.Client, mqtt.Message) { count.Add(1) }))
	if err := cmp.Or(connected, subscribed); err != nil {
		log.Fatal(err)
	}
	for parent := os.Getppid(); os.Getppid() == parent; time.Sleep(time.Second) {
		fmt.Println(count.Load())
	}
}

func startCounter(r *run, url string) *testserver.Process {
	self, err := os.Executable()
	r.check(err)
	counter := testserver.Start(r, "env", counterVariable+"="+url, self)
	testserver.Eventually(r, func() error {
		_, err := countOf(counter)
		return err
	})
	return counter
}

func countOf(counter *testserver.Process) (int64, error) {
	output := strings.TrimSpace(counter.Output())
	return strconv.ParseInt(output[strings.LastIndexByte(output, '\n')+1:], 10, 64)
}
