// Package cone holds the slacks and duals of second-order cones for an
// interior-point method, and their share of its Newton steps, in the scaling of
// Nesterov and Todd. Nothing allocates after New.
//
// This package is for generated code.
package cone

import (
	"math"

	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/solver"
)

// Kind says what a cone makes of its group z of rows.
type Kind uint8

// The kinds.
const (
	Norm  Kind = iota // the term bound |z|
	Ball              // the constraint |z| <= bound
	Whole             // the constraint |z[1:]| <= z[0]
)

// Set is one cone for each group of some rows.
type Set struct {
	kind        Kind
	start       []int
	cones       []cone
	slack, dual []float64
}

// cone is one group that has rows. The slope of its term is minus the dual, as far as that has rows.
type cone struct {
	group, first, end int
	bound             float64

	slack, dual, dSlack, dDual []float64 // with their heads
	w                          []float64 // the scaling is eta times the rotation to w
	target                     []float64 // of dSlack + scaling² dDual; between Predict and Correct, the second-order term
	scratch                    []float64
	eta, slackDepth, dualDepth float64
	image                      float64 // of the tail of w, under the reflector

	// By row, turned: the change of the slope is weight (dz + shift).
	reflector, weight, shift, residual []float64
}

// New returns cones on the rows from start[g] up to start[g+1], for each g.
func New(kind Kind, start []int) *Set {
	heads := num.Select(kind == Whole, 0, 1)
	size := start[len(start)-1] + heads*(len(start)-1)
	s := &Set{kind: kind, start: start, slack: make([]float64, size), dual: make([]float64, size), cones: make([]cone, 0, len(start)-1)}
	storage := make([]float64, 9*size)
	take := func(n int) (v []float64) {
		v, storage = storage[:n], storage[n:]
		return v
	}
	for g, first := range start[:len(start)-1] {
		if rows := start[g+1] - first; rows > 0 {
			at, n := first+heads*g, rows+heads
			s.cones = append(s.cones, cone{
				group: g, first: first, end: first + rows, slack: s.slack[at:][:n], dual: s.dual[at:][:n],
				dSlack: take(n), dDual: take(n), w: take(n), target: take(n), scratch: take(n),
				reflector: take(n), weight: take(rows), shift: take(rows), residual: take(rows),
			})
		}
	}
	return s
}

// Single returns the starts of one group of n rows.
func Single(n int) []int { return []int{0, n} }

// Bound sets the bound of each cone to scale, times its weight unless weights is nil.
func Bound[W num.Float](s *Set, scale float64, weights []W) {
	for i := range s.cones {
		c := &s.cones[i]
		if c.bound = scale; weights != nil {
			c.bound *= float64(weights[c.group])
		}
		c.bound = max(c.bound, 1e-60) // a cone needs an inside
	}
}

// State visits the slacks and duals.
func (s *Set) State(name string, v solver.Visitor) {
	v.Float64s(name+".slack", s.slack)
	v.Float64s(name+".dual", s.dual)
}

// Count returns the number of cones.
func (s *Set) Count() int { return len(s.cones) }

// rows returns the part of a point that has rows.
func (c *cone) rows(x []float64) []float64 { return x[len(x)-(c.end-c.first):] }

// Level gives the rows of each cone one natural weight. In those weights it returns
// the squared size of the duals, for norms, and that of the least ball.
func (s *Set) Level(natural []float64) (dual, nearest float64) {
	nearest = math.Inf(1)
	for i := range s.cones {
		c, sum := &s.cones[i], 0.0
		own := natural[c.first:c.end]
		for _, v := range own {
			sum += 1 / v
		}
		for r := range own {
			own[r] = float64(len(own)) / sum
		}
		if s.kind == Norm {
			dual += c.bound * c.bound / own[0]
		} else if s.kind == Ball {
			nearest = min(nearest, c.bound*c.bound*own[0])
		}
	}
	return dual, nearest
}

// Misfit returns how far z is from 0, in the units of the objective.
func (s *Set) Misfit(z, natural []float64) (sum float64) {
	for i := range s.cones {
		c := &s.cones[i]
		length := norm(z[c.first:c.end])
		sum += length * num.Select(s.kind == Norm, c.bound, natural[c.first]*length)
	}
	return sum
}

// Centre starts every cone with a gap of mu, or more where z calls for that.
func (s *Set) Centre(z, natural []float64, mu float64) {
	clear(s.slack)
	clear(s.dual)
	for i := range s.cones {
		c := &s.cones[i]
		own, weight := z[c.first:c.end], natural[c.first]
		switch length := norm(own); s.kind {
		case Norm:
			copy(c.slack[1:], own)
			c.slack[0], c.dual[0] = 1.5*length+mu/c.bound, c.bound
		case Ball:
			c.slack[0], c.dual[0] = c.bound, max(mu/c.bound, weight*(length-c.bound))
		case Whole:
			c.slack[0] = length + math.Sqrt(mu/weight)
			c.dual[0] = weight * c.slack[0]
		}
	}
}

// Slopes sets dst to the slope of the term. It returns the greatest product of that with a point of the constraint.
func (s *Set) Slopes(dst []float64) (support float64) {
	for i := range s.cones {
		c := &s.cones[i]
		for r, v := range c.rows(c.dual) {
			dst[c.first+r] = -v
		}
		if s.kind == Ball {
			support += c.bound * norm(c.dual[1:])
		}
	}
	return support
}

// Beyond returns the value of the norms at z, and a bound on its squared distance from the
// constraints, in the natural weights. With far set, it is for a z that is multiplied without end.
func (s *Set) Beyond(z, natural []float64, far bool) (value, outside float64) {
	for i := range s.cones {
		c, excess := &s.cones[i], 0.0
		switch own := z[c.first:c.end]; s.kind {
		case Norm:
			value += c.bound * norm(own)
		case Ball:
			excess = norm(own) - num.Select(far, 0, c.bound)
		case Whole:
			excess = norm(own[1:]) - own[0]
		}
		outside += natural[c.first] * max(excess, 0) * excess
	}
	return value, outside
}
