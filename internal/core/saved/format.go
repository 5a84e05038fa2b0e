// Package saved holds the stored form of what the core has learned of an exchanger, and its migrations.
//
// The JSON names in this file are part of the store's format. The working structs have none, and are converted to and
// from these, so that renaming one of their fields breaks the build and not the stored data. A member may be added
// without a new version if its zero value is right for older data.
package saved

import (
	"time"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/core/reading"
	"github.com/hxmon/hxmon/internal/model/result"
)

type document struct {
	Version    int           `json:"version"`
	Interval   time.Duration `json:"interval_ns"`
	Tags       []tag         `json:"tags"`
	Usual      usual         `json:"usual"`
	Steadiness steadiness    `json:"steadiness"`
	Imbalance  movingMean    `json:"imbalance"`
	Baseline   *baseline     `json:"baseline,omitempty"`
	Friction   [2]friction   `json:"friction"`
	Today      daySums       `json:"today"`
	Trend      trendState    `json:"trend"`
	Conditions []condition   `json:"conditions"`
}

type tag struct {
	Name      string    `json:"name"`
	Scale     float64   `json:"scale"`
	Offset    float64   `json:"offset"`
	Behaviour behaviour `json:"habits"`
	Series    *series   `json:"lane,omitempty"`
}

type behaviour struct {
	Value            float64 `json:"value"`
	Before           float64 `json:"before"`
	ChangedAt        int64   `json:"changed_at"`
	Changes          int32   `json:"changes"`
	Repeats          int32   `json:"repeats"`
	Step             float64 `json:"step"`
	Resolution       float64 `json:"resolution"`
	Reversals        float64 `json:"reversals"`
	UsualRepeats     float64 `json:"usual_repeats"`
	MostRepeats      float64 `json:"most_repeats"`
	LongestRest      float64 `json:"longest_rest"`
	RestImbalance    float64 `json:"rest_imbalance"`
	HasRestImbalance bool    `json:"has_rest_imbalance"`
	AbnormalRest     bool    `json:"excused"`
	Rising           bool    `json:"rising"`
	Frozen           bool    `json:"frozen"`
}

type series struct {
	Past    []sums `json:"past,omitempty"`
	Current sums   `json:"current"`
}

type sums struct {
	Window int64         `json:"window"`
	Mean   float64       `json:"mean"`
	Low    float64       `json:"low"`
	High   float64       `json:"high"`
	Good   int64         `json:"good"`
	Bad    int64         `json:"bad"`
	Fault  reading.Fault `json:"fault"`
	Last   sample        `json:"last"`
}

type sample struct {
	At    int64         `json:"at"`
	Until int64         `json:"until"`
	Value float64       `json:"value"`
	Fault reading.Fault `json:"fault"`
}

type usual struct {
	Flows   [2]float64 `json:"flows"`
	Span    float64    `json:"span"`
	Duty    float64    `json:"duty"`
	Windows float64    `json:"windows"`
}

type steadiness struct {
	Signals   []signal `json:"signals"`
	SettlesAt int64    `json:"settles_at"`
	Spikes    int      `json:"spikes"`
}

type signal struct {
	Previous   float64 `json:"previous"`
	PreviousAt int64   `json:"previous_at"`
	Anchor     float64 `json:"anchor"`
	MovedAt    int64   `json:"moved_at"`
	Jitter     float64 `json:"jitter"`
	Seen       float64 `json:"seen"`
}

type movingMean struct {
	Value float64 `json:"value"`
	Known bool    `json:"known"`
}

type baseline struct {
	From      time.Time     `json:"from"`
	To        time.Time     `json:"to"`
	Exponents [2]float64    `json:"exponents"`
	Reference result.Flows  `json:"reference_kg_s"`
	Lowest    result.Flows  `json:"lowest_kg_s"`
	Highest   result.Flows  `json:"highest_kg_s"`
	Moments   [4][4]float64 `json:"moments"`
}

type friction struct {
	Sum   float64 `json:"sum"`
	Hours float64 `json:"hours"`
}

type daySums struct {
	Start        int64        `json:"start"`
	End          int64        `json:"end"`
	BlockEnd     int64        `json:"block_end"`
	OKHours      float64      `json:"ok_hours"`
	RunningHours float64      `json:"running_hours"`
	Basis        result.Basis `json:"basis,omitempty"`
	// Fields goes by the fields' names, so there may be any number.
	Fields map[string]fieldSums `json:"fields,omitempty"`
}

type fieldSums struct {
	Sum   float64   `json:"sum,omitempty"`
	Count uint16    `json:"count,omitempty"`
	Means []float32 `json:"means,omitempty"`
}

type trendState struct {
	LastDay      time.Time `json:"last_day,omitzero"`
	LastCleaning time.Time `json:"last_cleaning,omitzero"`
	Points       []point   `json:"points,omitempty"`
	Recent       []day     `json:"recent,omitempty"`
	LostEnergy   float64   `json:"lost_energy_j,omitempty"`
	Balance      balance   `json:"balance"`
}

type point struct {
	At   float64 `json:"t"`
	Rf   float32 `json:"rf"`
	Days float32 `json:"n"`
}

type day struct {
	Start     time.Time    `json:"start"`
	Rf        float64      `json:"rf"`
	Band      float64      `json:"band"`
	U         float64      `json:"u"`
	Imbalance float64      `json:"imbalance"`
	HotWeight float64      `json:"hot_weight"`
	Flows     result.Flows `json:"flows"`
	Duty      float64      `json:"duty"`
	LostDuty  float64      `json:"lost_duty"`
	Hours     float64      `json:"hours"`
}

type balance struct {
	Learned    int          `json:"learned_days"`
	Normal     float64      `json:"normal"`
	NormalBand float64      `json:"normal_band"`
	Scatter    float64      `json:"scatter"`
	Level      float64      `json:"level"`
	Allowed    float64      `json:"allowed"`
	Grown      bool         `json:"grown"`
	Days       []balanceDay `json:"days,omitempty"`
}

type balanceDay struct {
	At        float32 `json:"t"`
	Imbalance float32 `json:"i"`
	Band      float32 `json:"b"`
	HotRf     float32 `json:"h,omitempty"`
	ColdRf    float32 `json:"c,omitempty"`
}

type condition struct {
	Kind  alerts.Kind   `json:"kind"`
	Tag   string        `json:"tag,omitempty"`
	Alert *alerts.Alert `json:"alert,omitempty"`
	Held  time.Duration `json:"held_ns,omitempty"`
	Means [2]movingMean `json:"means,omitzero"`
}
