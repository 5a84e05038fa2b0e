package table

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/gzip"
)

// FuzzRows holds the reader to encoding/csv on whatever that package writes, and a glance to the whole row.
func FuzzRows(f *testing.F) {
	f.Add("2025-01-06T00:00:00Z|219.94|137.67||49.71|115.44")
	f.Add(`a "b"|c,d| e|`)
	f.Add("12345678|1234567|1| 2")
	f.Fuzz(func(t *testing.T, text string) {
		for _, separator := range []byte{',', Spaces} {
			for rows := newRows(strings.NewReader(text), separator, 3); rows.Next(); {
				if len(rows.Cells) == 0 {
					t.Fatal("a row has no cells")
				}
			}
		}
		want := append([]string{"first"}, strings.Split(text, "|")...)
		if strings.ContainsAny(text, "\r\n") || len(text) > 1<<15 {
			return
		}
		var written bytes.Buffer
		if err := csv.NewWriter(&written).WriteAll([][]string{want}); err != nil {
			t.Fatal(err)
		}
		full := !strings.Contains(written.String(), `"`) && !slices.Contains(want, "")
		rows := newRows(&written, ',', 0)
		rows.SplitOnlyStart(1, len(want))
		if !rows.Next() || rows.Partial != full {
			t.Fatalf("%q: glanced %v, %v", want, rows.Partial, rows.Err())
		}
		if rows.SplitAll(); !slices.Equal(rows.Cells, want) {
			t.Fatalf("got %q, want %q", rows.Cells, want)
		}
	})
}

func TestALineEndAcrossTwoChunksCountsOnce(t *testing.T) {
	for _, end := range []string{"\r\n", "\r", "\n"} {
		for length := chunkBytes - 2; length <= chunkBytes; length++ {
			rows := newRows(strings.NewReader(strings.Repeat("a", length)+end+"b"+end), ',', 0)
			if !rows.Next() || len(rows.Cells[0]) != length || !rows.Next() || rows.Cells[0] != "b" || rows.Line != 2 || rows.Next() {
				t.Errorf("%q after %d bytes: line %d, %v", end, length, rows.Line, rows.Err())
			}
		}
	}
}

func TestAGzipFileIsHeldToItsRatio(t *testing.T) {
	var member bytes.Buffer
	writer, _ := gzip.NewWriterLevel(&member, gzip.BestCompression)
	_, _ = writer.Write(bytes.Repeat([]byte("\n"), 1<<20))
	_ = writer.Close()
	var tempDir TempDir
	defer func() { _ = tempDir.Remove() }()
	packed := &Table{}
	if err := packed.copyFrom(context.Background(), bytes.NewReader(bytes.Repeat(member.Bytes(), 1000)), &tempDir); err != nil {
		t.Fatal(err)
	}
	packed.gzipped = true
	source, err := packed.source()
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = source.file.Close() }()
	if read, err := io.Copy(io.Discard, source); !errors.Is(err, errRatio) || read > 2*ratioFloor {
		t.Errorf("read %d bytes, then %v", read, err)
	}
}

func TestAWorkbookIsRefusedByItsStatedSize(t *testing.T) {
	for size, want := range map[uint64]string{1 << 30: "times its size", 1 << 40: "limit of 8 GiB"} {
		var packed bytes.Buffer
		archive := zip.NewWriter(&packed)
		if _, err := archive.CreateRaw(&zip.FileHeader{Name: "xl/workbook.xml", UncompressedSize64: size}); err != nil || archive.Close() != nil {
			t.Fatal(err)
		}
		var tempDir TempDir
		_, err := Open(context.Background(), "-", Options{Stdin: &packed}, &tempDir)
		if err = errors.Join(err, tempDir.Remove()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%d bytes: %v", size, err)
		}
	}
}
