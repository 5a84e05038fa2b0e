package payload

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/influxdata/line-protocol/v2/lineprotocol"

	"github.com/hxmon/hxmon/ingest/internal/livetags"
)

// maxPointTags is several times what a collector adds. Each tag is one more name to try for each field.
const maxPointTags = 64

var (
	errLongSeries = fmt.Errorf("a point has more than %d tags, or its measurement and tags are longer than %d bytes", maxPointTags, livetags.MaxName)
	errManyFields = fmt.Errorf("a line has more than %d fields", maxMembers)

	// lineStart matches a measurement with its tags, and the key of a field, after any comments.
	lineStart = regexp.MustCompile(`^(#.*\s+)*(\\.|[^\s\\])+ +(\\.|[^\s=\\])+=`)
	// aboutPoint holds the keys of the tags and fields that describe a point's values.
	aboutPoint = slices.Concat(qualityFlag.paths, unitKeys)
	pointFlags = []flag{qualityFlag}
)

func looksLikeLines(payload string) bool {
	return utf8.ValidString(payload) && lineStart.MatchString(payload)
}

// lines decodes InfluxDB line protocol. A faulty line costs only its own values.
func (d *Decoder) lines(payload string) (first error) {
	lines := lineprotocol.NewDecoderWithBytes([]byte(replaceNonFinite(payload, "=", true)))
	for lines.Next() {
		measurement, at, err := d.readLine(lines)
		if err == nil {
			err = d.emitPoint(measurement, at)
		}
		if err != nil && first == nil {
			first = fmt.Errorf("not valid line protocol: %.200s", err.Error())
		}
	}
	return first
}

// endOfSeries returns the place of the space after the measurement and tags of the line that starts at i, or of its end.
func endOfSeries(payload string, i int) int {
	i = len(payload) - len(strings.TrimLeft(payload[i:], " \t"))
	for ; i < len(payload) && payload[i] != ' ' && payload[i] != '\n'; i++ {
		if payload[i] == '\\' {
			i++
		}
	}
	return i
}

// readLine puts a line's tags and fields in the decoder, as the nodes that they would be in JSON.
func (d *Decoder) readLine(lines *lineprotocol.Decoder) (measurement string, at int64, err error) {
	d.pointTags.members, d.pointFields.members = d.pointTags.members[:0], d.pointFields.members[:0]
	name, err := lines.Measurement()
	measurement = string(name)
	for err == nil && len(d.pointTags.members) <= maxPointTags {
		var key, value []byte
		key, value, err = lines.NextTag()
		if key == nil {
			break
		}
		d.pointTags.members = append(d.pointTags.members, member{string(key), node{text: string(value), kind: text}})
	}
	for err == nil {
		var key, value []byte
		var kind lineprotocol.ValueKind
		key, kind, value, err = lines.NextFieldBytes()
		if key == nil {
			break
		}
		d.pointFields.members = append(d.pointFields.members, member{string(key), fieldNode(kind, string(value))})
		if len(d.pointFields.members) > maxMembers {
			err = errManyFields
		}
	}
	if err != nil {
		return "", 0, err
	}
	stamp, err := lines.TimeBytes()
	return measurement, timeOf(node{text: string(stamp), kind: text}, d.Location), err
}

func fieldNode(kind lineprotocol.ValueKind, written string) node {
	switch kind {
	case lineprotocol.String:
		return node{text: written, kind: text}
	case lineprotocol.Bool:
		if state, ok := lineBooleans[strings.ToLower(written)]; ok {
			written = state
		}
		return node{text: written, kind: boolean}
	default:
		value, ok := ParseNumber(written)
		if !ok {
			value = math.Inf(1)
		}
		return node{text: written, number: value, kind: number}
	}
}

var lineBooleans = map[string]string{"t": "true", "true": "true", "f": "false", "false": "false"}

var measurementKey, tagsKey, fieldsKey = known("name"), known("tags"), known("fields")

// telegraf decodes a point in the JSON that Telegraf writes.
func (d *Decoder) telegraf(message *record, at int64) error {
	if !d.pointTags.split(message.find(tagsKey)) || !d.pointFields.split(message.find(fieldsKey)) {
		return errWide
	}
	return d.emitPoint(message.find(measurementKey).text, at)
}

func describesPoint(m member) bool {
	return m.key == "" || slices.ContainsFunc(aboutPoint, func(p path) bool { return p.matches(m.key) })
}

// emitPoint emits each field of the point that the decoder holds.
func (d *Decoder) emitPoint(measurement string, at int64) error {
	shared := Reading{Naming: BySeries, Owners: []string{measurement}}
	for _, tag := range d.pointTags.members {
		// The host is that of the collector, and changes when the collector moves.
		if !describesPoint(tag) && tag.key != "host" && tag.label() != "" {
			shared.Owners = append(shared.Owners, tag.text)
		}
	}
	series := strings.Join(shared.Owners, "/") + "/"
	if len(d.pointTags.members) > maxPointTags || len(series) > livetags.MaxName {
		return errLongSeries
	}
	shared.Time = at
	shared.checkFlags(&d.pointTags, pointFlags)
	shared.checkFlags(&d.pointFields, pointFlags)
	unit := cmp.Or(d.pointFields.find(unitKeys).label(), d.pointTags.find(unitKeys).label())
	fields := slices.DeleteFunc(d.pointFields.members, describesPoint)
	numbers := 0
	for _, field := range fields {
		if !d.isWord(field.node) {
			numbers++
		}
	}
	for _, field := range fields {
		r := &d.reading
		*r = shared
		r.ID, r.Series, r.Incidental = field.key, series+field.key, d.isWord(field.node)
		r.Alone = len(fields) == 1 || numbers == 1 && !r.Incidental || field.key == "value"
		if r.Alone {
			r.Unit = unit // Among several fields it is not clear which the unit is of.
		}
		if r.Fault == "" {
			d.take(r, field.node)
		}
		d.Emit(r)
	}
	return nil
}

// appendSeriesName is AppendName for a field of a point. The names are those that an export from InfluxDB has, and some with the topic.
func (r *Reading) appendSeriesName(name []byte, topic string, spelling int) []byte {
	join := func(owner, separator string) []byte {
		return append(append(append(name, owner...), separator...), r.ID...)
	}
	// After the usual spellings come owner/field and owner.field for each owner, and then each owner by itself.
	switch rest := spelling - usualSpellings; {
	case spelling == 0:
		return append(name, r.Series...)
	case spelling == 1:
		return append(name, r.ID...)
	case spelling == 2:
		return join(topic, "/")
	case spelling == 3:
		return join(topic, "/fields/") // As if Telegraf's JSON were a flat object.
	case rest >= 0 && rest < 2*len(r.Owners):
		return join(r.Owners[rest/2], "/."[rest%2:][:1])
	case !r.Alone:
		return name
	case spelling == 4:
		return append(name, topic...)
	default:
		return append(name, r.Owners[rest-2*len(r.Owners)]...)
	}
}
