// Package result holds what the core produces, under the names that CSV, JSON and InfluxDB share.
package result

import "github.com/hxmon/hxmon/internal/model/quantity"

// Field is one number of a rating or of a day. The store, CSV, JSON, InfluxDB and the reports all follow the
// definitions in this file. Stores keep the indices, so new fields go at the end.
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
	// These six are what a network's balances make of HotIn to ColdFlow, and have their order.
	ReconciledHotIn
	ReconciledHotOut
	ReconciledColdIn
	ReconciledColdOut
	ReconciledHotFlow
	ReconciledColdFlow
	// These four are the readings of a network's stream, on its first and its last exchanger.
	HotStreamFlow
	ColdStreamFlow
	HotStreamOutlet
	ColdStreamOutlet
	// FinalTemperature and PricedFlow describe a network's priced stream, on each exchanger that it passes.
	FinalTemperature
	PricedFlow
	// RfUnexplained is the part of RfUncertainty that comes from the scatter of past days, and from a drifting balance.
	RfUnexplained
	// Running is the share of the window for which the running tag was on.
	Running
	// InferredTemperature repeats the one terminal temperature that the heat balance gave, and so marks it.
	InferredTemperature
	TubeReynolds
	TubeVelocity
	// WallTemperature is that of the tubes' inner surface, or of its deposit, at their outlet.
	WallTemperature
	BypassShare
	BypassFlow
	BypassValve
	BundleOutlet
	FanSpeed
	TerminalDifference
	Cleanliness
	BackPressure
	// ExcessBackPressure is over the pressure at which a clean condenser would take the same duty.
	ExcessBackPressure
	// Vapour and Liquid are the end temperatures of a stream that is rated by zones, and the next two those zones' shares of the UA.
	Vapour
	Liquid
	VapourZone
	LiquidZone
	// NumFields is the number of fields.
	NumFields
)

