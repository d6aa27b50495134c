package kkt

import (
	"github.com/proxgen/proxgen/runtime/linalg"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// Product returns the map that applies first, and then second.
func Product(second, first Form) Form {
	rows, inner := second.shape()
	_, cols := first.shape()
	switch {
	case isIdentity(first):
		return second
	case isIdentity(second):
		return first
	case rows == 0:
		return build(0, cols, 0, nil)
	case isOpaque(first) || isOpaque(second):
		return opaque{rows, cols}
	}
	expected := min(second.profile().entries*first.profile().entries/float64(max(inner, 1)), float64(rows)*float64(cols))
	return build(rows, cols, expected, func(i int, put func(int, float64)) {
		middle, factors := second.row(i)
		for k, m := range middle {
			putRow(put, first, int(m), factors[k])
		}
	})
}

func putRow(put func(int, float64), f Form, i int, factor float64) {
	col, val := f.row(i)
	for e, j := range col {
		put(int(j), factor*val[e])
	}
}

// Congruence returns K'QK.
func Congruence(q, k Form) Form {
	rows, cols := k.shape()
	if isIdentity(k) {
		return q
	}
	if isOpaque(k) {
		return opaque{cols, cols}
	}
	a := matrix.Sparse[float64]{Rows: rows, Cols: cols, RowStart: make([]int, rows+1)}
	for i := range rows {
		col, val := k.row(i)
		a.Col, a.Val = append(a.Col, col...), append(a.Val, val...)
		a.RowStart[i+1] = len(a.Col)
	}
	var transposed sparse
	linalg.SparseTranspose(&transposed.a, a)
	return Product(&transposed, Product(q, k))
}

// Widen returns f as it acts on the first axis of an array with width columns.
func Widen(f Form, width int) Form {
	rows, cols := f.shape()
	if width == 1 {
		return f
	}
	if isOpaque(f) {
		return opaque{rows * width, cols * width}
	}
	return build(rows*width, cols*width, f.profile().entries*float64(width), func(i int, put func(int, float64)) {
		col, val := f.row(i / width)
		for e, j := range col {
			put(int(j)*width+i%width, val[e])
		}
	})
}

// Shifted returns f with further columns for so many intercepts, which its rows take in turn.
func Shifted(f Form, intercepts int) Form {
	if d, ok := f.(full); ok && intercepts == 1 {
		return d.withOnes()
	}
	_, cols := f.shape()
	return Beside(f, cols, intercepts, 1)
}

// Beside adds to each row of f one of count further unknowns, in turn, times
// factor. They start at column first.
func Beside(f Form, first, count int, factor float64) Form {
	rows, _ := f.shape()
	if isOpaque(f) {
		return opaque{rows, first + count}
	}
	return build(rows, first+count, f.profile().entries+float64(rows), func(i int, put func(int, float64)) {
		putRow(put, f, i, 1)
		put(first+i%count, factor)
	})
}

// Stack returns the rows of all parts, in order.
func Stack(parts ...Form) Form {
	rows, cols, entries, known := 0, 0, 0.0, true
	for _, f := range parts {
		r, c := f.shape()
		rows, cols, entries, known = rows+r, c, entries+f.profile().entries, known && !isOpaque(f)
	}
	if !known {
		return opaque{rows, cols}
	}
	first := 0 // the row at which parts[0] starts
	return build(rows, cols, entries, func(i int, put func(int, float64)) {
		for r, _ := parts[0].shape(); i >= first+r; r, _ = parts[0].shape() {
			first, parts = first+r, parts[1:]
		}
		putRow(put, parts[0], i-first, 1)
	})
}

// From returns f as it acts on the unknowns from first on.
func From(first int, f Form) Form {
	rows, cols := f.shape()
	if isOpaque(f) {
		return opaque{rows, first + cols}
	}
	return build(rows, first+cols, f.profile().entries, func(i int, put func(int, float64)) {
		col, val := f.row(i)
		for e, j := range col {
			put(first+int(j), val[e])
		}
	})
}

// Add returns the sum of parts that have one number of rows.
func Add(parts ...Form) Form {
	rows, cols, entries, known := 0, 0, 0.0, true
	for _, f := range parts {
		r, c := f.shape()
		rows, cols, entries, known = r, max(cols, c), entries+f.profile().entries, known && !isOpaque(f)
	}
	if !known {
		return opaque{rows, cols}
	}
	return build(rows, cols, entries, func(i int, put func(int, float64)) {
		for _, f := range parts {
			putRow(put, f, i, 1)
		}
	})
}
