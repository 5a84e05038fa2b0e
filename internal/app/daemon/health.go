package daemon

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"go.uber.org/zap"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/storage/outbox"
	"github.com/hxmon/hxmon/internal/storage/store"
)

// A receiver that fails for this long raises an alert. Restarts and short outages stay below it.
const receiverPatience = 30 * time.Minute

// The parts of hxmon that a system alert can be about, besides the receivers' queues.
const (
	storePart  = "store"
	outboxPart = "outbox"
	intakePart = "intake"
)

// condition is the daemon's health at the last tick. It is replaced whole and never changed.
type condition struct {
	// started is false until the first tick.
	started    bool
	storeFault string
	// outboxBytes is measured against outboxLimit.
	outboxBytes, outboxLimit int64
	receivers                []receiver
	// overloaded says that samples were dropped lately.
	overloaded bool
	firing     map[alerts.Kind]int
}

type receiver struct {
	store.Queue
	outbox.Status
}

func (e *engine) checkHealth() {
	queues, err := store.Read(e.ctx, e.store, (*store.View).Queues)
	if err != nil {
		e.log.complain("cannot read the store", zap.Error(err))
	}
	c := condition{started: true, outboxLimit: e.cfg.OutboxLimit, overloaded: e.overloaded(), firing: e.desk.Count()}
	// A backfill that kept the store busy for once is no fault.
	if fault := e.pending.fault; fault != nil && (!store.IsBusy(fault) || time.Since(e.pending.since) > time.Minute) {
		c.storeFault = fault.Error()
	}
	running := e.senders.byQueue()
	for _, name := range slices.Sorted(maps.Keys(running)) {
		r := receiver{Queue: store.Queue{Name: name}, Status: running[name].Status()}
		if i := slices.IndexFunc(queues, func(q store.Queue) bool { return q.Name == name }); i >= 0 {
			r.Queue = queues[i]
		}
		c.receivers, c.outboxBytes = append(c.receivers, r), c.outboxBytes+r.Bytes
	}
	e.live.mu.Lock()
	e.live.condition = c
	e.live.mu.Unlock()
	if err == nil {
		e.judgeSystem(&c)
	}
}

// overloaded holds for a while after each drop, so that a daemon at its limit raises one alert.
func (e *engine) overloaded() bool {
	if dropped := e.subscriber.Counters().Dropped; dropped > e.dropped {
		e.dropped, e.lastDrop = dropped, time.Now()
	}
	return !e.lastDrop.IsZero() && time.Since(e.lastDrop) < 15*time.Minute
}

// finding is what is wrong with one part. A part that has none is sound.
type finding struct {
	severity alerts.Severity
	// message is empty for a part that is neither bad enough to raise an alert nor sound enough to end one.
	message string
}

func (e *engine) judgeSystem(c *condition) {
	findings := map[string]finding{}
	if c.storeFault != "" {
		findings[storePart] = finding{alerts.Critical, fmt.Sprintf("hxmon cannot write to its store in %s: %s. Check whether the disk is full, and free some space. "+
			"Alerts are still sent, and the latest %d windows wait in memory.", e.cfg.DataDir, c.storeFault, maxHeldWindows)}
	}
	if c.outboxBytes > c.outboxLimit/2 {
		findings[outboxPart] = finding{alerts.Warning, c.describeOutbox() + ". At the limit its oldest points are dropped. Check InfluxDB and the notifiers, or raise storage.outbox_limit."}
	} else if c.outboxBytes > c.outboxLimit/4 {
		findings[outboxPart] = finding{}
	}
	if c.overloaded {
		findings[intakePart] = finding{alerts.Warning, "Samples arrive faster than hxmon can take them, and some were dropped. Check the machine's load and disk, or split the plant between two daemons."}
	}
	for _, r := range c.receivers {
		if r.Fault != "" && time.Since(r.Since) > receiverPatience {
			findings[r.Name] = finding{alerts.Warning, fmt.Sprintf("Nothing has reached %s for %.0f minutes, and %d items wait on disk: %s.", r.Name, time.Since(r.Since).Minutes(), r.Items, r.Fault)}
		} else if r.Fault != "" || r.Items > 0 && r.Sent == 0 {
			findings[r.Name] = finding{}
		}
	}
	now := e.now()
	for _, alert := range e.desk.SystemAlerts() {
		if _, standing := findings[alert.Tag]; !standing {
			e.desk.Report(alert.Resolve(now, "the fault is over"), now)
		}
		delete(findings, alert.Tag)
	}
	for _, part := range slices.Sorted(maps.Keys(findings)) {
		if f := findings[part]; f.message != "" {
			e.desk.Report(alerts.Alert{Kind: alerts.System, Site: e.cfg.Site, Tag: part, Severity: f.severity, Message: f.message}.Fire(now), now)
		}
	}
}

func (c *condition) describeOutbox() string {
	return fmt.Sprintf("The outbox holds %.1f of %.0f MB", float64(c.outboxBytes)/1e6, float64(c.outboxLimit)/1e6)
}

func (l *live) lastCondition() condition {
	l.mu.RLock()
	defer l.mu.RUnlock()
	return l.condition
}

// Health is ready while data can come in and be stored. A receiver that is down loses nothing, so it only shows.
func (l *live) Health() plant.Health {
	c := l.lastCondition()
	health := plant.Health{Ready: c.started && c.storeFault == ""}
	add := func(name string, ok bool, detail string) {
		health.Components = append(health.Components, plant.Component{Name: name, OK: ok, Detail: detail})
	}
	for _, broker := range l.engine.subscriber.Brokers() {
		health.Ready = health.Ready && broker.Connected
		add(strings.TrimSuffix("mqtt/"+broker.Name, "/"), broker.Connected && len(broker.Problems) == 0, broker.Detail)
	}
	if c.overloaded {
		add(intakePart, false, "samples have been dropped in the last 15 minutes")
	}
	add(storePart, c.storeFault == "", cmp.Or(c.storeFault, fmt.Sprintf("%.1f MB on disk", float64(l.engine.store.Size())/1e6)))
	add(outboxPart, c.outboxBytes <= c.outboxLimit/2, c.describeOutbox())
	for _, r := range c.receivers {
		detail := fmt.Sprintf("%d waiting, %d sent", r.Items, r.Sent)
		if r.Rejected > 0 {
			detail += fmt.Sprintf(", %d rejected and set aside (%s)", r.Rejected, r.LastRejection)
		}
		if r.Fault != "" {
			detail = r.Fault + "; " + detail
		}
		add(r.Name, r.Fault == "", detail)
	}
	health.Components = append(health.Components, l.engine.reports.Health()...)
	return health
}
