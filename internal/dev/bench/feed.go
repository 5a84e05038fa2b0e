package main

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"net"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"github.com/eclipse/paho.mqtt.golang/packets"
	"google.golang.org/protobuf/encoding/protowire"
)

// instruments are those of every simulated exchanger, with their steady values.
var instruments = [...]struct {
	name  string
	value float64
}{{"TI101", 180}, {"TI102", 120}, {"FI101", 10800}, {"TI103", 40}, {"TI104", 90}, {"FI102", 7130}}

// The payload formats of a feed.
const (
	singleJSON = "json"
	kepware    = "kepware"
	sparkplug  = "sparkplug"
)

// exchangersPerBatch is how many exchangers one gateway or edge node reports in a message.
const exchangersPerBatch = 100

// feed is a simulated plant that reports each instrument once a second, spread evenly over the second.
type feed struct {
	exchangers int
	format     string
	qos        byte
	// hertz, when set, replaces the one report a second.
	hertz int

	// values and messages count what has been sent.
	values, messages atomic.Int64
	noise            *rand.Rand
	payload          []byte
}

func (f *feed) tag(exchanger, instrument int) string {
	name := instruments[instrument].name
	switch f.format {
	case kepware:
		return fmt.Sprintf("Plant.E-%d.%s", exchanger, name)
	case sparkplug:
		return fmt.Sprintf("plant/node%d/E-%d/%s", exchanger/exchangersPerBatch, exchanger, name)
	}
	return fmt.Sprintf("plant/E-%d/%s", exchanger, name)
}

func (f *feed) filter() string {
	if f.format == sparkplug {
		return "spBv1.0/#"
	}
	return "plant/#"
}

// exchangersConfig writes out every exchanger in full, which is the most that a config can cost.
func (f *feed) exchangersConfig() string {
	var text strings.Builder
	text.WriteString("economics: {energy_price: 35 EUR/MWh, co2: 0.2 kg/kWh, cleaning_cost: 8000 EUR, downtime: 1d}\nexchangers:\n")
	for e := range f.exchangers {
		fmt.Fprintf(&text, `  - id: E-%d
    area: 15 m2
    clean_u: 420 W/m2K
    fouling_limit: 0.001 m2K/W
    hot:
      side: shell
      inlet: {tag: %s, unit: degC}
      outlet: {tag: %s, unit: degC}
      flow: {tag: %s, unit: kg/h}
      cp: 2.3 kJ/kgK
      design_flow: 10800 kg/h
      film: 900 W/m2K
    cold:
      side: tube
      inlet: {tag: %s, unit: degC}
      outlet: {tag: %s, unit: degC}
      flow: {tag: %s, unit: kg/h}
      fluid: water
      design_flow: 7130 kg/h
      film: 2000 W/m2K
`, e, f.tag(e, 0), f.tag(e, 1), f.tag(e, 2), f.tag(e, 3), f.tag(e, 4), f.tag(e, 5))
	}
	return text.String()
}

// start publishes to a broker until the step ends or stop is called. It writes packets itself, so that the
// load generator takes little of the machine.
func (f *feed) start(r *run, address string) (stop func()) {
	conn, err := new(net.Dialer).DialContext(r.ctx, "tcp", address)
	r.check(err)
	r.Cleanup(func() { _ = conn.Close() })
	connect := &packets.ConnectPacket{ProtocolName: "MQTT", ProtocolVersion: 4, CleanSession: true, ClientIdentifier: "feed", Keepalive: 3600}
	connect.MessageType = packets.Connect
	r.check(connect.Write(conn))
	go func() { _, _ = io.Copy(io.Discard, conn) }()

	ctx, cancel := context.WithCancel(r.ctx)
	done := make(chan struct{})
	stop = func() { cancel(); <-done }
	r.Cleanup(func() { _ = conn.SetWriteDeadline(time.Now()); stop() })
	go func() {
		defer close(done)
		if err := f.publish(ctx, bufio.NewWriterSize(conn, 1<<16)); err != nil && ctx.Err() == nil {
			r.Logf("the feed stopped: %v", err)
		}
	}()
	return stop
}

