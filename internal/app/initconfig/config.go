package initconfig

import (
	"cmp"
	_ "embed"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"text/template"

	"github.com/hxmon/hxmon/ingest"
	"github.com/hxmon/hxmon/internal/model/units"
)

//go:embed config.yaml.tmpl
var configTemplate string

// reading is one of the six readings of the example exchanger.
type reading struct {
	// stream and place match the words of a tag's name that suggest this reading.
	stream, place string
	example, unit string
	kinds         []units.Kind
}

func readings() []reading {
	const hot, cold, inlet, outlet, flow = "hot|h", "cold|c", "in|inlet", "out|outlet", "flow"
	temperature, flows := []units.Kind{units.Temperature}, []units.Kind{units.MassFlow, units.VolumeFlow}
	return []reading{
		{hot, inlet, "HOT_INLET_TAG", "degC", temperature}, {hot, outlet, "HOT_OUTLET_TAG", "degC", temperature}, {hot, flow, "HOT_FLOW_TAG", "kg/h", flows},
		{cold, inlet, "COLD_INLET_TAG", "degC", temperature}, {cold, outlet, "COLD_OUTLET_TAG", "degC", temperature}, {cold, flow, "COLD_FLOW_TAG", "kg/h", flows},
	}
}

// writeConfig writes the config around an equipment list or, without one, around an example exchanger. For that it lists
// the tags of the given files, and fills in those whose names say what they are.
func writeConfig(to io.Writer, files []string, outline ingest.HistoryOutline, list string) error {
	page := struct {
		Source, Interval, Equipment string
		Tags, Readings              []string
	}{Source: strconv.Quote(strings.Join(files, ", ")), Interval: "1m"}
	if minutes := int(outline.Interval.Minutes()); minutes > 0 && minutes%60 == 0 {
		page.Interval = fmt.Sprint(minutes/60, "h")
	} else if minutes > 0 {
		page.Interval = fmt.Sprint(minutes, "m")
	}
	tags := outline.Tags
	if list != "" {
		page.Equipment = scalar(strings.ReplaceAll(filepath.ToSlash(list), "${", "$${"))
		tags = nil
	}
	for _, tag := range tags {
		page.Tags = append(page.Tags, entry(tag))
	}
	taken := map[string]bool{}
	for _, r := range readings() {
		line := entry(ingest.HistoryTag{Name: r.example, Unit: r.unit})
		if tag, ok := r.guess(tags); ok && !taken[tag.Name] {
			taken[tag.Name] = true
			remark := "guessed from its name: check it"
			if tag.Unit == "" {
				remark = "guessed from its name, and the file gives no unit: check both"
			}
			line = entry(ingest.HistoryTag{Name: tag.Name, Unit: cmp.Or(tag.Unit, r.unit)}) + "   # " + remark
		}
		page.Readings = append(page.Readings, line)
	}
	return template.Must(template.New("config").Parse(configTemplate)).Execute(to, page)
}

// guess returns the one tag that fits the reading by name and unit. A stated unit settles a tie.
func (r reading) guess(tags []ingest.HistoryTag) (ingest.HistoryTag, bool) {
	word := func(words string) *regexp.Regexp {
		return regexp.MustCompile(`(?i)(^|[^a-z])(` + words + `)($|[^a-z])`)
	}
	stream, place, flow, inBrackets := word(r.stream), word(r.place), word("flow"), regexp.MustCompile(`[(\[].*`)
	var withUnit, without []ingest.HistoryTag
	for _, tag := range tags {
		name := inBrackets.ReplaceAllString(tag.Name, "")
		// Braces and control characters have no plain spelling in a config.
		plain := !strings.ContainsFunc(tag.Name, func(r rune) bool { return r == '{' || !strconv.IsPrint(r) })
		if !plain || !stream.MatchString(name) || !place.MatchString(name) || r.place != "flow" && flow.MatchString(name) {
			continue
		}
		if tag.Unit == "" {
			without = append(without, tag)
		} else if _, err := units.Lookup(tag.Unit, r.kinds...); err == nil {
			withUnit = append(withUnit, tag)
		}
	}
	if len(withUnit) == 0 {
		withUnit = without
	}
	if len(withUnit) != 1 {
		return ingest.HistoryTag{}, false
	}
	return withUnit[0], true
}

// entry writes a tag as a reading would hold it, ready to be copied.
func entry(tag ingest.HistoryTag) string {
	if tag.Unit == "" {
		return fmt.Sprintf("{tag: %s}", scalar(tag.Name))
	}
	return fmt.Sprintf("{tag: %s, unit: %s}", scalar(tag.Name), scalar(tag.Unit))
}

// scalar quotes a text unless YAML would read it as it is. Go's escapes are YAML's too.
func scalar(text string) string {
	isLetter := func(r rune) bool { return r >= 'a' && r <= 'z' || r >= 'A' && r <= 'Z' }
	needsQuotes := func(r rune) bool { return !isLetter(r) && !strings.ContainsRune("0123456789_./-", r) }
	if strings.IndexFunc(text, isLetter) == 0 && !strings.ContainsFunc(text, needsQuotes) && !strings.EqualFold(text, "null") {
		return text
	}
	return strconv.Quote(strings.ToValidUTF8(text, "?"))
}
