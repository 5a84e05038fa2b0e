package calculator

import (
	"math"

	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/internal/present/working"
	"github.com/hxmon/hxmon/rating"
)

// outlet is NaN for one that is left out to be predicted. A stream with a latent heat keeps its temperature.
func (r *reader) outlet(side string, inlet float64) float64 {
	switch {
	case r.text(side+"-out") != "":
		return r.temperature(side + "-out")
	case r.text(side+"-latent-heat") != "":
		return inlet
	}
	return math.NaN()
}

// fouledU reads Rf, which with the clean U stands for U.
func (r *reader) fouledU(in *Input) {
	rf, kind := r.quantity("rf")
	switch {
	case kind == "":
	case in.U > 0 || in.CleanU == 0:
		r.fail("rf", "goes with the clean U, and takes the place of U")
	case 1/in.CleanU+rf <= 0:
		r.fail("rf", "%q would leave no resistance at all", r.text("rf"))
	default:
		in.U = 1 / (1/in.CleanU + rf)
	}
}

// checkPrediction refuses an outlet that is left out and cannot be predicted.
func (r *reader) checkPrediction(in *Input) {
	hot, cold := capacity(&in.Hot, in.HotIn, in.HotOut), capacity(&in.Cold, in.ColdIn, in.ColdOut)
	for name, outlet := range map[string]float64{"hot-out": in.HotOut, "cold-out": in.ColdOut} {
		switch {
		case !math.IsNaN(outlet):
		case !(hot > 0 && cold > 0 && in.U > 0 && in.Area > 0):
			r.fail(name, "missing; give both outlets, or leave both out and give what predicts them: the area, U, and each stream's flow and Cp")
		case in.HotIn <= in.ColdIn:
			r.fail("hot-in", "must be above the cold inlet")
		}
	}
}

// capacity is ṁ·Cp of a stream whose outlet is to be predicted, infinite for one that keeps its temperature, and zero for any other.
func capacity(s *rating.Stream, inlet, outlet float64) float64 {
	switch {
	case inlet == outlet:
		return math.Inf(1)
	case math.IsNaN(outlet):
		return s.Flow * s.Cp
	}
	return 0
}

// predict fills in the outlets that were left out, and returns the duty.
func (in *Input) predict() (duty float64, err error) {
	hot, cold := capacity(&in.Hot, in.HotIn, in.HotOut), capacity(&in.Cold, in.ColdIn, in.ColdOut)
	duty, err = in.Duty(in.U*in.Area, hot, cold, in.HotIn-in.ColdIn)
	in.HotOut = in.HotIn - duty/hot
	in.ColdOut = in.ColdIn + duty/cold
	return duty, err
}

func (r *Result) addPrediction(w *working.Sheet) {
	in := &r.Input
	hot, cold := r.PredictedDuty.Value/(in.HotIn-in.HotOut), r.PredictedDuty.Value/(in.ColdOut-in.ColdIn)
	least := min(hot, cold)
	if in.CleanU > 0 {
		w.Given("Rf", display.Resistance, rating.Fouling(in.U, in.CleanU))
		w.Add("Fouled coefficient", "U", "1 / (1 / {Uclean} + {Rf})", display.Coefficient, positive(in.U), "")
	}
	w.Add("Hot capacity rate", "Ch", "{ṁh} · {Cp,h}", display.Conductance, finite(hot), "")
	w.Add("Cold capacity rate", "Cc", "{ṁc} · {Cp,c}", display.Conductance, finite(cold), "")
	w.Given("Cmin", display.Conductance, least)
	w.Given("Cmin/Cmax", display.Ratio, least/max(hot, cold))
	w.Add("Transfer units", "NTU", "{U} · {A} / {Cmin}", display.Ratio, finite(in.U*in.Area/least), "")
	w.Add("Effectiveness", "ε", "ε({NTU}, {Cmin/Cmax})", display.Ratio, finite(r.PredictedDuty.Value/(least*(in.HotIn-in.ColdIn))), display.Sentence(display.Geometry(in.Geometry)))
	w.Add("Duty", "Q", "{ε} · {Cmin} · ({Th,in} − {Tc,in})", display.Duty, r.PredictedDuty, "")
	if finite(hot).Known {
		w.Add("Hot outlet", "Th,out", "{Th,in} − {Q} / {Ch}", display.Temperature, finite(in.HotOut), "")
	}
	if finite(cold).Known {
		w.Add("Cold outlet", "Tc,out", "{Tc,in} + {Q} / {Cc}", display.Temperature, finite(in.ColdOut), "")
	}
}
