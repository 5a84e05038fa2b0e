package network

import (
	"slices"
)

// Diagnosis is a Memory with the names of its gauges, so that it can outlive a change of the config.
type Diagnosis struct {
	Memory
	Gauges []string
}

func (l *Layout) gaugeNames() []string {
	names := make([]string, len(l.Gauges))
	for g := range names {
		names[g] = l.Gauges[g].Name + " as " + l.Describe(l.Gauges[g].Places[0])
	}
	return names
}

// Save returns what has been learned. It is valid until the next window.
func (in *Instruments) Save() Diagnosis { return Diagnosis{in.Memory, in.layout.gaugeNames()} }

// Restore takes over what was learned of the gauges that still exist. With other gauges the usual errors come out
// differently, so those are then learned anew.
func (in *Instruments) Restore(d *Diagnosis) {
	names := in.layout.gaugeNames()
	if len(d.Recent) != len(d.Gauges) || len(d.Lately) != len(d.Gauges) || len(d.Usual) != len(d.Gauges) {
		return
	}
	in.Memory = newMemory(len(names))
	in.RecentFor = d.RecentFor
	in.SinceDiagnosis = d.SinceDiagnosis
	if slices.Equal(names, d.Gauges) {
		copy(in.Lately, d.Lately)
		copy(in.Usual, d.Usual)
		in.LatelyFor = d.LatelyFor
		in.UsualFor = d.UsualFor
		in.Moving = slices.DeleteFunc(slices.Clone(d.Moving), func(g int) bool { return g < 0 || g >= len(names) })
	}
	renumbered := map[int]int{}
	for old, name := range d.Gauges {
		g := slices.Index(names, name)
		if g >= 0 {
			renumbered[old] = g
			in.Recent[g] = d.Recent[old]
		}
	}
	for _, fault := range d.Faults {
		suspects := fault.Suspects
		fault.Suspects = nil
		for _, suspect := range suspects {
			if g, ok := renumbered[suspect.Gauge]; ok {
				suspect.Gauge = g
				fault.Suspects = append(fault.Suspects, suspect)
			}
		}
		if in.layout.firstUser(fault.ReportedAs) == len(in.layout.Members) {
			fault.ReportedAs = ""
		}
		if len(fault.Suspects) > 0 {
			in.Faults = append(in.Faults, fault)
		}
	}
}
