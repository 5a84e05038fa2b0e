package simulate

import "math"

// Ramp is before until the span, after from its end on, and a straight line between them.
func Ramp(span Span, before, after float64) Course {
	return func(day float64) float64 {
		return before + (after-before)*min(1, max(0, (day-span.From)/(span.To-span.From)))
	}
}

// Linear grows by a rate a day from a day on.
func Linear(from, rate float64) Course {
	return func(day float64) float64 { return rate * max(0, day-from) }
}

// Levelling is Kern-Seaton growth toward a plateau, with a time constant in days.
func Levelling(plateau, tau float64) Course {
	return func(day float64) float64 { return -plateau * math.Expm1(-max(0, day)/tau) }
}

// Cleaned removes a share of the fouling on a day, after which the growth starts over.
func Cleaned(growth Course, on, removed float64) Course {
	return func(day float64) float64 {
		if day < on {
			return growth(day)
		}
		return growth(on)*(1-removed) + growth(day-on)
	}
}

// During is level within the span, and 1 outside it.
func During(span Span, level float64) Course {
	return func(day float64) float64 {
		if span.holds(day) {
			return level
		}
		return 1
	}
}
