// Package spill puts any number of samples in time order within bounded memory, by an external merge sort.
package spill

import (
	"bufio"
	"cmp"
	"container/heap"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"os"
	"slices"

	"github.com/hxmon/hxmon/internal/model/sample"
)

const (
	// RunLength is a good number of samples to sort at a time: 12 MiB.
	RunLength = 1 << 19

	recordBytes = 21
	// mergeBytes is shared among the runs as they are read back.
	mergeBytes = 16 << 20
)

// record is what a file says about a sample.
type record struct {
	time  int64
	value float64
	tag   int32
	// order is the place in the run, shifted left, with the quality below it.
	order uint32
}

const qualityBits = 2

func (r record) sample() sample.Sample {
	return sample.Sample{Time: r.time, Value: r.value, Tag: r.tag, Quality: sample.Quality(r.order & (1<<qualityBits - 1))}
}

// Sorter keeps the time, value, tag and quality of samples. Those with equal times keep their order.
type Sorter struct {
	create    func() (*os.File, error)
	runLength int
	pending   []record
	file      *os.File
	// runs holds the number of records in each sorted run of the file.
	runs  []int64
	count int64
}

// New returns a sorter that calls create if it needs a file.
func New(runLength int, create func() (*os.File, error)) *Sorter {
	return &Sorter{create: create, runLength: runLength}
}

// Len returns the number of samples.
func (s *Sorter) Len() int64 { return s.count }

// Add takes more samples.
func (s *Sorter) Add(samples []sample.Sample) error {
	for _, next := range samples {
		if len(s.pending) == s.runLength {
			if err := s.writeRun(); err != nil {
				return err
			}
		}
		s.pending = append(s.pending, record{next.Time, next.Value, next.Tag, uint32(len(s.pending))<<qualityBits | uint32(next.Quality)})
	}
	s.count += int64(len(samples))
	return nil
}

func (s *Sorter) sortPending() {
	slices.SortFunc(s.pending, func(a, b record) int {
		if a.time != b.time {
			return cmp.Compare(a.time, b.time)
		}
		return cmp.Compare(a.order, b.order)
	})
}

func (s *Sorter) writeRun() (err error) {
	if s.file == nil {
		if s.file, err = s.create(); err != nil {
			return err
		}
	}
	s.sortPending()
	out := bufio.NewWriterSize(s.file, 1<<16)
	for _, r := range s.pending {
		encoded := binary.LittleEndian.AppendUint64(out.AvailableBuffer(), uint64(r.time))
		encoded = binary.LittleEndian.AppendUint64(encoded, math.Float64bits(r.value))
		encoded = binary.LittleEndian.AppendUint32(encoded, uint32(r.tag))
		_, _ = out.Write(append(encoded, byte(r.order))) // Flush reports the error.
	}
	s.runs, s.pending = append(s.runs, int64(len(s.pending))), s.pending[:0]
	if err := out.Flush(); err != nil {
		return fmt.Errorf("sorting by time needs more room for temporary files (set TMPDIR, or TEMP on Windows): %w", err)
	}
	return nil
}

// Each hands over all the samples in order, some at a time. It can be called again, but Add cannot.
func (s *Sorter) Each(ctx context.Context, emit func([]sample.Sample) error) error {
	next, err := s.reader()
	batch := make([]sample.Sample, 0, 4096)
	for left := s.count; left > 0 && err == nil; left -= int64(len(batch)) {
		batch = batch[:min(left, int64(cap(batch)))]
		for i := 0; i < len(batch) && err == nil; i++ {
			var r record
			r, err = next()
			batch[i] = r.sample()
		}
		if err = cmp.Or(err, ctx.Err()); err == nil {
			err = emit(batch)
		}
	}
	return err
}

func (s *Sorter) reader() (next func() (record, error), err error) {
	if s.file == nil {
		s.sortPending()
		rest := s.pending
		return func() (first record, _ error) {
			first, rest = rest[0], rest[1:]
			return first, nil
		}, nil
	}
	if len(s.pending) > 0 {
		if err := s.writeRun(); err != nil {
			return nil, err
		}
	}
	s.pending = nil
	var runs merge
	offset := int64(0)
	for i, length := range s.runs {
		section := io.NewSectionReader(s.file, offset, length*recordBytes)
		run := &cursor{from: bufio.NewReaderSize(section, min(mergeBytes/len(s.runs), 1<<16)), index: i, left: length}
		if err := run.advance(); err != nil {
			return nil, err
		}
		runs, offset = append(runs, run), offset+length*recordBytes
	}
	heap.Init(&runs)
	return runs.next, nil
}

// Close releases the file. Removing it is up to whoever created it.
func (s *Sorter) Close() error {
	if s.file == nil {
		return nil
	}
	return s.file.Close()
}

// cursor reads one run back.
type cursor struct {
	head  record
	from  *bufio.Reader
	index int
	left  int64
	bytes [recordBytes]byte
}

func (c *cursor) advance() error {
	if _, err := io.ReadFull(c.from, c.bytes[:]); err != nil {
		return fmt.Errorf("read back the sorted samples: %w", err)
	}
	c.left--
	c.head = record{
		time:  int64(binary.LittleEndian.Uint64(c.bytes[0:])),
		value: math.Float64frombits(binary.LittleEndian.Uint64(c.bytes[8:])),
		tag:   int32(binary.LittleEndian.Uint32(c.bytes[16:])),
		order: uint32(c.bytes[20]),
	}
	return nil
}

// merge is a heap of runs by their next record.
type merge []*cursor

func (m *merge) next() (record, error) {
	run := (*m)[0]
	first := run.head
	if run.left == 0 {
		heap.Pop(m)
		return first, nil
	}
	err := run.advance()
	// The earliest run stays the earliest for as long as its time stands still.
	if run.head.time != first.time {
		heap.Fix(m, 0)
	}
	return first, err
}

func (m *merge) Len() int      { return len(*m) }
func (m *merge) Swap(i, j int) { (*m)[i], (*m)[j] = (*m)[j], (*m)[i] }
func (m *merge) Push(run any)  { *m = append(*m, run.(*cursor)) }

func (m *merge) Less(i, j int) bool {
	a, b := (*m)[i], (*m)[j]
	return a.head.time < b.head.time || a.head.time == b.head.time && a.index < b.index
}

func (m *merge) Pop() any {
	last := (*m)[len(*m)-1]
	*m = (*m)[:len(*m)-1]
	return last
}
