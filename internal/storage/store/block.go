package store

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"

	"github.com/hxmon/hxmon/internal/model/result"
)

// blockWindows is the number of windows that are packed together. A block holds fewer than twice as many.
const blockWindows = 120

// A block keeps seven significant digits, far more than any plant instrument gives. They are decimal, so a
// reading of 81.2 comes back as 81.2. Neighbouring numbers get neighbouring codes, and a block holds the
// differences between the codes of one window and the next.
const (
	lowestMantissa = 1_000_000
	codesPerDecade = 9 * lowestMantissa
	// Magnitudes outside 10^±maxExponent are kept as zero or as the largest code.
	maxExponent = 290
)

func decimalCode(value float64) int64 {
	magnitude := math.Abs(value)
	if magnitude < 1e-290 {
		return 0
	}
	magnitude = min(magnitude, 1e290)
	_, power := math.Frexp(magnitude)
	exponent := int(math.Floor(float64(power-1) * (math.Ln2 / math.Ln10)))
	if magnitude >= math.Pow10(exponent+1) {
		exponent++
	}
	mantissa := int64(math.Round(scale(magnitude, 6-exponent)))
	code := int64(exponent+maxExponent)*codesPerDecade + mantissa - lowestMantissa + 1
	if value < 0 {
		return -code
	}
	return code
}

func decimalValue(code int64) float64 {
	if code == 0 {
		return 0
	}
	steps := max(code, -code) - 1
	magnitude := scale(float64(steps%codesPerDecade+lowestMantissa), int(steps/codesPerDecade)-maxExponent-6)
	return math.Copysign(magnitude, float64(code))
}

// codeStep is 1000 for the fields that come from correlations and that nothing is learned from. Four digits do for
// them, and save two bytes each.
func codeStep(field result.Field) int64 {
	switch field {
	case result.TubeReynolds, result.TubeVelocity, result.WallTemperature, result.Cleanliness, result.ExcessBackPressure, result.RfUnexplained:
		return 1000
	}
	return 1
}

// coarsen returns a code in steps, and refine is its inverse. Zero and the sign stay as they are.
func coarsen(code, step int64) int64 {
	sign := int64(cmp.Compare(code, 0))
	return sign * ((sign*code-1+step/2)/step + 1)
}

func refine(code, step int64) int64 {
	sign := int64(cmp.Compare(code, 0))
	return sign * ((sign*code-1)*step + 1)
}

// scale divides for a negative power, because 10^n is exact in a float and 10^-n is not.
func scale(value float64, power int) float64 {
	if power < 0 {
		return value / math.Pow10(-power)
	}
	return value * math.Pow10(power)
}

// blockState is what a window is coded against: the windows before it in the block.
type blockState struct {
	time   int64
	fields result.FieldSet
	texts  []labels
	codes  [result.NumFields]int64
}

// encodeBlock packs one exchanger's windows, oldest first.
func encodeBlock(ratings []result.Rating) []byte {
	var before blockState
	data := make([]byte, 0, 80*len(ratings))
	for i := range ratings {
		r := &ratings[i]
		data = binary.AppendVarint(data, r.Time.Unix()-before.time)
		text := labelsOf(r)
		index := slices.Index(before.texts, text)
		if index >= 0 {
			data = binary.AppendUvarint(data, uint64(index))
		} else {
			data = text.append(binary.AppendUvarint(data, uint64(len(before.texts))))
			before.texts = append(before.texts, text)
		}
		data = r.Present().Xor(before.fields).Append(data)
		before.time = r.Time.Unix()
		before.fields = r.Present()
		for field, value := range r.All() {
			code := coarsen(decimalCode(value), codeStep(field))
			data = binary.AppendVarint(data, code-before.codes[field])
			before.codes[field] = code
		}
	}
	return data
}

// blockReader walks through a block. Skipping a window costs far less than building it.
type blockReader struct {
	decoder
	blockState
	label uint64
}

func (b *blockReader) next() bool {
	if len(b.data) == 0 {
		return false
	}
	b.time += b.signed()
	b.label = b.unsigned()
	if b.label == uint64(len(b.texts)) {
		b.texts = append(b.texts, b.labels())
	} else if b.label > uint64(len(b.texts)) {
		b.fail()
	}
	b.fields = b.fields.Xor(b.fieldSet())
	for field := range b.fields.All() {
		b.codes[field] += b.signed()
	}
	return b.err == nil
}

func (b *blockReader) current(id string) result.Rating {
	r := result.Rating{Exchanger: id, Time: timeAt(b.time)}
	b.texts[b.label].apply(&r)
	for field := range b.fields.All() {
		r.Set(field, decimalValue(refine(b.codes[field], codeStep(field))))
	}
	return r
}

func decodeBlock(id string, data []byte) ([]result.Rating, error) {
	var ratings []result.Rating
	reader := blockReader{decoder: decoder{data: data}}
	for reader.next() {
		ratings = append(ratings, reader.current(id))
	}
	if reader.err == nil && len(ratings) == 0 {
		return nil, errDamaged
	}
	return ratings, reader.err
}
