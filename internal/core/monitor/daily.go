package monitor

import (
	"encoding/binary"
	"math"
	"math/bits"
	"time"

	"github.com/hxmon/hxmon/internal/core/fouling"
	"github.com/hxmon/hxmon/internal/model/result"
)

const (
	// leastDayHours is the time of OK windows that makes a day count.
	leastDayHours = 1
	// blockLength cuts a day into eight: enough for a median, and a kilobyte for each exchanger.
	blockLength = int64(3 * time.Hour)
)

// daySums gathers one calendar day as the means of its blocks, so its size does not depend on the interval.
type daySums struct {
	Start int64 `json:"start"`
	End   int64 `json:"end"`
	// BlockEnd is when the block in Sums ends. Counts holds the number of windows in each sum.
	BlockEnd int64                     `json:"block_end"`
	Sums     [result.NumFields]float64 `json:"sums"`
	Counts   [result.NumFields]uint16  `json:"counts"`
	// Blocks holds the finished blocks, each as a 64-bit mask of fields and a float32 for each of them.
	Blocks       []byte       `json:"blocks"`
	OKHours      float64      `json:"ok_hours"`
	RunningHours float64      `json:"running_hours"`
	Basis        result.Basis `json:"basis,omitempty"`
}

// add takes a window of the day.
func (d *daySums) add(r *result.Rating, interval time.Duration) {
	if at := r.Time.UnixNano(); at >= d.BlockEnd || at < d.BlockEnd-blockLength {
		d.endBlock()
		d.BlockEnd = at + blockLength - (at-d.Start)%blockLength
	}
	hours := float64(interval) / float64(time.Hour)
	if r.Status == result.Transient {
		d.RunningHours += hours
	} else if r.Status == result.OK {
		d.RunningHours, d.OKHours, d.Basis = d.RunningHours+hours, d.OKHours+hours, r.Basis
		for field, value := range r.All() {
			d.Sums[field] += value
			d.Counts[field]++
		}
	}
}

func (d *daySums) endBlock() {
	var mask uint64
	for field, count := range d.Counts {
		if count > 0 {
			mask |= 1 << field
		}
	}
	if mask == 0 {
		return
	}
	d.Blocks = binary.LittleEndian.AppendUint64(d.Blocks, mask)
	for field, count := range d.Counts {
		if count > 0 {
			d.Blocks = binary.LittleEndian.AppendUint32(d.Blocks, math.Float32bits(float32(d.Sums[field]/float64(count))))
		}
	}
	d.Sums, d.Counts = [result.NumFields]float64{}, [result.NumFields]uint16{}
}

// absorb takes over what another has gathered of the same day.
func (d *daySums) absorb(other *daySums) {
	other.endBlock()
	d.Blocks = append(d.Blocks, other.Blocks...)
	d.OKHours, d.RunningHours = d.OKHours+other.OKHours, d.RunningHours+other.RunningHours
	if d.Basis == "" {
		d.Basis = other.Basis
	}
}

// summarise returns the medians of the blocks' means, or false for a day with too little steady running.
func (d *daySums) summarise(exchanger string) (result.Day, bool) {
	d.endBlock()
	day := result.Day{Time: time.Unix(0, d.Start).UTC(), Exchanger: exchanger, Hours: min(d.RunningHours, 25), Basis: d.Basis}
	if d.OKHours < leastDayHours-1e-6 {
		return day, false
	}
	values := make([]float64, 0, 9)
	for field := range result.NumFields {
		values = values[:0]
		for rest := d.Blocks; len(rest) >= 8; {
			mask := binary.LittleEndian.Uint64(rest)
			size := 8 + 4*bits.OnesCount64(mask)
			if size > len(rest) {
				break
			}
			if mask&(1<<field) != 0 {
				offset := 8 + 4*bits.OnesCount64(mask&(1<<field-1))
				values = append(values, float64(math.Float32frombits(binary.LittleEndian.Uint32(rest[offset:]))))
			}
			rest = rest[size:]
		}
		if len(values) > 0 {
			day.Set(field, fouling.Median(values))
		}
	}
	return day, true
}

// turnTo empties the sums for the day that holds a time.
func (d *daySums) turnTo(at int64, location *time.Location) {
	*d = daySums{Blocks: d.Blocks[:0]}
	d.Start, d.End = dayAround(at, location)
}

// addToDay takes a window that has just closed, and ends the day with its last window.
func (u *unit) addToDay(r *result.Rating, end int64) {
	if at := r.Time.UnixNano(); at < u.Today.Start || at >= u.Today.End {
		u.endDay(&u.Today, end)
		u.Today.turnTo(at, u.location)
	}
	u.Today.add(r, u.interval)
	// A crash costs the day's sums an hour at most. The units take turns, so that a large plant is not saved at once.
	if end/int64(u.interval)%u.windowsPerHour == int64(u.index)%u.windowsPerHour {
		u.unsaved = true
	}
	if end >= u.Today.End {
		u.flushLateDay(end)
		u.endDay(&u.Today, end)
		u.Today.turnTo(end, u.location)
	}
}

// endDay hands a day to the sink and the trend, and judges the forecast at the time now.
func (u *unit) endDay(sums *daySums, now int64) {
	day, ok := sums.summarise(u.config.ID)
	if !ok {
		return
	}
	if u.config.FoulingLimit > 0 {
		day.Set(result.FoulingLimit, u.config.FoulingLimit) // Exactly, not through float32.
	}
	u.sink.Day(u.index, &day)
	if cleaning := u.Trend.Add(u.config, &day, u.resolution()); cleaning != nil {
		u.sink.Cleaning(u.index, *cleaning)
	}
	u.refreshOutlook()
	if sums == &u.Today && now >= sums.End {
		u.judgeForecast(now)
	}
}

func (u *unit) refreshOutlook() {
	u.outlook, u.unsaved = u.Trend.Outlook(u.config), true
	u.sink.Outlook(u.index, u.outlook)
}
