package linalg

import (
	"slices"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/parallel"
)

// listCost is what starting on a row or column costs, in entries: its end is a branch that nothing predicts.
const listCost = 16

// columnProduct is a product with the copy by columns. Threads divide the
// result, so they need no copies of it.
type columnProduct[A num.Float] struct {
	columns    *matrix.Sparse[A]
	dst, x     []float64
	transposed bool
}

func (p *columnProduct[A]) Run(part, parts int) {
	if p.transposed {
		for j, end := balancedRow(p.columns, part, parts), balancedRow(p.columns, part+1, parts); j < end; j++ {
			rows, values := p.columns.Row(j)
			p.dst[j] = kernel.RisingDot(rows, values, p.x)
		}
		return
	}
	lo, hi := parallel.Span(len(p.dst), part, parts)
	clear(p.dst[lo:hi])
	for j, v := range p.x {
		if v == 0 {
			continue
		}
		rows, values := p.columns.Row(j)
		if parts > 1 {
			first, _ := slices.BinarySearch(rows, int32(lo))
			end, _ := slices.BinarySearch(rows, int32(hi))
			rows, values = rows[first:end], values[first:end]
		}
		kernel.RisingAxpy(p.dst, v, rows, values)
	}
}

// mulByColumns sets dst = A x, unless the rows are the cheaper way, and reports whether it did.
func (op *SparseOp[A]) mulByColumns(dst, x []float64) bool {
	if op.width != 1 {
		return op.mulBlockByColumns(dst, x)
	}
	t, entries, lists := &op.columns.transposed, 0, 0
	for j, v := range x {
		if v == 0 {
			continue
		}
		if !op.columns.multiplies {
			return false
		}
		entries, lists = entries+t.RowStart[j+1]-t.RowStart[j], lists+1
	}
	// Only long columns are worth the search for each thread's share.
	long := entries >= 32*listCost*lists
	if (entries+listCost*lists)*num.Select(long, 1, 2) > len(op.a.Col)+listCost*op.a.Rows {
		return false
	}
	op.byColumns = columnProduct[A]{columns: t, dst: dst, x: x}
	op.product.pool.Run(&op.byColumns, op.product.pool.Parts(num.Select(long, 4*entries, 0)))
	return true
}

// mulTransByColumns is mulByColumns for dst = A'x.
func (op *SparseOp[A]) mulTransByColumns(dst, x []float64) bool {
	if op.width != 1 || !op.columns.multiplies || listCost*(op.a.Cols-op.a.Rows) > len(op.a.Col)/2 {
		return false
	}
	op.byColumns = columnProduct[A]{columns: &op.columns.transposed, dst: dst, x: x, transposed: true}
	op.product.pool.Run(&op.byColumns, op.product.pool.Parts(op.product.work))
	return true
}

// mulBlockByColumns is mulByColumns for an x of several columns, of which it takes the elements that are not zero.
func (op *SparseOp[A]) mulBlockByColumns(dst, x []float64) bool {
	if !op.columns.multiplies {
		return false
	}
	t, width, entries := &op.columns.transposed, op.width, 0
	first, end := len(x), 0
	for k, v := range x {
		if v != 0 {
			entries += listCost + t.RowStart[k/width+1] - t.RowStart[k/width]
			first, end = min(first, k), k+1
		}
	}
	if entries > len(op.a.Col)*(1+width/4) { // rows take several columns with each instruction
		return false
	}
	clear(dst)
	for k := first; k < end; k++ {
		if v := x[k]; v != 0 {
			rows, values := t.Row(k / width)
			to := dst[k%width:]
			for p, i := range rows {
				to[int(i)*width] += v * float64(values[p])
			}
		}
	}
	return true
}
