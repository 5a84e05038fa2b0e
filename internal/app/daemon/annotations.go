package daemon

import (
	"context"
	"crypto/rand"
	"fmt"
	"slices"
	"strings"

	"go.uber.org/zap"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/storage/outbox"
	"github.com/hxmon/hxmon/internal/storage/store"
)

// maxAnnotations bounds those of one exchanger, which are kept in memory.
const maxAnnotations = 1000

func (l *live) Annotate(ctx context.Context, id string, a result.Annotation) (result.Annotation, error) {
	a.ID = strings.ToLower(rand.Text()[:8])
	return a, l.actOnExchanger(ctx, id, func(e *engine, unit int) error {
		all := l.exchangers[unit].Annotations
		if len(all) >= maxAnnotations {
			return fmt.Errorf("%w: %q has %d annotations, which is the limit; remove some first", plant.ErrInvalid, id, len(all))
		}
		all = append(slices.Clone(all), a)
		slices.SortStableFunc(all, func(a, b result.Annotation) int { return a.From.Compare(b.From) })
		if err := e.setAnnotations(unit, all, a); err != nil {
			return err
		}
		e.pending.add(func(w *outbox.Writer) { w.PutAnnotation(id, a) })
		e.logAction("annotation added", "exchanger", id, alerts.Action{By: a.By, Note: a.Note}, annotationFields(a)...)
		return nil
	})
}

func (l *live) RemoveAnnotation(ctx context.Context, id, annotationID string, action alerts.Action) (removed result.Annotation, err error) {
	err = l.actOnExchanger(ctx, id, func(e *engine, unit int) error {
		all := l.exchangers[unit].Annotations
		index := slices.IndexFunc(all, func(a result.Annotation) bool { return a.ID == annotationID })
		if index < 0 {
			return fmt.Errorf("annotation %q of %q: %w", annotationID, id, plant.ErrNotFound)
		}
		removed = all[index]
		if err := e.setAnnotations(unit, slices.Concat(all[:index], all[index+1:]), removed); err != nil {
			return err
		}
		e.pending.add(func(w *outbox.Writer) { w.DeleteAnnotation(id, annotationID) })
		e.logAction("annotation removed", "exchanger", id, action, annotationFields(removed)...)
		return nil
	})
	return removed, err
}

func annotationFields(a result.Annotation) []zap.Field {
	return []zap.Field{zap.String("id", a.ID), zap.String("kind", string(a.Kind)), zap.Time("from", a.From)}
}

// setAnnotations gives a unit its annotations after one has been added or removed, and follows its trend anew.
func (e *engine) setAnnotations(unit int, all result.Annotations, changed result.Annotation) error {
	return e.store.View(e.ctx, func(v *store.View) error {
		days, recorded, err := v.TrendInputs(e.cfg.Exchangers[unit].ID)
		if err != nil {
			return err
		}
		e.live.change(unit, func(x *plant.Exchanger) { x.Annotations = all })
		e.core.Annotate(unit, all)
		if changed.Kind != result.Note {
			e.rebuild(unit, days, recorded)
		}
		// Another baseline changes every Rf. The old one holds until the history has been rated again.
		exchanger := &e.cfg.Exchangers[unit]
		for _, baseline := range exchanger.Baselines() {
			if (result.Annotations{changed}).ExcludesPartOf(baseline.From, baseline.To) {
				e.pending.add(func(w *outbox.Writer) { w.RequestRerate(exchanger.ID) })
			}
		}
		return nil
	})
}
