package config

import (
	"bytes"
	"regexp"

	"go.yaml.in/yaml/v3"
)

// chunkSize is how much of a long exchanger list is parsed at a time. A YAML tree takes twenty times the memory
// of its text, so the whole tree of a large plant would be the daemon's peak.
const chunkSize = 64 << 10

var (
	listHeading = regexp.MustCompile(`(?m)^exchangers:[ \t]*(#.*)?\r?\n`)
	itemStart   = regexp.MustCompile(`^ *-[ \r\n]`)
)

// chunk is some whole items of the exchanger list, and the number of lines above them.
type chunk struct {
	text       []byte
	linesAbove int
}

// splitList takes a long exchanger list in block style out of a file. It leaves empty lines in its place, so the
// rest keeps its line numbers. For any other file it returns no chunks.
func splitList(data []byte) (rest []byte, chunks []chunk) {
	heading := listHeading.FindIndex(data)
	if len(data) < 2*chunkSize || heading == nil {
		return data, nil
	}
	begin, linesAbove := heading[1], bytes.Count(data[:heading[1]], []byte("\n"))
	start, end, lines, dash := begin, begin, 0, []byte(nil)
	for line := range bytes.Lines(data[begin:]) {
		content := bytes.TrimSpace(line)
		if len(content) > 0 && content[0] != '#' {
			if dash == nil && itemStart.Match(line) {
				dash = line[:bytes.IndexByte(line, '-')+1]
			}
			isItem := dash != nil && bytes.HasPrefix(line, dash) && itemStart.Match(line)
			if !isItem && (dash == nil || !bytes.HasPrefix(line, bytes.Repeat([]byte(" "), len(dash)))) {
				break
			}
			if isItem && end-start >= chunkSize {
				chunks = append(chunks, chunk{data[start:end], linesAbove})
				start, linesAbove = end, linesAbove+bytes.Count(data[start:end], []byte("\n"))
			}
		}
		end, lines = end+len(line), lines+1
	}
	if len(chunks) == 0 {
		return data, nil
	}
	return bytes.Join([][]byte{data[:begin], bytes.Repeat([]byte("\n"), lines), data[end:]}, nil), append(chunks, chunk{data[start:end], linesAbove})
}

// eachExchanger visits the items of the exchanger list, from the file's chunks if it has them.
func (s *source) eachExchanger(list value, visit func(item value)) {
	for _, item := range list.list() {
		visit(item)
	}
	for _, c := range s.chunks {
		var document yaml.Node
		if list.set() || yaml.Unmarshal(s.repair(c.text, c.linesAbove), &document) != nil {
			// A chunk does not parse alone when it refers to an anchor, or when it has a mistake.
			list.fail("the list cannot be read in chunks")
			return
		}
		part := list
		part.node = document.Content[0]
		moveDown(part.node, c.linesAbove)
		for _, item := range part.list() {
			visit(item)
		}
	}
}

func moveDown(node *yaml.Node, lines int) {
	node.Line += lines
	for _, child := range node.Content {
		moveDown(child, lines)
	}
}
