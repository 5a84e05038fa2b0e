package store

import (
	"math"
	"slices"

	"github.com/hxmon/hxmon/internal/model/result"
)

const secondsPerDay = 24 * 60 * 60

// AddRatings stores windows that have just closed. One that is stored already is replaced.
func (tx *Tx) AddRatings(ratings []*result.Rating) {
	var data []byte
	for i, r := range ratings {
		if i == 0 || !r.Time.Equal(ratings[i-1].Time) {
			tx.exec(`INSERT OR IGNORE INTO recent_window VALUES (?)`, r.Time.Unix())
			tx.cover(r.Time.Unix())
		}
		data = appendRating(data[:0], r)
		tx.execFor(r.Exchanger, `INSERT OR REPLACE INTO recent (exchanger, time, ok, data) VALUES (?, ?, ?, ?)`, r.Time.Unix(), isOK(r), data)
	}
}

func isOK(r *result.Rating) bool { return r.Status == result.OK }

// cover notes that the day of a time holds a window.
func (tx *Tx) cover(seconds int64) {
	tx.exec(`INSERT OR IGNORE INTO covered_day VALUES (?)`, seconds-seconds%secondsPerDay)
}

// PutRatings stores past windows of one exchanger, oldest first and each once, in place of any stored for those times.
func (tx *Tx) PutRatings(ratings []result.Rating) {
	if len(ratings) == 0 {
		return
	}
	key := tx.registered(ratings[0].Exchanger)
	oldestRecent := int64(math.MaxInt64)
	tx.one(`SELECT time FROM recent_window ORDER BY time LIMIT 1`, nil, &oldestRecent)
	split, _ := slices.BinarySearchFunc(ratings, oldestRecent, compareTime)
	older := slices.Clip(ratings[:split])
	for _, r := range ratings[split:] {
		if !tx.exec(`UPDATE recent SET ok = ?, data = ? WHERE time = ? AND exchanger = ?`, isOK(&r), appendRating(nil, &r), r.Time.Unix(), key) {
			older = append(older, r)
		}
	}
	for i := range older {
		seconds := older[i].Time.Unix()
		if i == 0 || seconds/secondsPerDay != older[i-1].Time.Unix()/secondsPerDay {
			tx.cover(seconds)
		}
	}
	tx.pack(key, older)
}

// pack merges windows, oldest first, into an exchanger's blocks.
func (tx *Tx) pack(key int64, ratings []result.Rating) {
	for len(ratings) > 0 {
		start := ratings[0].Time.Unix()
		nextBlock := int64(math.MaxInt64)
		tx.one(`SELECT first FROM block WHERE exchanger = ? AND first > ? ORDER BY first LIMIT 1`, args{key, start}, &nextBlock)
		count, _ := slices.BinarySearchFunc(ratings, nextBlock, compareTime)
		tx.insertBlocks(key, Merge(tx.takeBlock(key, ratings[:count]), ratings[:count]))
		ratings = ratings[count:]
	}
}

// smallBlock is the size in bytes under which a block is extended, where a larger one is followed by a new one.
// It is half a page of SQLite's.
const smallBlock = 2000

// takeBlock removes the block that some windows belong in, if there is one. It returns those of its own that they do not replace.
func (tx *Tx) takeBlock(key int64, newer []result.Rating) (kept []result.Rating) {
	seconds := newer[0].Time.Unix()
	var row, last, size int64
	found := tx.one(`SELECT rowid, last, length(data) FROM block WHERE exchanger = ? AND first <= ? ORDER BY first DESC LIMIT 1`,
		args{key, seconds}, &row, &last, &size)
	if !found || seconds > last && size >= smallBlock {
		return nil
	}
	var data []byte
	tx.one(`SELECT data FROM block WHERE rowid = ?`, args{row}, &data)
	tx.exec(`DELETE FROM block WHERE rowid = ?`, row)
	block := blockReader{decoder: decoder{data: data}}
	for block.next() {
		for len(newer) > 0 && newer[0].Time.Unix() < block.time {
			newer = newer[1:]
		}
		if len(newer) == 0 || newer[0].Time.Unix() != block.time {
			kept = append(kept, block.current(""))
		}
	}
	tx.failed(block.err)
	return kept
}

func (tx *Tx) insertBlocks(key int64, ratings []result.Rating) {
	for len(ratings) > 0 {
		block := ratings
		if len(block) >= 2*blockWindows {
			block = block[:blockWindows]
		}
		ratings = ratings[len(block):]
		anyOK := slices.ContainsFunc(block, func(r result.Rating) bool { return isOK(&r) })
		tx.exec(`INSERT INTO block (exchanger, first, last, ok, data) VALUES (?, ?, ?, ?, ?)`,
			key, block[0].Time.Unix(), block[len(block)-1].Time.Unix(), anyOK, encodeBlock(block))
		tx.putBlockExtremes(key, block)
	}
}

// Merge joins two series that are in time order. Where both have a window, that of newer is kept.
func Merge(older, newer []result.Rating) []result.Rating {
	if len(older) == 0 {
		return newer
	}
	merged := make([]result.Rating, 0, len(older)+len(newer))
	for i := range newer {
		before, found := slices.BinarySearchFunc(older, newer[i].Time.Unix(), compareTime)
		merged = append(append(merged, older[:before]...), newer[i])
		older = older[before:]
		if found {
			older = older[1:]
		}
	}
	return append(merged, older...)
}
