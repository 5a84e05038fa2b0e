package result

import (
	"iter"
	"math/bits"
)

// FieldSet has a bit for each field, and grows with their number. The zero value is empty.
type FieldSet [(int(NumFields) + 63) / 64]uint64

// Add puts a field in the set.
func (s *FieldSet) Add(f Field) { s[f/64] |= 1 << (f % 64) }

// Has reports whether a field is in the set.
func (s *FieldSet) Has(f Field) bool { return s[f/64]&(1<<(f%64)) != 0 }

// Len is the number of fields in the set.
func (s FieldSet) Len() (count int) {
	for _, word := range s {
		count += bits.OnesCount64(word)
	}
	return count
}

// Xor returns the fields that are in one of the two sets and not in the other.
func (s FieldSet) Xor(other FieldSet) FieldSet {
	for i := range s {
		s[i] ^= other[i]
	}
	return s
}

// All yields the fields in order.
func (s FieldSet) All() iter.Seq[Field] {
	return func(yield func(Field) bool) {
		for i, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(Field(64*i + bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}

// A stored set is a varint of any length: seven fields a byte, and a top bit that says that another byte follows.
const (
	fieldsPerByte = 7
	moreBytes     = 1 << fieldsPerByte
)

// Append writes the set in its stored form, which does not depend on the number of fields.
func (s FieldSet) Append(data []byte) []byte {
	var pending byte
	var first Field // The field of the lowest bit of pending.
	for field := range s.All() {
		for ; field-first >= fieldsPerByte; first += fieldsPerByte {
			data = append(data, pending|moreBytes)
			pending = 0
		}
		pending |= 1 << (field - first)
	}
	return append(data, pending)
}

// ReadFieldSet is the inverse of Append. It also returns the number of bytes read, which is 0 when the data
// are cut short or name an unknown field.
func ReadFieldSet(data []byte) (set FieldSet, n int) {
	for i, b := range data {
		for rest := b &^ moreBytes; rest != 0; rest &= rest - 1 {
			field := fieldsPerByte*i + bits.TrailingZeros8(rest)
			if field >= int(NumFields) {
				return FieldSet{}, 0
			}
			set.Add(Field(field))
		}
		if b < moreBytes {
			return set, i + 1
		}
	}
	return FieldSet{}, 0
}

// Values holds a finite number for some of the fields. The zero value holds none.
type Values struct {
	present FieldSet
	numbers [NumFields]float64
}

// Set stores a value. NaN and infinities leave the field absent, so they reach no output.
func (v *Values) Set(f Field, value float64) {
	if value*0 == 0 {
		v.numbers[f] = value
		v.present.Add(f)
	} else {
		v.Clear(f)
	}
}

// Clear makes a field absent.
func (v *Values) Clear(f Field) {
	v.numbers[f] = 0
	v.present[f/64] &^= 1 << (f % 64)
}

// Get returns a field's value and whether it has one.
func (v *Values) Get(f Field) (float64, bool) { return v.numbers[f], v.Has(f) }

// Number returns a field's value, or zero when it has none.
func (v *Values) Number(f Field) float64 { return v.numbers[f] }

// Has reports whether a field has a value.
func (v *Values) Has(f Field) bool { return v.present.Has(f) }

// Present returns the fields that have a value.
func (v *Values) Present() FieldSet { return v.present }

// All yields the fields that have a value, in order.
func (v *Values) All() iter.Seq2[Field, float64] {
	return func(yield func(Field, float64) bool) {
		// The loop of FieldSet.All stands here again because nested iterators are not inlined, and every window passes here.
		for i, word := range v.present {
			for ; word != 0; word &= word - 1 {
				field := Field(64*i + bits.TrailingZeros64(word))
				if !yield(field, v.numbers[field]) {
					return
				}
			}
		}
	}
}
