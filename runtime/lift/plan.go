package lift

import (
	"errors"
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/conic"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// pattern is a copy of what a conic.Solver keeps fixed.
type pattern struct {
	starts [3][]int
	cols   [3][]int32
	cones  []conic.Cone
}

func matrices(p *conic.Program) [3]*matrix.Sparse[float64] {
	return [...]*matrix.Sparse[float64]{&p.P, &p.A, &p.G}
}

func patternOf(p *conic.Program) (t pattern) {
	for k, a := range matrices(p) {
		t.starts[k], t.cols[k] = slices.Clone(a.RowStart), slices.Clone(a.Col)
	}
	t.cones = slices.Clone(p.Cones)
	return t
}

func (t *pattern) fits(p *conic.Program) bool {
	for k, a := range matrices(p) {
		if !slices.Equal(t.starts[k], a.RowStart) || !slices.Equal(t.cols[k], a.Col) {
			return false
		}
	}
	return slices.Equal(t.cones, p.Cones)
}

// Plan ends the description that Begin started for planning. It orders the factorisation
// and makes the solver, unless the last one has the same pattern.
func (m *Model) Plan() error {
	m.needed = true
	return m.plan(math.Inf(1))
}

// Offer is Plan where another method stands by. The model is then not Active if it does not
// fit, or once it has stalled. Nor is it if an iteration takes more than so many flops, and
// a solve is also likely to take longer than so many passes over the program.
func (m *Model) Offer(flops, passes float64) {
	if m.plan(max(flops, flopsPerPass*passes*float64(m.entries))) != nil {
		m.solver = nil
	}
}

// flopsPerPass is what one iteration may take, for each entry of the description, if a solve is to cost
// as much as one pass. That is 4 flops an entry, at a tenth of the speed, over some 20 iterations. A
// description holds each entry about four times.
const flopsPerPass = 0.5

func (m *Model) plan(mostFlops float64) error {
	if m.margin = 0; m.tooLarge {
		m.release()
		return errors.New("the problem is too large to be written out as cones; a splitting method such as dys takes it as it is")
	}
	m.assemble()
	p := &m.program
	if m.solver == nil || !m.pattern.fits(p) {
		clear(p.P.Val) // they mean nothing yet, and must not be found to be not convex
		m.solver = nil
		semidefinite := slices.ContainsFunc(p.Cones, func(c conic.Cone) bool { return c.Kind == conic.Semidefinite })
		if semidefinite && !m.needed && conic.LeastFlops(p) > mostFlops {
			m.release()
			return nil
		}
		analysis, err := conic.Analyze(p)
		if err != nil {
			return err
		}
		cost := analysis.Cost()
		if cost.Flops > mostFlops {
			m.release()
			return nil
		}
		if m.solver, err = analysis.NewSolver(); err != nil {
			m.release()
			return err
		}
		m.planVertex()
		// A pass is a product with the matrices and their adjoints. The cap keeps the default limit on passes out of reach.
		m.pattern, m.passes = patternOf(p), min(2+cost.Flops/float64(4*(1+len(p.P.Col)+len(p.A.Col)+len(p.G.Col))), 1000)
	}
	m.x, m.duals, m.intervalDuals = zeros(m.x, len(p.Q)), zeros(m.duals, m.columns), zeros(m.intervalDuals, len(m.place))
	m.parts, m.conflicts, m.relay = zeros(m.parts, len(m.arguments)), make([]string, 0, len(m.arguments)), m.report
	return nil
}

// release gives up the memory of a description that will not be solved.
func (m *Model) release() { *m = Model{unknowns: m.unknowns, search: search{needed: m.needed}} }

// Planned reports whether there is a solver, and so whether to describe the model again and Load it.
func (m *Model) Planned() bool { return m.solver != nil }

// Load ends a description with its real numbers. The tolerance is relative to the terms plus the constant.
func (m *Model) Load(constant float64) error {
	m.margin, m.gaveUp, m.constant = 0, false, constant
	m.Forget()
	m.assemble()
	return m.solver.Update(&m.program)
}
