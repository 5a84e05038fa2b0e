package replay

import (
	"context"
	"slices"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/train"
	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
)

// assessNetworks values and plans each network once, from the end of the history.
func (r *recorder) assessNetworks(ctx context.Context) error {
	for i := range r.cfg.Networks {
		n := &r.cfg.Networks[i]
		var members []train.Member
		for _, unit := range n.Exchangers {
			u := &r.units[unit]
			members = append(members, train.Member{Days: u.days, Cleanings: u.cleanings, Outlook: u.outlook, Offline: u.offline})
		}
		assessment, err := train.Assess(ctx, r.cfg, n, members, nil)
		if err != nil {
			return err
		}
		r.networks = append(r.networks, assessment)
	}
	return nil
}

// Assessment spares a report the planning that the summary has had done.
func (r *recorder) Assessment(_ context.Context, n *config.Network) (*train.Assessment, error) {
	index := slices.IndexFunc(r.networks, func(a *train.Assessment) bool { return a.ID == n.ID })
	if index < 0 {
		return nil, plant.ErrNotFound
	}
	return r.networks[index], nil
}

func (p *textSummary) network(n *result.Network) {
	p.printf("\nNetwork %s\n", n.ID)
	words := display.NetworkWords{Network: n, System: p.units, Currency: p.cfg.Currency, Location: p.cfg.Location}
	p.item("value", words.Value()...)
	var losses, cleanings []string
	for _, e := range n.Exchangers {
		if e.LostDuty != nil {
			losses = append(losses, e.ID+": "+words.Loss(e.NetworkLoss))
		}
	}
	p.item("if clean", losses...)
	for _, c := range n.Plan {
		cleanings = append(cleanings, "  "+words.Date(c.Start)+"  "+c.Exchanger)
	}
	p.item("plan", slices.Concat(words.Plan(), cleanings)...)
}
