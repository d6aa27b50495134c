package prox

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/num"
)

// gramReach is the smallest singular value, relative to the largest, that the
// Gram matrix resolves well enough: the prox errs by about 1e-15 over that ratio.
const gramReach = 2e-5

// Nuclear sets dst to the prox of t times the sum of the singular values, to about
// 1e-10 of the largest. It works from the smaller Gram matrix, and is faster the
// lower the rank of the result. Only if t and the smallest singular value are both
// tiny does it take a full, much slower, singular value decomposition.
func Nuclear[D, S num.Float](dst []D, v []S, t float64, w *Spectral) {
	unit := unitOf(v)
	if t == 0 || !(unit > 0) {
		scale(dst, 1, v)
		return
	}
	t /= unit
	load(w, v, unit)
	sigma, right, ok := w.singularAboveByGram(t)
	if !ok {
		sigma, right, ok = w.singularAbove(t)
		load(w, v, unit)
	}
	if !ok {
		fill(dst[:len(v)], math.NaN())
		return
	}

	// The result is the sum over the right vectors z of (1 - t/sigma) (A z) z'.
	left := rowsOf(w.left, len(sigma), w.tall.Rows)
	for k, s := range sigma {
		u := left.Row(k)
		mulVec(u, w.tall, right.Row(k))
		scale(u, 1-t/s, u)
	}
	if w.rows < w.cols {
		left, right = right, left
	}
	result := w.tall.Data
	clear(result)
	if len(sigma) > 0 {
		kernel.AddMulThin(result, left.T(), right.Data[:right.Rows*w.cols], w.cols)
	}
	scale(dst, unit, result)
}

// NuclearValue returns the sum of the singular values of v. It is much faster if their number is small.
func NuclearValue[S num.Float](v []S, w *Spectral) float64 {
	unit := unitOf(v)
	if !(unit > 0) {
		return unit
	}
	load(w, v, unit)
	if w.lanczos != nil {
		if sum, ok := w.lowRankValue(); ok {
			return unit * sum
		}
		load(w, v, unit)
	}
	if !w.decompose(false) {
		return math.NaN()
	}
	return unit * floats.Sum(w.eigen.values)
}

// singularAboveByGram returns the singular values above t and their right vectors
// as rows, unless the Gram matrix cannot give them accurately.
func (w *Spectral) singularAboveByGram(t float64) (sigma []float64, right kernel.Block[float64], ok bool) {
	e, n := &w.eigen, w.eigen.n
	clear(e.a)
	if w.lanczos == nil {
		kernel.AddMulThin(e.a, w.tall.T(), w.tall.Data, n)
	} else {
		gram := rowsOf(e.a, n, n)
		w.lanczos.multiplier.Add(kernel.Product[float64, float64]{C: gram, Alpha: 1, A: w.tall.T(), B: w.tall, Upper: true})
		kernel.Mirror(gram)
		if sigma, right, ok = w.singularAboveByLanczos(t); ok {
			return sigma, right, true
		}
	}
	if !e.findValues() || max(t*t, e.values[0]) < gramReach*gramReach*e.values[n-1] {
		return nil, right, false
	}
	first := n
	for first > 0 && e.values[first-1] > t*t {
		first--
	}
	if first == n {
		return nil, right, true
	}
	right, ok = e.findVectors(first, n)
	sigma = e.values[first:]
	for k, square := range sigma {
		sigma[k] = math.Sqrt(square)
	}
	return sigma, right, ok
}

// singularAbove does the same for any t, and destroys w.tall.
func (w *Spectral) singularAbove(t float64) (sigma []float64, right kernel.Block[float64], ok bool) {
	ok = w.decompose(true)
	sigma = w.eigen.values
	for len(sigma) > 0 && sigma[len(sigma)-1] <= t {
		sigma = sigma[:len(sigma)-1]
	}
	return sigma, rowsOf(w.eigen.vectors, len(sigma), w.eigen.n), ok
}

// decompose leaves the falling singular values of w.tall, which it destroys, and
// on request its right vectors, in w.eigen. It calls LAPACK's unblocked steps
// because the driver allocates.
func (w *Spectral) decompose(vectors bool) bool {
	var la gonum.Implementation
	e, m, n := &w.eigen, w.tall.Rows, w.tall.Cols
	tauLeft, tauRight := e.a, e.diagonal
	la.Dgebd2(m, n, w.tall.Data, n, e.values, e.beside, tauLeft, tauRight, w.left)
	width := 1 // with no column to rotate, Dbdsqr takes a route that allocates
	if vectors {
		width = n
		copy(e.vectors, w.tall.Data)
		la.Dorgbr(lapack.GeneratePT, n, n, m, e.vectors, n, tauRight, e.work, n)
	} else {
		clear(e.vectors[:n])
	}
	return la.Dbdsqr(blas.Upper, n, width, 0, 0, e.values, e.beside, e.vectors, width, nil, 1, nil, 1, e.work)
}
