package interior

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// add writes t as one or more parts, and notes how its dual follows from theirs.
func (m *method) add(t *term.Term) error {
	n := scope.Product(t.Shape)
	if pieces := t.Pieces(); pieces != nil {
		k := m.addPieces(m.newRows(t, m.AddTerm(t), n), pieces)
		k.loss = true
		m.duals[t.Spec] = func(*ir.Builder) scope.Array { return scope.NewArray(t.Shape, k.dual()) }
		return nil
	}
	if t.Each != nil && t.Each.Bend != nil && !t.Partial {
		m.parts = append(m.parts, newSmooth(m.newRows(t, m.AddTerm(t), n)))
		return nil
	}
	var write func(t *term.Term, form ir.Expr) func(*ir.Builder) ir.Expr
	switch {
	case t.Is(term.Simplex):
		write = m.simplex
	case t.Is(term.Monotone):
		write = m.monotone
	case t.Is(term.Linf):
		write = m.linf
	case t.Is(term.L1Ball):
		write = m.l1Ball
	case t.Is(term.L2), t.Is(term.L2Ball), t.Is(term.SecondOrderCone), t.Groups != nil:
		write = m.addCones
	default:
		return problem.Refuse("algorithm", "it has no barrier for %v", t)
	}
	form := m.Form(t)
	if form == nil {
		return problem.Refuse("algorithm", "it needs the entries of the operator of %v", t)
	}
	dual := write(t, form)
	m.duals[t.Spec] = func(b *ir.Builder) scope.Array { return scope.NewArray(t.Shape, dual(b)) }
	return nil
}

// bound adds the constraint that the n rows of form, less offset, lie from lower to upper. It returns their dual.
func (m *method) bound(t *term.Term, form, n, lower, upper, offset ir.Expr) ir.Expr {
	return m.addPieces(m.newRows(t, m.Add(form), n), term.Bounds(lower, upper, offset)).dual()
}

func (m *method) simplex(t *term.Term, form ir.Expr) func(*ir.Builder) ir.Expr {
	n := scope.Product(t.Shape)
	total := ir.Add(t.Context.Number("radius"), scope.NewArray(t.Shape, t.Offset).Sum(m.Tune, "offsets"))
	total = m.Derive(m.Tune, "total", "what the argument of simplex sums to", total)
	signs := m.bound(t, form, n, zero, ir.Inf(1), t.Offset)
	sum := m.bound(t, operator.Form("Product", operator.Form("Total", ir.I(0), n), form), ir.I(1), total, total, zero)
	return func(*ir.Builder) ir.Expr { return ir.Add(signs, ir.At(sum, ir.I(0))) }
}

func (m *method) monotone(t *term.Term, form ir.Expr) func(*ir.Builder) ir.Expr {
	n := scope.Product(t.Shape)
	steps := ir.Sub(n, ir.I(1))
	head := func(v ir.Expr) ir.Expr { return ir.Slice(v, ir.I(0), steps) }
	tail := func(v ir.Expr) ir.Expr { return ir.Slice(v, ir.I(1), steps) }
	rises := operator.Form("Product", operator.Form("Diff", n, ir.I(1), ir.I(1)), form)
	y := m.bound(t, rises, steps, zero, ir.Inf(1), ir.Sub(tail(t.Offset), head(t.Offset)))
	return func(b *ir.Builder) ir.Expr {
		dual := b.Temp("dual", n)
		b.Set(dual, zero)
		b.Add(tail(dual), y)
		b.Add(head(dual), ir.Neg(y))
		return dual
	}
}

// within adds count auxiliaries that bound the magnitudes of t's argument in turn. It returns the first, and the dual.
func (m *method) within(t *term.Term, form, count ir.Expr) (first ir.Expr, dual func(*ir.Builder) ir.Expr) {
	n, first := scope.Product(t.Shape), m.Auxiliary(count)
	below := m.bound(t, operator.Form("Beside", form, first, count, ir.F(-1)), n, ir.Inf(-1), zero, t.Offset)
	above := m.bound(t, operator.Form("Beside", form, first, count, one), n, zero, ir.Inf(1), t.Offset)
	return first, func(*ir.Builder) ir.Expr { return ir.Add(below, above) }
}

func (m *method) linf(t *term.Term, form ir.Expr) func(*ir.Builder) ir.Expr {
	largest, dual := m.within(t, form, ir.I(1))
	m.settings = append(m.settings, func(b *ir.Builder) { b.Set(ir.At(m.gradientAtZero, largest), t.Scale) })
	return dual
}

func (m *method) l1Ball(t *term.Term, form ir.Expr) func(*ir.Builder) ir.Expr {
	n := scope.Product(t.Shape)
	magnitudes, dual := m.within(t, form, n)
	m.bound(t, operator.Form("Total", magnitudes, n), ir.I(1), ir.Inf(-1), t.Context.Number("radius"), zero)
	return dual
}
