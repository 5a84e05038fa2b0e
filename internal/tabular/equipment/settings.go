package equipment

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/hxmon/hxmon/internal/tabular/cell"
)

// cellTag marks the nodes that come from a list. Their Line and Column are the cell's, and LineComment names it for a person.
const cellTag = "!cell"

// PlaceOf returns where in a list a node comes from, or false for one that is from a config.
func PlaceOf(node *yaml.Node) (string, bool) { return node.LineComment, node.Tag == cellTag }

// exchanger is one row on its way to becoming settings.
type exchanger struct {
	*sheet
	row  row
	root *yaml.Node
	// sides replaces "shell." and "tube." at the start of a key by the side that flows there.
	sides *strings.Replacer
}

func (s *sheet) convert(r row) *exchanger {
	e := &exchanger{sheet: s, row: r}
	e.root = e.node(nil, yaml.MappingNode, "")
	e.findSides()
	for _, c := range s.columns {
		text := r.at(c.index)
		if c.key == "" || c.holdsUnits || isBlank(text) {
			continue
		}
		if err := e.setCell(c, text); err != nil {
			s.fail(r, c, err.Error())
		}
	}
	return e
}

// findSides works out whether the hot stream is in the shell or the tubes, for the columns that go by those names.
func (e *exchanger) findSides() {
	other := map[string]string{shellSide: tubeSide, tubeSide: shellSide}
	hot := cmp.Or(sideNamed(e.text("hot.side")), other[sideNamed(e.text("cold.side"))])
	e.sides = strings.NewReplacer()
	switch hot {
	case shellSide:
		e.sides = strings.NewReplacer("^shell.", "^hot.", "^tube.", "^cold.")
	case tubeSide:
		e.sides = strings.NewReplacer("^shell.", "^cold.", "^tube.", "^hot.")
	}
}

func (e *exchanger) keyOf(c *column) string { return e.sides.Replace("^" + c.key)[1:] }

// text returns the row's cell for a key as the list's columns have it, or nothing.
func (e *exchanger) text(key string) string {
	if c := e.column(key); c != nil && !isBlank(e.row.at(c.index)) {
		return e.row.at(c.index)
	}
	return ""
}

var spreadsheetError = regexp.MustCompile(`^#(?:N/A|NV|[A-Z/0]+[!?])$`)

func (e *exchanger) setCell(c *column, text string) (err error) {
	key, unit := e.keyOf(c), c.unit
	if c.unitsFrom != nil && !isBlank(e.row.at(c.unitsFrom.index)) {
		unit = e.row.at(c.unitsFrom.index)
	}
	side, _, _ := strings.Cut(key, ".")
	switch {
	case spreadsheetError.MatchString(text):
		return fmt.Errorf("the cell holds the spreadsheet's error %s; mend its formula", text)
	case side == shellSide || side == tubeSide:
		return errors.New(`it is not clear whether this is the hot or the cold stream; write "shell" or "tube" in a column "Hot side"`)
	case key != c.key:
		place, _, _ := strings.Cut(c.key, ".")
		e.set(c, side+".side", place)
	}
	switch c.kind {
	case readingCell:
		return e.setReading(c, key, text, unit)
	case fluidCell:
		e.setFluid(c, side, text)
		return nil
	case numberCell:
		text, err = e.quantity(text, "")
	case quantityCell:
		text, err = e.quantity(text, unit)
	case dateCell:
		text, err = e.date(text)
	case arrangementCell:
		text = cmp.Or(choose(arrangements, text), strings.ReplaceAll(text, " ", "-"))
	case sideCell:
		text = cmp.Or(sideNamed(text), text)
	case textCell:
	}
	if strings.HasSuffix(key, ".fluid.api") {
		e.set(c, side+".fluid.type", "petroleum")
	}
	if strings.HasSuffix(key, ".fluid.viscosity") {
		e.setList(c, key, strings.Split(text, ";"))
	} else {
		e.set(c, key, text)
	}
	return err
}

var (
	percentage = regexp.MustCompile(`\d+(?:[.,]\d+)? ?%`)
	// unitAfterTag takes only what cannot be the last word of a tag's name, as C or F could.
	unitAfterTag = regexp.MustCompile(`^(.*?),? +(\S*(?:[°/%]|deg|gpm|bpd|bar|psi|kPa)\S*)$`)
	// tagList separates the tags of a mean. The space keeps an OPC UA id such as ns=2;s=TI101 whole.
	tagList = regexp.MustCompile(`[,;] +| +[&/] +`)
)

func (e *exchanger) setFluid(c *column, side, text string) {
	name := choose(fluids, text)
	if name == "" {
		// The name is for people. It must still keep the side from inheriting another fluid.
		if fluid := e.find(c, side+".fluid"); fluid.Kind == 0 {
			fluid.Kind, fluid.Tag = yaml.ScalarNode, "!!null"
		}
		return
	}
	e.set(c, side+".fluid.type", name)
	if strength := percentage.FindString(text); strength != "" && strings.HasSuffix(name, "glycol") {
		e.set(c, side+".fluid.fraction", strings.ReplaceAll(strength, ",", "."))
	}
}

