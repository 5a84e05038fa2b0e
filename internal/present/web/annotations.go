package web

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/present/api"
)

func (s *Server) listAnnotations(r *http.Request) (api.Series[result.Annotation], error) {
	e, err := s.plant.Exchanger(r.Context(), r.PathValue("id"))
	return api.Series[result.Annotation]{"annotations": orEmpty(e.Annotations)}, err
}

func (s *Server) exclude(r *http.Request, request api.Period, act alerts.Action) (result.Annotation, error) {
	if request.From == "" || request.To == "" {
		return result.Annotation{}, badRequest(`give the period to exclude as "from" and "to", as in 2025-03-01 14:30`)
	}
	return s.annotatePeriod(r, result.Exclusion, request, act)
}

func (s *Server) addNote(r *http.Request, request api.Period, act alerts.Action) (result.Annotation, error) {
	if act.Note == "" {
		return result.Annotation{}, badRequest("note: give the text")
	}
	return s.annotatePeriod(r, result.Note, request, act)
}

func (s *Server) annotatePeriod(r *http.Request, kind result.AnnotationKind, request api.Period, act alerts.Action) (result.Annotation, error) {
	from, err := s.readTime("from", request.From, act.At)
	if err != nil {
		return result.Annotation{}, err
	}
	to, err := s.readTime("to", request.To, time.Time{})
	if err != nil {
		return result.Annotation{}, err
	}
	if request.To != "" && !to.After(from) {
		return result.Annotation{}, badRequest("to: must be later than from")
	}
	annotation := result.Annotation{Kind: kind, From: from.UTC(), To: to.UTC(), By: act.By, At: act.At, Note: act.Note}
	return s.plant.Annotate(r.Context(), r.PathValue("id"), annotation)
}

// rejectCleaning rejects the cleaning that was detected on the day of a time, or with no time the latest.
func (s *Server) rejectCleaning(r *http.Request, request api.Cleaning, act alerts.Action) (result.Annotation, error) {
	at, err := s.readTime("time", request.Time, time.Time{})
	if err != nil {
		return result.Annotation{}, err
	}
	id := r.PathValue("id")
	cleanings, err := s.plant.Cleanings(r.Context(), id)
	if err != nil {
		return result.Annotation{}, err
	}
	for _, c := range slices.Backward(cleanings) {
		if !c.Recorded && (at.IsZero() || at.Sub(c.Time).Abs() < 24*time.Hour) {
			return s.plant.Annotate(r.Context(), id, result.Annotation{Kind: result.RejectedCleaning, From: c.Time, By: act.By, At: act.At, Note: act.Note})
		}
	}
	return result.Annotation{}, &problem{http.StatusNotFound, strings.TrimSuffix(fmt.Sprintf("no cleaning of %q was detected at %s", id, request.Time), " at ")}
}

func (s *Server) removeAnnotation(r *http.Request, request api.Removal, act alerts.Action) (result.Annotation, error) {
	return s.plant.RemoveAnnotation(r.Context(), r.PathValue("id"), request.ID, act)
}
