package outbox

import (
	"context"
	"errors"
	"sync"
	"time"

	"go.uber.org/zap"

	"github.com/hxmon/hxmon/internal/model/delivery"
	"github.com/hxmon/hxmon/internal/storage/store"
)

// Status is how a sender has fared since it started.
type Status struct {
	// Fault is why the last try failed, and Since when tries have been failing. Both are zero after a success.
	Fault string
	Since time.Time
	// NeedsPerson says that the fault will not pass by itself, and NotBefore is when the receiver wants the next try.
	NeedsPerson bool
	NotBefore   time.Time
	// Sent and Rejected count points or notices, and Failures counts tries.
	Sent, Rejected, Failures uint64
	// LastRejection is the reason for the last thing that was set aside.
	LastRejection string
}

// errOtherSender says that another process is sending the queue just now.
var errOtherSender = errors.New("another process is sending")

// Sender drains one queue.
type Sender struct {
	queue    string
	store    *store.Store
	log      *zap.Logger
	maxPause time.Duration
	// step sends the next thing, and reports whether there was one.
	step func(context.Context) (bool, error)
	// wake ends the wait for work, and retry the pause after a failure.
	wake, retry chan struct{}
	// sent is the ID of the last message delivered. It keeps the queue moving when a full disk keeps messages
	// from being removed; removed trails it then.
	sent, removed int64
	lastLogged    time.Time

	mu     sync.Mutex
	status Status
}

func newSender(s *store.Store, queue string, maxPause time.Duration, log *zap.Logger) *Sender {
	return &Sender{queue: queue, store: s, maxPause: maxPause, log: log.With(zap.String("to", queue)), wake: make(chan struct{}, 1), retry: make(chan struct{}, 1)}
}

// Wake says that the queue has grown.
func (s *Sender) Wake() { signal(s.wake) }

// retryNow follows a change of the settings, which may name another receiver.
func (s *Sender) retryNow() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.status.NotBefore = time.Time{}
	signal(s.retry)
}

func signal(to chan struct{}) {
	select {
	case to <- struct{}{}:
	default:
	}
}

// Status is safe to call from any goroutine.
func (s *Sender) Status() Status {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.status
}

const (
	// The pause after a failure is a fifth of the time that the fault has lasted, within bounds. A notifier's is
	// the longer, because a mail server may lock an account that keeps trying a wrong password.
	minPause, maxPointPause, maxNoticePause = 200 * time.Millisecond, 10 * time.Second, time.Minute
	// Another process cannot wake this one, so it looks this often for new messages and for the sender's lock.
	queuePoll, lockPoll = 2 * time.Second, 20 * time.Millisecond
)

// Run sends until the context ends. Once finish is closed, it returns as soon as the queue is empty or a try fails.
func (s *Sender) Run(ctx context.Context, finish <-chan struct{}) {
	for {
		pause, wake := queuePoll, s.wake
		if err := s.Drain(ctx); err != nil {
			status := s.Status()
			pause = max(min(time.Since(status.Since)/5, s.maxPause), minPause, time.Until(status.NotBefore))
			wake = s.retry
		}
		select {
		case <-ctx.Done():
			return
		case <-finish:
			_ = s.Drain(ctx) // What is left waits for the next start.
			return
		case <-wake:
		case <-time.After(pause):
		}
	}
}

// Drain sends until the queue is empty or a try fails. It does not try while the receiver has asked for a pause.
func (s *Sender) Drain(ctx context.Context) error {
	status := s.Status()
	if time.Now().Before(status.NotBefore) {
		return errors.New(status.Fault)
	}
	for ctx.Err() == nil {
		more, err := s.step(ctx)
		switch {
		case errors.Is(err, errOtherSender):
			time.Sleep(lockPoll)
		case err != nil && ctx.Err() == nil:
			s.failed(err)
			return err
		case err == nil && !more:
			return nil
		}
	}
	return ctx.Err()
}

// DrainPatiently is Drain that sits out the pauses that a receiver asks for, while each is at most as long as the
// given one and is followed by progress.
func (s *Sender) DrainPatiently(ctx context.Context, longest time.Duration) error {
	err := s.Drain(ctx)
	for before := int64(-1); err != nil && s.sent > before; err = s.Drain(ctx) {
		before = s.sent
		pause := time.Until(s.Status().NotBefore)
		if pause <= 0 || pause > longest {
			break
		}
		select {
		case <-ctx.Done():
		case <-time.After(pause):
		}
	}
	return err
}

func (s *Sender) peek(ctx context.Context, items int) ([]store.Message, error) {
	if s.removed < s.sent {
		s.remove(ctx, s.sent, nil)
	}
	return store.Read(ctx, s.store, func(v *store.View) ([]store.Message, error) { return v.Peek(s.queue, s.sent, items) })
}

// remove goes on during a shutdown, because what stays in the queue is sent again.
func (s *Sender) remove(ctx context.Context, through int64, rejections []store.Rejection) {
	s.sent = through
	err := s.store.Update(context.WithoutCancel(ctx), func(tx *store.Tx) error {
		tx.SetAside(rejections)
		tx.Dequeue(s.queue, through)
		return nil
	})
	if err == nil {
		s.removed = through
	}
}

func (s *Sender) rejection(reason, data string) store.Rejection {
	return store.Rejection{Queue: s.queue, Time: time.Now(), Reason: reason, Data: data}
}

// mayLog keeps a lasting fault to one line a minute.
func (s *Sender) mayLog() bool {
	if time.Since(s.lastLogged) < time.Minute {
		return false
	}
	s.lastLogged = time.Now()
	return true
}

func (s *Sender) failed(err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.status.Fault == "" {
		s.status.Since, s.lastLogged = time.Now(), time.Time{}
	}
	fault := delivery.FaultOf(err)
	s.status.Fault = err.Error()
	s.status.NeedsPerson = fault.NeedsPerson
	s.status.NotBefore = time.Now().Add(fault.RetryAfter)
	s.status.Failures++
	if s.mayLog() {
		s.log.Warn("cannot deliver; the queue waits on disk", zap.Error(err))
	}
}

func (s *Sender) succeeded(items int, rejections []store.Rejection) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.status.Fault != "" {
		s.log.Info("delivering again", zap.Duration("after", time.Since(s.status.Since).Round(time.Second)))
		s.lastLogged = time.Time{}
	}
	s.status.Fault, s.status.NeedsPerson = "", false
	s.status.Since, s.status.NotBefore = time.Time{}, time.Time{}
	s.status.Sent += uint64(max(items-len(rejections), 0))
	s.status.Rejected += uint64(len(rejections))
	if len(rejections) == 0 {
		return
	}
	s.status.LastRejection = rejections[0].Reason
	if s.mayLog() {
		s.log.Error("rejected for good and set aside", zap.Int("count", len(rejections)),
			zap.String("reason", rejections[0].Reason), zap.String("first", rejections[0].Data))
	}
}
