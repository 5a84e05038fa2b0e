package table

import (
	"archive/zip"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// openWorkbook copies each visible sheet, or the named one, to a CSV file, because reading a workbook
// is slow and a table is read more than once.
func (t *Table) openWorkbook(ctx context.Context, options Options, tempDir *TempDir) (tables []*Table, err error) {
	wanted := options.Sheet
	if t.gzipped {
		source, err := t.source()
		if err == nil {
			err = errors.Join(t.copyFrom(ctx, source, tempDir), source.file.Close())
		}
		if err != nil {
			return nil, err
		}
	}
	if err := checkArchive(t.file); err != nil {
		return nil, err
	}
	dir, err := tempDir.Dir()
	if err != nil {
		return nil, err
	}
	// The library indexes by numbers that it finds in the file, and does not check them all.
	defer func() {
		if cause := recover(); cause != nil {
			tables, err = nil, damagedWorkbook(fmt.Errorf("%v", cause))
		}
	}()
	workbook, err := excelize.OpenFile(t.file, excelize.Options{RawCellValue: true, UnzipSizeLimit: maxWorkbook, TmpDir: dir})
	if err != nil {
		return nil, damagedWorkbook(err)
	}
	defer func() { _ = workbook.Close() }()
	properties, err := workbook.GetWorkbookProps()
	if err != nil {
		return nil, damagedWorkbook(err)
	}
	for _, name := range workbook.GetSheetList() {
		if visible, _ := workbook.GetSheetVisible(name); wanted == "" && !visible || wanted != "" && !strings.EqualFold(name, wanted) {
			continue
		}
		sheet := &Table{
			Name: fmt.Sprintf("%s, sheet %q", t.Name, name), Path: t.Path, Form: "xlsx", Separator: ',',
			Sheet: true, SheetName: name, From1904: properties.Date1904 != nil && *properties.Date1904,
		}
		var shown [][]string
		if options.Percentages {
			shown, _ = workbook.GetRows(name, excelize.Options{RawCellValue: false}) // Copying reports a sheet that cannot be read.
		}
		if err := sheet.copySheet(ctx, workbook, shown, tempDir); err != nil {
			return nil, err
		}
		tables = append(tables, sheet)
	}
	if len(tables) == 0 {
		return nil, fmt.Errorf("no such sheet; give --sheet one of %q", workbook.GetSheetList())
	}
	return tables, nil
}

func damagedWorkbook(cause error) error {
	return fmt.Errorf("the workbook is damaged or cut short (%w); save it again", cause)
}

// checkArchive refuses, from its table of contents alone, a zip file that is no workbook or too large.
func checkArchive(path string) error {
	archive, err := zip.OpenReader(path)
	if err != nil {
		return damagedWorkbook(err)
	}
	defer func() { _ = archive.Close() }()
	var packed, unpacked int64
	for _, part := range archive.File {
		packed += int64(min(part.CompressedSize64, maxWorkbook))
		unpacked += int64(min(part.UncompressedSize64, maxWorkbook+1))
	}
	switch {
	case !slices.ContainsFunc(archive.File, func(part *zip.File) bool { return strings.HasSuffix(part.Name, "workbook.xml") }):
		return errors.New("this is a zip archive but no xlsx workbook; unpack it, or save it as xlsx or CSV")
	case unpacked > maxWorkbook:
		return fmt.Errorf("the workbook unpacks to more than the limit of %d GiB; save its sheets as CSV", maxWorkbook>>30)
	case tooDense(packed, unpacked):
		return errRatio
	}
	return nil
}

// copySheet writes one line a row, so that line numbers in messages are the sheet's row numbers. Shown holds the cells as
// they are formatted, or nothing.
func (t *Table) copySheet(ctx context.Context, workbook *excelize.File, shown [][]string, tempDir *TempDir) (err error) {
	rows, err := workbook.Rows(t.SheetName)
	if err != nil {
		return damagedWorkbook(err)
	}
	defer func() { _ = rows.Close() }()
	file, err := tempDir.Create()
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	lines := csv.NewWriter(file)
	oneLine := strings.NewReplacer("\r\n", " ", "\n", " ", "\r", " ")
	for row := 0; rows.Next() && ctx.Err() == nil; row++ {
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return damagedWorkbook(err)
		}
		for i, text := range cells {
			cells[i] = oneLine.Replace(text)
			if row < len(shown) && i < len(shown[row]) && strings.HasSuffix(shown[row][i], "%") {
				cells[i] = asPercentage(cells[i])
			}
		}
		if err := lines.Write(cells); err != nil {
			return err
		}
	}
	if err := rows.Error(); err != nil {
		return damagedWorkbook(err)
	}
	lines.Flush()
	t.file = file.Name()
	t.Size, err = file.Seek(0, io.SeekCurrent)
	return errors.Join(err, lines.Error(), ctx.Err())
}

func asPercentage(text string) string {
	const digits = 12 // Fewer than a float has, which hides the error of the multiplication.
	if share, err := strconv.ParseFloat(text, 64); err == nil {
		return strconv.FormatFloat(100*share, 'g', digits, 64) + "%"
	}
	return text
}
