package prox

import (
	"math"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
)

// tridiagonal is a symmetric tridiagonal matrix T. beside[i] links i to i+1, and
// its last element is zero.
type tridiagonal struct {
	diagonal, beside []float64
	factors          []pivotRow
	work             []float64 // room for four rows
}

// pivotRow is a step of Gaussian elimination and the row of U that it leaves.
type pivotRow struct {
	swapped                 bool
	multiplier              float64
	inverse, next, nextNext float64
}

func newTridiagonal(n int) tridiagonal {
	return tridiagonal{make([]float64, n), make([]float64, n), make([]pivotRow, n), kernel.Aligned(4 * n)}
}

// inverseIteration sets the rows of z to orthonormal eigenvectors for the given
// eigenvalues. It reports whether every residual fell to the rounding level of
// norm, the largest eigenvalue in magnitude.
func (t *tridiagonal) inverseIteration(z kernel.Block[float64], values []float64, norm float64) bool {
	const tries = 6
	rounding := 0x1p-52 * norm
	tolerance := rounding * (8 + 2*math.Sqrt(float64(z.Cols)))
	seed := uint64(1)
	for k, value := range values {
		x, earlier := z.Row(k), z.Slice(0, k, 0, z.Cols)
		for i := range x {
			seed = seed*6364136223846793005 + 1442695040888963407
			x[i] = float64(int64(seed)) * 0x1p-63
		}
		t.factorise(value, rounding)
		t.solve(x)
		for try := 0; ; try++ {
			if try == tries {
				return false
			}
			scale(x, rounding, x)
			t.solve(x)
			if t.orthonormalise(x, earlier) && t.residual(x, value) <= tolerance {
				break
			}
		}
	}
	return true
}

// factorise eliminates T - shift I with row swaps, keeping pivots above smallest.
func (t *tridiagonal) factorise(shift, smallest float64) {
	d, e := t.diagonal[0]-shift, t.beside[0]
	for i := range t.factors {
		if math.Abs(d) < smallest {
			d = math.Copysign(smallest, d)
		}
		below, belowD, belowE := t.beside[i], 0.0, 0.0
		if i+1 < len(t.factors) {
			belowD, belowE = t.diagonal[i+1]-shift, t.beside[i+1]
		}
		if math.Abs(below) > math.Abs(d) {
			inverse := 1 / below
			m := d * inverse
			t.factors[i] = pivotRow{true, m, inverse, belowD, belowE}
			d, e = e-m*belowD, -m*belowE
		} else {
			inverse := 1 / d
			m := below * inverse
			t.factors[i] = pivotRow{false, m, inverse, e, 0}
			d, e = belowD-m*e, belowE
		}
	}
}

// solve divides x by the matrix that was last factorised.
func (t *tridiagonal) solve(x []float64) {
	factors, carry := t.factors[:len(x)], x[0]
	for i, below := range x[1:] {
		if factors[i].swapped {
			carry, below = below, carry
		}
		x[i], carry = carry, below-factors[i].multiplier*carry
	}
	x[len(x)-1] = carry
	var next, nextNext float64
	for i := len(x) - 1; i >= 0; i-- {
		f := &factors[i]
		next, nextNext = (x[i]-f.nextNext*nextNext-f.next*next)*f.inverse, next
		x[i] = next
	}
}

// orthonormalise makes x a unit vector orthogonal to the rows of earlier. It
// projects again if that cancelled digits, and reports whether it ended cleanly.
func (t *tridiagonal) orthonormalise(x []float64, earlier kernel.Block[float64]) bool {
	along, before := t.work[:earlier.Rows], L2Value(x)
	for range 3 {
		mulVec(along, earlier, x)
		kernel.AddMulVecTrans(x, -1, earlier, along)
		after := L2Value(x)
		scale(x, 1/after, x)
		if after > before/2 {
			return true
		}
		before = 1
	}
	return false
}

// residual returns the l2 norm of (T - shift I) x.
func (t *tridiagonal) residual(x []float64, shift float64) float64 {
	var squares, fromLeft float64
	for i, xi := range x {
		r := fromLeft + (t.diagonal[i]-shift)*xi
		if i+1 < len(x) {
			r += t.beside[i] * x[i+1]
		}
		squares += r * r
		fromLeft = t.beside[i] * xi
	}
	return math.Sqrt(squares)
}
