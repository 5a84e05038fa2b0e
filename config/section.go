package config

import (
	"fmt"
	"slices"
	"strconv"

	"go.yaml.in/yaml/v3"

	"github.com/hxmon/hxmon/internal/model/suggest"
)

const (
	nullTag  = "!!null"
	mergeTag = "!!merge"
	// maxMerges bounds the mappings that merge keys may pull into one, which also ends a circular merge.
	maxMerges = 64
)

// value is one setting, given or not. Its readers record what is wrong and return a fallback, so one pass
// finds every mistake.
type value struct {
	file *source
	// node is nil when the setting is absent; at is then the mapping that lacks it.
	node, at *yaml.Node
	// under holds the mappings of shared settings that this one overrides key by key, nearest first.
	under  []*yaml.Node
	parent *value
	label  string
	// vars fills {name} placeholders.
	vars map[string]string
}

// section is a mapping being read. It remembers the keys asked for, and any other is a mistake.
type section struct {
	value
	layers []*yaml.Node
	known  []string
}

func (v value) set() bool { return v.node != nil && v.node.Tag != nullTag }

func (v value) isList() bool { return v.set() && v.node.Kind == yaml.SequenceNode }

func (v value) isMapping() bool { return v.set() && v.node.Kind == yaml.MappingNode }

func (v value) fail(format string, args ...any) {
	v.file.problems = append(v.file.problems, v.problem(fmt.Sprintf(format, args...)))
}

func (v value) warn(format string, args ...any) {
	v.file.warnings = append(v.file.warnings, v.problem(fmt.Sprintf(format, args...)))
}

func (v value) problem(message string) Problem {
	return v.file.list.place(Problem{File: v.file.path, Line: v.at.Line, Column: v.at.Column, Key: v.keyPath(), Message: message}, v)
}

func (v value) keyPath() string {
	if v.parent == nil {
		return v.label
	}
	above := v.parent.keyPath()
	if above == "" || v.label == "" || v.label[0] == '[' {
		return above + v.label
	}
	return above + "." + v.label
}

// required records a mistake when the setting is absent. The example shows how to write it.
func (v value) required(example string) value {
	if !v.set() {
		v.fail("%s is missing; add it, as in %s: %s", v.label, v.label, example)
	}
	return v
}

// fields reads a mapping, then reports the keys that read did not ask for. It does nothing for an absent one.
func (v value) fields(read func(*section)) {
	if !v.set() {
		return
	}
	if !v.isMapping() {
		v.fail("must be a block of key: value settings")
		return
	}
	s := v.section()
	read(s)
	s.each(func(key *yaml.Node) {
		if !slices.Contains(s.known, key.Value) {
			s.child(key.Value, key).fail("unknown key %q; %s", key.Value, suggest.Hint(key.Value, s.known))
		}
	})
}

func (v value) section() *section {
	s := &section{value: v, known: make([]string, 0, 8)}
	s.addLayer(v.node)
	for _, shared := range v.under {
		s.addLayer(shared)
	}
	return s
}

// entries reads a mapping whose keys are the user's own.
func (v value) entries(read func(key string, entry value)) {
	v.fields(func(s *section) {
		s.each(func(key *yaml.Node) {
			if !slices.Contains(s.known, key.Value) {
				read(key.Value, s.key(key.Value))
			}
		})
	})
}

// list returns the items of a list. Any other value counts as a list of one.
func (v value) list() []value {
	if !v.set() {
		return nil
	}
	if !v.isList() {
		return []value{v}
	}
	items := make([]value, len(v.node.Content))
	for i, node := range v.node.Content {
		items[i] = value{file: v.file, node: resolve(node), at: node, parent: &v, label: "[" + strconv.Itoa(i+1) + "]", vars: v.vars}
		if !items[i].set() {
			items[i].fail("this item is empty; fill it in or remove it")
		}
	}
	return items
}

func resolve(node *yaml.Node) *yaml.Node {
	if node.Kind == yaml.AliasNode {
		return node.Alias
	}
	return node
}

// addLayer adds a mapping, and under it those that its merge keys name.
func (s *section) addLayer(mapping *yaml.Node) {
	if len(s.layers) == maxMerges || mapping.Kind != yaml.MappingNode {
		s.fail("<< must name a block of settings, and not one that includes itself")
		return
	}
	s.layers = append(s.layers, mapping)
	for i := 0; i < len(mapping.Content); i += 2 {
		if mapping.Content[i].Tag != mergeTag {
			continue
		}
		merged := []*yaml.Node{resolve(mapping.Content[i+1])}
		if merged[0].Kind == yaml.SequenceNode {
			merged = merged[0].Content
		}
		for _, node := range merged {
			s.addLayer(resolve(node))
		}
	}
}

func (s *section) each(visit func(key *yaml.Node)) {
	for _, layer := range s.layers {
		for i := 0; i < len(layer.Content); i += 2 {
			if key := layer.Content[i]; key.Tag != mergeTag {
				visit(key)
			}
		}
	}
}

func (s *section) child(label string, at *yaml.Node) value {
	return value{file: s.file, at: at, parent: &s.value, label: label, vars: s.vars}
}

// key returns a setting of the mapping, from the nearest layer that has it.
func (s *section) key(name string) value {
	if !slices.Contains(s.known, name) {
		s.known = append(s.known, name)
	}
	found := s.child(name, s.at)
	for _, layer := range s.layers {
		var first *yaml.Node
		for i := 0; i < len(layer.Content); i += 2 {
			key, node := layer.Content[i], resolve(layer.Content[i+1])
			switch {
			case key.Value != name:
				continue
			case first != nil:
				s.child(name, key).fail("%s is already set on line %d; remove one of them", name, first.Line)
			case found.node == nil:
				found.node, found.at = node, key
			case node.Kind == yaml.MappingNode:
				found.under = append(found.under, node)
			}
			first = key
		}
	}
	return found
}

// either reads keys that exclude each other. The one in the nearest layer wins, so an exchanger can replace
// a template's tag by a sum. The value is absent when none is set.
func (s *section) either(names ...string) value {
	candidates := make([]value, 0, len(names))
	for _, name := range names {
		if candidate := s.key(name); candidate.set() {
			candidates = append(candidates, candidate)
		}
	}
	for _, layer := range s.layers {
		var chosen value
		for _, candidate := range candidates {
			if !slices.Contains(layer.Content, candidate.at) {
				continue
			}
			if chosen.set() {
				candidate.fail("give %s or %s, not both", chosen.label, candidate.label)
			}
			chosen = candidate
		}
		if chosen.set() {
			return chosen
		}
	}
	return s.child(names[0], s.at)
}

// over lays the value over shared settings, which fill in whatever it leaves out.
func (v value) over(shared value) value {
	switch {
	case v.node == nil:
		return shared
	case shared.isMapping():
		v.under = slices.Concat(v.under, []*yaml.Node{shared.node}, shared.under)
	}
	return v
}
