package newton

import "github.com/proxgen/proxgen/gen/ir"

// sharesGram reports whether x is a matrix whose columns all have the same Hessian.
func (s *smooth) sharesGram() bool {
	return s.loss.quadratic() && ir.LenOf(s.loss.term.Weights) == nil && ir.LenOf(s.loss.term.Each.Curvature) == nil
}

// suitsMatrixSets reports whether x is a matrix on which working sets are likely to pay. On dense
// data that is not known to be wide, whole products are so much faster than single columns that they need not.
func (w *writer) suitsMatrixSets() bool {
	if w.loss == nil || len(w.rest) > 0 {
		return false
	}
	m := w.loss.matrix
	rows, knowsRows := w.Typical(m.Rows)
	cols, knowsCols := w.Typical(m.Cols)
	return m.Sparse || w.sharesGram() || knowsRows && knowsCols && rows < cols
}

// matrixSets is workingSets for an x of several columns. The model is that of all
// of them together, with the coupling of the classes of a multinomial loss.
func (w *writer) matrixSets() *ir.Func {
	m, a := w.newModel(), w.loss.matrix
	w.Analyse.Do(ir.Method(w.design, "ServeMatrix", m.object, ir.B(w.loss.multinomial)))
	few := ir.Or(ir.B(len(w.R) == 0), ir.LessEq(w.size, ir.I(fewColumns)))
	if a.Sparse {
		w.Prepare.Do(ir.Method(a.Op(), "Columns"))
	} else {
		w.Build.Do(ir.Method(a.Op(), "Remember"))
	}
	w.screenGradient(few)
	choose, descend := m.choice(), m.descent()
	return w.function("minimise", "minimises the model on a working set, and reports whether that held all candidates.", func(b *ir.Builder) {
		complete := b.Let("complete", few)
		b.IfElse(complete, func() { b.Do(m.call("SelectAll")) }, func() { b.Set(complete, b.Invoke(choose)[0]) })
		elements := func() {
			b.Do(ir.Method(w.design, "Elements", m.object, w.loss.curvatures, w.point, w.gradient, w.ridge))
		}
		switch {
		case w.loss.multinomial:
			b.Do(ir.Method(w.design, "Classes", m.object, w.loss.curvatures, w.loss.rowScales, w.damping, w.point, w.gradient, w.ridge))
		case w.sharesGram():
			b.If(ir.Not(ask(b, "fits", w.design, "Shared", m.object, w.weights, w.point, w.gradient, w.ridge)), elements)
		default:
			elements()
		}
		b.Invoke(descend, w.forcing(b, complete), w.enough())
		m.finish(b)
		b.Return(complete)
	})
}
