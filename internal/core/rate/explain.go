package rate

import "github.com/hxmon/hxmon/internal/model/result"

// ImbalanceDoubt is the part of a rating's Rf uncertainty that comes from an imbalance beyond the sensors' band.
func ImbalanceDoubt(r *result.Rating) float64 {
	alone, band := *r, r.Number(result.ImbalanceUncertainty)
	setBands(&alone, &variances{ofImbalance: band * band}, 0)
	return alone.Number(result.RfUncertainty)
}
