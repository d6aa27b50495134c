package cones

import "math"

// SecondOrder is the cone v[0] >= |v[1:]|, in the scaling of Nesterov and Todd.
type SecondOrder struct {
	s, z, w, lambda []float64
	eta             float64 // H = eta² (2 w w' - J)
	rootS, rootZ    float64 // of the determinants
}

// SecondOrderSpace is how many numbers a second-order cone needs for each row.
const SecondOrderSpace = 2

// NewSecondOrder returns a cone that works in space.
func NewSecondOrder(space []float64) SecondOrder {
	rows := len(space) / SecondOrderSpace
	return SecondOrder{w: space[:rows], lambda: space[rows:]}
}

// Degree is that of Cone.
func (c *SecondOrder) Degree() int { return 1 }

// Centre is that of Cone.
func (c *SecondOrder) Centre(e []float64) {
	clear(e)
	e[0] = 1
}

// tails returns the product of a and b without their first entries.
func tails(a, b []float64) (sum float64) {
	b = b[:len(a)]
	for i := 1; i < len(a); i++ {
		sum += a[i] * b[i]
	}
	return sum
}

// root returns the square root of the determinant, or NaN outside the cone.
func root(v []float64) float64 {
	norm := math.Sqrt(tails(v, v))
	return math.Sqrt(v[0]-norm) * math.Sqrt(v[0]+norm)
}

// Scale is that of Cone.
func (c *SecondOrder) Scale(s, z []float64, _ float64) bool {
	c.s, c.z, c.rootS, c.rootZ = s, z, root(s), root(z)
	if !(c.rootS > 0 && c.rootZ > 0) {
		return false
	}
	perS, perZ := 1/c.rootS, 1/c.rootZ
	gamma := math.Sqrt((1 + max(1, (s[0]*z[0]+tails(s, z))*perS*perZ)) / 2)
	s0, z0, size := s[0]*perS, z[0]*perZ, math.Sqrt(c.rootS*c.rootZ)
	half, share := 1/(2*gamma), size/(s0+z0+2*gamma)
	for i := 1; i < len(s); i++ {
		si, zi := s[i]*perS, z[i]*perZ
		c.w[i], c.lambda[i] = (si-zi)*half, share*((gamma+z0)*si+(gamma+s0)*zi)
	}
	c.w[0], c.lambda[0], c.eta = math.Sqrt(1+tails(c.w, c.w)), size*gamma, math.Sqrt(c.rootS*perZ)
	return true
}

// Entries is that of Explicit.
func (c *SecondOrder) Entries(diagonal, others []float64) {
	norm := math.Sqrt(tails(c.w, c.w))
	plus, minus := others[:len(c.w)], others[len(c.w):][:len(c.w)]
	long, short := c.eta*math.Sqrt(norm*(c.w[0]+norm)), c.eta*math.Sqrt(norm/(c.w[0]+norm))
	unit := 1 / (norm + 0x1p-500)
	for i, w := range c.w {
		diagonal[i], plus[i], minus[i] = -c.eta*c.eta, long*unit*w, -short*unit*w
	}
	plus[0], minus[0] = long, short
}

// Gains is that of Explicit.
func (c *SecondOrder) Gains() (row, positive, negative float64) {
	return c.z[0], c.lambda[0], c.eta * c.z[0]
}

// Aim is that of Cone.
func (c *SecondOrder) Aim(dst []float64, t Target, ds, dz []float64) {
	w, lambda := c.w, c.lambda
	// First the wish for the Jordan product, in the scaled space.
	clear(dst)
	dst[0] = t.Mu
	if t.Weight != 0 {
		ws, wz := tails(w, ds), tails(w, dz)
		s0, z0 := w[0]*ds[0]-ws, w[0]*dz[0]+wz
		alongS, alongZ := ws/(1+w[0])-ds[0], wz/(1+w[0])+dz[0]
		for i := 1; i < len(w); i++ {
			dst[i] = -t.Weight * (s0*(dz[i]+alongZ*w[i]) + z0*(ds[i]+alongS*w[i]))
		}
		dst[0] -= t.Weight * (ds[0]*dz[0] + tails(ds, dz))
	}
	// Divide it by lambda, and scale it back.
	u0 := (lambda[0]*dst[0] - tails(lambda, dst)) / (c.rootS * c.rootZ)
	per := 1 / lambda[0]
	for i := 1; i < len(w); i++ {
		dst[i] = (dst[i] - u0*lambda[i]) * per
	}
	wu := tails(w, dst)
	along := u0 + wu/(1+w[0])
	for i := 1; i < len(w); i++ {
		dst[i] = c.eta*(dst[i]+along*w[i]) - t.Drop*c.s[i]
	}
	dst[0] = c.eta*(w[0]*u0+wu) - t.Drop*c.s[0]
}

// ReachBeyond is that of Cone.
func (c *SecondOrder) ReachBeyond(ds, dz []float64, primal, dual float64) (float64, float64) {
	return max(primal, reach(c.s, ds, c.rootS)), max(dual, reach(c.z, dz, c.rootZ))
}

// reach maps v to the cone's centre, where the answer is the least eigenvalue of the step.
func reach(v, d []float64, root float64) float64 {
	per := 1 / root
	head := (v[0]*d[0] - tails(v, d)) * per
	along, sum := (head+d[0])/(v[0]+root), 0.0
	for i := 1; i < len(v); i++ {
		t := d[i] - along*v[i]
		sum += t * t
	}
	return (math.Sqrt(sum) - head) * per
}

// Contains is that of Cone.
func (c *SecondOrder) Contains(v, give []float64, _ bool) bool {
	sum := 0.0
	for i := 1; i < len(v); i++ {
		t := max(0, math.Abs(v[i])-give[i])
		sum += t * t
	}
	return math.Sqrt(sum) <= v[0]+give[0]
}
