package replay

import (
	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/core/monitor"
	"github.com/hxmon/hxmon/internal/model/result"
)

// both hands the core's results to two sinks.
type both [2]monitor.Sink

func (b both) Rating(unit int, rating *result.Rating) {
	for _, sink := range b {
		sink.Rating(unit, rating)
	}
}

func (b both) Day(unit int, day *result.Day) {
	for _, sink := range b {
		sink.Day(unit, day)
	}
}

func (b both) Cleaning(unit int, cleaning result.Cleaning) {
	for _, sink := range b {
		sink.Cleaning(unit, cleaning)
	}
}

func (b both) Outlook(unit int, outlook result.Outlook) {
	for _, sink := range b {
		sink.Outlook(unit, outlook)
	}
}

func (b both) Alert(unit int, alert alerts.Alert) {
	for _, sink := range b {
		sink.Alert(unit, alert)
	}
}
