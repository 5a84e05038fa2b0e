package notify

import (
	"cmp"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/text"
)

// With every byte escaped to six in JSON, these limits keep a card under the 28 KB that Teams takes.
const (
	maxTitle   = 200
	maxMessage = 1200
	maxFact    = 400
	maxNames   = 12
)

// wording is a notice as people read it, in plain text. Each notifier escapes it for its own format.
type wording struct {
	title, message string
	facts          []fact
	link           string
}

type fact struct{ name, value string }

func describe(settings config.Notifier, notice alerts.Notice) wording {
	w := wording{title: title(notice), message: notice.Message, link: link(settings, notice)}
	if notice.State == alerts.Resolved {
		w.message = "The alert was: " + w.message
	}
	w.message = text.Shorten(w.message, maxMessage)
	add := func(name, value string) {
		if value != "" {
			w.facts = append(w.facts, fact{name, text.Shorten(text.OneLine(value), maxFact)})
		}
	}
	local := func(t time.Time) string {
		return t.In(cmp.Or(settings.Location, time.UTC)).Format("2006-01-02 15:04 MST")
	}
	if notice.Now != nil {
		add("Now", notice.Now.Text)
	}
	add("Why it ended", notice.Resolution)
	add("Exchangers", enumerate(notice.Exchangers))
	add("Tag", cmp.Or(notice.Tag, enumerate(notice.Tags)))
	var labels []string
	for _, name := range slices.Sorted(maps.Keys(notice.Labels)) {
		labels = append(labels, name+"="+notice.Labels[name])
	}
	add("Labels", enumerate(labels))
	add("Raised", local(notice.Raised))
	if notice.Cleared != nil {
		add("Cleared", local(*notice.Cleared))
	}
	add("Alert id", notice.ID)
	return w
}

// title reads "Warning: duty imbalance on E-101 (north)".
func title(notice alerts.Notice) string {
	lead := cmp.Or(string(notice.Severity), "alert")
	if notice.State == alerts.Resolved {
		lead = "resolved"
	} else if notice.Reminder {
		lead = "reminder"
	}
	heading := strings.ToUpper(lead[:1]) + lead[1:] + ": " + cmp.Or(notice.Kind.Definition().Name, string(notice.Kind))
	subject := cmp.Or(notice.Exchanger, enumerate(notice.Exchangers))
	if len(notice.Exchangers) > 1 {
		subject = fmt.Sprintf("%d exchangers", len(notice.Exchangers))
	}
	if subject != "" {
		heading += " on " + subject
	}
	if notice.Site != "" {
		heading += " (" + notice.Site + ")"
	}
	return text.Shorten(text.OneLine(heading), maxTitle)
}

func enumerate(names []string) string { return text.List(names, maxNames) }

func link(settings config.Notifier, notice alerts.Notice) string {
	switch {
	case settings.PagesURL == "":
		return ""
	case notice.Exchanger == "" || len(notice.Exchanger) > maxTitle:
		return settings.PagesURL + "/alerts"
	}
	return settings.PagesURL + "/exchangers/" + url.PathEscape(notice.Exchanger)
}

// body is all but the title, as lines of text.
func (w wording) body() string {
	lines := []string{w.message, ""}
	for _, f := range w.facts {
		lines = append(lines, f.name+": "+f.value)
	}
	if w.link != "" {
		lines = append(lines, w.link)
	}
	return strings.Join(lines, "\n")
}
