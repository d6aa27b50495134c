package programfile

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/proxgen/proxgen/runtime/dataio"
	"github.com/proxgen/proxgen/runtime/solver"
)

// lines walks the lines that are neither blank nor comments. It keeps the first
// fault and then has no more lines, so that a parser need not check each field.
type lines struct {
	rest     string
	comments string // the characters that start one
	text     string
	line     int
	fields   []string
	err      *dataio.Error
}

func faultAt(line int, format string, args ...any) *dataio.Error {
	return &dataio.Error{Line: line, Err: fmt.Errorf(format, args...)}
}

func (l *lines) failAt(line int, format string, args ...any) {
	l.err = cmp.Or(l.err, faultAt(line, format, args...))
}

func (l *lines) fail(format string, args ...any) { l.failAt(l.line, format, args...) }

func (l *lines) next() bool {
	for l.err == nil && l.rest != "" {
		l.text, l.rest, _ = strings.Cut(l.rest, "\n")
		l.line++
		l.fields = l.fields[:0]
		for field := range strings.FieldsSeq(l.text) {
			l.fields = append(l.fields, field)
		}
		if len(l.fields) > 0 && strings.IndexByte(l.comments, l.text[0]) < 0 {
			return true
		}
	}
	return false
}

// need moves to the next line, which must exist.
func (l *lines) need(what string) bool {
	if !l.next() {
		l.fail("the file ends where %s should be; it may be cut short", what)
	}
	return l.err == nil
}

// limit reads a number that may be infinite, or have Fortran's exponent letter.
func (l *lines) limit(field string) float64 {
	v, err := strconv.ParseFloat(field, 64)
	if at := strings.IndexAny(field, "dD"); err != nil && at > 0 {
		v, err = strconv.ParseFloat(field[:at]+"e"+field[at+1:], 64)
	}
	if err != nil && !math.IsInf(v, 0) || math.IsNaN(v) || strings.ContainsAny(field, "_xX") {
		l.fail("%s is not a number", quote(field))
		return 0
	}
	return v
}

// number reads a finite number.
func (l *lines) number(field string) float64 {
	v := l.limit(field)
	if math.Abs(v) > largestNumber {
		l.fail("%s is too large; only a bound may be infinite", quote(field))
		return 0
	}
	return v
}

// largestNumber leaves room to form sums and products of a file's numbers.
const largestNumber = 1e150

// whole reads a whole number from least to most.
func (l *lines) whole(field, what string, least, most int) int {
	v, err := strconv.ParseFloat(field, 64) // some writers print 1.0 or 1e+00
	switch {
	case err != nil || v != math.Trunc(v) || strings.ContainsAny(field, "_xX"):
		l.fail("%s must be a whole number, not %s", what, quote(field))
	case most < least:
		l.fail("%s is %s, but the file declares none", what, quote(field))
	case v < float64(least) || v > float64(most):
		l.fail("%s is %s, but must be from %d to %d", what, quote(field), least, most)
	default:
		return int(v)
	}
	return least
}

const (
	// unvouched is how far a size may exceed the length of its file. Variables and
	// rows that no entry mentions take memory, and no bytes vouch for them.
	unvouched = 1 << 16
	// bytesPerRow is about what reading costs for each variable or row.
	bytesPerRow = 64
)

// claims adds up the sizes that a file's headers state.
type claims struct {
	fileLength      int
	count, elements float64
}

// add reports whether count more variables or rows, with this many elements, may be allocated.
func (c *claims) add(l *lines, count, elements float64) bool {
	c.count, c.elements = c.count+count, c.elements+elements
	switch {
	case c.count > float64(c.fileLength+unvouched):
		l.fail("the sizes so far add up to %.0f variables and rows, more than a file of %d bytes can describe", c.count, c.fileLength)
	case c.elements > float64(c.fileLength+unvouched)*elementsPerByte || c.elements > math.MaxInt32/2:
		l.fail("the matrices so far have %.0f elements, more than a file of %d bytes can describe", c.elements, c.fileLength)
	default:
		if err := solver.Reserve(bytesPerRow * c.elements); err != nil {
			l.fail("%w", err)
		}
	}
	return l.err == nil
}

// elementsPerByte lets a matrix of order 10,000 be described by its diagonal and
// as many entries again, but keeps a tiny file from claiming gigabytes.
const elementsPerByte = 128

func (c *claims) addMatrix(l *lines, order int) bool {
	n := float64(order)
	return c.add(l, n, n*(n+1)/2)
}

// quote shows a piece of a file in a message.
func quote(text string) string {
	const most = 40
	if len(text) > most {
		return strconv.Quote(strings.ToValidUTF8(text[:most], "")) + "..."
	}
	return strconv.Quote(text)
}
