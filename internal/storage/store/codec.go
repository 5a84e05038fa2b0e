package store

import (
	"encoding/binary"
	"errors"
	"math"
	"strings"

	"github.com/hxmon/hxmon/internal/model/result"
)

var errDamaged = errors.New("a stored record is damaged")

const floatSize = 8

func appendText(data []byte, text string) []byte {
	return append(binary.AppendUvarint(data, uint64(len(text))), text...)
}

// appendValues keeps every bit: the set of fields, then a float64 for each.
func appendValues(data []byte, values *result.Values) []byte {
	data = values.Present().Append(data)
	for _, value := range values.All() {
		data = binary.LittleEndian.AppendUint64(data, math.Float64bits(value))
	}
	return data
}

// labels is the text of a rating, which seldom changes from one window to the next.
type labels struct {
	status   result.Status
	basis    result.Basis
	reason   string
	settings result.Settings
}

func labelsOf(r *result.Rating) labels { return labels{r.Status, r.Basis, r.Reason, r.Settings} }

func (l labels) append(data []byte) []byte {
	return appendText(appendText(appendText(data, string(l.status)), joinBasis(l.basis, l.settings)), l.reason)
}

func (l labels) apply(r *result.Rating) {
	r.Status, r.Basis, r.Reason, r.Settings = l.status, l.basis, l.reason, l.settings
}

// joinBasis stores the settings in one text with the basis. Version 1 has the basis alone there, so both read alike.
func joinBasis(basis result.Basis, settings result.Settings) string {
	return strings.TrimSuffix(string(basis)+"@"+string(settings), "@")
}

func (d *decoder) basis() (result.Basis, result.Settings) {
	basis, settings, _ := strings.Cut(d.text(), "@")
	return result.Basis(basis), result.Settings(settings)
}

// appendRating leaves out the time and the exchanger, which are the row's key.
func appendRating(data []byte, r *result.Rating) []byte {
	return appendValues(labelsOf(r).append(data), &r.Values)
}

// decoder reads what the append functions wrote. After a fault it returns zeros and keeps the error.
type decoder struct {
	data []byte
	err  error
}

func (d *decoder) fail() { d.data, d.err = nil, errDamaged }

func (d *decoder) take(n uint64) []byte {
	if n > uint64(len(d.data)) {
		d.fail()
		return nil
	}
	taken := d.data[:n]
	d.data = d.data[n:]
	return taken
}

// advance moves past a value of n bytes. Readers of damaged data give an n that is not positive, and a zero value.
func (d *decoder) advance(n int) {
	if n <= 0 {
		d.fail()
		return
	}
	d.data = d.data[n:]
}

func (d *decoder) unsigned() uint64 {
	value, n := binary.Uvarint(d.data)
	d.advance(n)
	return value
}

func (d *decoder) signed() int64 {
	value, n := binary.Varint(d.data)
	d.advance(n)
	return value
}

func (d *decoder) text() string { return string(d.take(d.unsigned())) }

func (d *decoder) labels() (l labels) {
	l.status = result.Status(d.text())
	l.basis, l.settings = d.basis()
	l.reason = d.text()
	return l
}

func (d *decoder) fieldSet() result.FieldSet {
	fields, n := result.ReadFieldSet(d.data)
	d.advance(n)
	return fields
}

func (d *decoder) values() (values result.Values) {
	for field := range d.fieldSet().All() {
		number := d.take(floatSize)
		if number != nil {
			values.Set(field, math.Float64frombits(binary.LittleEndian.Uint64(number)))
		}
	}
	return values
}

func (d *decoder) rating(id string, seconds int64) result.Rating {
	r := result.Rating{Exchanger: id, Time: timeAt(seconds)}
	d.labels().apply(&r)
	r.Values = d.values()
	return r
}

func (d *decoder) skipRating() {
	const texts = 3
	for range texts {
		d.take(d.unsigned())
	}
	d.take(floatSize * uint64(d.fieldSet().Len()))
}
