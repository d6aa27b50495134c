package spec

import (
	"fmt"
	"strings"
)

// Error is one fault in a spec.
type Error struct {
	File    string
	Pos     Pos
	Message string
	Line    string // the text of the line at Pos
}

func (e *Error) Error() string {
	return fmt.Sprintf("%s:%d:%d: %s", e.File, e.Pos.Line, e.Pos.Column, e.Message)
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
	return &Error{File: s.File, Pos: pos, Message: fmt.Sprintf(format, args...)}
}
