package notify

import (
	"encoding/json"
	"strings"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
)

type slackMessage struct {
	Text string `json:"text"`
	// Markdown stays off, because Slack has no escape for the * and _ in tag names.
	Markdown bool `json:"mrkdwn"`
}

// Between < and >, Slack reads links and mentions such as <!channel>.
var slackEscaper = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;")

func slackBody(settings config.Notifier, notice alerts.Notice) ([]byte, error) {
	w := describe(settings, notice)
	return json.Marshal(slackMessage{Text: slackEscaper.Replace(w.title + "\n" + w.body())})
}
