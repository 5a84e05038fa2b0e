package web

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/dev/testserver"
)

// visitor uses the pages as a person does, in a real browser.
type visitor struct {
	*testing.T
	tab  context.Context
	base string
}

func (v visitor) do(steps ...chromedp.Action[chromedp.Void]) {
	v.Helper()
	if err := chromedp.Do(v.tab, steps...); err != nil {
		v.Fatal(err)
	}
}

func (v visitor) open(path string) { v.do(chromedp.Navigate(v.base + path)) }

// until waits for an expression to hold, also across a change of page.
func (v visitor) until(expression string) {
	v.Helper()
	testserver.Eventually(v, func() error {
		holds, err := chromedp.Run(v.tab, chromedp.Evaluate[bool]("document.readyState === 'complete' && Boolean("+expression+")"))
		if err == nil && !holds {
			err = fmt.Errorf("not true: %s; %s", expression, v.state())
		}
		return err
	})
}

// state helps to tell why a step failed.
func (v visitor) state() string {
	state, _ := chromedp.Run(v.tab, chromedp.Evaluate[string](`[location.href, document.querySelector(".mistake")?.innerText, document.activeElement.outerHTML.slice(0, 200)].join(" | ")`))
	return state
}

func quoted(text string) string {
	encoded, _ := json.Marshal(text)
	return string(encoded)
}

func (v visitor) sees(selector, text string) {
	v.Helper()
	v.until(fmt.Sprintf("document.querySelector(%s)?.innerText.includes(%s)", quoted(selector), quoted(text)))
}

// point scrolls to an element and returns its middle. Refreshing replaces elements, so none is held on to.
func (v visitor) point(selector string) (x, y float64) {
	v.Helper()
	find := "document.querySelector(" + quoted(selector) + ")"
	v.until(find + "?.checkVisibility()")
	at, err := chromedp.Run(v.tab, chromedp.Evaluate[[2]float64](`(e => {
		e.scrollIntoView({block: "center"});
		const box = e.getBoundingClientRect();
		return [box.x + box.width / 2, box.y + box.height / 2];
	})(`+find+`)`))
	if err != nil {
		v.Fatal(err)
	}
	return at[0], at[1]
}

func (v visitor) click(selector string) {
	v.Helper()
	v.do(chromedp.MouseClickXY(v.point(selector)))
}

func (v visitor) enter(selector, text string) {
	v.Helper()
	v.click(selector)
	v.until("document.activeElement.matches(" + quoted(selector) + ") && !document.activeElement.select()")
	v.do(chromedp.KeyEvent(text))
}

func TestInABrowser(t *testing.T) {
	s, tab := openSite(t), testserver.Chromium(t)
	address, stop := s.serve()
	step := func(name string, use func(visitor)) {
		if !t.Run(name, func(t *testing.T) { use(visitor{t, tab, "http://" + address}) }) {
			t.FailNow()
		}
	}
	step("search and open an exchanger", openAnExchanger)
	step("read a chart", readAChart)
	step("zoom by mouse", zoomByMouse)
	step("zoom by keyboard", zoomByKeyboard)
	step("compare by mouse", compareByMouse)
	step("compare by keyboard", compareByKeyboard)
	step("record a cleaning", func(v visitor) { recordACleaning(v, s.plant) })
	step("exclude by mouse, and undo", func(v visitor) { excludeByMouse(v, s.plant) })
	step("exclude and annotate by keyboard", excludeByKeyboard)
	step("explain by mouse, and ask what if", explainByMouse)
	step("explain by keyboard", explainByKeyboard)
	step("acknowledge and shelve", func(v visitor) { acknowledgeAndShelve(v, s.plant) })
	step("calculate and download", calculateAndDownload)
	step("fit a phone", fitAPhone)
	step("refresh, and say when the daemon is gone", func(v visitor) {
		v.open("/")
		s.plant.fire("E-1", alerts.Sensor, "frozen")
		v.sees("#exchangers", "Sensor fault")
		stop()
		v.until(`!document.dispatchEvent(new Event("visibilitychange")) || !document.getElementById("offline").hidden`)
	})
}

