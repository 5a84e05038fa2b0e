// Package testtable reads tables of reference values for tests.
package testtable

import (
	"bytes"
	"encoding/csv"
	"os"
	"strconv"
	"testing"
)

// Row holds the cells of one row by their headings.
type Row map[string]string

// Number returns a cell's number, or zero for an empty one.
func (r Row) Number(heading string) float64 {
	number, _ := strconv.ParseFloat(r[heading], 64)
	return number
}

// Read returns the rows of a CSV file, and fails the test unless there are as many as expected.
func Read(t testing.TB, path string, count int) []Row {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	records, err := csv.NewReader(bytes.NewReader(data)).ReadAll()
	if err != nil || len(records) != count+1 {
		t.Fatalf("%s has %d lines, want %d rows and their headings: %v", path, len(records), count, err)
	}
	rows := make([]Row, count)
	for i := range rows {
		rows[i] = Row{}
		for column, heading := range records[0] {
			rows[i][heading] = records[i+1][column]
		}
	}
	return rows
}
