package prox

import (
	"math"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/num"
)

// LogDet sets dst to the prox of -t log det of the symmetric part of the square matrix v.
func LogDet[D, S num.Float](dst []D, v []S, t float64, w *Spectral) {
	unit, ok := eigenvalues(w, v)
	t = t / unit / unit
	for k, value := range w.eigen.values {
		far := (math.Abs(value) + math.Sqrt(value*value+4*t)) / 2
		w.left[k] = num.Select(value >= 0, far, t/far)
	}
	// The result is built anew, since small eigenvalues would be lost in a correction to v.
	ok = ok && w.compose(0, w.rows)
	n, result := w.rows, w.tall.Data
	for i := range n {
		for j := range i + 1 {
			even, odd := unit*(result[i*n+j]+result[j*n+i])/2, float64(v[i*n+j])/2-float64(v[j*n+i])/2
			dst[i*n+j], dst[j*n+i] = D(even+odd), D(even-odd)
		}
	}
	if !ok {
		fill(dst[:len(v)], math.NaN())
	}
}

// LogDetValue returns -log det of the symmetric part of v, or +Inf unless that is positive definite.
func LogDetValue[S num.Float](v []S, w *Spectral) (sum float64) {
	unit := unitOf(v)
	if math.IsNaN(unit) {
		return unit
	}
	unit = num.Select(unit == 0, 1, unit)
	n, inverses := w.rows, w.eigen.values
	symmetrise(w.eigen.a, v, n, 1/unit)
	// The determinant is the product of the pivots of Gaussian elimination, which costs far less than eigenvalues.
	if !eliminates(rowsOf(w.eigen.a, n, n), inverses, w.left, w.eigen.pool) {
		return math.Inf(1)
	}
	for _, inverse := range inverses[:n] {
		sum += math.Log(inverse / unit)
	}
	return sum
}

// LogDetLeast returns the least of g'z - t log det z, or -Inf. If z need not be
// symmetric, there is none unless g is, to its rounding.
func LogDetLeast[S num.Float](g []S, t float64, symmetric bool, w *Spectral) float64 {
	n, rounding := w.rows, 16*num.Epsilon[float64]()*LinfValue(g)
	for i := 0; i < n && !symmetric; i++ {
		for j := range i {
			if !(math.Abs(float64(g[i*n+j])-float64(g[j*n+i])) <= rounding) {
				return math.Inf(-1)
			}
		}
	}
	if least := t * (float64(n)*(1-math.Log(t)) - LogDetValue(g, w)); num.Finite(least) {
		return least
	}
	return math.Inf(-1)
}

// LambdaMax sets dst to the prox of t times the largest eigenvalue of the symmetric part of v.
func LambdaMax[D, S num.Float](dst []D, v []S, t float64, w *Spectral) {
	unit, ok := eigenvalues(w, v)
	n, values := w.rows, w.eigen.values
	level, first := topLevel(n, func(k int) float64 { return values[n-1-k] }, t/unit), n
	for ; first > 0 && values[first-1] > level; first-- {
		w.left[first-1] = values[first-1] - level
	}
	if !ok || !w.compose(first, n) {
		fill(dst[:len(v)], math.NaN())
		return
	}
	symmetrise(w.tall.Data, w.tall.Data, n, unit)
	subtract(dst, v, w.tall.Data)
}

// LambdaMaxValue returns the largest eigenvalue of the symmetric part of v.
func LambdaMaxValue[S num.Float](v []S, w *Spectral) float64 {
	unit, ok := eigenvalues(w, v)
	return num.Select(ok, unit*w.eigen.values[w.rows-1], math.NaN())
}

// SigmaMax sets dst to the prox of t times the largest singular value. That lowers the
// top singular values to one level, so it takes off what [Nuclear] leaves above it.
func SigmaMax[D, S num.Float](dst []D, v []S, t float64, w *Spectral) {
	unit := unitOf(v)
	if t == 0 || !(unit > 0) {
		scale(dst, 1, v)
		return
	}
	load(w, v, unit)
	if !w.decompose(false) {
		fill(dst[:len(v)], math.NaN())
		return
	}
	level := topLevel(w.eigen.n, func(k int) float64 { return w.eigen.values[k] }, t/unit)
	Nuclear(w.tall.Data, v, unit*max(level, 0), w)
	subtract(dst, v, w.tall.Data)
}

// SigmaMaxValue returns the largest singular value of v.
func SigmaMaxValue[S num.Float](v []S, w *Spectral) float64 {
	unit := unitOf(v)
	if !(unit > 0) {
		return unit
	}
	load(w, v, unit)
	if !w.decompose(false) {
		return math.NaN()
	}
	return unit * w.eigen.values[0]
}

// eigenvalues leaves those of the symmetric part of v, over unit, in w.eigen.
func eigenvalues[S num.Float](w *Spectral, v []S) (unit float64, ok bool) {
	if unit = unitOf(v); math.IsNaN(unit) {
		return unit, false
	}
	unit = num.Select(unit == 0, 1, unit)
	symmetrise(w.eigen.a, v, w.rows, 1/unit)
	return unit, w.eigen.findValues()
}

// compose sets w.tall to the sum, for k from lo to hi, of w.left[k] times the
// square of eigenvector k. Those factors must not be negative.
func (w *Spectral) compose(lo, hi int) bool {
	clear(w.tall.Data)
	if lo == hi {
		return true
	}
	z, ok := w.eigen.findVectors(lo, hi)
	for k, factor := range w.left[lo:hi] {
		scale(z.Row(k), math.Sqrt(factor), z.Row(k))
	}
	kernel.AddMulThin(w.tall.Data, z.T(), z.Data, w.rows)
	return ok
}

// topLevel returns the level above which n falling numbers have the given total.
func topLevel(n int, falling func(k int) float64, total float64) (level float64) {
	sum := -total
	for k := range n {
		if k > 0 && falling(k) <= level {
			break
		}
		sum += falling(k)
		level = sum / float64(k+1)
	}
	return level
}

func subtract[D, S num.Float](dst []D, v []S, part []float64) {
	for i, x := range v {
		dst[i] = D(float64(x) - part[i])
	}
}
