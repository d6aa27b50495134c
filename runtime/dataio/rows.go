package dataio

import (
	"bytes"
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/dataio/internal/number"
	"github.com/proxgen/proxgen/runtime/internal/pages"
)

// readRows reads the table's body: plain rows at speed, the others with care.
func (r *tableReader) readRows() error {
	body, kept := r.body, len(r.kept)
	// A row takes at least a byte a cell, however many lines there are.
	rows := min(countByte(body.rest, '\n'), len(body.rest)/r.width) + 1
	if err := checkMemory("the table", float64(len(body.rest))+8*float64(rows)*float64(kept+2+2*len(r.ids))); err != nil {
		return err
	}
	r.startPass(rows)
	var row record
	var empty []int // the lines of empty cells since the last row
	for len(body.rest) > 0 {
		n, line := len(r.data), body.lines+1
		r.data = slices.Grow(r.data, kept)
		values := r.data[n : n+kept]
		if r.totals[line] || !r.plainRow(&body, values) {
			if err := body.next(&row); err != nil {
				return err
			}
			switch kind, err := r.kindOf(&row); {
			case err != nil:
				return err
			case kind == emptyRow:
				empty = append(empty, line)
				continue
			case kind == noRow:
				continue
			}
			if err := r.anyRow(&row, values); err != nil {
				return err
			}
		}
		if len(empty) > 0 {
			values = slices.Clone(values)
			r.takeEmpty(empty, false)
			n, empty = len(r.data), empty[:0]
			r.data = append(r.data, values...)
		}
		r.data, r.lines = r.data[:n+kept], append(r.lines, line)
		if err := r.takeWords(r.data[n:], line); err != nil {
			return err
		}
	}
	r.takeEmpty(empty, true)
	return nil
}

func (r *tableReader) startPass(rows int) {
	r.pass = pass{
		data: r.data[:0], lines: make([]int, 0, rows), labels: newLabeler(0, r.options.Classes),
		texts: make([][]byte, r.width), coders: make([]*coder, r.width), idValues: make([][]string, len(r.ids)),
	}
	if r.data == nil {
		r.data = pages.Make[float64](rows * len(r.kept))[:0]
	}
	numbers := slices.Clone(r.place)
	for j, place := range r.place {
		if r.levels[j] {
			r.coders[j], numbers[j] = newCoder(), dropped
		}
		if r.levels[j] || place == toLabels || place == dropped && len(r.words) < labelColumns || place == toIDs {
			r.words = append(r.words, j)
		}
	}
	r.runs = runsOf(numbers)
}

// takeWords stores the cells of the last row that are not read as numbers.
func (r *tableReader) takeWords(values []float64, line int) error {
	for k, j := range r.words {
		cell := r.texts[j]
		if k < labelColumns {
			r.spotSummary(cell)
		}
		switch place := r.place[j]; {
		case place == toLabels:
			if r.doubts(cell) {
				return errMarkInDoubt
			}
			if err := r.labels.add(cell, r.mark, line, j+1); err != nil {
				return err
			}
			if math.IsNaN(r.labels.values[len(r.labels.values)-1]) {
				r.spotGap(cell, line, j)
			}
		case place >= 0:
			if values[place] = r.coders[j].code(cell); math.IsNaN(values[place]) {
				r.spotGap(cell, line, j)
			}
		}
	}
	for k, j := range r.ids {
		r.idValues[k] = append(r.idValues[k], string(r.texts[j]))
	}
	return nil
}

func (r *tableReader) spotGap(cell []byte, line, j int) {
	if r.gap.line == 0 {
		r.gap = placedCell{cell, line, j + 1}
	}
}

// runsOf counts, from each column, the columns that go to consecutive places
// in the matrix. The last column is in no run, since no delimiter follows it.
func runsOf(place []int) []int {
	runs := make([]int, len(place))
	for j := len(place) - 2; j >= 0; j-- {
		if place[j] >= 0 {
			if runs[j] = 1; place[j+1] == place[j]+1 {
				runs[j] += runs[j+1]
			}
		}
	}
	return runs
}

