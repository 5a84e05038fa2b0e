package payload

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"github.com/hxmon/hxmon/ingest/internal/livetags"
)

const (
	// maxDepth and maxMembers are far beyond any gateway's messages, and bound the work that a faulty one causes.
	maxDepth   = 32
	maxMembers = 100_000
	// maxLevels bounds how far frames and flat objects are followed.
	maxLevels = 6
)

var (
	errBinary = errors.New("the payload is binary or not UTF-8; hxmon reads numbers, JSON, line protocol, and Sparkplug B under spBv1.0/")
	errDeep   = fmt.Errorf("the JSON is nested more than %d levels deep", maxDepth)
	errWide   = fmt.Errorf("a JSON object has more than %d members", maxMembers)
)

// ErrNoNumber is returned for JSON that has only words, or nothing at all, where values could be.
var ErrNoNumber = errors.New("the JSON holds no number that hxmon recognises; map it with paths")

// Decoder turns payloads into readings. It reuses its memory, so it serves one goroutine at a time.
type Decoder struct {
	// Location is the zone of timestamps that name none.
	Location *time.Location
	// Emit receives each reading.
	Emit func(*Reading)

	format   *Format
	messages [maxLevels]record
	item     record
	reading  Reading
	// pointTags and pointFields are those of the InfluxDB point being read.
	pointTags, pointFields record
	// several is set once the message is known to hold more than one value.
	several bool
}

// Decode emits the readings of a payload. With an error, some may have been emitted before or after the faulty part.
func (d *Decoder) Decode(payload string, format *Format) error {
	// Programs in C often send the zero that ends their string.
	payload = strings.TrimSpace(strings.TrimSuffix(strings.TrimPrefix(payload, "\ufeff"), "\x00"))
	d.format, d.several = format, false
	if payload == "" || payload[0] != '{' && payload[0] != '[' {
		return d.decodeText(payload)
	}
	payload, err := validJSON(payload)
	if err != nil {
		return err
	}
	return d.message(nodeOf(&gjson.Result{Type: gjson.JSON, Raw: payload}), 0, 0)
}

// decodeText reads a payload that is a single number or word, or line protocol.
func (d *Decoder) decodeText(payload string) error {
	if len(payload) >= 2 && payload[0] == '"' && payload[len(payload)-1] == '"' {
		payload = strings.TrimSpace(payload[1 : len(payload)-1])
	}
	d.reading = Reading{Alone: true}
	ReadText(&d.reading.Value, payload, d.format.decimalComma)
	switch {
	case d.reading.Fault == "":
	case d.format.accepts("influx", "telegraf") && looksLikeLines(payload):
		return d.lines(payload)
	case strings.EqualFold(payload, "null"):
		d.reading.Fault, d.reading.Evidence = livetags.Null, ""
	case !isKnownWord(payload):
		return unreadable(payload, d.format.decimalComma)
	}
	if !d.format.accepts("plain") {
		return d.format.mismatch()
	}
	d.Emit(&d.reading)
	return nil
}

func (f *Format) accepts(names ...string) bool {
	return f.name == "auto" || slices.Contains(names, f.name)
}

func (f *Format) mismatch() error {
	return fmt.Errorf("the payload does not have the shape that its subscription asks for (%s)", f.name)
}

// validJSON returns the payload as valid JSON, or says what is wrong with it. It checks the depth first, since parsers recurse.
func validJSON(payload string) (string, error) {
	if strings.Count(payload, "{")+strings.Count(payload, "[") > maxDepth && tooDeep(payload) {
		return "", errDeep
	}
	if gjson.Valid(payload) {
		return payload, nil
	}
	payload = replaceNonFinite(payload, ":,[", false)
	if gjson.Valid(payload) {
		return payload, nil
	}
	var syntax *json.SyntaxError
	if err := json.Unmarshal([]byte(payload), new(json.RawMessage)); errors.As(err, &syntax) {
		return "", fmt.Errorf("not valid JSON at byte %d: %w", syntax.Offset, err)
	}
	return "", errors.New("not valid JSON")
}

func tooDeep(payload string) bool {
	for i, depth := 0, 0; i < len(payload); i++ {
		switch payload[i] {
		case '"':
			i = closingQuote(payload, i)
		case '{', '[':
			depth++
			if depth > maxDepth {
				return true
			}
		case '}', ']':
			depth--
		}
	}
	return false
}

// message decodes one message, or a list of them. Sent is the time of the message around it.
func (d *Decoder) message(whole node, level int, sent int64) error {
	if level == maxLevels || !whole.nests() {
		return ErrNoNumber
	}
	if whole.kind == list && !d.format.readsLists() {
		d.several = true
		var first error
		whole.each(func(_ string, element node) bool {
			first = cmp.Or(first, d.message(element, level+1, sent))
			return true
		})
		return first
	}
	message := &d.messages[level]
	if !message.split(whole) {
		return errWide
	}
	for i := range d.format.shapes {
		if s := &d.format.shapes[i]; message.has(s.marks) {
			return d.shaped(s, level, cmp.Or(timeOf(message.find(s.sent), d.Location), sent))
		}
	}
	return d.format.mismatch()
}

// readsLists reports whether the user's paths reach into a list that is the whole payload.
func (f *Format) readsLists() bool {
	if f.name != "paths" {
		return false
	}
	first := cmp.Or(f.shapes[0].items.String(), f.shapes[0].value.String(), " ")[0]
	return first == '@' || first == '#' || isDigit(first)
}

