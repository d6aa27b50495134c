package check

import (
	"cmp"
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/scope"
)

// polished returns the point to judge. A term of H is met only in the limit, so
// X is given the exact zeros that the duals of sparsity penalties call for, and
// is then clamped to every bound.
func (c *checker) polished(b *ir.Builder) scope.Vector {
	point, changed := slices.Clone(c.X), map[int]bool{}
	for i, t := range c.H {
		if !t.Zeros || !cmp.Or(t.Lifted, t).Direct() || t.Spec.Offset != nil {
			continue
		}
		x, z, y := point[t.Block].Array, c.Argument(b, t, c.X), c.Y[i].Array
		step := b.Let("step", solverPkg.Call("LongStep", ir.F(1), ir.Sqrt(z.SquaredNorm(b, "squares")), ir.Sqrt(y.SquaredNorm(b, "dualSquares"))))
		w := t.Prox(b, z.Plus(y.Times(step)), step)
		if t.Lifted == nil {
			x = x.With(w, func(x, w ir.Expr) ir.Expr { return ir.Select(ir.Equal(w, ir.F(0)), ir.F(0), x) })
		} else {
			x = x.Copy(b, "sparse")
			b.Do(ir.Runtime("groups").Call("ZeroWhere", ir.Out(x.View()), t.Lifted.Groups.Layout(), w.Stored(b, "w")))
		}
		point[t.Block].Array, changed[t.Block] = x, true
	}
	for _, t := range slices.Concat(c.H, c.R) {
		if t.Lower != nil && t.Direct() { // R too: a start, or an average of iterates, may lie just outside
			point[t.Block].Array, changed[t.Block] = t.Prox(b, point[t.Block].Array, ir.F(1)), true
		}
	}
	for k, block := range point {
		if changed[k] {
			point[k].Array = block.Let(b, "point"+block.Suffix)
		}
	}
	return point
}
