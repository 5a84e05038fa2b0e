package web

import (
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/model/suggest"
	"github.com/hxmon/hxmon/internal/present/chart"
	"github.com/hxmon/hxmon/internal/present/figure"
	"github.com/hxmon/hxmon/internal/present/ranking"
)

// comparedAtFirst is how many of the neediest exchangers are shown until the person chooses: few enough to tell apart.
const comparedAtFirst = 3

type comparePage struct {
	*frame
	// Chosen links each compared exchanger to this page without it. Others can be added, unless the palette is used up.
	Chosen []link
	Others []plant.Exchanger
	Fields []formOption
	Period period
	Charts []*chart.Chart
}

func (s *Server) showComparison(w http.ResponseWriter, r *http.Request) error {
	ctx, q := r.Context(), s.query(r)
	all, err := s.plant.Exchangers(ctx)
	if err != nil {
		return err
	}
	page := comparePage{frame: s.newFrame(w, r, "compare", "Compare")}
	chosen, err := chooseCompared(all, q.Values["id"])
	if err != nil {
		return err
	}
	page.listExchangers(all, chosen)
	field := page.chooseField(q)
	if page.Period, err = s.choosePeriod(ctx, q, page.frame, chosen[0].Config.ID, s.endOf(page.frame, chosen...)); err != nil {
		return err
	}
	trends := make([]*figure.Trends, len(chosen))
	for i := range chosen {
		if trends[i], err = figure.LoadTrends(ctx, s.plant, &chosen[i], page.Period.From, page.Period.To, page.System); err != nil {
			return err
		}
	}
	page.Charts = []*chart.Chart{figure.CompareLimitUsed(trends), figure.Compare(trends, result.Rf), figure.Compare(trends, field)}
	if !page.Charts[0].HasData() {
		page.Charts = page.Charts[1:]
	}
	return render(w, http.StatusOK, "compare.html", page)
}

func chooseCompared(all []plant.Exchanger, ids []string) (chosen []plant.Exchanger, err error) {
	ids = slices.DeleteFunc(ids, func(id string) bool { return id == "" })
	if len(ids) == 0 {
		for _, e := range cut(ranking.ByNeed(all), 0, comparedAtFirst) {
			ids = append(ids, e.Config.ID)
		}
	}
	chosen, err = suggest.Choose(all, "exchanger", ids, func(e plant.Exchanger) string { return e.Config.ID })
	if err != nil {
		return nil, &problem{http.StatusNotFound, err.Error()}
	}
	if len(chosen) > len(chart.Palette) {
		return nil, badRequest(fmt.Sprintf("at most %d exchangers can be compared", len(chart.Palette)))
	}
	// In the order of choosing, so that adding one changes no other's color.
	slices.SortFunc(chosen, func(a, b plant.Exchanger) int { return slices.Index(ids, a.Config.ID) - slices.Index(ids, b.Config.ID) })
	return chosen, nil
}

// listExchangers also puts the chosen ids into the page's links, so that they outlast a change of the ranking.
func (p *comparePage) listExchangers(all, chosen []plant.Exchanger) {
	var ids []string
	for _, e := range chosen {
		ids = append(ids, e.Config.ID)
	}
	for i, id := range ids {
		p.values["id"] = slices.Delete(slices.Clone(ids), i, i+1)
		p.Chosen = append(p.Chosen, link{Label: id, Href: p.With()})
	}
	p.values["id"] = ids
	if len(ids) < len(chart.Palette) {
		p.Others = slices.DeleteFunc(all, func(e plant.Exchanger) bool { return slices.Contains(ids, e.Config.ID) })
	}
}

func (p *comparePage) chooseField(q *query) result.Field {
	names := []string{result.LostDuty.Name()}
	for field := range result.NumFields {
		names = append(names, field.Name())
	}
	chosen := result.Field(slices.Index(names[1:], q.choice("field", names...)))
	for field := range result.NumFields {
		p.Fields = append(p.Fields, formOption{field.Name(), field.Label(), field == chosen})
	}
	slices.SortFunc(p.Fields, func(a, b formOption) int { return strings.Compare(a.Label, b.Label) })
	return chosen
}
