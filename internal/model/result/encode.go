package result

import (
	"cmp"
	"encoding/json"
	"math"
	"strconv"
	"strings"
	"time"
)

const basisColumn = "clean_u_basis"

// Header returns the CSV columns of a rating.
func Header() []string {
	header := []string{"time", "exchanger", "status", "reason"}
	for field := range NumFields {
		if field == FoulingLimit {
			header = append(header, basisColumn)
		}
		header = append(header, field.Name())
	}
	return header
}

// AppendRecord appends the rating's CSV cells, in the order of Header.
func (r *Rating) AppendRecord(record []string) []string {
	stamp := ""
	if !r.Time.IsZero() {
		stamp = r.Time.UTC().Format(time.RFC3339Nano)
	}
	record = append(record, stamp, SpreadsheetText(r.Exchanger), string(r.Status), SpreadsheetText(r.Reason))
	for field := range NumFields {
		if field == FoulingLimit {
			record = append(record, string(r.Basis))
		}
		cell := ""
		if value, ok := r.Get(field); ok {
			cell = strconv.FormatFloat(value, 'g', -1, 64)
		}
		record = append(record, cell)
	}
	return record
}

// SpreadsheetText keeps a spreadsheet from running a CSV cell as a formula.
func SpreadsheetText(text string) string {
	trimmed := strings.TrimLeft(text, " \t\r\n")
	if trimmed != "" && strings.ContainsRune("=+-@", rune(trimmed[0])) {
		return "'" + text
	}
	return text
}

// These have no JSON methods, so package json reads and writes their labels and passes over their fields.
type (
	ratingLabels Rating
	dayLabels    Day
)

// MarshalJSON writes one flat object that leaves absent fields out.
func (r Rating) MarshalJSON() ([]byte, error) {
	r.Time = r.Time.UTC()
	return r.extend(json.Marshal(ratingLabels(r)))
}

// UnmarshalJSON is the inverse of MarshalJSON.
func (r *Rating) UnmarshalJSON(data []byte) error {
	*r = Rating{}
	return cmp.Or(json.Unmarshal(data, (*ratingLabels)(r)), r.readFields(data))
}

// MarshalJSON writes one flat object that leaves absent fields out.
func (d Day) MarshalJSON() ([]byte, error) {
	d.Time = d.Time.UTC()
	return d.extend(json.Marshal(dayLabels(d)))
}

// UnmarshalJSON is the inverse of MarshalJSON.
func (d *Day) UnmarshalJSON(data []byte) error {
	*d = Day{}
	return cmp.Or(json.Unmarshal(data, (*dayLabels)(d)), d.readFields(data))
}

// extend adds the fields to a JSON object that has at least one member.
func (v *Values) extend(object []byte, err error) ([]byte, error) {
	if err != nil {
		return nil, err
	}
	object = object[:len(object)-1]
	for field, value := range v.All() {
		object = append(append(append(object, `,"`...), field.Name()...), `":`...)
		object = strconv.AppendFloat(object, value, 'g', -1, 64)
	}
	return append(object, '}'), nil
}

func (v *Values) readFields(object []byte) error {
	var members map[string]json.RawMessage
	if err := json.Unmarshal(object, &members); err != nil {
		return err
	}
	for field := range NumFields {
		raw, ok := members[field.Name()]
		if !ok {
			continue
		}
		value := math.NaN() // A null leaves it so, and the field absent.
		if err := json.Unmarshal(raw, &value); err != nil {
			return err
		}
		v.Set(field, value)
	}
	return nil
}
