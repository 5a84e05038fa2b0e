package web

import (
	"net/url"
	"strings"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// drag moves the pointer across a plot with the button down, between two shares of its width.
func (v visitor) drag(selector string, from, to float64) {
	v.Helper()
	x, y := v.point(selector)
	width, err := chromedp.Run(v.tab, chromedp.Evaluate[float64]("document.querySelector("+quoted(selector)+").clientWidth"))
	if err != nil {
		v.Fatal(err)
	}
	held := []chromedp.MouseOption{chromedp.ButtonLeft, chromedp.ClickCount(1)}
	v.do(chromedp.MouseEvent(input.DispatchMouseEventTypeMousePressed, x+(from-0.5)*width, y, held...),
		chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, x+(to-0.5)*width, y, chromedp.ButtonLeft))
	v.until(`document.querySelectorAll(".selection").length === document.querySelectorAll(".charts .plot").length`)
	v.do(chromedp.MouseEvent(input.DispatchMouseEventTypeMouseReleased, x+(to-0.5)*width, y, held...))
}

// tabTo presses Tab until an element has the focus, which shows that the keyboard can reach it.
func (v visitor) tabTo(selector string) {
	v.Helper()
	v.until("document.querySelector(" + quoted(selector) + ")")
	for range 120 {
		if reached, _ := chromedp.Run(v.tab, chromedp.Evaluate[bool]("document.activeElement.matches("+quoted(selector)+")")); reached {
			return
		}
		v.do(chromedp.KeyEvent(kb.Tab))
	}
	v.Fatalf("Tab does not lead to %s", selector)
}

func (v visitor) press(keys string) { v.do(chromedp.KeyEvent(keys)) }

// period reads the period from the address.
func (v visitor) period() (from, to time.Time) {
	v.Helper()
	query, _ := chromedp.Run(v.tab, chromedp.Evaluate[string]("location.search.slice(1)"))
	values, _ := url.ParseQuery(query)
	from, _ = time.Parse("2006-01-02T15:04Z07:00", values.Get("from"))
	to, _ = time.Parse("2006-01-02T15:04Z07:00", values.Get("to"))
	return from, to
}

const march = "/exchangers/E-1?from=2025-03-01&to=2025-03-20"

func zoomByMouse(v visitor) {
	v.open(march)
	v.click(".charts .card:nth-child(2) .plot")
	v.until(`new Set([...document.querySelectorAll(".charts .plot")].map((plot) => plot.querySelector(".readout b")?.textContent)).size === 1`)
	v.sees(".readout", "11 Mar 2025")
	v.drag(".charts .plot", 0.5, 0.25)
	v.sees("#charts", "Windows from")
	from, to := v.period()
	if want := time.Date(2025, 3, 5, 23, 0, 0, 0, time.UTC); from.Sub(want).Abs() > time.Hour || to.Sub(want.Add(5*day)).Abs() > time.Hour {
		v.Errorf("zoomed from %v to %v, want five days from %v", from, to, want)
	}
	v.click("#baseline summary")
	v.until(`document.activeElement.value.includes("from: 2025-03-0")`)
	v.press(kb.Escape)
	v.until(`history.back() || true`)
	v.sees("#charts", "Daily values from 1 Mar 2025")
	v.click("#wider")
	v.sees("#charts", "from 19 Feb 2025")
}

func zoomByKeyboard(v visitor) {
	v.open(march)
	v.tabTo(".charts .plot")
	v.press(kb.Home + strings.Repeat(kb.ArrowRight, 2) + " " + kb.ArrowRight + " ")
	v.sees("#charts", "Windows from 3 Mar 2025 01:00 to 5 Mar 2025 01:00")
	v.until(`document.activeElement.matches(".plot")`)
	v.press("-")
	v.sees("#charts", "Windows from 2 Mar 2025 01:00 to 6 Mar 2025 01:00")
}

const legend = ".charts .legend"

