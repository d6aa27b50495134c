package spec

import (
	"errors"
	"io"
	"reflect"
	"regexp"
	"strings"
	"unicode/utf8"

	"gopkg.in/yaml.v3"
)

// load decodes source and returns its text and its one YAML document.
func load(source []byte) (text []byte, root *yaml.Node, errs Errors) {
	if len(source) > maxSourceBytes {
		return nil, nil, Errors{errorAt(Pos{1, 1}, "the file has %d bytes, and the limit for a spec is %d", len(source), maxSourceBytes)}
	}
	text, guessed := decode(source)
	lines := splitLines(string(text))
	if errs := checkCharacters(lines, guessed); errs != nil {
		return text, nil, errs
	}
	decoder := yaml.NewDecoder(strings.NewReader(withPlainBlanks(lines)))
	for {
		var document yaml.Node
		switch err := decoder.Decode(&document); {
		case errors.Is(err, io.EOF) && root == nil:
			return text, nil, Errors{errorAt(Pos{1, 1}, "the spec is empty; it needs a variable and an objective")}
		case errors.Is(err, io.EOF):
			return text, root, nil
		case err != nil:
			return text, nil, Errors{syntaxError(err, decoder, lines)}
		case len(document.Content) == 0 || document.Content[0].Tag == "!!null":
		case root != nil:
			return text, nil, Errors{errorAt(Pos{document.Line, document.Column}, "a second YAML document starts here; a file holds one spec")}
		default:
			root = document.Content[0]
		}
	}
}

// withPlainBlanks joins lines, with spaces for the blanks that YAML refuses though
// their meaning is plain: no-break spaces, and tabs that indent nothing. Places do not move.
func withPlainBlanks(lines []string) string {
	var text strings.Builder
	for _, line := range lines {
		line = strings.ReplaceAll(line, "\u00a0", " ")
		if rest, ok := strings.CutPrefix(line, "%YAML 1.2"); ok {
			line = "%YAML 1.1" + rest // the library knows no later one, and specs read the same in both
		}
		indent := len(line) - len(strings.TrimLeft(line, " \t"))
		if strings.TrimSpace(line[:commentStart(line)]) == "" {
			indent = 0
		}
		text.WriteString(line[:indent] + strings.ReplaceAll(line[indent:], "\t", " "))
	}
	return text.String()
}

var (
	libraryPrefix = regexp.MustCompile(`^yaml: (line \d+: )?`)
	unknownAnchor = regexp.MustCompile(`^unknown anchor '(.*)' referenced`)
	bareKey       = regexp.MustCompile(`^([ -]*[\pL_][\pL\pN_]*)(:| *)[\[{]`)
	bareDash      = regexp.MustCompile(`^( *)-[\pL{]`)
)

// syntaxError places an error of the YAML library, and rewords the common ones.
func syntaxError(err error, decoder *yaml.Decoder, lines []string) *Error {
	problem := libraryPrefix.ReplaceAllString(err.Error(), "")
	if match := unknownAnchor.FindStringSubmatch(problem); match != nil {
		return errorAt(mark(decoder, "event", "start_mark"), "no anchor &%s is defined before this alias", clip(match[1]))
	}
	pos, start := mark(decoder, "parser", "problem_mark"), mark(decoder, "parser", "context_mark")
	if pos.Line > len(lines) {
		pos = Pos{len(lines), utf8.RuneCountInString(lines[len(lines)-1]) + 1}
	}
	switch problem {
	case "did not find expected ',' or '}'":
		if slip := formulaSlip(lines[pos.Line-1], pos); slip != nil {
			return slip
		}
		return unclosed(start, pos, '{', '}')
	case "did not find expected ',' or ']'":
		if slip := formulaSlip(lines[pos.Line-1], pos); slip != nil {
			return slip
		}
		return unclosed(start, pos, '[', ']')
	}
	if slip := formulaSlip(lines[pos.Line-1], pos); slip != nil {
		return slip
	}
	if slip := slipOn(lines[pos.Line-1], pos.Line); slip != nil {
		return slip
	}
	switch problem {
	case "found unexpected end of stream":
		return errorAt(start, "this quotation is never closed")
	case "could not find expected ':'":
		return errorAt(start, `expected "key: value", with a colon and a space`)
	case "did not find expected key", "did not find expected '-' indicator":
		return errorAt(pos, "this does not belong to the block that starts on line %d; check the indentation and the brackets", start.Line)
	case "mapping values are not allowed in this context":
		return errorAt(pos, "unexpected colon; check the indentation, and that each key up to here has a colon and a space")
	case "did not find expected node content":
		return errorAt(pos, "expected a value here; check the commas and brackets before it")
	}
	if strings.HasPrefix(problem, "exceeded max depth") {
		return tooDeep(pos)
	}
	return errorAt(pos, "invalid YAML: %s", problem)
}

// slipOn looks for a likelier cause on the line at which the library gave up.
func slipOn(line string, number int) *Error {
	if tab := strings.IndexByte(line, '\t'); tab >= 0 && strings.TrimSpace(line[:tab]) == "" {
		return errorAt(Pos{number, tab + 1}, "this line is indented with a tab; YAML needs spaces")
	}
	if strings.HasPrefix(line, "```") {
		return errorAt(Pos{number, 1}, "this Markdown fence is not part of the spec; delete it and its partner")
	}
	if match := bareDash.FindStringSubmatch(line); match != nil {
		return errorAt(Pos{number, len(match[1]) + 1}, "the dash of a list needs a space after it")
	}
	if match := bareKey.FindStringSubmatch(line); match != nil {
		return errorAt(Pos{number, utf8.RuneCountInString(match[1]) + 1}, "a key needs a colon and a space after it")
	}
	return nil
}

func unclosed(start, pos Pos, opening, closing rune) *Error {
	if start.Line == pos.Line {
		return errorAt(pos, "expected a comma or %c here or just before", closing)
	}
	return errorAt(start, "this %c is not closed: expected a comma or %c by line %d", opening, closing, pos.Line)
}

func tooDeep(pos Pos) *Error {
	return errorAt(pos, "this is nested more than %d deep, which is the limit", maxDepth)
}

// mark reads a place from the decoder's state. The library's messages have no
// column, and their line is often that of the enclosing block, or one too low.
func mark(decoder *yaml.Decoder, holder, name string) Pos {
	coordinate := func(axis string) int {
		v := reflect.ValueOf(decoder)
		for _, field := range []string{"parser", holder, name, axis} {
			if v = reflect.Indirect(v); v.Kind() != reflect.Struct {
				return 1
			}
			v = v.FieldByName(field)
		}
		if !v.CanInt() {
			return 1
		}
		return int(v.Int()) + 1
	}
	return Pos{coordinate("line"), coordinate("column")}
}
