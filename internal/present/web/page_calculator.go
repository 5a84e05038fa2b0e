package web

import (
	"bytes"
	"errors"
	"net/http"
	"net/url"
	"path"
	"slices"
	"strings"

	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/model/suggest"
	"github.com/hxmon/hxmon/internal/present/api"
	"github.com/hxmon/hxmon/internal/present/calculator"
	"github.com/hxmon/hxmon/rating"
)

type calculatorPage struct {
	*frame
	Groups []fieldGroup
	// Sheet is nil before the form is sent, and while it has Mistakes.
	Sheet             *calculator.Sheet
	Mistakes          int
	CSV, PDF, Example string
	// Window is that of the exchanger which gives the clean U, or nil. Duty is what it then transferred.
	Window *plant.Explanation
	Duty   string
}

type fieldGroup struct {
	Title        string
	Fields, Rare []formField
	// RareInUse unfolds the rare fields.
	RareInUse bool
}

type formField struct {
	Name, Label, Unit, Value, Mistake string
	Options                           []formOption
}

type formOption struct {
	Value, Label string
	Selected     bool
}

// calculation is the calculator's form. A bare number in it is in the unit shown beside its field.
type calculation struct {
	texts  url.Values
	system display.System
}

// windowParameters name the window of an exchanger from which a calculation starts.
var windowParameters = []string{"exchanger", "at"}

func readCalculation(r *http.Request, system display.System) calculation {
	c, given := calculation{url.Values{}, system}, r.URL.Query()
	for _, field := range calculator.Fields {
		if given.Has(field.Name) {
			c.texts.Set(field.Name, strings.TrimSpace(given.Get(field.Name)))
		}
	}
	for _, name := range windowParameters {
		if given.Get(name) != "" {
			c.texts.Set(name, given.Get(name))
		}
	}
	return c
}

func (c calculation) calculate() (*calculator.Result, error) {
	withUnits := url.Values{}
	for _, field := range calculator.Fields {
		withUnits.Set(field.Name, field.WithUnit(c.texts.Get(field.Name), c.system))
	}
	input, err := calculator.Parse(withUnits.Get)
	if err != nil {
		return nil, err
	}
	return calculator.Calculate(&input), nil
}

// address leads to the same calculation in a system of units.
func (c calculation) address(page string, system display.System) string {
	values := url.Values{"units": {string(system)}}
	for _, field := range calculator.Fields {
		if c.texts.Get(field.Name) != "" {
			values.Set(field.Name, field.Convert(c.texts.Get(field.Name), c.system, system))
		}
	}
	for _, name := range windowParameters {
		if c.texts.Has(name) {
			values.Set(name, c.texts.Get(name))
		}
	}
	return page + "?" + values.Encode()
}

var exampleCalculation = calculation{system: display.SI, texts: url.Values{
	"hot-in": {"180"}, "hot-out": {"120"}, "hot-flow": {"3"}, "hot-cp": {"2.3"},
	"cold-in": {"40"}, "cold-out": {"90"}, "cold-flow": {"2"}, "cold-cp": {"4.18"}, "u": {"350"}, "area": {"15"}, "clean-u": {"420"},
}}

func (s *Server) showCalculator(w http.ResponseWriter, r *http.Request) error {
	page := calculatorPage{frame: s.newFrame(w, r, "calculator", "Calculator")}
	c, status := readCalculation(r, page.System), http.StatusOK
	page.Live, page.Outdated, page.Faults = false, false, nil
	page.UnitLinks[0].Href, page.UnitLinks[1].Href = c.address("/calculator", display.SI), c.address("/calculator", display.US)
	page.CSV, page.PDF = c.address("/calculator.csv", c.system), c.address("/calculator.pdf", c.system)
	page.Example = exampleCalculation.address("/calculator", c.system)
	var mistakes calculator.Mistakes
	if len(c.texts) > 0 {
		calculated, window, err := s.calculate(r.Context(), c)
		if window != nil {
			page.Window, page.Duty = window, c.system.Field(&window.Rating.Values, result.Duty)
		}
		switch {
		case errors.As(err, &mistakes):
			page.Mistakes, status = len(mistakes), http.StatusBadRequest
		case err != nil:
			return err
		default:
			page.Sheet = calculated.Sheet(c.system)
		}
	}
	page.Groups = c.form(mistakes)
	return render(w, status, "calculator.html", page)
}

func (c calculation) form(mistakes calculator.Mistakes) []fieldGroup {
	var groups []fieldGroup
	for _, field := range calculator.Fields {
		if len(groups) == 0 || groups[len(groups)-1].Title != field.Group {
			groups = append(groups, fieldGroup{Title: field.Group})
		}
		group := &groups[len(groups)-1]
		shown := formField{
			Name: field.Name, Label: field.Label, Unit: field.Unit(c.system), Value: c.texts.Get(field.Name),
			Mistake: mistakes[field.Name],
		}
		for _, choice := range field.Choices {
			label := strings.TrimSuffix(display.Sentence(display.Arrangement(rating.Arrangement(choice))), ".")
			shown.Options = append(shown.Options, formOption{choice, label, strings.EqualFold(choice, shown.Value)})
		}
		if field.Rare {
			group.Rare = append(group.Rare, shown)
			// A form always sends a choice, and the first is the default.
			isDefault := shown.Value == "" || len(shown.Options) > 0 && strings.EqualFold(shown.Value, field.Choices[0])
			group.RareInUse = group.RareInUse || !isDefault || shown.Mistake != ""
		} else {
			group.Fields = append(group.Fields, shown)
		}
	}
	return groups
}

// downloadCalculation serves the result as CSV or PDF, as the path ends.
func (s *Server) downloadCalculation(w http.ResponseWriter, r *http.Request) error {
	system := s.chosenSystem(w, r)
	calculated, _, err := s.calculate(r.Context(), readCalculation(r, system))
	if mistakes, ok := errors.AsType[calculator.Mistakes](err); ok {
		return badRequest(mistakes.Error())
	} else if err != nil {
		return err
	}
	var out bytes.Buffer
	extension, contentType := path.Ext(r.URL.Path), csvType
	if extension == ".pdf" {
		contentType = "application/pdf"
		err = calculated.Sheet(system).WritePDF(&out, s.now().In(s.plant.Config().Location))
	} else {
		err = calculated.WriteCSV(&out)
	}
	if err != nil {
		return err
	}
	offerFile(w, "rating"+extension)
	send(w, http.StatusOK, contentType, out.Bytes())
	return nil
}

// getRate is `hxmon rate --json`, with the flags as parameters.
func (s *Server) getRate(w http.ResponseWriter, r *http.Request) error {
	q := s.query(r)
	var names []string
	for _, field := range calculator.Fields {
		names = append(names, field.Name)
	}
	for name := range q.Values {
		if !slices.Contains(names, name) {
			q.fail(name, errors.New("is not an input; "+suggest.Hint(name, names)))
		}
	}
	if q.err != nil {
		return q.err
	}
	input, err := calculator.Parse(q.Get)
	if mistakes, ok := errors.AsType[calculator.Mistakes](err); ok {
		return writeJSON(w, http.StatusBadRequest, api.Error{Message: err.Error(), Fields: mistakes})
	}
	return writeJSON(w, http.StatusOK, calculator.Calculate(&input))
}
