package web

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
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

// action is a change to the alert or exchanger that its path names. It is served twice: as a route of the API, and as
// the target of a page's form.
type action struct {
	path string
	// done is the key of the page's confirmation. An address holds only the key, so a link cannot put words on a page.
	done, confirmation string
	api                handler
	form               func(*http.Request) error
}

func (s *Server) listActions() []action {
	const exchanger, alert = "/exchangers/{id}/", "/alerts/{id}/"
	return []action{
		newAction(s, exchanger+"cleanings", s.recordCleaning, "cleaned", "The cleaning is recorded. The fouling trend starts again from it."),
		newAction(s, exchanger+"cleanings/withdraw", s.withdrawCleaning, "withdrawn", "The cleaning is withdrawn."),
		newAction(s, exchanger+"cleanings/reject", s.rejectCleaning, "rejected", "The cleaning is rejected. The fouling trend runs through it."),
		newAction(s, exchanger+"exclusions", s.exclude, "excluded", "The period is excluded from the trend and the baseline."),
		newAction(s, exchanger+"notes", s.addNote, "noted", "The note is added."),
		newAction(s, exchanger+"annotations/remove", s.removeAnnotation, "removed", "It is removed, and its effect undone."),
		newAction(s, exchanger+"out-of-service", s.setOutOfService, "out", "The exchanger is out of service."),
		newAction(s, exchanger+"in-service", s.setOutOfService, "in", "The exchanger is back in service."),
		newAction(s, alert+"ack", s.acknowledge, "acknowledged", "The alert is acknowledged."),
		newAction(s, alert+"shelve", s.shelve, "shelved", "The alert is shelved."),
		newAction(s, alert+"unshelve", s.unshelve, "unshelved", "The alert is off the shelf."),
	}
}

// newAction wraps a change, which is given the request's body and its checked signature.
func newAction[Body api.Request, Answer any](s *Server, path string, change func(*http.Request, Body, alerts.Action) (Answer, error), done, confirmation string) action {
	run := func(r *http.Request, read func(*http.Request, *Body) error) (answer Answer, err error) {
		var body Body
		if err := read(r, &body); err != nil {
			return answer, err
		}
		signature, err := s.signed(r, body.Signature())
		if err != nil {
			return answer, err
		}
		return change(r, body, signature)
	}
	return action{
		path: path, done: done, confirmation: confirmation,
		api: answerJSON(func(r *http.Request) (Answer, error) { return run(r, readJSON) }),
		form: func(r *http.Request) error {
			_, err := run(r, readForm)
			return err
		},
	}
}

func readJSON[Body any](r *http.Request, body *Body) error {
	decoder := json.NewDecoder(r.Body)
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(body); errors.Is(err, io.EOF) {
		return nil
	} else if err != nil {
		return unreadableBody(err)
	}
	if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
		return badRequest("the body must be one JSON object")
	}
	return nil
}

// readForm fills the body from the form's controls, which are named as its JSON keys are.
func readForm[Body any](r *http.Request, body *Body) error {
	if err := r.ParseForm(); err != nil {
		return unreadableBody(err)
	}
	texts := map[string]string{}
	for name := range r.PostForm {
		texts[name] = r.PostForm.Get(name)
		if !utf8.ValidString(texts[name]) {
			return badRequest("the form must be sent as UTF-8")
		}
	}
	encoded, _ := json.Marshal(texts) // Texts always encode.
	return json.Unmarshal(encoded, body)
}

// submit carries out a page's form, remembers the person's name, and leads back to the page.
func (s *Server) submit(a action) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		if err := a.form(r); err != nil {
			return err
		}
		setCookie(w, r, nameCookie, strings.TrimSpace(r.PostForm.Get("by")))
		http.Redirect(w, r, s.returnAddress(r.PostForm.Get("back"), a.done), http.StatusSeeOther) //nolint:gosec // It keeps to these pages.
		return nil
	}
}

// returnAddress leads only to a page of this server.
func (s *Server) returnAddress(back, done string) string {
	page, err := url.Parse(back)
	if err != nil || page.Host != "" || !strings.HasPrefix(back, "/") || strings.HasPrefix(back, "//") || !s.serves(http.MethodGet, page) {
		page = &url.URL{Path: "/"}
	}
	values := page.Query()
	values.Set("done", done)
	return page.EscapedPath() + "?" + values.Encode()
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
	rules := s.access.Load()
	if matches(user, rules.Token) || matches(user, rules.Password) {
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

func (s *Server) acknowledge(r *http.Request, _ api.Action, act alerts.Action) (alerts.Record, error) {
	return s.plant.Acknowledge(r.Context(), r.PathValue("id"), act)
}

func (s *Server) shelve(r *http.Request, request api.Shelving, act alerts.Action) (alerts.Record, error) {
	if (request.For == "") == (request.Until == "") {
		return alerts.Record{}, badRequest(`say when the shelving ends: give either "for", as in 8h, or "until", as in 2025-03-01 14:30`)
	}
	length, err := units.ParseDuration(cmp.Or(request.For, "0s"))
	if err != nil {
		return alerts.Record{}, badParameter("for", err)
	}
	until, err := s.readTime("until", request.Until, act.At.Add(length))
	if err != nil {
		return alerts.Record{}, err
	}
	if !until.After(act.At) {
		return alerts.Record{}, badRequest("the shelving must end in the future")
	}
	return s.plant.Shelve(r.Context(), r.PathValue("id"), until.UTC(), act)
}

// readTime reads a time of a request's body, in the plant's zone unless it names one.
func (s *Server) readTime(name, text string, fallback time.Time) (time.Time, error) {
	q := query{Values: url.Values{name: {text}}, location: s.plant.Config().Location}
	at := q.time(name, fallback)
	return at, q.err
}

func (s *Server) unshelve(r *http.Request, _ api.Action, act alerts.Action) (alerts.Record, error) {
	return s.plant.Shelve(r.Context(), r.PathValue("id"), time.Time{}, act)
}

func (s *Server) setOutOfService(r *http.Request, _ api.Action, act alerts.Action) (api.Exchanger, error) {
	out := strings.HasSuffix(r.Pattern, "/out-of-service")
	if err := s.plant.SetOutOfService(r.Context(), r.PathValue("id"), out, act); err != nil {
		return api.Exchanger{}, err
	}
	return s.getExchanger(r)
}

func (s *Server) recordCleaning(r *http.Request, request api.Cleaning, act alerts.Action) (result.Cleaning, error) {
	at, err := s.readTime("time", request.Time, act.At)
	if err != nil {
		return result.Cleaning{}, err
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
func (s *Server) withdrawCleaning(r *http.Request, request api.Cleaning, act alerts.Action) (result.Cleaning, error) {
	at, err := s.readTime("time", request.Time, time.Time{})
	if err != nil {
		return result.Cleaning{}, err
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
