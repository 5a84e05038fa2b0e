package rate

import (
	"math"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/model/result"
)

const (
	// assumedFilmShare is the share of the clean resistance given to a film that nothing is known about, and
	// filmShareDoubt the 95% limit of that guess. Two such films leave a tenth to the wall.
	assumedFilmShare = 0.45
	filmShareDoubt   = 0.35
	// tubeFilmDoubt is the relative 95% limit of a turbulent film in tubes, from its correlation and from tubes that
	// share the flow unevenly.
	tubeFilmDoubt = 0.15
	// givenZoneDoubt is the relative 95% limit of a zone's own U, whose film changes with a flow that is not followed.
	givenZoneDoubt = 0.25
)

// typicalZones is by how much the resistance of a vapour and of a liquid zone usually exceeds that where steam changes
// phase, in m²K/W: films of about 400 and 2,000 W/m²K in place of 10,000.
var typicalZones = [2]float64{2.4e-3, 4e-4}

// Clean is the clean unit's resistance at some conditions.
type Clean struct {
	// Resistance is 1/U, in m²K/W. Films holds the hot and the cold film's part of it, where that follows the conditions.
	Resistance float64
	Films      [2]float64
	// Slopes say by how much the resistance falls as the logarithm of each flow rises.
	Slopes [2]float64
	// Doubt is the 95% limit of the resistance that comes from the model and not from today's sensors.
	Doubt float64
	// Outside says that a flow lies beyond those that a baseline saw.
	Outside bool
	// Unfollowed marks a side whose viscosity is not known, and whose temperature lies far from where the clean U is.
	Unfollowed [2]bool
	Basis      result.Basis
}

// model is 1/U = atAnchor + Σ resistance·(ratio − 1) over the two films, with the covariance of their resistances at 95%.
type model struct {
	atAnchor    float64
	films       films
	anchors     [2]anchor
	resistances [2]float64
	// center is the ratio − 1 at which the resistances' doubt has no effect.
	center     [2]float64
	covariance [2][2]float64
	// known is the conditions at which the clean U is known, and guessed marks temperatures among them that the config lacks.
	known   Usual
	guessed [2]bool
	zones   zoneModel
	basis   result.Basis
}

func (m *model) at(op *operation, clean *Clean) {
	*clean = Clean{}
	clean.Resistance, clean.Basis = m.atAnchor, m.basis
	var offset [2]float64
	variance := 0.0
	for side := range m.films {
		f, a, s := &m.films[side], &m.anchors[side], &op.states[side]
		if !a.known || !s.known {
			continue
		}
		ratio, byWall := f.ratio(a, s, op.Flux)
		resistance := m.resistances[side] * ratio
		clean.Resistance += m.resistances[side] * (ratio - 1)
		clean.Films[side] = resistance
		clean.Slopes[side] = resistance * f.slope(a, s)
		offset[side] = ratio - 1 - m.center[side]
		moved := 0.0
		if m.known.Hours > 0 {
			own, other := op.Means[side]-m.known.Means[side], op.Means[1-side]-m.known.Means[1-side]
			moved = max(math.Abs(own), math.Abs(own+other)/2) // The bulk, or the wall.
		}
		clean.Unfollowed[side] = moved > farSwing && !f.knowsTemperature()
		doubt := resistance * f.doubt(a, s, ratio, byWall, moved, m.guessed[side])
		variance += doubt * doubt
	}
	if m.zones.present {
		extra, doubt := m.zones.at(op.Zones, m.known.Zones)
		clean.Resistance += extra
		variance += doubt * doubt
	}
	c := &m.covariance
	variance += c[0][0]*offset[0]*offset[0] + 2*c[0][1]*offset[0]*offset[1] + c[1][1]*offset[1]*offset[1]
	clean.Doubt = math.Sqrt(max(0, variance))
}

// zoneModel is what a vapour and a liquid zone add to the clean resistance. The zones' resistances add up by their
// shares of the UA, so one Rf holds for all.
type zoneModel struct {
	present bool
	// excess is a zone's resistance less that of the zone that changes phase. given says that it is the config's.
	excess [2]float64
	given  [2]bool
	// absolute says that the clean U is that of the zone that changes phase, where a zone's own is given.
	// Otherwise it is that of all zones at their known shares.
	absolute bool
}

func zonesOf(e *config.Exchanger) zoneModel {
	side := &e.Hot
	if !side.HasZones() {
		side = &e.Cold
	}
	z := zoneModel{present: side.HasZones(), excess: typicalZones}
	for i, zone := range [...]config.Zone{side.Vapour, side.Liquid} {
		if zone.CleanU > 0 && e.CleanU > 0 {
			z.excess[i], z.given[i] = 1/zone.CleanU-1/e.CleanU, true
		}
	}
	return z
}

func (z *zoneModel) at(shares, known [2]float64) (extra, doubt float64) {
	for i, excess := range z.excess {
		if !z.absolute || !z.given[i] {
			shares[i] -= known[i]
		}
		part := shares[i] * excess
		extra += part
		if z.given[i] {
			part *= givenZoneDoubt
		}
		doubt += math.Abs(part)
	}
	return extra, doubt
}
