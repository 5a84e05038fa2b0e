package initconfig

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/hxmon/hxmon/internal/tabular/equipment"
)

func isList(path string) bool { return hasEnding(path, ".csv") || hasEnding(path, ".xlsx") }

func hasEnding(path, ending string) bool { return strings.EqualFold(filepath.Ext(path), ending) }

// blankList returns a list with the usual headings and no row. A workbook names the further ones on a second sheet.
func blankList(path string) ([]byte, error) {
	var headings []string
	further := [][]string{
		{"Add any of these as a column, and change any unit. A cell under a temperature or a flow holds its tag."},
		{"Heading", "Key in a config"},
	}
	for _, column := range equipment.Columns() {
		if column.Usual {
			headings = append(headings, column.Heading)
		} else {
			further = append(further, []string{column.Heading, column.Key})
		}
	}
	if hasEnding(path, ".csv") {
		return []byte(strings.Join(headings, ",") + "\r\n"), nil
	}

	const sheet, columnWidth, helpWidth = "Exchangers", 16, 36
	workbook := excelize.NewFile()
	heading, styleErr := workbook.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}, Alignment: &excelize.Alignment{WrapText: true, Vertical: "top"}})
	_, sheetErr := workbook.NewSheet(equipment.HelpSheet)
	lastColumn, columnErr := excelize.ColumnNumberToName(len(headings))
	err := errors.Join(styleErr, sheetErr, columnErr,
		workbook.SetSheetName(workbook.GetSheetName(0), sheet),
		workbook.SetSheetRow(sheet, "A1", &headings),
		workbook.SetRowStyle(sheet, 1, 1, heading),
		workbook.SetColWidth(sheet, "A", lastColumn, columnWidth),
		workbook.SetPanes(sheet, &excelize.Panes{Freeze: true, XSplit: 1, YSplit: 1, TopLeftCell: "B2", ActivePane: "bottomRight"}),
		workbook.SetRowStyle(equipment.HelpSheet, 2, 2, heading),
		workbook.SetColWidth(equipment.HelpSheet, "A", "B", helpWidth))
	for i, row := range further {
		err = errors.Join(err, workbook.SetSheetRow(equipment.HelpSheet, fmt.Sprint("A", i+1), &row))
	}
	content, writeErr := workbook.WriteToBuffer()
	if err = errors.Join(err, writeErr); err != nil {
		return nil, err
	}
	return content.Bytes(), nil
}
