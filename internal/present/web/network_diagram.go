package web

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/quantity"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/internal/present/ranking"
)

// streamPath is one stream of a network's diagram.
type streamPath struct {
	ID, Side string
	Priced   bool
	Steps    []stepView
}

// stepView is a length of pipe, an exchanger, a vessel or parallel branches.
type stepView struct {
	Pipe      *shownValue
	Exchanger *exchangerBox
	Vessel    string
	Branches  [][]stepView
}

// shownValue is a temperature or a flow, with where it comes from. Both are empty when it is not known.
type shownValue struct {
	Text   string
	Origin result.Origin
}

type exchangerBox struct {
	ID    string
	Level ranking.Level
	// Status is set unless the latest window was rated. Used is the share of the fouling limit, and Bar its width.
	Status, Used, Bar string
	// Other names the stream on its other side.
	Other                   string
	Flow, OtherIn, OtherOut shownValue
}

func fieldsOf(hot bool) sideFields {
	if hot {
		return hotFields
	}
	return coldFields
}

// streamDrawing draws one stream with the latest window of each exchanger.
type streamDrawing struct {
	system  display.System
	members map[string]*plant.Exchanger
	hot     bool
}

func drawStreams(system display.System, n *config.Network, members map[string]*plant.Exchanger) []streamPath {
	var views []streamPath
	for _, stream := range n.Streams {
		d := streamDrawing{system, members, stream.Hot}
		view := streamPath{ID: stream.ID, Side: "cold", Priced: stream.ID == n.PricedStream, Steps: d.path(stream.Path, true)}
		if stream.Hot {
			view.Side = "hot"
		}
		if !view.Priced {
			views = append(views, view)
			continue
		}
		end := view.Steps[len(view.Steps)-1].Pipe
		for _, id := range stream.Path.Exchangers() {
			final := d.value(id, result.FinalTemperature)
			if end.Text == "" && final.Text != "" {
				*end = shownValue{final.Text, result.Inferred}
			}
		}
		views = slices.Insert(views, 0, view)
	}
	return views
}

// path puts a pipe between each two steps and after the last. A branch has none before its first, since the split shows that.
func (d *streamDrawing) path(path config.Path, withInlet bool) []stepView {
	var steps []stepView
	var last shownValue
	for i, step := range path {
		if i > 0 || withInlet {
			steps = append(steps, stepView{Pipe: new(cmp.Or(last, d.inlet(step)))})
		}
		view := stepView{Vessel: step.Vessel}
		last = shownValue{}
		for _, branch := range step.Branches {
			view.Branches = append(view.Branches, d.path(branch, false))
		}
		if step.Exchanger != "" {
			view.Exchanger = d.box(step.Exchanger)
			last = d.value(step.Exchanger, fieldsOf(d.hot).out)
		}
		steps = append(steps, view)
	}
	return append(steps, stepView{Pipe: &last})
}

// inlet returns the temperature before a step.
func (d *streamDrawing) inlet(step config.Step) shownValue {
	var found shownValue
	if step.Exchanger != "" {
		found = d.value(step.Exchanger, fieldsOf(d.hot).in)
	}
	for _, branch := range step.Branches {
		if len(branch) > 0 {
			found = cmp.Or(found, d.inlet(branch[0]))
		}
	}
	return found
}

func (d *streamDrawing) value(id string, field result.Field) shownValue {
	latest := d.members[id].Latest
	if latest == nil {
		return shownValue{}
	}
	number, origin := latest.Used(field)
	if origin == "" {
		return shownValue{}
	}
	return shownValue{d.system.Format(field.Quantity(), number), origin}
}

func (d *streamDrawing) box(id string) *exchangerBox {
	e, other := d.members[id], fieldsOf(!d.hot)
	box := &exchangerBox{
		ID: id, Level: ranking.Assess(e).Level, Other: cmp.Or(e.Config.Hot.Stream, "hot side"),
		Flow: d.value(id, fieldsOf(d.hot).flow), OtherIn: d.value(id, other.in), OtherOut: d.value(id, other.out),
	}
	if d.hot {
		box.Other = cmp.Or(e.Config.Cold.Stream, "cold side")
	}
	if e.Latest != nil && e.Latest.Status != result.OK {
		box.Status = display.Status(e.Latest.Status)
	}
	if e.Outlook.LimitUsed != nil {
		box.Used = display.Percent(*e.Outlook.LimitUsed)
		box.Bar = strconv.Itoa(int(100*min(1, max(0, *e.Outlook.LimitUsed)))) + "%"
	} else if e.Outlook.Rf != nil {
		box.Used = d.system.Format(quantity.Resistance, *e.Outlook.Rf)
	}
	return box
}
