package groupwise_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/proxgen/proxgen/runtime/groups"
	"github.com/proxgen/proxgen/runtime/groupwise"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/verify"
)

// layout returns two scattered groups of the given length, and leaves one element out.
func layout(t *testing.T, length int) *groups.Layout {
	order := rand.New(rand.NewPCG(1, 1)).Perm(2*length + 1)
	l, err := groups.FromLists(matrix.Groups{order[:length], order[length : 2*length]}, len(order))
	if err != nil {
		t.Fatal(err)
	}
	return l
}

func eachPoint(n int, check func(v []float64)) {
	r := rand.New(rand.NewPCG(2, 2))
	for k := range 24 {
		v := make([]float64, n)
		for i := range v {
			v[i] = r.NormFloat64() * math.Pow(10, float64(k%4-2))
		}
		check(v)
	}
}

var weights = []float64{0.5, 2}

// The language suite holds the values against naive formulas; here each prox is held against its value.
func TestProxesMinimise(t *testing.T) {
	for name, f := range map[string]groupwise.Function{
		"l1": groupwise.Norm(1), "l1.1": groupwise.Norm(1.1), "l2": groupwise.Norm(2), "l7": groupwise.Norm(7), "linf": groupwise.Norm(math.Inf(1)),
		"huber": groupwise.Huber(0.3), "max": groupwise.Max(), "2.5 largest": groupwise.SumLargest(2.5), "9 largest": groupwise.SumLargest(9),
		"log_sum_exp": groupwise.LogSumExp(), "geo_mean": groupwise.GeoMean(), "quad_over_lin": groupwise.QuadOverLin(),
		"relative_entropy": groupwise.RelativeEntropy(),
	} {
		l, w := layout(t, num.Select(name == "relative_entropy", 2, 4)), groupwise.NewWorkspace(4)
		value := func(z []float64) float64 { return groupwise.Value(z, f, l, weights, w) }
		prox := func(dst, v []float64, step float64) { groupwise.Prox(dst, v, step, f, l, weights, w) }
		eachPoint(l.Size, func(v []float64) {
			if err := verify.Prox(value, prox, v); err != nil {
				t.Fatalf("%s: %v", name, err)
			}
			if allocations := testing.AllocsPerRun(3, func() { prox(v, v, 1); value(v) }); allocations > 0 {
				t.Fatalf("%s allocates", name)
			}
		})
	}
}

// A projection on a cone is in it, and what it takes off is orthogonal to it and projects to 0.
func TestConesMeetMoreausDecomposition(t *testing.T) {
	l, w := groups.Axis(1, 3, 1), groupwise.NewWorkspace(3)
	for name, c := range map[string]struct {
		set   groupwise.Set
		polar func(y []float64) []float64 // maps the polar cone to the cone itself
	}{
		"exponential": {groupwise.ExponentialCone(), func(y []float64) []float64 { return []float64{y[1], y[0], -math.E * y[2]} }},
		"power":       {groupwise.PowerCone(0.2), func(y []float64) []float64 { return []float64{-y[0] / 0.2, -y[1] / 0.8, y[2]} }},
	} {
		r := rand.New(rand.NewPCG(3, 3))
		for range 3000 {
			v, z := make([]float64, 3), make([]float64, 3)
			for i := range v {
				v[i] = float64(min(r.IntN(8), 1)) * r.NormFloat64() * math.Pow(10, 4*r.Float64()-2)
			}
			groupwise.Project(z, v, 1, c.set, l, []float64(nil), w)
			rest, size := floats.SubTo(slices.Clone(v), v, z), floats.Norm(v, 2)
			outside := max(groupwise.Violation(z, 1, c.set, l, []float64(nil), w), groupwise.Violation(c.polar(rest), 1, c.set, l, []float64(nil), w))
			if !(outside <= 1e-11*size && math.Abs(floats.Dot(z, rest)) <= 1e-11*size*size) {
				t.Fatalf("%s: %v projects to %v, which is off by %g", name, v, z, outside)
			}
		}
	}
}

func TestGradientsInPlace(t *testing.T) {
	l, w := layout(t, 4), groupwise.NewWorkspace(4)
	for _, f := range []groupwise.Function{groupwise.Huber(0.3), groupwise.LogSumExp()} {
		gradient := func(dst, z []float64) {
			copy(dst, z)
			groupwise.Gradient(dst, dst, f, l, weights, w)
		}
		eachPoint(l.Size, func(v []float64) {
			if err := verify.Gradient(func(z []float64) float64 { return groupwise.Value(z, f, l, weights, w) }, gradient, v); err != nil {
				t.Fatal(err)
			}
		})
	}
}

// The epigraph of the l2 norm is the second-order cone, whose projection is known.
func TestEpigraphOfANorm(t *testing.T) {
	l, w, f, e := groups.Axis(1, 3, 2), groupwise.NewWorkspace(4), groupwise.Norm(2), groupwise.NewEpigraph(2)
	eachPoint(8, func(v []float64) {
		got, want, multipliers, values := slices.Clone(v), slices.Clone(v), make([]float64, 2), make([]float64, 2)
		e.Start(multipliers)
		for more := true; more; more = groupwise.Next(e, multipliers, values, v[:2]) {
			groupwise.Prox(got[2:], v[2:], 1, f, l, multipliers, w)
			groupwise.Values(values, got[2:], f, l, w)
		}
		floats.Add(got[:2], multipliers)
		groupwise.Project(want, v, 1, groupwise.SecondOrderCone(), groups.Axis(1, 4, 2), []float64(nil), w)
		if !floats.EqualApprox(got, want, 1e-13) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}
