package prox

import (
	"math"

	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/parallel"
)

// eigen finds all eigenvalues of a symmetric matrix, then only the eigenvectors
// that are asked for. A spectral prox needs few, and they are most of the cost of
// a full decomposition. The entries must be finite and scaled near 1.
type eigen struct {
	n       int
	a       []float64      // the matrix, then a Householder vector in each row
	values  []float64      // rising
	vectors []float64      // one in each row
	pool    *parallel.Pool // at which a long decomposition looks up; may be nil

	tridiagonal
}

// Heed lets the pool abandon a long decomposition.
func (w *Spectral) Heed(pool *parallel.Pool) { w.eigen.pool = pool }

func newEigen(n int) eigen {
	return eigen{
		n: n, a: kernel.Aligned(n * n), values: make([]float64, n), vectors: kernel.Aligned(n * n),
		tridiagonal: newTridiagonal(n),
	}
}

func rowsOf[T num.Float](data []T, rows, cols int) kernel.Block[T] {
	return kernel.Block[T]{Rows: rows, Cols: cols, Down: cols, Right: 1, Data: data}
}

// findValues destroys a, and reports whether the values converged.
func (e *eigen) findValues() bool {
	e.reduce()
	copy(e.values, e.diagonal)
	copy(e.work, e.beside)
	return gonum.Implementation{}.Dsterf(e.n, e.values, e.work)
}

// reduce makes a tridiagonal by reflections I - u u'. Each u has the matrix's full
// width, with leading zeros, so that an update is one product on whole rows.
func (e *eigen) reduce() {
	n, a := e.n, rowsOf(e.a, e.n, e.n)
	// The rows of upu are u, p and u again, so that it holds both (u, p) and (p, u).
	upu := rowsOf(e.work, 3, n)
	p := upu.Row(1)
	for i := range n {
		e.pool.Worked(n * (n - i))
		u := a.Row(i)
		e.diagonal[i] = u[i]
		clear(u[:i+1])
		tail := u[i+1:]
		norm := math.Sqrt(kernel.Dot(tail, tail))
		if norm < 0x1p-200 { // far below rounding, and its square is not safe
			e.beside[i] = 0
			clear(tail)
			continue
		}
		signed := math.Copysign(norm, tail[0])
		e.beside[i] = -signed
		tail[0] += signed
		scale(tail, 1/math.Sqrt(signed*tail[0]), tail)

		// With p = (u'Au / 2) u - A u, the reflected matrix is A + u p' + p u'.
		clear(p[:i+1])
		mulVec(p[i+1:], a.Slice(i+1, n, i+1, n), tail)
		scale(p, -1, p)
		kernel.Axpy(p, -kernel.Dot(u, p)/2, u)
		copy(upu.Row(0), u)
		copy(upu.Row(2), u)
		kernel.AddMulThin(e.a[(i+1)*n:], upu.Slice(0, 2, i+1, n).T(), e.work[n:3*n], n)
	}
}

// findVectors returns the eigenvectors of values[lo:hi] as rows, and reports
// whether they converged.
func (e *eigen) findVectors(lo, hi int) (z kernel.Block[float64], ok bool) {
	n := e.n
	z = rowsOf(e.vectors[:(hi-lo)*n], hi-lo, n)
	norm := max(-e.values[0], e.values[n-1])
	if !e.inverseIteration(z, e.values[lo:hi], norm) && !e.rotate(lo, hi) {
		return z, false
	}
	along := e.work[:z.Rows]
	for i := n - 2; i >= 0; i-- {
		e.pool.Worked(n * z.Rows)
		u := e.a[i*n:][:n]
		mulVec(along, z.Slice(0, z.Rows, i+1, n), u[i+1:])
		scale(along, -1, along)
		kernel.AddMulThin(z.Data, rowsOf(along, z.Rows, 1), u, n)
	}
	return z, true
}

// rotate is the slow and sure way to the tridiagonal matrix's eigenvectors.
func (e *eigen) rotate(lo, hi int) bool {
	n, z := e.n, e.vectors
	ok := gonum.Implementation{}.Dsteqr(lapack.EVTridiag, n, e.diagonal, e.beside, z, n, e.work)
	for i := range n {
		for j := range i {
			z[i*n+j], z[j*n+i] = z[j*n+i], z[i*n+j]
		}
	}
	copy(z, z[lo*n:hi*n])
	return ok
}

// mulVec sets dst = A x.
func mulVec(dst []float64, a kernel.Block[float64], x []float64) {
	clear(dst[:a.Rows])
	kernel.AddMulVec(dst, 1, a, x)
}
