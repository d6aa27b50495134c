package dataio

import (
	"bytes"
	"slices"

	"github.com/proxgen/proxgen/runtime/dataio/internal/number"
	"github.com/proxgen/proxgen/runtime/internal/pages"
)

// readRows reads the table's body: plain rows at speed, the others with care.
func (r *tableReader) readRows() error {
	body, kept := r.body, len(r.kept)
	// A row takes at least a byte a cell, however many lines there are.
	rows := min(countByte(body.rest, '\n'), len(body.rest)/r.width) + 1
	if err := checkMemory("the table", float64(len(body.rest))+8*float64(rows)*float64(kept+1)); err != nil {
		return err
	}
	r.data, r.labels = pages.Make[float64](rows * kept)[:0], newLabeler(0, r.classes)
	r.runs = runsOf(r.place)
	var row record
	for blank, seen := 0, false; len(body.rest) > 0; {
		n := len(r.data)
		r.data = slices.Grow(r.data, kept)
		values := r.data[n : n+kept]
		label, ok := r.plainRow(&body, values)
		if !ok {
			if err := body.next(&row); err != nil {
				return err
			}
			if skip, err := r.isFiller(&row); err != nil {
				return err
			} else if skip {
				if seen && !row.comment {
					blank = row.line
				}
				continue
			}
			var err error
			if label, err = r.anyRow(&row, values); err != nil {
				return err
			}
		}
		if label.line > 0 {
			if r.doubts(label.text) {
				return errMarkInDoubt
			}
			if err := r.labels.add(label.text, r.mark, label.line, label.column); err != nil {
				return err
			}
		}
		if r.data, seen = r.data[:n+kept], true; r.gap == 0 {
			r.gap = blank
		}
	}
	return nil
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
func (r *tableReader) plainRow(body *records, values []float64) (label placedCell, ok bool) {
	s, delimiter, bareMark := body.rest, body.delimiter, r.mark
	if len(values) == 0 {
		return label, false // only a number shows that the row is not blank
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
			return label, false
		}
		var n int
		switch quoted := s[0] == '"'; {
		case place >= 0 && !quoted:
			if values[place], n = number.Scan(s, bareMark); n == 0 {
				return label, false
			}
		case place >= 0:
			if values[place], n = number.Scan(s[1:], r.mark); n == 0 || n+1 == len(s) || s[n+1] != '"' {
				return label, false
			}
			n += 2
		default:
			var cell []byte
			if cell, n = plainText(body, s); n < 0 || place == vacant && len(cell) > 0 {
				return label, false
			}
			if place == toLabels {
				label = placedCell{trimCell(cell), body.lines + 1, j + 1}
			}
		}
		if s = s[n:]; j == len(r.place)-1 {
			break
		}
		if len(s) == 0 || s[0] != delimiter && (delimiter != blanks || s[0] != '\t') {
			return label, false
		}
		s = s[1:]
	}
	if s = body.skipPadding(s); len(s) > 0 && s[0] == delimiter {
		s = s[1:]
	}
	if len(s) == 0 || s[0] != '\n' || r.check != nil && slices.ContainsFunc(values, func(v float64) bool { return r.check(v) != nil }) {
		return label, false
	}
	body.rest, body.lines = s[1:], body.lines+1
	return label, true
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

// isFiller reports whether a row is blank or a comment.
func (r *tableReader) isFiller(row *record) (bool, error) {
	if !row.comment {
		// An empty cell in quotes is how a lone column says that a value is missing.
		return row.width() == 0 && (r.width > 1 || len(row.text) == 0), nil
	}
	if r.numeric[0] || r.width == 1 || len(row.text) < 2 || isBlank(row.text[1]) {
		return true, nil
	}
	whole := splitLine(row.text, r.body.delimiter)
	if numbers, names := r.census(&whole); whole.width() == r.width && numbers > 0 && names == 0 {
		return false, errorAt(row.line, 1, "%s may start a comment or a row; put the cell in quotes to keep the row, or delete the line", quote(whole.cells[0]))
	}
	return true, nil
}

// anyRow reads a row that has been split, or says what is wrong with it.
func (r *tableReader) anyRow(row *record, values []float64) (label placedCell, err error) {
	if cells := len(row.cells); cells < r.width || row.width() > r.width {
		remedy := "correct the row, or state --delimiter"
		if cells > r.width && r.body.delimiter == ',' {
			remedy = "a cell that holds a comma needs quotes"
		}
		return label, errorAt(row.line, min(cells, r.width)+1, "the row %s has %s, but the table has %d; %s", quote(row.text), counted(cells, "cell"), r.width, remedy)
	}
	for j, place := range r.place {
		switch cell := row.cells[j]; {
		case place == toLabels:
			label = placedCell{cell, row.line, j + 1}
		case place == vacant && len(cell) > 0:
			return label, errorAt(row.line, j+1, "%s stands in a column that is empty above; delete it, or use --drop %d", quote(cell), j+1)
		case place < 0:
		case r.doubts(cell):
			return label, errMarkInDoubt
		default:
			v, grouped, ok := number.Parse(cell, r.mark)
			if !ok {
				return label, r.cellError(row, j)
			}
			if grouped && r.grouped.line == 0 {
				r.grouped = placedCell{cell, row.line, j + 1}
			}
			if values[place] = v; r.check != nil && r.check(v) != nil {
				return label, errorAt(row.line, j+1, "%w", r.check(v))
			}
		}
	}
	return label, nil
}

func (r *tableReader) doubts(cell []byte) bool {
	return !r.markKnown && bytes.IndexByte(cell, ',') >= 0 && number.Is(cell)
}
