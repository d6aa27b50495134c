package conic

import (
	"fmt"
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/conic/internal/model"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/solver"
)

// translation is a program in the solver's form, which has one matrix of
// constraints: A, the rows of G in linear cones, and the other rows of G.
type translation struct {
	model.Program
	cones   []Cone
	rowsOfA int
	gRow    []int32 // where each row of G went
	pCol    []int32 // the pattern of P as it was given
	pStart  []int
	mirror  []int32 // for each entry of the whole P, its source; nil if it was given whole
}

func (k Kind) linear() bool { return k == Zero || k == Nonnegative }

// translate checks p, and copies it.
func translate(p *Program) (*translation, error) {
	if err := p.check(); err != nil {
		return nil, err
	}
	n, m := len(p.Q), p.A.Rows+p.G.Rows
	t := &translation{cones: append([]Cone(nil), p.Cones...), rowsOfA: p.A.Rows, gRow: make([]int32, p.G.Rows)}
	entries := len(p.A.Val) + len(p.G.Val)
	t.A = matrix.Sparse[float64]{Rows: m, Cols: n, RowStart: make([]int, p.A.Rows+1, m+1), Col: make([]int32, 0, entries), Val: make([]float64, entries)}
	copy(t.A.RowStart, p.A.RowStart)
	t.A.Col = append(t.A.Col, p.A.Col...)
	linear := 0
	for _, first := range [...]bool{true, false} {
		linear = len(t.A.RowStart) - 1
		row := 0
		for _, c := range p.Cones {
			for i := row; i < row+c.Rows() && c.Kind.linear() == first; i++ {
				col, _ := p.G.Row(i)
				t.gRow[i], t.A.Col = int32(len(t.A.RowStart)-1), append(t.A.Col, col...)
				t.A.RowStart = append(t.A.RowStart, len(t.A.Col))
			}
			if row += c.Rows(); !first && !c.Kind.linear() && c.Rows() > 0 {
				t.Cones = append(t.Cones, model.Cone{Kind: model.Kind(c.Kind - SecondOrder), Rows: c.Rows(), Order: c.Size})
			}
		}
	}
	all := make([]float64, 3*n+m+linear)
	for _, part := range [...]struct {
		v *[]float64
		n int
	}{{&t.Q, n}, {&t.Lower, n}, {&t.Upper, n}, {&t.RowLower, linear}, {&t.RowUpper, linear}, {&t.H, m - linear}} {
		*part.v, all = all[:part.n:part.n], all[part.n:]
	}
	t.shapeP(&p.P, n)
	t.fill(p)
	return t, nil
}

// shapeP sets the pattern of the whole P.
func (t *translation) shapeP(p *matrix.Sparse[float64], n int) {
	t.pStart, t.pCol = make([]int, n+1), append([]int32(nil), p.Col...)
	copy(t.pStart, p.RowStart)
	t.P = matrix.Sparse[float64]{Rows: n, Cols: n, RowStart: t.pStart, Col: t.pCol}
	if upperOnly(p) {
		start := make([]int, n+2)
		each := func(visit func(i, j int32, source int)) {
			for i := range int32(p.Rows) {
				for k := p.RowStart[i]; k < p.RowStart[i+1]; k++ {
					if visit(i, p.Col[k], k); p.Col[k] != i {
						visit(p.Col[k], i, k)
					}
				}
			}
		}
		each(func(i, _ int32, _ int) { start[i+2]++ })
		for i := range n {
			start[i+2] += start[i+1]
		}
		t.P.RowStart, t.P.Col, t.mirror = start[:n+1], make([]int32, start[n+1]), make([]int32, start[n+1])
		each(func(i, j int32, source int) {
			t.P.Col[start[i+1]], t.mirror[start[i+1]] = j, int32(source)
			start[i+1]++
		})
	}
	t.P.Val = make([]float64, len(t.P.Col))
}

