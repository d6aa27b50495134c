package problem

import (
	"cmp"
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// polished returns the point to judge. A term of H is met only in the limit, so
// X is given the exact zeros that the duals of sparsity penalties call for, and
// is then clamped to every bound.
func (p *Problem) polished(b *ir.Builder) scope.Vector {
	x, changed := p.X[0].Array, false
	for i, t := range p.H {
		if !t.Zeros || !cmp.Or(t.Lifted, t).Direct() || t.Spec.Offset != nil {
			continue
		}
		z, y := p.Argument(b, t, p.X), p.Y[i].Array
		step := b.Let("step", ir.Runtime("solver").Call("LongStep", ir.F(1), ir.Sqrt(z.SquaredNorm(b, "squares")), ir.Sqrt(y.SquaredNorm(b, "dualSquares"))))
		w := t.Prox(b, z.Plus(y.Times(step)), step)
		if t.Lifted == nil {
			x = x.With(w, func(x, w ir.Expr) ir.Expr { return ir.Select(ir.Equal(w, ir.F(0)), ir.F(0), x) })
		} else {
			x = x.Copy(b, "sparse")
			b.Do(ir.Runtime("groups").Call("ZeroWhere", ir.Out(x.View()), t.Lifted.Groups.Layout(), w.Stored(b, "w")))
		}
		changed = true
	}
	isBound := func(t *term.Term) bool { return t.Lower != nil && t.Direct() }
	for _, t := range slices.Concat(p.H, p.R) {
		if isBound(t) { // R too: a start, or an average of iterates, may lie just outside
			x, changed = t.Prox(b, x, ir.F(1)), true
		}
	}
	point := slices.Clone(p.X)
	if changed {
		point[0].Array = x.Let(b, "point")
	}
	return point
}
