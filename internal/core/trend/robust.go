package trend

import (
	"math"
	"slices"
)

// median returns the middle of at least one value. It reorders them.
func median(values []float64) float64 {
	slices.Sort(values)
	n := len(values)
	return (values[(n-1)/2] + values[n/2]) / 2
}

// numbers takes one number from each item.
func numbers[T any](items []T, number func(T) float64) []float64 {
	values := make([]float64, len(items))
	for i, item := range items {
		values[i] = number(item)
	}
	return values
}

func medianOf[T any](items []T, number func(T) float64) float64 {
	return median(numbers(items, number))
}

// spread estimates a standard deviation from the median distance to the median. It reorders the values.
func spread(values []float64) float64 {
	middle := median(values)
	return madToSigma * medianOf(values, func(value float64) float64 { return math.Abs(value - middle) })
}

// noise estimates the standard deviation of a series from its steps, so a slope does not count.
func noise(series []float64) float64 {
	steps := make([]float64, len(series)-1)
	for i := range steps {
		steps[i] = series[i+1] - series[i]
	}
	return spread(steps) / math.Sqrt2
}

// madToSigma turns a median absolute deviation into the standard deviation of a normal distribution.
const madToSigma = 1.4826

// last returns the final n items, or all when there are fewer.
func last[T any](items []T, n int) []T { return items[max(0, len(items)-n):] }

// push appends an item and keeps the latest limit, in no more memory than those take.
func push[T any](items []T, item T, limit int) []T {
	kept := last(items, limit-1)
	if cap(items) != limit {
		items = make([]T, 0, limit)
	}
	return append(append(items[:0], kept...), item)
}
