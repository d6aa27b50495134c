// Package thin holds the dense algebra of a few long vectors, which are the rows
// of a block. Nothing allocates.
package thin

import (
	"math"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
)

// Block is a matrix with contiguous rows.
type Block = kernel.Block[float64]

// Rows returns the first elements of data as a block without gaps.
func Rows(data []float64, rows, cols int) Block {
	return Block{Rows: rows, Cols: cols, Down: cols, Right: 1, Data: data[:rows*cols]}
}

// dependent is the share of its length below which what is left of a vector is rounding.
const dependent = 1e-14

// Orthonormalise makes row k of b a unit vector orthogonal to those before it, which must be
// orthonormal or zero. It sets along[:k+1] to the old row's coefficients. A dependent row becomes zero.
// It is Gram and Schmidt's method, repeated if digits cancel (Daniel, Gragg, Kaufman and Stewart, 1976).
// Work needs k elements.
func Orthonormalise(b Block, k int, along, work []float64) {
	x, earlier := b.Row(k), b.Slice(0, k, 0, b.Cols)
	first := math.Sqrt(kernel.Dot(x, x))
	clear(along[:k+1])
	for before := first; before > dependent*first; {
		kernel.MulVec(work[:k], earlier, x)
		kernel.AddMulVecTrans(x, -1, earlier, work[:k])
		kernel.Axpy(along, 1, work[:k])
		after := math.Sqrt(kernel.Dot(x, x))
		if after > before/2 {
			kernel.Scale(x, 1/after, x)
			along[k] = after
			return
		}
		before = after
	}
	clear(x)
}

// mostSweeps is several times what Jacobi's method takes, as it converges quadratically.
const mostSweeps = 40

// Decompose finds the singular values of a, in no order, by Hestenes' one-sided Jacobi
// method (1958). It rotates the rows of a until they are orthogonal, and sets sigma to their lengths.
// It gives the rows of with the same rotations, so an identity becomes the left singular vectors.
func Decompose(sigma []float64, a, with Block) {
	tolerance := 0x1p-52 * math.Sqrt(float64(4*a.Cols))
	for sweep, rotated := 0, true; ; sweep++ {
		for p := range a.Rows {
			sigma[p] = kernel.Dot(a.Row(p), a.Row(p))
		}
		if !rotated || sweep == mostSweeps {
			break
		}
		rotated = false
		for p := range a.Rows {
			for q := range p {
				product := kernel.Dot(a.Row(p), a.Row(q))
				if !(math.Abs(product) > tolerance*math.Sqrt(sigma[p])*math.Sqrt(sigma[q])) {
					continue
				}
				zeta := (sigma[q] - sigma[p]) / (2 * product)
				tangent := math.Copysign(1, zeta) / (math.Abs(zeta) + math.Sqrt(1+zeta*zeta))
				cosine := 1 / math.Sqrt(1+tangent*tangent)
				rotate(a.Row(p), a.Row(q), cosine, cosine*tangent)
				if with.Cols > 0 {
					rotate(with.Row(p), with.Row(q), cosine, cosine*tangent)
				}
				sigma[p], sigma[q], rotated = max(sigma[p]-tangent*product, 0), max(sigma[q]+tangent*product, 0), true
			}
		}
	}
	for p, square := range sigma[:a.Rows] {
		sigma[p] = math.Sqrt(square)
	}
}

func rotate(u, v []float64, cosine, sine float64) {
	v = v[:len(u)]
	for i, x := range u {
		u[i], v[i] = cosine*x-sine*v[i], sine*x+cosine*v[i]
	}
}

// Identity makes the square b the identity.
func Identity(b Block) {
	for i := range b.Rows {
		clear(b.Row(i))
		b.Row(i)[i] = 1
	}
}

// Scatter fills v with numbers from -1/2 to 1/2 that look random, and depend only on the round.
func Scatter(v []float64, round int) {
	for i := range v {
		bits := uint64(i+round*len(v)+1) * 0x9e3779b97f4a7c15
		bits = (bits ^ bits>>31) * 0xbf58476d1ce4e5b9
		v[i] = float64((bits^bits>>29)*0x94d049bb133111eb>>11)/(1<<53) - 0.5
	}
}
