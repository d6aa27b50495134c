package ipm

import (
	"github.com/proxgen/proxgen/runtime/conic/internal/model"
	"github.com/proxgen/proxgen/runtime/conic/internal/scales"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// scaled is the program in its scales. A fixed variable has the scale 0 and so has a row
// that says nothing, which takes them out of the program but not out of its pattern.
type scaled struct {
	scales.Scales
	a, p             matrix.Sparse[float64]
	q, diagonal      []float64 // diagonal is that of p
	constant         float64   // in the program's units
	fixed            []float64 // the value of each fixed variable, else 0
	offset           []float64 // added to each row: for an equation or a cone, that is all its data
	sides            []side
	bounds           []float64 // of the sides
	equations        []int32   // rows, with those that say nothing
	quadratic        bool
	degree           float64
	conflict         conflict
	convexityChecked bool
	pinned           bool // penalised variables count as fixed
}

func (d *scaled) allocate(p *model.Program, space *arena) {
	n, m := len(p.Q), p.A.Rows
	d.a, d.p = p.A, p.P
	d.a.Val, d.p.Val = space.take(len(p.A.Val)), space.take(len(p.P.Val))
	d.q, d.diagonal, d.Column, d.fixed = space.take(n), space.take(n), space.take(n), space.take(n)
	d.Row, d.offset = space.take(m), space.take(m)
}
