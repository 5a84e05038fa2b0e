package web

import (
	"fmt"
	"html"
	"math"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/present/display"
)

// linkTo returns the address of the first link with a label.
func linkTo(t *testing.T, page, label string) string {
	t.Helper()
	match := regexp.MustCompile(`href="([^"]*)"[^>]*>` + regexp.QuoteMeta(label) + `<`).FindStringSubmatch(page)
	if match == nil {
		t.Fatalf("no link %q", label)
	}
	return html.UnescapeString(match[1])
}

func TestEveryLinkLeadsToAPageWhereNamesStayText(t *testing.T) {
	s := openSite(t)
	action := alerts.Action{By: scriptName, At: now, Note: scriptName}
	s.plant.cfg.Site, s.plant.exchangers[3].OutOfService = scriptName, &action
	s.plant.alerts[0] = s.plant.alerts[0].Acknowledge(action).Shelve(now.Add(day), action)
	s.plant.cleanings[scriptName] = []result.Cleaning{{Time: now.Add(-day), Recorded: true, By: scriptName, Note: scriptName}}
	s.plant.health.Components = []plant.Component{{Name: scriptName, Detail: scriptName}}

	odd := url.QueryEscape(`">` + scriptName)
	queue, seen := []string{"/", "/?q=" + odd, "/tags?q=" + odd, "/calculator?hot-in=" + odd, "/exchangers/" + odd}, map[string]bool{}
	addresses := regexp.MustCompile(`(?:href|src)="([^"#][^"]*)`)
	for ; len(queue) > 0; queue = queue[1:] {
		answer := s.ask(http.MethodGet, queue[0], "", "Cookie", nameCookie+"="+odd)
		if answer.Code != http.StatusOK && !strings.Contains(queue[0], odd) {
			t.Errorf("%s: status %d", queue[0], answer.Code)
		}
		page := answer.Body.String()
		if !strings.HasPrefix(answer.Header().Get("Content-Type"), "text/html") {
			continue
		}
		if strings.Contains(page, "<script>") || strings.Contains(page, "ZgotmplZ") || strings.Contains(page, "NaN") {
			t.Errorf("%s holds markup from a name, or a broken value", queue[0])
		}
		for _, match := range addresses.FindAllStringSubmatch(page, -1) {
			address, _, _ := strings.Cut(html.UnescapeString(match[1]), "#")
			if !strings.HasPrefix(address, "/") || strings.HasPrefix(address, "//") {
				t.Errorf("%s refers to %s, which is outside the binary", queue[0], address)
			}
			// One visit for each path and set of parameter names keeps the walk short.
			if kind := regexp.MustCompile(`=[^&]*`).ReplaceAllString(address, ""); !seen[kind] {
				seen[kind], queue = true, append(queue, address)
			}
		}
	}
	for _, id := range []string{scriptName, formulaName, pathName} {
		mustContain(t, html.UnescapeString(s.get(exchangerPath(id))), "<h1>"+id)
	}
	if len(seen) < 30 {
		t.Errorf("only %d addresses were visited", len(seen))
	}
}

func TestPlantPageCostFollowsWhatIsShown(t *testing.T) {
	var read, size [2]int
	for i, exchangers := range []int{100, 2000} {
		s := newSite(t, exchangers, config.HTTP{Listen: "127.0.0.1:0"})
		page := s.get("/")
		read[i], size[i] = s.plant.rowsRead, len(page)
		mustContain(t, page, fmt.Sprintf("1 to 50 of %d", exchangers), "Fouled past its limit")
		mustContain(t, s.get(linkTo(t, page, "Next")), "51 to 100 of")
		mustContain(t, s.get("/?page=999"), fmt.Sprintf("U-%04d", exchangers-1))
	}
	if read[1] != read[0] || size[1] > size[0]*101/100 {
		t.Errorf("20 times the exchangers read %v days and gave %v bytes", read, size)
	}
}

