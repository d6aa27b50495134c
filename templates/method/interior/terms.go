package interior

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/system"
	"github.com/proxgen/proxgen/templates/term"
)

// twiceSmooth reports whether Newton's method can take t as it is.
func twiceSmooth(t *term.Term) bool { return t.Each != nil && t.Each.Curvature != nil && !t.Partial }

func accepts(p *problem.Problem, _ spec.Method) error {
	_, others := system.Part(p)
	for _, t := range others {
		switch {
		case t.Pieces() != nil || twiceSmooth(t):
		case t.InteriorForm == nil:
			return problem.Refuse("algorithm", "it has no barrier for %v", t)
		case !t.Maps().HasEntries():
			return problem.Refuse("algorithm", "it needs the entries of the operator of %v", t)
		}
	}
	return nil
}

// add writes t as one or more parts, and notes how its dual follows from theirs.
func (m *writer) add(t *term.Term) {
	n := scope.Product(t.Shape)
	switch pieces := t.Pieces(); {
	case pieces != nil:
		k := m.addPieces(m.newRows(t, m.AddTerm(t), n), pieces)
		k.loss = true
		m.duals[t.Spec] = func(*ir.Builder) scope.Array { return scope.NewArray(t.Shape, k.dual()) }
	case twiceSmooth(t):
		m.parts = append(m.parts, newSmooth(m.newRows(t, m.AddTerm(t), n)))
	default:
		dual := t.InteriorForm(coneProgram{m, t}, t, m.Form(t))
		m.duals[t.Spec] = func(b *ir.Builder) scope.Array { return scope.NewArray(t.Shape, dual(b)) }
	}
}

// coneProgram is the term.Cones into which one term writes itself.
type coneProgram struct {
	*writer
	term *term.Term
}

func (c coneProgram) Cost(unknown, weight ir.Expr) {
	c.settings = append(c.settings, func(b *ir.Builder) { b.Set(ir.At(c.gradientAtZero, unknown), weight) })
}

func (c coneProgram) Bound(form, n, lower, upper, offset ir.Expr) ir.Expr {
	return c.addPieces(c.newRows(c.term, c.Add(form), n), term.Bounds(lower, upper, offset)).dual()
}

func (c coneProgram) SecondOrder(form ir.Expr, use term.ConeUse, bound ir.Expr) term.Dual {
	return c.addCones(c.term, form, use, bound)
}
