package sdp

import (
	"math"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
)

// lanczos finds a step length from the least eigenvalue of R'DR, as in Toh, "A note on
// the calculation of step-lengths in interior-point methods for semidefinite
// programming" (2002). Scale catches a step that is still too long.
type lanczos struct {
	basis                   square
	first, p, q             []float64
	diagonal, beside, along []float64
}

const (
	// Fewer than leastSteps say little about an eigenvector that the start is far from.
	leastSteps, mostSteps = 6, 40
	// settled is the relative residual at which to stop. The eigenvalue's error is nearer its square.
	settled = 0.02
)

func newLanczos(n int) lanczos {
	steps, stride := min(n, mostSteps), kernel.Stride(n)
	space := kernel.Aligned((steps+4)*stride + 3*steps)
	vector := func(k int) []float64 { return space[(steps+k)*stride:][:n] }
	rest := space[(steps+4)*stride:]
	l := lanczos{
		basis: square{Rows: steps + 1, Cols: n, Down: stride, Right: 1, Data: space},
		first: vector(1), p: vector(2), q: vector(3),
		diagonal: rest[:steps], beside: rest[steps : 2*steps], along: rest[2*steps:],
	}
	for i := range l.first {
		l.first[i] = float64(uint32(i+1)*2654435761>>8)/(1<<24) - 0.3 // no structure of the data is orthogonal to this
	}
	kernel.Scale(l.first, 1/math.Sqrt(kernel.Dot(l.first, l.first)), l.first)
	return l
}

// reach returns minus the least eigenvalue of root' d root. It is rough where that is clearly below known.
func (l *lanczos) reach(root square, d *operand, known float64) float64 {
	n, known := root.Rows, max(known, leastReach)
	copy(l.basis.Row(0), l.first)
	least, residual := math.Inf(1), 0.0
	for k := range l.diagonal {
		v, next, earlier := l.basis.Row(k), l.basis.Row(k+1), l.basis.Slice(0, k+1, 0, n)
		l.apply(next, root, d, v)
		l.diagonal[k] = kernel.Dot(next, v)
		if kernel.Axpy(next, -l.diagonal[k], v); k > 0 {
			kernel.Axpy(next, -l.beside[k-1], l.basis.Row(k-1))
		}
		kernel.MulVec(l.along, earlier, next) // what rounding has left
		kernel.AddMulVecTrans(next, -1, earlier, l.along)
		length := math.Sqrt(kernel.Dot(next, next))
		l.beside[k] = length

		below := min(least, l.diagonal[k])
		if k > 0 {
			below -= l.beside[k-1]
		}
		var last float64
		least, last = leastOfTridiagonal(l.diagonal[:k+1], l.beside, below)
		residual = length * last
		size := max(math.Abs(least), leastReach)
		if !(length > 1e-8*size) || k+1 >= leastSteps && (residual <= settled*size || 3*residual-least < 0.8*known) {
			break
		}
		kernel.Scale(next, 1/length, next)
	}
	return min(residual, math.Abs(least))/4 - least
}

// apply sets dst = root' d root v.
func (l *lanczos) apply(dst []float64, root square, d *operand, v []float64) {
	n := root.Rows
	clear(l.p)
	for top := 0; top < n; top += triangleWidth {
		kernel.AddMulVec(l.p[top:], 1, root.Slice(top, min(top+triangleWidth, n), top, n), v[top:])
	}
	d.mulVec(l.q, l.p)
	clear(dst)
	for top := 0; top < n; top += triangleWidth {
		kernel.AddMulVecTrans(dst[top:], 1, root.Slice(top, min(top+triangleWidth, n), top, n), l.q[top:])
	}
}

// leastOfTridiagonal returns the least eigenvalue, and the size of the last entry of its
// unit eigenvector. Laguerre's method on the determinant rises to it from x, which lies below.
func leastOfTridiagonal(diagonal, beside []float64, x float64) (least, last float64) {
	const precision, mostIterations = 1e-5, 30
	n := float64(len(diagonal))
	x -= precision * max(math.Abs(x), leastReach)
	for range mostIterations {
		// The determinant is the product of the pivots. Slope and bend are the first two
		// derivatives of a pivot, and first and second those of the determinant's logarithm.
		var per, slope, bend, first, second, link float64
		for i, a := range diagonal {
			t := link * per * per
			pivot := a - x - link*per
			if !(pivot > 0) {
				return x, last
			}
			slope, bend = t*slope-1, t*(bend-2*slope*slope*per)
			per, link = 1/pivot, beside[i]*beside[i]
			first, second = first+slope*per, second+per*(bend-slope*slope*per)
		}
		step := n / (math.Sqrt(max(0, (n-1)*(-n*second-first*first))) - first)
		last = 1 / math.Sqrt(-slope)
		if x += step; !(step > precision*max(math.Abs(x), leastReach)) {
			break
		}
	}
	return x, last
}