func TestExchangerPage(t *testing.T) {
	s := openSite(t)
	mustContain(t, s.get("/exchangers/E-2"), "180.0 °C", "416 kW", "112%", "310 EUR", "Rf is above its limit", "Forecast", "Daily values", "Operating point")
	mustContain(t, s.get("/exchangers/E-2?units=us&range=24h"), "356.0 °F", "1419 kBtu/h", "Btu/h·ft²·°F", "Windows from 29 Jun 2025 12:00")
	mustContain(t, s.get("/exchangers/E-2", "Cookie", unitsCookie+"=us"), "356.0 °F")
	mustContain(t, s.get("/exchangers/E-2?from=2025-03-01&to=2025-03-31"), "from 1 Mar 2025 00:00 to 1 Apr 2025 00:00")
	mustContain(t, s.get("/exchangers/E-3"), "The latest window was not rated. Stale data:</b> no fresh value of E-3/T1", "Last rating")

	s.plant.exchangers[0] = plant.Exchanger{Config: s.plant.exchangers[0].Config}
	mustContain(t, s.get("/exchangers/E-1?from=2020-01-01&to=2020-01-02"), "No window has closed yet", "No data in this period")
	mustContain(t, s.get("/"), "Waiting")
}

func TestCalculatorLinkGivesTheWindowsU(t *testing.T) {
	s := openSite(t)
	want, _ := s.plant.exchangers[1].LatestOK.Get(result.U)
	for _, system := range []display.System{display.SI, display.US} {
		address, _ := url.Parse(linkTo(t, s.get("/exchangers/E-2?units="+string(system)), "Open this window in the calculator"))
		calculated, err := readCalculation(&http.Request{URL: address}, system).calculate()
		if err != nil {
			t.Fatal(err)
		}
		if got, _ := calculated.Values.Get(result.U); math.Abs(got/want-1) > 1e-5 {
			t.Errorf("%s: U is %v, want %v", address, got, want)
		}
	}
}

func TestCalculatorKeepsItsMeaningAcrossUnits(t *testing.T) {
	s := openSite(t)
	page := s.get(linkTo(t, s.get("/calculator"), "Show an example"))
	mustContain(t, page, "0.9262", "412.859", "414.000")
	if strings.Index(page, "412.859") > strings.Index(page, "<form") {
		t.Error("the results stand below the form")
	}
	us := s.get(linkTo(t, page, "US"))
	mustContain(t, us, `name="hot-in" value="356"`, "0.9262", "1408.73")
	mustContain(t, s.get(linkTo(t, us, "SI")), "412.859")
	mustContain(t, s.get("/calculator?units=us&hot-in=180+degC&hot-out=248&cold-in=104&cold-out=194"), "0.9262")
	mustContain(t, s.get("/calculator?hot-in=180&hot-out=70&cold-in=40&cold-out=150"), "Impossible temperatures", "It takes 4 shells", "Operating P")
}

func TestManyAlertsFoldIntoTheirGroup(t *testing.T) {
	s := openSite(t)
	group := s.plant.fire("", alerts.NoData, "the broker is gone")
	s.plant.alerts[0].Exchangers = []string{"E-1", "E-3"}
	for _, id := range s.plant.alerts[0].Exchangers {
		s.plant.fire(id, alerts.NoData, "silent member")
		s.plant.alerts[0].Group = group
	}
	if page := s.get("/alerts"); strings.Contains(page, "silent member") || !strings.Contains(page, "2 exchangers") {
		t.Error("the members are listed beside their group")
	}
	mustContain(t, s.get("/exchangers/E-1"), "silent member")
}

func TestTagsWithAProblemComeFirst(t *testing.T) {
	s := openSite(t)
	page := s.get("/tags")
	mustContain(t, page, "With a problem 1", "Unused 1", "81.25 degC", "Similar tags seen", "Topics that could not be used")
	if strings.Index(page, "E-3/T1") > strings.Index(page, "E-1/T1") {
		t.Error("a good tag is listed before the missing one")
	}
	if strings.Contains(s.get("/tags?show=faulty"), "E-1/T1") {
		t.Error("a good tag is listed as faulty")
	}
}

func TestFormsLeadBackOnlyToThesePages(t *testing.T) {
	s := openSite(t)
	for back, want := range map[string]string{
		"/alerts?state=all":     "/alerts?done=cleaned&state=all",
		exchangerPath(pathName): exchangerPath(pathName) + "?done=cleaned",
		"https://other.test/":   "/?done=cleaned", "//other.test/": "/?done=cleaned", `/\other.test`: "/?done=cleaned", "///other.test": "/?done=cleaned", "": "/?done=cleaned",
	} {
		form := url.Values{"by": {"day shift"}, "back": {back}}
		answer := s.ask(http.MethodPost, "/exchangers/E-1/cleanings", form.Encode(), "Content-Type", "application/x-www-form-urlencoded")
		if got := answer.Header().Get("Location"); answer.Code != http.StatusSeeOther || got != want {
			t.Errorf("%q: status %d to %q, want %q", back, answer.Code, got, want)
		}
	}
}
