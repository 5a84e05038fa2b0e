package store

import (
	"math"
	"slices"

	"github.com/hxmon/hxmon/internal/model/result"
)

const secondsPerDay = 24 * 60 * 60

// AddRatings stores windows that have just closed. One that is stored already is replaced.
func (tx *Tx) AddRatings(ratings []*result.Rating) error {
	var data []byte
	window := int64(math.MinInt64)
	for _, r := range ratings {
		if seconds := r.Time.Unix(); seconds != window {
			window = seconds
			if err := tx.exec(`INSERT OR IGNORE INTO recent_window VALUES (?)`, window); err != nil {
				return err
			}
			if err := tx.cover(window); err != nil {
				return err
			}
		}
		data = appendRating(data[:0], r)
		if err := tx.execFor(r.Exchanger, `INSERT OR REPLACE INTO recent (exchanger, time, ok, data) VALUES (?, ?, ?, ?)`,
			window, isOK(r), data); err != nil {
			return err
		}
	}
	return nil
}

func isOK(r *result.Rating) bool { return r.Status == result.OK }

func (tx *Tx) cover(seconds int64) error {
	return tx.exec(`INSERT OR IGNORE INTO covered_day VALUES (?)`, seconds-seconds%secondsPerDay)
}

// PutRatings stores past windows of one exchanger, oldest first and each once, in place of any stored for those times.
func (tx *Tx) PutRatings(ratings []result.Rating) error {
	if len(ratings) == 0 {
		return nil
	}
	key, err := tx.registered(ratings[0].Exchanger)
	if err != nil {
		return err
	}
	oldestRecent := int64(math.MaxInt64)
	if _, err := tx.one(`SELECT time FROM recent_window ORDER BY time LIMIT 1`, nil, &oldestRecent); err != nil {
		return err
	}
	split, _ := slices.BinarySearchFunc(ratings, oldestRecent, compareTime)
	older := slices.Clip(ratings[:split])
	for _, r := range ratings[split:] {
		replaced, err := tx.changes(`UPDATE recent SET ok = ?, data = ? WHERE time = ? AND exchanger = ?`,
			isOK(&r), appendRating(nil, &r), r.Time.Unix(), key)
		if err != nil {
			return err
		}
		if !replaced {
			older = append(older, r)
		}
	}
	for i := range older {
		if seconds := older[i].Time.Unix(); i == 0 || seconds/secondsPerDay != older[i-1].Time.Unix()/secondsPerDay {
			if err := tx.cover(seconds); err != nil {
				return err
			}
		}
	}
	return tx.pack(key, older)
}

// pack merges windows, oldest first, into an exchanger's blocks.
func (tx *Tx) pack(key int64, ratings []result.Rating) error {
	for len(ratings) > 0 {
		start := ratings[0].Time.Unix()
		nextBlock := int64(math.MaxInt64)
		if _, err := tx.one(`SELECT first FROM block WHERE exchanger = ? AND first > ? ORDER BY first LIMIT 1`, args{key, start}, &nextBlock); err != nil {
			return err
		}
		count, _ := slices.BinarySearchFunc(ratings, nextBlock, compareTime)
		stored, err := tx.takeBlock(key, start)
		if err != nil {
			return err
		}
		if err := tx.insertBlocks(key, merge(stored, ratings[:count])); err != nil {
			return err
		}
		ratings = ratings[count:]
	}
	return nil
}

// smallBlock is the size in bytes under which a block is extended, where a larger one is followed by a new one.
const smallBlock = 2000

// takeBlock removes and returns the block that a window belongs in, if there is one.
func (tx *Tx) takeBlock(key, seconds int64) ([]result.Rating, error) {
	var row, last, size int64
	found, err := tx.one(`SELECT rowid, last, length(data) FROM block WHERE exchanger = ? AND first <= ? ORDER BY first DESC LIMIT 1`,
		args{key, seconds}, &row, &last, &size)
	if err != nil || !found || seconds > last && size >= smallBlock {
		return nil, err
	}
	var data []byte
	if _, err := tx.one(`SELECT data FROM block WHERE rowid = ?`, args{row}, &data); err != nil {
		return nil, err
	}
	if err := tx.exec(`DELETE FROM block WHERE rowid = ?`, row); err != nil {
		return nil, err
	}
	return decodeBlock("", data)
}

func (tx *Tx) insertBlocks(key int64, ratings []result.Rating) error {
	for len(ratings) > 0 {
		block := ratings
		if len(block) >= 2*blockWindows {
			block = block[:blockWindows]
		}
		ratings = ratings[len(block):]
		anyOK := false
		for i := range block {
			anyOK = anyOK || isOK(&block[i])
		}
		if err := tx.exec(`INSERT INTO block (exchanger, first, last, ok, data) VALUES (?, ?, ?, ?, ?)`,
			key, block[0].Time.Unix(), block[len(block)-1].Time.Unix(), anyOK, encodeBlock(block)); err != nil {
			return err
		}
	}
	return nil
}

// merge joins two series that are in time order. Where both have a window, that of newer is kept.
func merge(older, newer []result.Rating) []result.Rating {
	if len(older) == 0 {
		return newer
	}
	merged := make([]result.Rating, 0, len(older)+len(newer))
	for i := range newer {
		before, found := slices.BinarySearchFunc(older, newer[i].Time.Unix(), compareTime)
		merged = append(append(merged, older[:before]...), newer[i])
		if older = older[before:]; found {
			older = older[1:]
		}
	}
	return append(merged, older...)
}
