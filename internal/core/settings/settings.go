// Package settings takes the fingerprint of the settings that decide an exchanger's results.
//
// Stores keep fingerprints, so a config that has not been edited must give the same one in every later release.
// A field that is zero therefore counts as absent, and a new field must be zero unless the file sets it.
package settings

import (
	"crypto/sha256"
	"fmt"
	"reflect"
	"time"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/internal/core/reading"
	"github.com/hxmon/hxmon/internal/model/fluid"
	"github.com/hxmon/hxmon/internal/model/result"
	"github.com/hxmon/hxmon/rating"
)

// ignored names the fields that move neither U nor Rf. Every other field counts, so a new one needs no mention here.
var ignored = map[string]bool{
	"ID": true, "Name": true, "Labels": true, "Alerts": true, "Economics": true, "Earlier": true, "Network": true, "Stream": true,
	"FoulingLimit": true, "CleanUAccuracy": true, "MinFlow": true, "Running": true, "PressureDrop": true, "CleanPressureDrop": true,
}

// probes are the temperatures, in °C, at which a fluid's properties stand for the fluid.
var probes = []float64{-20, 10, 40, 70, 100, 140, 180, 230, 280, 340, 400}

// Of returns the fingerprint of an exchanger of the config, or of one of its earlier states.
func Of(cfg *config.Config, e *config.Exchanger) result.Settings {
	// Accuracies move a result only where they weigh the two duties against each other.
	rated := description{accuracies: e.DutyBasis == rating.Auto && e.Hot.Flow != nil && e.Cold.Flow != nil || e.Network != ""}
	rated.add("", reflect.ValueOf(e))
	for i := range cfg.Networks {
		if cfg.Networks[i].ID == e.Network {
			rated.addNetwork(cfg, &cfg.Networks[i])
		}
	}
	var read description
	read.addReadings(cfg, e)
	return result.SettingsOf(rated.digest(), read.digest())
}

// description is settings as text, a line each.
type description struct {
	text       []byte
	accuracies bool
}

// digest is short, because every result bears it. Two settings share one by chance once in 16 million.
func (d *description) digest() string {
	sum := sha256.Sum256(d.text)
	return fmt.Sprintf("%x", sum[:3])
}

// number keeps six digits, so that the same value in another unit, or on another processor, is the same setting.
func (d *description) number(path string, value float64) {
	if value != 0 {
		d.text = fmt.Appendf(d.text, "%s=%.6g\n", path, value)
	}
}

func (d *description) add(path string, v reflect.Value) {
	if v.IsZero() {
		return
	}
	switch value := v.Interface().(type) {
	case time.Time:
		d.text = fmt.Appendf(d.text, "%s=%d\n", path, value.Unix())
	case *config.Reading:
		d.number(path, value.Constant)
		if d.accuracies {
			d.number(path+".Accuracy", value.Accuracy)
			d.number(path+".RelativeAccuracy", value.RelativeAccuracy)
		}
	case config.Fluid:
		for _, at := range probes {
			cp, _ := value.Cp(at, at+1)
			d.number(path, cp)
		}
	case *fluid.Transport:
		for _, at := range probes {
			viscosity, _ := value.Viscosity(at)
			d.number(path+".Viscosity", viscosity)
			if value.HasConductivity() {
				conductivity, _ := value.Conductivity(at)
				d.number(path+".Conductivity", conductivity)
			}
		}
	default:
		d.addParts(path, v)
	}
}

func (d *description) addParts(path string, v reflect.Value) {
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface:
		d.add(path, v.Elem())
	case reflect.Struct:
		for field, value := range v.Fields() {
			if field.IsExported() && !ignored[field.Name] && (d.accuracies || field.Name != "PropertyAccuracy") {
				d.add(path+"."+field.Name, value)
			}
		}
	case reflect.Slice, reflect.Array:
		for i := range v.Len() {
			d.add(fmt.Sprint(path, ".", i), v.Index(i))
		}
	case reflect.Float64:
		d.number(path, v.Float())
	default:
		d.text = fmt.Appendf(d.text, "%s=%v\n", path, v)
	}
}

// addNetwork describes what the balances that complete a member's readings depend on.
func (d *description) addNetwork(cfg *config.Config, network *config.Network) {
	d.add("Streams", reflect.ValueOf(network.Streams))
	for _, unit := range network.Exchangers {
		member := cfg.Exchangers[unit].At(time.Time{})
		d.addReadings(cfg, member)
		for _, side := range []*config.Side{&member.Hot, &member.Cold} {
			d.add("Fluid", reflect.ValueOf(&side.Fluid).Elem())
			d.add("Readings", reflect.ValueOf([]*config.Reading{side.Inlet, side.Outlet, side.Flow}))
		}
	}
}

// addReadings describes how samples become the readings that the store keeps.
func (d *description) addReadings(cfg *config.Config, e *config.Exchanger) {
	for role := range reading.NumRoles {
		r := role.Of(e)
		if r == nil || len(r.Tags) == 0 || r.Measures == config.PressureDifference || role == reading.Running {
			continue
		}
		path := role.Field().Name()
		for _, tag := range r.Tags {
			d.text = fmt.Appendf(d.text, "%s=%q %s %t\n", path, cfg.Tags[tag].Name, r.Measures, r.Sum)
			d.number(path+".Tag.Scale", cfg.Tags[tag].Scale)
			d.number(path+".Tag.Offset", cfg.Tags[tag].Offset)
		}
		d.number(path+".Scale", r.Scale)
		d.number(path+".Offset", r.Offset)
		if r.Measures == config.VolumeFlow {
			side := role.Side().Of(e)
			d.text = append(d.text, side.MeteredAt...)
			for _, at := range probes {
				density, _ := side.Fluid.Density(at)
				d.number(path+".Density", density)
			}
		}
	}
}
