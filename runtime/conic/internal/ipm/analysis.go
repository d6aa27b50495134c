// Package ipm is the primal-dual interior-point method: Mehrotra's predictor and
// corrector with Gondzio's centrality correctors, and the homogeneous embedding for
// programs that resist the plain method or have no solution.
package ipm

import (
	"errors"
	"math"

	"github.com/proxgen/proxgen/runtime/conic/internal/model"
	"github.com/proxgen/proxgen/runtime/conic/internal/newton"
	"github.com/proxgen/proxgen/runtime/conic/internal/sdp"
	"github.com/proxgen/proxgen/runtime/solver"
)

// farBound is a bound that may stand for infinity, and then gives its variable no pivot.
const farBound = 1e10

// Analysis is the structure of a program's Newton system. Its nodes are the
// variables, the rows, and two helpers for each cone that is not semidefinite. Its entries are
// those of A, then of P, and then those that the cones change at every iteration.
type Analysis struct {
	plan             *newton.Plan
	layouts          []*sdp.Layout
	safe             []bool // the nodes that may be eliminated first
	nodes            int
	varying, entries int     // where the cones' entries start and end
	bytes, flops     float64 // beside those of the plan
}

// Nonzeros returns the entries of the factor.
func (a *Analysis) Nonzeros() int { return a.plan.Nonzeros() }

// Flops returns the operations of one iteration's factorisation.
func (a *Analysis) Flops() float64 { return a.plan.Flops() + a.flops }

// Bytes returns the memory of a Solver.
func (a *Analysis) Bytes() float64 { return a.plan.Bytes() + a.bytes }

// Suits reports whether the plan serves the present values of its program.
func (a *Analysis) Suits(p *model.Program) bool {
	for _, l := range a.layouts {
		if !l.Suits(p) {
			return false
		}
	}
	return true
}

// Analyze plans for the patterns of p. Its bounds guide the order of the pivots, and
// which semidefinite cones are mirrored.
// It fails if the machine cannot hold the plan, or soon after stop, which may be nil, returns true.
func Analyze(p *model.Program, stop func() bool) (*Analysis, error) {
	n, m := len(p.Q), p.A.Rows
	a := &Analysis{nodes: n + m, bytes: 8*float64(64*(n+m)) + 32*float64(len(p.A.Val)+len(p.P.Val))}
	entries := float64(len(p.A.Val) + len(p.P.Val)/2)
	a.layouts = sdp.Layouts(p)
	for _, l := range a.layouts {
		pairs := float64(len(l.Columns)) * float64(len(l.Columns)) / 2
		entries, a.bytes, a.flops = entries+pairs, a.bytes+l.Bytes()+8*pairs, a.flops+l.Flops()
	}
	for _, c := range p.Cones {
		if c.Kind != model.Semidefinite {
			a.nodes, entries = a.nodes+2, entries+2*float64(c.Rows)
		}
	}
	const bytesPerEntry = 64 // of the pattern, and of the work of ordering it
	if err := solver.Reserve(bytesPerEntry * entries); err != nil {
		return nil, err
	}
	if max(entries, float64(a.nodes)) > math.MaxInt32/4 {
		return nil, errors.New("the Newton system has more entries than an int32 can count")
	}
	var err error
	a.plan, err = newton.NewPlan(a.pattern(p, int(entries)), stop)
	return a, err
}

func (a *Analysis) pattern(p *model.Program, entries int) *newton.Pattern {
	n := len(p.Q)
	t := &newton.Pattern{Helpers: n + p.A.Rows, Signs: make([]int8, a.nodes), Safe: make([]bool, a.nodes), I: make([]int32, 0, entries), J: make([]int32, 0, entries)}
	join := func(i, j int) { t.I, t.J = append(t.I, int32(i)), append(t.J, int32(j)) }
	for i := range t.Signs {
		t.Signs[i] = -1
	}
	for i, lower := range p.RowLower {
		t.Safe[n+i] = lower != p.RowUpper[i]
	}
	a.eachExplicit(p, func(first, end int) {
		for i := first; i < end; i++ {
			for _, j := range p.A.Col[p.A.RowStart[i]:p.A.RowStart[i+1]] {
				join(n+i, int(j))
			}
		}
	})
	for j := range n {
		col, _ := p.P.Row(j)
		t.Signs[j] = 1
		t.Safe[j] = len(col) == 1 && int(col[0]) == j || len(col) == 0 && min(math.Abs(p.Lower[j]), math.Abs(p.Upper[j])) < farBound
		for _, k := range col {
			if int(k) > j {
				join(j, int(k))
			}
		}
	}
	a.varying = len(t.I)
	node, extra, layouts := n+len(p.RowLower), n+p.A.Rows, a.layouts
	for _, c := range p.Cones {
		if c.Kind != model.Semidefinite {
			t.Signs[extra] = 1
			for range 2 {
				for i := node; i < node+c.Rows; i++ {
					t.Safe[i] = true
					join(i, extra)
				}
				extra++
			}
		} else {
			for i := node; i < node+c.Rows; i++ {
				t.Safe[i] = true // it stands alone
			}
			for k, i := range layouts[0].Columns {
				for _, j := range layouts[0].Columns[k+1:] {
					join(int(i), int(j))
				}
			}
			layouts = layouts[1:]
		}
		node += c.Rows
	}
	for _, l := range a.layouts {
		for _, i := range l.Columns {
			t.Safe[i] = false
		}
	}
	a.entries, a.safe = len(t.I), t.Safe
	return t
}

// eachExplicit visits the runs of rows that stay in the Newton system.
func (a *Analysis) eachExplicit(p *model.Program, visit func(first, end int)) {
	first, end, layouts := 0, len(p.RowLower), a.layouts
	for _, c := range p.Cones {
		if c.Kind == model.Semidefinite {
			if !layouts[0].Mirrored() {
				visit(first, end)
				first = end + c.Rows
			}
			layouts = layouts[1:]
		}
		end += c.Rows
	}
	visit(first, end)
}

// Effort estimates the time of an iteration, in scalar multiplications.
func (a *Analysis) Effort() float64 { return a.plan.Effort() }
