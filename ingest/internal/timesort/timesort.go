// Package timesort puts any number of samples in time order within bounded memory, by an external merge sort.
package timesort

import (
	"bufio"
	"bytes"
	"cmp"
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
	// RunLength is a good number of samples to sort at a time: 6 MiB, and as much again while they are encoded.
	RunLength = 1 << 18

	recordBytes, batchLength = 21, 4096
	qualityBits, qualityMask = 2, 3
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

// Sorter keeps the time, value, tag and quality of samples. Those with equal times keep their order.
type Sorter struct {
	create    func() (*os.File, error)
	runLength int
	pending   []record
	file      *os.File
	encoded   []byte
	// fullRuns counts the sorted runs in the file.
	fullRuns int
}

// New returns a sorter that calls create if it needs a file.
func New(runLength int, create func() (*os.File, error)) *Sorter {
	return &Sorter{create: create, runLength: runLength}
}

// Len returns the number of samples.
func (s *Sorter) Len() int64 { return int64(s.fullRuns)*int64(s.runLength) + int64(len(s.pending)) }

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
	return nil
}

// encodePending sorts the records that are in memory, and returns them as they stand in the file.
func (s *Sorter) encodePending() []byte {
	slices.SortFunc(s.pending, func(a, b record) int { return cmp.Or(cmp.Compare(a.time, b.time), cmp.Compare(a.order, b.order)) })
	s.encoded = slices.Grow(s.encoded[:0], len(s.pending)*recordBytes)
	for _, r := range s.pending {
		s.encoded = binary.LittleEndian.AppendUint64(s.encoded, uint64(r.time))
		s.encoded = binary.LittleEndian.AppendUint64(s.encoded, math.Float64bits(r.value))
		s.encoded = binary.LittleEndian.AppendUint32(s.encoded, uint32(r.tag))
		s.encoded = append(s.encoded, byte(r.order))
	}
	return s.encoded
}

func (s *Sorter) writeRun() (err error) {
	if s.file == nil {
		if s.file, err = s.create(); err != nil {
			return err
		}
	}
	if _, err := s.file.Write(s.encodePending()); err != nil {
		return fmt.Errorf("sorting by time needs more room for temporary files (set TMPDIR, or TEMP on Windows): %w", err)
	}
	s.pending = s.pending[:0]
	s.fullRuns++
	return nil
}

// Each hands over all the samples in order, some at a time. It can be called again, but Add cannot.
func (s *Sorter) Each(ctx context.Context, emit func([]sample.Sample) error) error {
	runs, err := s.openRuns()
	batch := make([]sample.Sample, 0, batchLength)
	for len(runs) > 0 && err == nil {
		earliest := runs[0]
		head := earliest.head
		batch = append(batch, sample.Sample{Time: head.time, Value: head.value, Tag: head.tag, Quality: sample.Quality(head.order & qualityMask)})
		if earliest.left == 0 {
			runs = runs[1:]
		} else {
			err = earliest.advance()
			// Move the run back to its place among the others, which are still in order.
			place, _ := slices.BinarySearchFunc(runs[1:], earliest, compareRuns)
			copy(runs, runs[1:place+1])
			runs[place] = earliest
		}
		if err == nil && (len(batch) == batchLength || len(runs) == 0) {
			err = cmp.Or(ctx.Err(), emit(batch))
			batch = batch[:0]
		}
	}
	return err
}

// openRuns returns a reader for each run, the one with the earliest record first.
func (s *Sorter) openRuns() ([]*runReader, error) {
	var runs []*runReader
	runBytes := int64(s.runLength) * recordBytes
	for i := range s.fullRuns {
		section := io.NewSectionReader(s.file, int64(i)*runBytes, runBytes)
		runs = append(runs, &runReader{from: bufio.NewReaderSize(section, min(mergeBytes/s.fullRuns, 1<<16)), index: i, left: s.runLength})
	}
	// The last run stays in memory, so a small history needs no file.
	if len(s.pending) > 0 {
		runs = append(runs, &runReader{from: bytes.NewReader(s.encodePending()), index: len(runs), left: len(s.pending)})
	}
	for _, run := range runs {
		if err := run.advance(); err != nil {
			return nil, err
		}
	}
	slices.SortFunc(runs, compareRuns)
	return runs, nil
}

// Close releases the file. Removing it is up to whoever created it.
func (s *Sorter) Close() error {
	if s.file == nil {
		return nil
	}
	return s.file.Close()
}

// runReader reads one run back.
type runReader struct {
	head        record
	from        io.Reader
	index, left int
	bytes       [recordBytes]byte
}

func (c *runReader) advance() error {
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

// compareRuns orders runs by their next record. At equal times the run that was added first comes first.
func compareRuns(a, b *runReader) int {
	return cmp.Or(cmp.Compare(a.head.time, b.head.time), a.index-b.index)
}
