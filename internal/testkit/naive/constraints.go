package naive

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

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
	inf := math.Inf(1)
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
	case "monotone":
		return worst(func(i int, v float64) float64 { return v - slices.Min(z.Data[i:]) })
	case "psd":
		values, symmetric := eigenvalues(z)
		return max(-values[0], floats.Distance(z.Data, symmetric.Data, inf)), true
	}
	return slices.Max(m.byGroup(t, z, func(g int, v []float64) float64 { return m.outsideGroup(t, g, v) })), true
}
