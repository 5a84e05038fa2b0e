// Package sparkplug listens to Sparkplug B edge nodes: it decodes their payloads and follows their births and deaths.
package sparkplug

import (
	"bytes"
	"compress/gzip"
	"compress/zlib"
	"errors"
	"fmt"
	"io"
	"math"

	"google.golang.org/protobuf/encoding/protowire"
)

// Field numbers of the Sparkplug B schema.
const (
	payloadTimestamp, payloadMetrics, payloadSeq, payloadUUID, payloadBody = 1, 2, 3, 4, 5

	metricName, metricAlias, metricTimestamp, metricDatatype           = 1, 2, 3, 4
	metricHistorical, metricNull, metricProperties                     = 5, 7, 9
	metricInt, metricLong, metricFloat, metricDouble                   = 10, 11, 12, 13
	metricBoolean, metricString, metricBytes, metricSet, metricMembers = 14, 15, 16, 17, 18

	templateMetrics, templateIsDefinition = 2, 5
	propertyKeys, propertyValues          = 1, 2
	propertyInt, propertyLong             = 3, 4
)

const (
	// maxMetrics and maxNesting are far beyond any real node, and bound the work that a faulty one causes.
	maxMetrics = 200_000
	maxNesting = 8
	// compressedUUID marks a payload whose body is the real payload, packed with gzip or zlib.
	compressedUUID = "SPBV1.0_COMPRESSED"
	goodQuality    = 192
)

var (
	errNotProtobuf = errors.New("the payload is not Sparkplug B protobuf, or is cut short")
	errTooMany     = fmt.Errorf("the payload has more than %d metrics", maxMetrics)
	errTooDeep     = fmt.Errorf("templates are nested more than %d levels deep", maxNesting)
)

// metric is one decoded metric. Its slices point into the message.
type metric struct {
	name, text []byte
	alias      uint64
	// bits is the value as sent, in the field that carrier names.
	bits    uint64
	time    int64
	quality int32
	// members is the number of metrics that follow and lie within this one.
	members           int32
	carrier, datatype uint8

	hasAlias, historical, null, definition bool
}

// payload is one decoded message, with the members of each template after it.
type payload struct {
	time    int64
	seq     uint8
	hasSeq  bool
	metrics []metric
}

// field is one protobuf field. A number of any width is in bits.
type field struct {
	number protowire.Number
	bits   uint64
	bytes  []byte
}

// fields reads through a protobuf message.
type fields struct {
	field
	rest []byte
	err  error
}

func (f *fields) next() bool {
	if len(f.rest) == 0 {
		return false
	}
	number, kind, tag := protowire.ConsumeTag(f.rest)
	size := -1
	f.field = field{number: number}
	if tag > 0 {
		switch value := f.rest[tag:]; kind {
		case protowire.VarintType:
			f.bits, size = protowire.ConsumeVarint(value)
		case protowire.Fixed64Type:
			f.bits, size = protowire.ConsumeFixed64(value)
		case protowire.Fixed32Type:
			var narrow uint32
			narrow, size = protowire.ConsumeFixed32(value)
			f.bits = uint64(narrow)
		case protowire.BytesType:
			f.bytes, size = protowire.ConsumeBytes(value)
		default: // The schema has no groups.
		}
	}
	if size < 0 {
		f.err = errNotProtobuf
		return false
	}
	f.rest = f.rest[tag+size:]
	return true
}

// decode reads a whole message. A compressed one may unpack to limit bytes; with a limit of 0 it is refused.
func (p *payload) decode(data []byte, limit int) error {
	*p = payload{metrics: p.metrics[:0]}
	var uuid, body []byte
	f := fields{rest: data}
	for f.next() {
		switch f.number {
		case payloadTimestamp:
			p.time = nanoseconds(f.bits)
		case payloadSeq:
			p.seq, p.hasSeq = uint8(f.bits&0xff), true
		case payloadUUID:
			uuid = f.bytes
		case payloadBody:
			body = f.bytes
		case payloadMetrics:
			if err := p.decodeMetric(f.bytes, 0); err != nil {
				return err
			}
		}
	}
	if f.err != nil || string(uuid) != compressedUUID {
		return f.err
	}
	unpacked, err := unpack(body, limit)
	if err != nil {
		return fmt.Errorf("cannot unpack the compressed payload: %w", err)
	}
	outer := *p
	err = p.decode(unpacked, 0)
	if !p.hasSeq {
		p.seq, p.hasSeq = outer.seq, outer.hasSeq
	}
	return err
}

