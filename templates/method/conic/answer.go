package conic

import (
	"cmp"
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/check"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// writeMeasure returns the function that gives the objective and the violation at X, by the terms' own formulas.
func (w *Writer) writeMeasure() *ir.Func {
	b := w.Func("measure", "returns the objective at x, and the largest violation of a constraint.")
	b.Func.Cold, b.Elem = true, ir.Float
	objective, violation := b.Let("objective", ir.F(0)), b.Let("violation", ir.F(0))
	for _, t := range w.Terms {
		if z := w.Argument(b, t, w.X); t.Constraint() {
			b.Set(violation, ir.Max(violation, t.Violation(b, z)))
		} else {
			b.Add(objective, t.Value(b, z))
		}
	}
	w.Spend(b, ir.F(0.5))
	b.Return(objective, violation)
	return b.Func
}

// point returns the unknowns of the solution.
func (w *Writer) point(b *ir.Builder) scope.Vector {
	flat := b.TempOf("solution", ir.Float, w.X.Size())
	b.Do(w.call("Point", ir.Out(flat)))
	return w.X.Within(flat)
}

// extract sets X. The longest step along the duals that spoils nothing gives it exact zeros and bounds.
func (w *Writer) extract(b *ir.Builder) {
	b.Func.Cold, b.Elem = true, ir.Float
	point, sparse := w.point(b), slices.ContainsFunc(w.H, check.Sparsifying)
	if len(w.R) == 0 && !sparse {
		w.X.Set(b, point)
		return
	}
	pull := w.X.Zero()
	for _, t := range w.R {
		written := cmp.Or(t.Absorbed, t)
		pull = pull.Plus(w.Pullback(b, "pull", written, w.normal(b, written.Spec)))
	}
	pull = pull.Let(b, "pull")
	duals := w.Y.Each(func(i int, y scope.Array) scope.Array {
		if check.Sparsifying(w.H[i]) {
			return w.normal(b, w.H[i].Spec)
		}
		return y
	})
	again := b.Let("again", ir.B(true))
	b.While(again, func() {
		share := b.Get("share", w.call("Polish"))
		for k, block := range point {
			if chain := problem.On(w.R, k); len(chain) > 0 {
				step := check.StepAlong(b, share, block.Array, pull[k].Array)
				block.Array = problem.Chain(b, chain, block.Plus(pull[k].Times(step)), step)
			}
			w.X[k].Set(b, block.Array)
		}
		if sparse || slices.ContainsFunc(w.H, func(t *term.Term) bool { return t.Lower != nil && t.Direct() }) {
			w.X.Set(b, check.Polished(w.Problem, b, duals, share))
		}
		b.Do(w.call("Spoiled", b.Invoke(w.measure)...), again)
	})
}

func (w *Writer) check(b *ir.Builder) {
	b.Func.Cold = true
	measures := b.Invoke(w.measure)
	better := b.Get("better", w.call("Judge", ir.Address{Of: w.Monitor}, measures[0], measures[1]).Returning(ir.Bool))
	b.If(better, func() { w.Best.Set(b, w.X) })
}
