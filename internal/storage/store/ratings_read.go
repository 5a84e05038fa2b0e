package store

import (
	"cmp"
	"context"
	"database/sql"
	"math"
	"slices"
	"time"

	"github.com/hxmon/hxmon/internal/model/result"
)

func compareTime(r result.Rating, seconds int64) int { return cmp.Compare(r.Time.Unix(), seconds) }

// recentOf is the start of a query for one exchanger's recent windows. CROSS JOIN fixes the order of the
// loops: one look-up a window, in place of a scan of every exchanger's rows.
const recentOf = `SELECT r.time, r.data FROM recent_window w CROSS JOIN recent r ON r.time = w.time AND r.exchanger = ? `

func (v *View) recent(id, query string, values ...any) (ratings []result.Rating) {
	var seconds int64
	var data sql.RawBytes
	for range v.rows(query, values, &seconds, &data) {
		d := decoder{data: data}
		ratings = append(ratings, d.rating(id, seconds))
		v.failed(d.err)
	}
	return ratings
}

func (v *View) recentIn(id string, key int64, s span) []result.Rating {
	return v.recent(id, recentOf+`WHERE w.time >= ? AND w.time < ? ORDER BY w.time`, key, s.from, s.to)
}

// cursor moves forward through one exchanger's windows, recent and packed.
type cursor struct {
	view   *View
	id     string
	key    int64
	end    int64
	recent []result.Rating
	block  *blockReader
	// blockLast is the time of the last window in block. It is the greatest time once the blocks have run out.
	blockLast int64
}

func (v *View) cursor(id string, s span) *cursor {
	key := v.key(id)
	return &cursor{view: v, id: id, key: key, end: s.to, recent: v.recentIn(id, key, s), blockLast: math.MinInt64}
}

// seek returns the first window at or after a time, which must not be before that of the last call.
func (c *cursor) seek(seconds int64) (r result.Rating, found bool) {
	if c.view.failed(c.seekBlock(seconds)) {
		return r, false
	}
	for len(c.recent) > 0 && c.recent[0].Time.Unix() < seconds {
		c.recent = c.recent[1:]
	}
	packed := c.block != nil && c.block.time < c.end
	switch {
	case len(c.recent) > 0 && (!packed || c.recent[0].Time.Unix() <= c.block.time):
		return c.recent[0], true
	case packed:
		return c.block.current(c.id), true
	}
	return r, false
}

func (c *cursor) seekBlock(seconds int64) error {
	if seconds > c.blockLast || c.blockLast == math.MinInt64 {
		c.block = &blockReader{}
		if !c.view.one(`SELECT last, data FROM block WHERE exchanger = ?1 AND last >= ?2
			AND first >= coalesce((SELECT max(first) FROM block WHERE exchanger = ?1 AND first <= ?2), ?2)
			ORDER BY first LIMIT 1`, args{c.key, seconds}, &c.blockLast, &c.block.data) {
			c.block, c.blockLast = nil, math.MaxInt64
		} else if !c.block.next() {
			return errDamaged
		}
	}
	for c.block != nil && c.block.time < seconds {
		if !c.block.next() {
			return errDamaged
		}
	}
	return nil
}

// collect returns at most limit windows. After each it goes on from the time that next gives.
func (v *View) collect(id string, s span, limit int, next func(seconds int64) int64) ([]result.Rating, error) {
	return v.collectInto(nil, id, s, limit, next)
}

// collectInto is collect with an empty slice whose room it may use.
func (v *View) collectInto(ratings []result.Rating, id string, s span, limit int, next func(seconds int64) int64) ([]result.Rating, error) {
	c := v.cursor(id, s)
	firstSettings := v.firstSettings(c.key)
	for at := s.from; len(ratings) < limit && at < s.to; {
		r, found := c.seek(at)
		if !found {
			break
		}
		r.Settings = cmp.Or(r.Settings, firstSettings)
		ratings = append(ratings, r)
		at = next(r.Time.Unix())
	}
	return ratings, v.err
}

func following(seconds int64) int64 { return seconds + 1 }

