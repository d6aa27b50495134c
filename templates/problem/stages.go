package problem

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// dynamics returns the equalities that tie each slice of a variable to its neighbours, as x[1:] == x[:-1] @ A.T does.
func dynamics(p *Problem) []*term.Term {
	return slices.DeleteFunc(slices.Clone(p.Terms), func(t *term.Term) bool {
		return !t.Equality() || !slices.ContainsFunc(t.Maps(), func(m operator.Map) bool { return m.Product.Recurs() })
	})
}

// Horizon returns the number of stages, or nil if the problem has no dynamics.
func (p *Problem) Horizon() ir.Expr {
	for _, t := range dynamics(p) {
		for _, m := range t.Maps() {
			if m.Product.Recurs() {
				return p.X[m.Block].Shape[0]
			}
		}
	}
	return nil
}

// spansHorizon reports whether an array has one slice for each stage, give or take those at the ends.
func spansHorizon(p *Problem, shape []ir.Expr) bool {
	const ends = 2
	if p.Horizon() == nil || len(shape) == 0 {
		return false
	}
	more, fixed := ir.Constant(ir.Sub(shape[0], p.Horizon()))
	return fixed && max(more, -more) <= ends
}

// AlongStages reports whether the first axis of t's argument runs over the stages.
func (p *Problem) AlongStages(t *term.Term) bool {
	return spansHorizon(p, t.Shape) && slices.ContainsFunc(t.Maps(), func(m operator.Map) bool { return spansHorizon(p, p.X[m.Block].Shape) })
}

// WriteShift has Shift start x from the best point, one stage on. The last stage is repeated.
func (p *Problem) WriteShift() {
	if p.Horizon() == nil {
		return
	}
	b := p.Shift
	p.X.Set(b, p.Best)
	for k, block := range p.X {
		if spansHorizon(p, block.Shape) {
			stage := scope.Product(block.Shape[1:])
			rest := ir.Sub(block.Size(), stage)
			b.Set(ir.Slice(block.View(), ir.I(0), rest), ir.Slice(p.Best[k].View(), stage, rest))
		}
	}
}
