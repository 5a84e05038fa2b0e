package daemon

import (
	"net/http"
	"sync/atomic"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/model/result"
)

// counters are written by the engine and read by each scrape.
type counters struct {
	ratings                                     [len(result.Statuses)]atomic.Uint64
	revisions, lostWindows, clockJumps          atomic.Uint64
	commits, commitFailures, commitMicroseconds atomic.Uint64
	reloads, reloadFailures                     atomic.Uint64
	// lastWindow is the Unix time of the start of the last closed window.
	lastWindow atomic.Int64
}

func (e *engine) metricsHandler() http.Handler {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}), collector{e})
	// A compressor takes more memory than all the metrics.
	return promhttp.HandlerFor(registry, promhttp.HandlerOpts{DisableCompression: true})
}

// collector reads the metrics at each scrape. There is no series an exchanger: those are InfluxDB's job.
type collector struct{ engine *engine }

// Describe sends nothing, because brokers and receivers change with the config.
func (collector) Describe(chan<- *prometheus.Desc) {}

func (c collector) Collect(out chan<- prometheus.Metric) {
	scrape(out).intake(c.engine)
	scrape(out).core(c.engine)
	scrape(out).delivery(c.engine)
}

type scrape chan<- prometheus.Metric

// add takes no label, or one label's name and value.
func (s scrape) add(kind prometheus.ValueType, name, help string, value float64, label ...string) {
	half := len(label) / 2
	desc := prometheus.NewDesc("hxmon_"+name, help, label[:half], nil)
	metric, err := prometheus.NewConstMetric(desc, kind, value, label[half:]...)
	if err != nil {
		metric = prometheus.NewInvalidMetric(desc, err)
	}
	s <- metric
}

func (s scrape) counter(name, help string, value uint64, label ...string) {
	s.add(prometheus.CounterValue, name+"_total", help, float64(value), label...)
}

func (s scrape) gauge(name, help string, value int64, label ...string) {
	s.add(prometheus.GaugeValue, name, help, float64(value), label...)
}

func (s scrape) flag(name, help string, set bool, label ...string) {
	var value int64
	if set {
		value = 1
	}
	s.gauge(name, help, value, label...)
}

func (s scrape) intake(e *engine) {
	for _, broker := range e.subscriber.Brokers() {
		s.flag("mqtt_connected", "Whether the broker is connected.", broker.Connected, "broker", broker.Name)
	}
	n := e.subscriber.Counters()
	s.counter("mqtt_messages", "Messages received.", n.Messages)
	s.counter("mqtt_received_bytes", "Payload bytes received.", n.Bytes)
	s.counter("mqtt_malformed_messages", "Messages that could not be decoded.", n.Malformed)
	s.counter("mqtt_oversized_messages", "Messages above the size limit.", n.Oversized)
	s.counter("mqtt_reconnects", "Connections after the first.", n.Reconnects)
	s.counter("mqtt_published", "Ratings and alerts that a broker took.", n.Published)
	s.counter("mqtt_unpublished", "Ratings and alerts that could not be published.", n.Unpublished)
	s.counter("sparkplug_sequence_gaps", "Gaps in Sparkplug sequence numbers.", n.SequenceGaps)
	s.counter("sparkplug_rebirth_requests", "Sparkplug rebirth requests sent.", n.RebirthRequests)
	s.counter("samples", "Values of configured tags passed to the core.", n.Samples)
	s.counter("samples_dropped", "Samples that found the intake queue full.", n.Dropped)
	s.counter("samples_undated", "Retained or queued values left out because their age is unknown.", n.Undated)
	s.counter("samples_wrong_clock", "Values whose timestamp was replaced by their arrival time.", n.WrongClock)
}

func (s scrape) core(e *engine) {
	n := &e.counts
	s.flag("ready", "Whether /readyz answers 200.", e.live.Health().Ready)
	s.gauge("exchangers", "Exchangers in the config.", int64(len(e.live.Config().Exchangers)))
	for i, status := range result.Statuses {
		s.counter("ratings", "Windows closed.", n.ratings[i].Load(), "status", string(status))
	}
	s.gauge("last_window_timestamp_seconds", "Start of the last closed window.", n.lastWindow.Load())
	s.counter("ratings_revised", "Windows rated again from late samples.", n.revisions.Load())
	s.counter("ratings_lost", "Windows given up while the store could not be used.", n.lostWindows.Load())
	s.counter("clock_jumps", "Jumps of the system clock.", n.clockJumps.Load())
	s.counter("config_reloads", "Reloads of the config.", n.reloads.Load(), "result", "ok")
	s.counter("config_reloads", "Reloads of the config.", n.reloadFailures.Load(), "result", "refused")
	s.gauge("store_size_bytes", "Size of the store on disk.", e.store.Size())
	s.counter("store_commits", "Transactions of results.", n.commits.Load())
	s.counter("store_commit_failures", "Transactions of results that failed.", n.commitFailures.Load())
	s.add(prometheus.CounterValue, "store_commit_seconds_total", "Time spent in transactions of results.", float64(n.commitMicroseconds.Load())/1e6)
}

func (s scrape) delivery(e *engine) {
	c := e.live.condition.Load()
	for _, kind := range alerts.Kinds() {
		s.gauge("alerts_firing", "Alerts that are firing.", int64(c.firing[kind]), "kind", string(kind))
	}
	s.gauge("outbox_limit_bytes", "The cap on the outbox.", c.outboxLimit)
	for _, r := range c.receivers {
		queue := []string{"queue", r.Name}
		s.flag("outbox_delivering", "Whether the last try to deliver succeeded.", r.Fault == "", queue...)
		s.gauge("outbox_waiting", "Points or notices that wait.", r.Items, queue...)
		s.gauge("outbox_waiting_bytes", "Size of what waits.", r.Bytes, queue...)
		s.counter("outbox_sent", "Points or notices delivered.", r.Sent, queue...)
		s.counter("outbox_failures", "Tries to deliver that failed.", r.Failures, queue...)
		s.counter("outbox_rejected", "Points or notices refused for good and set aside.", r.Rejected, queue...)
		s.counter("outbox_dropped", "Points or notices dropped at the cap.", uint64(r.Dropped), queue...)
	}
}
