package livetags

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/sample"
	"github.com/hxmon/hxmon/internal/model/suggest"
	"github.com/hxmon/hxmon/internal/model/units"
)

// The statuses of a tag.
const (
	Good      = "good"
	Bad       = "bad"
	Stale     = "stale"
	NeverSeen = "never_seen"
)

// Listing is a copy of the tags' states, which can be finished without the registry's lock.
type Listing struct {
	states []sample.TagState
	// candidates are the unused tags that a tag never seen may have been meant for.
	candidates []string
}

// List copies the states of one exchanger's tags or, for an empty id, of all. Explain may know why a tag is silent.
func (r *Registry) List(exchanger string, now int64, explain func(name string, seen bool) string) Listing {
	var listing Listing
	wanted := slices.IndexFunc(r.cfg.Exchangers, func(e config.Exchanger) bool { return e.ID == exchanger })
	missing := false
	for i, tag := range r.configured {
		if exchanger != "" && !slices.Contains(r.cfg.Tags[i].Exchangers, wanted) {
			continue
		}
		state := r.state(tag, now, explain)
		for _, user := range r.cfg.Tags[i].Exchangers {
			state.Exchangers = append(state.Exchangers, r.cfg.Exchangers[user].ID)
		}
		missing = missing || state.Status == NeverSeen
		listing.states = append(listing.states, state)
	}
	if exchanger != "" && !missing {
		return listing
	}
	for _, tag := range r.byName {
		if tag.Used() || tag.rate.last == 0 {
			continue
		}
		listing.candidates = append(listing.candidates, tag.name)
		if exchanger == "" {
			listing.states = append(listing.states, r.state(tag, now, explain))
		}
	}
	return listing
}

func (r *Registry) state(tag *Tag, now int64, explain func(string, bool) string) sample.TagState {
	state := sample.TagState{Name: tag.name, Exchangers: []string{}, Status: Good, Topic: tag.topic, RatePerMinute: tag.rate.perMinute(now)}
	if value := tag.value; tag.hasValue {
		state.Value = &value
	}
	if tag.latest.Time != 0 {
		state.Time = time.Unix(0, tag.latest.Time).UTC()
	}
	note := tag.note
	if tag.evidence != "" {
		note += fmt.Sprintf(" (%q)", tag.evidence)
	}
	switch age := time.Duration(now - tag.latest.Time); {
	case tag.rate.last == 0:
		state.Status, note = NeverSeen, cmp.Or(r.topicProblem(tag.name, 0), explain(tag.name, false))
	case tag.latest.Time == 0 || tag.latest.Quality == sample.Gone:
		state.Status, note = Stale, cmp.Or(explain(tag.name, true), note, "it has sent only historical values")
	case age > cmp.Or(tag.latest.Hold, tag.maxAge):
		aged := fmt.Sprintf("its last value is %s old and max_age is %s", units.FormatDuration(age), units.FormatDuration(tag.maxAge))
		state.Status, note = Stale, join(aged, cmp.Or(r.topicProblem(tag.topic, tag.rate.last), explain(tag.name, true), note))
	case tag.latest.Quality == sample.Bad:
		state.Status, note = Bad, cmp.Or(note, "the source sent no usable value")
	}
	state.Problem = join(note, tag.clock.String())
	if tag.onTwoTopics {
		state.Problem = join(state.Problem, twoTopicsNote(tag))
	}
	return state
}

// topicProblem returns a topic's problem, if it came up after a time.
func (r *Registry) topicProblem(topic string, after int64) string {
	if entry := r.problems.byTopic[topic]; entry != nil && entry.last > after {
		return "its topic has a problem: " + entry.reason
	}
	return ""
}

func join(first, second string) string {
	if first == "" || second == "" {
		return first + second
	}
	return first + "; " + second
}

const (
	nearMatches = 3
	// maxComparisons bounds the time spent on near matches. Past it, only names that end alike are compared.
	maxComparisons = 200_000
	maxAlike       = 20
)

// States adds near matches and sorts by name.
func (l Listing) States() []sample.TagState {
	slices.SortFunc(l.states, func(a, b sample.TagState) int { return cmp.Compare(a.Name, b.Name) })
	slices.Sort(l.candidates)
	var byEnding map[string][]string
	comparisons := 0
	for i := range l.states {
		state := &l.states[i]
		if state.Status != NeverSeen {
			continue
		}
		if byEnding == nil {
			byEnding = map[string][]string{}
			for _, name := range l.candidates {
				byEnding[ending(name)] = append(byEnding[ending(name)], name)
			}
		}
		// The same instrument under another gateway's path is far by edits, but most likely what was meant.
		if alike := byEnding[ending(state.Name)]; len(alike) <= nearMatches {
			state.NearMatches = slices.Clone(alike)
		} else if len(alike) <= maxAlike {
			state.NearMatches = suggest.Nearest(state.Name, alike, nearMatches)
		}
		comparisons += len(l.candidates)
		if comparisons > maxComparisons {
			continue
		}
		for _, name := range suggest.Nearest(state.Name, l.candidates, nearMatches) {
			if len(state.NearMatches) < nearMatches && !slices.Contains(state.NearMatches, name) {
				state.NearMatches = append(state.NearMatches, name)
			}
		}
	}
	return l.states
}

// ending is the last level of a name, in lower case.
func ending(name string) string {
	return strings.ToLower(name[strings.LastIndexAny(name, "/.=")+1:])
}
