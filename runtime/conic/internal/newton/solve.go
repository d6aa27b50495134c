package newton

import (
	"math"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/internal/unchecked"
)

// Estimate overwrites the right-hand side x with the factors' solution, unchecked.
func (s *System) Estimate(x []float64) {
	s.substitute(x)
	s.deliver(x)
}

// Allow sets the error that Solve may leave in each node's equation.
func (s *System) Allow(errors []float64) {
	for k, i := range s.kept {
		s.allowed[k] = errors[i]
	}
}

// Solve overwrites the right-hand side x with the solution, refined until its errors
// are allowed or stop falling. It returns the largest over what is allowed, and how
// many more solves that took.
func (s *System) Solve(x []float64) (excess float64, steps int) {
	const rounding, rounds = 1e-14, 3
	s.substitute(x)
	for k, i := range s.kept {
		s.residual[k], s.weights[k] = x[i], 1/(s.allowed[k]+rounding*math.Abs(x[i]))
	}
	excess = s.takeOff(s.residual, s.keptX)
	s.deliver(x)
	for round := 0; round < rounds && excess > 1; round++ {
		// The residual that refine keeps may drift, so its correction is checked afresh.
		copy(s.keptX, s.residual)
		steps += s.refine(s.keptX)
		clear(s.earlyX)
		s.collect(s.earlyX, s.total)
		before := excess
		if excess = s.takeOff(s.residual, s.total); !(excess < before) {
			return before, steps
		}
		for e, i := range s.early {
			x[i] += s.earlyX[e]
		}
		for k, i := range s.kept {
			x[i] += s.total[k]
		}
		if excess > before/10 {
			break
		}
	}
	return excess, steps
}

// takeOff takes the matrix times a solution off r, and returns the largest weighted
// entry that is left. The solution's early part is in earlyX.
func (s *System) takeOff(r, kept []float64) float64 {
	s.spread(r, s.earlyX)
	s.subtractKept(r, kept)
	var most uint64
	for k, w := range s.weights[:len(r)] {
		most = max(most, math.Float64bits(r[k]*w)&^(1<<63))
	}
	return math.Float64frombits(most)
}

func (s *System) substitute(b []float64) {
	early, inverse, kept, from := s.earlyX[:len(s.early)], s.inverse[:len(s.early)], s.keptX[:len(s.kept)], unchecked.Of(b[:len(s.signs)])
	for e, i := range s.early {
		early[e] = from[uint32(i)] * inverse[e]
	}
	for k, i := range s.kept {
		kept[k] = from[uint32(i)]
	}
	s.spread(s.keptX, early)
	s.ldl.Solve(s.keptX)
	s.collect(early, s.keptX)
}

func (s *System) deliver(x []float64) {
	early, kept, to := s.earlyX[:len(s.early)], s.keptX[:len(s.kept)], unchecked.Of(x[:len(s.signs)])
	for e, i := range s.early {
		to[uint32(i)] = early[e]
	}
	for k, i := range s.kept {
		to[uint32(i)] = kept[k]
	}
}

// krylovSize is the most steps of one refinement.
const krylovSize = 10

// krylovPair returns a step of a refinement, and its product with the matrix.
func (s *System) krylovPair(k int) (step, image []float64) {
	n := len(s.kept)
	if s.krylov[k] == nil {
		s.krylov[k] = make([]float64, 2*n)
	}
	return s.krylov[k][:n], s.krylov[k][n:]
}

// refine sets total to a correction for the residual r, by the generalised conjugate residual method of
// Eisenstat, Elman and Schultz, with the factors as preconditioner. Unlike plain
// refinement it never diverges, and removes a few bad pivots in as many steps.
func (s *System) refine(r []float64) int {
	weights, excess := s.weights, math.Inf(1)
	for k, w := range weights {
		r[k] *= w
	}
	clear(s.total)
	size, steps, idle := kernel.Dot(r, r), 0, 0
	for ; steps < krylovSize && excess > 1 && idle < 2 && !s.stop(); steps++ {
		step, image := s.krylovPair(steps)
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
			oldStep, oldImage := s.krylovPair(k)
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
	return steps
}

// largest returns the greatest magnitude in v, or NaN if it holds one.
func largest(v []float64) float64 {
	var most uint64
	for _, t := range v {
		most = max(most, math.Float64bits(t)&^(1<<63))
	}
	return math.Float64frombits(most)
}
