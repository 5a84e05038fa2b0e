package daemon

import (
	"context"
	"slices"
	"time"

	"go.uber.org/zap"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/monitor"
	"github.com/hxmon/hxmon/internal/core/train"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/storage/outbox"
	"github.com/hxmon/hxmon/internal/storage/store"
)

// planningPause is the time between two looks at whether a network's plan is out of date.
const planningPause = time.Minute

// runPlanning renews and publishes each network's plan when its days have changed. It has a goroutine of its own and
// reads only the store, so the windows never wait for it.
func (e *engine) runPlanning(ctx context.Context) {
	published := map[string]*train.Assessment{}
	for {
		cfg := e.live.Config()
		for i := range cfg.Networks {
			err := e.publishNetwork(ctx, cfg, &cfg.Networks[i], published)
			if err != nil && ctx.Err() == nil {
				e.log.Error("cannot renew a cleaning plan", zap.String("network", cfg.Networks[i].ID), zap.Error(err))
			}
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(planningPause):
		}
	}
}

func (e *engine) publishNetwork(ctx context.Context, cfg *config.Config, n *config.Network, published map[string]*train.Assessment) error {
	latest, err := e.live.Assessment(ctx, n)
	if err != nil || latest == published[n.ID] || latest.Time.IsZero() {
		return err
	}
	err = outbox.Update(ctx, e.store, cfg, e.now(), func(w *outbox.Writer) error {
		w.Network(latest, published[n.ID])
		return nil
	})
	if err == nil {
		published[n.ID] = latest
	}
	return err
}

// reviseNetworks is revise for the windows of networks.
func (e *engine) reviseNetworks(all []monitor.NetworkRevision) {
	for len(all) > 0 {
		members := e.cfg.Networks[all[0].Network].Exchangers
		some := all[:min(len(all), revisionsPerCommit/len(members))]
		other := slices.IndexFunc(some, func(r monitor.NetworkRevision) bool { return r.Network != all[0].Network })
		if other >= 0 {
			some = some[:other]
		}
		all = all[len(some):]
		e.reviseBatch(len(some)*len(members), func(v *store.View) error { return e.reviseNetwork(v, members, some) })
	}
}

func (e *engine) reviseNetwork(v *store.View, members []int, revisions []monitor.NetworkRevision) error {
	times := make([]time.Time, len(revisions))
	for i := range revisions {
		times[i] = revisions[i].Time
	}
	unwritten := e.unwritten()
	byMember := make([][]*result.Rating, len(members))
	for m, unit := range members {
		var err error
		byMember[m], err = unwritten.ratingsAt(v, e.cfg.Exchangers[unit].ID, times)
		if err != nil {
			return err
		}
	}
	stored := make([]*result.Rating, len(members))
	for i, revision := range revisions {
		for m := range stored {
			stored[m] = byMember[m][i]
		}
		for m, revised := range e.core.ReviseNetwork(revision, stored) {
			e.keepRevised(members[m], &revised)
		}
	}
	return nil
}
