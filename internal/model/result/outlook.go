package result

import (
	"time"

	"github.com/hxmon/hxmon/rating"
)

// Cleaning is a cleaning that the trend revealed or that a person recorded.
type Cleaning struct {
	Time     time.Time `json:"time"`
	Recorded bool      `json:"recorded"`
	By       string    `json:"by,omitempty"`
	Note     string    `json:"note,omitempty"`
	// RfBefore and RfAfter are known for detected cleanings.
	RfBefore *float64 `json:"rf_before_m2k_w,omitempty"`
	RfAfter  *float64 `json:"rf_after_m2k_w,omitempty"`
}

// Outlook is what the daily trend says about one exchanger. It changes once a day and at a cleaning.
type Outlook struct {
	// Time is the start of the last day that went into it; zero before the first.
	Time time.Time `json:"time,omitzero"`
	// Rf is the present level of the trend, and LimitUsed is that over the fouling limit.
	Rf            *float64  `json:"rf_m2k_w,omitempty"`
	RfUncertainty *float64  `json:"rf_uncertainty_m2k_w,omitempty"`
	LimitUsed     *float64  `json:"limit_used,omitempty"`
	LastCleaning  time.Time `json:"last_cleaning,omitzero"`
	// RecentRate is the growth of Rf a day over the last ten days.
	RecentRate *float64 `json:"recent_rate_m2k_w_per_day,omitempty"`
	// Doubted says that a setup alert stands, so there is no forecast or price.
	Doubted bool `json:"doubted,omitempty"`
	// OlderSettingsUntil is the end of the history that was rated under other settings, and is left out.
	OlderSettingsUntil time.Time `json:"older_settings_until,omitzero"`
	// Forecast is nil when the data cannot carry one; NoForecast then says why.
	Forecast   *Forecast  `json:"forecast"`
	NoForecast string     `json:"no_forecast,omitempty"`
	Economics  *Economics `json:"economics,omitempty"`
}

// Doubt takes from the outlook what must not be acted on while a setup alert stands.
func (o *Outlook) Doubt() {
	o.Doubted = true
	o.Forecast, o.Economics = nil, nil
	o.NoForecast = "the results are in doubt; see the setup alert"
}

// The models of a forecast.
const (
	Linear     = "linear"
	Asymptotic = "asymptotic"
)

// Forecast is the growth of Rf since the last cleaning, and where it meets the limit.
type Forecast struct {
	Model string `json:"model"`
	// LimitAt is nil when the limit is never reached, or none is set. It lies in the past once the limit is passed.
	LimitAt *time.Time `json:"limit_at"`
	// Earliest and Latest bound LimitAt at 95%. Nil means never.
	Earliest *time.Time `json:"earliest"`
	Latest   *time.Time `json:"latest"`
	// The curve starts at Origin with Rf0 and the slope RatePerDay. The asymptotic one levels off
	// with the time constant TauDays.
	Origin     time.Time `json:"origin"`
	Rf0        float64   `json:"rf0_m2k_w"`
	RatePerDay float64   `json:"rate_m2k_w_per_day"`
	TauDays    float64   `json:"tau_days,omitempty"`
	// Days is the number of daily values behind the fit.
	Days int `json:"days"`
}

// At is the fitted Rf at a time.
func (f *Forecast) At(t time.Time) float64 {
	return f.Rf0 + f.RatePerDay*rating.FoulingGrowth(t.Sub(f.Origin).Hours()/24, f.TauDays)
}

// Economics is what fouling costs. Money is in the configured currency.
type Economics struct {
	// LostDuty is against the clean unit at the present conditions.
	LostDuty float64 `json:"lost_duty_w"`
	// The values below are absent without the prices or factors that they need.
	LossPerDay        *float64 `json:"loss_per_day,omitempty"`
	LossSinceCleaning *float64 `json:"loss_since_cleaning,omitempty"`
	CO2PerDay         *float64 `json:"co2_kg_per_day,omitempty"`
	CO2SinceCleaning  *float64 `json:"co2_kg_since_cleaning,omitempty"`
	// CleaningGain is what cleaning now saves over the next year, less its cost. It ranks a plant's exchangers.
	CleaningGain *float64 `json:"cleaning_gain,omitempty"`
	// BestCleaning is the date with the lowest mean cost per day of the cycle; NoBestCleaning says why there is none.
	BestCleaning   *time.Time `json:"best_cleaning,omitempty"`
	NoBestCleaning string     `json:"no_best_cleaning,omitempty"`
	// NetworkLoss is what its network's priced stream would gain if this exchanger alone were clean.
	NetworkLoss
}
