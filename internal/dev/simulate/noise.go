package simulate

import (
	"math"
	"time"
)

// noise is a seeded source of random numbers that depend only on the time asked for. So a history and the live feed
// that follows it join without a seam, at any sampling rate.
type noise uint64

// branch returns an independent source.
func (n noise) branch(key int) noise { return noise(mix(uint64(n) + 0x9e3779b97f4a7c15*uint64(key+1))) }

// mix is the finaliser of SplitMix64.
func mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// uniform lies in (0, 1).
func (n noise) uniform(key int64) float64 { return (float64(n.branch(int(key))>>11) + 0.5) / (1 << 53) }

func (n noise) normal(key int64) float64 { return math.Sqrt2 * math.Erfinv(2*n.uniform(key)-1) }

// wander is a smooth signal in (−1, 1) that takes a new course once a period.
func (n noise) wander(day float64, period time.Duration) float64 {
	periods := day * float64(Day) / float64(period)
	knot := math.Floor(periods)
	part := periods - knot
	from, to := 2*n.uniform(int64(knot))-1, 2*n.uniform(int64(knot)+1)-1
	return from + (to-from)*part*part*(3-2*part)
}

// Wander is a smooth, seeded signal in (−1, 1) over the days. Each key gives an independent one.
func Wander(seed uint64, key int, day float64) float64 { return noise(seed).branch(key).drift(day) }

// drift joins a slow, a daily and a quick wander, as a plant's load and weather do.
func (n noise) drift(day float64) float64 {
	return 0.55*n.branch(0).wander(day, 4*Day) + 0.35*n.branch(1).wander(day, 9*time.Hour) + 0.1*n.branch(2).wander(day, 70*time.Minute)
}