func unpack(body []byte, limit int) (unpacked []byte, err error) {
	var reader io.Reader
	if bytes.HasPrefix(body, []byte{0x1f, 0x8b}) {
		reader, err = gzip.NewReader(bytes.NewReader(body))
	} else {
		reader, err = zlib.NewReader(bytes.NewReader(body))
	}
	if err != nil {
		return nil, err
	}
	unpacked, err = io.ReadAll(io.LimitReader(reader, int64(limit)+1))
	if len(unpacked) > limit {
		return nil, errors.New("it is larger than max_message_size")
	}
	return unpacked, err
}

func (p *payload) decodeMetric(data []byte, depth int) error {
	if len(p.metrics) == maxMetrics {
		return errTooMany
	}
	m := metric{quality: goodQuality}
	var template []byte
	f := fields{rest: data}
	for f.next() {
		switch f.number {
		case metricName:
			m.name = f.bytes
		case metricAlias:
			m.alias, m.hasAlias = f.bits, true
		case metricTimestamp:
			m.time = nanoseconds(f.bits)
		case metricDatatype:
			m.datatype = uint8(min(f.bits, math.MaxUint8))
		case metricHistorical:
			m.historical = f.bits != 0
		case metricNull:
			m.null = f.bits != 0
		case metricProperties:
			var err error
			if m.quality, err = decodeQuality(f.bytes); err != nil {
				return err
			}
		case metricMembers:
			m.carrier, template = metricMembers, f.bytes
		case metricInt, metricLong, metricFloat, metricDouble, metricBoolean, metricString, metricBytes, metricSet:
			m.carrier, m.bits, m.text = uint8(f.number), f.bits, f.bytes
		}
	}
	p.metrics = append(p.metrics, m)
	if f.err != nil || m.carrier != metricMembers {
		return f.err
	}
	return p.decodeTemplate(template, depth)
}

// decodeTemplate adds the members of the metric that was added last.
func (p *payload) decodeTemplate(data []byte, depth int) error {
	if depth == maxNesting {
		return errTooDeep
	}
	parent := len(p.metrics) - 1
	f := fields{rest: data}
	for f.next() {
		switch f.number {
		case templateIsDefinition:
			p.metrics[parent].definition = f.bits != 0
		case templateMetrics:
			if err := p.decodeMetric(f.bytes, depth+1); err != nil {
				return err
			}
		}
	}
	p.metrics[parent].members = int32(len(p.metrics) - 1 - parent)
	return f.err
}

// decodeQuality finds the Quality among a metric's properties, which are a list of keys and a list of values.
func decodeQuality(properties []byte) (int32, error) {
	position, keys := -1, fields{rest: properties}
	for count := 0; keys.next(); {
		if keys.number == propertyKeys {
			if bytes.EqualFold(keys.bytes, []byte("Quality")) {
				position = count
			}
			count++
		}
	}
	for values := (fields{rest: properties}); position >= 0 && values.next(); {
		if values.number != propertyValues {
			continue
		}
		position--
		if position >= 0 {
			continue
		}
		for value := (fields{rest: values.bytes}); value.next(); {
			if value.number == propertyInt || value.number == propertyLong {
				return int32(value.bits), keys.err
			}
		}
	}
	return goodQuality, keys.err
}

func nanoseconds(milliseconds uint64) int64 {
	return int64(min(milliseconds, math.MaxInt64/1_000_000)) * 1_000_000
}

// rebirthRequest is the payload of the command that makes a node publish its births again.
func rebirthRequest(now int64) []byte {
	varint := func(b []byte, number protowire.Number, value uint64) []byte {
		return protowire.AppendVarint(protowire.AppendTag(b, number, protowire.VarintType), value)
	}
	milliseconds := uint64(now / 1_000_000)
	command := protowire.AppendString(protowire.AppendTag(nil, metricName, protowire.BytesType), "Node Control/Rebirth")
	command = varint(varint(varint(command, metricTimestamp, milliseconds), metricDatatype, typeBoolean), metricBoolean, 1)
	return protowire.AppendBytes(protowire.AppendTag(varint(nil, payloadTimestamp, milliseconds), payloadMetrics, protowire.BytesType), command)
}
