package config

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/hxmon/hxmon/internal/tabular/cell"
	"github.com/hxmon/hxmon/internal/tabular/equipment"
)

// FromEquipment returns the config that has an equipment list, CSV or xlsx, and nothing else. For mistakes in the list,
// the error is a Problems that names the sheet, row and column of each.
func FromEquipment(path string) (*Config, error) {
	name := strings.ReplaceAll(filepath.Base(path), "${", "$${")
	return Parse(fmt.Appendf(nil, "equipment: %+q", name), path)
}

// listSource is the equipment list being read.
type listSource struct {
	path string
	// missing says where in the present row an absent setting belongs, and what to do about it.
	missing func(path string) (at equipment.Remark, advice string)
}

// readEquipment visits the rows of the equipment list as if they were items of the exchanger list.
func (p *plantReader) readEquipment(v, exchangers value, visit func(item value)) {
	var options equipment.Options
	name := v
	if v.isMapping() {
		v.fields(func(s *section) {
			name = s.key("file").required("exchangers.xlsx")
			options.Sheet, options.Encoding = s.key("sheet").name(""), s.key("encoding").name("")
			options.Mark = map[string]cell.Mark{"point": cell.Point, "comma": cell.Comma}[oneOf(s.key("decimal"), "", "point", "comma")]
		})
	}
	if !name.set() || name.name("") == "" {
		return
	}
	file := v.file
	p.cfg.Equipment = name.path("")
	if p.cfg.Equipment == "-" {
		name.fail("a list is read again at each reload, so it must be a file and not standard input")
		return
	}
	file.list.path = p.cfg.Equipment
	list, err := equipment.Open(file.list.path, options)
	if err != nil {
		file.problems = append(file.problems, Problem{File: file.list.path, Message: listAdvice.Replace(strings.TrimPrefix(err.Error(), file.list.path+": "))})
		return
	}
	list.Each(func(settings *yaml.Node, missing func(string) (equipment.Remark, string)) {
		file.list.missing = missing
		row := value{file: file, node: settings, at: settings, parent: &exchangers}
		p.fitToInherited(row)
		visit(row)
	})
	file.list.missing = nil
	for _, remark := range list.Mistakes {
		file.problems = append(file.problems, file.list.problem(remark))
	}
	for _, remark := range list.Notes {
		file.warnings = append(file.warnings, file.list.problem(remark))
	}
	if len(p.cfg.Exchangers) == 0 && len(list.Mistakes) == 0 {
		file.problems = append(file.problems, Problem{File: file.list.path, Message: "no exchanger is listed; fill in a row for each below the header"})
	}
}

// fitToInherited settles the two cells whose meaning depends on the row's template and the defaults.
func (p *plantReader) fitToInherited(row value) {
	s := p.inherit(row).section()
	// The passes belong with the tubes, wherever those are described.
	if passes := row.section().key("tube_passes"); passes.set() && s.key("tubes").set() {
		equipment.Move(row.node, "tube_passes", "tubes.passes")
	}
	// A name such as "Crude" rules out inherited water, but may well be that of an inherited oil or table.
	for _, name := range []string{"hot", "cold"} {
		side := s.key(name)
		if !side.isMapping() {
			continue
		}
		if own := side.section().key("fluid"); own.node != nil && !own.set() && len(own.under) > 0 {
			own.node = own.under[0]
			if inherited := own.section(); inherited.has(fluidTable, "api") {
				equipment.Move(row.node, name+".fluid", "")
			}
		}
	}
}

// listAdvice turns the flags that messages about a table name into the keys that a list has for them.
var listAdvice = strings.NewReplacer("--encoding", "the key encoding", "--sheet", "the key sheet")

func (l *listSource) problem(remark equipment.Remark) Problem {
	return Problem{File: l.path, Line: remark.Row, Column: remark.Column, Cell: remark.Place, Message: remark.Message}
}

// yamlAdvice matches the end of a message that shows how to add a setting to a config.
var yamlAdvice = regexp.MustCompile(`; add it, as in [^.]*(\.\d[^.]*)*`)

// place moves a problem with a value to the list, if that is where the value comes from.
func (l *listSource) place(problem Problem, v value) Problem {
	place, inList := equipment.PlaceOf(v.at)
	if !inList {
		return problem
	}
	problem.File, problem.Cell = l.path, place
	if _, path, found := strings.Cut(problem.Key, "]."); found && !v.set() && l.missing != nil {
		if at, advice := l.missing(path); advice != "" {
			problem.Line, problem.Column, problem.Cell = at.Row, at.Column, at.Place
			problem.Message = yamlAdvice.ReplaceAllLiteralString(problem.Message, "; "+advice)
		}
	}
	return problem
}
