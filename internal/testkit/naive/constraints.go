package naive

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/spec"
)

// violation returns how far z lies outside t, which is at most 0 inside, and whether t is a constraint at all.
func (m *Model) violation(t *spec.Term, z Array) (outside float64, constraint bool) {
	if t.Args["violation"] != nil {
		return m.call(t.Args, "violation", whole, z.Data), true
	}
	if !t.Kind.Constraint {
		return 0, false
	}
	worst := func(f func(i int, z float64) float64) (float64, bool) {
		return slices.Max(build(z.Shape, func(i int) float64 { return f(i, z.Data[i]) }).Data), true
	}
	inf, radius := math.Inf(1), m.field(t.Args, "radius", 0, 1)
	switch t.Kind.Name {
	case "nonnegative":
		return -slices.Min(z.Data), true
	case "box":
		return worst(func(i int, z float64) float64 {
			return max(m.field(t.Args, "lower", i, -inf)-z, z-m.field(t.Args, "upper", i, inf))
		})
	case "equal":
		return worst(func(i int, z float64) float64 { return math.Abs(z - m.field(t.Args, "value", i, 0)) })
	case "less_equal":
		return worst(func(i int, z float64) float64 { return z - m.field(t.Args, "value", i, 0) })
	case "simplex":
		return max(-slices.Min(z.Data), math.Abs(floats.Sum(z.Data)-radius)), true
	case "l1_ball":
		return floats.Norm(z.Data, 1) - radius, true
	case "l2_ball":
		return floats.Norm(z.Data, 2) - radius, true
	case "second_order_cone":
		return floats.Norm(z.Data[1:], 2) - z.Data[0], true
	case "monotone":
		return worst(func(i int, v float64) float64 { return v - slices.Min(z.Data[i:]) })
	case "psd":
		n := z.Shape[0]
		symmetric := build(z.Shape, func(i int) float64 { return (z.Data[i] + z.Data[i%n*n+i/n]) / 2 })
		var eigen mat.EigenSym
		eigen.Factorize(mat.NewSymDense(n, symmetric.Data), false)
		return max(-eigen.Values(nil)[0], floats.Distance(z.Data, symmetric.Data, inf)), true
	}
	panic("naive: no formula for the term " + t.Kind.Name)
}
