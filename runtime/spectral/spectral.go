// Package spectral bounds the largest eigenvalue of a positive semidefinite map
// that is known only through its products.
//
// This package is for generated code.
package spectral

import (
	"math"

	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/proxgen/proxgen/runtime/linalg"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/sample"
)

const (
	minSteps = 6
	maxSteps = 48
	settled  = 1e-4 // the relative rise of the estimate in one step, below which it stops
	margin   = 1.02 // Lanczos approaches the eigenvalue from below
)

// Lanczos estimates the eigenvalue. The caller does the products:
// after Start, it sets w = M v and calls Step, for as long as that asks for more.
type Lanczos struct {
	alpha, beta [maxSteps]float64 // the tridiagonal matrix so far
	d, e        [maxSteps]float64 // a copy for LAPACK to destroy
	steps       int
	estimate    float64
}

// Start fills v with the first vector, which is random but always the same.
func Start[T num.Float](l *Lanczos, v []T) {
	var r sample.Random
	r.Seed(0, 0)
	for i := range v {
		v[i] = T(r.Unit() - 0.4) // off centre, since data with a mean has its top eigenvector near all ones
	}
	scale := 1 / math.Sqrt(linalg.Dot(v, v))
	for i := range v {
		v[i] = T(scale * float64(v[i]))
	}
	l.steps, l.estimate = 0, 0
}

// Step takes w = M v, and reports whether it wants another product, of the new v.
// It overwrites w, and keeps the last v in previous.
func Step[T num.Float](l *Lanczos, v, previous, w []T) bool {
	k := l.steps
	l.steps++
	l.alpha[k] = linalg.Dot(v, w)
	linalg.Axpy(w, -l.alpha[k], v)
	if k > 0 {
		linalg.Axpy(w, -l.beta[k-1], previous)
	}
	l.beta[k] = math.Sqrt(linalg.Dot(w, w))
	if !num.Finite(l.beta[k]) {
		l.estimate = math.Inf(1)
		return false
	}
	l.d, l.e = l.alpha, l.beta
	if !(gonum.Implementation{}).Dsterf(l.steps, l.d[:], l.e[:]) {
		l.d[k] = l.gershgorin()
	}
	before := l.estimate
	l.estimate = max(l.d[k], 0)

	exhausted := l.beta[k] <= 16*num.Epsilon[T]()*l.estimate
	small := l.beta[k] <= 0.05*l.estimate || l.steps >= 3*minSteps // else much of the spectrum lies near the top
	if exhausted || l.steps == maxSteps || l.steps >= minSteps && small && l.estimate-before <= settled*l.estimate {
		return false
	}
	for i := range v {
		previous[i], v[i] = v[i], T(float64(w[i])/l.beta[k])
	}
	return true
}

// Bound returns the estimate, raised by a margin so that it is not too low.
func (l *Lanczos) Bound() float64 { return margin * l.estimate }

// gershgorin bounds the largest eigenvalue of the tridiagonal matrix, should LAPACK not find it.
func (l *Lanczos) gershgorin() (bound float64) {
	above := 0.0
	for k, beside := range l.beta[:l.steps] {
		bound, above = max(bound, l.alpha[k]+above+beside), beside
	}
	return bound
}
