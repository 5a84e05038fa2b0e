package config

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/hxmon/hxmon/internal/model/suggest"
	"github.com/hxmon/hxmon/internal/model/units"
)

// MaxNetworkExchangers is the most exchangers in one network. The memory for a cleaning plan grows with its square.
const MaxNetworkExchangers = 60

// Network is a train of exchangers that are joined by their streams.
type Network struct {
	ID string
	// Name says what the network does, for people.
	Name    string
	Streams []Stream
	// Exchangers holds the indices of the exchangers on the streams, in the config's order.
	Exchangers []int
	// PricedStream is the id of the stream whose final temperature is worth money, or empty.
	PricedStream string
	// Turnaround is when every exchanger will be cleaned anyway, or zero.
	Turnaround time.Time
	// Economics prices the heat of the priced stream. Each exchanger has its own cleaning cost and downtime.
	Economics Economics
	Limits    PlanLimits
}

// PlanLimits restricts a network's cleaning plan. The zero value restricts nothing.
type PlanLimits struct {
	// MaxOut is how many exchangers may be out at once.
	MaxOut int
	// NeverOut holds the ids of the exchangers that cannot be taken out.
	NeverOut []string
	// Barred lists the periods in which none may be out.
	Barred []Period
	// MinTemperature is the lowest final temperature of the priced stream, in °C.
	MinTemperature *float64
}

// mention is one side of an exchanger on a stream.
type mention struct {
	at          value
	network     int
	stream      *section
	streamID    string
	hot         bool
	first, last bool
}

func (p *plantReader) readNetworks(list value) {
	p.mentions = map[string][]mention{}
	for _, item := range list.list() {
		item.fields(func(s *section) {
			id := s.key("id").required("preheat").name("")
			if id != "" {
				s.label = "[" + id + "]"
			}
			if slices.ContainsFunc(p.cfg.Networks, func(n Network) bool { return n.ID == id && id != "" }) {
				s.key("id").fail("%q is already the id of a network; give each its own", id)
			}
			p.cfg.Networks = append(p.cfg.Networks, p.readNetwork(s, id))
		})
	}
}

func (p *plantReader) readNetwork(s *section, id string) Network {
	n := Network{
		ID:           id,
		Name:         s.key("name").name(""),
		PricedStream: s.key("priced_stream").name(""),
		Turnaround:   s.key("turnaround").instant(),
		Economics:    p.readEconomics(s.key("economics").over(p.economics)),
	}
	streams := s.key("streams").required("[{id: crude, side: cold, fluid: {type: petroleum, api: 34}, path: [E-1, E-2]}]")
	if streams.isList() && len(streams.node.Content) == 0 {
		streams.fail("list at least one stream")
	}
	var streamIDs, members []string
	for _, item := range streams.list() {
		item.fields(func(entry *section) {
			stream := p.readStream(entry)
			if stream.ID != "" && slices.Contains(streamIDs, stream.ID) {
				entry.key("id").fail("%q is already the id of a stream of this network; give each its own", stream.ID)
			}
			streamIDs = append(streamIDs, stream.ID)
			members = append(members, stream.Path.Exchangers()...)
			n.Streams = append(n.Streams, stream)
		})
	}
	slices.Sort(members)
	members = slices.Compact(members)
	if len(members) > MaxNetworkExchangers {
		streams.fail("the streams join %d exchangers, and a network may have %d; cut it in two where a stream is measured, as at a desalter",
			len(members), MaxNetworkExchangers)
	}
	if n.PricedStream != "" && len(streamIDs) > 0 && !slices.Contains(streamIDs, n.PricedStream) {
		s.key("priced_stream").fail("the network has no stream %q; %s", n.PricedStream, suggest.Hint(n.PricedStream, streamIDs))
	}
	if n.PricedStream == "" && !n.Turnaround.IsZero() {
		s.key("turnaround").warn("there is no priced_stream, so there will be no cleaning plan")
	}
	s.key("limits").fields(func(limits *section) { n.Limits = readPlanLimits(limits, &n, members) })
	return n
}

func readPlanLimits(s *section, n *Network, members []string) PlanLimits {
	limits := PlanLimits{MaxOut: s.key("max_out").integer(0, 1, MaxNetworkExchangers)}
	for _, item := range s.key("never_out").list() {
		id := item.name("")
		if id != "" && !slices.Contains(members, id) {
			item.fail("%q is on no stream of this network; %s", id, suggest.Hint(id, members))
		}
		limits.NeverOut = append(limits.NeverOut, id)
	}
	for _, item := range s.key("barred").list() {
		period := readPeriod(item)
		if period != nil {
			limits.Barred = append(limits.Barred, *period)
		}
	}
	lowest, _, ok := s.key("min_temperature").quantity(units.Temperature)
	if !ok {
		return limits
	}
	limits.MinTemperature = &lowest
	if slices.ContainsFunc(n.Streams, func(stream Stream) bool { return stream.ID == n.PricedStream && stream.Hot }) {
		s.key("min_temperature").fail("the priced stream is being cooled, so no cleaning can keep it above a temperature; remove this")
	}
	return limits
}

// networkOf returns the id of the network that an exchanger is in, or "".
func (p *plantReader) networkOf(exchanger string) string {
	if mentions, ok := p.mentions[exchanger]; ok {
		return cmp.Or(p.cfg.Networks[mentions[0].network].ID, "?") // One with no id has been refused.
	}
	return ""
}

// joinNetworks gives each network its exchangers, once those have been read.
func (p *plantReader) joinNetworks() {
	if len(p.mentions) == 0 {
		return
	}
	ids := make([]string, len(p.cfg.Exchangers))
	for i := range p.cfg.Exchangers {
		ids[i] = p.cfg.Exchangers[i].ID
		if mentions, ok := p.mentions[ids[i]]; ok {
			network := &p.cfg.Networks[mentions[0].network]
			network.Exchangers = append(network.Exchangers, i)
		}
	}
	for _, id := range slices.Sorted(maps.Keys(p.mentions)) {
		if !slices.Contains(ids, id) {
			p.mentions[id][0].at.fail("there is no exchanger %q; %s", id, suggest.Hint(id, ids))
		}
	}
	for i := range p.cfg.Networks {
		for k := range p.cfg.Networks[i].Streams {
			p.checkStreamTags(&p.cfg.Networks[i].Streams[k], ids)
		}
	}
}
