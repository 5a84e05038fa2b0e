package web

import (
	"cmp"
	"slices"
	"strings"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/internal/model/plant"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/rating"
)

// fact is one figure of an exchanger's page. Its Note qualifies it, or says why there is none.
type fact struct {
	Label, Value, Note string
	Abnormal           bool
}

// sideFields are the fields that describe one stream.
type sideFields struct{ in, out, flow, duty result.Field }

var (
	hotFields  = sideFields{result.HotIn, result.HotOut, result.HotFlow, result.HotDuty}
	coldFields = sideFields{result.ColdIn, result.ColdOut, result.ColdFlow, result.ColdDuty}
)

// diagram is the readings of the latest window, at their places on the exchanger.
type diagram struct {
	Hot, Cold streamView
	Duty      string
	// Parallel draws both streams the same way.
	Parallel bool
}

type streamView struct{ In, Out, Flow, Duty string }

func newDiagram(system display.System, e *plant.Exchanger) diagram {
	values := &result.Values{}
	if e.Latest != nil {
		values = &e.Latest.Values
	}
	stream := func(side *config.Side, fields sideFields) streamView {
		view := streamView{In: system.Field(values, fields.in), Out: system.Field(values, fields.out)}
		view.In, view.Out = markInferred(view.In, values, fields.in), markInferred(view.Out, values, fields.out)
		if side.PhaseChange && !values.Has(fields.out) {
			view.Out = view.In
		}
		if side.Flow != nil {
			view.Flow, view.Duty = system.Field(values, fields.flow), system.Field(values, fields.duty)
		} else if values.Has(result.InferredFlow) {
			view.Flow = system.Field(values, result.InferredFlow) + ", inferred"
		}
		if e.Config.Network != "" {
			view = streamView{usedText(system, values, fields.in), cmp.Or(usedText(system, values, fields.out), view.Out), usedText(system, values, fields.flow), ""}
			view.In = cmp.Or(view.In, display.Absent)
		}
		return view
	}
	return diagram{
		Hot: stream(&e.Config.Hot, hotFields), Cold: stream(&e.Config.Cold, coldFields),
		Duty: system.Field(values, result.Duty), Parallel: e.Config.Arrangement == rating.Parallel,
	}
}

func markInferred(text string, values *result.Values, field result.Field) string {
	if values.IsInferred(field) {
		return "≈" + text
	}
	return text
}

// usedText writes the value that a network's member was rated with, and marks one that is inferred. It is empty for none.
func usedText(system display.System, values *result.Values, field result.Field) string {
	number, origin := values.Used(field)
	switch origin {
	case "":
		return ""
	case result.Inferred:
		return "≈" + system.Format(field.Quantity(), number)
	}
	return system.Format(field.Quantity(), number)
}

func windowFacts(system display.System, e *plant.Exchanger, window *result.Rating) []fact {
	plain := func(field result.Field) fact {
		return fact{Label: field.Label(), Value: system.Field(&window.Values, field)}
	}
	uncertain := func(field, uncertainty result.Field) fact {
		f := plain(field)
		if margin, ok := window.Get(uncertainty); ok {
			f.Note = system.Margin(field.Quantity(), margin)
		}
		return f
	}
	ft, cleanU := plain(result.Ft), plain(result.CleanU)
	ft.Abnormal, ft.Note = isLowFt(e, window), "R "+plain(result.R).Value+", P "+plain(result.P).Value
	cleanU.Note = display.Basis(window.Basis)
	if window.Number(result.OutsideBaseline) > 0 {
		cleanU.Abnormal, cleanU.Note = true, "these flows lie outside those of the baseline"
	}
	imbalance := uncertain(result.Imbalance, result.ImbalanceUncertainty)
	imbalance.Abnormal = slices.ContainsFunc(e.Alerts, func(alert alerts.Record) bool { return alert.Kind == alerts.Imbalance })
	corrected := plain(result.CorrectedLMTD)
	corrected.Note = "LMTD " + plain(result.LMTD).Value
	coefficient := uncertain(result.U, result.UUncertainty)
	if !window.Has(result.U) {
		coefficient = plain(result.UA)
	}
	facts := slices.DeleteFunc([]fact{
		uncertain(result.Duty, result.DutyUncertainty), imbalance, ft, corrected,
		coefficient, cleanU, uncertain(result.Rf, result.RfUncertainty), plain(result.HotDPRatio), plain(result.ColdDPRatio),
	}, func(f fact) bool { return f.Value == display.Absent })
	for _, figure := range system.Equipment(&window.Values) {
		facts = append(facts, fact{Label: figure.Label, Value: figure.Value, Note: figure.Note})
	}
	return facts
}

func outlookFacts(f *frame, e *plant.Exchanger) []fact {
	outlook, limit := &e.Outlook, e.Config.FoulingLimit
	var facts []fact
	if outlook.Rf != nil {
		rf := fact{Label: "Rf, daily trend", Value: f.System.Format(display.Resistance, *outlook.Rf)}
		if outlook.RfUncertainty != nil {
			rf.Note = f.System.Margin(display.Resistance, *outlook.RfUncertainty)
		}
		facts = append(facts, rf)
	}
	use := limitUsed(e)
	if use != nil {
		used := fact{"Limit used", use.Text, "of " + f.System.Format(display.Resistance, limit), use.Over}
		if use.Provisional {
			used.Note += ", from one window"
		}
		facts = append(facts, used)
	}
	reached := fact{Label: "Limit reached"}
	reached.Value, reached.Note = display.LimitDate(outlook, limit > 0, f.location)
	facts = append(facts, reached)
	if !outlook.LastCleaning.IsZero() {
		facts = append(facts, fact{Label: "Last cleaning", Value: display.Date(outlook.LastCleaning, f.location), Note: f.Ago(outlook.LastCleaning)})
	}
	if outlook.Economics != nil {
		facts = append(facts, moneyFacts(f, outlook)...)
		facts = append(facts, networkFacts(f, e)...)
	}
	return facts
}

func moneyFacts(f *frame, outlook *result.Outlook) []fact {
	money := outlook.Economics
	facts := []fact{{Label: "Lost duty", Value: f.System.Format(display.Duty, money.LostDuty)}}
	if money.CO2PerDay != nil {
		facts[0].Note = f.System.Format(display.Mass, *money.CO2PerDay) + " of CO₂ a day"
	}
	if money.LossPerDay == nil {
		return append(facts, fact{Label: "Loss per day", Value: display.Absent, Note: "no energy price is set"})
	}
	loss := fact{Label: "Loss per day", Value: f.amount(money.LossPerDay)}
	if money.LossSinceCleaning != nil {
		loss.Note = f.amount(money.LossSinceCleaning) + " " + display.Since(outlook)
	}
	best := fact{Label: "Best cleaning date", Value: display.Absent, Note: strings.TrimSuffix(money.NoBestCleaning, ".")}
	date := money.BestCleaning
	if date != nil && date.After(f.Present) {
		best.Value = display.Date(*date, f.location)
	} else if date != nil {
		best.Value, best.Note = "Now", "due since "+display.Date(*date, f.location)
	}
	facts = append(facts, loss, best)
	if money.CleaningGain != nil {
		facts = append(facts, fact{Label: "Gain from cleaning now", Value: f.amount(money.CleaningGain), Note: "over a year, less its cost"})
	}
	return facts
}
