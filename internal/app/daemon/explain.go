package daemon

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/monitor"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
)

// Explain takes only the exchangers' states from the engine, so that live windows do not wait for the rest.
func (l *live) Explain(ctx context.Context, id string, at time.Time) (*plant.Explanation, error) {
	var cfg *config.Config
	var unit int
	var snapshots [][]byte
	if err := l.engine.do(ctx, func() (err error) {
		cfg = l.engine.cfg
		if unit, err = l.Unit(id); err != nil {
			return err
		}
		for _, member := range monitor.GroupOf(cfg, unit) {
			snapshot, err := l.engine.core.Snapshot(member)
			if err != nil {
				return err
			}
			snapshots = append(snapshots, snapshot)
		}
		return nil
	}); err != nil {
		return nil, err
	}
	group := monitor.GroupOf(cfg, unit)
	stored := make([]*result.Rating, len(group))
	for i, member := range group {
		found, err := l.Ratings(ctx, cfg.Exchangers[member].ID, at, at.Add(time.Second), 1)
		if err != nil {
			return nil, err
		}
		if len(found) > 0 {
			stored[i] = &found[0]
		}
	}
	if stored[slices.Index(group, unit)] == nil {
		return nil, fmt.Errorf("a window of %q at %s: %w", id, at.Format(time.RFC3339), plant.ErrNotFound)
	}
	return monitor.Explain(cfg, unit, snapshots, stored)
}
