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
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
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

func TestOldDataSaySoAndOpenOnTheirPeriod(t *testing.T) {
	s := openSite(t)
	if strings.Contains(s.get("/")+s.get("/exchangers/E-3"), "not current") {
		t.Error("live data are called old")
	}
	s.now = func() time.Time { return now.Add(400 * day) }
	for _, path := range []string{"/", "/alerts", "/compare", "/exchangers/E-2"} {
		mustContain(t, s.get(path), "These data are not current", "30 Jun 2025 12:00, 400 days ago")
	}
	mustContain(t, s.get("/exchangers/E-2"), "Daily values from 30 Jun 2024 02:00 to 30 Jun 2025 12:00", "as of 29 Jun 2025")
	mustContain(t, s.get("/exchangers/E-2?range=24h"), "Windows from 29 Jun 2025 12:00")
	mustContain(t, s.get("/api/v1/exchangers/E-2"), `"data_end":"2025-06-30T10:00:00Z","outdated":true`)

	// One exchanger has been silent for a month in a plant that is live.
	s.now = func() time.Time { return now }
	s.plant.exchangers[2].LatestOK = new(window("E-3", now.Add(-30*day)))
	s.plant.exchangers[2].Outlook.Time = now.Add(-31 * day)
	mustContain(t, s.get("/exchangers/E-3?range=7d"), "The data of E-3 are not current", "to 31 May 2025 12:01")
	mustContain(t, s.get("/"), "as of 30 May 2025")
}

func TestTheSitesUnitsAreEveryPagesDefault(t *testing.T) {
	s := openSite(t)
	s.plant.cfg.Units = "us"
	for _, path := range []string{"/", "/exchangers/E-2", "/exchangers/E-2?view=cycles", "/exchangers/E-2?view=operation", "/compare", "/calculator"} {
		page, _, _ := strings.Cut(s.get(path), "<h2>Tags</h2>") // Tags show what their source sends.
		if !strings.Contains(page, "Btu") || regexp.MustCompile(`°C|kW|m²K|kg/s`).MatchString(page) {
			t.Errorf("%s is not in US units alone", path)
		}
	}
	mustContain(t, s.get("/exchangers/E-2", "Cookie", unitsCookie+"=si"), "180.0 °C")
	mustContain(t, s.get("/api/v1/exchangers/E-2"), `"hot_in_c":180`)
}

func TestReportsCoverTheChosenExchangersAndPeriod(t *testing.T) {
	s := openSite(t)
	for address, want := range map[string][2]int{
		linkTo(t, s.get("/exchangers/E-2?from=2025-03-01&to=2025-03-10"), "Report, xlsx"): {1, 10},
		"/report.xlsx?q=crude&from=2025-03-01&to=2025-03-02":                              {3, 6},
	} {
		book, err := excelize.OpenReader(strings.NewReader(s.get(address)))
		if err != nil {
			t.Fatal(err)
		}
		ranked, _ := book.GetRows("Ranking")
		days, _ := book.GetRows("Daily values")
		if got := [2]int{len(ranked) - 1, len(days) - 1}; got != want {
			t.Errorf("%s: %v exchangers and days, want %v", address, got, want)
		}
	}
	mustContain(t, s.get("/report.pdf"), "%%EOF")
	for address, want := range map[string]int{
		"/report.pdf?exchanger=E-9": 404, "/report.pdf?q=nothing": 400, "/report.pdf?from=2025-03-02&to=2025-01-01": 400, "/compare?id=E-9": 404, "/compare?field=x": 400,
	} {
		if got := s.ask(http.MethodGet, address, "").Code; got != want {
			t.Errorf("%s: status %d, want %d", address, got, want)
		}
	}
}

func TestCalculatorOpensItsRareFieldsOnlyWhenUsed(t *testing.T) {
	s := openSite(t)
	for side, want := range map[string]bool{"usual": false, "hot": true} {
		page := s.get("/calculator?hot-in=180&hot-out=120&cold-in=40&cold-out=90&tube-side=" + side)
		if open := strings.Contains(page, "<details open><summary>Passes"); open != want {
			t.Errorf("with %s in the tubes, open is %t", side, open)
		}
	}
}
