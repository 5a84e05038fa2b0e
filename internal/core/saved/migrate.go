package saved

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/hxmon/hxmon/alerts"
	"github.com/hxmon/hxmon/internal/model/result"
)

// migrations[i] brings version i+1 to the next. It gets the stored JSON, for the members that the document no longer has,
// and the document as the earlier migrations have left it.
var migrations = [...]func(stored []byte, d *document) error{fromVersion1}

const version = len(migrations) + 1

func readDocument(data []byte) (*document, error) {
	var d document
	err := json.Unmarshal(data, &d)
	if d.Version > version || err == nil && d.Version < 1 {
		return nil, fmt.Errorf("it has version %d, and this hxmon reads versions 1 to %d", d.Version, version)
	}
	for ; err == nil && d.Version < version; d.Version++ {
		err = migrations[d.Version-1](data, &d)
	}
	return &d, err
}

// fromVersion1 reads a member for each alert rule, and day sums that went by field number with room for 64.
func fromVersion1(stored []byte, d *document) error {
	var old struct {
		Watch struct {
			LowFt      condition            `json:"low_ft"`
			Imbalance  condition            `json:"imbalance"`
			Fouling    condition            `json:"fouling"`
			Forecast   condition            `json:"fouling_forecast"`
			Infeasible condition            `json:"infeasible"`
			NoData     condition            `json:"no_data"`
			Sensors    map[string]condition `json:"sensors"`

			MeanImbalance movingMean `json:"smooth_imbalance"`
			MeanRf        movingMean `json:"smooth_rf"`
			MeanShift     movingMean `json:"smooth_shift"`
		} `json:"watch"`
		Today struct {
			Sums   [64]float64 `json:"sums"`
			Counts [64]uint16  `json:"counts"`
			// Each block is a 64-bit mask of fields, and a float32 for each of them.
			Blocks []byte `json:"blocks"`
		} `json:"today"`
	}
	if err := json.Unmarshal(stored, &old); err != nil {
		return err
	}
	watch := &old.Watch
	add := func(c condition, kind alerts.Kind, tag string) {
		c.Kind, c.Tag = kind, tag
		d.Conditions = append(d.Conditions, c)
	}
	d.Imbalance = watch.MeanImbalance
	watch.Fouling.Means = [2]movingMean{watch.MeanRf, watch.MeanShift}
	add(watch.LowFt, alerts.LowFt, "")
	add(watch.Imbalance, alerts.Imbalance, "")
	add(watch.Fouling, alerts.Fouling, "")
	add(watch.Forecast, alerts.FoulingForecast, "")
	add(watch.Infeasible, alerts.Infeasible, "")
	add(watch.NoData, alerts.NoData, "")
	for _, name := range slices.Sorted(maps.Keys(watch.Sensors)) {
		add(watch.Sensors[name], alerts.Sensor, name)
	}

	var means [64][]float32
	for rest := old.Today.Blocks; len(rest) >= 8; {
		mask := binary.LittleEndian.Uint64(rest)
		rest = rest[8:]
		for field := range means {
			if mask>>field&1 == 1 && len(rest) >= 4 {
				means[field] = append(means[field], math.Float32frombits(binary.LittleEndian.Uint32(rest)))
				rest = rest[4:]
			}
		}
	}
	d.Today.Fields = map[string]fieldSums{}
	for field := range min(result.NumFields, 64) {
		d.Today.Fields[field.Name()] = fieldSums{old.Today.Sums[field], old.Today.Counts[field], means[field]}
	}
	return nil
}
