package outbox

import (
	"context"
	"errors"
	"slices"
	"testing"
	"time"

	"go.uber.org/zap"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/storage/store"
)

// receiver is down until it is told otherwise, and never takes the notice "refused".
type receiver struct {
	up  bool
	got []string
}

func (r *receiver) Send(_ context.Context, notice alerts.Notice) (bool, error) {
	switch {
	case !r.up:
		return true, errors.New("connection refused")
	case notice.DeliveryID == "refused":
		return false, errors.New("too large")
	}
	r.got = append(r.got, notice.DeliveryID)
	return false, nil
}

func TestNoticesArriveInOrderAndARefusedOneBlocksNone(t *testing.T) {
	db, err := store.Open(t.Context(), t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = db.Close() }()
	if err := Update(t.Context(), db, &config.Config{}, time.Now(), func(w *Writer) error {
		return errors.Join(w.Notice("hook", &alerts.Notice{DeliveryID: "first"}), w.Notice("hook", &alerts.Notice{DeliveryID: "refused"}),
			w.Notice("other", &alerts.Notice{DeliveryID: "not ours"}), w.Notice("hook", &alerts.Notice{DeliveryID: "second"}))
	}); err != nil {
		t.Fatal(err)
	}
	hook := &receiver{}
	sender := NewNoticeSender(db, "hook", hook, zap.NewNop())
	unstored := &HeldNotice{Notice: alerts.Notice{DeliveryID: "unstored"}}
	sender.Resend([]alerts.Notice{{DeliveryID: "renewal"}})
	sender.SendUnstored([]*HeldNotice{unstored})
	if err := sender.Drain(t.Context()); err == nil || sender.Status().Fault != "connection refused" || unstored.Sent() {
		t.Fatalf("with the receiver down, the error is %v and the status %+v", err, sender.Status())
	}

	hook.up = true
	for _, s := range []*NoticeSender{sender, NewNoticeSender(db, "hook", hook, zap.NewNop())} {
		if err := s.Drain(t.Context()); err != nil {
			t.Fatal(err)
		}
	}
	if want := []string{"first", "second", "unstored", "renewal"}; !slices.Equal(hook.got, want) || !unstored.Sent() {
		t.Errorf("got %q, want %q", hook.got, want)
	}
	if status := sender.Status(); status != (Status{Sent: 4, Rejected: 1, Failures: 1, LastRejection: "too large"}) {
		t.Errorf("the status is %+v", status)
	}
	if aside, err := store.Read(t.Context(), db, (*store.View).Rejections); len(aside) != 1 || aside[0].Reason != "too large" {
		t.Errorf("set aside: %v, %v", aside, err)
	}
}
