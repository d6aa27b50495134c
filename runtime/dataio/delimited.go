package dataio

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/proxgen/proxgen/runtime/dataio/internal/number"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// A tableReader reads CSV, TSV and columns of numbers between blanks.
type tableReader struct {
	*layout
	*selection
	classes []string
	check   func(v float64) error // of each value, if not nil

	mark      byte
	markKnown bool // otherwise '.' is on trial

	runs    []int // see runsOf
	data    []float64
	labels  *labeler
	grouped placedCell // the first number with a thousands separator
	gap     int        // the first blank line between two rows
}

// errMarkInDoubt ends the trial of '.' as the decimal mark.
var errMarkInDoubt = errors.New("a number holds a comma")

func (t *Table) readDelimited(text []byte, o *Options, check func(float64) error) error {
	start, err := t.findDelimiter(text, o)
	if err != nil {
		return err
	}
	r := &tableReader{classes: o.Classes, check: check, mark: '.'}
	if r.layout, err = t.findLayout(start, o); err != nil {
		return err
	}
	if r.selection, err = selectColumns(r.width, r.names, r.unusedColumns(), o); err != nil {
		return err
	}
	t.takeColumns(r, o)
	// A lone column of text is a file of labels.
	onlyLabels := len(r.kept) == 1 && r.target < 0 && !r.numeric[r.kept[0]] && check == nil
	if onlyLabels {
		r.place[r.kept[0]], r.kept = toLabels, nil
	}
	if err := r.read(o); err != nil {
		return err
	}
	if r.grouped.line > 0 {
		t.note("numbers such as %s on line %d were read with a thousands separator", quote(r.grouped.text), r.grouped.line)
	}
	if r.gap > 0 && r.width == 1 {
		t.note("line %d is blank and was passed over; if a value is missing there, fill it in", r.gap)
	}
	if r.target >= 0 || onlyLabels {
		if err := r.labels.finish(t); err != nil {
			return err
		}
	}
	if onlyLabels {
		return t.labelsAsColumn(o)
	}
	t.Array = &matrix.Array[float64]{Shape: []int{len(r.data) / len(r.kept), len(r.kept)}, Data: r.data}
	return nil
}

func (t *Table) labelsAsColumn(o *Options) error {
	if len(t.Classes) > 0 && len(o.Classes) == 0 {
		if len(t.Classes) == len(t.Labels) {
			return fmt.Errorf("the file holds text, such as %s, that is neither numbers nor labels that repeat", quote(t.Classes[0]))
		}
		t.note("the text labels %s were numbered from 0", listNames(t.Classes))
	}
	t.Array, t.Labels = &matrix.Array[float64]{Shape: []int{len(t.Labels), 1}, Data: t.Labels}, nil
	return nil
}

// unusedColumns finds the columns that are not data: margins left empty in a
// spreadsheet, and the unnamed row names that pandas and R write first.
func (l *layout) unusedColumns() []int {
	unused := make([]int, l.width)
	for j := range l.width - 1 {
		unnamed := l.names != nil && l.names[j] == ""
		empty := !slices.ContainsFunc(l.rows, func(row record) bool { return len(row.cell(j)) > 0 })
		switch margin := l.names == nil && len(l.rows) > 1 && (j == 0 || unused[j-1] == vacant); {
		case empty && (unnamed || margin):
			unused[j] = vacant
		case unnamed && j == 0:
			unused[j] = dropped
		}
	}
	return unused
}

func (t *Table) takeColumns(r *tableReader, o *Options) {
	if r.place[0] == vacant && r.names == nil {
		t.note("column 1 is empty and was left out")
	}
	if r.names == nil {
		if r.cells > r.width {
			t.note("the rows end in an empty cell, which was left out")
		}
		return
	}
	if r.names[0] == "" && r.place[0] == dropped && len(o.Columns) == 0 {
		t.note("column 1 has no name and was left out as row names; --columns 1-last keeps it")
	}
	for _, j := range r.kept {
		t.Columns = append(t.Columns, r.names[j])
	}
	if r.target >= 0 {
		t.Target = r.names[r.target]
	}
}

func (r *tableReader) read(o *Options) error {
	if o.Decimal != 0 {
		r.mark, r.markKnown = byte(o.Decimal), true
	}
	// Semicolons come from the places where 1.234 is a thousand and more.
	if r.markKnown || r.body.delimiter != ';' || !bytes.ContainsRune(r.body.rest, '.') {
		if err := r.readRows(); err != errMarkInDoubt {
			return err
		}
	}
	if err := r.findMark(); err != nil {
		return err
	}
	return r.readRows()
}

// findMark takes the decimal mark from the first number that proves it.
func (r *tableReader) findMark() error {
	r.markKnown = true
	var doubt error
	var row record
	for body := r.body; len(body.rest) > 0 && body.next(&row) == nil; {
		for j, cell := range row.cells[:min(len(row.cells), r.width)] {
			if r.place[j] == dropped {
				continue
			}
			mark, ambiguous := number.Mark(cell)
			if mark != 0 {
				r.mark = mark
				return nil
			}
			if ambiguous && doubt == nil {
				doubt = errorAt(row.line, j+1, "%s may have a decimal mark or a thousands separator; state --decimal . or --decimal ,", quote(cell))
			}
		}
	}
	return doubt
}

// cellError explains why cell j of a row is not a number.
func (r *tableReader) cellError(row *record, j int) error {
	cell, column := row.cells[j], "the column"
	if r.names != nil && r.names[j] != "" {
		column = "the column " + quote(r.names[j])
	}
	switch {
	case r.names != nil && len(cell) > 0 && string(cell) == r.names[j]:
		return errorAt(row.line, j+1, "the header appears again; delete this line")
	case r.width == 1 || r.check != nil && r.width == 2:
		return errorAt(row.line, j+1, "%s", whyNotNumber(cell, r.mark))
	case isMissing(cell):
		return errorAt(row.line, j+1, "%s, or leave %s out with --drop %s", whyNotNumber(cell, r.mark), column, r.flagValue(j))
	case r.numeric[j] || isAmount(cell) || overflows(cell):
		return errorAt(row.line, j+1, "%s; correct the cell, or leave %s out with --drop %s", whyNotNumber(cell, r.mark), column, r.flagValue(j))
	}
	var text []string
	for _, k := range r.kept {
		if !r.numeric[k] && len(text) < 20 {
			text = append(text, r.flagValue(k))
		}
	}
	remedy := "leave text out with --drop " + strings.Join(text, ",")
	if r.target < 0 && r.check == nil {
		remedy += ", or take it as the labels with --target " + r.flagValue(j)
	}
	return errorAt(row.line, j+1, "%s holds text (%s); %s", column, quote(cell), remedy)
}

// flagValue gives column j as a user would type it.
func (r *tableReader) flagValue(j int) string {
	if r.names != nil && isName([]byte(r.names[j])) && len(r.names[j]) <= 40 && !strings.ContainsFunc(r.names[j], needsShellQuotes) {
		return r.names[j]
	}
	return strconv.Itoa(j + 1)
}

func needsShellQuotes(c rune) bool {
	return !strconv.IsPrint(c) || strings.ContainsRune(" ,;|&()<>[]{}$#*?!~'\"`\\", c)
}
