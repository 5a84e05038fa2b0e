package web

import (
	"bytes"
	"cmp"
	"embed"
	"html/template"
	"maps"
	"math"
	"net/http"
	"net/url"
	"path"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/units"
	"github.com/hxmon/hxmon/internal/present/api"
	"github.com/hxmon/hxmon/internal/present/ranking"
)

//go:embed templates static
var files embed.FS

// The templates are parsed on first use, so a daemon whose pages nobody opens does not hold them.
var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{
		"asset":         assetPath,
		"exchangerPath": exchangerPath,
		"annotation":    display.Annotation,
		"stamp":         stamp,
		"networkPath":   networkPath,
		"sentence":      display.Sentence,
		"count":         display.Count,
		"number":        func(n int) string { return display.Fixed(float64(n), 0) },
		"headline":      ranking.Headline,
		"levelName":     func(level ranking.Level) string { return levelNames[level] },
		"longestName":   func() int { return api.MaxName },
		"longestNote":   func() int { return api.MaxNote },
	}).ParseFS(files, "templates/*.html"))
})

var levelNames = map[ranking.Level]string{
	ranking.Critical: "Critical", ranking.Warning: "Warning", ranking.Watch: "Watch", ranking.Normal: "Normal", ranking.OutOfService: "Out of service",
}

const (
	unitsCookie = "hxmon_units"
	nameCookie  = "hxmon_name"
	pageSize    = 50
)

// frame is what every page shows around its own content, and the settings that its content is written in.
type frame struct {
	Title, Section, Site string
	System               display.System
	// UnitLinks switch the system, and Faults are the daemon's components that do not work.
	UnitLinks []link
	Faults    []plant.Component
	// Name is the one that this browser last signed with. Done confirms the form that it has just sent.
	Name, Done string
	// Live pages refresh themselves.
	Live bool
	Now  time.Time
	// Present is the time that the plant's state holds for: now, or the end of data that are Outdated.
	Present  time.Time
	Outdated bool
	// Source names the files of a history that is viewed. It is empty for a live plant.
	Source      string
	HasNetworks bool

	currency string
	location *time.Location
	path     string
	values   url.Values
}

// link is one of a row of choices.
type link struct {
	Label, Href string
	Current     bool
}

func (s *Server) newFrame(w http.ResponseWriter, r *http.Request, section, title string) *frame {
	cfg := s.plant.Config()
	f := &frame{
		Title: title, Section: section, Site: cfg.Site, System: s.chosenSystem(w, r), Name: readCookie(r, nameCookie),
		Live: true, Now: s.now().In(cfg.Location), currency: cfg.Currency, location: cfg.Location, path: r.URL.EscapedPath(), values: r.URL.Query(),
	}
	exchangers, _ := s.plant.Exchangers(r.Context()) // A page that needs them reports the failure itself.
	end := ranking.DataEnd(cfg.Interval, exchangers...)
	f.HasNetworks = len(cfg.Networks) > 0
	f.Present, f.Source = f.Now, s.Source
	f.Outdated = ranking.Outdated(end, f.Now, cfg.Interval) || s.Source != "" && !end.IsZero()
	if f.Outdated {
		f.Present = end.In(cfg.Location)
	}
	for _, a := range s.actions {
		if a.done == f.Param("done") {
			f.Done = a.confirmation
		}
	}
	f.values.Del("done")
	f.values.Del("units")
	f.UnitLinks = []link{{"SI", f.With("units", "si"), f.System == display.SI}, {"US", f.With("units", "us"), f.System == display.US}}
	f.Faults = slices.DeleteFunc(slices.Clone(s.plant.Health().Components), func(c plant.Component) bool { return c.OK })
	return f
}

// chosenSystem takes the units from the address, else from this browser's last choice, else from the config. It
// remembers a choice that the person made on these pages, and forgets it when it is the config's again.
func (s *Server) chosenSystem(w http.ResponseWriter, r *http.Request) display.System {
	configured := cmp.Or(display.System(s.plant.Config().Units), display.SI)
	asked := r.URL.Query().Get("units")
	system, err := display.ParseSystem(cmp.Or(asked, readCookie(r, unitsCookie), string(configured)))
	if err != nil {
		return configured
	}
	site := r.Header.Get("Sec-Fetch-Site")
	if asked != "" && site != "cross-site" && site != "same-site" {
		remembered := string(system)
		if system == configured {
			remembered = ""
		}
		setCookie(w, r, unitsCookie, remembered)
	}
	return system
}

func setCookie(w http.ResponseWriter, r *http.Request, name, value string) {
	http.SetCookie(w, &http.Cookie{ //nolint:gosec // A preference, which must also work on plain HTTP.
		Name: name, Value: url.QueryEscape(value), Path: "/", MaxAge: 365 * 24 * 3600,
		HttpOnly: true, Secure: r.TLS != nil, SameSite: http.SameSiteLaxMode,
	})
}

