package factor

import "github.com/proxgen/proxgen/runtime/internal/kernel"

// vectorBand is the bandwidth from which vector kernels repay their calls.
const vectorBand = 16

// Banded solves positive definite systems whose entries lie within a bandwidth w
// of the diagonal: 1 is tridiagonal. Fill Band, call Factor or FactorBoosted
// (n w² flops), then Solve (4 n w). Past w = 50 or so SparseLDL is faster.
type Banded struct {
	n, width int
	band     []float64
	floors   []float64
	pivots   pivots
}

// NewBanded allocates for orders up to capacity.
func NewBanded(capacity, bandwidth int) *Banded {
	return &Banded{
		width:  bandwidth,
		band:   make([]float64, capacity*(bandwidth+1)),
		floors: make([]float64, capacity),
		pivots: pivots{inverse: make([]float64, capacity)},
	}
}

// Band sets the order to n and returns the matrix, zeroed, to be filled before
// each factorisation. Entry (i, i+k) is at i*(bandwidth+1) + k; those past the
// last column are ignored.
func (b *Banded) Band(n int) []float64 {
	b.n = n
	band := b.band[:n*(b.width+1)]
	clear(band)
	return band
}

// Factor overwrites the matrix with its factor, and reports whether it was finite
// and positive definite.
func (b *Banded) Factor() bool {
	_, ok := b.factor(nil)
	return ok
}

// FactorBoosted is Factor for a semidefinite matrix, as that of Cholesky is.
func (b *Banded) FactorBoosted(tolerance float64) (boosted int, ok bool) {
	return b.factor(setFloors(b.floors[:b.n], b.band, b.width+1, tolerance))
}

// right returns the entries of row i that are right of the diagonal.
func (b *Banded) right(i int) []float64 { return b.band[i*(b.width+1)+1:][:min(b.width, b.n-1-i)] }

// factor leaves the rows of L' in the band.
func (b *Banded) factor(floors []float64) (boosted int, ok bool) {
	b.pivots.begin(nil, Regularization{}, floors)
	for i := max(b.n-b.width, 0); i < b.n; i++ { // what lies past the last column
		clear(b.band[i*(b.width+1):][b.n-i : b.width+1])
	}
	switch b.width {
	case 1:
		b.factorTridiagonal()
	case 2:
		b.factorPentadiagonal()
	default:
		b.factorWide()
	}
	return b.pivots.replaced, !b.pivots.failed
}

func (b *Banded) factorWide() {
	band, step := b.band, b.width+1
	for i := 0; i < b.n && b.pivots.spend(step*step/2); i++ {
		b.pivots.accept(i, band[i*step])
		row, inverse := b.right(i), b.pivots.inverse[i]
		for k, u := range row {
			l, below := u*inverse, band[(i+1+k)*step:][:len(row)-k]
			if len(below) >= vectorBand/2 {
				kernel.Axpy(below, -l, row[k:])
			} else {
				for j := range below {
					below[j] -= l * row[k+j]
				}
			}
			row[k] = l
		}
	}
}

// Solve overwrites the right-hand side x with the solution. The last
// factorisation must have succeeded.
func (b *Banded) Solve(x []float64) {
	switch x = x[:b.n]; {
	case b.width == 1:
		b.solveTridiagonal(x)
	case b.width == 2:
		b.solvePentadiagonal(x)
	case b.width < vectorBand:
		b.solveNarrow(x)
	default:
		for i := range x {
			kernel.Axpy(x[i+1:], -x[i], b.right(i))
		}
		for i := b.n - 1; i >= 0; i-- {
			x[i] = x[i]*b.pivots.inverse[i] - kernel.Dot(b.right(i), x[i+1:])
		}
	}
}

func (b *Banded) solveNarrow(x []float64) {
	// Each step waits for the one before, so that value stays in a register and is used last.
	band, inverse, w, last := b.band, b.pivots.inverse[:len(x)], b.width, 0.0
	for i, sum := range x {
		diagonal := i * (w + 1)
		for k := min(w, i); k > 1; k-- {
			sum -= band[diagonal-k*w] * x[i-k]
		}
		if min(w, i) > 0 {
			sum -= band[diagonal-w] * last
		}
		x[i], last = sum, sum
	}
	for i := len(x) - 1; i >= 0; i-- {
		sum, diagonal, reach := x[i]*inverse[i], i*(w+1), min(w, len(x)-1-i)
		for k := reach; k > 1; k-- {
			sum -= band[diagonal+k] * x[i+k]
		}
		if reach > 0 {
			sum -= band[diagonal+1] * last
		}
		x[i], last = sum, sum
	}
}
