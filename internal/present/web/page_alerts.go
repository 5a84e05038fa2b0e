package web

import (
	"cmp"
	"net/http"
	"net/url"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/present/api"
	"github.com/hxmon/hxmon/internal/present/ranking"
)

type alertsPage struct {
	*frame
	States []link
	// History lists resolved alerts too. Its pager's total is only what has been read so far.
	History bool
	Alerts  []alertView
	Pager   pager
}

type alertView struct {
	*alerts.Record
	Page  *frame
	Level ranking.Level
	Path  string
	// Linked names the exchanger, which its own page need not.
	Linked bool
}

func (s *Server) showAlerts(w http.ResponseWriter, r *http.Request) error {
	q := s.query(r)
	history, number := q.choice("state", "firing", "all") == "all", q.page()
	filter := plant.AlertQuery{Exchanger: q.Get("exchanger"), FiringOnly: !history}
	if history {
		filter.Limit = min(number*pageSize+1, api.MaxAlerts)
	}
	if err := cmp.Or(q.err, s.checkExchanger(r.Context(), filter.Exchanger)); err != nil {
		return err
	}
	records, err := s.plant.Alerts(r.Context(), filter)
	if err != nil {
		return err
	}
	if !history {
		records = ranking.ByUrgency(records)
	}
	page := alertsPage{frame: s.newFrame(w, r, "alerts", "Alerts"), History: history}
	page.States = page.choices("state", "", "Firing", "all", "History")
	records, page.Pager = paginate(page.frame, records, number)
	page.Alerts = viewAlerts(page.frame, records, true)
	return render(w, http.StatusOK, "alerts.html", page)
}

func viewAlerts(f *frame, records []alerts.Record, linked bool) (views []alertView) {
	for _, record := range records {
		views = append(views, alertView{&record, f, ranking.AlertLevel(&record), "/alerts/" + url.PathEscape(record.ID), linked && record.Exchanger != ""})
	}
	return views
}
