package config

import (
	"slices"

	"github.com/hxmon/hxmon/internal/model/units"
)

// maxPathSteps bounds the steps of one stream. It also ends a path that includes itself through a YAML alias.
const maxPathSteps = 4 * MaxNetworkExchangers

// Stream is one fluid's way through a network. Its fluid and its readings are on the sides of its exchangers.
type Stream struct {
	ID string
	// Hot says that the stream gives heat, and so passes the hot side of each exchanger.
	Hot  bool
	Path Path
}

// Path is steps in series. As a parallel branch it may be empty, which is a line around the other branches.
type Path []Step

// Step is one of three things, and the other two fields are empty.
type Step struct {
	// Exchanger is an exchanger's id.
	Exchanger string
	// Vessel names something that keeps the flow and may change the temperature.
	Vessel string
	// Branches run in parallel from a split to a mixer.
	Branches []Path
}

// Exchangers returns the ids of the path's exchangers, as they are written.
func (p Path) Exchangers() []string {
	var ids []string
	for _, step := range p {
		if step.Exchanger != "" {
			ids = append(ids, step.Exchanger)
		}
		for _, branch := range step.Branches {
			ids = append(ids, branch.Exchangers()...)
		}
	}
	return ids
}

// SideOf returns the side of an exchanger that the stream passes.
func (s *Stream) SideOf(e *Exchanger) *Side {
	if s.Hot {
		return &e.Hot
	}
	return &e.Cold
}

// pathReader reads the path of one stream.
type pathReader struct {
	*plantReader
	shared mention
	steps  int
}

func (p *plantReader) readStream(s *section) Stream {
	stream := Stream{ID: s.key("id").required("crude").name("")}
	if stream.ID != "" {
		s.label = "[" + stream.ID + "]"
	}
	side := oneOf(s.key("side").required("cold"), "", "hot", "cold")
	stream.Hot = side == "hot"

	var properties Side
	before := len(s.file.problems)
	readFluid(s, &properties)
	if properties.Fluid == nil && len(s.file.problems) == before {
		s.fail("the heat balances need the stream's heat capacity; add cp, as in cp: 2.3 kJ/kgK, or fluid, as in fluid: water")
	}
	// These two are read with the exchangers that they are nearest to.
	s.known = append(s.known, "flow", "outlet")

	path := s.key("path").required("[E-1, E-2]")
	if side == "" {
		return stream
	}
	reader := pathReader{plantReader: p, shared: mention{network: len(p.cfg.Networks), stream: s, streamID: stream.ID, hot: stream.Hot}}
	before = len(s.file.problems)
	stream.Path = reader.readPath(path)
	ids := stream.Path.Exchangers()
	if len(ids) > 0 {
		p.mentionOf(ids[0], stream.Hot).first = true
		p.mentionOf(ids[len(ids)-1], stream.Hot).last = true
	} else if path.set() && len(s.file.problems) == before {
		path.fail("the stream passes no exchanger; list them in the order of the flow, as in [E-1, E-2]")
	}
	return stream
}

func (r *pathReader) readPath(list value) Path {
	var path Path
	for _, item := range list.list() {
		r.steps++
		if r.steps > maxPathSteps {
			r.shared.stream.key("path").fail("the path has more than %d steps, and a network may have %d exchangers", maxPathSteps, MaxNetworkExchangers)
			return nil
		}
		var step Step
		switch {
		case item.isMapping():
			item.fields(func(s *section) { step = r.readJunction(s) })
		case item.isList():
			item.fail("a step cannot be a list; write branches as {parallel: [[E-4], [E-5]]}")
		default:
			step.Exchanger = r.readMention(item)
		}
		path = append(path, step)
	}
	return path
}

func (r *pathReader) readJunction(s *section) Step {
	kind := s.either("parallel", "through")
	if !kind.set() {
		s.fail("a step is an exchanger's id, {parallel: [[E-4], [E-5]]} or {through: desalter}")
		return Step{}
	}
	if kind.label == "through" {
		return Step{Vessel: kind.name("")}
	}
	var step Step
	empty := 0
	for _, branch := range kind.list() {
		path := r.readPath(branch)
		if branch.isList() && len(branch.node.Content) == 0 {
			empty++
		}
		step.Branches = append(step.Branches, path)
	}
	if len(step.Branches) < 2 {
		kind.fail("a split needs at least two branches, as in [[E-4], [E-5]]; an empty one, [], is a line around the others")
	} else if empty > 1 {
		kind.fail("%d branches are empty, and nothing could tell their flows apart; keep one", empty)
	}
	return step
}

