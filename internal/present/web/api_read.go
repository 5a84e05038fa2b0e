package web

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"maps"
	"net/http"
	"slices"
	"time"

	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/model/sample"
	"github.com/hxmon/hxmon/internal/present/api"
	"github.com/hxmon/hxmon/internal/present/ranking"
)

// What a list holds when the request sets no limit. A day of one-minute windows comes whole.
const defaultAlerts, defaultRatings = 1000, 1440

var orders = map[string]func([]plant.Exchanger) []ranking.Ranked{
	"need": ranking.ByNeed, "gain": ranking.ByCleaningGain, "config": ranking.InOrder,
}

// findExchangers returns those that match the query's search, in its order.
func (s *Server) findExchangers(ctx context.Context, q *query) ([]ranking.Ranked, error) {
	order := orders[q.choice("order", "need", "gain", "config")]
	if q.err != nil {
		return nil, q.err
	}
	exchangers, err := s.plant.Exchangers(ctx)
	if err != nil {
		return nil, err
	}
	ranked := order(exchangers)
	if q.Get("q") == "" {
		return ranked, nil
	}
	return slices.DeleteFunc(ranked, func(e ranking.Ranked) bool {
		return !q.finds(slices.AppendSeq([]string{e.Config.ID, e.Config.Name, e.Need.Reason}, maps.Values(e.Config.Labels))...)
	}), nil
}

// listExchangers encodes one exchanger at a time, because a large plant's list runs to megabytes.
func (s *Server) listExchangers(w http.ResponseWriter, r *http.Request) error {
	q, cfg := s.query(r), s.plant.Config()
	offset, limit := q.offsetAndLimit()
	ranked, err := s.findExchangers(r.Context(), q)
	if err != nil {
		return err
	}
	empty, err := json.Marshal(api.ExchangerList{Site: cfg.Site, Currency: cfg.Currency, Total: len(ranked), Exchangers: []api.Exchanger{}})
	if err != nil {
		return err
	}
	const end = "]}"
	send(w, http.StatusOK, "application/json", bytes.TrimSuffix(empty, []byte(end)))
	encoder := json.NewEncoder(w)
	for i, e := range cut(ranked, offset, limit) {
		if i > 0 {
			_, _ = w.Write([]byte(",")) // The encoder meets the same failure.
		}
		s.abortOn(r, encoder.Encode(s.describe(e.Exchanger)))
	}
	_, err = w.Write([]byte(end + "\n"))
	s.abortOn(r, err)
	return nil
}

// abortOn breaks the connection when an answer fails part-way, so that no client takes the part for the whole.
func (s *Server) abortOn(r *http.Request, err error) {
	if err != nil {
		s.logFailure(r, err)
		panic(http.ErrAbortHandler)
	}
}

func (s *Server) describe(e *plant.Exchanger) api.Exchanger {
	described := api.Exchanger{
		ID: e.Config.ID, Name: e.Config.Name, Labels: e.Config.Labels, Arrangement: e.Config.Arrangement, Need: ranking.Assess(e),
		Latest: e.Latest, LatestOK: e.LatestOK, Outlook: e.Outlook, Alerts: orEmpty(e.Alerts), OutOfService: e.OutOfService,
	}
	interval := s.plant.Config().Interval
	described.DataEnd = ranking.DataEnd(interval, *e)
	described.Outdated = ranking.Outdated(described.DataEnd, s.now(), interval)
	if e.Latest != nil {
		described.Status = e.Latest.Status
	}
	return described
}

func (s *Server) getExchanger(r *http.Request) (api.Exchanger, error) {
	e, err := s.plant.Exchanger(r.Context(), r.PathValue("id"))
	if err != nil {
		return api.Exchanger{}, err
	}
	return s.describe(&e), nil
}

func (s *Server) listRatings(r *http.Request) (api.Series[result.Rating], error) {
	q := s.query(r)
	from, to := q.period(s.now(), day)
	limit := q.integer("limit", defaultRatings, 1, api.MaxRatings)
	if q.err != nil {
		return nil, q.err
	}
	ratings, err := s.plant.Ratings(r.Context(), r.PathValue("id"), from, to, limit)
	return api.Series[result.Rating]{"ratings": orEmpty(ratings)}, err
}

func (s *Server) listDays(r *http.Request) (api.Series[result.Day], error) {
	q := s.query(r)
	from, to := q.period(s.now(), 0)
	if q.err != nil {
		return nil, q.err
	}
	days, err := s.plant.Days(r.Context(), r.PathValue("id"), from, to)
	return api.Series[result.Day]{"days": orEmpty(days)}, err
}

func (s *Server) listCleanings(r *http.Request) (api.Series[result.Cleaning], error) {
	cleanings, err := s.plant.Cleanings(r.Context(), r.PathValue("id"))
	return api.Series[result.Cleaning]{"cleanings": orEmpty(cleanings)}, err
}

// checkExchanger keeps a misspelled filter from passing as "nothing is wrong there".
func (s *Server) checkExchanger(ctx context.Context, id string) error {
	if id == "" {
		return nil
	}
	_, err := s.plant.Exchanger(ctx, id)
	return err
}

func (s *Server) listAlerts(r *http.Request) (api.AlertList, error) {
	q := s.query(r)
	limit := q.integer("limit", defaultAlerts, 1, api.MaxAlerts)
	filter := plant.AlertQuery{
		Exchanger: q.Get("exchanger"), FiringOnly: q.choice("state", "firing", "all") == "firing",
		From: q.time("from", time.Time{}), To: q.time("to", time.Time{}), Limit: limit + 1,
	}
	if err := cmp.Or(q.err, s.checkExchanger(r.Context(), filter.Exchanger)); err != nil {
		return api.AlertList{}, err
	}
	records, err := s.plant.Alerts(r.Context(), filter)
	return api.AlertList{Timezone: q.location.String(), More: len(records) > limit, Alerts: orEmpty(cut(records, 0, limit))}, err
}

// findTags returns the tags that match the query's exchanger and search.
func (s *Server) findTags(ctx context.Context, q *query) ([]sample.TagState, error) {
	id := q.Get("exchanger")
	if err := cmp.Or(q.err, s.checkExchanger(ctx, id)); err != nil {
		return nil, err
	}
	return slices.DeleteFunc(s.plant.Tags(id), func(tag sample.TagState) bool {
		return !q.finds(append([]string{tag.Name, tag.Topic}, tag.Exchangers...)...)
	}), nil
}

func (s *Server) listTags(r *http.Request) (api.TagList, error) {
	q := s.query(r)
	offset, limit := q.offsetAndLimit()
	status := q.choice("status", "", "good", "bad", "stale", "never_seen")
	tags, err := s.findTags(r.Context(), q)
	if err != nil {
		return api.TagList{}, err
	}
	tags = slices.DeleteFunc(tags, func(tag sample.TagState) bool { return status != "" && tag.Status != status })
	shown := orEmpty(cut(tags, offset, limit))
	for i := range shown {
		shown[i].Exchangers = orEmpty(shown[i].Exchangers)
	}
	return api.TagList{Total: len(tags), Tags: shown, TopicProblems: orEmpty(s.plant.TopicProblems())}, nil
}
