package cone

import "math"

// The Newton equations of a cone are dSlack + W² dDual = target, with W its
// scaling. W² is a multiple of the identity but in the plane of the head and of
// the tail of w, so one reflection of the rows makes the weights diagonal.

// Linearize aims the next step at a gap of 0, from the rows z. It sets the
// reflectors, and the weights, slopes and pushes of the turned rows; no weight
// exceeds the inverse of give. It returns the gap, and the share of the Lagrangian.
func (s *Set) Linearize(reflectors, weights, slopes, pushes, z, give []float64) (gap, value float64) {
	for i := range s.cones {
		c := &s.cones[i]
		c.setScaling()
		copy(reflectors[c.first:], c.rows(c.reflector))
		for r := range c.weight {
			c.weight[r] = 1 / (s.softness(c, r) + give[c.first])
		}
		copy(weights[c.first:], c.weight)
		slope, slack := slopes[c.first:c.end], c.rows(c.slack)
		for r, dual := range c.rows(c.dual) {
			slope[r], c.residual[r] = -dual, z[c.first+r]-slack[r]
			value -= dual * z[c.first+r]
		}
		if s.kind == Ball {
			value -= c.bound * c.dual[0]
		}
		s.turn(c, slope)
		s.turn(c, c.residual)
		for r, v := range c.slack {
			c.target[r] = -v
		}
		s.aim(c, pushes)
		gap += dot(c.slack, c.dual)
	}
	return gap, value
}

func (c *cone) setScaling() {
	c.slackDepth, c.dualDepth = depth(c.slack), depth(c.dual)
	c.eta = math.Sqrt(c.slackDepth / c.dualDepth)
	twice := math.Sqrt(2 + 2*max(dot(c.slack, c.dual)/(c.slackDepth*c.dualDepth), 1))
	forSlack, forDual := 1/(twice*c.slackDepth), 1/(twice*c.dualDepth)
	for i := 1; i < len(c.w); i++ {
		c.w[i] = forSlack*c.slack[i] - forDual*c.dual[i]
	}
	c.image = setReflector(c.reflector[1:], c.w[1:])
	c.w[0] = math.Sqrt(1 + c.image*c.image)
}

// stretch and shear are the diagonal and the other entry of (W / eta)² in its plane.
func (c *cone) stretch() float64 { return 1 + 2*c.image*c.image }
func (c *cone) shear() float64   { return 2 * c.w[0] * c.image }

// softness returns the inverse weight of turned row r, once a head that is no row has been eliminated.
func (s *Set) softness(c *cone, r int) float64 {
	base, greater := c.eta*c.eta, c.stretch()+math.Abs(c.shear())
	switch {
	case s.kind == Norm && r == 0:
		return base * c.stretch()
	case s.kind == Ball && r == 0:
		return base / c.stretch()
	case s.kind == Whole && r < 2 && (r == 0) == (c.image > 0):
		return base * greater
	case s.kind == Whole && r < 2:
		return base / greater
	}
	return base
}

func (s *Set) turn(c *cone, rows []float64) {
	if reflect(rows, c.rows(c.reflector)); s.kind == Whole {
		pair(rows)
	}
}

func (s *Set) turnBack(c *cone, rows []float64) {
	if s.kind == Whole {
		pair(rows)
	}
	reflect(rows, c.rows(c.reflector))
}

// aim turns the target, and sets the shifts and pushes from it.
func (s *Set) aim(c *cone, pushes []float64) {
	target := c.rows(c.target)
	if s.turn(c, target); s.kind == Ball {
		target[0] -= c.shear() / c.stretch() * c.target[0]
	}
	for r, v := range target {
		c.shift[r] = c.residual[r] - v
		pushes[c.first+r] = c.weight[r] * c.shift[r]
	}
}

// Measure takes the change of the turned rows, and returns the inverse of the step that reaches a boundary.
func (s *Set) Measure(dz []float64) (most float64) {
	for i := range s.cones {
		c := &s.cones[i]
		dSlack, dDual := c.rows(c.dSlack), c.rows(c.dDual)
		for r, target := range c.rows(c.target) {
			dDual[r] = -c.weight[r] * (dz[c.first+r] + c.shift[r])
			dSlack[r] = target - s.softness(c, r)*dDual[r]
		}
		switch free := c.target[0] - c.eta*c.eta*c.shear()*dDual[0]; s.kind {
		case Norm:
			c.dSlack[0] = free
		case Ball:
			c.dDual[0] = free / (c.eta * c.eta * c.stretch())
		}
		s.turnBack(c, dSlack)
		s.turnBack(c, dDual)
		most = max(most, crowding(c.slack, c.dSlack, c.slackDepth), crowding(c.dual, c.dDual, c.dualDepth))
	}
	return most
}

// Predict is Measure for the step that aims at a gap of 0. It also returns the second-order term of the gap.
func (s *Set) Predict(dz []float64) (most, second float64) {
	most = s.Measure(dz)
	for i := range s.cones {
		c := &s.cones[i]
		copy(c.target, c.dSlack)
		copy(c.scratch, c.dDual)
		boost(c.target, c.w, -1, 1)
		boost(c.scratch, c.w, 1, 1)
		multiply(c.target, c.scratch)
		second += c.target[0]
	}
	return most, second
}

// Correct aims each cone at a gap of mu, allowing for a share of the second-order term.
func (s *Set) Correct(pushes []float64, mu, share float64) {
	for i := range s.cones {
		c := &s.cones[i]
		for r := range c.target {
			c.target[r] *= -share
		}
		c.target[0] += max(mu, 2e-15*c.slack[0]*c.dual[0]) // any less would be lost in the rounding of its depths
		copy(c.scratch, c.dual)
		boost(c.scratch, c.w, 1, c.eta)
		divide(c.target, c.scratch, c.slackDepth*c.dualDepth)
		boost(c.target, c.w, 1, c.eta)
		for r, v := range c.slack {
			c.target[r] -= v
		}
		s.aim(c, pushes)
	}
}

// Advance takes alpha times the step that was measured last.
func (s *Set) Advance(alpha float64) {
	for i := range s.cones {
		c := &s.cones[i]
		for r := range c.slack {
			c.slack[r] += alpha * c.dSlack[r]
			c.dual[r] += alpha * c.dDual[r]
		}
	}
}
