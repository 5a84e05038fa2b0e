package sparkplug

import (
	"cmp"
	"math"
	"strconv"

	texts "github.com/hxmon/hxmon/ingest/internal/payload"
	"github.com/hxmon/hxmon/internal/tabular/cell"

	"github.com/hxmon/hxmon/ingest/internal/livetags"
)

// metricRecorder is one pass over the metrics of the decoded payload.
type metricRecorder struct {
	*Listener
	device  *device
	message *livetags.Message
	// late is set for a message that others have overtaken.
	birth, late bool
	// unknownAliases is set on meeting an alias that no birth explains.
	unknownAliases bool
}

func (w *metricRecorder) all() {
	w.name = append(append(w.name[:0], w.device.name...), '/')
	w.metrics(w.payload.metrics, nil)
}

// metrics visits a list whose names continue w.name, and reports whether any of them has a tag.
func (w *metricRecorder) metrics(list []metric, parent *metric) (tracked bool) {
	prefix := len(w.name)
	for i := 0; i < len(list); i += 1 + int(list[i].members) {
		m := &list[i]
		if parent != nil {
			m.time, m.historical, m.null = cmp.Or(m.time, parent.time), m.historical || parent.historical, m.null || parent.null
			if cell.GoodQuality(int64(m.quality)) {
				m.quality = parent.quality
			}
		}
		w.name = append(w.name[:prefix], m.name...)
		if m.carrier != metricMembers {
			tracked = w.single(m) || tracked
		} else if !m.definition {
			tracked = w.template(m, list[i+1:][:m.members]) || tracked
		}
	}
	return tracked
}

func (w *metricRecorder) template(m *metric, members []metric) bool {
	if len(m.name) == 0 {
		name, known := w.device.templates[m.alias]
		if !known || !m.hasAlias {
			w.unknownAliases = w.unknownAliases || !w.device.partial
			return false
		}
		w.name = append(w.name, name...)
	}
	w.name = append(w.name, '/')
	tracked := w.metrics(members, m)
	if tracked && w.birth && m.hasAlias && len(m.name) > 0 {
		w.device.templates[m.alias] = string(m.name)
	}
	return tracked
}

func (w *metricRecorder) single(m *metric) bool {
	bound, ok := w.bind(m)
	if !ok || w.birth && w.device.fromCopy {
		return ok
	}
	v := m.value(cmp.Or(m.datatype, bound.datatype), w.message.Subscription.DecimalComma)
	v.Sent, v.Held = w.payload.time, w.device.deathCovered && !v.Historical
	switch {
	case w.birth && v.Sent != 0 && !v.Historical:
		v.Time = 0 // A birth states what stands now, however long ago it changed.
	case w.late && cmp.Or(v.Time, v.Sent) < bound.tag.Latest().Time:
		v.Historical, v.Held = true, false
	}
	bound.tag.Owner = &w.device.Owner
	w.registry.Record(bound.tag, w.message, &v)
	return true
}

// bind finds a metric's tag, by its name if it has one.
func (w *metricRecorder) bind(m *metric) (binding, bool) {
	d := w.device
	if len(m.name) == 0 {
		bound, known := d.aliases[m.alias]
		known = known && m.hasAlias
		if !known && !d.partial {
			w.unknownAliases = true
		}
		return bound, known
	}
	tag := w.registry.Track(w.name, w.message)
	if tag == nil {
		d.partial = true
		return binding{}, false
	}
	datatype, known := d.datatypes[tag]
	if !known {
		tag.Pinned = true
		datatype, d.datatypes[tag] = m.datatype, m.datatype
		if w.birth && m.hasAlias {
			d.aliases[m.alias] = binding{tag, datatype}
		}
	}
	return binding{tag, datatype}, true
}

// Datatypes of the Sparkplug B schema.
const (
	typeInt8, typeInt32, typeInt64 = 1, 3, 4
	typeUInt8, typeUInt64          = 5, 8
	typeBoolean                    = 11
)

// value reads a metric as the datatype that it or its birth declares.
func (m *metric) value(datatype uint8, decimalComma bool) livetags.Value {
	v := livetags.Value{Time: m.time, Historical: m.historical}
	switch {
	case !cell.GoodQuality(int64(m.quality)):
		v.Fault, v.Evidence = livetags.Flagged, strconv.Itoa(int(m.quality))
	case m.null:
		v.Fault = livetags.Null
	case m.carrier == 0:
		v.Fault = livetags.NoValue
	case m.carrier == metricBoolean:
		v.Fault, v.Evidence = livetags.NotANumber, strconv.FormatBool(m.bits != 0)
	case m.carrier == metricString:
		texts.ReadText(&v, string(m.text), decimalComma)
	default:
		v.Number = m.number(datatype)
		if math.IsNaN(v.Number) || math.IsInf(v.Number, 0) {
			v.Fault = livetags.NotANumber
		}
	}
	return v
}

// number returns NaN for a value that is no number.
func (m *metric) number(datatype uint8) float64 {
	switch m.carrier {
	case metricInt, metricLong:
		if datatype == 0 && m.carrier == metricInt {
			datatype = typeInt32
		}
		return integer(m.bits, datatype)
	case metricFloat:
		// Through its shortest decimal, a Float of 81.2 is 81.2 as it is in JSON, and not 81.19999694824219.
		var digits [32]byte
		single := float64(math.Float32frombits(uint32(m.bits)))
		if number, err := strconv.ParseFloat(string(strconv.AppendFloat(digits[:0], single, 'g', -1, 32)), 64); err == nil {
			return number
		}
	case metricDouble:
		return math.Float64frombits(m.bits)
	}
	return math.NaN()
}

// integer truncates to the declared width, since encoders disagree on how far they extend a sign.
func integer(bits uint64, datatype uint8) float64 {
	if datatype < typeInt8 || datatype > typeUInt64 {
		datatype = typeInt64
	}
	// The signed types, and then the unsigned ones, are 8, 16, 32 and 64 bits wide.
	unusedBits := 64 - 8<<((datatype-typeInt8)%4)
	if datatype >= typeUInt8 {
		return float64(bits << unusedBits >> unusedBits)
	}
	return float64(int64(bits<<unusedBits) >> unusedBits)
}
