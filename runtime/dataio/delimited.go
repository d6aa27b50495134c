package dataio

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/proxgen/proxgen/runtime/dataio/internal/number"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// A tableReader reads CSV, TSV and columns of numbers between blanks.
type tableReader struct {
	*layout
	*selection
	check func(v float64) error // of each value, if not nil

	mark      byte
	markKnown bool         // otherwise '.' is on trial
	totals    map[int]bool // the lines that an earlier pass found to be totals

	pass
}

// A pass is what one reading of the rows gathers.
type pass struct {
	runs  []int    // see runsOf
	words []int    // the columns that are not read as numbers
	texts [][]byte // by column: the current row's words

	data     []float64
	lines    []int
	labels   *labeler
	coders   []*coder   // by column; nil unless it is categorical
	idValues [][]string // in the order of ids

	grouped   placedCell // the first number with a thousands separator
	gap       placedCell // the first missing value
	summaries []summary
	empty     tally // rows of empty cells that were passed over
	remarks   tally // and comments that look like rows
}

// errMarkInDoubt ends the trial of '.' as the decimal mark.
var errMarkInDoubt = errors.New("a number holds a comma")

func (t *Table) readDelimited(text []byte, o *Options, check func(float64) error) error {
	start, err := t.findDelimiter(text, o)
	if err != nil {
		return err
	}
	r := &tableReader{check: check, mark: '.'}
	if r.layout, err = t.findLayout(start, o); err != nil {
		return err
	}
	if r.selection, err = selectColumns(r.width, r.names, r.unusedColumns(), o); err != nil {
		return err
	}
	t.takeColumns(r)
	// A lone column of text is a file of labels.
	first := r.kept[0]
	onlyLabels := len(r.kept) == 1 && r.target < 0 && !r.numeric[first] && !r.levels[first] && check == nil
	if onlyLabels {
		r.place[first], r.kept = toLabels, nil
	}
	t.cutFootnotes(r.layout)
	if err := t.readBody(r); err != nil {
		return err
	}
	t.Lines = r.lines
	for k, j := range r.ids {
		t.IDs = append(t.IDs, Column[string]{r.name(j), r.idValues[k]})
	}
	if r.target >= 0 || onlyLabels {
		if err := r.labels.finish(t); err != nil {
			return err
		}
	}
	if onlyLabels {
		return t.labelsAsColumn(o)
	}
	t.Array = &matrix.Array[float64]{Shape: []int{len(r.lines), len(r.kept)}, Data: r.data}
	t.takeLevels(r)
	var extra []string
	for _, j := range r.kept[len(r.features()):] {
		extra = append(extra, r.name(j))
	}
	t.splitExtra(extra)
	return nil
}

// readBody reads the rows, and again for as long as all of them tell more than the first did.
func (t *Table) readBody(r *tableReader) error {
	o := r.options
	var guessed []int // the columns that the first rows show as text
	for _, j := range r.features() {
		if o.Text && !r.numeric[j] && !r.levels[j] {
			guessed, r.levels[j] = append(guessed, j), true
		}
	}
	if err := r.read(o); err != nil {
		return err
	}
	if r.findNumbers(guessed) {
		if err := r.read(o); err != nil {
			return err
		}
	}
	if !o.EveryRow && r.check == nil && t.findTotals(r) {
		if err := r.read(o); err != nil {
			return err
		}
	}
	if !o.EveryRow {
		if err := r.checkLevels(guessed); err != nil {
			return err
		}
	}
	if r.gap.line > 0 && !o.Gaps {
		return r.gapError()
	}
	if r.grouped.line > 0 {
		t.note("numbers such as %s on line %d were read with a thousands separator", quote(r.grouped.text), r.grouped.line)
	}
	t.noteFillers(r)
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

func (t *Table) takeColumns(r *tableReader) {
	if r.place[0] == vacant && r.names == nil {
		t.note("column 1 is empty and was left out")
	}
	if r.names == nil {
		if r.cells > r.width {
			t.note("the rows end in an empty cell, which was left out")
		}
		return
	}
	t.noteRowNames(r)
	for _, j := range r.features() {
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
			if r.place[j] == dropped || r.place[j] == toIDs || r.levels[j] {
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

// name returns the name of column j, if there is a header.
func (l *layout) name(j int) string {
	if l.names == nil {
		return ""
	}
	return l.names[j]
}

// title gives column j as a message does.
func (l *layout) title(j int) string {
	if l.name(j) == "" {
		return "column " + strconv.Itoa(j+1)
	}
	return "the column " + quote(l.names[j])
}

// gapError explains the first missing value.
func (r *tableReader) gapError() error {
	j, cause := r.gap.column-1, whyNotNumber(r.gap.text, r.mark)
	const fill = "--missing mean fills numbers in"
	switch {
	case r.check != nil:
		return errorAt(r.gap.line, j+1, "%s; fill it in or delete the row", cause)
	case j == r.target:
		return errorAt(r.gap.line, j+1, "the label is missing (%s); --missing drop leaves such rows out", quote(r.gap.text))
	case len(r.features()) <= 1 || r.place[j] >= len(r.features()):
		return errorAt(r.gap.line, j+1, "%s; --missing drop leaves such rows out, and %s", cause, fill)
	}
	return errorAt(r.gap.line, j+1, "%s in %s; --missing drop leaves such rows out, %s, and --drop %s leaves the column out", cause, r.title(j), fill, r.flagValue(j))
}

// cellError explains why cell j of a row is not a number.
func (r *tableReader) cellError(row *record, j int) error {
	cell, column := row.cells[j], r.title(j)
	switch {
	case r.names != nil && len(cell) > 0 && string(cell) == r.names[j]:
		return errorAt(row.line, j+1, "the header appears again; delete this line")
	case r.width == 1 || r.check != nil && r.width == 2 || r.place[j] >= len(r.features()):
		return errorAt(row.line, j+1, "%s", whyNotNumber(cell, r.mark))
	case r.options.Text && !isAmount(cell) && !overflows(cell):
		return errorAt(row.line, j+1, "%s, unlike most of %s; correct the cell, take the values as levels with --categorical %s, or leave them out with --drop %[3]s",
			whyNotNumber(cell, r.mark), column, r.flagValue(j))
	case r.numeric[j] || isAmount(cell) || overflows(cell):
		return errorAt(row.line, j+1, "%s; correct the cell, or leave %s out with --drop %s", whyNotNumber(cell, r.mark), column, r.flagValue(j))
	}
	var text []string
	for _, k := range r.features() {
		if !r.numeric[k] && !r.levels[k] && len(text) < 20 {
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
