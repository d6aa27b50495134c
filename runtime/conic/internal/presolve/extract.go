package presolve

import (
	"cmp"
	"slices"

	"github.com/proxgen/proxgen/runtime/conic/internal/model"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// extract numbers what remains, and copies it into a program.
func (w *work) extract() *Reduction {
	n, m := len(w.columns), len(w.rows)
	r := &Reduction{steps: w.steps, columns: make([]int32, 0, n), rows: make([]int32, 0, m+len(w.h))}
	place, entries, curved := make([]int32, n), 0, 0
	for j := range w.columns {
		if c := &w.columns[j]; !c.removed {
			place[j], r.columns = int32(len(r.columns)), append(r.columns, int32(j))
			entries, curved = entries+int(c.length), curved+int(c.curved)
		}
	}
	for i := range m + len(w.h) {
		if i >= m || !w.rows[i].removed {
			r.rows = append(r.rows, int32(i))
		}
	}
	n, m = len(r.columns), len(r.rows)-len(w.h)
	p := &model.Program{
		P: newSparse(n, n, curved), Q: make([]float64, n), Constant: w.constant,
		A: newSparse(len(r.rows), n, entries), RowLower: make([]float64, m), RowUpper: make([]float64, m),
		Lower: make([]float64, n), Upper: make([]float64, n), H: w.h, Cones: w.cones,
	}
	for k, j := range r.columns {
		c := &w.columns[j]
		p.Q[k], p.Lower[k], p.Upper[k] = c.cost, c.lower, c.upper
		col, val := w.p.Row(int(j))
		for e, other := range col {
			if val[e] != 0 && !w.columns[other].removed {
				p.P.Col, p.P.Val = append(p.P.Col, place[other]), append(p.P.Val, val[e])
			}
		}
		p.P.RowStart[k+1] = len(p.P.Val)
	}
	var terms []term
	for k, i := range r.rows {
		if k < m {
			p.RowLower[k], p.RowUpper[k] = w.rows[i].lower, w.rows[i].upper
		}
		for e := range w.inRow(i) {
			p.A.Col, p.A.Val = append(p.A.Col, place[w.col[e]]), append(p.A.Val, w.val[e])
		}
		p.A.RowStart[k+1] = len(p.A.Val)
		if col, val := p.A.Row(k); !slices.IsSorted(col) { // an entry has moved to another column
			terms = w.appendRow(terms[:0], i)
			slices.SortFunc(terms, func(a, b term) int { return cmp.Compare(a.at, b.at) })
			for e, t := range terms {
				col[e], val[e] = place[t.at], t.value
			}
		}
	}
	r.Program = p
	return r
}

func newSparse(rows, cols, entries int) matrix.Sparse[float64] {
	return matrix.Sparse[float64]{Rows: rows, Cols: cols, RowStart: make([]int, rows+1), Col: make([]int32, 0, entries), Val: make([]float64, 0, entries)}
}
