package store

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"sync"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/train"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
)

// PutNetwork stores a network's result, so that the next plan can start from it.
func (tx *Tx) PutNetwork(brief *result.Network) {
	tx.exec(`INSERT OR REPLACE INTO network (id, data) VALUES (?, ?)`, brief.ID, asJSON{brief})
}

// Network returns nil when none is stored.
func (v *View) Network(id string) (found *result.Network, err error) {
	v.one(`SELECT data FROM network WHERE id = ?`, args{id}, asJSON{&found})
	return found, v.err
}

// assessments keeps each network's latest, because planning can take seconds.
type assessments struct {
	mu   sync.Mutex
	kept map[string]keptAssessment
}

type keptAssessment struct {
	*train.Assessment
	cfg *config.Config
	// basis changes with whatever in the store the assessment depends on.
	basis string
}

// Assessment returns a network's value and plan. It works them out on the caller's goroutine when a day has ended or
// something else has changed, and starts from the plan before.
func (h *History) Assessment(ctx context.Context, wanted *config.Network) (*train.Assessment, error) {
	h.assessments.mu.Lock()
	defer h.assessments.mu.Unlock()
	// The config may have been reloaded since the caller looked.
	cfg := h.Config()
	index := slices.IndexFunc(cfg.Networks, func(n config.Network) bool { return n.ID == wanted.ID })
	if index < 0 {
		return nil, fmt.Errorf("network %q: %w", wanted.ID, plant.ErrNotFound)
	}
	n, kept := &cfg.Networks[index], h.assessments.kept[wanted.ID]
	basis, err := Read(ctx, h.store, func(v *View) (string, error) { return v.basisOf(cfg, n) })
	if err != nil || kept.cfg == cfg && kept.basis == basis {
		return kept.Assessment, err
	}
	earlier, err := Read(ctx, h.store, func(v *View) (*result.Network, error) { return v.Network(n.ID) })
	if err != nil {
		return nil, err
	}
	assessment, err := train.Read(ctx, h, cfg, n, earlier)
	if err != nil {
		return nil, err
	}
	if h.assessments.kept == nil {
		h.assessments.kept = map[string]keptAssessment{}
	}
	h.assessments.kept[n.ID] = keptAssessment{assessment, cfg, basis}
	return assessment, nil
}

// basisOf relies on an outlook changing with its exchanger's days and cleanings, in the same transaction.
func (v *View) basisOf(cfg *config.Config, n *config.Network) (string, error) {
	members := make([]config.Exchanger, len(n.Exchangers))
	for i, unit := range n.Exchangers {
		members[i] = cfg.Exchangers[unit]
	}
	present, err := v.exchangers(members, cfg.Units)
	if err != nil {
		return "", err
	}
	var basis []byte
	for i := range present {
		outlook, err := json.Marshal(&present[i].Outlook)
		if err != nil {
			return "", err
		}
		basis = fmt.Append(append(basis, outlook...), train.IsOut(&present[i]))
	}
	return string(basis), nil
}
