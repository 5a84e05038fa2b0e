package store

import (
	"context"
	"database/sql"
	"math"
	"time"

	"github.com/hxmon/hxmon/internal/model/result"
)

// putBlockExtremes stores a block's extremes beside it, packed as a few windows at the block's middle.
func (tx *Tx) putBlockExtremes(key int64, block []result.Rating) {
	var extremes result.Extremes
	for i := range block {
		extremes.Add(&block[i])
	}
	first, last := block[0].Time.Unix(), block[len(block)-1].Time.Unix()
	tx.exec(`INSERT OR REPLACE INTO block_extremes (exchanger, first, last, data) VALUES (?, ?, ?, ?)`,
		key, first, last, encodeBlock(extremes.AsWindows(timeAt((first+last)/2))))
}

// Extremes returns the extremes of the windows between each two of the bounds. A block that is short beside these
// slots counts as a whole for the slot of its middle, so the cost follows the number of blocks and not of windows.
func (h *History) Extremes(ctx context.Context, id string, bounds []time.Time) ([]result.Extremes, error) {
	return readOf(ctx, h, id, func(v *View) ([]result.Extremes, error) {
		slots := result.NewSlots(bounds)
		v.gatherExtremes(id, slots)
		return slots.Extremes, v.err
	})
}

func (v *View) gatherExtremes(id string, slots *result.Slots) {
	key, whole := v.key(id), spanOf(slots.Bounds[0], slots.Bounds[len(slots.Extremes)])
	slot := (whole.to - whole.from) / int64(len(slots.Extremes))
	from := int64(math.MinInt64)
	v.one(`SELECT first FROM block WHERE exchanger = ? AND first <= ? ORDER BY first DESC LIMIT 1`, args{key, whole.from}, &from)

	// A block that an older version wrote has no extremes.
	var toUnpack []int64
	var first int64
	var data sql.RawBytes
	for range v.rows(`SELECT b.first, e.data FROM block b LEFT JOIN block_extremes e
		ON e.exchanger = b.exchanger AND e.first = b.first AND e.first >= ?3 AND e.last < ?4 AND e.last - e.first <= ?5
		WHERE b.exchanger = ?1 AND b.first >= ?2 AND b.first < ?4 ORDER BY b.first`, args{key, from, whole.from, whole.to, slot}, &first, &data) {
		if len(data) == 0 {
			toUnpack = append(toUnpack, first)
		}
		v.failed(addBlock(slots, data))
	}
	for _, first := range toUnpack {
		for range v.rows(`SELECT data FROM block WHERE exchanger = ? AND first = ?`, args{key, first}, &data) {
			v.failed(addBlock(slots, data))
		}
	}
	recent := v.recentIn(id, key, whole)
	for i := range recent {
		slots.Add(&recent[i])
	}
}

// addBlock compares the codes within each run of like windows in one slot, which is far quicker than building the windows.
func addBlock(slots *result.Slots, data []byte) error {
	b := blockReader{decoder: decoder{data: data}}
	for more := b.next(); more; {
		low, high, end := b, b, slots.End(timeAt(b.time)).Unix()
		for more = b.next(); more && b.time < end && b.label == low.label && b.fields == low.fields; more = b.next() {
			for field := range b.fields.All() {
				low.codes[field] = min(low.codes[field], b.codes[field])
				high.codes[field] = max(high.codes[field], b.codes[field])
			}
		}
		for _, window := range [...]result.Rating{low.current(""), high.current("")} {
			slots.Add(&window)
		}
	}
	return b.err
}
