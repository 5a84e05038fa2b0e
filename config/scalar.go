package config

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"

	"go.yaml.in/yaml/v3"

	"github.com/hxmon/hxmon/internal/model/suggest"
	"github.com/hxmon/hxmon/internal/model/text"
	"github.com/hxmon/hxmon/internal/model/units"
	"github.com/hxmon/hxmon/internal/tabular/equipment"
)

var (
	environmentReference = regexp.MustCompile(`\$?\$\{([A-Za-z_]\w*)(:-[^}]*)?\}`)
	placeholder          = regexp.MustCompile(`\{\w+\}`)
)

// scalar returns the setting's text with its references filled in. They are filled after parsing, so a
// variable's content is never read as YAML.
func (v value) scalar() (string, bool) {
	if !v.set() {
		return "", false
	}
	if v.node.Kind != yaml.ScalarNode {
		v.fail("must be a single value, not a list or a block; quote a value that starts with { or [")
		return "", false
	}
	text, complete := v.node.Value, true
	// The text of a list stays text: whoever keeps it may not read the environment.
	if _, inList := equipment.PlaceOf(v.node); inList || !strings.Contains(text, "{") {
		return text, true
	}
	text = environmentReference.ReplaceAllStringFunc(text, func(reference string) string {
		if strings.HasPrefix(reference, "$$") {
			return reference[1:]
		}
		parts := environmentReference.FindStringSubmatch(reference)
		content, defined := os.LookupEnv(parts[1])
		if content == "" && parts[2] != "" {
			return parts[2][len(":-"):]
		}
		if !defined {
			v.fail("the environment variable %s is not set; set it, or give a default as in ${%s:-value}", parts[1], parts[1])
			complete = false
		}
		return content
	})
	if v.vars != nil {
		text = placeholder.ReplaceAllStringFunc(text, func(reference string) string {
			content, defined := v.vars[reference[1:len(reference)-1]]
			if !defined {
				v.fail("%s has no value for %s; set it under the exchanger's vars", reference, v.vars["id"])
				complete = false
			}
			return content
		})
	}
	return text, complete
}

// plain is scalar for a number, unit or choice, in which a typographic dash or space stands for the keyboard's.
func (v value) plain() (string, bool) {
	written, ok := v.scalar()
	return text.Plain(written), ok
}

// parsed reads a setting with a parser. It returns the fallback for one that is absent, or that the parser refuses.
func parsed[T any](v value, fallback T, parse func(text string) (T, error)) T {
	text, ok := v.plain()
	if !ok {
		return fallback
	}
	result, err := parse(text)
	if err != nil {
		v.fail("%v", err)
		return fallback
	}
	return result
}

func (v value) text(fallback string) string {
	if text, ok := v.scalar(); ok {
		return text
	}
	return fallback
}

// name reads text that labels something in logs, pages and InfluxDB.
func (v value) name(fallback string) string {
	text, ok := v.scalar()
	if !ok {
		return fallback
	}
	if strings.TrimSpace(text) == "" || strings.ContainsFunc(text, unicode.IsControl) {
		v.fail("must not be empty or hold line breaks, tabs or other control characters")
		return fallback
	}
	return text
}

// texts reads a list of texts, or one.
func (v value) texts() []string {
	var texts []string
	for _, item := range v.list() {
		if text, ok := item.scalar(); ok {
			texts = append(texts, text)
		}
	}
	return texts
}

// path reads a file name, relative to the config file's folder.
func (v value) path(fallback string) string {
	path := v.text(fallback)
	if path == "" || filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(filepath.Dir(v.file.path), path)
}

// oneOf reads one of the choices, in any letter case.
func oneOf[T ~string](v value, fallback T, choices ...T) T {
	return parsed(v, fallback, func(text string) (T, error) {
		var names []string
		for _, choice := range choices {
			if strings.EqualFold(strings.TrimSpace(text), string(choice)) {
				return choice, nil
			}
			names = append(names, string(choice))
		}
		return "", fmt.Errorf("%q is not known; %s", text, suggest.Hint(text, names))
	})
}

func (v value) boolean(fallback bool) bool {
	return parsed(v, fallback, func(text string) (bool, error) {
		switch strings.ToLower(text) {
		case "true", "yes", "on":
			return true, nil
		case "false", "no", "off":
			return false, nil
		}
		return false, fmt.Errorf("%q must be true or false", text)
	})
}

func (v value) integer(fallback, lowest, highest int) int {
	return parsed(v, fallback, func(text string) (int, error) {
		number, err := strconv.Atoi(text)
		if err != nil || number < lowest || number > highest {
			return 0, fmt.Errorf("%q must be a whole number from %d to %d", text, lowest, highest)
		}
		return number, nil
	})
}

// number reads a number that has no unit.
func (v value) number(fallback, lowest, highest float64) float64 {
	return parsed(v, fallback, func(text string) (float64, error) {
		number, rest, err := units.Split(text)
		if err == nil && (rest != "" || number < lowest || number > highest) {
			err = fmt.Errorf("%q must be a plain number from %g to %g", text, lowest, highest)
		}
		return number, err
	})
}

// share reads "5%" or 0.05, above 0 and at most 100%.
func (v value) share(fallback float64) float64 {
	return parsed(v, fallback, func(text string) (float64, error) {
		share, err := units.Parse(text, units.Fraction)
		if err != nil || share <= 0 || share > 1 {
			return 0, fmt.Errorf("%q must be a share above 0 and at most 100%%, written as 5%% or 0.05", text)
		}
		return share, nil
	})
}

// quantity reads a number with its unit. A bare number is a mistake: 2.3 is as likely kJ/kgK as J/kgK.
func (v value) quantity(kinds ...units.Kind) (float64, units.Unit, bool) {
	text, ok := v.plain()
	if !ok {
		return 0, units.Unit{}, false
	}
	quantity, unit, err := units.ParseWithUnit(text, kinds...)
	if err != nil {
		v.fail("%v", err)
	}
	return quantity, unit, err == nil
}

// positive reads a quantity above zero.
func (v value) positive(kind units.Kind, fallback float64) float64 {
	return parsed(v, fallback, func(text string) (float64, error) {
		quantity, _, err := units.ParseWithUnit(text, kind)
		if err == nil && quantity <= 0 {
			err = errors.New("must be above zero")
		}
		return quantity, err
	})
}

// duration reads a length of time that is not negative.
func (v value) duration(fallback time.Duration) time.Duration {
	return parsed(v, fallback, units.ParseDuration)
}

// bytes reads a size such as 512MB or 2GiB.
func (v value) bytes(fallback int64) int64 {
	sizes := map[string]float64{"b": 1, "kb": 1e3, "mb": 1e6, "gb": 1e9, "tb": 1e12, "kib": 1 << 10, "mib": 1 << 20, "gib": 1 << 30}
	return parsed(v, fallback, func(text string) (int64, error) {
		number, unit, err := units.Split(text)
		size := number * sizes[strings.ToLower(unit)]
		if err != nil || size < 1 || size > math.MaxInt64/2 {
			return 0, fmt.Errorf("%q is not a size; write it as in 512MB or 2GB", text)
		}
		return int64(size), nil
	})
}

// instant reads a date or a time. One without a zone is in the plant's.
func (v value) instant() time.Time {
	return parsed(v, time.Time{}, func(text string) (time.Time, error) { return units.ParseTime(text, v.file.location) })
}
