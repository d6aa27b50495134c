package sdp

import (
	"math"

	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
)

type square = kernel.Block[float64]

// unpack fills both triangles of m from the rows of a cone.
func unpack(m square, v []float64) {
	for i := range m.Rows {
		row := m.Row(i)
		for j, t := range v[:i] {
			row[j], m.Data[j*m.Down+i] = t/math.Sqrt2, t/math.Sqrt2
		}
		row[i], v = v[i], v[i+1:]
	}
}

// pack sets the rows of a cone to the symmetric part of m.
func pack(v []float64, m square) {
	for i := range m.Rows {
		row := m.Row(i)
		for j := range i {
			v[j] = (row[j] + m.Data[j*m.Down+i]) * (1 / math.Sqrt2)
		}
		v[i], v = row[i], v[i+1:]
	}
}

// pollRows is how many rows of a large matrix are worked between two looks at the clock.
const pollRows = 192

// multiply sets dst = x y.
func (b *Block) multiply(dst, x, y square) {
	clear(dst.Data)
	for top := 0; top < dst.Rows && (top == 0 || !b.stop()); top += pollRows {
		bottom := min(top+pollRows, dst.Rows)
		b.product.Add(kernel.Product[float64, float64]{C: dst.Slice(top, bottom, 0, dst.Cols), Alpha: 1, A: x.Slice(top, bottom, 0, x.Cols), B: y})
	}
}

// cholesky overwrites the lower triangle of m with its factor, if it is positive definite.
func (b *Block) cholesky(m square) bool {
	for i := range m.Rows {
		row := m.Row(i)
		for j := range i {
			above := m.Row(j)
			row[j] = (row[j] - kernel.Dot(above[:j], row)) / above[j]
		}
		pivot := row[i] - kernel.Dot(row[:i], row)
		if !(pivot > 0) || i > pollRows && b.stop() {
			return false
		}
		row[i] = math.Sqrt(pivot)
	}
	return true
}

// invertRoot overwrites m with the inverse of its Cholesky factor.
func (b *Block) invertRoot(m square) bool {
	if !b.cholesky(m) {
		return false
	}
	for i := range m.Rows {
		row, factors := m.Row(i), b.lanczos[:i]
		copy(factors, row)
		per := 1 / row[i]
		clear(row)
		kernel.AddMulVecTrans(row[:i], -per, m.Slice(0, i, 0, i), factors)
		if row[i] = per; i > pollRows && b.stop() {
			return false
		}
	}
	return true
}

// lanczosSteps finds a step length to about two digits. Scale catches one that is too long.
const lanczosSteps = 24

func lanczosSpace(n int) int { return (min(n, lanczosSteps)+3)*n + 2*min(n, lanczosSteps) }

// leastEigenvalue estimates that of root d root', by the method of Lanczos.
func (b *Block) leastEigenvalue(root, d square) float64 {
	n, steps := b.order, min(b.order, lanczosSteps)
	vector := func(k int) []float64 { return b.lanczos[k*n:][:n] }
	p, q := vector(steps+1), vector(steps+2)
	diagonal, beside := b.lanczos[(steps+3)*n:][:steps], b.lanczos[(steps+3)*n+steps:]
	v := vector(0)
	for i := range v {
		v[i] = float64(uint32(i+1)*2654435761>>8)/(1<<24) - 0.3 // no structure of the data is orthogonal to this
	}
	k, size := 0, 0.0
	for length := math.Sqrt(kernel.Dot(v, v)); k < steps && length > 1e-10*size; k++ {
		kernel.Scale(v, 1/length, v)
		next := vector(k + 1)
		clear(p)
		kernel.AddMulVecTrans(p, 1, root, v)
		kernel.MulVec(q, d, p)
		kernel.MulVec(next, root, q)
		diagonal[k] = kernel.Dot(next, v)
		for j := k; j >= 0; j-- {
			kernel.Axpy(next, -kernel.Dot(next, vector(j)), vector(j))
		}
		length = math.Sqrt(kernel.Dot(next, next))
		v, beside[k], size = next, length, max(size, math.Abs(diagonal[k]), length)
	}
	if !(size <= math.MaxFloat64 && gonum.Implementation{}.Dsterf(k, diagonal, beside)) {
		return math.NaN()
	}
	return diagonal[0]
}
