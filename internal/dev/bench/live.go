package main

import (
	"cmp"
	"flag"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"time"

	"github.com/hxmon/hxmon/internal/dev/testserver"
)

var qosFlag = flag.Int("qos", -1, "in the live case, publish at this QoS only (default: 0, then 1)")

// livePlant is a daemon with every feature on, between a real broker and a real InfluxDB.
type livePlant struct {
	*daemon
	feed     *feed
	interval time.Duration
	broker   *testserver.Mosquitto
	influx   *testserver.InfluxDB
}

// startLivePlant starts all but the feed.
func startLivePlant(r *run, f *feed, interval time.Duration) *livePlant {
	var options testserver.MosquittoOptions
	if f.hertz > 1 {
		options.Config = "max_queued_messages 1000" // A flood must not fill the machine's memory.
	}
	p := &livePlant{feed: f, interval: interval, broker: testserver.StartMosquitto(r, options), influx: testserver.StartInfluxDB(r)}
	hook := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))
	r.Cleanup(hook.Close)
	p.daemon = newDaemon(r, fmt.Sprintf("interval: %v\nmqtt: {url: %q, publish: true, subscriptions: [%q]}\nnotify: [{type: webhook, url: %q}]\n",
		interval, p.broker.URL, f.filter(), hook.URL)+p.influx.Config()+f.exchangersConfig())
	p.start()
	return p
}

// liveResult is what a daemon took, in shares of one core and in MB.
type liveResult struct{ cpu, baselineCPU, peakMB float64 }

// measure feeds the plant for a whole number of windows, beside the baseline if there is one, and checks that nothing was lost.
func (p *livePlant) measure(windows int, baseline *testserver.Process) liveResult {
	r := p.r
	length := max(cmp.Or(*lengthFlag, time.Duration(windows)*p.interval).Truncate(p.interval), p.interval)
	r.note("peak memory at start-up", "%.1f MB", costOf(r, p.Process).peakMB)
	stop := p.feed.start(r, p.broker.Address)
	// The first window has too little data to be rated, so measuring starts when the next one is half full.
	r.sleep(time.Until(time.Now().Add(2 * time.Second).Truncate(p.interval).Add(p.interval * 3 / 2)))

	var baselineBefore cost
	before, began, valuesBefore, metricsBefore := costOf(r, p.Process), time.Now(), p.feed.values.Load(), p.metrics()
	if baseline != nil {
		baselineBefore = costOf(r, baseline)
	}
	p.observe(length, fmt.Sprintf("%s-%d-qos%d", p.feed.format, p.feed.exchangers, p.feed.qos))
	after, seconds, values, metrics := costOf(r, p.Process), time.Since(began).Seconds(), float64(p.feed.values.Load()-valuesBefore), p.metrics()
	result := liveResult{cpu: (after.cpuSeconds - before.cpuSeconds) / seconds}
	r.note("load", "%.0f values a second for %.0f s", values/seconds, seconds)
	r.note("hxmon", "%.1f%% of a core, %.2f µs a value", 100*result.cpu, 1e6*result.cpu*seconds/values)
	if baseline != nil {
		result.baselineCPU = (costOf(r, baseline).cpuSeconds - baselineBefore.cpuSeconds) / seconds
		r.note("stock paho, counting only", "%.1f%% of a core, %.2f µs a value", 100*result.baselineCPU, 1e6*result.baselineCPU*seconds/values)
	}
	r.note("memory at the end", "%.1f MB, of which %.1f code and %.1f heap", after.residentMB, after.codeMB, metrics["go_memstats_heap_inuse_bytes"]/1e6)
	const ok = `hxmon_ratings_total{status="ok"}`
	lag := (float64(p.feed.values.Load()) - metrics["hxmon_samples_total"]) / (values / seconds)
	rated, due := metrics[ok]-metricsBefore[ok], float64(p.feed.exchangers*int(length/p.interval))
	r.target("keeping up", lag < 2 && rated == due && values/seconds > 0.99*float64(p.feed.exchangers*len(instruments)),
		"%.1f s behind, %.0f of %.0f windows ok", max(lag, 0), rated, due)

	stop()
	p.checkNothingLost()
	result.peakMB = costOf(r, p.Process).peakMB
	return result
}

