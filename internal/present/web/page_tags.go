package web

import (
	"cmp"
	"net/http"
	"slices"
	"strings"

	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/sample"
	"github.com/hxmon/hxmon/internal/present/display"
)

// mostExchangersShown bounds the links of a tag that a whole plant shares, such as the cooling water supply.
const mostExchangersShown = 3

type tagsPage struct {
	*frame
	Components []plant.Component
	Groups     []link
	Tags       []tagView
	Pager      pager
	Topics     []sample.TopicProblem
	MoreTopics int
}

type tagView struct {
	*sample.TagState
	StatusName, Reading, Age, Rate string
	Abnormal                       bool
	Users                          []string
	MoreUsers                      int
}

var tagStatusNames = map[string]string{"good": "Good", "bad": "Bad quality", "stale": "Stale", "never_seen": "Never seen"}

// tagGroup orders tags: those that keep an exchanger from being rated come first.
type tagGroup int

const (
	faultyTags tagGroup = iota
	goodTags
	unusedTags
)

func groupOf(tag *sample.TagState) tagGroup {
	switch {
	case len(tag.Exchangers) == 0:
		return unusedTags
	case tag.Status != "good" || tag.Problem != "":
		return faultyTags
	}
	return goodTags
}

func (s *Server) showTags(w http.ResponseWriter, r *http.Request) error {
	q := s.query(r)
	groups := []string{"", "faulty", "good", "unused"}
	shown, number := tagGroup(slices.Index(groups, q.choice("show", groups...))-1), q.page()
	tags, err := s.findTags(r.Context(), q)
	if err != nil {
		return err
	}
	var members [unusedTags + 1][]*sample.TagState
	for i := range tags {
		group := groupOf(&tags[i])
		members[group] = append(members[group], &tags[i])
	}
	counted := func(label string, n int) string { return label + " " + display.Fixed(float64(n), 0) }
	page := tagsPage{frame: s.newFrame(w, r, "tags", "Tags"), Components: s.plant.Health().Components}
	page.Troubles = nil // This page lists every component.
	page.Groups = page.choices("show", "", counted("All", len(tags)), "faulty", counted("With a problem", len(members[faultyTags])),
		"good", counted("Good", len(members[goodTags])), "unused", counted("Unused", len(members[unusedTags])))
	listed := slices.Concat(members[:]...)
	if shown >= 0 {
		listed = members[shown]
	}
	listed, page.Pager = paginate(page.frame, listed, number)
	var onPage []sample.TagState
	for _, tag := range listed {
		onPage = append(onPage, *tag)
	}
	page.Tags = s.viewTags(page.frame, onPage)
	topics := s.plant.TopicProblems()
	page.Topics, page.MoreTopics = cut(topics, 0, pageSize), max(len(topics)-pageSize, 0)
	return render(w, http.StatusOK, "tags.html", page)
}

// viewTags shows each value as its source sends it, which is what a person compares with the control system.
func (s *Server) viewTags(f *frame, tags []sample.TagState) []tagView {
	unitOf := make(map[string]string, len(tags))
	for i := range tags {
		unitOf[tags[i].Name] = ""
	}
	known := s.plant.Config().Tags
	for i := range known {
		if _, shown := unitOf[known[i].Name]; shown {
			unitOf[known[i].Name] = known[i].Unit
		}
	}
	views := make([]tagView, len(tags))
	for i := range tags {
		tag := &tags[i]
		view := tagView{
			TagState: tag, StatusName: cmp.Or(tagStatusNames[tag.Status], tag.Status), Abnormal: groupOf(tag) == faultyTags,
			Reading: display.Absent, Age: display.Absent, Rate: display.Absent,
			Users: cut(tag.Exchangers, 0, mostExchangersShown), MoreUsers: max(len(tag.Exchangers)-mostExchangersShown, 0),
		}
		if tag.Value != nil {
			view.Reading = strings.TrimSpace(display.TrimZeros(display.Significant(*tag.Value, 5)) + " " + unitOf[tag.Name])
		}
		if !tag.Time.IsZero() {
			view.Age, view.Rate = f.Ago(tag.Time), display.TrimZeros(display.Significant(tag.RatePerMinute, 2))
		}
		views[i] = view
	}
	return views
}
