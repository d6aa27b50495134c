package dataio

import (
	"bytes"
	"slices"
	"unicode"

	"github.com/proxgen/proxgen/runtime/dataio/internal/number"
)

// A layout is what a table's first rows tell about all of it.
type layout struct {
	*sample
	options *Options
	body    records // stands at the first row of data
	width   int
	numeric []bool   // by column: mostly numbers
	names   []string // by column; nil without a header
}

// findLayout tells titles, the header and data apart.
func (t *Table) findLayout(r records, o *Options) (*layout, error) {
	l := &layout{sample: takeSample(r), options: o, body: r}
	if len(l.rows) == 0 && l.err != nil {
		return nil, l.err
	} else if len(l.rows) == 0 {
		return nil, errNoData
	}
	if l.hasOnlyMarkedRows() {
		r.plain = true
		return t.findLayout(r, o)
	}
	l.measure()
	if o.Header == NoHeader {
		return l, nil
	}
	titles := 0
	for titles < len(l.rows)-1 && l.isTitle(titles, o) {
		titles++
	}
	if titles > 0 {
		t.note("passed over the text above line %d, which starts %s", l.rows[titles].line, quote(l.rows[0].filled()[0]))
		l.body = l.after[titles-1]
	}
	first := &l.rows[titles]
	if _, names := l.census(first); titles == 0 && names == 0 && l.takeRemark(o) {
		return l, nil
	}
	isHeader, err := t.isHeader(l, titles, o)
	if isHeader {
		l.body = l.after[titles]
		l.rows = l.rows[titles+1:]
		err = l.takeNames(first)
	}
	return l, err
}

// measure finds the table's width, less columns that only a trailing delimiter
// makes, and which columns hold numbers.
func (l *layout) measure() {
	for _, row := range l.rows {
		if len(row.cells) == l.cells {
			l.width = max(l.width, row.width())
		}
	}
	l.numeric = make([]bool, l.width)
	for j := range l.numeric {
		balance, numbers := 0, 0
		for _, row := range l.rows[len(l.rows)/2:] {
			if cell := row.cell(j); isAmount(cell) {
				balance, numbers = balance+1, numbers+1
			} else if !isMissingNumber(cell) {
				balance--
			}
		}
		l.numeric[j] = numbers > 0 && balance >= 0
	}
}

// census counts what a row holds in the columns of numbers.
func (l *layout) census(row *record) (numbers, names int) {
	for j, cell := range row.cells[:min(len(row.cells), l.width)] {
		if l.numeric[j] && number.Is(cell) {
			numbers++
		} else if l.numeric[j] && isName(cell) {
			names++
		}
	}
	return numbers, names
}

// isName tells a name from a missing value or a mistyped number, such as 1O.5.
func isName(cell []byte) bool {
	if isMissing(cell) || number.Is(cell) {
		return false
	}
	letters := 0
	for _, r := range string(cell) {
		if unicode.IsLetter(r) {
			letters++
		}
	}
	start := bytes.TrimLeft(cell, "+-\u2212.,($€£¥' ")
	return letters > 1 || len(start) > 0 && start[0]-'0' > 9
}

// mentionsNumber finds text that may be a value with a remark, such as "about 7".
func mentionsNumber(text []byte) bool { return slices.ContainsFunc(bytes.Fields(text), number.Is) }

// spans reports whether a row is as wide as a header would be.
func (l *layout) spans(row *record) bool {
	return row.width() == l.width && 2*len(row.filled()) >= l.width || l.lacksRowName(row)
}

// isTitle reports whether row i is text above the table.
func (l *layout) isTitle(i int, o *Options) bool {
	row, filled := &l.rows[i], l.rows[i].filled()
	numbers, names := l.census(row)
	headerFollows := slices.ContainsFunc(l.rows[i+1:min(len(l.rows), i+30)], func(next record) bool {
		numbers, names := l.census(&next)
		return l.spans(&next) && (names > 0 && numbers == 0 || o.namesCellOf(&next))
	})
	// Only the delimiter shows that a full row is not prose.
	prose := l.body.delimiter == blanks || l.body.delimiter == never
	switch {
	case o.namesCellOf(row) && l.spans(row):
		return false
	case headerFollows && bytes.HasSuffix(filled[0], []byte(":")):
		return true // such as "Date:", with its value beside it
	case l.spans(row) && numbers == 0 && names > 0 && o.namesCellOf(&l.rows[i+1]):
		return true
	case l.spans(row):
		next := &l.rows[i+1]
		_, nextNames := l.census(next)
		return prose && names > 0 && headerFollows && nextNames > 0 &&
			(!mentionsNumber(next.text) || o.namesCellOf(next) || !l.spans(next))
	case !slices.ContainsFunc(filled, isName):
		return headerFollows && !number.Is(filled[0]) // a date, or a rule of dashes
	case len(filled) == 1 || headerFollows:
		return true
	}
	return prose && !number.Is(filled[0]) && (numbers == 0 || names > 0)
}
