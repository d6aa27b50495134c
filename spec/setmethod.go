package spec

import (
	"slices"
	"strings"

	"gopkg.in/yaml.v3"
)

// SetMethod returns source with m as its method block, in place of any that it
// had. Comments, line ends, the encoding and all other bytes stay as they were.
// The spec need only be a YAML mapping. The error is of type Errors, without a file's name.
func SetMethod(source []byte, m Method) ([]byte, error) {
	text, root, errs := load(source)
	if errs != nil {
		return nil, errs.finish("", text)
	}
	if root.Kind != yaml.MappingNode || len(root.Content) == 0 {
		return nil, Errors{errorAt(placeOf(root), "the spec must be a mapping with a variable and an objective")}.finish("", text)
	}
	raw := string(narrow(source))
	body := strings.TrimLeft(raw, byteOrderMark)
	e := editor{lines: splitLines(body), root: root, newline: "\n"}
	if end := e.lines[0][len(strings.TrimRight(e.lines[0], "\r\n")):]; end != "" {
		e.newline = end
	}
	edited, pos := e.set(m.String())
	result := []byte(raw[:len(raw)-len(body)] + edited)
	if wide := wideEncoding(source); wide != nil {
		result, _ = wide.NewEncoder().Bytes(result) // all of UTF-8 can be encoded; a failure is caught below
	}
	if _, after, errs := load(result); errs != nil || !onlyMethodChanged(root, after) {
		return nil, Errors{errorAt(pos, "the method block cannot be set without changing other parts of the spec; write it by hand: method: %s", m)}.finish("", text)
	}
	return result, nil
}

func isMethodKey(key *yaml.Node) bool { return strings.EqualFold(key.Value, "method") }

// onlyMethodChanged guards against what a change to the text can break, such as an alias of an anchor in the old block.
func onlyMethodChanged(before, after *yaml.Node) bool {
	others := func(root *yaml.Node) (rest []*yaml.Node) {
		for entry := range slices.Chunk(root.Content, 2) {
			if !isMethodKey(entry[0]) {
				rest = append(rest, entry...)
			}
		}
		return rest
	}
	rest := others(after)
	return len(after.Content) == len(rest)+2 && slices.EqualFunc(others(before), rest, sameYAML)
}

func sameYAML(a, b *yaml.Node) bool {
	if a.Kind == yaml.AliasNode && b.Kind == yaml.AliasNode && a.Alias.Value != b.Alias.Value {
		return false
	}
	return a.Kind == b.Kind && a.Value == b.Value && slices.EqualFunc(a.Content, b.Content, sameYAML)
}

// editor changes a spec's text at the places of its YAML nodes.
type editor struct {
	lines   []string
	root    *yaml.Node
	newline string
}

// set returns the text with the block in it, and the place of the change.
func (e *editor) set(block string) (string, Pos) {
	text, keys := strings.Join(e.lines, ""), e.root.Content
	flow := e.root.Style&yaml.FlowStyle != 0
	for i := 0; i < len(keys); i += 2 {
		if !isMethodKey(keys[i]) {
			continue
		}
		start, end := e.offset(placeOf(keys[i])), e.documentEnd()
		if flow {
			end = start + flowEntryLength(text[start:])
		} else if i+2 < len(keys) {
			end = e.offset(Pos{keys[i+2].Line, 1})
		}
		end = max(start, end)
		return text[:start] + replaceEntry(text[start:end], keys[i].Value+": "+block) + text[end:], placeOf(keys[i])
	}
	first := placeOf(keys[0])
	if flow {
		at := e.offset(first)
		return text[:at] + "method: " + block + ", " + text[at:], first
	}
	at := e.documentEnd()
	entry := strings.Repeat(" ", first.Column-1) + "method: " + block + e.newline
	if strings.TrimRight(text[:at], lineBreaks) == text[:at] {
		entry = e.newline + entry
	}
	return text[:at] + entry + text[at:], first
}

// offset returns the byte at which pos stands.
func (e *editor) offset(pos Pos) int {
	offset := 0
	for i, line := range e.lines {
		if i+1 == pos.Line {
			column := 0
			for at := range line {
				if column++; column == pos.Column {
					return offset + at
				}
			}
			return offset + len(line)
		}
		offset += len(line)
	}
	return offset
}

// documentEnd returns the offset of the marker that ends the document, or else of the text's end.
func (e *editor) documentEnd() int {
	line := e.root.Content[len(e.root.Content)-2].Line
	for ; line < len(e.lines); line++ {
		if marker := strings.TrimRight(e.lines[line][:commentStart(e.lines[line])], " \t"+lineBreaks); marker == "..." || marker == "---" {
			break
		}
	}
	return e.offset(Pos{line + 1, 1})
}

// flowEntryLength returns the offset of the comma or brace that ends the first entry of text.
func flowEntryLength(text string) int {
	depth, offset := 0, 0
	for _, line := range splitLines(text) {
		for at, c := range line[:commentStart(line)] {
			switch {
			case depth == 0 && (c == ',' || c == '}'):
				return offset + at
			case c == '{' || c == '[':
				depth++
			case c == '}' || c == ']':
				depth--
			}
		}
		offset += len(line)
	}
	return offset
}

// replaceEntry puts entry in the place of the first line's YAML, and drops that of the other lines. Comments stay.
func replaceEntry(old, entry string) string {
	var out strings.Builder
	for i, line := range splitLines(old) {
		at := commentStart(line)
		content := strings.TrimRight(line[:at], " \t"+lineBreaks)
		switch indent := len(line) - len(strings.TrimLeft(line, " \t")); {
		case i == 0 && at == len(content) && at < len(line):
			out.WriteString(entry + " " + line[at:])
		case i == 0:
			out.WriteString(entry + line[len(content):])
		case content == "":
			out.WriteString(line)
		case at < len(line):
			out.WriteString(line[:indent] + line[at:])
		}
	}
	return out.String()
}
