package notify

import (
	"encoding/json"
	"fmt"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
)

const teamsEnvelope = `{"type":"message","attachments":[{"contentType":"application/vnd.microsoft.card.adaptive","content":%s}]}`

type adaptiveCard struct {
	Schema  string          `json:"$schema"`
	Type    string          `json:"type"`
	Version string          `json:"version"`
	Body    []richTextBlock `json:"body"`
	Actions []cardAction    `json:"actions,omitempty"`
}

// richTextBlock shows its text as written. TextBlock and FactSet would read it as Markdown.
type richTextBlock struct {
	Type    string    `json:"type"`
	Spacing string    `json:"spacing,omitempty"`
	Inlines []textRun `json:"inlines"`
}

type textRun struct {
	Type   string `json:"type"`
	Text   string `json:"text"`
	Weight string `json:"weight,omitempty"`
	Color  string `json:"color,omitempty"`
}

type cardAction struct {
	Type  string `json:"type"`
	Title string `json:"title"`
	URL   string `json:"url"`
}

var teamsColors = map[alerts.Severity]string{alerts.Warning: "Warning", alerts.Critical: "Attention"}

func teamsBody(settings config.Notifier, notice alerts.Notice) ([]byte, error) {
	w := describe(settings, notice)
	card := adaptiveCard{Schema: "http://adaptivecards.io/schemas/adaptive-card.json", Type: "AdaptiveCard", Version: "1.2"}
	paragraph := func(spacing string, runs ...textRun) {
		for i := range runs {
			runs[i].Type = "TextRun"
		}
		card.Body = append(card.Body, richTextBlock{Type: "RichTextBlock", Spacing: spacing, Inlines: runs})
	}
	heading := textRun{Text: w.title, Weight: "Bolder"}
	if notice.State == alerts.Firing {
		heading.Color = teamsColors[notice.Severity]
	}
	paragraph("", heading)
	paragraph("", textRun{Text: w.message})
	for _, f := range w.facts {
		paragraph("Small", textRun{Text: f.name + ": ", Weight: "Bolder"}, textRun{Text: f.value})
	}
	if w.link != "" {
		card.Actions = []cardAction{{Type: "Action.OpenUrl", Title: "Open in hxmon", URL: w.link}}
	}
	content, err := json.Marshal(card)
	return fmt.Appendf(nil, teamsEnvelope, content), err
}
