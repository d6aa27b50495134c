package system

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// Answer sets X and Y from the unknowns x, and from the duals of the terms that
// are not smooth. One prox of R along its duals gives X exact zeros and bounds.
func (s *System) Answer(b *ir.Builder, x, metric ir.Expr, duals map[*spec.Term]scope.Array) {
	point := s.Split(x)
	pull := s.X.Zero()
	for _, t := range s.Terms {
		same := func(other *term.Term) bool { return other.Spec == t.Spec }
		if slices.ContainsFunc(s.F, same) {
			continue
		}
		dual, known := duals[t.Spec]
		if !known {
			dual = t.Gradient(b, s.Argument(b, t, point))
		}
		if i := slices.IndexFunc(s.H, same); i >= 0 {
			s.Y[i].Set(b, dual)
		} else {
			pull[t.Block].Array = pull[t.Block].Plus(dual)
		}
	}
	for k := range point {
		if r := problem.On(s.R, k); len(r) > 0 {
			point[k].Array = s.settle(b, r, point[k].Array, pull[k].Array, s.Split(metric)[k].Parts[0])
		}
	}
	s.X.Set(b, point)
}

// ZeroFeasible returns whether x = 0 meets the constraints, as Tune finds it.
func (s *System) ZeroFeasible() ir.Expr {
	violation := ir.F(0)
	for _, t := range s.Terms {
		violation = ir.Max(violation, t.Violation(s.Tune, scope.NewArray(t.Shape, ir.F(0))))
	}
	return s.Derive(s.Tune, "zeroFeasible", "whether x = 0 meets the constraints", ir.LessEq(violation, ir.F(0)))
}

// settle takes the step that suits the metric, unless x would be lost in the rounding of so long a one.
func (s *System) settle(b *ir.Builder, r []*term.Term, x, pull scope.Array, metric ir.Expr) scope.Array {
	switch joint := slices.ContainsFunc(r, func(t *term.Term) bool { return t.Each == nil }); {
	case joint && slices.ContainsFunc(r, func(t *term.Term) bool { return t.Zeros }):
		metric = s.Derive(s.Tune, "typicalMetric", "", Package.Call("GeometricMean", metric))
	case joint: // the shortest step spoils the least
		metric = b.Max("stiffest", metric)
	}
	pull = pull.Let(b, "pull")
	size := x.Each(ir.Square).Times(metric).Sum(b, "size")
	force := pull.Each(ir.Square).Times(ir.Div(ir.F(1), metric)).Sum(b, "force")
	reach := b.Let("reach", ir.Clamp(ir.Mul(ir.F(1e3), ir.Sqrt(ir.Ratio(size, force, ir.F(1)))), ir.F(1e-100), ir.F(1)))
	step := ir.Div(reach, metric)
	return problem.Chain(b, r, x.Plus(pull.Times(step)), step)
}

// LossWeights returns the curvature by which to scale a term that is not
// quadratic, or the literal 0 if it says nothing about the size of its argument.
func LossWeights(b *ir.Builder, t *term.Term) ir.Expr {
	pieces, n := t.Pieces(), scope.Product(t.Shape)
	switch {
	case pieces == nil && t.Each != nil && t.Each.Curvature != nil && !t.Partial:
		return t.Run(ir.I(0), n).Curvature(t.Offset)
	case pieces == nil && t.Lipschitz() != nil:
		return t.Lipschitz()
	case pieces == nil || t.Constraint() || t.Spec.Target == nil && ir.LenOf(t.Offset) == nil:
		return ir.F(0)
	}
	p := pieces[0]
	if p.Lower == nil {
		return ir.Div(ir.F(1), p.Softness)
	}
	spread := b.Let("spread", ir.Sqrt(ir.Div(scope.NewArray(t.Shape, p.Kink).SquaredNorm(b, "kinkSquares"), ir.Max(n, ir.I(1)))))
	return ir.Ratio(ir.F(1), ir.Add(p.Softness, ir.Div(spread, ir.Sub(p.Upper, p.Lower))), ir.F(0))
}
