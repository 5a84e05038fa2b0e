package apiclient

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/model/display"
)

// shortestPrefix keeps a typing mistake from matching some other alert.
const shortestPrefix = 4

// ResolveAlerts completes each id that is the start of exactly one firing alert's. Any other stays as it is,
// since it may be a resolved alert's.
func (c *Client) ResolveAlerts(ctx context.Context, ids []string) ([]string, *time.Location, error) {
	firing, err := c.Alerts(ctx, AlertFilter{})
	if err != nil {
		return nil, nil, err
	}
	resolved := slices.Clone(ids)
	for i, id := range ids {
		var matches, own []string
		for j := range firing.Alerts {
			alert := &firing.Alerts[j]
			if len(id) >= shortestPrefix && strings.HasPrefix(alert.ID, strings.ToLower(id)) {
				matches = append(matches, alert.ID)
			} else if alert.Exchanger == id && id != "" {
				own = append(own, fmt.Sprintf("%s (%s)", alert.ID, alert.Kind))
			}
		}
		switch {
		case len(own) > 0:
			return nil, nil, fmt.Errorf("%q is an exchanger; give the id of one of its alerts: %s", id, strings.Join(own, ", "))
		case len(matches) > 1:
			return nil, nil, fmt.Errorf("%q starts the id of several alerts: %s", id, strings.Join(matches, ", "))
		case len(matches) == 1:
			resolved[i] = matches[0]
		}
	}
	return resolved, Location(firing.Timezone), nil
}

// Location is the plant's time zone, or UTC when this machine does not know it.
func Location(name string) *time.Location {
	if location, err := time.LoadLocation(name); err == nil {
		return location
	}
	return time.UTC
}

// Stamp writes a time with its zone.
func Stamp(t time.Time, location *time.Location) string {
	return t.In(location).Format("2006-01-02 15:04 MST")
}

// Subject says in a few words which alert this is.
func Subject(record *alerts.Record) string {
	switch {
	case len(record.Exchangers) > 0:
		return fmt.Sprintf("%s on %s", record.Kind, display.Count(len(record.Exchangers), "exchanger"))
	case record.Exchanger == "":
		return string(record.Kind)
	}
	return printable(fmt.Sprintf("%s on %s", record.Kind, record.Exchanger))
}

// WriteAlerts writes each alert as a heading, its message, and what people have done about it.
func WriteAlerts(w io.Writer, records []alerts.Record, location *time.Location) error {
	var out strings.Builder
	byWhom := func(action *alerts.Action) string { return " by " + action.By + " at " + Stamp(action.At, location) }
	for i := range records {
		record := &records[i]
		if i > 0 {
			out.WriteString("\n")
		}
		fmt.Fprintf(&out, "%s  %s  %s  %s  raised %s\n", printable(record.ID), state(record), record.Severity, Subject(record), Stamp(record.Raised, location))
		detail := func(text, note string) {
			if note != "" {
				text += ": " + note
			}
			out.WriteString("    " + printable(text) + "\n")
		}
		detail(record.Message, "")
		if record.Now != nil {
			detail("Now", record.Now.Text)
		}
		if record.Acknowledged != nil {
			detail("Acknowledged"+byWhom(record.Acknowledged), record.Acknowledged.Note)
		}
		if record.Shelved != nil {
			detail("Shelved"+byWhom(record.Shelved)+" until "+Stamp(record.ShelvedUntil, location), record.Shelved.Note)
		}
		if record.Cleared != nil {
			detail("Resolved at "+Stamp(*record.Cleared, location), record.Resolution)
		}
	}
	_, err := io.WriteString(w, out.String())
	return err
}

func state(record *alerts.Record) string {
	switch {
	case record.State != alerts.Firing:
		return printable(string(record.State))
	case record.OutOfService:
		return "out-of-service"
	case record.Shelved != nil:
		return "shelved"
	case record.Acknowledged != nil:
		return "acknowledged"
	}
	return string(alerts.Firing)
}

// printable keeps text from the network from sending control codes to the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}
