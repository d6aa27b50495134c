package conic

import (
	"slices"

	"github.com/proxgen/proxgen/runtime/conic/internal/model"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// translation is a program in the solver's form, which has one matrix of
// constraints: A, the rows of G that are linear constraints, and the rows of the cones.
type translation struct {
	model.Program
	cones              []Cone
	detached           []bool  // of each cone
	variables, rowsOfA int     // as they were given
	gRow, dualRow      []int32 // where each row of G went, and where its multiplier is
	pCol               []int32 // the pattern of P as it was given
	pStart             []int
	mirror             []int32 // for each entry of the whole P, its source; nil if it was given whole
}

func (k Kind) linear() bool { return k == Zero || k == Nonnegative }

// detach returns which cones get variables of their own, tied to their rows by
// equations, and how many those are. All the variables in a semidefinite cone fill
// one dense block of the factor, so that pays where they far outnumber its rows.
func detach(p *Program) (detached []bool, variables int) {
	const least, perRow = 100, 3
	detached = make([]bool, len(p.Cones))
	var seen []int // the last cone, plus 1, that had each variable
	row := 0
	for k, c := range p.Cones {
		if rows := c.Rows(); c.Kind == Semidefinite && rows > 0 {
			if seen == nil {
				seen = make([]int, len(p.Q))
			}
			distinct := 0
			for _, j := range p.G.Col[p.G.RowStart[row]:p.G.RowStart[row+rows]] {
				if seen[j] <= k {
					seen[j], distinct = k+1, distinct+1
				}
			}
			if detached[k] = distinct >= max(least, perRow*rows); detached[k] {
				variables += rows
			}
		}
		row += c.Rows()
	}
	return detached, variables
}

// translate checks p, and copies it.
func translate(p *Program) (*translation, error) {
	if err := p.check(); err != nil {
		return nil, err
	}
	detached, more := detach(p)
	t := &translation{cones: slices.Clone(p.Cones), detached: detached, variables: len(p.Q), rowsOfA: p.A.Rows}
	n, m, linear := len(p.Q)+more, p.A.Rows+p.G.Rows+more, t.shapeA(p, more)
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

// shapeA sets the pattern of the constraints, with the entries of more variables
// for the detached cones, and returns the number of linear rows.
func (t *translation) shapeA(p *Program, more int) (linear int) {
	m, entries := p.A.Rows+p.G.Rows+more, len(p.A.Val)+len(p.G.Val)+2*more
	a := matrix.Sparse[float64]{Rows: m, Cols: len(p.Q) + more, RowStart: make([]int, p.A.Rows+1, m+1), Col: make([]int32, 0, entries), Val: make([]float64, entries)}
	copy(a.RowStart, p.A.RowStart)
	a.Col = append(a.Col, p.A.Col...)
	t.gRow, t.dualRow = make([]int32, p.G.Rows), make([]int32, p.G.Rows)
	for _, inCones := range [...]bool{false, true} {
		linear = len(a.RowStart) - 1
		row, own := 0, int32(len(p.Q))
		for k, c := range p.Cones {
			for i := row; i < row+c.Rows() && (t.detached[k] || c.Kind.linear() != inCones); i++ {
				if t.dualRow[i] = int32(len(a.RowStart) - 1); !t.detached[k] || !inCones {
					col, _ := p.G.Row(i)
					t.gRow[i], a.Col = t.dualRow[i], append(a.Col, col...)
				}
				if t.detached[k] {
					if a.Val[len(a.Col)] = -1; inCones {
						a.Val[len(a.Col)] = 1
					}
					a.Col, own = append(a.Col, own), own+1
				}
				a.RowStart = append(a.RowStart, len(a.Col))
			}
			if row += c.Rows(); inCones && !c.Kind.linear() && c.Rows() > 0 {
				t.Cones = append(t.Cones, model.Cone{Kind: model.Kind(c.Kind - SecondOrder), Rows: c.Rows(), Order: c.Size})
			}
		}
	}
	t.A = a
	return linear
}

// shapeP sets the pattern of the whole P.
func (t *translation) shapeP(p *matrix.Sparse[float64], n int) {
	t.pStart, t.pCol = make([]int, n+1), append([]int32(nil), p.Col...)
	for i := copy(t.pStart, p.RowStart); i <= n; i++ {
		t.pStart[i] = len(p.Col)
	}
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
