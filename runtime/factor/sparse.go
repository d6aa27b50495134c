package factor

import (
	"github.com/proxgen/proxgen/runtime/internal/pages"
	"github.com/proxgen/proxgen/runtime/parallel"
)

// SparseLDL solves sparse positive definite or quasi-definite systems of one
// pattern. It works column by column where the factor is very sparse, and elsewhere
// on dense panels with matrix products.
type SparseLDL struct {
	order  []int32
	values []float64
	slots  []int // where in values each entry of the matrix goes
	signs  []int8
	work   []float64
	pivots pivots
	narrow simplicial
	wide   supernodal
}

// NewSparseLDL allocates the factor that a describes.
func NewSparseLDL(a *Analysis, pool *parallel.Pool) *SparseLDL {
	return newSparseLDL(a, a.narrowRoom(), pool)
}

func newSparseLDL(a *Analysis, room int, pool *parallel.Pool) *SparseLDL {
	n := len(a.order)
	f := &SparseLDL{
		order: a.order, slots: make([]int, len(a.lower.source)), signs: make([]int8, n),
		work: make([]float64, n), pivots: pivots{inverse: make([]float64, n)},
	}
	f.values = pages.Make[float64](f.layOut(a, room))
	f.wide.allocate(pool)
	return f
}

// Factor factorises the matrix whose values are val, in the order of the columns
// given to Analyze. Signs holds 1 or -1 for each diagonal entry, or is nil for all
// 1. It returns how many pivots were replaced, and fails on one that is not finite,
// or too small with no replacement.
func (f *SparseLDL) Factor(val []float64, signs []int8, r Regularization) (replaced int, ok bool) {
	return f.factor(val, signs, r, nil)
}

// FactorFloored is Factor with a positive floor for each diagonal entry: a pivot
// whose product with its sign is lower is raised to it. It fails only on values
// that are not finite.
func (f *SparseLDL) FactorFloored(val []float64, signs []int8, floors []float64) (raised int, ok bool) {
	for k, i := range f.order {
		f.work[k] = floors[i]
	}
	return f.factor(val, signs, Regularization{}, f.work)
}

func (f *SparseLDL) factor(val []float64, signs []int8, r Regularization, floors []float64) (replaced int, ok bool) {
	clear(f.values)
	for e, slot := range f.slots {
		f.values[slot] += val[e]
	}
	if signs != nil {
		for k, i := range f.order {
			f.signs[k] = signs[i]
		}
		signs = f.signs
	}
	f.pivots.begin(signs, r, floors)
	f.narrow.factor(f.values, &f.pivots)
	f.wide.factor(f.values, &f.pivots)
	return f.pivots.replaced, !f.pivots.failed
}

// Solve overwrites the right-hand side x with the solution. The last
// factorisation must have succeeded.
func (f *SparseLDL) Solve(x []float64) {
	work := f.work[:len(f.order)]
	for k, i := range f.order {
		work[k] = x[i]
	}
	f.narrow.forward(f.values, work)
	f.wide.forward(f.values, f.pivots.inverse, work)
	f.wide.backward(f.values, f.pivots.inverse, work)
	f.narrow.backward(f.values, work)
	for k, i := range f.order {
		x[i] = work[k]
	}
}
