package calculator

import (
	"fmt"
	"math"
	"slices"

	"github.com/hxmon/hxmon/internal/model/display"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/rating"
)

const (
	// acceptedMismatch is the difference between two duties that practitioners accept.
	acceptedMismatch = 0.10
	// leastCp, in J/kgK, lies below that of any fluid, mercury included.
	leastCp = 100
)

// Notes are sentences on what looks wrong or could not be computed, other than impossible temperatures.
func (r *Result) Notes() []string {
	in := &r.Input
	return slices.DeleteFunc([]string{
		r.ShellAdvice(), r.balanceNote(), r.ratedNote(), r.foulingNote(),
		streamNote("hot", &in.Hot, in.HotIn == in.HotOut), streamNote("cold", &in.Cold, in.ColdIn == in.ColdOut),
	}, func(note string) bool { return note == "" })
}

// ShellAdvice says how many shells reach LowFt. It is empty when Ft is sound, or the temperatures suit no exchanger.
func (r *Result) ShellAdvice() string {
	ft := r.get(result.Ft)
	if !r.Values.Has(result.LMTD) || value(ft) >= LowFt {
		return ""
	}
	advice := ""
	if ft.Known {
		advice = fmt.Sprintf("Ft is below %g, where a small change in a temperature moves it a long way. ", LowFt)
	}
	if r.ShellsNeeded == 0 {
		return advice + fmt.Sprintf("Not even %d shells in series reach Ft %g; this service needs true counterflow.", rating.MaxShells, LowFt)
	}
	subject := "It takes"
	if r.Input.Arrangement != rating.ShellAndTube {
		subject = "A shell-and-tube exchanger would take"
	}
	return advice + fmt.Sprintf("%s %s in series to reach Ft %g: Ft is then %.4f.", subject, display.Count(r.ShellsNeeded, "shell"), LowFt, r.ShellsNeededFt)
}

func (r *Result) balanceNote() string {
	imbalance := math.Abs(value(r.get(result.Imbalance)))
	if imbalance <= acceptedMismatch {
		return ""
	}
	return fmt.Sprintf("The two streams' duties differ by %s: check the flows, heat capacities and temperatures.", display.Percent(imbalance))
}

func (r *Result) ratedNote() string {
	over := value(excess(value(r.RatedDuty), value(r.get(result.Duty))))
	switch {
	case over > acceptedMismatch:
		return fmt.Sprintf("The rated duty is %s above the streams': the exchanger is fouled or oversized, or U is too high.", display.Percent(over))
	case over < -acceptedMismatch:
		return fmt.Sprintf("The rated duty is %s below the streams': the area is too small for this duty, or U is too low.", display.Percent(-over))
	}
	return ""
}

func (r *Result) foulingNote() string {
	rf := r.get(result.Rf)
	switch {
	case value(rf) < 0:
		return "Rf is negative: U is above the clean U. Check the clean U at these flows, and the readings."
	case !rf.Known && r.Input.CleanU > 0 && r.Values.Has(result.Ft):
		return "There is no Rf: it needs the area and one stream's flow and Cp, or a given U."
	}
	return ""
}

func streamNote(side string, s *rating.Stream, isothermal bool) string {
	switch {
	case s.Cp > 0 && s.Cp < leastCp:
		return fmt.Sprintf("The %s Cp of %.4g J/kgK is below that of any fluid. If it is in kJ/kgK, write that unit after it.", side, s.Cp)
	case s.Flow > 0 && isothermal && s.LatentHeat == 0:
		return fmt.Sprintf("The %s stream keeps its temperature, so its duty needs a latent heat.", side)
	case s.Flow > 0 && !isothermal && s.Cp == 0:
		return fmt.Sprintf("The %s stream has a flow but no Cp, so it has no duty.", side)
	}
	return ""
}
