package daemon

import (
	"math"
	"testing"
	"time"

	"github.com/hxmon/hxmon/internal/dev/testplant"
	"github.com/hxmon/hxmon/internal/dev/testserver"
	"github.com/hxmon/hxmon/internal/model/result"
)

// The heater has no tag of its own: its inlet and its flow come from E-1.
func TestLateSamplesOfOneMemberFillTheWindowsOfItsNetwork(t *testing.T) {
	t.Parallel()
	broker := testserver.StartMosquitto(t, testserver.MosquittoOptions{})
	s := newSite(t, testplant.Broker(broker.URL)+testplant.Defaults+`max_age: 1s
networks: [{id: n, streams: [{id: water, side: cold, cp: 4.18 kJ/kgK, path: [E-1, heater]}]}]
exchangers:
  - {id: E-1}
  - {id: heater, duty_basis: auto, hot: {condensing: 150 degC, flow: null}, cold: {inlet: null, flow: null, outlet: 120 degC}}
`).start()
	stale := s.awaitWindow("heater", time.Time{}, result.Stale).Time
	s.awaitWindow("heater", stale.Add(time.Second), result.Stale)
	first := stale.Add(-3 * time.Second)
	for at := first; !at.After(stale); at = at.Add(time.Second) {
		broker.Publish(testplant.Sound(at).Message("E-1", at))
	}
	s.awaitWindow("heater", stale, result.OK)
	for _, r := range s.ratings("heater", first)[:4] {
		if want := testplant.Sound(r.Time).ColdFlow * 4180 * 30; r.Status != result.OK || math.Abs(r.Number(result.Duty)/want-1) > 1e-4 {
			t.Errorf("the window at %v is %s with a duty of %g, want %g", r.Time, r.Status, r.Number(result.Duty), want)
		}
	}
}
