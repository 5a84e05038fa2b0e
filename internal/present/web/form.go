package web

import (
	"net/http"
	"net/url"
	"strings"

	"github.com/hxmon/hxmon/internal/present/api"
)

// confirmations are shown after a form. The address holds only the key, so a link cannot put words on a page.
var confirmations = map[string]string{
	"acknowledged": "The alert is acknowledged.",
	"shelved":      "The alert is shelved.",
	"unshelved":    "The alert is off the shelf.",
	"cleaned":      "The cleaning is recorded. The fouling trend starts again from it.",
	"withdrawn":    "The cleaning is withdrawn.",
	"out":          "The exchanger is out of service.",
	"in":           "The exchanger is back in service.",
}

// withForm carries out a page's form, remembers the person's name, and leads back to the page.
func withForm[Request, Answer any](s *Server, done string, read func(url.Values) Request, act action[Request, Answer]) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		if err := r.ParseForm(); err != nil {
			return unreadableBody(err)
		}
		if _, err := act(r, read(r.PostForm)); err != nil {
			return err
		}
		setCookie(w, r, nameCookie, strings.TrimSpace(r.PostForm.Get("by")))
		http.Redirect(w, r, s.wayBack(r.PostForm.Get("back"), done), http.StatusSeeOther) //nolint:gosec // wayBack keeps to these pages.
		return nil
	}
}

// wayBack leads only to a page of this server.
func (s *Server) wayBack(back, done string) string {
	page, err := url.Parse(back)
	if err != nil || page.Host != "" || !strings.HasPrefix(back, "/") || strings.HasPrefix(back, "//") {
		page = &url.URL{Path: "/"}
	} else if _, pattern := s.mux.Handler(&http.Request{Method: http.MethodGet, URL: page}); pattern == "" {
		page = &url.URL{Path: "/"}
	}
	values := page.Query()
	values.Set("done", done)
	return page.EscapedPath() + "?" + values.Encode()
}

func actionForm(form url.Values) api.Action {
	return api.Action{By: form.Get("by"), Note: form.Get("note")}
}

func shelvingForm(form url.Values) api.Shelving {
	return api.Shelving{Action: actionForm(form), For: form.Get("for")}
}

func cleaningForm(form url.Values) api.Cleaning {
	return api.Cleaning{Action: actionForm(form), Time: form.Get("time")}
}