// upperOnly reports whether p has entries above its diagonal, and none below.
func upperOnly(p *matrix.Sparse[float64]) (above bool) {
	for i := range p.Rows {
		if col, _ := p.Row(i); len(col) > 0 {
			if int(col[0]) < i {
				return false
			}
			above = above || int(col[len(col)-1]) > i
		}
	}
	return above
}

// fill copies the values of p.
func (t *translation) fill(p *Program) {
	bounds := func(dst, src []float64, sign int) {
		for k := copy(dst, src); k < len(dst); k++ {
			dst[k] = math.Inf(sign)
		}
	}
	t.Constant = p.Constant
	copy(t.Q, p.Q)
	bounds(t.Lower, p.Lower, -1)
	bounds(t.Upper, p.Upper, 1)
	bounds(t.RowLower, p.RowLower, -1)
	bounds(t.RowUpper, p.RowUpper, 1)
	copy(t.A.Val, p.A.Val)
	copy(t.P.Val, p.P.Val)
	for k, source := range t.mirror {
		t.P.Val[k] = p.P.Val[source]
	}
	i, cone := 0, 0
	for _, c := range p.Cones {
		for end := i + c.Rows(); i < end; i++ {
			row, h := int(t.gRow[i]), 0.0
			if p.H != nil {
				h = p.H[i]
			}
			_, val := p.G.Row(i)
			copy(t.A.Val[t.A.RowStart[row]:], val)
			switch c.Kind {
			case Zero:
				t.RowLower[row], t.RowUpper[row] = -h, -h
			case Nonnegative:
				t.RowLower[row] = -h
			default:
				t.H[row-len(t.RowLower)] = h
			}
		}
		if !c.Kind.linear() && c.Rows() > 0 {
			if c.Kind == Power {
				t.Cones[cone].Exponent = c.Exponent
			}
			cone++
		}
	}
}

// result returns an answer in the user's form, with the cones' multipliers in coneDuals.
func (t *translation) result(a answer, coneDuals []float64) Result {
	p := a.point
	for i, row := range t.gRow {
		coneDuals[i] = 0 - p.Y[row]
	}
	r := Result{Report: a.Report, X: p.X, RowDuals: p.Y[:t.rowsOfA:t.rowsOfA], BoundDuals: p.W, ConeDuals: coneDuals}
	if r.Status == solver.Unbounded {
		r.Ray = a.ray
	}
	return r
}

// sameStructure reports how p differs from the translated program in more than its values.
func (t *translation) sameStructure(p *Program) error {
	differs := func(what string) error {
		return fmt.Errorf("conic: an update may change only values, but %s changed", what)
	}
	sameRows := func(a *matrix.Sparse[float64], start []int, col []int32, at func(i int) int) bool {
		for i := range a.Rows {
			given, _ := a.Row(i)
			if k := at(i); !slices.Equal(given, col[start[k]:start[k+1]]) {
				return false
			}
		}
		return true
	}
	same := func(i int) int { return i }
	switch {
	case len(p.Q) != len(t.Q):
		return differs("the number of variables")
	case !slices.EqualFunc(p.Cones, t.cones, func(a, b Cone) bool { return a.Kind == b.Kind && a.Rows() == b.Rows() }):
		return differs("the cones")
	case len(p.P.Col) != len(t.pCol) || !sameRows(&p.P, t.pStart, t.pCol, same):
		return differs("the pattern of P")
	case p.A.Rows != t.rowsOfA || !sameRows(&p.A, t.A.RowStart, t.A.Col, same):
		return differs("the pattern of A")
	case !sameRows(&p.G, t.A.RowStart, t.A.Col, func(i int) int { return int(t.gRow[i]) }):
		return differs("the pattern of G")
	}
	return nil
}

// clone returns a translation that shares only the patterns.
func (t *translation) clone() *translation {
	c := *t
	for _, v := range [...]*[]float64{&c.Q, &c.Lower, &c.Upper, &c.RowLower, &c.RowUpper, &c.H, &c.A.Val, &c.P.Val} {
		*v = slices.Clone(*v)
	}
	c.Cones = slices.Clone(t.Cones)
	return &c
}
