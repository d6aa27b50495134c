package linalg

import (
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
)

// byColumns is a copy of a sparse matrix by columns, which threads fill together.
type byColumns[A num.Float] struct {
	op         *SparseOp[A]
	transposed matrix.Sparse[A]
	cursors    [][]int // of each part, for each column
	counting   bool
	filled     bool
	multiplies bool // products may use it
}

// ReserveColumns allocates what Columns needs. Call it after each Bind.
func (op *SparseOp[A]) ReserveColumns() {
	c, a := &op.columns, &op.a
	t := &c.transposed
	*t = matrix.Sparse[A]{
		Rows: a.Cols, Cols: a.Rows,
		RowStart: resized(t.RowStart, a.Cols+1), Col: resized(t.Col, len(a.Col)), Val: resized(t.Val, len(a.Col)),
	}
	c.op, c.cursors = op, resized(c.cursors, min(len(op.product.partials), len(a.Col)/(4*a.Cols+1))+1)
	for part := range c.cursors {
		c.cursors[part] = resized(c.cursors[part], a.Cols)
	}
}

// Columns is Transposed, but from then on products too go by columns where that is
// cheaper, and so round differently.
func (op *SparseOp[A]) Columns() *matrix.Sparse[A] {
	op.columns.multiplies = true
	return op.Transposed()
}

// UsesColumns reports whether Columns has been called since the last Bind.
func (op *SparseOp[A]) UsesColumns() bool { return op.columns.multiplies }

// Transposed returns A', which it makes at its first call after ReserveColumns.
func (op *SparseOp[A]) Transposed() *matrix.Sparse[A] {
	c, pool := &op.columns, op.product.pool
	if c.filled {
		return &c.transposed
	}
	parts := min(pool.Parts(op.product.work), len(c.cursors))
	c.counting = true
	pool.Run(c, parts)
	total := 0
	for j := range op.a.Cols {
		for _, cursor := range c.cursors[:parts] {
			cursor[j], total = total, total+cursor[j]
		}
		c.transposed.RowStart[j+1] = total
	}
	c.counting, c.filled = false, true
	pool.Run(c, parts)
	return &c.transposed
}

func (c *byColumns[A]) Run(part, parts int) {
	a, cursor := &c.op.a, c.cursors[part]
	lo, hi := c.op.span(part, parts)
	if c.counting {
		clear(cursor)
		for _, j := range a.Col[a.RowStart[lo]:a.RowStart[hi]] {
			cursor[j]++
		}
		return
	}
	rows, values := c.transposed.Col, c.transposed.Val
	for i := lo; i < hi; i++ {
		col, val := a.Row(i)
		for k, j := range col {
			at := cursor[j]
			rows[at], values[at], cursor[j] = int32(i), val[k], at+1
		}
	}
}
