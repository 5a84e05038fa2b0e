package store

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/hxmon/hxmon/config"
)

// upkeepBatch is the number of exchangers in one transaction of upkeep, which closing a window may have to wait for.
const upkeepBatch = 50

// forEachExchanger visits every exchanger that the store has known, in many short transactions.
func (s *Store) forEachExchanger(ctx context.Context, visit func(tx *Tx, id string, key int64)) error {
	known, err := Read(ctx, s, (*View).knownExchangers)
	if err != nil {
		return err
	}
	for batch := range slices.Chunk(known, upkeepBatch) {
		if err := s.Update(ctx, func(tx *Tx) error {
			for _, e := range batch {
				visit(tx, e.id, e.key)
			}
			return nil
		}); err != nil {
			return err
		}
	}
	return nil
}

// Pack moves recent windows into blocks, once there are enough for a block. The newest window stays as it is.
func (s *Store) Pack(ctx context.Context) error {
	windows, err := Read(ctx, s, func(v *View) ([]int64, error) {
		return column[int64](v, `SELECT time FROM recent_window ORDER BY time LIMIT ?`, 2*blockWindows)
	})
	if err != nil || len(windows) <= blockWindows {
		return err
	}
	packed := span{math.MinInt64, windows[len(windows)-1]}
	if err := s.forEachExchanger(ctx, func(tx *Tx, id string, key int64) {
		tx.pack(key, tx.recentIn(id, key, packed))
		tx.exec(`DELETE FROM recent WHERE time IN (SELECT time FROM recent_window WHERE time < ?) AND exchanger = ?`, packed.to, key)
	}); err != nil {
		return err
	}
	if err := s.Update(ctx, func(tx *Tx) error {
		tx.exec(`DELETE FROM recent_window WHERE NOT EXISTS (SELECT 1 FROM recent WHERE recent.time = recent_window.time)`)
		return nil
	}); err != nil {
		return err
	}
	return s.Pack(ctx)
}

// Prune removes packed windows that are older than the retention both by the clock and in days that hold data.
// The windows of each exchanger's baseline periods stay, so that its clean U can be learned again.
func (s *Store) Prune(ctx context.Context, now time.Time, retention time.Duration, baselines map[string][]config.Period) error {
	days := int64(math.Ceil(retention.Seconds() / secondsPerDay))
	oldestKept, err := Read(ctx, s, func(v *View) ([]int64, error) {
		return column[int64](v, `SELECT time FROM covered_day ORDER BY time DESC LIMIT 1 OFFSET ?`, days)
	})
	if len(oldestKept) == 0 {
		return err
	}
	cutoff := min(oldestKept[0], now.Add(-retention).Unix())
	return s.forEachExchanger(ctx, func(tx *Tx, id string, key int64) {
		query, values := `DELETE FROM block WHERE exchanger = ? AND first < ? AND last < ?`, args{key, cutoff, cutoff}
		for _, period := range baselines[id] {
			kept := spanOf(period.From, period.To)
			query += ` AND NOT (last >= ? AND first < ?)`
			values = append(values, kept.from, kept.to)
		}
		tx.exec(query, values...)
	})
}
