package problem

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// emptyR tests whether the constraints of R meet: if so, their joint projection violates none.
func (c *checker) emptyR() {
	sets := constraints(c.R)
	if len(sets) < 2 {
		return
	}
	b, violation, margin := c.Tune, ir.F(0), ir.F(clearly)
	if c.Elem == ir.Float32 {
		margin = ir.F(1e-3)
	}
	point := ProxOf(b, sets, c.X[:1].Zero().Copy(b, "origin"), ir.F(1))[0].Let(b, "nearest")
	for _, t := range sets {
		own := t.Violation(b, point)
		if t.Absorbed != nil {
			own = ir.Ratio(own, ir.Sqrt(t.Absorbed.Operator.RoughSquaredNorm()), ir.F(0))
		}
		violation = greater(violation, own)
	}
	empty := c.Derive(b, "empty", "whether the constraints on x exclude each other", ir.Less(ir.Mul(margin, point.Each(ir.Abs).Sum(b, "size")), violation))
	c.b.If(empty, func() { c.conclude(c.b) })
}

// separation is a sum of inequalities that every feasible x meets: normal'x <= limit.
type separation struct {
	normal, summands scope.Array // the second shows what cancelled in the first
	limit, size      ir.Expr     // likewise
}

// support adds to the limit of s that of a half-space which holds a set, and
// returns its normal. That is near ray, if the point z is near where ray is one.
func (s *separation) support(b *ir.Builder, sets []*term.Term, z, ray scope.Array) scope.Array {
	project := func(v scope.Array) scope.Array {
		return ProxOf(b, sets, scope.Vector{{Array: v}}, ir.F(1))[0].Let(b, "onSet")
	}
	z = project(z)
	size, length := b.Let("size", norm(b, "point", z)), b.Let("length", norm(b, "ray", ray))
	step := b.Let("step", solverPkg.Call("LongStep", ir.F(1e7), size, length))
	far := z.Plus(ray.Times(step)).Let(b, "far")
	touch := project(far)
	normal := far.Minus(touch).Times(ir.Div(ir.F(1), step)).Let(b, "normal")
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
	x := c.X[0].Array
	rays, _ := denoised(b, c.change(b, "yEarlier", duals), weights)
	s := separation{x.Like(zero), x.Like(zero), zero, zero}
	for i, t := range sets {
		normal := s.support(b, sets[i:i+1], t.Operator.Apply(b, "z", x), rays[i].Array)
		s.normal = s.normal.Plus(t.Operator.Adjoint(b, "pull", normal))
		s.summands = s.summands.Plus(t.Operator.Adjoint(b, "summands", scrambled(b, normal)).Each(ir.Abs))
	}
	s.normal = s.normal.Let(b, "sum")
	if inR := constraints(c.R); len(inR) > 0 {
		s.normal = s.normal.Plus(s.support(b, inR, x, s.normal.Each(ir.Neg)))
	}

	// What is left of the normal must be rounding, or else too small to matter within a bounded set.
	margin := b.Let("margin", ir.Sub(ir.Neg(s.limit), ir.Mul(ir.F(clearly), s.size)))
	left := s.normal.Each(ir.Abs).Minus(s.summands.Times(ir.F(cancels))).Max(b, "left")
	proven := ir.And(ir.LessEq(left, zero), ir.Less(ir.Mul(ir.F(100*cancels), s.summands.Hadamard(x.Each(ir.Abs)).Sum(b, "atX")), margin))
	for _, t := range constraints(c.all) {
		if radius := t.SolutionRadius(b, zero); radius != ir.Inf(1) {
			loose := ir.Add(norm(b, "left", s.normal), ir.Mul(ir.F(cancels), norm(b, "summand", s.summands)))
			proven = ir.Or(proven, ir.Less(ir.Mul(loose, radius), margin))
		}
	}
	b.If(proven, func() { c.conclude(b) })
	return b.Func
}
