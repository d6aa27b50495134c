package dataio

import (
	"errors"
	"fmt"
	"io/fs"
	"strconv"
	"unicode/utf8"
)

// Error is a fault in a file, or in reading or writing it.
type Error struct {
	File   string
	Line   int   // counted from 1; 0 if the fault is not on one line
	Column int   // the cell or field on that line, counted from 1; 0 if none
	Err    error // the cause, and the remedy if there is one
}

func (e *Error) Error() string {
	switch {
	case e.Line == 0:
		return fmt.Sprintf("%s: %v", e.File, e.Err)
	case e.Column == 0:
		return fmt.Sprintf("%s: line %d: %v", e.File, e.Line, e.Err)
	}
	return fmt.Sprintf("%s: line %d, column %d: %v", e.File, e.Line, e.Column, e.Err)
}

func (e *Error) Unwrap() error { return e.Err }

func errorAt(line, column int, format string, args ...any) error {
	return &Error{Line: line, Column: column, Err: fmt.Errorf(format, args...)}
}

// inFile gives an error its file's name, once.
func inFile(name string, err error) error {
	if placed := (*Error)(nil); errors.As(err, &placed) && placed.File == "" {
		placed.File = name
		return placed
	}
	if path, ok := err.(*fs.PathError); ok {
		err = path.Err
	}
	return &Error{File: name, Err: err}
}

// quote shows a piece of a file in a message, shortened and with control
// characters escaped.
func quote[S string | []byte](s S) string {
	n := 40
	if len(s) <= n {
		return strconv.Quote(string(s))
	}
	for n > 36 && !utf8.RuneStart(s[n]) {
		n--
	}
	return strconv.Quote(string(s[:n])) + "..."
}

func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return strconv.Itoa(n) + " " + noun + "s"
}
