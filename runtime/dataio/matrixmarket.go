package dataio

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/proxgen/proxgen/runtime/dataio/internal/number"
	"github.com/proxgen/proxgen/runtime/internal/pages"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// A marketReader reads the Matrix Market exchange format.
type marketReader struct {
	lines
	field      int // fields taken from the current line
	mark       byte
	coordinate bool
	values     int     // for each entry: 0 (pattern), 1, or 2 (complex)
	mirror     float64 // a[j,i] / a[i,j], or 0 for a general matrix
	rows, cols int
}

func (t *Table) readMatrixMarket(text []byte, o *Options) error {
	r := &marketReader{lines: lines{rest: text}, mark: byte(cmp.Or(o.Decimal, '.'))}
	if err := r.banner(); err != nil {
		return err
	}
	entries, err := r.size()
	if err != nil {
		return err
	}
	if r.coordinate {
		err = r.readCoordinate(t, entries)
	} else {
		err = r.readArray(t, entries)
	}
	if err == nil && r.next() {
		return errorAt(r.number, 0, "the file goes on after the %d entries that its size line gives", entries)
	}
	return err
}

func (r *marketReader) banner() error {
	var line []byte
	for len(line) == 0 && len(r.rest) > 0 {
		line, r.rest = cutLine(r.rest)
		line = bytes.TrimSpace(line)
		r.number++
	}
	words := strings.Fields(strings.ToLower(strings.TrimLeft(string(line[:min(len(line), 200)]), "%")))
	if len(words) != 5 || words[0] != "matrixmarket" || words[1] != "matrix" {
		return errorAt(r.number, 0, "%s is not a banner such as \"%%%%MatrixMarket matrix coordinate real general\"", quote(line))
	}
	var layoutOK, fieldOK, symmetryOK bool
	r.coordinate, layoutOK = map[string]bool{"coordinate": true, "array": false}[words[2]]
	r.values, fieldOK = map[string]int{"pattern": 0, "real": 1, "double": 1, "integer": 1, "unsigned-integer": 1, "complex": 2}[words[3]]
	r.mirror, symmetryOK = map[string]float64{"general": 0, "symmetric": 1, "hermitian": 1, "skew-symmetric": -1}[words[4]]
	switch {
	case !layoutOK:
		return errorAt(r.number, 3, "%s is neither coordinate nor array", quote(words[2]))
	case !fieldOK || r.values == 0 && !r.coordinate:
		return errorAt(r.number, 4, "%s is not real, integer, complex or, with coordinates, pattern", quote(words[3]))
	case !symmetryOK:
		return errorAt(r.number, 5, "%s is not general, symmetric, skew-symmetric or hermitian", quote(words[4]))
	}
	return nil
}

// size reads the size line, and holds its claim against the lines that follow.
func (r *marketReader) size() (entries int, err error) {
	if !r.next() {
		return 0, errors.New("the size line is missing")
	}
	rows, err := r.integer("the number of rows", 0, maxAxis)
	if err != nil {
		return 0, err
	}
	cols, err := r.integer("the number of columns", 0, maxAxis)
	if err != nil {
		return 0, err
	}
	if r.mirror != 0 && rows != cols {
		return 0, errorAt(r.number, 0, "a symmetric matrix must be square, not %d by %d", rows, cols)
	}
	claimed := rows * cols
	if r.coordinate {
		if claimed, err = r.integer("the number of entries", 0, math.MaxInt64-1); err != nil {
			return 0, err
		}
	} else if r.mirror != 0 {
		claimed = rows * (rows + int64(r.mirror)) / 2
	}
	if have := min(countByte(r.rest, '\n')+1, (len(r.rest)+1)/2); claimed > int64(have) {
		return 0, errorAt(r.number, 0, "the size line claims %d entries, but at most %d follow; the file is cut short", claimed, have)
	}
	r.rows, r.cols = int(rows), int(cols)
	return int(claimed), r.endLine()
}

func (r *marketReader) integer(what string, low, high int64) (int64, error) {
	r.field++
	v, n := number.Index(r.text)
	if n == 0 || n < len(r.text) && !isBlank(r.text[n]) || v < low || v > high {
		cell, _ := cutField(r.text)
		return 0, errorAt(r.number, r.field, "%s is %s, not a whole number from %d to %d", what, quote(cell), low, high)
	}
	r.text = skipBlanks(r.text[n:])
	return v, nil
}

// value reads what is left of an entry's line.
func (r *marketReader) value() (float64, error) {
	parts := [2]float64{1, 0}
	for k := range r.values {
		var cell []byte
		cell, r.text = cutField(r.text)
		r.field++
		v, grouped, ok := number.Parse(cell, r.mark)
		if !ok || grouped {
			return 0, errorAt(r.number, r.field, "%s", whyNotNumber(cell, r.mark))
		}
		parts[k] = v
	}
	if parts[1] != 0 {
		return 0, errorAt(r.number, r.field, "the entry has an imaginary part; save the matrix's real part or its modulus")
	}
	return parts[0], r.endLine()
}

func (r *marketReader) endLine() error {
	if len(r.text) > 0 && !isComment(r.text) {
		return errorAt(r.number, r.field+1, "%s is more than the banner allows on a line", quote(r.text))
	}
	r.field = 0
	return nil
}

func endedEarly(read, entries int) error {
	return fmt.Errorf("the file is cut short: it holds %d of the %d entries that its size line gives", read, entries)
}

func (r *marketReader) readCoordinate(t *Table, entries int) error {
	list, err := newEntryList(r.rows, r.cols, entries*(1+int(math.Abs(r.mirror))))
	if err != nil {
		return err
	}
	var above, below bool
	for k := range entries {
		if !r.next() {
			return endedEarly(k, entries)
		}
		i, err := r.integer("the row", 1, int64(r.rows))
		if err != nil {
			return err
		}
		j, err := r.integer("the column", 1, int64(r.cols))
		if err != nil {
			return err
		}
		v, err := r.value()
		if err != nil {
			return err
		}
		list.add(int(i-1), int(j-1), v)
		if r.mirror != 0 && i != j {
			list.add(int(j-1), int(i-1), r.mirror*v)
			above, below = above || i < j, below || i > j
		} else if r.mirror < 0 && v != 0 {
			return errorAt(r.number, 0, "a skew-symmetric matrix has only zeros on its diagonal")
		}
	}
	if repeats := t.takeEntries(list); repeats && above && below {
		return errors.New("the matrix is called symmetric but lists both triangles, which would double them; write general in the banner")
	}
	return nil
}

// readArray reads by columns; of a symmetric matrix, the lower triangle.
func (r *marketReader) readArray(t *Table, entries int) error {
	n, err := elements(r.rows, r.cols)
	if err != nil {
		return err
	}
	data, read := pages.Make[float64](n), 0
	for j := 0; read < entries; j++ {
		first := 0
		if r.mirror > 0 {
			first = j
		} else if r.mirror < 0 {
			first = j + 1
		}
		for i := first; i < r.rows; i++ {
			if !r.next() {
				return endedEarly(read, entries)
			}
			v, err := r.value()
			if err != nil {
				return err
			}
			if data[i*r.cols+j] = v; r.mirror != 0 {
				data[j*r.cols+i] = r.mirror * v
			}
			read++
		}
	}
	t.Array = &matrix.Array[float64]{Shape: []int{r.rows, r.cols}, Data: data}
	return nil
}
