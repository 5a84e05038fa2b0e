package web

import (
	"context"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/monitor"
	"github.com/hxmon/hxmon/internal/core/train"
	"github.com/hxmon/hxmon/internal/dev/testserver"
	"github.com/hxmon/hxmon/internal/dev/trainsim"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
)

// trainPlant is a plant of one simulated network, and the sink of the core that rates it.
type trainPlant struct {
	*fakePlant
	members []train.Member
}

func (p *trainPlant) Assessment(ctx context.Context, n *config.Network) (*train.Assessment, error) {
	return train.Assess(ctx, p.cfg, n, p.members, nil)
}

func (p *trainPlant) Rating(unit int, r *result.Rating) { p.exchangers[unit].Latest = new(*r) }
func (p *trainPlant) Day(unit int, d *result.Day) {
	p.members[unit].Days = append(p.members[unit].Days, *d)
}
func (p *trainPlant) Cleaning(int, result.Cleaning) {}
func (p *trainPlant) Alert(int, alerts.Alert)       {}
func (p *trainPlant) Outlook(unit int, o result.Outlook) {
	p.exchangers[unit].Outlook, p.members[unit].Outlook = o, o
}

// openNetworkSite has a network that has run for some days. Its vessel's name is a script.
func openNetworkSite(t *testing.T, days int) *site {
	t.Helper()
	truth := trainsim.Random(2, 4)
	truth.Streams[0].Path = append(truth.Streams[0].Path[:1:1], append(config.Path{{Vessel: "drum"}}, truth.Streams[0].Path[1:]...)...)
	truth.Economise()
	text := strings.NewReplacer("interval: 1h", "interval: 3h", "drum", `"`+scriptName+`"`).Replace(truth.Config("turnaround: 2026-06-01"))
	cfg, err := config.Parse([]byte(text), "test.yaml")
	if err != nil {
		t.Fatal(err)
	}
	s := openSite(t)
	p := &trainPlant{s.plant, make([]train.Member, len(truth.Units))}
	p.cfg, p.exchangers, p.alerts = cfg, nil, nil
	for i := range cfg.Exchangers {
		p.exchangers = append(p.exchangers, plant.Exchanger{Config: &cfg.Exchangers[i]})
	}
	core, start := monitor.New(cfg, p), now.Truncate(day).Add(-time.Duration(days)*day)
	for at := start; at.Before(now) && days > 0; at = at.Add(cfg.Interval) {
		core.Advance(at)
		core.Add(truth.AppendSamples(nil, cfg, at, at.Sub(start).Hours()/24))
	}
	s.Server.plant = p
	return s
}

func TestTheNetworkPageShowsTheTrainItsPlanAndOtherCleanings(t *testing.T) {
	s := openNetworkSite(t, 45)
	page := s.get("/networks/train")
	mustContain(t, page, `class="inferred"`, `class="reconciled"`, "saved by the plan", `class="out"`, "With no cleaning", "&lt;script&gt;")
	if strings.Contains(page, scriptName) {
		t.Error("a vessel's name is not escaped")
	}
	mustContain(t, s.get("/networks/train?clean=E-1&clean=E-2&on=2025-09-01"), "for 2 cleanings", "less than the plan saves", `value="E-2" checked`)
	mustContain(t, s.get("/networks/train?clean=E-1&on=2031-01-01"), "The date must be from 2025-06-30 to 2026-05-31")
	mustContain(t, s.get("/networks/train?on=2025-09-01"), "Choose from 1 to")
	mustContain(t, s.get("/exchangers/E-2"), `href="/networks/train"`, "Lost to the network", "≈")
	if answer := s.ask(http.MethodGet, "/networks", ""); answer.Header().Get("Location") != "/networks/train" {
		t.Errorf("/networks answers %d", answer.Code)
	}
}

func TestAYoungNetworkSaysWhyItHasNoPlan(t *testing.T) {
	mustContain(t, openNetworkSite(t, 0).get("/networks/train"), "No value, because no exchanger has been rated")
	s := openNetworkSite(t, 5)
	mustContain(t, s.get("/networks/train"), "lost to fouling", "No plan, because there is too little history")
	query := url.Values{"clean": {"E-1"}, "on": {"2025-09-01"}}
	if answer := s.ask(http.MethodGet, "/api/v1/networks/train/what-if?"+query.Encode(), ""); answer.Code != http.StatusBadRequest {
		t.Errorf("what-if with no forecast answers %d", answer.Code)
	}
}

func TestTryingCleaningsInABrowser(t *testing.T) {
	tab := testserver.Chromium(t)
	address, _ := openNetworkSite(t, 45).serve()
	v := visitor{t, tab, "http://" + address}
	v.do(chromedp.EmulateViewport(360, 740))
	v.open("/networks")
	v.sees(".priced", scriptName)
	v.until("document.documentElement.scrollWidth <= innerWidth")
	v.click(`.trial [value="E-3"]`)
	v.click(".trial button")
	v.sees("#answer", "for 1 cleaning.")
	v.sees("#forecast", "What if")
}