// definitions has a row for each field.
var definitions = [NumFields]definition{
	R:                    {"r", "R", quantity.Ratio},
	P:                    {"p", "P", quantity.Ratio},
	LMTD:                 {"lmtd_k", "LMTD", quantity.TemperatureDifference},
	Ft:                   {"ft", "Ft", quantity.Ratio},
	CorrectedLMTD:        {"corrected_lmtd_k", "Corrected LMTD", quantity.TemperatureDifference},
	HotDuty:              {"hot_duty_w", "Hot duty", quantity.Duty},
	ColdDuty:             {"cold_duty_w", "Cold duty", quantity.Duty},
	Duty:                 {"duty_w", "Duty", quantity.Duty},
	Imbalance:            {"imbalance", "Imbalance", quantity.Share},
	UA:                   {"ua_w_k", "UA", quantity.Conductance},
	U:                    {"u_w_m2k", "Actual U", quantity.Coefficient},
	CleanU:               {"clean_u_w_m2k", "Clean U", quantity.Coefficient},
	Rf:                   {"rf_m2k_w", "Rf", quantity.Resistance},
	RfUncertainty:        {"rf_uncertainty_m2k_w", "Rf uncertainty", quantity.Resistance},
	DutyUncertainty:      {"duty_uncertainty_w", "Duty uncertainty", quantity.Duty},
	ImbalanceUncertainty: {"imbalance_uncertainty", "Imbalance uncertainty", quantity.Share},
	UUncertainty:         {"u_uncertainty_w_m2k", "U uncertainty", quantity.Coefficient},
	FoulingLimit:         {"fouling_limit_m2k_w", "Fouling limit", quantity.Resistance},
	OutsideBaseline:      {"outside_baseline", "Outside baseline", quantity.Ratio},
	LostDuty:             {"lost_duty_w", "Lost duty", quantity.Duty},
	LossPerDay:           {"loss_per_day", "Loss per day", quantity.Money},
	HotIn:                {"hot_in_c", "Hot inlet", quantity.Temperature},
	HotOut:               {"hot_out_c", "Hot outlet", quantity.Temperature},
	ColdIn:               {"cold_in_c", "Cold inlet", quantity.Temperature},
	ColdOut:              {"cold_out_c", "Cold outlet", quantity.Temperature},
	HotFlow:              {"hot_flow_kg_s", "Hot flow", quantity.MassFlow},
	ColdFlow:             {"cold_flow_kg_s", "Cold flow", quantity.MassFlow},
	InferredFlow:         {"inferred_flow_kg_s", "Inferred flow", quantity.MassFlow},
	HotDP:                {"hot_dp_pa", "Hot pressure drop", quantity.PressureDrop},
	ColdDP:               {"cold_dp_pa", "Cold pressure drop", quantity.PressureDrop},
	HotDPRatio:           {"hot_dp_ratio", "Hot ΔP over clean", quantity.Ratio},
	ColdDPRatio:          {"cold_dp_ratio", "Cold ΔP over clean", quantity.Ratio},
	HotWeight:            {"hot_duty_weight", "Weight of the hot duty", quantity.Ratio},
	ReconciledHotIn:      {"reconciled_hot_in_c", "Hot inlet by the balances", quantity.Temperature},
	ReconciledHotOut:     {"reconciled_hot_out_c", "Hot outlet by the balances", quantity.Temperature},
	ReconciledColdIn:     {"reconciled_cold_in_c", "Cold inlet by the balances", quantity.Temperature},
	ReconciledColdOut:    {"reconciled_cold_out_c", "Cold outlet by the balances", quantity.Temperature},
	ReconciledHotFlow:    {"reconciled_hot_flow_kg_s", "Hot flow by the balances", quantity.MassFlow},
	ReconciledColdFlow:   {"reconciled_cold_flow_kg_s", "Cold flow by the balances", quantity.MassFlow},
	HotStreamFlow:        {"hot_stream_flow_kg_s", "Hot stream's total flow", quantity.MassFlow},
	ColdStreamFlow:       {"cold_stream_flow_kg_s", "Cold stream's total flow", quantity.MassFlow},
	HotStreamOutlet:      {"hot_stream_out_c", "Hot stream's outlet", quantity.Temperature},
	ColdStreamOutlet:     {"cold_stream_out_c", "Cold stream's outlet", quantity.Temperature},
	FinalTemperature:     {"final_temperature_c", "Priced stream's final temperature", quantity.Temperature},
	PricedFlow:           {"priced_flow_kg_s", "Priced stream's flow", quantity.MassFlow},
	RfUnexplained:        {"rf_unexplained_m2k_w", "Rf scatter", quantity.Resistance},
	Running:              {"running", "Running", quantity.Share},
	InferredTemperature:  {"inferred_temperature_c", "Inferred temperature", quantity.Temperature},
	TubeReynolds:         {"tube_reynolds", "Reynolds number in the tubes", quantity.Count},
	TubeVelocity:         {"tube_velocity_m_s", "Velocity in the tubes", quantity.Velocity},
	WallTemperature:      {"wall_temperature_c", "Tube wall at the outlet", quantity.Temperature},
	BypassShare:          {"bypass_share", "Bypassed share", quantity.Share},
	BypassFlow:           {"bypass_flow_kg_s", "Bypass flow", quantity.MassFlow},
	BypassValve:          {"bypass_valve", "Bypass valve", quantity.Share},
	BundleOutlet:         {"bundle_outlet_c", "Outlet before the mixing", quantity.Temperature},
	FanSpeed:             {"fan_speed", "Fan speed", quantity.Share},
	TerminalDifference:   {"ttd_k", "Terminal difference", quantity.TemperatureDifference},
	Cleanliness:          {"hei_cleanliness", "HEI cleanliness", quantity.Share},
	BackPressure:         {"back_pressure_pa", "Absolute steam pressure", quantity.PressureDrop},
	ExcessBackPressure:   {"excess_back_pressure_pa", "Pressure above clean", quantity.PressureDrop},
	Vapour:               {"vapour_c", "Vapour temperature", quantity.Temperature},
	Liquid:               {"liquid_c", "Liquid temperature", quantity.Temperature},
	VapourZone:           {"vapour_zone_share", "Vapour zone", quantity.Share},
	LiquidZone:           {"liquid_zone_share", "Liquid zone", quantity.Share},
}

type definition struct {
	name, label string
	quantity    quantity.Kind
}

// Name is the field's CSV column, JSON key and InfluxDB field.
func (f Field) Name() string { return definitions[f].name }

// Label is the field's name for people.
func (f Field) Label() string { return definitions[f].label }

// Quantity decides the unit in which people see the field.
func (f Field) Quantity() quantity.Kind { return definitions[f].quantity }
