package web

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/model/units"
	"github.com/hxmon/hxmon/internal/present/api"
)

// action changes the alert or exchanger that the path names. The API and the pages' forms share these.
type action[Request, Answer any] func(*http.Request, Request) (Answer, error)

func withJSON[Request, Answer any](act action[Request, Answer]) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		body, err := io.ReadAll(r.Body)
		if err != nil {
			return unreadableBody(err)
		}
		var request Request
		if len(bytes.TrimSpace(body)) > 0 {
			decoder := json.NewDecoder(bytes.NewReader(body))
			decoder.DisallowUnknownFields()
			if err := decoder.Decode(&request); err != nil {
				return unreadableBody(err)
			}
			if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
				return badRequest("the body must be one JSON object")
			}
		}
		answer, err := act(r, request)
		if err != nil {
			return err
		}
		return writeJSON(w, http.StatusOK, answer)
	}
}

func unreadableBody(err error) error {
	var tooLarge *http.MaxBytesError
	var wrongType *json.UnmarshalTypeError
	switch {
	case errors.As(err, &tooLarge):
		return err
	case errors.As(err, &wrongType):
		return badRequest("the body must be a JSON object whose values are strings")
	}
	return badParameter("the body", err)
}

// signed checks who acts and why, and adds the time. Both texts reach terminals, so neither may hold control codes.
func (s *Server) signed(r *http.Request, given api.Action) (alerts.Action, error) {
	user, _, _ := r.BasicAuth()
	if rules := s.access.Load(); matches(user, rules.Token) || matches(user, rules.Password) {
		user = "" // A secret typed into the browser's name box must not go on record.
	}
	by := cmp.Or(strings.TrimSpace(given.By), strings.TrimSpace(user))
	note := strings.TrimSpace(strings.ReplaceAll(given.Note, "\r\n", "\n"))
	switch {
	case by == "":
		return alerts.Action{}, badRequest("by: give the name of the person who does this")
	case !isPlainText(by, api.MaxName):
		return alerts.Action{}, badRequest(fmt.Sprintf("by: must be one line of at most %d characters", api.MaxName))
	case !isPlainText(strings.NewReplacer("\n", " ", "\t", " ").Replace(note), api.MaxNote):
		return alerts.Action{}, badRequest(fmt.Sprintf("note: must be plain text of at most %d characters", api.MaxNote))
	}
	return alerts.Action{By: by, At: s.now().UTC().Truncate(time.Second), Note: note}, nil
}

func isPlainText(text string, longest int) bool {
	return utf8.ValidString(text) && utf8.RuneCountInString(text) <= longest && !strings.ContainsFunc(text, unicode.IsControl)
}

func (s *Server) acknowledge(r *http.Request, request api.Action) (alerts.Record, error) {
	act, err := s.signed(r, request)
	if err != nil {
		return alerts.Record{}, err
	}
	return s.plant.Acknowledge(r.Context(), r.PathValue("id"), act)
}

func (s *Server) shelve(r *http.Request, request api.Shelving) (alerts.Record, error) {
	act, err := s.signed(r, request.Action)
	if err != nil {
		return alerts.Record{}, err
	}
	until, err := s.shelvingEnd(request, act.At)
	if err != nil {
		return alerts.Record{}, err
	}
	return s.plant.Shelve(r.Context(), r.PathValue("id"), until.UTC(), act)
}

func (s *Server) shelvingEnd(request api.Shelving, now time.Time) (time.Time, error) {
	if (request.For == "") == (request.Until == "") {
		return time.Time{}, badRequest(`say when the shelving ends: give either "for", as in 8h, or "until", as in 2025-03-01 14:30`)
	}
	var until time.Time
	if request.For != "" {
		length, err := units.ParseDuration(request.For)
		if err != nil {
			return until, badParameter("for", err)
		}
		until = now.Add(length)
	} else {
		var err error
		if until, err = units.ParseTime(request.Until, s.plant.Config().Location); err != nil {
			return until, badParameter("until", err)
		}
	}
	if !until.After(now) {
		return until, badRequest("the shelving must end in the future")
	}
	return until, nil
}

func (s *Server) unshelve(r *http.Request, request api.Action) (alerts.Record, error) {
	act, err := s.signed(r, request)
	if err != nil {
		return alerts.Record{}, err
	}
	return s.plant.Shelve(r.Context(), r.PathValue("id"), time.Time{}, act)
}

func (s *Server) takeOutOfService(r *http.Request, request api.Action) (api.Exchanger, error) {
	return s.setOutOfService(r, request, true)
}

func (s *Server) returnToService(r *http.Request, request api.Action) (api.Exchanger, error) {
	return s.setOutOfService(r, request, false)
}

func (s *Server) setOutOfService(r *http.Request, request api.Action, out bool) (api.Exchanger, error) {
	act, err := s.signed(r, request)
	if err != nil {
		return api.Exchanger{}, err
	}
	if err := s.plant.SetOutOfService(r.Context(), r.PathValue("id"), out, act); err != nil {
		return api.Exchanger{}, err
	}
	e, err := s.plant.Exchanger(r.Context(), r.PathValue("id"))
	if err != nil {
		return api.Exchanger{}, err
	}
	return describe(&e), nil
}

func (s *Server) recordCleaning(r *http.Request, request api.Cleaning) (result.Cleaning, error) {
	act, err := s.signed(r, request.Action)
	if err != nil {
		return result.Cleaning{}, err
	}
	at := act.At
	if request.Time != "" {
		if at, err = units.ParseTime(request.Time, s.plant.Config().Location); err != nil {
			return result.Cleaning{}, badParameter("time", err)
		}
	}
	if at.After(act.At.Add(api.ClockSlack)) {
		return result.Cleaning{}, badRequest("time: lies in the future; record a cleaning once it is done")
	}
	if at.After(act.At) {
		at = act.At
	}
	cleaning := result.Cleaning{Time: at.UTC(), Recorded: true, By: act.By, Note: act.Note}
	return cleaning, s.plant.RecordCleaning(r.Context(), r.PathValue("id"), cleaning)
}

// withdrawCleaning takes back the cleaning recorded for a time, or with no time the latest. People are shown
// times to the minute, so a time with no seconds matches any in its minute.
func (s *Server) withdrawCleaning(r *http.Request, request api.Cleaning) (result.Cleaning, error) {
	act, err := s.signed(r, request.Action)
	if err != nil {
		return result.Cleaning{}, err
	}
	var at time.Time
	if request.Time != "" {
		if at, err = units.ParseTime(request.Time, s.plant.Config().Location); err != nil {
			return result.Cleaning{}, badParameter("time", err)
		}
	}
	id := r.PathValue("id")
	cleanings, err := s.plant.Cleanings(r.Context(), id)
	if err != nil {
		return result.Cleaning{}, err
	}
	matching := slices.DeleteFunc(cleanings, func(c result.Cleaning) bool {
		return !c.Recorded || !at.IsZero() && !c.Time.Equal(at) && !c.Time.Truncate(time.Minute).Equal(at)
	})
	if len(matching) == 0 {
		return result.Cleaning{}, &problem{http.StatusNotFound, strings.TrimSuffix(fmt.Sprintf("no cleaning of %q is recorded at %s", id, request.Time), " at ")}
	}
	chosen := matching[len(matching)-1]
	if !at.IsZero() {
		chosen = matching[0]
	}
	return chosen, s.plant.WithdrawCleaning(r.Context(), id, chosen.Time, act)
}
