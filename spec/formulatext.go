package spec

import (
	"regexp"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/proxgen/proxgen/internal/formula"
)

const quoteAdvice = "put the formula in quotes"

// formulaText returns the formula in a YAML value, or nil after an error. With arrays, a list is one that is written out.
func (r *reader) formulaText(n *node, arrays bool) *formula.Text {
	switch {
	case n.kind == mappingNode && cutAtColon(n):
		r.Errorf(n.pos, `YAML cut this formula at ": "; leave out the space after the colon, or %s`, quoteAdvice)
	case n.kind == listNode && arrays:
		return &formula.Text{Text: n.written(), Place: func(int) formula.Pos { return formula.Pos(n.pos) }}
	case n.kind != scalarNode || n.text == "":
		r.Errorf(n.pos, "expected a formula, but found %s", n)
	default:
		places := sync.OnceValue(func() []Pos { return r.places(n) })
		text := &formula.Text{Text: n.text, Place: func(offset int) formula.Pos { return formula.Pos(places()[offset]) }}
		end := places()[len(n.text)]
		switch rest := string([]rune(r.lines[end.Line-1])[end.Column-1:]); {
		case strings.HasPrefix(strings.TrimSpace(rest), "#"):
			text.Cut = `YAML took the rest of the line, from " #" on, for a comment`
		case strings.HasPrefix(strings.TrimSpace(rest), ","):
			text.Cut = "YAML cut this formula at a comma; give it a line of its own, or " + quoteAdvice
		}
		return text
	}
	return nil
}

// cutAtColon reports whether a mapping is the two halves of a slice such as x[1: 3].
func cutAtColon(n *node) bool {
	return len(n.pairs) > 0 && strings.Count(n.pairs[0].key.text, "[") > strings.Count(n.pairs[0].key.text, "]")
}

// written returns a list as a formula writes it.
func (n *node) written() string {
	if n.kind != listNode {
		return n.text
	}
	items := make([]string, len(n.items))
	for i, item := range n.items {
		items[i] = item.written()
	}
	return "[" + strings.Join(items, ", ") + "]"
}

// scalarHead matches what stands before the text of a scalar: its anchor and tag, and the line that opens a block.
var scalarHead = regexp.MustCompile(`^([&!]\S*\s+)*([|>][^\n]*)?`)

// places returns the place of each byte of a scalar, and of its end. YAML adds only quotes, escapes and blanks to
// the text, so each character that is not blank is the next of its kind in the source.
func (r *reader) places(n *node) []Pos {
	places := make([]Pos, len(n.text)+1)
	at := Pos{min(max(n.pos.Line, 1), len(r.lines)), n.pos.Column}
	line := []rune(r.lines[at.Line-1])
	at.Column = min(max(at.Column, 1), len(line)+1)
	head := string(line[at.Column-1 : min(len(line), at.Column+4*maxNameLength)])
	lost := strings.HasPrefix(head, "*") // the text of an alias stands elsewhere
	at.Column += utf8.RuneCountInString(scalarHead.FindString(head))
	last := at
	for offset, c := range n.text {
		for !lost && !unicode.IsSpace(c) {
			if at.Column > len(line) {
				if lost = at.Line == len(r.lines); !lost {
					at, line = Pos{at.Line + 1, 1}, []rune(r.lines[at.Line])
				}
			} else if at.Column++; line[at.Column-2] == c {
				last = Pos{at.Line, at.Column - 1}
				break
			}
		}
		for k := range utf8.RuneLen(c) {
			places[min(offset+k, len(n.text))] = last
		}
		if unicode.IsSpace(c) && !lost {
			places[offset] = at
		}
	}
	if places[len(n.text)] = at; lost {
		places[len(n.text)] = last
	}
	return places
}

var (
	spacedSlice = regexp.MustCompile(`[\pL\pN_)\]]\[[^\]{]*:\s`)
	dashedGoal  = regexp.MustCompile(`^\s*(minimize|maximize):\s+-\s`)
	inBrackets  = regexp.MustCompile(`^\s*(let|minimize|maximize|subject_to):\s*[\[{].*[\pL\pN_)]\[`)
	leadingList = regexp.MustCompile(`^[\s-]*(\S+:\s+)?\[[^\]]*\]\s*[-+*/@<>=]`)
)

// formulaSlip looks for a formula that YAML took for syntax of its own, on the line at which the library gave up.
func formulaSlip(line string, pos Pos) *Error {
	switch {
	case leadingList.MatchString(line):
		return errorAt(pos, "YAML takes a formula that starts with [ for a list; %s", quoteAdvice)
	case inBrackets.MatchString(line):
		return errorAt(pos, "YAML reads the brackets and commas of a formula within [ ] or { }; give it a line of its own, or %s", quoteAdvice)
	case dashedGoal.MatchString(line):
		return errorAt(pos, `YAML takes "- " for the start of a list; leave out the space after the minus, or %s`, quoteAdvice)
	case spacedSlice.MatchString(line):
		return errorAt(pos, `YAML cut this formula at ": "; leave out the space after the colon, or %s`, quoteAdvice)
	}
	return nil
}
