package daemon

import (
	"context"
	"maps"
	"slices"
	"sync"
	"time"

	"go.uber.org/zap"

	"github.com/hxmon/hxmon/alerts/notify"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/dispatch"
	"github.com/hxmon/hxmon/internal/storage/outbox"
	"github.com/hxmon/hxmon/internal/storage/store"
)

// shutdownWait is how long a shutdown waits for the outbox to empty.
const shutdownWait = 3 * time.Second

// senders runs a sender for InfluxDB and one for each notifier. Only the engine uses it.
type senders struct {
	store *store.Store
	log   *zap.Logger

	points    *outbox.PointSender
	notifiers map[string]*notifierSender
	// byQueue holds each running sender, by the name of its queue.
	byQueue map[string]runningSender
	finish  chan struct{}
	running sync.WaitGroup
}

type runningSender struct {
	*outbox.Sender
	cancel context.CancelFunc
}

type notifierSender struct {
	*outbox.NoticeSender
	resendEvery time.Duration
	lastResend  time.Time
}

func newSenders(db *store.Store, log *zap.Logger) *senders {
	return &senders{store: db, log: log, notifiers: map[string]*notifierSender{}, byQueue: map[string]runningSender{}, finish: make(chan struct{})}
}

func (s *senders) launch(queue string, sender *outbox.Sender, closeIdle func()) {
	ctx, cancel := context.WithCancel(context.Background())
	s.byQueue[queue] = runningSender{sender, cancel}
	s.running.Go(func() {
		defer closeIdle()
		sender.Run(ctx, s.finish)
	})
}

func (s *senders) end(queue string) {
	s.byQueue[queue].cancel()
	delete(s.byQueue, queue)
}

// configure keeps the senders that stay in the config running, so that no notice under way is sent twice.
func (s *senders) configure(cfg *config.Config) {
	switch {
	case cfg.InfluxDB != nil && s.points != nil:
		s.points.Configure(*cfg.InfluxDB)
	case cfg.InfluxDB != nil:
		s.points = outbox.NewPointSender(s.store, cfg, s.log)
		s.launch(outbox.InfluxQueue, s.points.Sender, s.points.Close)
	case s.points != nil:
		s.points = nil
		s.end(outbox.InfluxQueue)
	}
	for name := range s.notifiers {
		if !slices.ContainsFunc(cfg.Notifiers, func(n config.Notifier) bool { return n.Name == name }) {
			delete(s.notifiers, name)
			s.end(outbox.NotifierQueue(name))
		}
	}
	for _, settings := range cfg.Notifiers {
		s.configureNotifier(settings)
	}
}

func (s *senders) configureNotifier(settings config.Notifier) {
	notifier, err := notify.New(settings)
	if err != nil {
		s.log.Error("a notifier cannot be used; its notices wait", zap.String("notifier", settings.Name), zap.Error(err))
		return
	}
	sender := s.notifiers[settings.Name]
	if sender == nil {
		sender = &notifierSender{NoticeSender: outbox.NewNoticeSender(s.store, settings.Name, notifier, s.log)}
		s.notifiers[settings.Name] = sender
		s.launch(outbox.NotifierQueue(settings.Name), sender.Sender, func() {})
	} else {
		sender.Configure(notifier)
	}
	sender.resendEvery, sender.lastResend = settings.ResendEvery(), time.Time{}
}

func (s *senders) failing(notifier string) bool {
	sender := s.notifiers[notifier]
	return sender == nil || sender.Status().Fault != ""
}

// committed says that the outbox holds all that there is to send.
func (s *senders) committed() {
	s.sendUnstored(nil)
	if s.points != nil {
		s.points.Wake()
	}
}

func (s *senders) sendUnstored(notices map[string][]*outbox.HeldNotice) {
	for name, sender := range s.notifiers {
		sender.SendUnstored(notices[name])
	}
}

// cancelResends keeps the renewal of an alert from following the notice of its end.
func (s *senders) cancelResends(notices map[string][]*outbox.HeldNotice) {
	for name := range notices {
		if sender, ok := s.notifiers[name]; ok && sender.Resend(nil) {
			sender.lastResend = time.Time{}
		}
	}
}

// resend renews the firing alerts at the receivers that would let them expire. Renewals bypass the outbox, which
// would otherwise grow for as long as such a receiver is down.
func (s *senders) resend(dispatcher *dispatch.Dispatcher) {
	for name, sender := range s.notifiers {
		if sender.resendEvery > 0 && time.Since(sender.lastResend) >= sender.resendEvery {
			sender.lastResend = time.Now()
			sender.Resend(dispatcher.Renewals(name))
		}
	}
}

func (s *senders) stop() {
	cancelAll := func() {
		for _, sender := range s.byQueue {
			sender.cancel()
		}
	}
	defer cancelAll()
	defer time.AfterFunc(shutdownWait, cancelAll).Stop()
	close(s.finish)
	s.running.Wait()
}

// configureSenders also removes the queues that no sender will drain. Points are kept for as long as their
// ratings, in case InfluxDB returns to the config.
func (e *engine) configureSenders() {
	e.senders.configure(e.cfg)
	e.statesRenewed = time.Time{}
	maps.DeleteFunc(e.pending.notices, func(name string, _ []*outbox.HeldNotice) bool { return e.senders.notifiers[name] == nil })
	e.pending.add(func(w *outbox.Writer) {
		queues, _ := w.Queues() // The commit returns the error.
		for _, queue := range queues {
			kept := !outbox.IsNotifierQueue(queue.Name) && e.now().Sub(queue.Oldest) < e.cfg.Retention
			if e.senders.byQueue[queue.Name].Sender != nil || kept {
				continue
			}
			if queue.Items > 0 {
				e.log.Warn("dropping the queue of a receiver that has left the config", zap.String("to", queue.Name), zap.Int64("waiting", queue.Items))
			}
			w.DeleteQueue(queue.Name)
		}
	})
}

// renewStates tells InfluxDB which exchangers are watched and which alerts are firing: after each start and reload,
// and once a day.
func (e *engine) renewStates() {
	today := e.now().Truncate(outbox.StateRenewal)
	if today.Equal(e.statesRenewed) || e.cfg.InfluxDB == nil {
		return
	}
	e.statesRenewed = today
	e.pending.add((*outbox.Writer).Watched)
	for record := range e.dispatcher.Firing {
		alert, now := record.Alert, e.now()
		e.pending.add(func(w *outbox.Writer) { w.AlertState(&alert, now) })
	}
}