// plainRow reads the next row if it is one line of the right width and its
// numbers are plain. Otherwise it consumes nothing.
func (r *tableReader) plainRow(body *records, values []float64) bool {
	s, delimiter, bareMark := body.rest, body.delimiter, r.mark
	if len(values) == 0 {
		return false // only a value shows that the row is not blank
	}
	if bareMark == delimiter {
		bareMark = never
	}
	for j := 0; j < len(r.place); j++ {
		if run := r.runs[j]; run > 0 {
			count, used := number.ScanRun(values[r.place[j]:][:run], s, bareMark, delimiter)
			j, s = j+count, s[used:]
		}
		place := r.place[j]
		if s = body.skipPadding(s); len(s) == 0 {
			return false
		}
		var n int
		switch quoted := s[0] == '"'; {
		case place < 0 || r.levels[j]:
			var cell []byte
			cell, n = plainText(body, s)
			if r.texts[j] = trimCell(cell); n < 0 || place == vacant && len(cell) > 0 || place >= 0 && len(r.texts[j]) == 0 {
				return false
			}
		case !quoted:
			if values[place], n = number.Scan(s, bareMark); n == 0 {
				return false
			}
		default:
			if values[place], n = number.Scan(s[1:], r.mark); n == 0 || n+1 == len(s) || s[n+1] != '"' {
				return false
			}
			n += 2
		}
		if s = s[n:]; j == len(r.place)-1 {
			break
		}
		if len(s) == 0 || s[0] != delimiter && (delimiter != blanks || s[0] != '\t') {
			return false
		}
		s = s[1:]
	}
	if s = body.skipPadding(s); len(s) > 0 && s[0] == delimiter {
		s = s[1:]
	}
	if len(s) == 0 || s[0] != '\n' || r.check != nil && slices.ContainsFunc(values, func(v float64) bool { return r.check(v) != nil }) {
		return false
	}
	body.rest, body.lines = s[1:], body.lines+1
	return true
}

// plainText returns the text cell at s[0] and its length in s, or -1 if it
// may be a comment, or is quoted in any but the simplest way.
func plainText(body *records, s []byte) (cell []byte, n int) {
	if s[0] == '"' {
		end := 1 + bytes.IndexAny(s[1:], "\"\n")
		if end == 0 || s[end] != '"' {
			return nil, -1
		}
		cell, n = s[1:end], end+1
	} else {
		n = body.cellLength(s)
		cell = s[:n]
	}
	if isComment(trimCell(cell)) || bytes.IndexByte(cell, '#') >= 0 || n == 0 && body.delimiter == blanks {
		return nil, -1
	}
	return cell, n
}

// anyRow reads a row that has been split, or says what is wrong with it.
func (r *tableReader) anyRow(row *record, values []float64) error {
	if cells := len(row.cells); cells < r.width || row.width() > r.width {
		remedy := "correct the row, or state --delimiter"
		if cells > r.width && r.body.delimiter == ',' {
			remedy = "a cell that holds a comma needs quotes"
		}
		return errorAt(row.line, min(cells, r.width)+1, "the row %s has %s, but the table has %d; %s", quote(row.text), counted(cells, "cell"), r.width, remedy)
	}
	for j, place := range r.place {
		switch cell := row.cells[j]; {
		case place == vacant && len(cell) > 0:
			return errorAt(row.line, j+1, "%s stands in a column that is empty above; delete it, or use --drop %d", quote(cell), j+1)
		case place < 0 || r.levels[j]:
			r.texts[j] = cell
		case isMissingNumber(cell):
			values[place] = math.NaN()
			r.spotGap(cell, row.line, j)
		case r.doubts(cell):
			return errMarkInDoubt
		default:
			v, grouped, ok := number.Parse(cell, r.mark)
			if !ok {
				return r.cellError(row, j)
			}
			if grouped && r.grouped.line == 0 {
				r.grouped = placedCell{cell, row.line, j + 1}
			}
			if values[place] = v; r.check != nil && r.check(v) != nil {
				return errorAt(row.line, j+1, "%w", r.check(v))
			}
		}
	}
	return nil
}

func (r *tableReader) doubts(cell []byte) bool {
	return !r.markKnown && bytes.IndexByte(cell, ',') >= 0 && number.Is(cell)
}
