package config

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/hxmon/hxmon/internal/model/suggest"
	"github.com/hxmon/hxmon/internal/model/units"
	"github.com/hxmon/hxmon/internal/tabular/equipment"
)

// plantReader reads the exchangers, and holds what they share.
type plantReader struct {
	cfg        *Config
	tagIndex   map[string]int
	tagUnits   []units.Unit
	maxAge     time.Duration
	atmosphere float64

	defaults, alerts, economics value
	templates                   map[string]value
	// mentions holds, by exchanger id, each place where a network's path names it. Networks are read first.
	mentions map[string][]mention
}

func (p *plantReader) read(top *section) {
	p.defaults, p.alerts, p.economics = top.key("defaults"), top.key("alerts"), top.key("economics")
	if p.defaults.set() && !p.defaults.isMapping() {
		p.defaults.fail("must be a block of settings, with the keys of an exchanger")
	}
	// Read alone too, so that a mistake shows even where every exchanger overrides it.
	readAlerts(p.alerts)
	p.readEconomics(p.economics)
	p.templates = map[string]value{}
	top.key("templates").entries(func(name string, template value) {
		if !template.isMapping() {
			template.fail("must be a block of settings, with the keys of an exchanger")
		}
		p.templates[name] = template
	})

	p.readNetworks(top.key("networks"))
	list := top.key("exchangers")
	firstPlace := map[string]string{}
	read := func(item value) {
		p.inherit(item).fields(func(s *section) {
			exchanger := p.readChangingExchanger(s)
			if place, taken := firstPlace[exchanger.ID]; taken && exchanger.ID != "" {
				s.key("id").fail("%q is already the id of the exchanger %s; give each its own", exchanger.ID, place)
			}
			firstPlace[exchanger.ID] = fmt.Sprint("on line ", item.at.Line)
			if place, inList := equipment.PlaceOf(item.at); inList {
				firstPlace[exchanger.ID] = "in " + place
			}
			p.cfg.Exchangers = append(p.cfg.Exchangers, exchanger)
		})
	}
	problems := len(top.file.problems)
	top.file.eachExchanger(list, read)
	p.readEquipment(top.key("equipment"), list, read)
	if len(p.cfg.Exchangers) == 0 && len(top.file.problems) == problems {
		list.fail("no exchanger is listed; 'hxmon init' writes an example")
	}
	p.joinNetworks()
	// Growing has left spare room, which a large plant would carry for good.
	p.cfg.Exchangers, p.cfg.Tags = slices.Clone(p.cfg.Exchangers), slices.Clone(p.cfg.Tags)
	for i := range p.cfg.Tags {
		tag := &p.cfg.Tags[i]
		tag.Column = cmp.Or(tag.Column, tag.Name)
		tag.MaxAgeSet = tag.MaxAge > 0 || p.maxAge > 0
		tag.MaxAge = cmp.Or(tag.MaxAge, p.maxAge)
	}
	p.cfg.SetInterval(p.cfg.Interval)
}

// inherit lays an exchanger over its template and the defaults, and gathers the values for their placeholders.
func (p *plantReader) inherit(item value) value {
	if !item.isMapping() {
		return item
	}
	if choice := item.over(p.defaults).section().key("template"); choice.set() {
		name := choice.text("")
		if template, ok := p.templates[name]; ok {
			item = item.over(template)
		} else if len(p.templates) == 0 {
			choice.fail("there is no template %q; define it under templates", name)
		} else {
			choice.fail("there is no template %q; %s", name, suggest.Hint(name, slices.Sorted(maps.Keys(p.templates))))
		}
	}
	item = item.over(p.defaults)
	s := item.section()
	vars := map[string]string{"id": s.key("id").required("E-101").name(""), "site": p.cfg.Site}
	s.key("vars").entries(func(name string, entry value) {
		if name == "id" {
			entry.fail("{id} always stands for the exchanger's id; choose another name")
			return
		}
		vars[name] = entry.text("")
	})
	item.vars = vars
	if vars["id"] != "" {
		item.label = "[" + vars["id"] + "]"
	}
	return item
}

// useTag adds a tag to the config's list, or finds it there, for the exchanger being read.
func (p *plantReader) useTag(at value, tag Tag, unit units.Unit) int {
	index, seen := p.tagIndex[tag.Name]
	if !seen {
		index = len(p.cfg.Tags)
		p.tagIndex[tag.Name] = index
		p.cfg.Tags, p.tagUnits = append(p.cfg.Tags, tag), append(p.tagUnits, unit)
	}
	known := &p.cfg.Tags[index]
	if first := p.tagUnits[index]; first.Scale != 0 && unit.Scale != 0 && !first.Same(unit) {
		at.fail("the tag %q is in %s here but in %s where it is first used; make them agree", tag.Name, unit.Name, first.Name)
	}
	if known.State != tag.State {
		at.fail("the tag %q is a state in one place and a measured value in another; give each its own tag", tag.Name)
	} else if known.Scale != tag.Scale || known.Offset != tag.Offset {
		at.fail("the tag %q has another scale or offset where it is first used; make them agree", tag.Name)
	}
	if known.Column != "" && tag.Column != "" && known.Column != tag.Column {
		at.fail("the tag %q has the column %q here but %q elsewhere; make them agree", tag.Name, tag.Column, known.Column)
	}
	known.Column, known.MaxAge = cmp.Or(known.Column, tag.Column), max(known.MaxAge, tag.MaxAge)
	if exchanger := len(p.cfg.Exchangers); len(known.Exchangers) == 0 || known.Exchangers[len(known.Exchangers)-1] != exchanger {
		known.Exchangers = append(known.Exchangers, exchanger)
	}
	return index
}
