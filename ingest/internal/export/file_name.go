package export

import (
	"cmp"
	"net/url"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/hxmon/hxmon/internal/tabular/table"
)

// Exports add these to the name of a tag: a few words, dates and times, and the number of a copy. Any other word may
// make it another signal, as in TI101_SP.
const aboutExport = `export|data|trend|history|hist|historian|archive|tag|log|raw|values?|pv|copy|part ?\d+|\(\d+\)|` +
	`(?:19|20)\d\d[\dT_.-]*|\d\d[_.-]\d\d[_.-]20\d\d|(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\d*`

var (
	beforeTag = regexp.MustCompile(`(?i)^(?:(?:` + aboutExport + `)[ _.-]+)*$`)
	afterTag  = regexp.MustCompile(`(?i)^(?:[ _.-]+(?:` + aboutExport + `))*$`)
)

// fileKey reduces a name to its letters and digits, with one mark between them: a file's name cannot hold a slash or a colon.
func fileKey(name string) string {
	return strings.Join(strings.FieldsFunc(fold(name), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }), "_")
}

// ownName returns the config's tag that the table's sheet, file or folder is named after. Failing that, it is the name
// of the sheet, or of the file without its endings.
func (t *Tags) ownName(source *table.Table) string {
	file := strings.TrimSuffix(filepath.Base(source.Path), ".gz")
	stem := strings.TrimSuffix(file, filepath.Ext(file))
	names := []string{source.SheetName, file, stem}
	if afterTag.MatchString("_" + stem) {
		names = append(names, filepath.Base(filepath.Dir(source.Path)))
	}
	for _, name := range names {
		if t.MayName(name) {
			return name
		}
		if column := t.inFileName(name); column != "" {
			return column
		}
	}
	return cmp.Or(source.SheetName, stem)
}

// inFileName returns the longest column that a name holds, with nothing else but what exports add.
func (t *Tags) inFileName(name string) (column string) {
	if unescaped, err := url.PathUnescape(name); err == nil {
		name = unescaped
	}
	var starts, ends []int
	for i := range len(name) + 1 {
		if beforeTag.MatchString(name[:i]) {
			starts = append(starts, i)
		}
		if afterTag.MatchString(name[i:]) {
			ends = append(ends, i)
		}
	}
	for _, start := range starts {
		for _, end := range slices.Backward(ends) {
			if found := t.byFileName[fileKey(name[start:max(start, end)])]; len(found) > len(column) && start < end {
				column = found
			}
		}
	}
	return column
}