// Ratings returns the windows of [from, to), oldest first. When there are more than a positive limit, it
// returns the first of each of that many equal slices of the time, so the cost follows the limit.
func (v *View) Ratings(id string, from, to time.Time, limit int) ([]result.Rating, error) {
	s := spanOf(from, to)
	if limit <= 0 || limit == math.MaxInt {
		return v.collect(id, s, math.MaxInt, following)
	}
	ratings, err := v.collect(id, s, limit+1, following)
	if err != nil || len(ratings) <= limit {
		return ratings, err
	}
	var last int64
	v.one(`SELECT max(time) FROM (
		SELECT * FROM (SELECT min(last, ?2 - 1) AS time FROM block WHERE exchanger = ?1 AND first < ?2 ORDER BY first DESC LIMIT 1)
		UNION ALL SELECT * FROM (SELECT r.time FROM recent_window w CROSS JOIN recent r ON r.time = w.time AND r.exchanger = ?1
			WHERE w.time < ?2 ORDER BY w.time DESC LIMIT 1))`, args{v.key(id), s.to}, &last)
	s.from = ratings[0].Time.Unix()
	step := max(last-s.from, 0)/int64(limit) + 1
	return v.collect(id, s, limit, func(seconds int64) int64 { return seconds + step - (seconds-s.from)%step })
}

// EachRating visits every window of [from, to), oldest first, until visit fails. No transaction stays open
// during a visit, so a slow one holds nothing up.
func (s *Store) EachRating(ctx context.Context, id string, from, to time.Time, visit func(*result.Rating) error) error {
	const page = 1000
	for rest := spanOf(from, to); ; {
		ratings, err := Read(ctx, s, func(v *View) ([]result.Rating, error) { return v.collect(id, rest, page, following) })
		if err != nil {
			return err
		}
		for i := range ratings {
			if err := visit(&ratings[i]); err != nil {
				return err
			}
		}
		if len(ratings) < page {
			return nil
		}
		rest.from = following(ratings[page-1].Time.Unix())
	}
}

// Latest returns an exchanger's last window and its last OK one. Each is nil when there is none.
func (v *View) Latest(id string) (latest, latestOK *result.Rating, err error) {
	key := v.key(id)
	latest = v.last(id, key, false)
	if latest == nil || isOK(latest) {
		return latest, latest, v.err
	}
	latestOK = v.last(id, key, true)
	return latest, latestOK, v.err
}

func (v *View) last(id string, key int64, onlyOK bool) *result.Rating {
	condition := "true"
	if onlyOK {
		condition = "ok"
	}
	ratings := v.recent(id, recentOf+`WHERE `+condition+` ORDER BY w.time DESC LIMIT 1`, key)
	newest := int64(math.MinInt64)
	if len(ratings) > 0 {
		newest = ratings[0].Time.Unix()
	}
	var data []byte
	if v.one(`SELECT data FROM block WHERE last > ? AND rowid =
		(SELECT rowid FROM block WHERE exchanger = ? AND `+condition+` ORDER BY first DESC LIMIT 1)`, args{newest, key}, &data) {
		packed, err := decodeBlock(id, data)
		v.failed(err)
		ratings = Merge(packed, ratings)
	}
	for _, r := range slices.Backward(ratings) {
		if !onlyOK || isOK(&r) {
			return &r
		}
	}
	return nil
}

// NewestClosed returns the start of the latest window that a daemon has closed, or zero.
func (v *View) NewestClosed() (newest time.Time, err error) {
	v.one(`SELECT max(time) FROM recent_window`, nil, asTime{&newest})
	return newest, v.err
}

// RatingsAt returns the stored window for each of the times, which must not decrease, or nil where there is none.
func (v *View) RatingsAt(id string, times []time.Time) ([]*result.Rating, error) {
	if len(times) == 0 {
		return nil, nil
	}
	c := v.cursor(id, span{times[0].Unix(), following(times[len(times)-1].Unix())})
	ratings := make([]*result.Rating, len(times))
	for i, at := range times {
		if r, found := c.seek(at.Unix()); found && r.Time.Equal(at) {
			ratings[i] = new(r)
		}
	}
	return ratings, v.err
}

// HaveData returns, in Unix seconds, those of the times that have a stored window that is not stale.
func (tx *Tx) HaveData(id string, times []time.Time) map[int64]bool {
	stored, _ := tx.RatingsAt(id, times) // Update returns the error.
	have := map[int64]bool{}
	for _, r := range stored {
		if r != nil && r.Status != result.Stale {
			have[r.Time.Unix()] = true
		}
	}
	return have
}
