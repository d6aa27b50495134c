package newton

import (
	"math"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
)

// Accuracy is the largest error allowed in the equations of each sign.
type Accuracy struct{ Positive, Negative float64 }

// Estimate overwrites the right-hand side x with the factors' solution, unchecked.
func (s *System) Estimate(x []float64) {
	s.substitute(x)
	s.deliver(x)
}

// Solve overwrites the right-hand side x with the solution, refined until it has the
// accuracy or stops improving. It returns the error over the error allowed, and
// how many more solves that took.
func (s *System) Solve(x []float64, a Accuracy) (excess float64, steps int) {
	s.substitute(x)
	r, weights := s.residual, s.weights[:len(s.residual)]
	allowed := [2]float64{a.Negative, a.Positive}
	for k, i := range s.kept {
		const rounding = 1e-14
		r[k], weights[k] = x[i], 1/(allowed[(s.keptSigns[k]+1)>>1&1]+rounding*math.Abs(x[i]))
	}
	s.spread(r, s.earlyX)
	s.subtractKept(r, s.keptX)
	for k, w := range weights {
		r[k] *= w
	}
	s.deliver(x)
	if excess = largest(r); excess > 1 {
		excess, steps = s.refine(x, excess)
	}
	return excess, steps
}

func (s *System) substitute(b []float64) {
	early, inverse := s.earlyX[:len(s.early)], s.inverse[:len(s.early)]
	for e, i := range s.early {
		early[e] = b[i] * inverse[e]
	}
	for k, i := range s.kept {
		s.keptX[k] = b[i]
	}
	s.spread(s.keptX, early)
	s.ldl.Solve(s.keptX)
	for e, i := range s.early {
		early[e] = b[i]
	}
	s.collect(early, s.keptX)
}

func (s *System) deliver(x []float64) {
	early, kept := s.earlyX[:len(s.early)], s.keptX[:len(s.kept)]
	for e, i := range s.early {
		x[i] = early[e]
	}
	for k, i := range s.kept {
		x[i] = kept[k]
	}
}

// krylovSize is the most steps of one refinement.
const krylovSize = 10

// refine adds a correction to x, by the generalised conjugate residual method of
// Eisenstat, Elman and Schultz, with the factors as preconditioner. Unlike plain
// refinement it never diverges, and removes a few bad pivots in as many steps.
func (s *System) refine(x []float64, excess float64) (float64, int) {
	n, r, weights := len(s.kept), s.residual, s.weights
	pair := func(k int) (step, image []float64) { return s.krylov[2*k*n:][:n], s.krylov[(2*k+1)*n:][:n] }
	clear(s.total)
	size, steps, idle := kernel.Dot(r, r), 0, 0
	for ; steps < krylovSize && excess > 1 && idle < 2 && !s.stop(); steps++ {
		step, image := pair(steps)
		for k, w := range weights {
			step[k] = r[k] / w
		}
		s.ldl.Solve(step)
		clear(s.earlyX)
		s.collect(s.earlyX, step)
		clear(image)
		s.spread(image, s.earlyX)
		s.subtractKept(image, step)
		for k, w := range weights {
			image[k] *= -w
		}
		before := kernel.Dot(image, image)
		for k := range steps {
			oldStep, oldImage := pair(k)
			along := kernel.Dot(image, oldImage)
			kernel.Axpy(image, -along, oldImage)
			kernel.Axpy(step, -along, oldStep)
		}
		length := kernel.Dot(image, image)
		if !(length > 1e-20*before && length <= math.MaxFloat64) { // nothing but rounding is left of it
			break
		}
		kernel.Scale(image, 1/math.Sqrt(length), image)
		kernel.Scale(step, 1/math.Sqrt(length), step)
		along := kernel.Dot(r, image)
		if along*along < 0.1*size {
			// What is left may lie outside the range of the matrix. To chase it would blow the solution up.
			idle++
			continue
		}
		kernel.Axpy(s.total, along, step)
		kernel.Axpy(r, -along, image)
		size, excess = kernel.Dot(r, r), largest(r)
	}
	clear(s.earlyX)
	s.collect(s.earlyX, s.total)
	for e, i := range s.early {
		x[i] += s.earlyX[e]
	}
	for k, i := range s.kept {
		x[i] += s.total[k]
	}
	return excess, steps
}

// largest returns the greatest magnitude in v, or NaN if it holds one.
func largest(v []float64) float64 {
	var most uint64
	for _, t := range v {
		most = max(most, math.Float64bits(t)&^(1<<63))
	}
	return math.Float64frombits(most)
}
