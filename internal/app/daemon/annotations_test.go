package daemon

import (
	"fmt"
	"net/http"
	"testing"
	"time"

	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/present/api"
)

func TestAnExclusionLeavesTheTrendUntilItIsRemoved(t *testing.T) {
	t.Parallel()
	s := newSite(t, historyPlant)
	s.mustBackfill(0, historyDays)
	s.start()
	wantDays := func(when string, want int) {
		t.Helper()
		if forecast := s.exchanger("fouling").Outlook.Forecast; forecast == nil || forecast.Days != want {
			t.Fatalf("%s, the forecast is %+v; want one from %d days", when, forecast, want)
		}
	}
	var exclusion result.Annotation
	period := fmt.Sprintf(`{"by": "me", "from": %q, "to": %q}`, historyStart.Add(20*day).Format(time.DateOnly), historyStart.Add(30*day).Format(time.DateOnly))
	s.call(http.MethodPost, "/exchangers/fouling/exclusions", period, &exclusion)
	wantDays("with ten days excluded", historyDays-10)

	s.stop()
	s.start()
	s.call(http.MethodPost, "/exchangers/fouling/notes", `{"by": "me", "note": "a remark"}`, new(result.Annotation))
	wantDays("after a restart and a note", historyDays-10)

	s.call(http.MethodPost, "/exchangers/fouling/annotations/remove", fmt.Sprintf(`{"by": "me", "id": %q}`, exclusion.ID), new(result.Annotation))
	wantDays("with the exclusion removed", historyDays)
	var left api.Series[result.Annotation]
	s.call(http.MethodGet, "/exchangers/fouling/annotations", "", &left)
	if notes := left["annotations"]; len(notes) != 1 || notes[0].Note != "a remark" {
		t.Errorf("the annotations are %+v", left)
	}
}