func (f *feed) publish(ctx context.Context, out *bufio.Writer) error {
	f.noise = rand.New(rand.NewPCG(1, 2))
	tags := make([]string, f.exchangers*len(instruments))
	for i := range tags {
		tags[i] = f.tag(i/len(instruments), i%len(instruments))
	}
	batch := exchangersPerBatch * len(instruments)
	if f.format == singleJSON {
		batch = 1
	}
	perSecond := (len(tags) + batch - 1) / batch
	packet := &packets.PublishPacket{FixedHeader: packets.FixedHeader{MessageType: packets.Publish, Qos: f.qos}}
	for began, sent := time.Now(), 0; ctx.Err() == nil; time.Sleep(time.Millisecond) {
		now := time.Now()
		for due := int(now.Sub(began).Seconds() * float64(perSecond*max(f.hertz, 1))); sent < due && ctx.Err() == nil; sent++ {
			first := sent % perSecond * batch
			names := tags[first:min(first+batch, len(tags))]
			packet.TopicName = f.encode(names, first, sent/perSecond, time.Now().UnixMilli())
			packet.Payload, packet.MessageID = f.payload, uint16(sent%math.MaxUint16+1)
			if err := packet.Write(out); err != nil {
				return err
			}
			f.values.Add(int64(len(names)))
			f.messages.Add(1)
		}
		if err := out.Flush(); err != nil {
			return err
		}
	}
	return nil
}

func (f *feed) value(tag int) float64 {
	return math.Round(100*instruments[tag%len(instruments)].value*(1+0.001*f.noise.NormFloat64())) / 100
}

// encode fills the payload with the values of some tags, of which first is the index, and returns the topic.
func (f *feed) encode(names []string, first, second int, milliseconds int64) string {
	stamp, gateway := strconv.FormatInt(milliseconds, 10), strconv.Itoa(first/len(instruments)/exchangersPerBatch)
	p := f.payload[:0]
	switch f.format {
	case kepware:
		p = append(p, `{"timestamp":`+stamp+`,"values":[`...)
		for i, name := range names {
			p = append(append(append(p, `{"id":"`...), name...), `","v":`...)
			p = append(append(append(strconv.AppendFloat(p, f.value(first+i), 'f', -1, 64), `,"q":true,"t":`...), stamp...), "},"...)
		}
		p = append(p[:len(p)-1], "]}"...)
		f.payload = p
		return "plant/gateway" + gateway
	case sparkplug:
		f.encodeSparkplug(names, first, second, uint64(milliseconds))
		if second == 0 {
			return "spBv1.0/plant/NBIRTH/node" + gateway
		}
		return "spBv1.0/plant/NDATA/node" + gateway
	default:
		f.payload = append(strconv.AppendFloat(append(p, `{"value":`...), f.value(first), 'f', -1, 64), `,"timestamp":`+stamp+"}"...)
		return names[0]
	}
}

// encodeSparkplug writes a node's birth in the first second, and after that data by alias.
func (f *feed) encodeSparkplug(names []string, first, second int, milliseconds uint64) {
	const payloadTime, payloadMetrics, payloadSeq, name, alias, metricTime, datatype, float, floatType = 1, 2, 3, 1, 2, 3, 4, 12, 9
	varint := func(b []byte, field protowire.Number, value uint64) []byte {
		return protowire.AppendVarint(protowire.AppendTag(b, field, protowire.VarintType), value)
	}
	f.payload = varint(varint(f.payload[:0], payloadTime, milliseconds), payloadSeq, uint64(second%256))
	var metric []byte
	for i, tag := range names {
		metric = varint(varint(metric[:0], alias, uint64(i)), metricTime, milliseconds)
		if second == 0 {
			metric = protowire.AppendString(protowire.AppendTag(metric, name, protowire.BytesType), strings.SplitN(tag, "/", 3)[2])
			metric = varint(metric, datatype, floatType)
		}
		metric = protowire.AppendFixed32(protowire.AppendTag(metric, float, protowire.Fixed32Type), math.Float32bits(float32(f.value(first+i))))
		f.payload = protowire.AppendBytes(protowire.AppendTag(f.payload, payloadMetrics, protowire.BytesType), metric)
	}
}
