package conic

import (
	"fmt"
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/solver"
)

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
	for k, c := range p.Cones {
		for end := i + c.Rows(); i < end; i++ {
			row, h := int(t.gRow[i]), 0.0
			if p.H != nil {
				h = p.H[i]
			}
			_, val := p.G.Row(i)
			copy(t.A.Val[t.A.RowStart[row]:], val)
			switch {
			case c.Kind == Zero || t.detached[k]:
				t.RowLower[row], t.RowUpper[row] = -h, -h
			case c.Kind == Nonnegative:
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
	p, n := a.point, t.variables
	for i, row := range t.dualRow {
		coneDuals[i] = 0 - p.Y[row]
	}
	r := Result{Report: a.Report, X: p.X[:n:n], RowDuals: p.Y[:t.rowsOfA:t.rowsOfA], BoundDuals: p.W[:n:n], ConeDuals: coneDuals}
	if r.Status == solver.Unbounded {
		r.Ray = a.ray[:n:n]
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
			kept := col[start[at(i)]:start[at(i)+1]]
			if last := len(kept) - 1; last >= 0 && int(kept[last]) >= t.variables {
				kept = kept[:last]
			}
			if !slices.Equal(given, kept) {
				return false
			}
		}
		return true
	}
	same := func(i int) int { return i }
	switch {
	case len(p.Q) != t.variables:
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
