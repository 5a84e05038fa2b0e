package web

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"go.uber.org/zap"

	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/present/api"
)

// handler answers a request, or returns an error before it has written anything.
type handler func(http.ResponseWriter, *http.Request) error

// problem is an error whose message is meant for the person who sent the request.
type problem struct {
	status  int
	message string
}

func (p *problem) Error() string { return p.message }

var errNoRoute = &problem{http.StatusNotFound, "there is nothing at this address"}

func badRequest(message string) error { return &problem{http.StatusBadRequest, message} }

func badParameter(name string, cause error) error { return badRequest(name + ": " + cause.Error()) }

// fail answers with a handler's error, if it has one.
func (s *Server) fail(w http.ResponseWriter, r *http.Request, err error) {
	var known *problem
	var tooLarge *http.MaxBytesError
	switch {
	case err == nil:
		return
	case errors.As(err, &known):
	case errors.As(err, &tooLarge):
		known = &problem{http.StatusRequestEntityTooLarge, fmt.Sprintf("the request's body is larger than %d bytes", tooLarge.Limit)}
	case errors.Is(err, plant.ErrNotFound):
		known = &problem{http.StatusNotFound, err.Error()}
	case errors.Is(err, plant.ErrInvalid):
		known = &problem{http.StatusBadRequest, err.Error()}
	default:
		s.logFailure(r, err)
		known = &problem{http.StatusInternalServerError, "hxmon could not carry out the request; its log says why"}
	}
	if isAPI(r) {
		_ = writeJSON(w, known.status, api.Error{Message: known.message}) // A text always encodes.
	} else {
		s.showProblem(w, r, known)
	}
}

// logFailure passes over a request that failed because its client has gone.
func (s *Server) logFailure(r *http.Request, err error) {
	if r.Context().Err() == nil {
		s.log.Error("a request failed", zap.String("route", r.Pattern), zap.Error(err))
	}
}

// noRoute tells a wrong method from a wrong path.
func (s *Server) noRoute(w http.ResponseWriter, r *http.Request) error {
	allowed := slices.DeleteFunc([]string{http.MethodGet, http.MethodPost}, func(method string) bool { return !s.serves(method, r.URL) })
	if len(allowed) == 0 {
		return errNoRoute
	}
	w.Header().Set("Allow", strings.Join(allowed, ", "))
	return &problem{http.StatusMethodNotAllowed, "this address takes " + strings.Join(allowed, " or ")}
}

// answerJSON makes a handler of a function that returns the answer's body.
func answerJSON[Body any](answer func(*http.Request) (Body, error)) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		body, err := answer(r)
		if err != nil {
			return err
		}
		return writeJSON(w, http.StatusOK, body)
	}
}

func writeJSON[Body any](w http.ResponseWriter, status int, body Body) error {
	data, err := json.Marshal(body)
	if err != nil {
		return err
	}
	send(w, status, "application/json", append(data, '\n'))
	return nil
}

func send(w http.ResponseWriter, status int, contentType string, body []byte) {
	w.Header().Set("Content-Type", contentType)
	w.WriteHeader(status)
	_, _ = w.Write(body) //nolint:gosec // Pages come escaped from html/template. A client that has gone cannot be told.
}

// orEmpty makes a nil list encode as [] and not as null.
func orEmpty[Item any](items []Item) []Item {
	if items == nil {
		return []Item{}
	}
	return items
}
