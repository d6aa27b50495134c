package check

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// emptyR tests whether the constraints of R on block k meet: if so, their joint projection violates none.
func (c *checker) emptyR(k int) {
	sets := constraints(problem.On(c.R, k))
	if len(sets) < 2 {
		return
	}
	b, violation, margin := c.Tune, ir.F(0), ir.F(clearly)
	if c.Elem == ir.Float32 {
		margin = ir.F(1e-3)
	}
	point := problem.Chain(b, sets, c.X.Zero()[k].Copy(b, "origin"), ir.F(1)).Let(b, "nearest")
	for _, t := range sets {
		own := t.Violation(b, point)
		if t.Absorbed != nil {
			own = ir.Ratio(own, ir.Sqrt(t.Absorbed.Operator.RoughSquaredNorm()), ir.F(0))
		}
		violation = greater(violation, own)
	}
	empty := c.Derive(b, "empty", "whether the constraints on "+c.BlockName(k)+" exclude each other", ir.Less(ir.Mul(margin, point.Each(ir.Abs).Sum(b, "size")), violation))
	c.b.If(empty, func() { c.conclude(c.b) })
}

// separation is a sum of inequalities that every feasible x meets: normal'x <= limit.
type separation struct {
	normal, summands scope.Vector // the second shows what cancelled in the first
	limit, size      ir.Expr      // likewise
}

// support adds to the limit of s that of a half-space which holds a set, and
// returns its normal. That is near ray, if the point z is near where ray is one.
func (s *separation) support(b *ir.Builder, sets []*term.Term, z, ray scope.Array) scope.Array {
	project := func(v scope.Array) scope.Array {
		return problem.Chain(b, sets, v, ir.F(1)).Let(b, "onSet")
	}
	z = project(z)
	size, length := b.Let("size", norm(b, "point", z)), b.Let("length", norm(b, "ray", ray))
	step := b.Let("step", solverPkg.Call("LongStep", ir.F(1e7), size, length))
	far := z.Plus(ray.Times(step)).Let(b, "far")
	touch := project(far)
	// Without a ray, all that a second projection moves is rounding.
	normal := far.Minus(touch).Times(b.Let("perStep", ir.Select(ir.Less(ir.F(0), length), ir.Div(ir.F(1), step), ir.F(0)))).Let(b, "normal")
	products := normal.Hadamard(touch)
	s.limit, s.size = ir.Add(s.limit, products.Sum(b, "limit")), ir.Add(s.size, products.Each(ir.Abs).Sum(b, "limitSize"))
	for _, t := range sets {
		if t.Lower == nil { // its projection rounds as all of far does
			s.size = ir.Add(s.size, ir.Mul(ir.F(1e-7), step, ir.Square(length)))
		}
	}
	return normal
}

// writeInfeasible returns the search for a proof after Farkas, or nil if the
// constraints cannot conflict: inequalities that sum to 0 <= a negative number.
func (c *checker) writeInfeasible() *ir.Func {
	var sets []*term.Term
	var duals, weights scope.Vector
	cones := true
	for _, t := range constraints(c.all) {
		cones = cones && t.Has(term.Conic)
	}
	for i, t := range c.H {
		if t.Constraint() {
			sets, duals = append(sets, t), append(duals, c.Y[i])
			weights = append(weights, scope.Block{Array: c.Y[i].Like(rowNorms(t))})
		}
	}
	if len(sets) == 0 || cones || len(constraints(c.all)) == 1 && sets[0].Direct() {
		return nil
	}
	b, zero := c.rare("seekInfeasible", "tests whether the change of the duals proves that the constraints conflict."), ir.F(0)
	x := c.Variables(c.X)
	rays, _ := denoised(b, c.change(b, "yEarlier", duals), weights)
	s := separation{x.Zero(), x.Zero(), zero, zero}
	for i, t := range sets {
		normal := s.support(b, sets[i:i+1], c.Argument(b, t, x), rays[i].Array)
		s.normal = s.normal.Plus(t.Maps().Adjoint(b, "pull", x, normal))
		s.summands = s.summands.Plus(t.Maps().Adjoint(b, "summands", x, scrambled(b, normal)).Map(ir.Abs))
	}
	s.normal = s.normal.Let(b, "sum")
	for k := range x {
		if inR := constraints(problem.On(c.R, k)); len(inR) > 0 {
			s.normal[k].Array = s.normal[k].Plus(s.support(b, inR, x[k].Array, s.normal[k].Each(ir.Neg)))
		}
	}

	// What is left of the normal must be rounding, or else too small to matter within a bounded set.
	margin := b.Let("margin", ir.Sub(ir.Neg(s.limit), ir.Mul(ir.F(clearly), s.size)))
	left := ir.Inf(-1)
	for _, block := range s.normal.Map(ir.Abs).Minus(s.summands.Times(ir.F(cancels))) {
		left = ir.Max(left, block.Max(b, "left"))
	}
	proven := ir.And(ir.LessEq(left, zero), ir.Less(ir.Mul(ir.F(100*cancels), s.summands.Dot(b, "atX", x.Map(ir.Abs))), margin))
	if radius := c.feasibleRadius(b); radius != ir.Inf(1) {
		loose := ir.Add(ir.Sqrt(s.normal.Dot(b, "leftSquares", s.normal)), ir.Mul(ir.F(cancels), ir.Sqrt(s.summands.Dot(b, "summandSquares", s.summands))))
		proven = ir.Or(proven, ir.Less(ir.Mul(loose, radius), margin))
	}
	b.If(proven, func() { c.conclude(b) })
	return b.Func
}

// feasibleRadius bounds the norm of any point that meets the constraints, or is +Inf.
func (c *checker) feasibleRadius(b *ir.Builder) ir.Expr {
	var radii []ir.Expr
	for k := range c.Variables(c.X) {
		radius := ir.Inf(1)
		for _, t := range constraints(problem.On(c.all, k)) {
			if own := t.SolutionRadius(b, ir.F(0)); own != ir.Inf(1) {
				radius = least(radius, own)
			}
		}
		radii = append(radii, radius)
	}
	return hypot(radii)
}