func openAnExchanger(v visitor) {
	v.do(chromedp.EmulateViewport(1280, 900))
	v.open("/")
	v.sees(".plant tbody tr", "E-2")
	v.enter("[type=search]", "script")
	v.until(`document.querySelectorAll(".plant tbody tr").length === 1`)
	v.click(".plant tbody a")
	v.sees("h1", scriptName)
	v.until("document.scripts.length === 2 && document.title.startsWith(" + quoted(scriptName) + ")")
	v.sees("#present", "416 kW")
	v.click("#units a:last-child")
	v.sees("#present", "kBtu/h")
	v.click("#units a:first-child")
	v.sees("#present", "416 kW")
}

func readAChart(v visitor) {
	v.open(exchangerPath(formulaName))
	v.sees("h1", formulaName)
	v.click(".charts .plot")
	v.sees(".readout", "95% band")
	v.do(chromedp.KeyEvent(kb.Home))
	v.sees(".readout", "Dec 2024")
	v.click(`#trends a[href*="range=24h"]`)
	v.sees("#charts", "Windows from")
}

func recordACleaning(v visitor, p *fakePlant) {
	v.open(exchangerPath(pathName))
	v.click("#exchanger-actions summary")
	v.enter("#exchanger-actions [name=by]", " ")
	v.enter("#exchanger-actions [name=note]", "<b>acid wash</b>"+kb.Enter)
	v.sees(".mistake", "give the name")
	v.enter("#exchanger-actions [name=by]", "day shift"+kb.Enter)
	v.sees("#cleanings", "<b>acid wash</b>")
	if got, _ := p.Cleanings(v.tab, pathName); len(got) != 1 || got[0].By != "day shift" || now.Sub(got[0].Time).Seconds() != 30 {
		v.Errorf("recorded: %+v", got)
	}
	v.click("#cleanings summary")
	v.click("#cleanings button")
	v.sees("#done", "withdrawn")
	v.until(`!document.getElementById("cleanings")`)
}

func acknowledgeAndShelve(v visitor, p *fakePlant) {
	alert := "#alert-" + p.foulingAlert().ID
	v.open("/alerts")
	v.click(alert + " summary")
	v.until(`document.activeElement.name === "note"`) // The name is remembered from the last form.
	v.do(chromedp.KeyEvent("work order raised" + kb.Enter))
	v.sees(alert, "Acknowledged by day shift")
	v.click(alert + " summary")
	v.click(alert + " details[open] button")
	v.sees(alert, "Shelved until 30 Jun 2025 20:00")
	if record := p.foulingAlert(); record.Acknowledged.Note != "work order raised" || record.ShelvedUntil.Sub(now).Hours() != 8 {
		v.Errorf("recorded: %+v", record)
	}
}

func calculateAndDownload(v visitor) {
	downloads := v.TempDir()
	behavior := browser.SetDownloadBehaviorParams{Behavior: browser.SetDownloadBehaviorBehaviorAllow, DownloadPath: downloads}
	if _, err := chromedp.CallBrowser(v.tab, browser.SetDownloadBehavior, behavior); err != nil {
		v.Fatal(err)
	}
	v.open("/calculator")
	for name, text := range map[string]string{"hot-in": "180", "hot-out": "120", "cold-in": "40", "cold-out": "90", "u": "350", "area": "15 kg"} {
		v.enter("#"+name, text)
	}
	v.do(chromedp.KeyEvent(kb.Enter))
	v.sees("#area ~ .mistake", "not of area")
	v.enter("#area", "15"+kb.Enter)
	v.sees("#results", "412.859")
	v.sees("#shell-counts", "0.9824")
	for id, want := range map[string]string{"csv": ",412858.", "pdf": "%%EOF"} {
		v.click("#" + id)
		testserver.Eventually(v, func() error {
			content, err := os.ReadFile(filepath.Join(downloads, "rating."+id))
			if err == nil && !strings.Contains(string(content), want) {
				err = fmt.Errorf("the %s lacks %q", id, want)
			}
			return err
		})
	}
}

func fitAPhone(v visitor) {
	v.do(chromedp.EmulateViewport(360, 740))
	for _, path := range []string{"/", exchangerPath(scriptName), "/exchangers/E-2?view=operation", "/exchangers/E-2?view=cycles", "/compare", "/exchangers/E-2/why", "/alerts", "/tags", exampleCalculation.address("/calculator", "us")} {
		v.open(path)
		if over, err := chromedp.Run(v.tab, chromedp.Evaluate[int]("document.documentElement.scrollWidth - innerWidth")); err != nil || over > 0 {
			v.Errorf("%s is %d px too wide (%v)", path, over, err)
		}
	}
}