func compareByMouse(v visitor) {
	v.open(march)
	v.click("#compare")
	v.click("#add summary")
	v.click("#add button")
	v.sees(legend, "E-2")
	v.sees(legend, "E-1")
	v.drag(".charts .plot", 0.1, 0.2)
	v.sees("#charts", "From 3 Mar 2025")
	v.click(".remove")
	v.until(`location.search.includes("id=E-2") && !location.search.includes("E-1") && location.search.includes("from=2025-03-0")`)
	v.open(march)
	v.click(`#trends a[href*="view=cycles"]`)
	v.sees("#charts", "Days since the cleaning")
	v.click(`#trends a[href*="view=operation"]`)
	v.sees("#charts", "Rf against cold flow")
}

func compareByKeyboard(v visitor) {
	v.open("/compare?id=E-1")
	v.tabTo("#add summary")
	v.press(kb.Enter)
	v.until(`document.activeElement.name === "id"`)
	v.press(kb.ArrowDown + kb.ArrowDown + kb.Tab + kb.Enter)
	v.sees(legend, scriptName)
	v.tabTo(".charts .plot")
	v.press(kb.End)
	v.sees(".readout", scriptName)
}

func excludeByMouse(v visitor, p *fakePlant) {
	v.open(march)
	v.drag(".charts .plot", 0.25, 0.5)
	v.sees("#charts", "Windows from")
	from, to := v.period()
	v.click("#exclude summary")
	v.enter("#exclude [name=note]", "<i>meter away</i>")
	v.click("#exclude button")
	v.sees("#annotations", "<i>meter away</i>")
	if e, _ := p.Exchanger(v.tab, "E-1"); len(e.Annotations) != 1 || !e.Annotations[0].From.Equal(from) || !e.Annotations[0].To.Equal(to) {
		v.Errorf("selected %v to %v, recorded %+v", from, to, e.Annotations)
	}
	v.click(".charts .plot")
	v.sees(".readout", "Excluded: <i>meter away</i>")
	v.until(`document.querySelector("rect.period")`)
	v.click("#annotations summary")
	v.click("#annotations button")
	v.sees("#done", "undone")
	v.until(`!document.querySelector("#annotations, rect.period")`)
}

func excludeByKeyboard(v visitor) {
	v.open(march)
	v.tabTo(".charts .plot")
	v.press(kb.Home + " " + kb.ArrowRight + kb.Enter)
	v.sees("#charts", "Windows from 1 Mar 2025 01:00 to 3 Mar 2025 01:00")
	for _, form := range []string{"#exclude", "#annotate"} {
		v.tabTo(form + " summary")
		v.press(kb.Enter)
		v.until(`document.activeElement.name === "note"`)
		v.press("by keyboard " + form + kb.Enter)
		v.sees("#annotations", "by keyboard "+form)
	}
	v.sees("#annotations", "1 Mar 2025 01:00 to 3 Mar 2025 01:00")
}

func explainByMouse(v visitor) {
	v.open(march)
	x, y := v.point(".charts .plot")
	v.do(chromedp.MouseClickXY(x, y, chromedp.ClickCount(2)))
	v.sees("#window", "11 Mar 2025")
	v.sees("main", "median of the three-hour means")
	v.sees(".working", "180 °C − 90 °C")
	v.sees("#band", "Of the instruments, E-1/")
	v.sees("#clean", "420 W/m²K")
	v.click("#what-if")
	v.sees("#from-exchanger", "E-1 transferred 416 kW")
	v.sees("#results", "120.000")
	v.enter("#cold-in", "50"+kb.Enter)
	v.sees("#results", "124.286") // With the same effectiveness: 180 − 60·130/140.
}

func explainByKeyboard(v visitor) {
	v.open("/exchangers/E-1?from=2025-03-01T10:00Z&to=2025-03-01T14:00Z")
	v.tabTo(".charts .plot")
	v.press(kb.Home + kb.ArrowRight + kb.Enter)
	v.sees("#window", "1 Mar 2025 11:15")
	v.tabTo("[rel=next]")
	v.press(kb.Enter)
	v.until(`location.search.includes("at=") && !document.getElementById("window").innerText.includes("11:15")`)
}
