package prox

import (
	"math"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/num"
)

// Spectral is scratch memory for the functions of a row-major matrix of one shape.
// It keeps nothing between calls, and serves one goroutine at a time.
type Spectral struct {
	rows, cols int
	tall       kernel.Block[float64] // the argument, transposed if it is wide
	left       []float64             // the left factor of the result, transposed
	eigen      eigen
	lanczos    *lanczos // nil for a small matrix
}

// NewSpectral returns a workspace for matrices of the given shape.
func NewSpectral(rows, cols int) *Spectral {
	m, n := max(rows, cols), min(rows, cols)
	w := &Spectral{
		rows: rows, cols: cols,
		tall: rowsOf(kernel.Aligned(m*n), m, n), left: kernel.Aligned(m * n), eigen: newEigen(n),
	}
	if n >= largeOrder {
		w.lanczos = newLanczos(m, n)
	}
	return w
}

// unitOf returns a power of two near the largest magnitude in v; dividing by it is
// exact and keeps squares in range. It is 0 if v is zero, and NaN if v is not finite.
func unitOf[S num.Float](v []S) float64 {
	largest := LinfValue(v)
	if largest == 0 || !num.Finite(largest) {
		return 0 * largest
	}
	_, exponent := math.Frexp(largest)
	return math.Ldexp(1, max(exponent-1, -1000))
}

// load sets w.tall to v / unit.
func load[S num.Float](w *Spectral, v []S, unit float64) {
	if w.rows >= w.cols {
		scale(w.tall.Data, 1/unit, v)
		return
	}
	kernel.Transpose(w.tall, rowsOf(v, w.rows, w.cols))
	scale(w.tall.Data, 1/unit, w.tall.Data)
}