// readMention reads an exchanger's id on a path. It returns "" for one that cannot be there.
func (r *pathReader) readMention(at value) string {
	id := at.name("")
	if id == "" {
		return ""
	}
	for _, earlier := range r.mentions[id] {
		switch {
		case earlier.network != r.shared.network:
			at.fail("%s is already in the network %q; an exchanger joins its two streams, so put them in one network",
				id, r.cfg.Networks[earlier.network].ID)
			return ""
		case earlier.stream == r.shared.stream:
			at.fail("the stream already passes %s; it can pass each exchanger once", id)
			return ""
		case earlier.hot == r.shared.hot:
			at.fail("the stream %q is already on the %s side of %s; each exchanger has one hot and one cold stream",
				earlier.streamID, earlier.stream.key("side").text(""), id)
			return ""
		}
	}
	mentioned := r.shared
	mentioned.at = at
	r.mentions[id] = append(r.mentions[id], mentioned)
	return id
}

// mentionOf returns nil for a side that is on no stream.
func (p *plantReader) mentionOf(id string, hot bool) *mention {
	for i := range p.mentions[id] {
		if p.mentions[id][i].hot == hot {
			return &p.mentions[id][i]
		}
	}
	return nil
}

// joinStream puts a side on its stream, and reports whether it has one. The stream's fluid replaces that of a
// template or the defaults.
func (p *plantReader) joinStream(s *section, side *Side) bool {
	on := p.mentionOf(s.vars["id"], s.label == "hot")
	if on == nil {
		return false
	}
	for _, key := range []string{"fluid", "cp", "density", "viscosity", "conductivity"} {
		own := s.key(key)
		if own.set() && s.depth(own) == 0 {
			own.warn("this is passed over, because the stream %q names the fluid; remove it", on.streamID)
		}
	}
	if s.has(condensing, boiling) {
		on.at.fail("this side of %s changes phase, and a stream keeps its phase; leave the side off the streams, with its own readings", s.vars["id"])
	}
	readFluid(s, new(Side))
	readFluid(on.stream, side)
	side.Stream = on.streamID
	if on.first {
		side.StreamFlow = p.readReading(on.stream.key("flow"), units.MassFlow, units.VolumeFlow)
	}
	if on.last {
		side.StreamOutlet = p.readReading(on.stream.key("outlet"), units.Temperature)
	}
	return true
}

// checkStreamFlow must follow the weighing of standard volumes, which need no density.
func (p *plantReader) checkStreamFlow(s *section, side *Side) {
	if side.StreamFlow == nil || side.StreamFlow.Measures != VolumeFlow || side.Fluid == nil {
		return
	}
	density, _ := side.Fluid.Density(StandardTemperature)
	if density == 0 {
		p.mentionOf(s.vars["id"], s.label == "hot").stream.key("flow").fail("a volume flow needs a density; add it, as in density: 850 kg/m3")
	}
}

// place is where on a stream a reading is taken: a stretch of one temperature, or a branch of one flow.
type place int

// tagChecker finds tags that are said to be in two places of one stream.
type tagChecker struct {
	*plantReader
	stream *Stream
	ids    []string
	places place
	seen   []placedReading
}

type placedReading struct {
	*Reading
	place place
	name  string
}

func (p *plantReader) checkStreamTags(stream *Stream, ids []string) {
	checker := tagChecker{plantReader: p, stream: stream, ids: ids}
	checker.walk(stream.Path, checker.newPlace())
}

func (c *tagChecker) newPlace() place {
	c.places++
	return c.places
}

func (c *tagChecker) walk(path Path, point place) {
	flow := c.newPlace()
	for _, step := range path {
		for _, branch := range step.Branches {
			c.walk(branch, point)
		}
		next := c.newPlace()
		index := slices.Index(c.ids, step.Exchanger)
		if step.Exchanger != "" && index >= 0 {
			side := c.stream.SideOf(&c.cfg.Exchangers[index])
			c.note(step.Exchanger, placedReading{side.Inlet, point, "inlet"})
			c.note(step.Exchanger, placedReading{side.Outlet, next, "outlet"})
			c.note(step.Exchanger, placedReading{side.Flow, flow, "flow"})
		}
		point = next
	}
}

func (c *tagChecker) note(id string, reading placedReading) {
	if reading.Reading == nil || len(reading.Tags) == 0 {
		return
	}
	reading.name = "the " + reading.name + " of " + id
	for _, earlier := range c.seen {
		if earlier.place != reading.place && slices.Equal(earlier.Tags, reading.Tags) {
			c.mentionOf(id, c.stream.Hot).at.fail("%s is both %s and %s, which the path puts in different places; correct the path, or keep the tag only where it is",
				c.cfg.Tags[reading.Tags[0]].Name, earlier.name, reading.name)
			return
		}
	}
	c.seen = append(c.seen, reading)
}
