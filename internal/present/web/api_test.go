package web

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/present/api"
)

func getJSON[Answer any](s *site, target string) (answer Answer) {
	s.t.Helper()
	if err := json.Unmarshal([]byte(s.get(target)), &answer); err != nil {
		s.t.Fatal(err)
	}
	return answer
}

func TestExchangersAreRankedSearchedAndPaged(t *testing.T) {
	s := openSite(t)
	for query, want := range map[string][]string{
		"":                     {"E-2", scriptName, "E-3", "E-1", formulaName, pathName},
		"order=config&limit=2": {"E-1", "E-2"},
		"offset=2&limit=1":     {"E-3"},
		"offset=99":            nil,
		"q=CRUDE+e-":           {"E-3", "E-1"},
		"q=fouled":             {"E-2"},
		"q=wärme":              {pathName},
	} {
		var ids []string
		for _, e := range getJSON[api.ExchangerList](s, "/api/v1/exchangers?"+query).Exchangers {
			ids = append(ids, e.ID)
		}
		if !slices.Equal(ids, want) {
			t.Errorf("%s: got %q, want %q", query, ids, want)
		}
	}
	if total := getJSON[api.ExchangerList](s, "/api/v1/exchangers?limit=1").Total; total != 6 {
		t.Errorf("total: %d", total)
	}
	for _, id := range []string{scriptName, formulaName, pathName} {
		if got := getJSON[api.Exchanger](s, "/api/v1/exchangers/"+url.PathEscape(id)).ID; got != id {
			t.Errorf("got %q, want %q", got, id)
		}
	}
}

func TestAlertsSayWhenThereAreMore(t *testing.T) {
	s := openSite(t)
	s.plant.alerts[0].Alert = s.plant.alerts[0].Resolve(now, "recovered")
	for query, want := range map[string]struct {
		count int
		more  bool
	}{"": {1, false}, "state=all": {2, false}, "state=all&limit=1": {1, true}, "exchanger=E-1": {0, false}} {
		if list := getJSON[api.AlertList](s, "/api/v1/alerts?"+query); len(list.Alerts) != want.count || list.More != want.more {
			t.Errorf("%s: got %+v, want %+v", query, list, want)
		}
	}
}

func TestActionsRecordWhoWhenAndWhy(t *testing.T) {
	s := newSite(t, 6, config.HTTP{Listen: "127.0.0.1:0", Token: token})
	alert := "/api/v1/alerts/" + s.plant.foulingAlert().ID
	post := func(path, body string) {
		t.Helper()
		if answer := s.ask(http.MethodPost, path, body, "Authorization", basic("login", token)); answer.Code != http.StatusOK {
			t.Fatalf("%s: status %d: %s", path, answer.Code, answer.Body)
		}
	}
	post(alert+"/ack", `{"by": " day shift ", "note": "seen"}`)
	post(alert+"/shelve", `{"for": "2d"}`)
	post(alert+"/shelve", `{"until": "2025-07-01 08:00"}`)
	post(alert+"/unshelve", "")
	login := alerts.Action{By: "login", At: now}
	want := []alerts.Event{
		{Did: "acknowledged", Action: alerts.Action{By: "day shift", At: now, Note: "seen"}},
		{Did: "shelved", Action: login, Until: now.Add(2 * day)},
		{Did: "shelved", Action: login, Until: time.Date(2025, 7, 1, 6, 0, 0, 0, time.UTC)},
		{Did: "unshelved", Action: login},
	}
	if got := s.plant.foulingAlert().Log; !slices.Equal(got, want) {
		t.Errorf("got %+v\nwant %+v", got, want)
	}
	post("/api/v1/exchangers/E-1/cleanings", `{"time": "2025-01-10 09:00", "note": "acid wash"}`)
	cleaning := result.Cleaning{Time: time.Date(2025, 1, 10, 8, 0, 0, 0, time.UTC), Recorded: true, By: "login", Note: "acid wash"}
	if got := s.plant.cleanings["E-1"]; !slices.Equal(got, []result.Cleaning{cleaning}) {
		t.Errorf("got %+v, want %+v", got, cleaning)
	}
	if answer := s.ask(http.MethodPost, alert+"/ack", "", "Authorization", basic(token, token)); answer.Code != http.StatusBadRequest {
		t.Errorf("the token passed as a name: %s", answer.Body)
	}
}

func TestOnlyTheNamedRecordedCleaningIsWithdrawn(t *testing.T) {
	s := openSite(t)
	minute := time.Date(2025, 1, 10, 8, 0, 0, 0, time.UTC)
	s.plant.cleanings["E-1"] = []result.Cleaning{
		{Time: minute, Recorded: true, Note: "on the minute"}, {Time: minute.Add(20 * time.Second), Recorded: true, Note: "within it"},
		{Time: minute.Add(day), Recorded: true, Note: "latest"}, {Time: minute.Add(2 * day)},
	}
	for _, step := range [][2]string{
		{"2025-01-10 09:01", "is recorded at 2025-01-10 09:01"}, {"2025-01-10 09:00", "on the minute"}, {"", "latest"},
		{"2025-01-10 09:00", "within it"}, {"", `is recorded"`},
	} {
		mustContain(t, s.ask(http.MethodPost, "/api/v1/exchangers/E-1/cleanings/withdraw", `{"by": "a", "time": "`+step[0]+`"}`).Body.String(), step[1])
	}
	if left := s.plant.cleanings["E-1"]; len(left) != 1 || left[0].Recorded {
		t.Errorf("left: %+v", left)
	}
}