func (d *Decoder) shaped(s *shape, level int, sent int64) error {
	message := &d.messages[level]
	shared := Reading{Naming: s.naming, Scope: message.find(s.scope).label(), Value: livetags.Value{Sent: sent, MayRepeat: s.heartbeats}}
	shared.checkFlags(message, s.messageFlags)
	switch {
	case s.empty, s.frames != nil && message.find(s.frames).kind == null:
		return nil
	case s.frames != nil:
		return d.message(message.find(s.frames), level+1, sent)
	case s.point:
		return d.telegraf(message, sent)
	case s.flat:
		return d.flat(s, level, shared)
	case s.items != nil:
		return d.items(s, message, shared)
	}
	shared.Alone = !d.several
	if d.several && message.find(s.name).label() != "" {
		shared.Naming = ByID
	}
	return d.emitItem(s, message, &shared)
}

func (d *Decoder) items(s *shape, message *record, shared Reading) (first error) {
	items, failures := message.find(s.items), message.find(s.failures)
	if !items.nests() && !failures.nests() {
		return fmt.Errorf("the message has no list or object at %q", s.items)
	}
	if items.nests() {
		items.each(func(key string, item node) bool {
			shared.ID = key
			first = cmp.Or(first, d.emitMember(s, item, &shared))
			return true
		})
	}
	if failures.kind == object {
		failures.each(func(key string, code node) bool {
			if key == "" {
				first = cmp.Or(first, nameless(code))
				return true
			}
			d.reading = shared
			d.reading.ID, d.reading.Fault, d.reading.Evidence = key, livetags.Flagged, code.text
			d.Emit(&d.reading)
			return true
		})
	}
	return first
}

func nameless(item node) error { return fmt.Errorf("the item %.40q names no tag", item.text) }

// emitMember emits an item that is a bare value, or an object or row around one.
func (d *Decoder) emitMember(s *shape, item node, shared *Reading) error {
	if item.kind == object || item.kind == list && s.format == "paths" {
		if !d.item.split(item) {
			return errWide
		}
		return d.emitItem(s, &d.item, shared)
	}
	if shared.ID == "" {
		return nameless(item)
	}
	d.reading = *shared
	if shared.Fault == "" {
		d.take(&d.reading, item)
	}
	d.Emit(&d.reading)
	return nil
}

func (d *Decoder) emitItem(s *shape, item *record, shared *Reading) error {
	r := &d.reading
	*r = *shared
	r.OtherID = item.find(s.otherName).label()
	r.ID = cmp.Or(item.find(s.name).label(), r.ID, r.OtherID)
	if r.ID == "" && r.Naming == ByID {
		return fmt.Errorf("an item has no name at %q", s.name)
	}
	r.Time = timeOf(item.find(s.time), d.Location)
	r.checkFlags(item, s.flags)
	if r.Fault == "" {
		value := item.find(s.value)
		if value.kind == absent && s.format == "paths" {
			return fmt.Errorf("nothing stands at the value's path %q", s.value)
		}
		if isStatusCode(item.find(s.variantType)) {
			r.Fault, r.Evidence = livetags.Flagged, value.text
		} else {
			r.Unit = item.find(s.unit).label()
			d.take(r, value)
		}
	}
	d.Emit(r)
	return nil
}

// envelopeKeys are the members of a flat object that are about the message.
var envelopeKeys = slices.Concat(messageTimes, qualityFlag.paths, known("seq"))

func aboutMessage(key string) bool {
	return key == "" || slices.ContainsFunc(envelopeKeys, func(p path) bool { return p.matches(key) })
}

// flat emits each member of an object. Shared.ID is the path to an object within another.
func (d *Decoder) flat(s *shape, level int, shared Reading) error {
	members, prefix := d.messages[level].members, shared.ID
	count, numbers := 0, 0
	for i := range members {
		if members[i].kind != text && !aboutMessage(members[i].key) {
			count++
		}
	}
	var first error
	for _, m := range members {
		if aboutMessage(m.key) {
			continue
		}
		shared.ID = m.key
		if prefix != "" {
			shared.ID = prefix + "/" + m.key
		}
		shared.Alone = count == 1 && prefix == "" && !d.several && (m.kind == number || m.kind == null)
		shared.Incidental = d.isWord(m.node)
		if !shared.Incidental && m.kind != list {
			numbers++
		}
		first = cmp.Or(first, d.flatMember(s, level, m, shared))
	}
	if first == nil && numbers == 0 && prefix == "" {
		return ErrNoNumber
	}
	return first
}

func (d *Decoder) flatMember(s *shape, level int, m member, shared Reading) error {
	switch {
	case m.kind == list:
		if strings.Contains(m.text, "{") {
			return fmt.Errorf("the list at %.40q is in no format that hxmon recognises; map it with paths", shared.ID)
		}
		return nil
	case m.kind != object:
		return d.emitMember(s, m.node, &shared)
	case level+1 == maxLevels:
		return fmt.Errorf("the values at %.40q lie more than %d levels deep; map them with paths", shared.ID, maxLevels)
	}
	inner := &d.messages[level+1]
	if !inner.split(m.node) {
		return errWide
	}
	if inner.find(s.value).kind != absent {
		return d.emitItem(s, inner, &shared)
	}
	shared.Sent = cmp.Or(timeOf(inner.find(s.sent), d.Location), shared.Sent)
	shared.checkFlags(inner, s.messageFlags)
	return d.flat(s, level+1, shared)
}

// isWord reports whether a node is true, false, or a text that holds no number.
func (d *Decoder) isWord(n node) bool {
	var v livetags.Value
	if n.kind == text {
		ReadText(&v, n.text, d.format.decimalComma)
	}
	return n.kind == boolean || v.Fault != ""
}
