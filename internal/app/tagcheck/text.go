package tagcheck

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode"
	"unicode/utf8"

	"github.com/hxmon/hxmon/internal/model/sample"
	"github.com/hxmon/hxmon/internal/model/units"
)

// WriteText writes the findings for a person: the brokers, the tags seen, those never seen, and the topics in trouble.
func (f *Findings) WriteText(out io.Writer) error {
	var seen, missing []sample.TagState
	for _, tag := range f.Tags {
		if tag.Status == "never_seen" {
			missing = append(missing, tag)
		} else {
			seen = append(seen, tag)
		}
	}
	text := new(bytes.Buffer)
	for _, broker := range f.Brokers {
		fmt.Fprintf(text, "Broker %s: %s\n", broker.Name, printable(broker.Detail))
	}
	f.writeSeen(text, seen)
	if len(missing) > 0 {
		fmt.Fprintf(text, "\nConfigured tags never seen: %d\n", len(missing))
	}
	for _, tag := range missing {
		fmt.Fprintf(text, "%s (%s)\n", printable(tag.Name), strings.Join(tag.Exchangers, ", "))
		for _, near := range tag.NearMatches {
			fmt.Fprintf(text, "    did you mean %s?\n", printable(near))
		}
		fmt.Fprintf(text, "    %s\n", printable(tag.Problem))
	}
	if len(f.Topics) > 0 {
		fmt.Fprintf(text, "\nTopics that could not be decoded, or have another problem: %d\n", len(f.Topics))
	}
	for _, topic := range f.Topics {
		fmt.Fprintf(text, "%s (%d×)\n    %s\n", printable(topic.Topic), topic.Count, printable(topic.Reason))
	}
	_, err := text.WriteTo(out)
	return err
}

func (f *Findings) writeSeen(text *bytes.Buffer, seen []sample.TagState) {
	fmt.Fprintf(text, "\nTags seen: %d\n", len(seen))
	if len(seen) == 0 {
		return
	}
	rows := []string{"TAG\tVALUE\tQUALITY\tAGE\tRATE\tEXCHANGER\tNOTE"}
	for _, tag := range seen {
		value, age, rate := "-", "unknown", "-"
		if tag.Value != nil && tag.Status != "bad" {
			value = strconv.FormatFloat(*tag.Value, 'g', 10, 64)
		}
		if !tag.Time.IsZero() {
			age = units.FormatDuration(max(f.Time.Sub(tag.Time), 0))
		}
		if tag.RatePerMinute > 0 {
			rate = fmt.Sprintf("%.1f/min", tag.RatePerMinute)
		}
		users := cmp.Or(strings.Join(tag.Exchangers, ", "), "-")
		rows = append(rows, strings.Join([]string{printable(tag.Name), value, tag.Status, age, rate, users, printable(tag.Problem)}, "\t"))
	}
	var aligned strings.Builder
	table := tabwriter.NewWriter(&aligned, 0, 0, 2, ' ', 0)
	_, _ = io.WriteString(table, strings.Join(rows, "\n")+"\n") // Writing to memory cannot fail.
	_ = table.Flush()
	for row := range strings.Lines(aligned.String()) {
		text.WriteString(strings.TrimRight(row, " \n") + "\n")
	}
}

// printable quotes text from the network that could drive a terminal, or that hides a space at one end.
func printable(text string) string {
	if !utf8.ValidString(text) || text != strings.TrimSpace(text) || strings.ContainsFunc(text, func(c rune) bool { return !unicode.IsPrint(c) }) {
		return strconv.Quote(text)
	}
	return text
}