// checkNothingLost gives what is under way a minute to arrive.
func (p *livePlant) checkNothingLost() {
	var dropped, unwritten float64
	for range 60 {
		p.r.sleep(time.Second)
		metrics := p.metrics()
		dropped, unwritten = float64(p.feed.values.Load())-metrics["hxmon_samples_total"], metrics["hxmon_ratings_total"]
		rows, err := p.influx.Query("SELECT count(status) FROM exchanger")
		p.r.check(err)
		if len(rows) > 0 {
			unwritten -= rows[0].Numbers["count"]
		}
		if dropped <= 0 && unwritten <= 0 {
			break
		}
	}
	p.r.target("dropped", dropped == 0 && unwritten <= 0, "%.0f values, %.0f ratings not in InfluxDB", dropped, max(unwritten, 0))
}

func benchLive(r *run) {
	for qos := range byte(2) {
		if *qosFlag >= 0 && *qosFlag != int(qos) {
			continue
		}
		r.step(func(r *run) {
			fmt.Printf("2,000 exchangers, 10 s windows, published at QoS %d\n", qos)
			plant := startLivePlant(r, &feed{exchangers: 2000, format: singleJSON, qos: qos}, 10*time.Second)
			baseline := startCounter(r, plant.broker.URL)
			result := plant.measure(6, baseline)
			counted, err := countOf(baseline)
			r.check(err)
			r.note("stock paho received", "%.1f%% of the messages", 100*float64(counted)/float64(plant.feed.messages.Load()))
			r.target("CPU against stock paho", result.cpu <= 0.85*result.baselineCPU, "%.2f, at most 0.85", result.cpu/result.baselineCPU)
			r.target("peak memory", result.peakMB <= 75, "%.1f MB, at most 75", result.peakMB)
		})
	}
}

// benchLarge holds each batched format against the live case, exchanger for exchanger.
func benchLarge(r *run) {
	const few, many = 2000, 20000
	var small liveResult
	r.step(func(r *run) {
		fmt.Println("2,000 exchangers, one JSON value a message, 10 s windows")
		small = startLivePlant(r, &feed{exchangers: few, format: singleJSON}, 10*time.Second).measure(6, nil)
		r.note("peak memory", "%.1f MB", small.peakMB)
	})
	for _, format := range []string{kepware, sparkplug} {
		r.step(func(r *run) {
			fmt.Printf("20,000 exchangers, %s batches of %d, 1 min windows\n", format, exchangersPerBatch)
			large := startLivePlant(r, &feed{exchangers: many, format: format}, time.Minute).measure(2, nil)
			cpu, memory := large.cpu/many/(small.cpu/few), large.peakMB/many/(small.peakMB/few)
			r.target("CPU an exchanger against 2,000", cpu <= 1, "%.2f, at most 1", cpu)
			r.target("peak memory an exchanger, likewise", memory <= 1, "%.2f, at most 1 (%.0f MB in all)", memory, large.peakMB)
		})
	}
}

// benchFlood sends all that the machine can, and then looks at what became of the daemon.
func benchFlood(r *run) {
	flood := &feed{exchangers: 2000, format: kepware, qos: 1, hertz: 1000}
	plant := startLivePlant(r, flood, 10*time.Second)
	length := cmp.Or(*lengthFlag, time.Minute)
	stop := flood.start(r, plant.broker.Address)
	r.sleep(length / 2)
	halfway := costOf(r, plant.Process)
	plant.observe(length/2, "flood")
	stop()
	end, metrics := costOf(r, plant.Process), plant.metrics()
	sent, taken, dropped := float64(flood.values.Load()), metrics["hxmon_samples_total"], metrics["hxmon_samples_dropped_total"]
	r.note("load", "%.0f values a second", sent/length.Seconds())
	r.note("taken in", "%.0f a second, with %.0f dropped and counted by hxmon", taken/length.Seconds(), dropped)
	r.target("peak memory", end.peakMB <= 1.25*halfway.peakMB, "%.1f MB halfway, %.1f MB at the end", halfway.peakMB, end.peakMB)
	r.target("connection", metrics["hxmon_mqtt_reconnects_total"] == 0 && metrics["hxmon_mqtt_connected"] == 1, "%.0f reconnects", metrics["hxmon_mqtt_reconnects_total"])
	reported := strings.Contains(plant.Output(), "give hxmon more CPU")
	r.target("overload reported", reported || taken > 0.95*sent, "%t, with %.0f%% of the load taken in", reported, 100*taken/sent)
}
