package linalg

import (
	"github.com/proxgen/proxgen/runtime/internal/kernel"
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

// Columns returns A', which it makes at its first call after ReserveColumns. From
// then on, the cost of SparseMul for a mostly zero x goes by its nonzeros.
func (op *SparseOp[A]) Columns() *matrix.Sparse[A] {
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

// mulByColumns sets dst = A x, unless the rows are the cheaper way, and reports whether it did.
func (op *SparseOp[A]) mulByColumns(dst, x []float64) bool {
	if op.width != 1 {
		return false
	}
	t, entries := &op.columns.transposed, 0
	for j, v := range x {
		if v == 0 {
			continue
		}
		if !op.columns.filled {
			return false
		}
		if entries += t.RowStart[j+1] - t.RowStart[j] + 8; 3*entries > len(op.a.Col) {
			return false
		}
	}
	clear(dst)
	for j, v := range x {
		if v != 0 {
			rows, values := t.Row(j)
			kernel.SparseAxpy(dst, v, rows, values)
		}
	}
	return true
}
