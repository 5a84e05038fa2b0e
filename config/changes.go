package config

import (
	"slices"
	"time"
)

// Superseded is an exchanger as it was until a dated change.
type Superseded struct {
	Until time.Time
	Exchanger
}

// At returns the exchanger's settings at a time.
func (e *Exchanger) At(t time.Time) *Exchanger {
	for i := range e.Earlier {
		if t.Before(e.Earlier[i].Until) {
			return &e.Earlier[i].Exchanger
		}
	}
	return e
}

// Baselines returns the baseline periods that the exchanger has had, oldest first.
func (e *Exchanger) Baselines() (all []Period) {
	add := func(baseline *Period) {
		if baseline != nil && !slices.Contains(all, *baseline) {
			all = append(all, *baseline)
		}
	}
	for i := range e.Earlier {
		add(e.Earlier[i].Baseline)
	}
	add(e.Baseline)
	return all
}

// undatedKeys say what an exchanger is called and how it is watched, and not how it is rated.
var undatedKeys = []string{"id", "template", "vars", "name", "labels", "alerts", "economics", "changes"}

// readChangingExchanger returns an exchanger as its last change leaves it. Each change lies over all that came before.
func (p *plantReader) readChangingExchanger(s *section) Exchanger {
	problems := len(s.file.problems)
	e := p.readExchanger(s)
	layers := s.layers
	for _, change := range s.key("changes").list() {
		if len(s.file.problems) > problems {
			break // Each later change would repeat the mistake.
		}
		change.under = layers
		change.fields(func(dated *section) {
			e = p.readChange(dated, e)
			layers = dated.layers
		})
	}
	return e
}

func (p *plantReader) readChange(s *section, before Exchanger) Exchanger {
	own := value{file: s.file, node: s.node, at: s.at, parent: s.parent, label: s.label}.section()
	for _, key := range undatedKeys {
		if own.key(key).set() {
			own.key(key).fail("%s has no date; set it on the exchanger itself", key)
		}
	}
	s.known = append(s.known, "at", "note", "changes")
	at := own.key("at").required("2025-06-01").instant()

	warned := len(s.file.warnings)
	e := p.readExchanger(s)
	fresh := slices.DeleteFunc(slices.Clone(s.file.warnings[warned:]), func(w Problem) bool {
		return slices.ContainsFunc(s.file.warnings[:warned], func(old Problem) bool { return old.Message == w.Message })
	})
	s.file.warnings = append(s.file.warnings[:warned], fresh...)

	earlier := before.Earlier
	before.Earlier = nil
	e.Earlier = append(slices.Clip(earlier), Superseded{at, before})
	switch {
	case len(earlier) > 0 && !at.IsZero() && !at.After(earlier[len(earlier)-1].Until):
		own.key("at").fail("must be later than the change before it; list the changes oldest first")
	case !sameTags(&before, &e):
		s.fail("a change cannot add, remove or replace a tag; edit the exchanger's own readings for that")
	case slices.ContainsFunc(e.Earlier, func(old Superseded) bool { return spans(old.Baseline, old.Until) || spans(e.Baseline, old.Until) }):
		own.key("at").fail("a baseline period runs across a change; a clean U is learned from one state of the equipment, so end the period before the change, or start it after")
	}
	return e
}

func spans(period *Period, t time.Time) bool {
	return period != nil && period.From.Before(t) && t.Before(period.To)
}

func sameTags(a, b *Exchanger) bool {
	tags := func(e *Exchanger) (all [][]int) {
		for _, reading := range append(e.Hot.AllReadings(), e.Cold.AllReadings()...) {
			all = append(all, reading.Tags)
		}
		return all
	}
	return slices.EqualFunc(tags(a), tags(b), slices.Equal)
}
