package dataio

import (
	"bytes"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/proxgen/proxgen/runtime/dataio/internal/number"
)

// A layout is what a table's first rows tell about all of it.
type layout struct {
	*sample
	body    records // stands at the first row of data
	width   int
	numeric []bool   // by column: mostly numbers
	names   []string // by column; nil without a header
}

// findLayout tells titles, the header and data apart.
func (t *Table) findLayout(r records, o *Options) (*layout, error) {
	l := &layout{sample: takeSample(r), body: r}
	if len(l.rows) == 0 && l.err != nil {
		return nil, l.err
	} else if len(l.rows) == 0 {
		return nil, errNoData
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
		t.note("passed over the text above line %d, which starts %s", l.rows[titles].line, quote(l.rows[0].text))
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
			} else if !isMissing(cell) {
				balance--
			}
		}
		l.numeric[j] = numbers > 0 && balance >= 0
	}
}

// census counts what a row holds in the columns of numbers.
func (l *layout) census(row *record) (numbers, names int) {
	for j, numeric := range l.numeric {
		if cell := row.cell(j); numeric && number.Is(cell) {
			numbers++
		} else if numeric && isName(cell) {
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

// lacksRowName knows the header that R writes: quoted, and one cell short.
func (l *layout) lacksRowName(row *record) bool {
	return len(row.cells) == l.width-1 && row.text[0] == '"' && l.rows[len(l.rows)-1].text[0] == '"'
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
	case l.spans(row):
		next := &l.rows[i+1]
		_, nextNames := l.census(next)
		return prose && names > 0 && headerFollows && nextNames > 0 && !o.namesCellOf(row) &&
			(!mentionsNumber(next.text) || o.namesCellOf(next) || !l.spans(next))
	case !slices.ContainsFunc(filled, isName):
		return headerFollows && !number.Is(filled[0]) // a date, or a rule of dashes
	case len(filled) == 1 || headerFollows:
		return true
	}
	return prose && !number.Is(filled[0]) && (numbers == 0 || names > 0)
}

// isHeader judges row i, the first below any title.
func (t *Table) isHeader(l *layout, i int, o *Options) (bool, error) {
	row := &l.rows[i]
	numbers, names := l.census(row)
	switch {
	case o.Header == WithHeader || o.namesCellOf(row):
		return true, nil
	case names > 0 && numbers == 0:
		if names == 1 && mentionsNumber(row.text) {
			t.note("line %d, %s, was taken as the header", row.line, quote(row.text))
		}
		return true, nil
	case !slices.Contains(l.numeric, true):
		// All is text, so only a name that never recurs below can be a header.
		first := row.cell(0)
		if slices.Contains(o.Classes, string(first)) || !isName(first) ||
			slices.ContainsFunc(l.rows[i+1:], func(below record) bool { return bytes.Equal(below.cell(0), first) }) {
			return false, nil
		}
		t.note("line %d was taken as the header; if it is data, state --header no", row.line)
		return true, nil
	case l.isCount(row) && len(row.cell(0)) == 0:
		return true, nil // pandas, with its index
	case l.isCount(row) && l.width > 2 && (l.fractionsFollow(i) || len(l.rows) > i+1 && l.isNamedAboveClasses(i)):
		return false, errorAt(row.line, 0, "the row counts 0, 1, 2 like a header; state --header yes if it is one, or --header no")
	case names > 0 && len(row.cells) == l.cells:
		j := 0
		for !l.numeric[j] || !isName(row.cell(j)) {
			j++
		}
		return false, errorAt(row.line, j+1, "%s is text in a row of numbers; if the row is the header state --header yes, or else correct the cell", quote(row.cells[j]))
	case l.isCount(row) && l.width > 2:
		t.note("line %d counts 0, 1, 2 and was read as data; if it is the header, state --header yes", row.line)
	case l.isNamedAboveClasses(i):
		t.note("line %d was read as data; if it is the header, state --header yes", row.line)
	}
	return false, nil
}

// isCount reports whether a row's numbers are 0, 1, 2, ..., which is how pandas
// names columns that have no names.
func (l *layout) isCount(row *record) bool {
	count := 0
	for _, cell := range row.cells {
		if string(cell) == strconv.Itoa(count) {
			count++
		} else if number.Is(cell) {
			return false
		}
	}
	return count > 2 || count > 0 && len(row.cells[0]) == 0 && len(l.rows[len(l.rows)-1].cells[0]) > 0
}

func (l *layout) fractionsFollow(i int) bool {
	return i+1 < len(l.rows) && slices.ContainsFunc(l.rows[i+1].cells, func(cell []byte) bool { return bytes.ContainsAny(cell, ".,") })
}

// isNamedAboveClasses reports whether row i has text that appears nowhere
// else in a column whose other values repeat.
func (l *layout) isNamedAboveClasses(i int) bool {
	for j, numeric := range l.numeric {
		if numeric {
			continue
		}
		seen := map[string]bool{}
		for _, row := range l.rows[i+1:] {
			seen[string(row.cell(j))] = true
		}
		if cell := l.rows[i].cell(j); isName(cell) && !seen[string(cell)] && 3*len(seen) < len(l.rows)-i {
			return true
		}
	}
	return false
}

// takeRemark uses the comment above the data as its header, as NumPy writes it,
// if it has the table's width and there is a sign that it is meant as one.
func (l *layout) takeRemark(o *Options) bool {
	if l.remark == nil {
		return false
	}
	row := splitLine(bytes.TrimPrefix(l.remark, []byte("#")), l.body.delimiter)
	if row.width() == l.width && len(row.cells[0]) == 0 {
		row.cells[0] = l.remark[:1] // the column is called #
	}
	numbers, names := l.census(&row)
	meant := o.Header == WithHeader || o.namesCellOf(&row) || l.width > 1 && l.body.delimiter != blanks
	return meant && row.width() == l.width && names > 0 && numbers == 0 && l.takeNames(&row) == nil
}

func (l *layout) takeNames(row *record) error {
	cells := row.cells
	if len(l.rows) > 0 && len(row.text) > 0 && l.lacksRowName(row) {
		cells = slices.Insert(cells, 0, nil)
	}
	if len(cells) < l.width || row.width() > l.width {
		return errorAt(row.line, 0, "the header has %d names, but the rows have %d cells; correct it, or start the line with # if it is not a header", row.width(), l.width)
	}
	for _, cell := range cells[:l.width] {
		name := string(cell)
		if plain, ok := strings.CutPrefix(name, "'"); ok && looksLikeFormula(plain) {
			name = plain
		}
		l.names = append(l.names, name)
	}
	return nil
}

// namesCellOf reports whether an option gives a column by a name in this row.
func (o *Options) namesCellOf(row *record) bool {
	if !o.selectsColumns() {
		return false
	}
	wanted := map[string]bool{}
	for _, name := range slices.Concat([]string{o.Target}, o.Columns, o.Drop) {
		wanted[foldName(name)] = isName([]byte(name)) && name != lastColumn
	}
	return slices.ContainsFunc(row.cells, func(cell []byte) bool { return wanted[foldName(string(cell))] })
}
