package export

import (
	"fmt"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/hxmon/hxmon/config"
	"github.com/hxmon/hxmon/ingest/internal/layout"
	"github.com/hxmon/hxmon/internal/model/text"
	"github.com/hxmon/hxmon/internal/tabular/cell"
)

// Tags finds a config's tags under the names that tables have for them.
type Tags struct {
	list []config.Tag
	// exact and folded hold the tags by their column, as written and as fold has it.
	exact, folded map[string][]int32
	// byFileName holds the columns as they could stand in the name of a file. It is empty where two would be the same.
	byFileName map[string]string
}

// NewTags indexes the tags of a config.
func NewTags(list []config.Tag) *Tags {
	t := &Tags{list: list, exact: map[string][]int32{}, folded: map[string][]int32{}, byFileName: map[string]string{}}
	for i, tag := range list {
		t.exact[tag.Column] = append(t.exact[tag.Column], int32(i))
		folded, key := fold(tag.Column), fileKey(tag.Column)
		t.folded[folded] = append(t.folded[folded], int32(i))
		other, taken := t.byFileName[key]
		if taken && other != tag.Column {
			t.byFileName[key] = ""
		} else {
			t.byFileName[key] = tag.Column
		}
	}
	return t
}

func fold(name string) string {
	return strings.ToLower(strings.TrimSpace(text.Plain(norm.NFKC.String(name))))
}

// MayName reports whether a name matches a tag, however loosely.
func (t *Tags) MayName(name string) bool {
	return len(t.list) > 0 && (t.folded[fold(name)] != nil || mayHaveSuffix(name) && t.folded[fold(layout.BareName(name))] != nil)
}

// mayHaveSuffix spares the cells of readings the search for one.
func mayHaveSuffix(name string) bool {
	return name != "" && name[len(name)-1] > '9' || strings.ContainsAny(name, ") ")
}

// match returns the tags that a name stands for, and how loosely: 0 is exact. A name that is one tag's as
// written is never another's in a different case.
func (t *Tags) match(name string) (tags []int32, looseness int) {
	for i, spelling := range []string{name, strings.TrimSpace(name), layout.BareName(name)} {
		if tags := t.exact[spelling]; tags != nil {
			return tags, 2 * i
		}
		if tags := t.folded[fold(spelling)]; tags != nil && i > 0 {
			return tags, 2*i + 1
		}
	}
	return nil, 0
}

// bind gives each tag the series that names it most exactly.
func (e *Export) bind() error {
	type claim struct {
		series    []*Series
		looseness int
	}
	claims := make([]claim, len(e.tags.list))
	for _, series := range e.Series {
		if !series.candidate {
			continue
		}
		tags, looseness := e.tags.match(series.Name)
		for _, tag := range tags {
			if c := &claims[tag]; c.series == nil || looseness < c.looseness {
				*c = claim{[]*Series{series}, looseness}
			} else if looseness == c.looseness {
				c.series = append(c.series, series)
			}
		}
	}
	for tag, c := range claims {
		for _, series := range c.series {
			column := e.tags.list[tag].Column
			if series.Name != c.series[0].Name {
				return fmt.Errorf("%s: the tag %q could be %s or %s; write the right one as its column in the config",
					e.Name, column, cell.Quote(c.series[0].Name), cell.Quote(series.Name))
			}
			if len(series.tags) > 0 && e.tags.list[series.tags[0]].Column != column {
				return fmt.Errorf("%s: %s could be the tag %q or %q; give each its exact column in the config",
					e.Name, cell.Quote(series.Name), e.tags.list[series.tags[0]].Column, column)
			}
			series.tags = append(series.tags, int32(tag))
		}
	}
	for _, series := range e.Series {
		if tags, _ := e.tags.match(series.Name); series.candidate && len(series.tags) == 0 && series.column == layout.None {
			e.warn("rows of %s are left out, because the tag %q has rows under a closer name", cell.Quote(series.Name), e.tags.list[tags[0]].Column)
		}
	}
	return nil
}

// Tags returns the config's tags that the table has.
func (e *Export) Tags() (tags []int32) {
	for _, series := range e.Series {
		tags = append(tags, series.tags...)
	}
	return tags
}

// checkUnits holds the units that the table states against the config.
func (e *Export) checkUnits() error {
	for _, series := range e.Series {
		for _, unit := range series.Units {
			known, err := e.checkUnit(series, unit)
			if err != nil {
				return err
			}
			if !known {
				e.warn("line %d gives %s in %s, a unit that hxmon does not know; it is read in the config's %s",
					unit.Line, cell.Quote(series.Name), cell.Quote(unit.Text), e.tags.list[series.tags[0]].Unit)
			}
		}
	}
	return nil
}

func (e *Export) checkUnit(series *Series, stated layout.Unit) (known bool, err error) {
	if e.options.IgnoreUnits || e.isState(series) {
		return true, nil
	}
	for _, index := range series.tags {
		tag := &e.tags.list[index]
		known, agrees := cell.CompareUnits(stated.Text, tag.Unit)
		if !known {
			return false, nil
		}
		if !agrees {
			return true, e.errorAt(stated.Line, "the file gives %s in %s, but the config says %s; correct the config, or pass --ignore-units if the file is wrong",
				cell.Quote(series.Name), cell.Quote(stated.Text), tag.Unit)
		}
	}
	return true, nil
}

func (e *Export) warn(format string, arguments ...any) {
	e.warnings = append(e.warnings, fmt.Sprintf(format, arguments...))
}

func (e *Export) isState(series *Series) bool {
	return len(series.tags) > 0 && e.tags.list[series.tags[0]].State
}
