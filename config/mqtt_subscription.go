package config

import (
	"slices"
	"strings"
	"time"

	"github.com/hxmon/hxmon/internal/model/text"
)

// Subscription is one topic filter, and how to read what arrives through it.
type Subscription struct {
	Topic string
	QoS   byte
	// Format is "auto", the name of one payload format, or "paths" for JSON that Paths describes.
	Format string
	Paths  JSONPaths
	// DecimalComma says that numbers in text have a decimal comma. JSON's own numbers always have a point.
	DecimalComma bool
	// ArrivalTime stamps values with the time they arrive, for a source whose clock is wrong.
	ArrivalTime bool
	// ClockTolerance is how far a source's clock may be off before it is reported.
	ClockTolerance time.Duration
	// TrustUndated takes a retained or queued value that has no timestamp as current.
	TrustUndated bool
	// RequestRebirth allows asking a Sparkplug node for its birth.
	RequestRebirth bool
}

// JSONPaths locates readings in a payload, in GJSON syntax. Items and Sent start at the message, and the others at an item.
type JSONPaths struct {
	Items, Name, Value, Time, Sent, Quality string
	// Good lists the qualities that mean good.
	Good []string
}

// readSubscriptions reads a broker's subscriptions. Their settings may also stand in the broker's block, for all of them.
func readSubscriptions(broker *section) []Subscription {
	shared := readSubscriptionSettings(broker, Subscription{QoS: 1, Format: "auto", ClockTolerance: 30 * time.Second})
	var subscriptions []Subscription
	seen := map[string]bool{}
	for _, item := range broker.key("subscriptions").list() {
		subscription := shared
		if item.isMapping() {
			item.fields(func(s *section) {
				subscription = readSubscriptionSettings(s, shared)
				subscription.Topic = readTopicFilter(s.key("topic").required("plant/#"))
				readPaths(s, &subscription)
			})
		} else {
			subscription.Topic = readTopicFilter(item)
		}
		if seen[subscription.Topic] && subscription.Topic != "" {
			item.fail("%q is listed twice; remove one", subscription.Topic)
		}
		seen[subscription.Topic] = true
		subscriptions = append(subscriptions, subscription)
	}
	return subscriptions
}

func readSubscriptionSettings(s *section, settings Subscription) Subscription {
	settings.QoS = byte(s.key("qos").integer(int(settings.QoS), 0, 1))
	settings.Format = oneOf(s.key("format"), settings.Format,
		"auto", "plain", "flat", "kepware", "opcua", "azure", "neuron", "litmus", "ignition", "influx", "telegraf", "sparkplug")
	if mark := s.key("decimal"); mark.set() {
		settings.DecimalComma = oneOf(mark, "point", "point", "comma") == "comma"
	}
	if clock := s.key("timestamps"); clock.set() {
		settings.ArrivalTime = oneOf(clock, "source", "source", "arrival") == "arrival"
	}
	tolerance := s.key("clock_tolerance")
	settings.ClockTolerance = tolerance.duration(settings.ClockTolerance)
	if tolerance.set() && (settings.ClockTolerance < time.Second || settings.ClockTolerance > time.Hour) {
		tolerance.fail("must be from 1s to 1h; for a clock that is further off, set timestamps: arrival")
	}
	settings.TrustUndated = s.key("trust_undated").boolean(settings.TrustUndated)
	settings.RequestRebirth = s.key("request_rebirth").boolean(settings.RequestRebirth)
	return settings
}

func readTopicFilter(v value) string {
	filter := v.name("")
	levels := strings.Split(filter, "/")
	for i, level := range levels {
		if strings.Contains(level, "#") && (level != "#" || i < len(levels)-1) {
			v.fail("# must be the whole last level of a filter, as in plant/#")
		} else if strings.Contains(level, "+") && level != "+" {
			v.fail("+ must be a whole level of a filter, as in plant/+/TI101")
		}
	}
	switch {
	case len(filter) > 1024:
		v.fail("must be at most 1024 bytes long")
	case slices.Contains(levels, "*"):
		v.warn("* is no wildcard in MQTT; use + for one level, or # for all that follow")
	case filter != strings.TrimSpace(filter):
		v.warn("starts or ends with a space, which counts as part of the topic")
	case filter != text.Plain(filter):
		v.warn("has a typographic or invisible character, which counts as part of the topic; %q is the same typed plainly", text.Plain(filter))
	case levels[0] == "$share":
		v.warn("a shared subscription splits the messages among its members, and an exchanger needs all of its own")
	}
	return filter
}

func readPaths(subscription *section, into *Subscription) {
	subscription.key("paths").fields(func(s *section) {
		if format := subscription.key("format"); format.set() && into.Format != "auto" {
			format.fail("give format or paths, not both")
		}
		into.Format = "paths"
		into.Paths = JSONPaths{
			Items: s.key("items").name(""), Name: s.key("name").name(""), Value: s.key("value").name(""),
			Time: s.key("time").name(""), Sent: s.key("sent").name(""),
			Quality: s.key("quality").name(""), Good: s.key("good").texts(),
		}
		if into.Paths.Items == "" {
			s.key("value").required("data.temperature")
		}
		if (into.Paths.Quality == "") != (len(into.Paths.Good) == 0) {
			s.fail("give quality and good together, as in quality: qc and good: [2, 3]; gateways disagree on which codes are good")
		}
	})
}
