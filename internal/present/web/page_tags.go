package web

import (
	"cmp"
	"net/http"
	"slices"
	"strings"

	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/sample"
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

// groupOf names the list that a tag stands in.
func groupOf(tag *sample.TagState) string {
	switch {
	case len(tag.Exchangers) == 0:
		return "unused"
	case tag.Status != "good" || tag.Problem != "":
		return "faulty"
	}
	return "good"
}

func (s *Server) showTags(w http.ResponseWriter, r *http.Request) error {
	q := s.query(r)
	shown, number := q.choice("show", "", "faulty", "good", "unused"), q.page()
	tags, err := s.findTags(r.Context(), q)
	if err != nil {
		return err
	}
	members := map[string][]sample.TagState{}
	for _, tag := range tags {
		group := groupOf(&tag)
		members[group] = append(members[group], tag)
	}
	// Those that keep an exchanger from being rated come first.
	members[""] = slices.Concat(members["faulty"], members["good"], members["unused"])
	counted := func(label string, n int) string { return label + " " + display.Fixed(float64(n), 0) }
	page := tagsPage{frame: s.newFrame(w, r, "tags", "Tags"), Components: s.plant.Health().Components}
	page.Faults = nil // This page lists every component.
	page.Groups = page.choices("show", "", counted("All", len(tags)), "faulty", counted("With a problem", len(members["faulty"])),
		"good", counted("Good", len(members["good"])), "unused", counted("Unused", len(members["unused"])))
	tags, page.Pager = paginate(page.frame, members[shown], number)
	page.Tags = s.viewTags(page.frame, tags)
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
	for _, known := range s.plant.Config().Tags {
		if _, shown := unitOf[known.Name]; shown {
			unitOf[known.Name] = known.Unit
		}
	}
	views := make([]tagView, len(tags))
	for i := range tags {
		tag := &tags[i]
		view := tagView{
			TagState: tag, StatusName: cmp.Or(tagStatusNames[tag.Status], tag.Status), Abnormal: groupOf(tag) == "faulty",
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
