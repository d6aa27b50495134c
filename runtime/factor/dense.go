package factor

import (
	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/parallel"
)

// dense is a symmetric matrix that is factorised in place.
type dense struct {
	u          panel
	pivots     pivots
	multiplier multiplier
}

func newDense(capacity int, pool *parallel.Pool) dense {
	d := dense{
		u:      panel{Right: 1, Data: kernel.Aligned(capacity * kernel.Stride(capacity))},
		pivots: pivots{inverse: make([]float64, capacity)},
	}
	if capacity > smallRows || capacity*capacity > smallArea {
		d.multiplier = kernel.NewMultiplier[float64, float64](capacity/2+8, capacity*capacity*capacity/8, pool)
	}
	return d
}

// Matrix sets the order to n, at most the capacity, and returns the storage of
// the matrix. Fill its upper triangle, all of it, before each factorisation.
func (d *dense) Matrix(n int) matrix.Dense[float64] {
	if n > len(d.pivots.inverse) {
		panic("factor: the order exceeds the capacity")
	}
	d.u.Rows, d.u.Cols, d.u.Down = n, n, kernel.Stride(n)
	return matrix.Dense[float64]{Rows: n, Cols: n, Stride: d.u.Down, Data: d.u.Data[:n*d.u.Down]}
}

// Load is Matrix, filled from the leading n x n upper triangle of a, with shift
// added to the diagonal. The caller may change it further.
func (d *dense) Load(a matrix.Dense[float64], n int, shift float64) matrix.Dense[float64] {
	m := d.Matrix(n)
	for i := range n {
		copy(m.Row(i)[i:], a.Row(i)[i:n])
		m.Row(i)[i] += shift
	}
	return m
}

func (d *dense) factor(signs []int8, r Regularization, floors []float64) (replaced int, ok bool) {
	d.pivots.begin(signs, r, floors)
	eliminate(d.u, 0, &d.pivots, &d.multiplier)
	return d.pivots.replaced, !d.pivots.failed
}

// Solve overwrites the right-hand side x with the solution, in 2 n² flops. The
// last factorisation must have succeeded.
func (d *dense) Solve(x []float64) {
	forward(d.u, d.pivots.inverse, x)
	backward(d.u, d.pivots.inverse, x)
}

// Cholesky solves dense positive definite systems, of any order up to a capacity.
// Call Matrix or Load, then Factor or FactorBoosted (n³/3 flops), then Solve.
type Cholesky struct {
	dense
	floors []float64
}

// NewCholesky allocates for orders up to capacity.
func NewCholesky(capacity int, pool *parallel.Pool) *Cholesky {
	return &Cholesky{newDense(capacity, pool), make([]float64, capacity)}
}

// Factor overwrites the matrix with its factor, and reports whether it was finite
// and positive definite.
func (c *Cholesky) Factor() bool {
	_, ok := c.factor(nil, Regularization{}, nil)
	return ok
}

// FactorBoosted is Factor for a semidefinite matrix. A pivot below tolerance times
// its diagonal entry is raised to that, as by a ridge on that entry alone; 1e-11
// suits most uses. It returns how many were raised, and fails only on values that
// are not finite.
func (c *Cholesky) FactorBoosted(tolerance float64) (boosted int, ok bool) {
	return c.factor(nil, Regularization{}, setFloors(c.floors[:c.u.Rows], c.u.Data, c.u.Down+1, tolerance))
}

// LDL solves dense quasi-definite systems, such as [P A'; A -R] with P and R
// positive definite and the rows in any order. Call Matrix or Load, then Factor
// (n³/3 flops), then Solve.
type LDL struct{ dense }

// NewLDL allocates for orders up to capacity.
func NewLDL(capacity int, pool *parallel.Pool) *LDL { return &LDL{newDense(capacity, pool)} }

// Factor overwrites the matrix with its factor. Signs holds 1 or -1 for each
// diagonal entry, or is nil for all 1. It returns how many pivots were replaced,
// and fails on one that is not finite, or too small with no replacement.
func (l *LDL) Factor(signs []int8, r Regularization) (replaced int, ok bool) {
	return l.factor(signs, r, nil)
}
