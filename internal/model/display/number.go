package display

import (
	"math"
	"strconv"
	"strings"
)

// Absent stands for a value that is not known.
const Absent = "–"

// OrAbsent writes a value that may be unknown.
func OrAbsent[T any](value *T, write func(T) string) string {
	if value == nil {
		return Absent
	}
	return write(*value)
}

const (
	mostDecimals = 10
	// hugeNumber is where digits stop being readable, and exponents take over.
	hugeNumber = 1e15
)

// Fixed writes a number with the given decimals. From five digits on, thousands are set off by commas.
func Fixed(value float64, decimals int) string { return grouped(value, decimals, 5) }

func grouped(value float64, decimals, fromDigits int) string {
	size := math.Abs(value)
	switch {
	case !(size <= math.MaxFloat64):
		return Absent
	case size >= hugeNumber:
		return strconv.FormatFloat(value, 'g', 4, 64)
	}
	text := strconv.FormatFloat(math.Abs(value), 'f', decimals, 64)
	digits := strings.IndexByte(text+".", '.')
	if digits >= fromDigits {
		for at := digits - 3; at > 0; at -= 3 {
			text = text[:at] + "," + text[at:]
		}
	}
	if value < 0 && strings.Trim(text, "0.") != "" {
		return "-" + text
	}
	return text
}

// Significant writes at least the given number of significant digits, and never rounds away whole ones.
func Significant(value float64, digits int) string {
	size := math.Abs(value)
	if !(size >= math.Pow10(-mostDecimals) && size < hugeNumber) {
		return Fixed(value, 0)
	}
	// The exponent is taken after rounding, so that 99.96 gives "100" and not "100.0".
	_, exponentText, _ := strings.Cut(strconv.FormatFloat(size, 'e', digits-1, 64), "e")
	exponent, _ := strconv.Atoi(exponentText) // FormatFloat wrote it.
	return Fixed(value, min(max(digits-1-exponent, 0), mostDecimals))
}

// TrimZeros drops the zeros that end a written number's decimals.
func TrimZeros(number string) string {
	if !strings.Contains(number, ".") || strings.Contains(number, "e") {
		return number
	}
	return strings.TrimSuffix(strings.TrimRight(number, "0"), ".")
}

// Percent writes a share in whole percent.
func Percent(share float64) string { return Fixed(100*share, 0) + "%" }

// Amount writes money with its currency, which may be empty. Small amounts keep their cents.
func Amount(amount float64, currency string) string {
	decimals := 0
	if amount != 0 && math.Abs(amount) < 9.995 { // From there on, it would round to 10.00.
		decimals = 2
	}
	return strings.TrimSpace(grouped(amount, decimals, 4) + " " + currency)
}

// Count writes a number with its noun, which takes an s in the plural: "1 shell", "2 shells".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Fixed(float64(n), 0) + " " + noun
}