func readCookie(r *http.Request, name string) string {
	cookie, err := r.Cookie(name)
	if err != nil {
		return ""
	}
	value, _ := url.QueryUnescape(cookie.Value) // A damaged cookie counts as none.
	return value
}

// With is this page's address with parameters changed, given as names and values in turn. An empty value removes one.
func (f *frame) With(changes ...string) string {
	values := maps.Clone(f.values)
	for change := range slices.Chunk(changes, 2) {
		values.Del(change[0])
		if change[1] != "" {
			values.Set(change[0], change[1])
		}
	}
	if len(values) == 0 {
		return f.path
	}
	return f.path + "?" + values.Encode()
}

// Param is one of the page's parameters.
func (f *frame) Param(name string) string { return f.values.Get(name) }

// Kept is the page's parameters without the named ones, for a form that sets those.
func (f *frame) Kept(without ...string) url.Values {
	kept := maps.Clone(f.values)
	maps.DeleteFunc(kept, func(name string, _ []string) bool { return slices.Contains(without, name) })
	return kept
}

// choices makes links that set one parameter, from values and labels in turn. Each leads to the first page.
func (f *frame) choices(name string, valuesAndLabels ...string) []link {
	var links []link
	for choice := range slices.Chunk(valuesAndLabels, 2) {
		links = append(links, link{choice[1], f.With(name, choice[0], "page", ""), f.Param(name) == choice[0]})
	}
	return links
}

// Time writes a time in the plant's zone.
func (f *frame) Time(t time.Time) string { return display.Time(t, f.location) }

// Date writes a day in the plant's zone.
func (f *frame) Date(t time.Time) string { return display.Date(t, f.location) }

// Ago says how long ago a time was.
func (f *frame) Ago(t time.Time) string {
	age := f.Now.Sub(t).Round(time.Second)
	if age < -time.Minute {
		return roughly(-age) + " ahead"
	}
	return roughly(max(age, 0)) + " ago"
}

func roughly(d time.Duration) string {
	for _, unit := range []time.Duration{24 * time.Hour, time.Hour, time.Minute} {
		if d >= 2*unit {
			return units.FormatDuration(d.Round(unit))
		}
	}
	return strconv.Itoa(int(d.Seconds())) + " s"
}

func (f *frame) amount(money *float64) string {
	return display.OrAbsent(money, func(amount float64) string { return display.Amount(amount, f.currency) })
}

// pager leads through a long list.
type pager struct {
	First, Last, Total int
	Previous, Next     string
}

func (q *query) page() int { return q.integer("page", 1, 1, math.MaxInt32/pageSize) }

// paginate returns the items of one page, or of the last when the list has shrunk below it.
func paginate[Item any](f *frame, items []Item, page int) ([]Item, pager) {
	page = min(page, max((len(items)+pageSize-1)/pageSize, 1))
	offset := (page - 1) * pageSize
	shown := cut(items, offset, pageSize)
	p := pager{First: offset + 1, Last: offset + len(shown), Total: len(items)}
	if page > 1 {
		p.Previous = f.With("page", strconv.Itoa(page-1))
	}
	if p.Last < p.Total {
		p.Next = f.With("page", strconv.Itoa(page+1))
	}
	return shown, p
}

// render fills a buffer first, so that a failure gives an error page and not half a page.
func render[Page any](w http.ResponseWriter, status int, name string, page Page) error {
	var out bytes.Buffer
	if err := templates().ExecuteTemplate(&out, name, page); err != nil {
		return err
	}
	send(w, status, "text/html; charset=utf-8", out.Bytes())
	return nil
}

func (s *Server) showProblem(w http.ResponseWriter, r *http.Request, p *problem) {
	page := struct {
		*frame
		Message string
	}{s.newFrame(w, r, "", http.StatusText(p.status)), p.message}
	page.Live, page.UnitLinks = false, nil
	if err := render(w, p.status, "problem.html", page); err != nil {
		s.logFailure(r, err)
		http.Error(w, p.message, p.status)
	}
}

func exchangerPath(id string) string { return "/exchangers/" + url.PathEscape(id) }

// assetVersion changes with each start, and so with each upgrade. Browsers may therefore keep an asset for good.
var assetVersion = strconv.FormatInt(time.Now().Unix(), 36)

func assetPath(name string) string { return "/static/" + name + "?v=" + assetVersion }

// assetTypes does not ask the system, since a Windows registry may call scripts plain text.
var assetTypes = map[string]string{".css": "text/css; charset=utf-8", ".svg": "image/svg+xml", ".js": "text/javascript; charset=utf-8"}

func serveAsset(w http.ResponseWriter, r *http.Request) error {
	name := r.PathValue("name")
	content, err := files.ReadFile("static/" + name)
	if err != nil {
		return errNoRoute
	}
	w.Header().Set("Cache-Control", "private, max-age=31536000, immutable")
	send(w, http.StatusOK, assetTypes[path.Ext(name)], content)
	return nil
}