func TestWrongRequestsNameTheirCause(t *testing.T) {
	s := openSite(t)
	alert, cleanings := "/api/v1/alerts/"+s.plant.foulingAlert().ID, "/api/v1/exchangers/E-1/cleanings"
	for _, c := range []struct {
		method, path, body string
		status             int
		want               string
	}{
		{"POST", alert + "/ack", `{}`, 400, "by: give the name"},
		{"POST", alert + "/ack", `{"by": "a\u001b[2Jb"}`, 400, "by: must be one line"},
		{"POST", alert + "/ack", `{"by": "a", "note": "` + strings.Repeat("é", api.MaxNote+1) + `"}`, 400, "at most 2000"},
		{"POST", alert + "/ack", `{"by": "a", "nte": "b"}`, 400, "nte"},
		{"POST", alert + "/ack", `{"by": 7}`, 400, "values are strings"},
		{"POST", alert + "/ack", `{"by": "a"} {}`, 400, "one JSON object"},
		{"POST", alert + "/shelve", `{"by": "a"}`, 400, "say when the shelving ends"},
		{"POST", alert + "/shelve", `{"by": "a", "for": "0"}`, 400, "in the future"},
		{"POST", alert + "/shelve", `{"by": "a", "until": "2020-01-01"}`, 400, "in the future"},
		{"POST", cleanings, `{"by": "a", "time": "2025-07-01"}`, 400, "lies in the future"},
		{"POST", cleanings, `{"by": "a", "time": "01/02/2025"}`, 400, "is not a time"},
		{"GET", "/api/v1/exchangers/E-1/days?from=2025-02-01&to=2025-01-01", "", 400, "earlier than to"},
		{"GET", "/api/v1/rate?hot_in=180", "", 400, `did you mean \"hot-in\"`},
		{"GET", "/api/v1/exchangers?q=%zz", "", 400, "the query"},
		{"GET", alert + "/ack", "", 405, "takes POST"},
		{"GET", "/api/v2/alerts", "", 404, "nothing at this address"},
	} {
		if answer := s.ask(c.method, c.path, c.body); answer.Code != c.status || !strings.Contains(answer.Body.String(), c.want) {
			t.Errorf("%s %s %.40s: status %d: %s", c.method, c.path, c.body, answer.Code, answer.Body)
		}
	}
	if len(s.plant.foulingAlert().Log) > 0 || len(s.plant.cleanings) > 0 {
		t.Error("a refused request changed the plant")
	}
}

func TestFailuresShowNoInnerDetail(t *testing.T) {
	s := openSite(t)
	s.plant.failure, s.plant.health.Ready = errors.New("open /secret/path"), false
	for path, want := range map[string]int{"/": 500, "/api/v1/exchangers": 500, "/readyz": 503, "/healthz": 200} {
		if answer := s.ask(http.MethodGet, path, ""); answer.Code != want || strings.Contains(answer.Body.String(), "secret") {
			t.Errorf("%s: status %d: %s", path, answer.Code, answer.Body)
		}
	}
}

func TestCSVKeepsNamesAsText(t *testing.T) {
	s := openSite(t)
	for file, third := range map[string][2]string{"ratings.csv": {"status", "ok"}, "days.csv": {"hours", "23.5"}} {
		answer := s.ask(http.MethodGet, "/api/v1/exchangers/"+url.PathEscape(formulaName)+"/"+file+"?from=2025-06-28", "")
		records, err := csv.NewReader(answer.Body).ReadAll()
		if err != nil || len(records) < 3 {
			t.Fatalf("%s: %v, %v", file, records, err)
		}
		header, row := records[0], records[1]
		if row[1] != "'=1+1" || header[2] != third[0] || row[2] != third[1] || row[slices.Index(header, "hot_in_c")] != "180" {
			t.Errorf("%s: %q\n%q", file, header, row)
		}
		mustContain(t, answer.Header().Get("Content-Disposition"), "filename=_1_1-"+file)
	}
}

func TestABrokenDownloadDoesNotLookComplete(t *testing.T) {
	s := openSite(t)
	s.plant.lateFailure = errors.New("disk error")
	address, _ := s.serve()
	answer, err := http.Get("http://" + address + "/api/v1/exchangers/E-3/ratings.csv?from=2025-05-01")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = answer.Body.Close() }()
	if _, err := io.Copy(io.Discard, answer.Body); !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("the store failed part-way, and reading the file gave %v", err)
	}
}
