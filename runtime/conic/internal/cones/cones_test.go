package cones

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/proxgen/proxgen/runtime/internal/numtest"
)

func near(a, b vector, share float64) bool {
	d := a.plus(-1, b)
	return d.dot(d) <= share*share*b.dot(b)
}

func (m graded) whole() symmetric { return m.rest.plus(1, m.steep) }

// weigh returns H v.
func weigh(c Explicit, v []float64) []float64 {
	n := len(v)
	result, others := make([]float64, n), make([]float64, 2*n)
	c.Entries(result, others)
	plus, minus := others[:n], others[n:]
	for i := range v {
		result[i] = -result[i]*v[i] + plus[i]*floats.Dot(plus, v) - minus[i]*floats.Dot(minus, v)
	}
	return result
}

// inner returns a point inside the cone, or its dual.
func (c *Nonsymmetric) inner(rng *rand.Rand, dual bool) vector {
	for {
		var centre, v vector
		c.Centre(centre[:])
		if v = (vector{rng.NormFloat64(), rng.NormFloat64(), rng.NormFloat64()}); c.inside(v, dual) {
			return v.plus(0.1, centre)
		}
	}
}

func TestNonsymmetricDerivativesMatchDifferences(t *testing.T) {
	rng := numtest.Rand()
	for _, exponent := range []float64{0, 0.1, 0.5, 0.8} {
		at := func(s, z vector) Nonsymmetric {
			c := Nonsymmetric{Exponent: exponent}
			if !c.Scale(s[:], z[:], 0) {
				t.Fatalf("exponent %v: %v and %v are refused", exponent, s, z)
			}
			return c
		}
		c := Nonsymmetric{Exponent: exponent}
		var e vector
		c.Centre(e[:])
		if c = at(e, e); !near(c.shadow, e, 1e-12) || !near(vector(weigh(&c, e[:])), e, 1e-12) {
			t.Errorf("exponent %v: the centre is off the path", exponent)
		}
		for range 100 {
			const h = 1e-6
			s, z, u, v := c.inner(rng, false), c.inner(rng, true), c.inner(rng, true), c.inner(rng, false)
			c, ahead, behind := at(s, z), at(s, z.plus(h, u)), at(s, z.plus(-h, u))
			twin := exponentialConjugate(s)
			if exponent > 0 {
				twin = powerConjugate(exponent, s)
			}
			for name, pair := range map[string][2]vector{
				"Hessian":          {c.hessian.whole().apply(u), behind.shadow.plus(-1, ahead.shadow).times(0.5 / h)},
				"third derivative": {c.third(u, v), ahead.hessian.whole().apply(v).plus(-1, behind.hessian.whole().apply(v)).times(0.5 / h)},
				"conjugate":        {at(s, twin).shadow, s},
				"first secant":     {vector(weigh(&c, z[:])), s},
				"second secant":    {vector(weigh(&c, twin[:])), c.shadow},
			} {
				if !near(pair[0], pair[1], 1e-5) {
					t.Fatalf("exponent %v: the %s gives %v, want %v", exponent, name, pair[0], pair[1])
				}
			}
		}
	}
}

func TestSecondOrderEntriesTakeZToS(t *testing.T) {
	rng := numtest.Rand()
	for n := 1; n < 9; n++ {
		inner := func() []float64 {
			v := numtest.Vector[float64](t, rng, n)
			v[0] = math.Sqrt(tails(v, v)) + rng.Float64()
			return v
		}
		c, s, z := NewSecondOrder(make([]float64, SecondOrderSpace*n)), inner(), inner()
		if c.Scale(s, z, 1); !floats.EqualApprox(weigh(&c, z), s, 1e-10) {
			t.Errorf("size %d: H z is %v, want %v", n, weigh(&c, z), s)
		}
		d := inner()
		d[0] = -d[0]
		primal, _ := c.ReachBeyond(d, d, 0, 0)
		for i := range s {
			d[i] = s[i] + d[i]/primal
		}
		if miss := d[0] - math.Sqrt(tails(d, d)); math.Abs(miss) > 1e-10 {
			t.Errorf("size %d: the longest step ends %v inside", n, miss)
		}
	}
}