// setReading reads a constant, or one or several tags with perhaps a unit after them. Quotes make any text one tag.
func (e *exchanger) setReading(c *column, key, text, unit string) error {
	if isAmount(text) {
		constant, err := e.quantity(text, unit)
		e.set(c, key+".value", constant)
		if cell.IsNumber(text) {
			e.noteOnce(e.row, c, "a number here is taken as a constant value; put a tag that is a number in quotes")
		}
		return err
	}
	if parts := lastBrackets.FindStringSubmatch(text); parts != nil && parts[1] != "" && isUnit(parts[2]+parts[3]) {
		text, unit = parts[1], parts[2]+parts[3]
	} else if parts := unitAfterTag.FindStringSubmatch(text); parts != nil && isUnit(parts[2]) {
		text, unit = parts[1], parts[2]
	}
	if unit != "" {
		e.set(c, key+".unit", unit)
	}
	quoted := len(text) > 2 && text[0] == '"' && text[len(text)-1] == '"'
	switch {
	case quoted:
		e.set(c, key+".tag", text[1:len(text)-1])
	case strings.Contains(text, "+"):
		e.setList(c, key+".sum", strings.Split(text, "+"))
	case !tagList.MatchString(text):
		e.set(c, key+".tag", text)
	case strings.HasSuffix(key, "flow") && !strings.Contains(text, "&"):
		return errors.New("it is not clear whether these flows add up; put + between them for their sum, or & for their mean")
	default:
		e.setList(c, key+".mean", tagList.Split(text, -1))
	}
	return nil
}

func (e *exchanger) node(c *column, kind yaml.Kind, value string) *yaml.Node {
	at := e.remark(e.row, c, "")
	return &yaml.Node{Kind: kind, Tag: cellTag, Value: value, Line: at.Row, Column: at.Column, LineComment: at.Place}
}

func (e *exchanger) find(c *column, path string) *yaml.Node {
	return find(e.root, path, e.node(c, 0, ""))
}

// find returns the node at a path, and makes it and the mappings above it if need be, at the place of another. A new node has no Kind.
func find(root *yaml.Node, path string, place *yaml.Node) *yaml.Node {
	node := root
	for key := range strings.SplitSeq(path, ".") {
		if node.Kind != yaml.MappingNode {
			node.Kind, node.Tag, node.Content = yaml.MappingNode, cellTag, nil
		}
		at := indexOf(node, key)
		if at < 0 {
			from := place
			if node == root && key != path {
				from = root // A block such as a side is spread over many columns, so only its row is known.
			}
			child := yaml.Node{Tag: cellTag, Line: from.Line, Column: from.Column, LineComment: from.LineComment}
			name := child
			name.Kind, name.Value = yaml.ScalarNode, key
			at = len(node.Content)
			node.Content = append(node.Content, &name, &child)
		}
		node = node.Content[at+1]
	}
	return node
}

// indexOf returns the place of a key in a mapping's content, or -1.
func indexOf(mapping *yaml.Node, key string) int {
	for at := 0; at+1 < len(mapping.Content); at += 2 {
		if mapping.Content[at].Value == key {
			return at
		}
	}
	return -1
}

// Move gives a setting of a row another path, or removes it for an empty one.
func Move(row *yaml.Node, from, to string) {
	block, key := row, from
	if above, last, nested := strings.Cut(from, "."); nested {
		block, key = find(row, above, row), last
	}
	if at := indexOf(block, key); at >= 0 {
		setting := block.Content[at+1]
		block.Content = slices.Delete(block.Content, at, at+2)
		if to != "" {
			*find(row, to, setting) = *setting
		}
	}
}

func (e *exchanger) set(c *column, path, text string) {
	if node := e.find(c, path); node.Kind != yaml.MappingNode {
		node.Kind, node.Tag, node.Value = yaml.ScalarNode, cellTag, text
	}
}

func (e *exchanger) setList(c *column, path string, items []string) {
	node := e.find(c, path)
	node.Kind, node.Content = yaml.SequenceNode, nil
	for _, item := range items {
		node.Content = append(node.Content, e.node(c, yaml.ScalarNode, strings.TrimSpace(item)))
	}
}

func (e *exchanger) missing(path string) (at Remark, advice string) {
	switch path {
	case "hot", "cold":
		path += ".inlet"
	case "tubes.passes":
		path = "tube_passes"
	}
	key, wantsUnit := strings.CutSuffix(path, ".unit")
	known := slices.IndexFunc(Columns(), func(c Column) bool { return c.Key == key })
	own := slices.IndexFunc(e.columns, func(c *column) bool { return e.keyOf(c) == key && !c.holdsUnits })
	switch {
	case known < 0:
		return e.remark(e.row, nil, ""), ""
	case own < 0:
		return e.remark(e.row, nil, ""), fmt.Sprintf("add a column %q", Columns()[known].Heading)
	case wantsUnit:
		return e.remark(e.header, e.columns[own], ""), fmt.Sprintf("write it in the heading, as in %q, or in brackets after each tag", Columns()[known].Heading)
	}
	return e.remark(e.row, e.columns[own], ""), "fill in this cell"
}
