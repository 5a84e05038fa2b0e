package result

import "time"

// Origin says where a value of a window comes from.
type Origin string

const (
	// Measured is a reading that nothing checks, as it stands.
	Measured Origin = "measured"
	// Reconciled is a reading that has been adjusted to meet a network's balances, or replaced if it is faulty.
	Reconciled Origin = "reconciled"
	// Inferred is a value that has no reading, and follows from the balances.
	Inferred Origin = "inferred"
)

// FromBalances returns the field in which a network gives its value of a measured field, and whether there is one.
func (f Field) FromBalances() (Field, bool) {
	if f < HotIn || f > ColdFlow {
		return f, false
	}
	return ReconciledHotIn + (f - HotIn), true
}

// Used returns the value of a field with which the window was rated, and where it comes from. The origin is empty
// when there is no value.
func (v *Values) Used(f Field) (float64, Origin) {
	balanced, ok := f.FromBalances()
	switch {
	case ok && v.Has(balanced) && v.Has(f):
		return v.Number(balanced), Reconciled
	case ok && v.Has(balanced):
		return v.Number(balanced), Inferred
	case v.Has(f):
		return v.Number(f), Measured
	}
	return 0, ""
}

// AsRated returns the values with those of the balances in the place of the readings.
func (v *Values) AsRated() Values {
	rated := *v
	for f := HotIn; f <= ColdFlow; f++ {
		value, origin := v.Used(f)
		if origin != "" {
			rated.Set(f, value)
		}
	}
	return rated
}

// NetworkLoss is the heat that a network's priced stream lacks at the end of its path, with its price and CO₂.
type NetworkLoss struct {
	LostDuty   *float64 `json:"network_lost_duty_w,omitempty"`
	LossPerDay *float64 `json:"network_loss_per_day,omitempty"`
	CO2PerDay  *float64 `json:"network_co2_kg_per_day,omitempty"`
}

// Network is what the daily values of its exchangers say of a network. Temperatures are the priced stream's at the
// end of its path, and lists are empty, never null.
type Network struct {
	ID           string `json:"id"`
	Name         string `json:"name,omitempty"`
	PricedStream string `json:"priced_stream,omitempty"`
	// Time is the end of the last day that went into it, and so the plan's first day. It is zero before the first.
	Time time.Time `json:"time,omitzero"`
	// Final and CleanFinal are at the recent mean conditions, with today's fouling and with none. The loss is that
	// between them. NoValue says why they are absent.
	Final      *float64 `json:"final_temperature_c,omitempty"`
	CleanFinal *float64 `json:"clean_final_temperature_c,omitempty"`
	NetworkLoss
	NoValue string `json:"no_value,omitempty"`
	// Exchangers has the largest loss first.
	Exchangers []NetworkExchanger `json:"exchangers"`
	Turnaround time.Time          `json:"turnaround,omitzero"`
	Scenario
	// NoPlan says why there is no plan. Notes say what a plan leaves out.
	NoPlan string       `json:"no_plan,omitempty"`
	Notes  []string     `json:"notes"`
	Days   []NetworkDay `json:"days,omitempty"`
}

// NetworkExchanger is one exchanger's part in a network. Its loss is what cleaning it alone would win back.
type NetworkExchanger struct {
	ID string   `json:"id"`
	Rf *float64 `json:"rf_m2k_w,omitempty"`
	NetworkLoss
}

// NetworkDay is one day of the past.
type NetworkDay struct {
	Time  time.Time `json:"time"`
	Final float64   `json:"final_temperature_c"`
	// CleanFinal is that of the clean train at the day's own conditions. It is absent while an exchanger is not rated.
	CleanFinal *float64 `json:"clean_final_temperature_c,omitempty"`
	// Normalised is that of the day's fouling at the conditions of the first days, so that it shows fouling alone.
	Normalised *float64 `json:"normalised_final_temperature_c,omitempty"`
}

// Scenario is a list of cleanings, and what it leads to until the turnaround.
type Scenario struct {
	Plan []PlannedCleaning `json:"plan"`
	// Saving is against doing nothing: FuelSaving less CleaningCost. The fuel counts the heat lost while one is out.
	Saving       *float64 `json:"saving,omitempty"`
	FuelSaving   *float64 `json:"fuel_saving,omitempty"`
	CleaningCost *float64 `json:"cleaning_cost,omitempty"`
	CO2Saving    *float64 `json:"co2_saving_kg,omitempty"`
	// Breaches says which of the network's limits it does not keep.
	Breaches []string      `json:"breaches,omitempty"`
	Forecast []ForecastDay `json:"forecast,omitempty"`
}

// PlannedCleaning takes an exchanger out from Start to End.
type PlannedCleaning struct {
	Exchanger string    `json:"exchanger"`
	Start     time.Time `json:"start"`
	End       time.Time `json:"end"`
	Cost      float64   `json:"cost"`
}

// ForecastDay is one day to come, at the recent mean conditions.
type ForecastDay struct {
	Time    time.Time `json:"time"`
	With    float64   `json:"with_cleanings_c"`
	Without float64   `json:"without_cleanings_c"`
}
