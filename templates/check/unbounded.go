package check

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// horizon stands for infinity: a convex function's slope along a ray is its value there over the distance.
const horizon = 1e100

// mayBeUnbounded reports whether a term can fall without limit, and the check knows how all of them grow.
func (c *checker) mayBeUnbounded() bool {
	return slices.ContainsFunc(c.Terms, func(t *term.Term) bool { return t.Floor == nil }) &&
		!slices.ContainsFunc(c.Terms, func(t *term.Term) bool {
			confines := len(c.Variables(c.X)) == 1 && t.Constraint() && t.Direct() && t.Radius != nil && t.Lower == nil
			return confines || t.Recession == term.UnknownRecession
		})
}

// writeUnbounded returns the search for a ray along which the objective falls
// without limit, or nil if there can be none.
func (c *checker) writeUnbounded() *ir.Func {
	if !c.mayBeUnbounded() {
		return nil
	}
	b, zero := c.rare("seekUnbounded", "tests whether the objective falls without limit along the change of x."), ir.F(0)
	weights := c.X.Each(func(_ int, a scope.Array) scope.Array { return a.Like(ir.F(1)) })
	ray, greatest := denoised(b, c.change(b, "xEarlier", c.X), weights)
	ray = ray.Times(b.Let("stretch", ir.Ratio(ir.F(horizon), greatest, zero))).Let(b, "far")
	mixed := ray.Each(func(_ int, a scope.Array) scope.Array { return scrambled(b, a) }).Let(b, "mixed")

	allowed, rise, size, barrier := ir.B(true), zero, zero, zero
	for _, t := range c.Terms {
		summands := c.Argument(b, t, mixed).Each(ir.Abs).Let(b, "summands")
		z := c.Argument(b, t, ray)
		z = zeroUnless(z, z.Each(ir.Abs), summands.Times(ir.F(cancels))).Let(b, "z")
		switch {
		case t.Hessian != nil:
			bent := t.Hessian.Apply(b, "bent", z).Each(ir.Abs).Minus(t.Hessian.Apply(b, "summands", scrambled(b, z)).Each(ir.Abs).Times(ir.F(cancels)))
			allowed = ir.And(allowed, ir.LessEq(ir.Mul(t.Scale, bent.Max(b, "bend")), zero))
		case t.Recession == term.Superlinear:
			allowed = ir.And(allowed, ir.LessEq(z.Each(ir.Abs).Max(b, "growth"), zero))
		case t.Recession == term.Logarithmic:
			allowed = ir.And(allowed, ir.LessEq(z.Each(ir.Neg).Max(b, "outside"), zero))
			barrier = ir.Add(barrier, ir.Mul(t.Scale, z.Times(t.Weights).Sum(b, "growth")))
		case t.Constraint() && t.Each != nil: // any finite bound is soon passed
			outside := t.Map(func(e term.Element, u ...ir.Expr) ir.Expr {
				farthest := ir.Select(ir.Less(u[0], zero), ir.F(-1e300), ir.F(1e300))
				return ir.Select(ir.Equal(u[0], zero), zero, e.Violation(farthest))
			}, z)
			allowed = ir.And(allowed, ir.LessEq(outside.Max(b, "outside"), zero))
		case t.Constraint():
			near := ir.Mul(ir.F(cancels), summands.Max(b, "greatest"))
			allowed = ir.And(allowed, ir.LessEq(t.Violation(b, z), ir.Add(near, ir.F(horizon*1e-60))))
		case t.Each != nil:
			// Where the ray leaves an element alone, its finite value is no slope.
			each := zeroUnless(values(t, z), z.Each(ir.Abs), z.Like(zero))
			rise, size = ir.Add(rise, each.Sum(b, "rise")), ir.Add(size, each.Each(ir.Abs).Sum(b, "riseSize"))
		default:
			value := b.Let("value", t.Value(b, z))
			rise, size = ir.Add(rise, value), ir.Add(size, ir.Abs(value))
		}
	}
	falls := ir.Less(ir.Add(rise, ir.Mul(ir.F(clearly), size), ir.F(horizon*1e-60)), zero)
	if !ir.Is(barrier, 0) { // a logarithm is enough, if nothing else changes
		falls = ir.Or(falls, ir.And(ir.LessEq(size, zero), ir.Less(zero, barrier)))
	}
	b.If(ir.And(allowed, falls), func() { b.Do(ir.Method(c.Monitor, "FoundRay")) })
	return b.Func
}
