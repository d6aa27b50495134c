package dataio

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/proxgen/proxgen/runtime/dataio/internal/number"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// A libsvmReader reads lines of the form "label index:value index:value ...".
// It stores indices as written, and shifts them once the base is known.
type libsvmReader struct {
	a               *matrix.Sparse[float64]
	mark            byte
	lowest, highest extreme
}

type extreme struct {
	index int32
	line  int
}

func (t *Table) readLIBSVM(text []byte, o *Options) error {
	if o.Target != "" {
		return errors.New("a LIBSVM file holds its own labels; leave out --target")
	}
	rows, entries := countByte(text, '\n')+1, countByte(text, ':')
	if err := checkMemory("the matrix", float64(len(text))+16*float64(rows)+12*float64(entries)); err != nil {
		return err
	}
	r := libsvmReader{a: newSparse(rows, entries), mark: byte(cmp.Or(o.Decimal, '.'))}
	r.lowest.index, r.highest.index = maxAxis, -1
	labels := newLabeler(rows, o.Classes)
	for l := (lines{rest: text}); l.next(); {
		label, features := cutField(l.text)
		if bytes.IndexByte(label, ':') >= 0 {
			return errorAt(l.number, 1, "the line starts with %s, not a label; a LIBSVM line is \"label index:value ...\"", quote(label))
		}
		if r.mark != ',' && bytes.IndexByte(label, ',') >= 0 {
			return errorAt(l.number, 1, "%s is not one label; for decimal commas state --decimal, and for a table --format csv", quote(label))
		}
		if err := labels.add(label, r.mark, l.number, 1); err != nil {
			return err
		}
		if err := r.row(features, l.number); err != nil {
			return err
		}
	}
	if r.a.Rows == 0 {
		return errNoData
	}
	t.Sparse = r.a
	if err := labels.finish(t); err != nil {
		return err
	}
	return r.shift(t, o, declaresZeroBase(text))
}

func (r *libsvmReader) row(s []byte, line int) error {
	a, field := r.a, 2
	if bytes.HasPrefix(s, []byte("qid:")) {
		_, s = cutField(s)
		field++
	}
	col, val := a.Col, a.Val
	start, previous, rising := len(col), int64(-1), true
	for ; len(s) > 0 && s[0] != '#'; field++ {
		index, n := number.Index(s)
		if n == 0 || n == len(s) || s[n] != ':' {
			pair, _ := cutField(s)
			return errorAt(line, field, "%s is not index:value with a whole index from 0 or 1", quote(pair))
		}
		if index >= maxAxis {
			return errorAt(line, field, "the index %s is beyond the limit of %d columns", quote(s[:n]), maxAxis)
		}
		s = s[n+1:]
		v, n := number.Scan(s, r.mark)
		if n == 0 || n < len(s) && !isBlank(s[n]) && s[n] != '#' {
			cell, _ := cutField(s)
			var grouped, ok bool
			if v, grouped, ok = number.Parse(cell, r.mark); math.IsInf(v, 0) {
				return errorAt(line, field, "the value %s is not finite", quote(cell))
			} else if !ok || grouped {
				return errorAt(line, field, "%s", whyNotNumber(cell, r.mark))
			}
			n = len(cell)
		}
		s = skipBlanks(s[n:])
		rising = rising && index > previous
		previous = index
		col, val = append(col, int32(index)), append(val, v)
	}
	a.Col, a.Val, a.RowStart = col, val, append(a.RowStart, len(col))
	a.Rows++
	if col = col[start:]; len(col) == 0 {
		return nil
	}
	if !rising {
		sortRow(col, val[start:])
		for k := 1; k < len(col); k++ {
			if col[k] == col[k-1] {
				return errorAt(line, 0, "the index %d appears twice; keep one", col[k])
			}
		}
	}
	if col[0] < r.lowest.index {
		r.lowest = extreme{col[0], line}
	}
	if last := col[len(col)-1]; last > r.highest.index {
		r.highest = extreme{last, line}
	}
	return nil
}

// declaresZeroBase finds the comment that scikit-learn writes above the data.
func declaresZeroBase(text []byte) bool {
	return bytes.Contains(text[:min(len(text), 512)], []byte("# Column indices are zero-based"))
}

// shift settles the base and the width, and counts the columns from 0.
func (r *libsvmReader) shift(t *Table, o *Options, declaredZero bool) error {
	t.IndexBase = o.IndexBase
	switch {
	case o.IndexBase == FromOne && r.lowest.index == 0:
		return errorAt(r.lowest.line, 0, "the index 0 appears, but columns are to count from 1; if all files of this set count from 0, state --index-base 0")
	case o.IndexBase != DetectBase:
	case r.lowest.index == 0 || declaredZero:
		t.IndexBase = FromZero
		t.note("columns count from 0; state --index-base 0 for every file of this set, since one without the index 0 is counted from 1")
	default:
		t.IndexBase = FromOne
		if int(r.highest.index) < o.Width {
			t.note("columns are taken to count from 1, which the file does not prove; state --index-base to be sure")
		}
	}
	width := int(r.highest.index) + 1
	if t.IndexBase == FromOne {
		width--
		for k := range r.a.Col {
			r.a.Col[k]--
		}
	}
	if o.Width > 0 && width > o.Width {
		return errorAt(r.highest.line, 0, "the index %d, counted from %s, is beyond the width of %d columns; check --width and --index-base",
			r.highest.index, t.IndexBase, o.Width)
	}
	if r.a.Cols = max(width, o.Width); r.a.Cols <= 0 {
		return fmt.Errorf("%w: no line has an index:value; state --width, or --format text for a column of numbers", errNoData)
	}
	return nil
}
