package main

import (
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
	if err := testserver.Await(client.Connect()); err != nil {
		log.Fatal(err)
	}
	if err := testserver.Await(client.Subscribe("plant/#", 1, func(mqtt.Client, mqtt.Message) { count.Add(1) })); err != nil {
		log.Fatal(err)
	}
	for parent := os.Getppid(); os.Getppid() == parent; time.Sleep(time.Second) {
		fmt.Println(count.Load())
	}
}

type counter struct{ *testserver.Process }

func startCounter(r *run, url string) counter {
	self, err := os.Executable()
	r.check(err)
	c := counter{testserver.Start(r, "env", counterVariable+"="+url, self)}
	testserver.Eventually(r, func() error {
		_, err := c.count()
		return err
	})
	return c
}

func (c counter) count() (int64, error) {
	output := strings.TrimSpace(c.Output())
	return strconv.ParseInt(output[strings.LastIndexByte(output, '\n')+1:], 10, 64)
}
