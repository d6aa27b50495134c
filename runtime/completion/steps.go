package completion

import (
	"math"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/internal/thin"
	"github.com/proxgen/proxgen/runtime/linalg"
)

const (
	leastProbes = 8 // a narrower product costs nearly as much
	probeShare  = 4 // there is a probe for so many singular values, so that a high rank is soon reached
	// Probes go on from where they were, so one power step keeps them up to date. New ones need more.
	freshPowerSteps = 3

	// The columns of a factor are orthogonal, so the diagonal is a good preconditioner. And the other factor will move.
	reduction, mostSteps = 1e-2, 8
)

// probe seeks the greatest singular triplets of -G outside the singular vectors of X, by
// subspace iteration (Halko, Martinsson and Tropp, 2011). It returns the greatest value.
func (f *Factors) probe(weight float64) float64 {
	lo := f.rank
	hi := min(lo+max(leastProbes, lo/probeShare), len(f.sigma))
	if lo == hi {
		return 0
	}
	steps := 1
	for c := lo; c < hi; c++ {
		if c >= lo+f.probes || !(f.sigma[c] > 0) {
			thin.Scatter(f.right.basis.Row(c), f.rounds)
			thin.Orthonormalise(f.right.basis, c, f.along, f.spare)
			f.rounds, steps = f.rounds+1, freshPowerSteps
		}
	}
	f.probes = hi - lo
	triangle := thin.Rows(f.squares[0], f.probes, f.probes)
	for step := range steps {
		f.right.load(lo, hi)
		f.multiply(&f.left, f.left.factor, f.Slopes, f.right.factor, f.probes)
		f.left.store(lo, hi)
		f.orthonormalise(&f.left, lo, triangle)
		f.left.load(lo, hi)
		f.multiply(&f.right, f.right.factor, f.Slopes, f.left.factor, f.probes)
		kernel.Scale(f.right.factor, -1, f.right.factor[:f.probes*f.pattern.Cols])
		if f.right.store(lo, hi); step < steps-1 {
			f.orthonormalise(&f.right, lo, triangle)
		}
	}
	f.diagonalise(lo, hi)
	steepest := f.sigma[lo]
	for ; f.probes > 0 && f.sigma[f.rank] > weight; f.rank, f.probes = f.rank+1, f.probes-1 {
		f.sigma[f.rank] = 0
	}
	return steepest
}

// fitSingularValues takes a Newton step in each, with the vectors held still, and drops those
// that reach 0. Steps in U and V alone would shrink such a value only geometrically.
func (f *Factors) fitSingularValues(weight float64) {
	r := f.rank
	if r == 0 {
		return
	}
	f.left.load(0, r)
	f.right.load(0, r)
	p, q := f.left.factor[:f.pattern.Rows*r], f.right.factor[:f.pattern.Cols*r]
	pulled, spread, step, curvature := f.vectors[0], f.vectors[1], f.along[:r], f.spare[:r]
	f.multiply(&f.left, pulled, f.Slopes, q, r)
	f.multiply(&f.left, spread, f.Curvatures, squared(f.vectors[2], q), r)
	clear(step)
	clear(curvature)
	for at := 0; at < len(p); at += r {
		for c, x := range p[at : at+r] {
			step[c], curvature[c] = step[c]+x*pulled[at+c], curvature[c]+x*x*spread[at+c]
		}
	}
	descent := 0.0
	for c, slope := range step {
		if step[c] = -(slope + weight) / curvature[c]; !(step[c] > -f.sigma[c]) {
			step[c] = -f.sigma[c]
		}
		descent -= step[c] * (slope + weight)
	}
	for at := 0; at < len(p); at += r {
		for c, by := range step {
			p[at+c] *= by
		}
	}
	f.sample(f.change, p, q, r)
	joint := 0.0
	for e, by := range f.change {
		joint += f.Curvatures[e] * by * by
	}
	length := 1.0
	if joint > 2*descent { // the steps hinder each other so much that together they would lose
		length = max(descent/joint, 0)
	}
	f.shiftSlopes(length)
	kernel.Axpy(f.sigma, length, step)
	f.dropZeros()
}

// dropZeros keeps the probes after the singular vectors that remain.
func (f *Factors) dropZeros() {
	kept, all := 0, f.rank+f.probes
	for c := range all {
		if c >= all-f.probes || f.sigma[c] > 0 {
			copy(f.left.basis.Row(kept), f.left.basis.Row(c))
			copy(f.right.basis.Row(kept), f.right.basis.Row(c))
			f.sigma[kept] = f.sigma[c]
			kept++
		}
	}
	f.rank = kept - f.probes
}

// shiftSlopes makes Slopes those of the quadratic, once the entries have moved by length times change.
func (f *Factors) shiftSlopes(length float64) {
	for e, by := range f.change {
		f.Slopes[e] += length * f.Curvatures[e] * by
	}
}

// minimise takes conjugate-gradient steps on the factor of side s, which is a ridge regression for each of its rows.
// It returns the greatest norm of a column's gradient before that, over the part that the nuclear norm has in it.
func (f *Factors) minimise(s, other *side, weight float64) (worst float64) {
	r := f.rank
	n, fixed := s.basis.Cols*r, other.factor[:other.basis.Cols*r]
	x, residual, direction, image, diagonal := s.factor[:n], f.vectors[0][:n], f.vectors[1][:n], f.vectors[2][:n], f.vectors[3][:n]
	f.multiply(s, diagonal, f.Curvatures, squared(f.vectors[4], fixed), r)
	f.multiply(s, residual, f.Slopes, fixed, r)
	squares := f.along[:r]
	clear(squares)
	for at := 0; at < n; at += r {
		for c := range squares {
			g := residual[at+c] + weight*x[at+c]
			residual[at+c], diagonal[at+c], squares[c] = -g, max(diagonal[at+c]+weight, math.SmallestNonzeroFloat64), squares[c]+g*g
		}
	}
	for c, square := range squares {
		worst = max(worst, math.Sqrt(square/f.sigma[c])/weight)
	}

	step := f.vectors[4][:n]
	clear(step)
	var cg linalg.CG
	for cg.Start(reduction, mostSteps); ; {
		for k, d := range diagonal {
			image[k] = residual[k] / d
		}
		if !cg.Turn(direction, image, residual) {
			break
		}
		f.sampleFrom(s, f.change, direction, fixed)
		for e, curvature := range f.Curvatures {
			f.change[e] *= curvature
		}
		f.multiply(s, image, f.change, fixed, r)
		if kernel.Axpy(image, weight, direction); !cg.Step(step, residual, direction, image) {
			break
		}
	}
	if kernel.Axpy(x, 1, step); !s.transposed { // the other side comes next, and needs the slopes
		f.sampleFrom(s, f.change, step, fixed)
		f.shiftSlopes(1)
	}
	return worst
}

func squared(dst, v []float64) []float64 {
	clear(dst[:len(v)])
	kernel.AddSquares(dst, v)
	return dst
}
