package payload

import (
	"regexp"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/hxmon/hxmon/ingest/internal/livetags"
)

type kind uint8

const (
	absent kind = iota
	null
	boolean
	number
	text
	object
	list
)

// node is one JSON value.
type node struct {
	// text is a string's content, or any other value as written.
	text   string
	number float64
	kind   kind
}

func nodeOf(result *gjson.Result) node {
	switch result.Type {
	case gjson.Number:
		return node{result.Raw, result.Num, number}
	case gjson.String:
		return node{text: result.Str, kind: text}
	case gjson.True, gjson.False:
		return node{text: result.Raw, kind: boolean}
	case gjson.JSON:
		if strings.HasPrefix(result.Raw, "[") {
			return node{text: result.Raw, kind: list}
		}
		return node{text: result.Raw, kind: object}
	default:
		if result.Exists() {
			return node{text: "null", kind: null}
		}
		return node{}
	}
}

func (n node) nests() bool { return n.kind == object || n.kind == list }

// label is the node as a name.
func (n node) label() string {
	if n.kind == text || n.kind == number {
		return n.text
	}
	return ""
}

// each visits the members of an object, or the elements of a list under empty keys.
func (n node) each(visit func(key string, member node) bool) {
	gjson.Result{Type: gjson.JSON, Raw: n.text}.ForEach(func(key, member gjson.Result) bool { return visit(key.Str, nodeOf(&member)) })
}

// get returns an object's member by its exact key.
func (n node) get(key string) (found node) {
	if n.kind == object {
		n.each(func(name string, member node) bool {
			if name == key {
				found = member
			}
			return name != key
		})
	}
	return found
}

// path leads to a member, or to a member of a member. One that is more than that is left to GJSON.
type path struct {
	key, then, expression string
	anyCase               bool
}

// paths are alternatives. The first that leads somewhere wins.
type paths []path

// known makes the paths of a preset. A key in lower case stands for any case, unless it is so short that
// the capitals are likely a tag, as T and Q are.
func known(keys ...string) paths {
	made := make(paths, len(keys))
	for i, key := range keys {
		made[i].key, made[i].then, _ = strings.Cut(key, ".")
		made[i].anyCase = len(key) > 2 && key == strings.ToLower(key)
	}
	return made
}

var listIndex = regexp.MustCompile(`\[(\d+)\]`)

// written makes a user's path, which may start and index lists as JSONPath does.
func written(expression string) paths {
	expression = listIndex.ReplaceAllString(expression, ".$1")
	expression = strings.TrimPrefix(strings.TrimPrefix(expression, "$."), ".")
	switch {
	case expression == "":
		return nil
	case expression == "$":
		return paths{{expression: "@this"}}
	case strings.ContainsAny(expression, `.|#@*?\[{!`), isDigit(expression[0]):
		return paths{{expression: expression}}
	}
	return paths{{key: expression}}
}

func (p *path) matches(key string) bool {
	return len(key) == len(p.key) && (key == p.key || p.anyCase && key[0]|0x20 == p.key[0] && strings.EqualFold(key, p.key))
}

func (p paths) String() string {
	if len(p) == 0 {
		return ""
	}
	return p[0].key + p[0].expression
}

type member struct {
	key string
	node
}

// record is an object split into its members, so that many lookups cost one pass over the text.
type record struct {
	whole   node
	members []member
}

// split reports false for an object of more than maxMembers.
func (r *record) split(whole node) bool {
	r.whole, r.members = whole, r.members[:0]
	if whole.kind == object {
		whole.each(func(key string, value node) bool {
			r.members = append(r.members, member{key, value})
			return len(r.members) <= maxMembers
		})
	}
	return len(r.members) <= maxMembers
}

func (r *record) find(alternatives paths) node {
	for i := range alternatives {
		p := &alternatives[i]
		if p.expression != "" {
			result := gjson.Get(r.whole.text, p.expression)
			return nodeOf(&result)
		}
		for j := range r.members {
			if !p.matches(r.members[j].key) {
				continue
			}
			if p.then == "" {
				return r.members[j].node
			}
			if found := r.members[j].get(p.then); found.kind != absent {
				return found
			}
		}
	}
	return node{}
}

// checkFlags marks the reading as bad by the first flag that says so. An absent or null flag says nothing.
func (r *Reading) checkFlags(in *record, flags []flag) {
	for i := range flags {
		if state := in.find(flags[i].paths); state.kind > null && !flags[i].good(state) {
			r.Fault, r.Evidence = livetags.Flagged, state.text
			return
		}
	}
}

func (r *record) has(marks []mark) bool {
	for i := range marks {
		m := &marks[i]
		if found := r.find(m.paths); found.kind == absent || m.kind != absent && found.kind != m.kind || !strings.Contains(found.text, m.holds) {
			return false
		}
	}
	return true
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }
