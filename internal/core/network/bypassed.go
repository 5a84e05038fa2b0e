package network

import "math"

const (
	// A stream is not being heated or cooled if it changes by less than leastChange of the inlets' difference, and by
	// less than leastOfClean of what the clean unit would do to it. Heat lost to the air or a leaking valve does that much.
	leastChange, leastOfClean = 0.02, 0.1
	// A change within changeMargin of its 95% limits is none. One that is in doubt by more than mostDoubt of the inlets'
	// difference shows nothing.
	changeMargin, mostDoubt = 1.5, 0.1
)

// Bypassed reports whether the reconciled temperatures show that a member exchanges no heat.
func (r *Reconciler) Bypassed(member int) bool {
	span := math.Abs(r.At(Place{member, Hot, Inlet}).Value - r.At(Place{member, Cold, Inlet}).Value)
	if math.IsNaN(span) {
		span = temperatureScale
	}
	shown := false
	for side, variables := range r.layout.Members[member].variables {
		if variables[Inlet] == variables[Outlet] {
			continue
		}
		in, out := Place{member, side, Inlet}, Place{member, side, Outlet}
		change := math.Abs(r.values[variables[Inlet]] - r.values[variables[Outlet]])
		doubt := changeMargin * math.Sqrt(max(0, r.Covariance(in, in)+r.Covariance(out, out)-2*r.Covariance(in, out)))
		if change > doubt && (change > leastChange*span || change > leastOfClean*r.cleanTransferUnits(member, side)*span) {
			return false
		}
		shown = shown || doubt < mostDoubt*span
	}
	return shown
}

// cleanTransferUnits is a side's NTU by the datasheet. Where that is not known, it is that of a small exchanger.
func (r *Reconciler) cleanTransferUnits(member, side int) float64 {
	const small = 0.1
	m, flow := &r.layout.Members[member], r.At(Place{member, side, Flow}).Value
	if !(flow > 0) || m.CleanU*m.Area == 0 {
		return small
	}
	inlet := r.values[m.variables[side][Inlet]]
	cp, _ := m.Side(side).Fluid.Cp(inlet, inlet)
	return m.CleanU * m.Area / (flow * cp)
}
