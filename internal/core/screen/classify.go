package screen

import (
	"strings"

	"github.com/hxmon/hxmon/internal/core/reading"
)

var faultPhrases = [...]string{
	reading.Silent: "no fresh value of ", reading.Flagged: "the source flags as bad: ", reading.OutOfRange: "out of range: ",
	reading.Spike: "a spike in ", reading.Frozen: "frozen: ", reading.Contradicted: "the other readings contradict ",
}

// faultText is the wording of the last fault. Outages last, so it is kept while the faults have the same signature.
type faultText struct {
	signature uint64
	tags      []string
	reason    string
}

// Classify says whether the exchanger is idle, and which fault keeps the window from being rated.
// A phase that changes the window's values calls it again.
func (s *Exchanger) Classify(w *reading.Window) {
	w.Idle = s.idle(w)
	w.Fault = w.WorstFault()
	if w.Fault == reading.Healthy {
		w.FaultyTags, w.FaultReason = nil, ""
		return
	}
	signature := uint64(w.Fault)
	for i := range w.Values {
		signature = signature*31 + uint64(w.Values[i].Fault)
	}
	for i := range w.Tags {
		signature = signature*31 + uint64(w.Tags[i].Fault)
	}
	if signature != s.faults.signature {
		tags := s.faultyTags(w)
		s.faults = faultText{signature, tags, faultPhrases[w.Fault] + strings.Join(tags, ", ")}
	}
	w.FaultyTags, w.FaultReason = s.faults.tags, s.faults.reason
}

// faultyTags names the tags behind the rated readings that have the window's fault.
func (s *Exchanger) faultyTags(w *reading.Window) []string {
	var names []string
	for _, role := range reading.Needed {
		if w.Values[role].Fault != w.Fault {
			continue
		}
		in, before := &s.inputs[role], len(names)
		for i := range in.tags {
			if w.Tags[in.first+i].Fault == w.Fault {
				names = append(names, in.tags[i].Config.Name)
			}
		}
		// A fault found in the combined value belongs to all its tags, unless a volume flow only lacks its temperature.
		lacksTemperature := role.IsFlow() && w.Fault != reading.Spike && len(names) > 0
		if len(names) == before && !lacksTemperature {
			names = s.AppendTagNames(names, role)
		}
	}
	return names
}

// AppendTagNames appends the names of the tags in some roles.
func (s *Exchanger) AppendTagNames(names []string, roles ...reading.Role) []string {
	for _, role := range roles {
		for i := range s.inputs[role].tags {
			names = append(names, s.inputs[role].tags[i].Config.Name)
		}
	}
	return names
}
