// Package config reads hxmon's YAML file into checked values in SI units, with temperatures in °C.
package config

import (
	"fmt"
	"os"
	"time"

	"github.com/hxmon/hxmon/internal/model/units"
)

// Config is a whole config file.
type Config struct {
	Site     string
	Interval time.Duration
	// IntervalSet says that the file gave the interval.
	IntervalSet bool
	// Location is the plant's time zone: for times written without one, for days and for schedules.
	Location *time.Location
	// DataDir, like every path in the file, is resolved against the file's folder.
	DataDir string
	// Currency is the one that the prices name, if they name one.
	Currency string
	// Units is the system, "si" or "us", of everything that people read. Stored and machine-readable values are SI.
	Units string
	Service
	// Brokers is empty when the file serves replay only.
	Brokers    []Broker
	Notifiers  []Notifier
	HTTP       HTTP
	Reports    []Report
	Exchangers []Exchanger
	// Equipment is the path of the list that holds some or all of the exchangers, or empty.
	Equipment string
	Networks  []Network
	// Tags lists each tag that an exchanger uses, once. Readings and samples refer to it by index.
	Tags []Tag
	// Warnings are about settings that are valid but will probably disappoint.
	Warnings []Problem
}

// Tag is one named signal of the plant.
type Tag struct {
	Name string
	// Column is the tag's name in history files. It is Name unless the config says otherwise.
	Column string
	// Unit is the unit that the tag's values come in, as the config spells it.
	Unit string
	// Scale and Offset turn the source's raw value into that unit: value × Scale + Offset. Scale is 0 for a tag that has neither.
	Scale, Offset float64
	// State marks a tag that says on or off. Sources deliver words such as RUN and STOP, or true and false, as 1 and 0.
	State bool
	// MaxAge is how long a value stays valid. MaxAgeSet says that the config gave it, for the tag or for all.
	MaxAge    time.Duration
	MaxAgeSet bool
	// Exchangers holds the indices of the exchangers that use the tag.
	Exchangers []int
}

// SetInterval changes the length of a window, and with it the max_age of the tags that were given none.
func (c *Config) SetInterval(interval time.Duration) {
	// Two intervals bridge one missing sample, and five minutes a gateway's restart.
	const shortestMaxAge = 5 * time.Minute
	c.Interval = interval
	for i := range c.Tags {
		if !c.Tags[i].MaxAgeSet {
			c.Tags[i].MaxAge = max(shortestMaxAge, 2*interval)
		}
	}
}

// Load reads and checks a config file. For mistakes in it, the error is a Problems that lists them all.
func Load(path string) (*Config, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("read the config: %w", err)
	}
	return Parse(data, path)
}

// Parse is Load for a file's content. The path serves messages and relative paths.
func Parse(data []byte, path string) (*Config, error) {
	if rest, chunks := splitList(data); len(chunks) > 0 {
		// Any mistake is reported from a reading of the whole, which no split can have confused.
		if cfg, err := parse(rest, path, chunks); err == nil {
			return cfg, nil
		}
	}
	return parse(data, path, nil)
}

func parse(data []byte, path string, chunks []chunk) (*Config, error) {
	var cfg Config
	file := &source{path: path, chunks: chunks}
	err := file.read(data, func(root value) { root.fields(func(top *section) { cfg = readConfig(top) }) })
	if err != nil {
		return nil, err
	}
	cfg.Warnings = sorted(file.warnings)
	return &cfg, nil
}

func readConfig(top *section) Config {
	cfg := Config{
		Site:     top.key("site").name("plant"),
		Interval: readInterval(top.key("interval")),
		Location: readLocation(top.key("timezone")),
		Units:    oneOf(top.key("units"), "si", "si", "us"),
		DataDir:  top.key("data_dir").path("data"),
	}
	cfg.IntervalSet = top.key("interval").set()
	top.file.location = cfg.Location
	top.file.atmosphere = top.key("atmospheric_pressure").positive(units.PressureDifference, units.Atmosphere)
	cfg.Service = readService(top)
	cfg.Brokers = readBrokers(top.key("mqtt"), cfg.Site)
	cfg.Notifiers = readNotifiers(top.key("notify"))
	cfg.HTTP = readHTTP(top.key("http"))
	cfg.Reports = readReports(top.key("reports"), &cfg)

	plant := plantReader{
		cfg:        &cfg,
		tagIndex:   map[string]int{},
		atmosphere: top.file.atmosphere,
		maxAge:     top.key("max_age").duration(0),
	}
	plant.read(top)
	checkRoutes(top.key("notify"), &cfg)
	return cfg
}

func readInterval(v value) time.Duration {
	interval := v.duration(time.Minute)
	if interval < time.Second || interval > 24*time.Hour || interval%time.Second != 0 {
		v.fail("must be a whole number of seconds from 1s to 24h, such as 1m")
		return time.Minute
	}
	return interval
}

func readLocation(v value) *time.Location {
	return parsed(v, time.UTC, func(name string) (*time.Location, error) {
		location, err := time.LoadLocation(name)
		if err != nil {
			err = fmt.Errorf("%q is not a time zone; use a name such as UTC, Europe/Berlin or America/Chicago", name)
		}
		return location, err
	})
}
