package web

import (
	"context"
	"html/template"
	"net/http"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/present/figure"
	"github.com/hxmon/hxmon/internal/present/ranking"
)

type plantPage struct {
	*frame
	// Summary covers all exchangers that match the search, not only those on the page.
	Summary ranking.Totals
	// Loss is empty for a plant with no prices. LostDuty is empty before any exchanger has a trend.
	Loss, LostDuty string
	Orders         []link
	Rows           []plantRow
	Pager          pager
	// Report is the period that a report covers unless the person changes it.
	Report period
}

type plantRow struct {
	ranking.Ranked
	MoreAlerts           int
	Status               statusLabel
	Ft                   string
	LowFt                bool
	Used                 *limitUse
	Sparkline            template.HTML
	LimitDate, LimitNote string
	Loss, Gain           string
	// AsOf is the date of a trend that has stood still.
	AsOf string
}

// statusLabel names a window's status. Abnormal is set when somebody should look at the data.
type statusLabel struct {
	Text, Reason string
	Abnormal     bool
}

// limitUse is the share of the fouling limit used. Provisional says that it rests on one window, not on the trend.
type limitUse struct {
	Text, Bar         string
	Over, Provisional bool
}

func (s *Server) showPlant(w http.ResponseWriter, r *http.Request) error {
	q := s.query(r)
	number := q.page()
	ranked, err := s.findExchangers(r.Context(), q)
	if err != nil {
		return err
	}
	page := plantPage{frame: s.newFrame(w, r, "plant", "Plant")}
	page.Summary = ranking.Sum(ranked)
	if page.Summary.LossPerDay != nil {
		page.Loss = page.amount(page.Summary.LossPerDay)
	}
	if page.Summary.LostDuty != nil {
		page.LostDuty = page.System.Format(display.Duty, *page.Summary.LostDuty)
	}
	page.Orders = page.choices("order", "", "Need", "gain", "Gain from cleaning", "config", "As configured")
	page.Report = period{From: page.Present.Add(-config.DefaultReportPeriod), To: page.Present}
	if page.Outdated && len(ranked) > 0 {
		if page.Report.From, err = s.dataStart(r.Context(), ranked[0].Config.ID, page.Present); err != nil {
			return err
		}
	}
	ranked, page.Pager = paginate(page.frame, ranked, number)
	for _, e := range ranked {
		row, err := s.plantRow(r.Context(), page.frame, e)
		if err != nil {
			return err
		}
		page.Rows = append(page.Rows, row)
	}
	return render(w, http.StatusOK, "plant.html", page)
}

func (s *Server) plantRow(ctx context.Context, f *frame, e ranking.Ranked) (plantRow, error) {
	row := plantRow{
		Ranked: e, MoreAlerts: max(len(e.Alerts)-1, 0), Status: labelStatus(e.Latest), Ft: display.Absent, Used: limitUsed(e.Exchanger),
		Loss: f.amount(e.LossPerDay()), Gain: f.amount(e.CleaningGain()),
	}
	if e.Latest != nil {
		row.Ft, row.LowFt = f.System.Field(&e.Latest.Values, result.Ft), isLowFt(e.Exchanger, e.Latest)
	}
	if ranking.TrendOutdated(&e.Outlook, f.Present) {
		row.AsOf = f.Date(e.Outlook.Time)
	}
	row.LimitDate, row.LimitNote = display.LimitDate(&e.Outlook, e.Config.FoulingLimit > 0, f.location)
	if e.Outlook.Rf == nil && e.Outlook.Time.IsZero() {
		return row, nil
	}
	sparkline, err := figure.Sparkline(ctx, s.plant, e.Exchanger, s.endOf(f, *e.Exchanger))
	if err != nil {
		return row, err
	}
	row.Sparkline, err = sparkline.Sparkline()
	return row, err
}

func isLowFt(e *plant.Exchanger, window *result.Rating) bool {
	ft, ok := window.Get(result.Ft)
	return ok && window.Status == result.OK && ft < e.Config.Alerts.FtBelow
}

func labelStatus(latest *result.Rating) statusLabel {
	if latest == nil {
		return statusLabel{Text: "Waiting", Reason: "no window has closed yet"}
	}
	return statusLabel{display.Status(latest.Status), latest.Reason, ranking.Faulty(latest.Status)}
}

// limitUsed falls back on the last rated window, so that a new plant shows something on its first day.
func limitUsed(e *plant.Exchanger) *limitUse {
	var use limitUse
	var share float64
	switch {
	case e.Outlook.LimitUsed != nil:
		share = *e.Outlook.LimitUsed
	case e.LatestOK != nil && e.LatestOK.Has(result.Rf) && e.Config.FoulingLimit > 0:
		share = e.LatestOK.Number(result.Rf) / e.Config.FoulingLimit
		use.Provisional = true
	default:
		return nil
	}
	use.Text, use.Bar, use.Over = display.Percent(share), display.Percent(min(max(share, 0), 1)), share >= 1
	return &use
}
