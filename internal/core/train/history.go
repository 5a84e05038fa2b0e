package train

import (
	"context"
	"slices"
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
)

// Source is a history that keeps its networks' assessments, or the plans that they start from.
type Source interface {
	Assessment(ctx context.Context, n *config.Network) (*Assessment, error)
}

// Of returns the assessment of one of a plant's networks: the one that the history keeps, or else a new one.
func Of(ctx context.Context, history plant.History, n *config.Network) (*Assessment, error) {
	if source, ok := history.(Source); ok {
		return source.Assessment(ctx, n)
	}
	return Read(ctx, history, history.Config(), n, nil)
}

// Read is Assess for a network of the given config, whose members a history holds.
func Read(ctx context.Context, history plant.History, cfg *config.Config, n *config.Network, earlier *result.Network) (*Assessment, error) {
	const farAhead = 200 // Years. Nanoseconds since 1970 still hold that.
	from := time.Unix(0, 0)
	members := make([]Member, len(n.Exchangers))
	for m, index := range n.Exchangers {
		id := cfg.Exchangers[index].ID
		now, err := history.Exchanger(ctx, id)
		if err != nil {
			return nil, err
		}
		members[m] = Member{Outlook: now.Outlook, Offline: IsOut(&now)}
		members[m].Days, err = history.Days(ctx, id, from, from.AddDate(farAhead, 0, 0))
		if err != nil {
			return nil, err
		}
		members[m].Days = slices.DeleteFunc(members[m].Days, func(d result.Day) bool {
			// Days from before an edit of the config count again once they have been rated again.
			return now.Annotations.ExcludesDay(d.Time) || d.Time.Before(now.Outlook.OlderSettingsUntil)
		})
		members[m].Cleanings, err = history.Cleanings(ctx, id)
		if err != nil {
			return nil, err
		}
	}
	return Assess(ctx, cfg, n, members, earlier)
}

// IsOut reports whether an exchanger is not running, or has been marked as out of service.
func IsOut(e *plant.Exchanger) bool {
	return e.OutOfService != nil || e.Latest != nil && e.Latest.Status == result.Offline
}
