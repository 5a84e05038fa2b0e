package table

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const byteOrderMark = "\ufeff"

// codePages are tried in this order.
var codePages = []string{
	"windows-1252", "windows-1250", "windows-1251", "windows-1253", "windows-1254", "windows-1257", "windows-1255",
	"windows-1256", "windows-874", "shift_jis", "gbk", "big5", "euc-kr", "cp850", "cp437", "cp866", "macintosh",
}

// chooseEncoding returns nil for UTF-8, which needs no decoding.
func chooseEncoding(start []byte, options Options) (encoding.Encoding, string, error) {
	if options.Encoding != "" {
		return namedEncoding(options.Encoding, start)
	}
	if wide, name := wideEncoding(start); wide != nil {
		return wide, name, nil
	}
	if isBinary(start[:min(len(start), 1024)]) {
		return nil, "", errNotText
	}
	// The last character may be cut in two.
	whole := start
	if len(start) == headBytes {
		whole = bytes.TrimRightFunc(start, func(r rune) bool { return r == utf8.RuneError })
	}
	if utf8.Valid(whole) || bytes.HasPrefix(start, []byte(byteOrderMark)) {
		return nil, "UTF-8", nil
	}
	return namedEncoding(bestCodePage(start, options.Names), start)
}

// isBinary allows for an occasional control character that gets into a text.
func isBinary(start []byte) bool {
	controls := 0
	for _, b := range start {
		if b < ' ' && b != '\t' && b != '\n' && b != '\r' {
			controls++
		}
	}
	return controls > 2 && controls > len(start)/20
}

// wideEncoding recognises UTF-16 and UTF-32 by their mark, or UTF-16 by the zeros in its digits.
func wideEncoding(start []byte) (encoding.Encoding, string) {
	start = start[:min(len(start), 4096)]
	var zeros [2]int
	for i, b := range start {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch text := string(start); {
	case strings.HasPrefix(text, "\xff\xfe\x00\x00"), strings.HasPrefix(text, "\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), "UTF-32"
	case strings.HasPrefix(text, "\xff\xfe"), zeros[1] > len(start)/4 && zeros[0] <= len(start)/50:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "UTF-16"
	case strings.HasPrefix(text, "\xfe\xff"), zeros[0] > len(start)/4 && zeros[1] <= len(start)/50:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM), "UTF-16"
	}
	return nil, ""
}

// bestCodePage finds the code page under which the text holds most of the wanted names.
func bestCodePage(start []byte, names []string) string {
	names = slices.DeleteFunc(slices.Clone(names), func(name string) bool { return utf8.RuneCountInString(name) == len(name) })
	names = names[:min(len(names), 50)]
	best, bestFound := codePages[0], 0
	for _, page := range codePages {
		if bestFound == len(names) {
			break
		}
		decoding, _, _ := namedEncoding(page, nil) // Every name in the list is known.
		text, _ := decoding.NewDecoder().Bytes(start)
		text = bytes.ToLower(text)
		found := 0
		for _, name := range names {
			if bytes.Contains(text, []byte(strings.ToLower(name))) {
				found++
			}
		}
		if found > bestFound {
			best, bestFound = page, found
		}
	}
	return best
}

func namedEncoding(name string, start []byte) (encoding.Encoding, string, error) {
	switch strings.ReplaceAll(strings.ToLower(name), "-", "") {
	case "utf8":
		return nil, "UTF-8", nil
	case "utf16", "utf32":
		if wide, found := wideEncoding(start); wide != nil {
			return wide, found, nil
		}
	}
	named, err := htmlindex.Get(name)
	if err != nil {
		named, err = ianaindex.IANA.Encoding(name)
	}
	if err != nil || named == nil {
		return nil, "", fmt.Errorf("--encoding %q is not known; use a name such as utf-8, utf-16le, windows-1252 or shift_jis", name)
	}
	return named, name, nil
}

// Text mends a cell of a file that looked like UTF-8 at its start but turns out to be in a code page.
func Text(cell string) string {
	if utf8.ValidString(cell) {
		return cell
	}
	text, _ := charmap.Windows1252.NewDecoder().String(cell) // Every byte decodes to something.
	return text
}
