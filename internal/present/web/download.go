package web

import (
	"bytes"
	"cmp"
	"context"
	"encoding/csv"
	"io"
	"mime"
	"net/http"
	"strconv"
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/present/report"
)

const csvType = "text/csv; charset=utf-8"

// rowsPerDeadline is how often the write time-out starts again, so that a long file can cross a slow link.
const rowsPerDeadline = 1000

// offerFile makes a browser save the answer, under a name that every file system accepts.
func offerFile(w http.ResponseWriter, name string) {
	w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": report.SafeName(name, "-.")}))
}

// downloadRatings streams every stored window of the period.
func (s *Server) downloadRatings(w http.ResponseWriter, r *http.Request) error {
	q, id := s.query(r), r.PathValue("id")
	from, to := q.period(s.now(), 0)
	if err := cmp.Or(q.err, s.checkExchanger(r.Context(), id)); err != nil {
		return err
	}
	offerFile(w, id+"-ratings.csv")
	w.Header().Set("Content-Type", csvType)
	out, record, rows := csv.NewWriter(w), result.Header(), 0
	s.abortOn(r, out.Write(record))
	s.abortOn(r, s.plant.EachRating(r.Context(), id, from, to, func(rating *result.Rating) error {
		rows++
		if rows%rowsPerDeadline == 0 {
			_ = http.NewResponseController(w).SetWriteDeadline(time.Now().Add(writeTimeout))
		}
		record = rating.AppendRecord(record[:0])
		return out.Write(record)
	}))
	out.Flush()
	s.abortOn(r, out.Error())
	return nil
}

// downloadDays writes the columns of a rating, with the hours rated in place of the status and reason.
func (s *Server) downloadDays(w http.ResponseWriter, r *http.Request) error {
	id := r.PathValue("id")
	list, err := s.listDays(r)
	if err != nil {
		return err
	}
	withHours := func(record []string, hours string) []string {
		return append([]string{record[0], record[1], hours}, record[4:]...)
	}
	records := [][]string{withHours(result.Header(), "hours")}
	for _, day := range list["days"] {
		asRating := result.Rating{Time: day.Time, Exchanger: id, Basis: day.Basis, Values: day.Values}
		records = append(records, withHours(asRating.AppendRecord(nil), strconv.FormatFloat(day.Hours, 'g', -1, 64)))
	}
	offerFile(w, id+"-days.csv")
	w.Header().Set("Content-Type", csvType)
	s.abortOn(r, csv.NewWriter(w).WriteAll(records))
	return nil
}

// downloadReport writes the report of one exchanger, or of those that match the search, as PDF or xlsx.
func (s *Server) downloadReport(w http.ResponseWriter, r *http.Request) error {
	q := s.query(r)
	options := report.Options{Created: s.now(), System: s.chosenSystem(w, r), Exchangers: q.Values["exchanger"]}
	options.Letter = options.System == display.US
	if q.Get("from") != "" || q.Get("to") != "" {
		options.From, options.To = q.days(s.now(), config.DefaultReportPeriod)
	}
	if q.Get("q") != "" {
		found, err := s.findExchangers(r.Context(), q)
		if err != nil || len(found) == 0 {
			return cmp.Or(err, badRequest("no exchanger matches the search"))
		}
		for _, e := range found {
			options.Exchangers = append(options.Exchangers, e.Config.ID)
		}
	}
	for _, id := range q.Values["exchanger"] {
		if _, err := s.plant.Exchanger(r.Context(), id); err != nil {
			return err
		}
	}
	format, err := report.FormatOf(r.URL.Path)
	if err := cmp.Or(q.err, err); err != nil {
		return err
	}
	var out bytes.Buffer
	if err := s.writeReport(r.Context(), &out, format, options); err != nil {
		return err
	}
	name := report.FileName(s.plant.Config(), cmp.Or(q.Get("exchanger"), "report"), options.Created, format)
	// The writing of a large plant's report may have used up the time-out.
	_ = http.NewResponseController(w).SetWriteDeadline(time.Now().Add(writeTimeout))
	offerFile(w, name)
	send(w, http.StatusOK, report.ContentTypes[format], out.Bytes())
	return nil
}

func (s *Server) writeReport(ctx context.Context, out io.Writer, format report.Format, options report.Options) error {
	s.reporting.Lock()
	defer s.reporting.Unlock()
	return report.Write(ctx, out, format, s.plant, options)
}
