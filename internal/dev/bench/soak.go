package main

import (
	"cmp"
	"fmt"
	"slices"
	"time"
)

// benchSoak compares the last third of a long live run with the middle third. The first is left to warm up.
func benchSoak(r *run) {
	const readings = 90
	length := cmp.Or(*lengthFlag, 15*time.Minute)
	plant := startLivePlant(r, &feed{exchangers: 2000, format: singleJSON}, 10*time.Second)
	stop := plant.feed.start(r, plant.broker.Address)
	var resident, heap, goroutines []float64
	for i := 1; i <= readings; i++ {
		r.sleep(length / readings)
		metrics := plant.metrics()
		resident = append(resident, costOf(r, plant.Process).residentMB)
		heap, goroutines = append(heap, metrics["go_memstats_heap_inuse_bytes"]/1e6), append(goroutines, metrics["go_goroutines"])
		if i%(readings/6) == 0 {
			r.note(fmt.Sprint("after ", length*time.Duration(i)/readings), "%.1f MB resident, %.1f MB of heap, %.0f goroutines", resident[i-1], heap[i-1], goroutines[i-1])
		}
	}
	stop()
	plant.checkNothingLost()
	r.note("peak memory", "%.1f MB", costOf(r, plant.Process).peakMB)
	judge := func(name string, values []float64) {
		middle, last := median(values[readings/3:2*readings/3]), median(values[2*readings/3:])
		r.target(name+", last third by middle", last <= 1.05*middle, "%.3f, at most 1.05", last/middle)
	}
	judge("resident memory", resident)
	judge("heap", heap)
	judge("goroutines", goroutines)
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }
