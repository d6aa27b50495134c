package quadratic

import (
	"math"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
)

// This file serves penalties that do not separate, whose model is in Gram form. Their
// steps are taken on flat vectors, in which the model is 0 outside the working set.

// Read sets the flat vectors to the model's gradient and diagonal. The intercept,
// which has been minimised over, gets the slope 0.
func (m *Model) Read(slope, diagonal []float64) {
	clear(slope)
	clear(diagonal)
	for k, j := range m.Set {
		slope[j], diagonal[j] = m.slope[k], m.Diagonal[k]
	}
	for c := m.size; c < len(slope); c++ {
		diagonal[c] = 1
	}
}

// Multiply sets the flat vector dst to the Hessian times v.
func (m *Model) Multiply(dst, v []float64) {
	n := len(m.Set)
	for k, j := range m.Set {
		m.step[k] = v[j]
	}
	m.hessian.mul(m.image, m.step[:n])
	clear(dst)
	for k, j := range m.Set {
		dst[j] = m.image[k]
	}
	m.work += float64(n)*float64(n+callCost) + float64(m.size-n)*flatCost
}

// flatCost is the work of a step on flat vectors, for each coordinate outside the working set.
const flatCost = 10

// Place sets Point from a flat vector, for Finish.
func (m *Model) Place(x []float64) {
	for k, j := range m.Set {
		m.Point[k] = x[j]
	}
}

// Jacobian is the derivative J of a prox, as B'B with few rows in B. It is built
// from differences, whose noise it drops along with the null space.
type Jacobian struct {
	factor      kernel.Block[float64]
	short, long []float64
}

// NewJacobian allocates for the orders that h holds.
func NewJacobian(h *Hessian) *Jacobian {
	n := h.capacity
	return &Jacobian{
		factor: kernel.Block[float64]{Right: 1, Data: kernel.Aligned(n * kernel.Stride(n))},
		short:  make([]float64, n), long: make([]float64, n),
	}
}

// SetColumn takes column k of J, and overwrites it. The columns come in order, from 0.
func (j *Jacobian) SetColumn(k int, column []float64) {
	const noise, leastPivot = 2e-7, 1e-5
	b := &j.factor
	if k == 0 {
		b.Rows, b.Cols, b.Down = 0, len(column), kernel.Stride(len(column))
	}
	for r := range b.Rows {
		j.short[r] = b.Row(r)[k]
	}
	kernel.AddMulVecTrans(column, -1, *b, j.short[:b.Rows])
	if !(column[k] > leastPivot) {
		return
	}
	b.Rows++
	row, scale := b.Row(b.Rows-1), 1/math.Sqrt(column[k])
	for i, v := range column {
		if row[i] = scale * v; i < k || math.Abs(v) < noise {
			row[i] = 0
		}
	}
}

// Solve replaces v by the solution of (I + sigma J H) x = v, where H is the Hessian of m.
func (j *Jacobian) Solve(m *Model, sigma float64, v []float64) {
	b, rank, n := j.factor, j.factor.Rows, len(v)
	if rank == 0 {
		return
	}
	system := m.face.cholesky.Matrix(rank)
	for r := range rank {
		m.hessian.mul(j.long, b.Row(r))
		row := system.Row(r)[r:]
		kernel.MulVec(row, b.Slice(r, rank, 0, n), j.long[:n])
		row[0] += 1 / sigma
	}
	m.work += float64(rank*rank*n/2+n*n) + choleskyCost(rank)
	if _, ok := m.face.cholesky.FactorBoosted(pivotFloor); ok {
		m.hessian.mul(j.long, v)
		kernel.MulVec(j.short[:rank], b, j.long[:n])
		m.face.cholesky.Solve(j.short[:rank])
		kernel.AddMulVecTrans(v, -1, b, j.short[:rank])
	}
}
