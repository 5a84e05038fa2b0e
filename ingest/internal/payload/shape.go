package payload

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/tabular/cell"
)

// shape describes one family of JSON payloads.
type shape struct {
	format string
	// marks must all be present for a message to have the shape.
	marks []mark
	// frames leads to messages within the message.
	frames paths
	// items leads to a list of readings, or to an object of them by name. Without it the message is one reading.
	items paths
	// failures leads to an object of the tags that the gateway could not read.
	failures paths
	// flat makes each member of the message a reading, point makes it an InfluxDB point, and a shape that is empty carries none.
	flat, point, empty bool
	// heartbeats marks a source that sends an unchanged value again, with its old timestamps.
	heartbeats bool
	// sent, scope and messageFlags start at the message, and the other paths at the item.
	sent, scope                  paths
	name, otherName, value, time paths
	unit, variantType            paths
	messageFlags, flags          []flag
	naming                       Naming
}

// mark is a member by which a shape is known. Its kind, and a text that it holds, matter only where given.
type mark struct {
	paths paths
	kind  kind
	holds string
}

// flag is a member that says whether a value is good.
type flag struct {
	paths paths
	good  func(node) bool
}

var (
	messageTimes = known("timestamp", "timestamp_ms", "ts", "time", "datetime")
	itemTimes    = slices.Concat(known("sourcetimestamp"), messageTimes, known("t", "servertimestamp"))
	values       = known("value", "v", "val")
	unitKeys     = known("unit", "units", "uom", "engunit")
	variantTypes = known("Type", "UaType")
	ids          = known("tagname", "tag", "id", "name")

	qualityFlag = flag{known("qualitycode", "quality"), goodQuality}
	statusFlag  = flag{known("statuscode", "status"), goodStatus}
	// itemFlags holds every gateway's flags, since users edit message templates, and a missed flag passes a bad value.
	itemFlags = []flag{qualityFlag, statusFlag, {known("q", "success", "valid"), goodSwitch}, {known("error"), noError}}
)

// presets are tried in order, and the first whose marks are present wins.
var presets = []shape{
	{format: "opcua", marks: []mark{{paths: known("Messages")}}, frames: known("Messages"), sent: messageTimes},
	{
		format: "opcua", marks: []mark{{paths: known("Payload"), kind: object}}, naming: ByID, items: known("Payload"),
		value: known("Value", "Body"), time: itemTimes, sent: messageTimes, scope: known("DataSetWriterId"),
		messageFlags: []flag{statusFlag}, flags: itemFlags, variantType: variantTypes, heartbeats: true,
	},
	{
		format: "azure", marks: []mark{{paths: known("NodeId", "DisplayName")}, {paths: known("Value", "StatusCode", "Status")}}, naming: ByID,
		name: known("DisplayName", "NodeId"), otherName: known("NodeId"), value: known("Value"),
		time: known("Value.SourceTimestamp", "Value.ServerTimestamp", "SourceTimestamp"), sent: messageTimes,
		flags: []flag{{known("Value.StatusCode", "Value.Status"), goodStatus}, statusFlag}, variantType: variantTypes, heartbeats: true,
	},
	{format: "telegraf", marks: []mark{{paths: known("fields"), kind: object}, {paths: known("name"), kind: text}}, point: true, sent: messageTimes},
	{format: "telegraf", marks: []mark{{paths: known("metrics"), kind: list, holds: `"fields"`}}, frames: known("metrics")},
	{
		format: "litmus", marks: []mark{{paths: known("tagname", "tag")}, {paths: known("value", "v", "success")}}, naming: ByID,
		name: ids, scope: known("devicename"), value: values, unit: unitKeys, time: itemTimes, flags: itemFlags,
	},
	{
		format: "ignition", marks: []mark{{paths: known("datatype")}, {paths: known("value", "qualitycode", "quality")}},
		name: ids, value: values, unit: unitKeys, time: itemTimes, flags: itemFlags,
	},
	{
		format: "plain", marks: []mark{{paths: known("value", "val")}},
		name: ids, value: values, unit: unitKeys, variantType: known("UaType"), time: itemTimes, flags: itemFlags,
	},
	{format: "plain", marks: []mark{{paths: known("v")}, {paths: known("t", "q")}}, name: ids, value: values, time: itemTimes, flags: itemFlags},
	{
		format: "kepware", marks: []mark{{paths: known("values"), kind: list}}, naming: ByID, items: known("values"),
		name: known("id", "name"), value: known("v", "value"), time: slices.Concat(known("t"), messageTimes), sent: messageTimes, flags: itemFlags,
	},
	{
		format: "neuron", marks: []mark{{paths: known("values", "errors"), kind: object}, {paths: known("values", "node")}}, naming: ByID,
		items: known("values"), failures: known("errors"), value: values, time: itemTimes, sent: messageTimes, scope: known("node"), flags: itemFlags,
	},
	{
		format: "neuron", marks: []mark{{paths: known("tags"), kind: list, holds: "{"}}, naming: ByID, items: known("tags"),
		name: known("name", "tag", "id"), value: values, time: itemTimes, sent: messageTimes, scope: known("node"), flags: itemFlags,
	},
	// Keep-alive, metadata and status messages.
	{format: "opcua", marks: []mark{{paths: known("MessageType"), holds: "ua-"}}, empty: true},
	{format: "opcua", marks: []mark{{paths: known("DataSetWriterId")}}, empty: true},
	{
		format: "flat", flat: true, naming: ByKey, value: known("value"), unit: unitKeys, variantType: known("UaType"), time: itemTimes, sent: messageTimes,
		messageFlags: []flag{qualityFlag}, flags: itemFlags,
	},
}

