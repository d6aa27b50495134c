package check

import (
	"cmp"
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// Sparsifying reports whether t is a penalty that sets elements of a block to exactly 0.
func Sparsifying(t *term.Term) bool {
	return t.Zeros && cmp.Or(t.Lifted, t).Direct() && t.Spec.Offset == nil
}

// Polished returns the point to judge. A term of H is met only in the limit, so X is
// given the exact zeros that the duals of sparsity penalties call for, in a step of
// the given share of its size, or its constant regions, and is then clamped to every bound.
func Polished(p *problem.Problem, b *ir.Builder, duals scope.Vector, share ir.Expr) scope.Vector {
	point, changed := slices.Clone(p.X), map[int]bool{}
	for i, t := range p.H {
		if !Sparsifying(t) {
			continue
		}
		x, z, y := point[t.Block].Array, p.Argument(b, t, p.X), duals[i].Array
		step := b.Let("step", solverPkg.Call("LongStep", share, ir.Sqrt(z.SquaredNorm(b, "squares")), ir.Sqrt(y.SquaredNorm(b, "dualSquares"))))
		w := t.Prox(b, z.Plus(y.Times(step)), step)
		if t.Lifted == nil {
			x = x.With(w, func(x, w ir.Expr) ir.Expr { return ir.Select(ir.Equal(w, ir.F(0)), ir.F(0), x) })
		} else {
			x = x.Copy(b, "sparse")
			b.Do(ir.Runtime("groups").Call("ZeroWhere", ir.Out(x.View()), t.Lifted.Groups.Layout(), w.Stored(b, "w")))
		}
		point[t.Block].Array, changed[t.Block] = x, true
	}
	if i := fusing(p); i >= 0 && b == p.Check { // a method that polishes for itself has its regions already
		point[0].Array, changed[0] = flattened(p, b, i, point[0].Array, duals[i].Array), true
	}
	for _, t := range slices.Concat(p.H, p.R) {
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

// StepAlong returns the step along slope that moves point by a share of its size.
func StepAlong(b *ir.Builder, share ir.Expr, point, slope scope.Array) ir.Expr {
	size, length := ir.Sqrt(point.SquaredNorm(b, "squares")), ir.Sqrt(slope.SquaredNorm(b, "slopeSquares"))
	return b.Let("step", solverPkg.Call("LongStep", share, size, length))
}
