package dataio

import (
	"bytes"
	"fmt"
	"math"
	"slices"
)

// rowKind is what a line in a table's body turns out to be.
type rowKind uint8

const (
	dataRow  rowKind = iota
	emptyRow         // all its cells are empty
	noRow            // a blank line, a comment, or totals
)

// A tally counts lines of one kind.
type tally struct{ first, count int }

func (t *tally) add(line int) {
	if t.count++; t.count == 1 {
		t.first = line
	}
}

func (t tally) String() string {
	if t.count == 1 {
		return fmt.Sprintf("line %d", t.first)
	}
	return fmt.Sprintf("line %d and %d more", t.first, t.count-1)
}

// kindOf judges a row. It splits one that only looks like a comment.
func (r *tableReader) kindOf(row *record) (rowKind, error) {
	switch {
	case r.totals[row.line]:
		return noRow, nil
	case row.comment:
		return r.kindOfComment(row)
	case row.width() > 0:
		return dataRow, nil
	case r.width == 1 && len(row.text) > 0:
		return dataRow, nil // an empty cell in quotes is how a lone column says that a value is missing
	case r.width == 1 || len(row.text) > 0:
		return emptyRow, nil
	}
	return noRow, nil
}

func (r *tableReader) kindOfComment(row *record) (rowKind, error) {
	bare := splitLine(bytes.TrimLeft(row.text, "#%/"), r.body.delimiter)
	numbers, names := r.census(&bare)
	whole := splitLine(row.text, r.body.delimiter)
	fits := func(row record) bool { return len(row.cells) >= r.width && row.width() <= r.width }
	if !fits(bare) && !fits(whole) || names > 0 || numbers == 0 && (slices.Contains(r.numeric, true) || len(r.lines) == 0) {
		return noRow, nil
	}
	// The mark may belong to the first cell, unless that has to be a number.
	marked := fits(whole) && r.width > 1 && (r.place[0] < 0 || r.levels[0]) && (r.place[0] != toLabels || !r.numeric[0])
	switch {
	case marked && r.options.EveryRow:
		row.cells, row.comment = whole.cells, false
		return dataRow, nil
	case fits(whole) && !r.numeric[0] && r.width > 1 && len(row.text) > 1 && !isBlank(row.text[1]):
		return noRow, errorAt(row.line, 1, "%s may start a comment or a row; put the cell in quotes to keep the row, or delete the line", quote(whole.cells[0]))
	}
	r.remarks.add(row.line)
	return noRow, nil
}

// takeEmpty deals with a run of empty rows. Where gaps are allowed they are
// rows, so that the later ones keep their places.
func (r *tableReader) takeEmpty(lines []int, atEnd bool) {
	o := r.options
	padding := atEnd || len(r.lines) == 0 && r.names == nil
	for _, line := range lines {
		switch {
		case o.Gaps && (!padding || o.EveryRow && r.width > 1):
			r.lines, r.data = append(r.lines, line), append(r.data, slices.Repeat([]float64{math.NaN()}, len(r.kept))...)
			r.labels.values = append(r.labels.values, math.NaN())
			for k := range r.idValues {
				r.idValues[k] = append(r.idValues[k], "")
			}
		case !padding || r.width > 1:
			r.empty.add(line)
		}
	}
}

func (t *Table) noteFillers(r *tableReader) {
	if r.empty.count > 0 && r.width == 1 {
		t.note("line %d is blank and was passed over; if a value is missing there, fill it in", r.empty.first)
	} else if r.empty.count > 0 {
		t.note("passed over %s, where every cell is empty", r.empty)
	}
	if r.remarks.count > 0 {
		t.note("passed over %s as a comment, though it has the cells of a row; to keep it, put its first cell in quotes", r.remarks)
	}
}

// hasOnlyMarkedRows reports whether a header stands above nothing but comments of
// its own width, as it does where the first column holds names such as #1001.
func (l *layout) hasOnlyMarkedRows() bool {
	if len(l.rows) != 1 || l.cells < 2 || l.body.plain {
		return false
	}
	below := l.after[0]
	below.plain = true
	rows := takeSample(below).rows
	return len(rows) > 0 && !slices.ContainsFunc(l.rows[0].cells, isAmount) &&
		!slices.ContainsFunc(rows, func(row record) bool { return len(row.cells) != l.cells })
}

// cutFootnotes ends the body above the lines of prose, such as a source, that
// follow the table and an empty row.
func (t *Table) cutFootnotes(l *layout) {
	const mostLines = 30
	if l.width < 2 || l.body.delimiter == blanks {
		return
	}
	var footnote []byte
	text := bytes.TrimRight(l.body.rest, "\n")
	for range mostLines {
		start := bytes.LastIndexByte(text, '\n') + 1
		if start == 0 {
			return
		}
		row := splitLine(text[start:], l.body.delimiter)
		switch filled := row.filled(); {
		case isComment(bytes.TrimSpace(text[start:])):
		case len(filled) == 1 && isName(filled[0]) && row.width() < l.width && bytes.ContainsAny(filled[0], " :"):
			footnote = filled[0]
		case len(filled) > 0 || row.cells == nil:
			return
		case footnote != nil:
			l.body.rest = text[:start]
			t.note("passed over the text below line %d, which starts %s", l.body.lines+countByte(l.body.rest, '\n'), quote(footnote))
			return
		}
		text = text[:start-1]
	}
}
