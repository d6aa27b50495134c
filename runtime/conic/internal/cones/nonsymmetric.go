package cones

import "math"

// Nonsymmetric is an exponential or a power cone. It takes the primal-dual scaling
// and the third-order corrector of Dahl and Andersen, on a barrier of the dual cone.
type Nonsymmetric struct {
	// Exponent is that of a power cone, and 0 for the exponential cone.
	Exponent float64

	s, z    vector
	at      barrier
	shadow  vector // minus the barrier's gradient: where s would be on the path at mu = 1
	hessian graded
	h       spectrum
	gap     float64 // s'z / 3
}

// barrier is -log(psi) - sum of weights[i] log|z[i]|, with the derivatives of psi at a point.
type barrier struct {
	psi            float64
	slope, weights vector
	curve          symmetric
}

// Degree is that of Cone.
func (c *Nonsymmetric) Degree() int { return 3 }

// Centre is that of Cone.
func (c *Nonsymmetric) Centre(e []float64) {
	if a := c.Exponent; a > 0 {
		e[0], e[1], e[2] = math.Sqrt(1+a), math.Sqrt(2-a), 0
		return
	}
	copy(e, exponentialCentre())
}

func (c *Nonsymmetric) inside(v vector, dual bool) bool {
	if c.Exponent > 0 {
		return powerMargin(c.Exponent, v, dual) > 0
	}
	return exponentialMargin(v, dual) > 0
}

// farthest bounds the mean gap over a cone's own, as its barriers measure that.
const farthest = 100

// Scale is that of Cone.
func (c *Nonsymmetric) Scale(slack, multiplier []float64, mu float64) bool {
	s, z := vector(slack), vector(multiplier)
	if !c.inside(s, false) || !c.inside(z, true) {
		return false
	}
	var twin vector // where z would be on the path at mu = 1
	if c.Exponent > 0 {
		c.at, twin = powerBarrier(c.Exponent, z), powerConjugate(c.Exponent, s)
	} else {
		c.at, twin = exponentialBarrier(z), exponentialConjugate(s)
	}
	g := c.at.slope.times(1 / c.at.psi)
	c.s, c.z, c.shadow, c.hessian = s, z, g, graded{steep: g, rest: c.at.curve.times(-1 / c.at.psi)}
	for i, w := range c.at.weights {
		if w != 0 {
			c.shadow[i] += w / z[i]
			c.hessian.rest[i][i] += w / (z[i] * z[i])
		}
	}
	own, inverse := s.dot(z)/3, c.shadow.dot(twin)/3
	if !(c.at.psi > 0 && own > 0 && mu*inverse < farthest && c.hessian.factor()) {
		return false
	}

	// H takes z to s, and twin to shadow. On the path those are one condition.
	const onPath = 1e-6
	if c.gap = own; own*inverse-1 > onPath {
		ds, dz, axis := s.plus(-own, c.shadow), z.plus(-own, twin), z.cross(twin)
		if gap, give := ds.dot(dz), c.hessian.solve(axis).dot(axis); gap > 0 && give > 0 {
			return c.h.set([3]vector{s.times(1 / math.Sqrt(3*own)), ds.times(1 / math.Sqrt(gap)), axis.times(math.Sqrt(own / give))})
		}
	}
	return c.h.set(c.hessian.root(own))
}

// Entries is that of Explicit.
func (c *Nonsymmetric) Entries(diagonal, others []float64) {
	h := &c.h
	long, short := math.Sqrt(1-h.values[1]/h.values[0]), math.Sqrt(h.values[1]/h.values[2]-1)
	for i, d := range h.scale {
		diagonal[i], others[i], others[3+i] = -d*d*h.values[1], long*d*h.axes[0][i], short*d*h.axes[2][i]
	}
}

// Gains is that of Explicit.
func (c *Nonsymmetric) Gains() (row, positive, negative float64) {
	return math.Sqrt(c.z.dot(c.z)), math.Sqrt(c.gap), math.Sqrt(c.gap * c.h.values[1] / c.h.values[2])
}

// Aim is that of Cone.
func (c *Nonsymmetric) Aim(dst []float64, t Target, ds, dz []float64) {
	aim := c.shadow.times(t.Mu).plus(-t.Drop, c.s)
	if t.Weight != 0 {
		aim = aim.plus(t.Weight/2, c.third(vector(dz), c.hessian.solve(vector(ds))))
	}
	copy(dst, aim[:])
}

// third returns the barrier's third derivative, applied to u and v.
func (c *Nonsymmetric) third(u, v vector) vector {
	var d vector
	if c.Exponent > 0 {
		d = powerThird(c.Exponent, c.z, u, v)
	} else {
		d = exponentialThird(c.z, u, v)
	}
	per := 1 / c.at.psi
	g, hu, hv := c.at.slope.times(per), c.at.curve.apply(u).times(per), c.at.curve.apply(v).times(per)
	gu, gv := g.dot(u), g.dot(v)
	d = d.times(-per).plus(gv, hu).plus(gu, hv).plus(hu.dot(v)-2*gu*gv, g)
	for i, w := range c.at.weights {
		if w != 0 {
			d[i] -= 2 * w * u[i] * v[i] / (c.z[i] * c.z[i] * c.z[i])
		}
	}
	return d
}

// ReachBeyond is that of Cone.
func (c *Nonsymmetric) ReachBeyond(ds, dz []float64, primal, dual float64) (float64, float64) {
	return c.search(c.s, vector(ds), primal, false), c.search(c.z, vector(dz), dual, true)
}

// search finds the inverse step to a boundary by bisection, erring on the inside.
func (c *Nonsymmetric) search(v, d vector, known float64, dual bool) float64 {
	const precision = 1.005
	out := max(known, 0.5)
	if c.inside(d.plus(out, v), dual) {
		return known
	}
	in := max(2*out, 1.5)
	for ; !c.inside(d.plus(in, v), dual); out, in = in, in*in {
		if !(in < 1e30) { // or the step is not finite
			return in
		}
	}
	for in > precision*out {
		if middle := math.Sqrt(out * in); c.inside(d.plus(middle, v), dual) {
			in = middle
		} else {
			out = middle
		}
	}
	return in
}

// Contains is that of Cone.
func (c *Nonsymmetric) Contains(v, give []float64, dual bool) bool {
	if c.Exponent > 0 {
		moved := vector{v[0] + give[0], v[1] + give[1], max(0, math.Abs(v[2])-give[2])}
		return moved[0] >= 0 && moved[1] >= 0 && (moved[2] == 0 || c.inside(moved, dual))
	}
	// The face where the exponent's denominator is zero belongs to the closure.
	if dual {
		return v[2]+give[2] >= 0 && math.Abs(v[0]) <= give[0] && v[1]+give[1] >= 0 || c.inside(vector{v[0], v[1] + give[1], v[2] + give[2]}, dual)
	}
	return v[2]+give[2] >= 0 && math.Abs(v[1]) <= give[1] && v[0]-give[0] <= 0 || c.inside(vector{v[0] - give[0], v[1], v[2] + give[2]}, dual)
}
