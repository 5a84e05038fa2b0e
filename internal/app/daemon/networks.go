package daemon

import (
	"slices"
	"time"

	"github.com/hxmon/hxmon/internal/core/monitor"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/storage/store"
)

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