// Format is the set of shapes that a subscription accepts.
type Format struct {
	name         string
	shapes       []shape
	decimalComma bool
}

// NewFormat returns the format that a subscription asks for.
func NewFormat(subscription *config.Subscription) *Format {
	format := &Format{name: subscription.Format, decimalComma: subscription.DecimalComma}
	switch format.name {
	case "auto":
		format.shapes = presets
	case "paths":
		format.shapes = []shape{mapped(subscription.Paths)}
	default:
		for _, preset := range presets {
			if format.name == preset.format || format.name == "azure" && preset.format == "opcua" {
				format.shapes = append(format.shapes, preset)
			}
		}
	}
	return format
}

// mapped makes a shape from the paths in a config.
func mapped(user config.JSONPaths) shape {
	s := shape{
		format: "paths", items: written(user.Items), name: written(user.Name), value: written(user.Value),
		time: written(user.Time), sent: written(user.Sent),
	}
	if user.Items != "" || user.Name != "" {
		s.naming = ByID
	}
	if user.Quality != "" {
		s.flags = []flag{{written(user.Quality), func(quality node) bool {
			return slices.ContainsFunc(user.Good, func(good string) bool { return strings.EqualFold(good, quality.text) })
		}}}
	}
	return s
}

// goodQuality reads the quality of OPC DA and Ignition, as a code or in words, and the OPC UA status that Telegraf puts there.
func goodQuality(quality node) bool {
	if quality.kind == object {
		quality = quality.get("code")
	}
	if quality.text == "true" {
		return true
	}
	if code, ok := ParseNumber(quality.text); ok {
		return code == math.Trunc(code) && cell.GoodQuality(int64(code))
	}
	// Telegraf writes "OK (0x0)", or in later versions a sentence that ends in "StatusGood (0x0)".
	if at := strings.LastIndex(quality.text, "(0x"); at >= 0 {
		return goodStatus(node{kind: text, text: strings.TrimSuffix(quality.text[at+1:], ")")})
	}
	return hasPrefixFold(quality.text, "good") || strings.EqualFold(quality.text, "ok")
}

// goodSwitch reads a flag that is true for good, and that templates also write as 1 or as a quality.
func goodSwitch(state node) bool { return state.text == "1" || goodQuality(state) }

// goodStatus reads an OPC UA status code, whose top two bits are 00 when good, or its symbol.
func goodStatus(status node) bool {
	switch status.kind {
	case object:
		return goodStatus(status.get("Code")) && goodStatus(status.get("Symbol"))
	case number:
		return status.number >= 0 && status.number < 1<<30
	case text:
		if status.text != "" && isDigit(status.text[0]) {
			code, err := strconv.ParseUint(status.text, 0, 32)
			return err == nil && code < 1<<30
		}
		return !slices.ContainsFunc([]string{"bad", "uncertain", "error", "fail", "fault", "stale", "offline"},
			func(word string) bool { return hasPrefixFold(status.text, word) })
	default:
		return status.text != "false"
	}
}

func noError(code node) bool { return code.text == "" || code.text == "0" || code.text == "false" }

func hasPrefixFold(s, prefix string) bool {
	return len(s) >= len(prefix) && strings.EqualFold(s[:len(prefix)], prefix)
}
