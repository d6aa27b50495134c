package naive

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/proxgen/proxgen/spec"
)

// byGroup returns f of the elements of each group of z.
func (m *Model) byGroup(t *spec.Term, z Array, f func(g int, v []float64) float64) (results []float64) {
	for g, members := range m.Groups(t) {
		results = append(results, f(g, build([]int{len(members)}, func(k int) float64 { return z.Data[members[k]] }).Data))
	}
	return results
}

// ofGroup returns the summand of a term that is a sum over groups.
func (m *Model) ofGroup(t *spec.Term, v []float64) float64 {
	field, inf := func(name string) float64 { return m.at(t.Args[name].Number, 0) }, math.Inf(1)
	switch t.Kind.Name {
	case "group_l2", "total_variation":
		return floats.Norm(v, 2)
	case "lp_norm":
		return floats.Norm(v, field("p"))
	case "huber_l2":
		return huber(floats.Norm(v, 2), field("delta"))
	case "max":
		return slices.Max(v)
	case "sum_largest":
		slices.Sort(v)
		slices.Reverse(v)
		return floats.Dot(v, build([]int{len(v)}, func(k int) float64 { return min(max(field("count")-float64(k), 0), 1) }).Data)
	case "log_sum_exp":
		return floats.LogSumExp(v)
	case "geo_mean":
		if slices.Min(v) < 0 {
			return inf
		}
		return -stat.GeometricMean(v, nil)
	case "quad_over_lin":
		if squares := floats.Dot(v[1:], v[1:]); squares > 0 || v[0] < 0 {
			return max(squares, 1e-300) / max(v[0], 0)
		}
		return 0
	case "relative_entropy":
		return relativeEntropy(v[0], v[1])
	}
	panic("naive: no formula for the term " + t.Kind.Name)
}

func huber(r, delta float64) float64 {
	if math.Abs(r) > delta {
		return delta * (math.Abs(r) - delta/2)
	}
	return r * r / 2
}

func relativeEntropy(x, y float64) float64 {
	switch {
	case x < 0 || y < 0:
		return math.Inf(1)
	case x == 0:
		return 0
	}
	return x * math.Log(x/math.Abs(y))
}

// outsideGroup returns how far one group lies outside the set of a constraint that takes groups.
func (m *Model) outsideGroup(t *spec.Term, g int, v []float64) float64 {
	switch t.Kind.Name {
	case "simplex":
		return max(-slices.Min(v), math.Abs(floats.Sum(v)-m.radius(t, g)))
	case "l1_ball":
		return floats.Norm(v, 1) - m.radius(t, g)
	case "l2_ball":
		return floats.Norm(v, 2) - m.radius(t, g)
	case "second_order_cone":
		return floats.Norm(v[1:], 2) - v[0]
	case "exponential_cone": // the shortest way in: to the face z[1] = 0, or along the first or last axis
		x, y, z := v[0], max(v[1], 0), max(v[2], 0)
		ways := []float64{max(x, y)}
		if y > 0 {
			ways = append(ways, y*math.Exp(x/y)-z, x-y*math.Log(z/y))
		}
		return max(slices.Min(ways), -v[1], -v[2])
	case "power_cone": // the shortest way in along an axis
		a, x, y, z := m.at(t.Args["exponent"].Number, 0), max(v[0], 0), max(v[1], 0), math.Abs(v[2])
		if z == 0 {
			return max(-v[0], -v[1])
		}
		ways := []float64{z - math.Pow(x, a)*math.Pow(y, 1-a), math.Pow(z/math.Pow(y, 1-a), 1/a) - x, math.Pow(z/math.Pow(x, a), 1/(1-a)) - y}
		return max(slices.Min(ways), -v[0], -v[1])
	}
	panic("naive: no formula for the term " + t.Kind.Name)
}

func (m *Model) radius(t *spec.Term, g int) float64 {
	if radii := t.Args["radii"]; radii != nil {
		return m.field(t.Args, "radius", 0, 1) * m.array(radii.Data).Data[g]
	}
	return m.field(t.Args, "radius", 0, 1)
}

// groupsOf returns the groups that a term has been given, or has by default.
func groupsOf(t *spec.Term) spec.Groups {
	switch name := t.Kind.Name; {
	case t.Args["groups"] != nil:
		return t.Args["groups"].Groups
	case name == "total_variation", name == "relative_entropy":
		return spec.Groups{Form: spec.AxisGroups}
	case name == "exponential_cone", name == "power_cone":
		return spec.Groups{Form: spec.AxisGroups, Axis: len(t.Shape) - 1}
	}
	return spec.Groups{Form: spec.WindowGroups, Size: math.MaxInt32}
}

// eigenvalues returns those of the symmetric part of a square matrix, rising, and that part.
func eigenvalues(z Array) (values []float64, symmetric Array) {
	n := z.Shape[0]
	symmetric = build(z.Shape, func(i int) float64 { return (z.Data[i] + z.Data[i%n*n+i/n]) / 2 })
	var eigen mat.EigenSym
	eigen.Factorize(mat.NewSymDense(n, symmetric.Data), false)
	return eigen.Values(nil), symmetric
}

// Bounded returns what the bound of a term is held against at x: its weighted summands, or their sum.
func (m *Model) Bounded(t *spec.Term, x, intercept []float64) []float64 {
	summands := m.weighted(t, m.argument(t, x, intercept))
	if floats.Scale(m.at(t.Weight, 0), summands); t.AtMost.PerSummand() {
		return summands
	}
	return []float64{floats.Sum(summands)}
}

// beyondBound returns by how much a term exceeds its bound.
func (m *Model) beyondBound(t *spec.Term, x, intercept []float64) float64 {
	excess, b := m.Bounded(t, x, intercept), t.AtMost
	for i := range excess {
		if b.Offset != nil {
			excess[i] += m.at(*b.Offset, i) * (1 - 2*indicator(b.Constant))
		}
	}
	if !b.Constant {
		floats.Sub(excess, m.Apply(b.Operator, Array{Shape: m.Shape(m.Spec.Variable.Shape), Data: x}).Data)
	}
	return slices.Max(excess)
}
