package dataio

import (
	"bytes"
	"errors"

	"github.com/proxgen/proxgen/runtime/dataio/internal/number"
)

const (
	// blanks, as a delimiter, is any run of spaces and tabs.
	blanks = ' '
	// never is in no UTF-8 text, so as a delimiter it leaves a line whole.
	never = 0xff
)

var errTooWide = errors.New("the row has more cells than the limit")

// records splits text into rows of cells. Unlike encoding/csv it works in
// place, so that a faster reader can take the plain rows and leave it the rest.
type records struct {
	rest      []byte
	lines     int // how many have been consumed
	delimiter byte
	plain     bool // no line is a comment
}

// A record is one row. Its cells are unquoted and trimmed.
type record struct {
	cells   [][]byte
	text    []byte // the row's first line
	line    int
	comment bool
}

// next reads a row, reusing row.cells. A comment is not split.
func (r *records) next(row *record) error {
	line, rest := cutLine(r.rest)
	r.lines++
	*row = record{cells: row.cells[:0], text: bytes.TrimSpace(line), line: r.lines}
	if row.comment = !r.plain && isComment(row.text); row.comment || len(row.text) == 0 {
		r.rest = rest
		return nil
	}
	return r.split(row)
}

func (r *records) split(row *record) error {
	for s := r.rest; ; {
		s = r.skipPadding(s)
		if r.delimiter == blanks && len(row.cells) > 0 && (len(s) == 0 || s[0] == '\n' || s[0] == '#' && isComment(s[:min(len(s), 20)])) {
			_, r.rest = cutLine(s)
			return nil
		}
		if len(row.cells) == maxColumns {
			return errorAt(row.line, 0, "%w of %d; use .npy or a sparse format", errTooWide, maxColumns)
		}
		cell, rest, err := r.cutCell(s, row)
		if err != nil {
			return err
		}
		if len(rest) == 0 || rest[0] == '\n' {
			row.cells = append(row.cells, withoutRemark(cell))
			_, r.rest = cutLine(rest)
			return nil
		}
		row.cells, s = append(row.cells, cell), rest[1:]
	}
}

// cutCell returns a cell and the text from the delimiter or line end after it.
func (r *records) cutCell(s []byte, row *record) (cell, rest []byte, err error) {
	if len(s) > 0 && s[0] == '"' {
		end := closingQuote(s)
		if end < 0 {
			return nil, nil, errorAt(r.lines, len(row.cells)+1, "the quotation mark is never closed")
		}
		cell, rest = s[1:end], s[end+1:]
		if r.delimiter != blanks {
			rest = r.skipPadding(rest)
		}
		breaks := countByte(cell, '\n')
		if r.cellLength(rest) == 0 {
			r.lines += breaks
			if bytes.IndexByte(cell, '"') >= 0 {
				cell = bytes.ReplaceAll(cell, []byte(`""`), []byte(`"`))
			}
			return trimCell(cell), rest, nil
		}
		if breaks > 0 {
			return nil, nil, errorAt(r.lines, len(row.cells)+1, "the quotation mark is not closed at the end of a cell")
		}
	}
	n := r.cellLength(s)
	return trimCell(s[:n]), s[n:], nil
}

func (r *records) cellLength(s []byte) int {
	for n, c := range s {
		if c == r.delimiter || c == '\n' || c == '\t' && r.delimiter == blanks {
			return n
		}
	}
	return len(s)
}

func (r *records) skipPadding(s []byte) []byte {
	for len(s) > 0 && (s[0] == ' ' || s[0] == '\t' && r.delimiter != '\t') {
		s = s[1:]
	}
	return s
}

// closingQuote finds the end of the quoted cell at s[0], where "" is a quote.
func closingQuote(s []byte) int {
	for at := 1; ; at += 2 {
		n := bytes.IndexByte(s[at:], '"')
		if n < 0 {
			return -1
		}
		if at += n; at+1 == len(s) || s[at+1] != '"' {
			return at
		}
	}
}

// trimCell also removes the invisible characters that come with pasted text.
func trimCell(cell []byte) []byte {
	cell = bytes.TrimSpace(cell)
	if len(cell) > 0 && cell[0]|cell[len(cell)-1] >= 0x80 {
		return bytes.TrimSpace(bytes.Trim(cell, "\u200b\u200e\u200f\u2060"))
	}
	return cell
}

// withoutRemark shortens "1.5 # a remark" to its number.
func withoutRemark(cell []byte) []byte {
	if at := bytes.IndexByte(cell, '#'); at > 0 && isBlank(cell[at-1]) && number.Is(bytes.TrimSpace(cell[:at])) {
		return bytes.TrimSpace(cell[:at])
	}
	return cell
}

// splitLine splits one line, even if it looks like a comment.
func splitLine(line []byte, delimiter byte) record {
	var row record
	if r := (records{rest: line, delimiter: delimiter}); r.split(&row) != nil {
		return record{}
	}
	return row
}

// width counts the cells up to the last that is not empty.
func (row *record) width() int {
	n := len(row.cells)
	for n > 0 && len(row.cells[n-1]) == 0 {
		n--
	}
	return n
}

// filled returns the cells that are not empty.
func (row *record) filled() (cells [][]byte) {
	for _, cell := range row.cells {
		if len(cell) > 0 {
			cells = append(cells, cell)
		}
	}
	return cells
}

// cell returns cell j, which is empty if the row is shorter.
func (row *record) cell(j int) []byte {
	if j < len(row.cells) {
		return row.cells[j]
	}
	return nil
}
