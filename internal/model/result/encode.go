package result

import (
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

// ratingLabels is the part of a rating's JSON that is not a field.
type ratingLabels struct {
	Time      time.Time `json:"time,omitzero"`
	Exchanger string    `json:"exchanger,omitempty"`
	Status    Status    `json:"status"`
	Reason    string    `json:"reason,omitempty"`
	Basis     Basis     `json:"clean_u_basis,omitempty"`
}

// MarshalJSON writes one flat object that leaves absent fields out.
func (r Rating) MarshalJSON() ([]byte, error) {
	return r.extend(json.Marshal(ratingLabels{r.Time.UTC(), r.Exchanger, r.Status, r.Reason, r.Basis}))
}

// UnmarshalJSON is the inverse of MarshalJSON.
func (r *Rating) UnmarshalJSON(data []byte) error {
	var labels ratingLabels
	if err := json.Unmarshal(data, &labels); err != nil {
		return err
	}
	*r = Rating{Time: labels.Time, Exchanger: labels.Exchanger, Status: labels.Status, Reason: labels.Reason, Basis: labels.Basis}
	return r.readFields(data)
}

// dayLabels is the part of a day's JSON that is not a field.
type dayLabels struct {
	Time      time.Time `json:"time"`
	Exchanger string    `json:"exchanger,omitempty"`
	Hours     float64   `json:"hours"`
	Basis     Basis     `json:"clean_u_basis,omitempty"`
}

// MarshalJSON writes one flat object that leaves absent fields out.
func (d Day) MarshalJSON() ([]byte, error) {
	return d.extend(json.Marshal(dayLabels{d.Time.UTC(), d.Exchanger, d.Hours, d.Basis}))
}

// UnmarshalJSON is the inverse of MarshalJSON.
func (d *Day) UnmarshalJSON(data []byte) error {
	var labels dayLabels
	if err := json.Unmarshal(data, &labels); err != nil {
		return err
	}
	*d = Day{Time: labels.Time, Exchanger: labels.Exchanger, Hours: labels.Hours, Basis: labels.Basis}
	return d.readFields(data)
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
