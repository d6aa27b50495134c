package dataio

import (
	"bytes"
	"errors"
	"slices"

	"github.com/proxgen/proxgen/runtime/dataio/internal/number"
)

// A sample is a table's first rows, without blank rows and comments.
type sample struct {
	rows   []record
	after  []records // the reader as it stood after each row
	remark []byte    // the last comment above them
	cells  int       // the usual number of cells in a row
	err    error     // what ended the sample early
}

func takeSample(r records) *sample {
	s, size := &sample{}, len(r.rest)
	for len(r.rest) > 0 && len(s.rows) < 200 && (len(s.rows) < 8 || size-len(r.rest) < 1<<16) {
		var row record
		if s.err = r.next(&row); s.err != nil {
			break
		}
		if row.width() > 0 {
			s.rows, s.after = append(s.rows, row), append(s.after, r)
		} else if row.comment && len(s.rows) == 0 {
			s.remark = row.text
		}
	}
	// Rows that end in a number count double, so that titles do not outvote a short table.
	votes := map[int]int{}
	for _, row := range s.rows {
		votes[len(row.cells)] += 2
		if number.Is(row.cells[0]) || number.Is(row.cells[row.width()-1]) {
			votes[len(row.cells)]++
		}
		if votes[len(row.cells)] > votes[s.cells] {
			s.cells = len(row.cells)
		}
	}
	return s
}

// score measures how much of the sample a delimiter turns into numbers.
func (s *sample) score(delimiter byte) (total int) {
	for _, row := range s.rows {
		if len(row.cells) != s.cells {
			continue
		}
		score := 0
		for _, cell := range row.filled() {
			if cell[0] != ',' && cell[len(cell)-1] != ',' && number.Is(cell) {
				score += len(cell) + 1
			} else if delimiter == blanks && (bytes.ContainsAny(cell, ",;|") || bytes.IndexByte(row.text, '\t') >= 0) {
				score = 0 // the blanks lie inside cells that something else divides
				break
			}
		}
		total += score
	}
	return total
}

// findDelimiter returns a reader at the table's start, set to its delimiter.
func (t *Table) findDelimiter(text []byte, o *Options) (records, error) {
	r := records{rest: text, delimiter: byte(o.Delimiter)}
	// Excel's own way to state the delimiter.
	line, rest := cutLine(text)
	if line = bytes.Trim(line, `"`); len(line) == 5 && bytes.EqualFold(line[:4], []byte("sep=")) && canDelimit(rune(line[4])) {
		if r.rest, r.lines = rest, 1; r.delimiter == 0 {
			r.delimiter = line[4]
		}
	}
	if r.delimiter != 0 {
		return r, nil
	}
	var err error
	if r.delimiter, err = t.loneCommas(r, o); r.delimiter != 0 || err != nil {
		return r, err
	}
	best, choice := -1, byte(never)
	for _, r.delimiter = range []byte{'\t', ';', ',', '|', blanks, never} {
		s := takeSample(r)
		if errors.Is(s.err, errTooWide) {
			return r, s.err
		}
		score := s.score(r.delimiter)
		switch r.delimiter {
		case blanks:
			if score == 0 || s.cells == 1 && t.Format != Text {
				continue
			}
		case never:
			if choice == blanks && t.Format == Text {
				continue // "1 234" in a ragged file is not a thousand
			} else if choice == blanks {
				score++ // but in a spreadsheet's file it is
			}
		default:
			if s.cells < 2 {
				continue
			}
			if r.delimiter == '\t' && t.Format == TSV {
				return r, nil
			}
		}
		if score > best {
			best, choice = score, r.delimiter
		}
	}
	if r.delimiter = choice; choice == blanks {
		r.delimiter, err = t.blanksOrCommas(r)
	}
	return r, err
}

// blanksOrCommas settles rows such as "Main St 12,5", where text makes either
// reading possible, by which gives more rows the same width.
func (t *Table) blanksOrCommas(r records) (delimiter byte, err error) {
	byBlanks := takeSample(r)
	r.delimiter = ','
	byCommas := takeSample(r)
	last := byBlanks.rows[len(byBlanks.rows)-1]
	switch lead := byCommas.fitting() - byBlanks.fitting(); {
	case lead < 0 || byCommas.cells < 2 || byCommas.score(',') == 0 || !slices.ContainsFunc(last.cells, isName):
		return blanks, nil
	case lead > 0 || t.Format == CSV:
		return ',', nil
	}
	return 0, errorAt(last.line, 0, "the cells of %s may be divided by blanks or by commas; state --delimiter", quote(last.text))
}

// fitting counts the rows of the usual width.
func (s *sample) fitting() (n int) {
	for _, row := range s.rows {
		if len(row.cells) == s.cells {
			n++
		}
	}
	return n
}

// loneCommas settles a file whose rows are all like "1,5", which may be one
// number or two. It returns 0 for any other file.
func (t *Table) loneCommas(r records, o *Options) (delimiter byte, err error) {
	r.delimiter = never
	rows := takeSample(r).rows
	first := slices.IndexFunc(rows, func(row record) bool { return number.Is(row.text) })
	if first < 0 {
		return 0, nil
	}
	var example *record
	ragged, padded := false, false
	for i, row := range rows[first:] {
		whole, fraction, found := bytes.Cut(row.text, []byte(","))
		switch {
		case !number.Is(row.text) || bytes.ContainsAny(fraction, ", ") || found && (len(whole) == 0 || len(fraction) == 0):
			return 0, nil
		case !found:
			ragged = true
		case example == nil:
			example = &rows[first+i]
		}
		// Nobody writes a whole number as 05 or -0.
		padded = padded || len(fraction) > 1 && fraction[0] == '0' && fraction[1]-'0' <= 9 || found && string(whole) == "-0"
	}
	switch {
	case example == nil:
		return 0, nil
	case o.Decimal == ',':
		return never, nil
	case o.Decimal == '.' || (first > 0 || o.Header == WithHeader) && bytes.IndexByte(rows[max(first-1, 0)].text, ',') >= 0:
		return ',', nil
	case padded:
		t.note("rows such as %s were read as one number; for two columns state --delimiter ,", quote(example.text))
		return never, nil
	case ragged || first > 0:
		return 0, errorAt(example.line, 0, "%s may be one number or two; state --decimal , for one or --delimiter , for two", quote(example.text))
	}
	t.note("rows such as %s were read as two columns; for one number state --decimal ,", quote(example.text))
	return ',', nil
}
