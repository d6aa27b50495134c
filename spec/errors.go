package spec

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"github.com/proxgen/proxgen/internal/order"
)

// Error is one fault in a spec.
type Error struct {
	File    string
	Pos     Pos
	Message string
	Line    string // the text of the line at Pos
}

// Error gives file:line:column and the message, then the line and a caret under the place.
func (e *Error) Error() string {
	head := fmt.Sprintf("%d:%d: %s", e.Pos.Line, e.Pos.Column, e.Message)
	if e.File != "" {
		head = e.File + ":" + head
	}
	if strings.TrimSpace(e.Line) == "" {
		return head
	}
	return head + "\n" + excerpt(e.Line, e.Pos.Column)
}

// excerpt shows the part of a line around a column, with a caret below.
func excerpt(line string, column int) string {
	const indent, reach, cut = "    ", 100, "..."
	runes := []rune(line)
	at := min(max(column-1, 0), len(runes))
	before, after := string(runes[:at]), string(runes[at:])
	if at > reach {
		before = cut + string(runes[at-reach:at])
	}
	if len(runes) > at+reach {
		after = string(runes[at:at+reach]) + cut
	}
	margin := 0
	for _, c := range before {
		switch kind := width.LookupRune(c).Kind(); {
		case kind == width.EastAsianWide, kind == width.EastAsianFullwidth:
			margin += 2
		case !unicode.Is(unicode.Mn, c):
			margin++
		}
	}
	return indent + printable(before+after) + "\n" + indent + strings.Repeat(" ", margin) + "^"
}

// printable keeps a spec's control characters away from the terminal.
func printable(s string) string {
	return strings.Map(func(c rune) rune {
		switch {
		case c == '\t':
			return ' '
		case !unicode.IsGraphic(c):
			return unicode.ReplacementChar
		}
		return c
	}, s)
}

// Errors is every fault that was found in a spec, in the order of their places.
type Errors []*Error

func (list Errors) Error() string {
	lines := make([]string, len(list))
	for i, e := range list {
		lines[i] = e.Error()
	}
	return strings.Join(lines, "\n")
}

// Errorf returns an error at a place in s, for the stages after Parse.
func (s *Spec) Errorf(pos Pos, format string, args ...any) *Error {
	e := &Error{Pos: pos, Message: fmt.Sprintf(format, args...)}
	return Errors{e}.finish(s.File, s.Source)[0]
}

// finish sorts the list, drops the repeats that aliases cause, and fills in the file and the lines.
func (list Errors) finish(file string, text []byte) Errors {
	order.By(list, func(a, b *Error) int { return a.Pos.compare(b.Pos) })
	seen := map[Error]bool{}
	list = slices.DeleteFunc(list, func(e *Error) bool {
		repeat := seen[*e]
		seen[*e] = true
		return repeat
	})
	if len(list) > maxErrors {
		message := fmt.Sprintf("too many errors: %d more from here on", len(list)-maxErrors)
		list = append(list[:maxErrors], &Error{Pos: list[maxErrors].Pos, Message: message})
	}
	lines := splitLines(string(text))
	for _, e := range list {
		e.File, e.Message = file, printable(e.Message)
		if i := e.Pos.Line - 1; i >= 0 && i < len(lines) {
			e.Line = strings.TrimRight(lines[i], lineBreaks)
		}
	}
	return list
}

func (p Pos) compare(q Pos) int {
	return cmp.Or(cmp.Compare(p.Line, q.Line), cmp.Compare(p.Column, q.Column))
}

func errorAt(pos Pos, format string, args ...any) *Error {
	return &Error{Pos: pos, Message: fmt.Sprintf(format, args...)}
}
