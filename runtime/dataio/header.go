package dataio

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"github.com/proxgen/proxgen/runtime/dataio/internal/number"
)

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
	case l.isNamedAboveClasses(i) || i+1 < len(l.rows) && isSeries(row) && !isSeries(&l.rows[i+1]):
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

// isSeries reports whether a row's numbers rise by one, as years or column numbers do.
func isSeries(row *record) bool {
	first, count := 0, 0
	for _, cell := range row.cells {
		if !number.Is(cell) {
			continue
		}
		v, err := strconv.Atoi(string(cell))
		if count == 0 {
			first = v
		}
		if err != nil || v != first+count {
			return false
		}
		count++
	}
	return count > 1 && (first == 0 || first > 1000 || count > 2)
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
	for _, name := range slices.Concat([]string{o.Target}, o.Columns, o.Drop, o.ID, o.Extra, o.Categorical) {
		wanted[foldName(name)] = isName([]byte(name)) && name != lastColumn
	}
	return slices.ContainsFunc(row.cells, func(cell []byte) bool { return wanted[foldName(string(cell))] })
}
