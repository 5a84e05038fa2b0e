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

const (
	// A receiver that fails for this long raises an alert. Restarts and short outages stay below it.
	receiverAlertAfter = 30 * time.Minute
	// A refusal that will not pass by itself raises one sooner, once a few tries have confirmed it.
	refusalAlertAfter = 3 * time.Second
	// A store that is busy for less than this is no fault: a backfill may be writing.
	busyAlertAfter = time.Minute
	// overloadHold makes one alert of the drops of a daemon at its limit.
	overloadHold = 15 * time.Minute
)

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
		e.log.errorOnceAMinute("cannot read the store", zap.Error(err))
	}
	c := condition{started: true, outboxLimit: e.cfg.OutboxLimit, overloaded: e.overloaded(), firing: map[alerts.Kind]int{}}
	for record := range e.dispatcher.Firing {
		c.firing[record.Kind]++
	}
	fault := e.pending.fault
	if fault != nil && (!store.IsBusy(fault) || time.Since(e.pending.since) > busyAlertAfter) {
		c.storeFault = fault.Error()
	}
	for _, name := range slices.Sorted(maps.Keys(e.senders.byQueue)) {
		r := receiver{store.FindQueue(queues, name), e.senders.byQueue[name].Status()}
		c.receivers = append(c.receivers, r)
		c.outboxBytes += r.Bytes
	}
	e.live.condition.Store(&c)
	if err == nil {
		e.reportSystemAlerts(&c)
	}
}

func (e *engine) overloaded() bool {
	dropped := e.subscriber.Counters().Dropped
	if dropped > e.dropped {
		e.dropped, e.lastDrop = dropped, time.Now()
	}
	return time.Since(e.lastDrop) < overloadHold
}

// finding is what is wrong with one part. A part that has none is sound.
type finding struct {
	severity alerts.Severity
	// message is empty for a part that is neither bad enough to raise an alert nor sound enough to end one.
	message string
}

func (e *engine) reportSystemAlerts(c *condition) {
	findings := map[string]finding{}
	if c.storeFault != "" {
		findings[storePart] = finding{alerts.Critical, fmt.Sprintf("hxmon cannot write to its store in %s: %s. Check whether the disk is full, and free some space. "+
			"Alerts are still sent, and the latest %d windows wait in memory.", e.cfg.DataDir, c.storeFault, maxHeldWindows)}
	}
	// The outbox's alert comes with half its room left to act in, and ends at a quarter so that it does not chatter.
	if c.outboxBytes > c.outboxLimit/2 {
		findings[outboxPart] = finding{alerts.Warning, c.describeOutbox() + ". At the limit its oldest points are dropped. Check InfluxDB and the notifiers, or raise storage.outbox_limit."}
	} else if c.outboxBytes > c.outboxLimit/4 {
		findings[outboxPart] = finding{}
	}
	if c.overloaded {
		findings[intakePart] = finding{alerts.Warning, "Samples arrive faster than hxmon can take them, and some were dropped. Check the machine's load and disk, or split the plant between two daemons."}
	}
	for _, r := range c.receivers {
		switch {
		case r.NeedsPerson && time.Since(r.Since) > refusalAlertAfter:
			findings[r.Name] = finding{alerts.Warning, fmt.Sprintf("Nothing can reach %s until a setting is put right. What it misses waits on disk: %s.", r.Name, r.Fault)}
		case r.Fault != "" && time.Since(r.Since) > receiverAlertAfter:
			findings[r.Name] = finding{alerts.Warning, fmt.Sprintf("Nothing has reached %s for %.0f minutes, and %d items wait on disk: %s.", r.Name, time.Since(r.Since).Minutes(), r.Items, r.Fault)}
		case r.Fault != "" || r.Items > 0 && r.Sent == 0:
			findings[r.Name] = finding{}
		}
	}
	now := e.now()
	for alert := range e.dispatcher.Firing {
		if alert.Kind != alerts.System {
			continue
		}
		if _, standing := findings[alert.Tag]; !standing {
			e.dispatcher.Report(alert.Resolve(now, "the fault is over"), now)
		}
		delete(findings, alert.Tag)
	}
	for _, part := range slices.Sorted(maps.Keys(findings)) {
		f := findings[part]
		if f.message != "" {
			e.dispatcher.Report(alerts.Alert{Kind: alerts.System, Site: e.cfg.Site, Tag: part, Severity: f.severity, Message: f.message}.Fire(now), now)
		}
	}
}

func (c *condition) describeOutbox() string {
	return fmt.Sprintf("The outbox holds %.1f of %.0f MB", float64(c.outboxBytes)/1e6, float64(c.outboxLimit)/1e6)
}

// Health is ready while data can come in and be stored. A receiver that is down loses nothing, so it only shows.
func (l *live) Health() plant.Health {
	c := l.condition.Load()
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
