// Package result holds what the core produces, under the names that CSV, JSON and InfluxDB share.
package result

import (
	"iter"
	"math/bits"
)

// Field is one number of a rating or of a day. Stores keep these indices, so new fields go at the end.
type Field uint8

// The fields, in SI units with temperatures in °C.
const (
	R Field = iota
	P
	LMTD
	Ft
	CorrectedLMTD
	HotDuty
	ColdDuty
	Duty
	Imbalance
	UA
	U
	CleanU
	Rf
	RfUncertainty
	DutyUncertainty
	ImbalanceUncertainty
	UUncertainty
	FoulingLimit
	// OutsideBaseline is 1 when a flow lies outside the range that a learned clean U has seen, else 0.
	OutsideBaseline
	LostDuty
	LossPerDay
	HotIn
	HotOut
	ColdIn
	ColdOut
	HotFlow
	ColdFlow
	// InferredFlow is the flow of the side with no meter, from the heat balance.
	InferredFlow
	HotDP
	ColdDP
	// HotDPRatio is the pressure drop over that of the clean unit at the same flow.
	HotDPRatio
	ColdDPRatio
	// HotWeight is the hot duty's share in the reconciled duty.
	HotWeight
	// NumFields is the number of fields.
	NumFields
)

var fieldNames = [NumFields]string{
	R: "r", P: "p", LMTD: "lmtd_k", Ft: "ft", CorrectedLMTD: "corrected_lmtd_k",
	HotDuty: "hot_duty_w", ColdDuty: "cold_duty_w", Duty: "duty_w", Imbalance: "imbalance",
	UA: "ua_w_k", U: "u_w_m2k", CleanU: "clean_u_w_m2k",
	Rf: "rf_m2k_w", RfUncertainty: "rf_uncertainty_m2k_w",
	DutyUncertainty: "duty_uncertainty_w", ImbalanceUncertainty: "imbalance_uncertainty",
	UUncertainty: "u_uncertainty_w_m2k", FoulingLimit: "fouling_limit_m2k_w",
	OutsideBaseline: "outside_baseline", LostDuty: "lost_duty_w", LossPerDay: "loss_per_day",
	HotIn: "hot_in_c", HotOut: "hot_out_c", ColdIn: "cold_in_c", ColdOut: "cold_out_c",
	HotFlow: "hot_flow_kg_s", ColdFlow: "cold_flow_kg_s", InferredFlow: "inferred_flow_kg_s",
	HotDP: "hot_dp_pa", ColdDP: "cold_dp_pa", HotDPRatio: "hot_dp_ratio", ColdDPRatio: "cold_dp_ratio",
	HotWeight: "hot_duty_weight",
}

// Name is the field's CSV column, JSON key and InfluxDB field.
func (f Field) Name() string { return fieldNames[f] }

// FieldNamed is the inverse of Name.
func FieldNamed(name string) (Field, bool) {
	for field, known := range fieldNames {
		if known == name {
			return Field(field), true
		}
	}
	return 0, false
}

// Values holds a finite number for some of the fields. The zero value holds none.
type Values struct {
	present uint64
	numbers [NumFields]float64
}

// Set stores a value. NaN and infinities leave the field absent, so they reach no output.
func (v *Values) Set(f Field, value float64) {
	if value*0 == 0 {
		v.present |= 1 << f
		v.numbers[f] = value
	} else {
		v.Clear(f)
	}
}

// Clear makes a field absent.
func (v *Values) Clear(f Field) {
	v.present &^= 1 << f
	v.numbers[f] = 0
}

// Get returns a field's value and whether it has one.
func (v *Values) Get(f Field) (float64, bool) { return v.numbers[f], v.Has(f) }

// Has reports whether a field has a value.
func (v *Values) Has(f Field) bool { return v.present&(1<<f) != 0 }

// Present returns a bit for each field that has a value, by the field's index.
func (v *Values) Present() uint64 { return v.present }

// All yields the fields that have a value, in order.
func (v *Values) All() iter.Seq2[Field, float64] {
	return func(yield func(Field, float64) bool) {
		for rest := v.present; rest != 0; rest &= rest - 1 {
			field := Field(bits.TrailingZeros64(rest))
			if !yield(field, v.numbers[field]) {
				return
			}
		}
	}
}
