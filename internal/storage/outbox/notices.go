package outbox

import (
	"context"
	"encoding/json"
	"sync"
	"sync/atomic"

	"go.uber.org/zap"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/alerts/notify"
	"github.com/hxmon/hxmon/internal/storage/store"
)

// HeldNotice is a notice that is held in memory, and sent from there.
type HeldNotice struct {
	Notice alerts.Notice
	sent   atomic.Bool
}

// Sent reports whether the notice has been dealt with.
func (d *HeldNotice) Sent() bool { return d.sent.Load() }

// NoticeSender drains one notifier's queue. It sends from memory only while that queue is empty, so nothing
// overtakes what is stored.
type NoticeSender struct {
	*Sender

	settings sync.Mutex
	notifier notify.Notifier
	unstored []*HeldNotice
	resends  []*HeldNotice
}

// NewNoticeSender returns the sender of the notifier with a name.
func NewNoticeSender(s *store.Store, name string, notifier notify.Notifier, log *zap.Logger) *NoticeSender {
	n := &NoticeSender{Sender: newSender(s, NotifierQueue(name), maxNoticePause, log), notifier: notifier}
	n.step = n.send
	return n
}

// Configure takes over a notifier with new settings.
func (n *NoticeSender) Configure(notifier notify.Notifier) {
	n.settings.Lock()
	defer n.settings.Unlock()
	n.notifier = notifier
	n.retryNow()
}

// SendUnstored replaces the notices that the store could not take. With a full disk they still reach people.
func (n *NoticeSender) SendUnstored(notices []*HeldNotice) {
	n.settings.Lock()
	defer n.settings.Unlock()
	n.unstored = notices
	n.Wake()
}

// Resend replaces the notices that renew firing alerts. Call it with nil before enqueueing a newer notice,
// or a stale one could follow an alert's end and fire it again. It reports whether any had still been waiting.
func (n *NoticeSender) Resend(notices []alerts.Notice) (cut bool) {
	resends := make([]*HeldNotice, len(notices))
	for i := range notices {
		resends[i] = &HeldNotice{Notice: notices[i]}
	}
	n.settings.Lock()
	defer n.settings.Unlock()
	cut = len(n.resends) > 0
	n.resends = resends
	n.Wake()
	return cut
}

func (n *NoticeSender) next() (notify.Notifier, *HeldNotice) {
	n.settings.Lock()
	defer n.settings.Unlock()
	for _, list := range []*[]*HeldNotice{&n.unstored, &n.resends} {
		for ; len(*list) > 0; *list = (*list)[1:] {
			if !(*list)[0].Sent() {
				return n.notifier, (*list)[0]
			}
		}
	}
	return n.notifier, nil
}

func (n *NoticeSender) send(ctx context.Context) (bool, error) {
	messages, err := n.peek(ctx, 1)
	if err != nil {
		return false, err
	}
	notifier, held := n.next()
	switch {
	case len(messages) > 0:
		var notice alerts.Notice
		retry, err := false, json.Unmarshal(messages[0].Data, &notice)
		if err == nil {
			retry, err = notifier.Send(ctx, notice)
		}
		rejections, err := n.outcome(ctx, retry, err, string(messages[0].Data))
		if err == nil {
			n.remove(ctx, messages[0].ID, rejections)
		}
		return true, err
	case held != nil:
		retry, err := notifier.Send(ctx, held.Notice)
		_, err = n.outcome(ctx, retry, err, held.Notice.DeliveryID)
		held.sent.Store(err == nil)
		return true, err
	}
	n.succeeded(0, nil) // With nothing left to send, an earlier fault holds nothing up.
	return false, nil
}

// outcome returns an error when the notice must be tried again.
func (n *NoticeSender) outcome(ctx context.Context, retry bool, err error, data string) ([]store.Rejection, error) {
	var rejections []store.Rejection
	if err != nil && (retry || ctx.Err() != nil) {
		return nil, err
	} else if err != nil {
		rejections = append(rejections, n.rejection(err.Error(), data))
	}
	n.succeeded(1, rejections)
	return rejections, nil
}
