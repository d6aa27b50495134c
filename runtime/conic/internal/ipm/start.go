package ipm

import (
	"math"

	"github.com/proxgen/proxgen/runtime/conic/internal/cones"
	"github.com/proxgen/proxgen/runtime/internal/kernel"
)

// start sets the first iterate, after Mehrotra. One solve finds the x that meets the
// equations nearest to the bounds, and one the least multipliers that balance the
// costs. Then the slacks and multipliers are pushed into their cones alike.
func (s *Solver) start() bool {
	n, linear, sides, at := len(s.q), len(s.program.RowLower), len(s.sides), &s.at
	clear(at.v)
	clear(s.stiffness)
	if at.kappa = 0; !s.barrier() {
		return true // the first step is that solve
	}
	x, y := s.step.v, s.multiplier
	clear(x)
	clear(y)
	for k, b := range s.sides {
		s.stiffness[b.node], at.s[k], at.z[k] = 1, 1, 1
		if s.bounds[k] > 0 {
			x[b.node] = b.sign * s.bounds[k]
		}
	}
	for k, c := range s.placed {
		s.cones[k].Centre(at.s[sides+c.first : sides+c.end])
	}
	copy(at.z, at.s)
	outS, outZ := s.outS, s.outZ
	s.outS, s.outZ, s.xSum, s.ySum, s.zSum = 0, 0, 0, 0, 0
	if !s.scaleCones() || !s.factorize(1) {
		return false
	}
	s.outS, s.outZ = outS, outZ
	kernel.Axpy(x[n:], -1, s.offset[:linear])
	zeros := s.aim[sides:]
	clear(zeros)
	estimate := func(v, offset []float64) { // and leave the cones' part of the solution in the step
		s.coneSide(v, zeros, offset, 1)
		s.system.Estimate(v)
		s.coneSteps(&point{v: v, s: s.step.s, z: s.step.z}, zeros, offset, 1)
	}
	kernel.Scale(y, -s.costs, s.q)
	estimate(x, s.offset[linear:])
	copy(s.residual[sides:], s.step.s[sides:])
	copy(at.v, x[:n])
	if s.quadratic && s.costs != 0 {
		s.multiplyP(x[:n])
		kernel.Axpy(y, -1, s.px)
	}
	estimate(y, zeros)
	copy(at.v[n:], y[n:])

	// With a stiffness of 1, the multiplier of a variable is its part of the solution.
	value := s.value[:n+len(s.Row)]
	copy(value, x[:n])
	kernel.SparseMul(value[n:], &s.a, x[:n], 1, 0, len(s.Row))
	for k, b := range s.sides {
		at.s[k], at.z[k] = b.sign*value[b.node]-s.bounds[k], -b.sign*y[b.node]
	}
	copy(at.s[sides:], s.residual[sides:])
	copy(at.z[sides:], s.step.z[sides:])
	var largest uint64
	for _, v := range value {
		largest = max(largest, magnitude(v))
	}
	s.push(farSlack * max(1, math.Float64frombits(largest)))
	return s.scaleCones()
}

// farSlack is by how much a slack must exceed the values to be left out of account.
const farSlack = 1e4

// push moves the slacks and multipliers well inside their cones. A slack beyond far
// has no say in how much, since its bound may stand for infinity.
func (s *Solver) push(far float64) {
	const (
		overS, overZ = 1.5, 1.1 // times the most negative
		cone         = 10       // a curved boundary needs more room
	)
	least := 0.3 // of a slack or a multiplier
	if s.quadratic && s.costs != 0 {
		least = 0.01 // curvature makes the first x a far better guess
	} else if len(s.placed) > 0 {
		least = 0.1
	}
	sides, at := len(s.sides), &s.at
	slacks, duals := at.s[:sides], at.z[:sides]
	for k := 1; k < sides; k++ {
		if s.sides[k-1].node == s.sides[k].node && slacks[k-1] <= far && slacks[k] <= far {
			duals[k-1], duals[k] = max(duals[k-1], 0), max(duals[k], 0)
		}
	}
	var liftS, liftZ float64
	for k, slack := range slacks {
		liftS, liftZ = max(liftS, -overS*slack), max(liftZ, -overZ*duals[k])
	}
	var products, sumS, sumZ, count float64
	note := func(slack, dual, weight float64) {
		products, sumS, sumZ, count = products+weight*slack*dual, sumS+weight*slack, sumZ+weight*dual, count+weight
	}
	norm := func(v []float64, c placed) float64 {
		v = v[sides+c.first : sides+c.end]
		return math.Sqrt(kernel.Dot(v, v))
	}
	for k, slack := range slacks {
		if slack <= far {
			note(slack+liftS+least, duals[k]+liftZ+least, 1)
		}
	}
	for k, c := range s.placed {
		note(norm(at.s, c)+least, norm(at.z, c)+least, float64(s.cones[k].Degree()))
	}
	if count == 0 {
		note(far, 1, 1)
	}
	moreS, moreZ := least+products/(2*sumZ), least+products/(2*sumS)
	moreS, moreZ = moreS+s.outS, moreZ+s.outZ
	mu := (products + moreS*sumZ + moreZ*sumS + count*moreS*moreZ) / count
	for k, slack := range slacks {
		slacks[k], duals[k] = slack+liftS+moreS, duals[k]+liftZ+moreZ
		if slack > far+s.outS {
			slacks[k] = max(slack, liftS+moreS)
			duals[k] = mu / slacks[k]
		}
	}
	for k, c := range s.placed {
		slack, dual := at.s[sides+c.first:sides+c.end], at.z[sides+c.first:sides+c.end]
		size := cone * (norm(at.s, c) + moreS)
		other := max(cone*(norm(at.z, c)+moreZ), mu/size)
		if c.block != nil {
			// If the multiplier has no interior, the slack must run far out, in a direction
			// that the Schur complement cannot resolve later on. So it starts there.
			grow, shrink := 300.0, 0.3
			if s.wide {
				grow *= 10
			}
			if c.block.Mirrored() {
				grow, shrink = shrink, grow
			}
			size, other = grow*size, shrink*other
		}
		s.cones[k].Centre(slack)
		kernel.Scale(dual, other, slack)
		kernel.Scale(slack, size, slack)
	}
	if len(s.placed) > 0 {
		s.levelCones()
	}
	if s.embedded {
		at.kappa = mu
	}
}

// levelCones moves up the path the exponential and power cones that lag behind the mean, as they may not.
func (s *Solver) levelCones() {
	sides, at := len(s.sides), &s.at
	mu := kernel.Dot(at.s, at.z) / s.degree
	for k, c := range s.placed {
		if _, ok := s.cones[k].(*cones.Nonsymmetric); ok {
			slack, dual := at.s[sides+c.first:sides+c.end], at.z[sides+c.first:sides+c.end]
			growth := math.Sqrt(max(1, 3*mu/kernel.Dot(slack, dual)))
			kernel.Scale(slack, growth, slack)
			kernel.Scale(dual, growth, dual)
		}
	}
}
