package prox

import (
	"cmp"
	"errors"
	"sync"

	"github.com/proxgen/proxgen/runtime/factor"
	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/parallel"
)

// CheckSemidefinite reports a symmetric matrix that is indefinite by more than
// rounding explains. It belongs to set-up, and allocates. It passes matrices of
// more than 2000 rows unseen, since factorising one would cost more than a solve.
func CheckSemidefinite[T num.Float](q *matrix.Dense[T]) error {
	const mostRows, slack = 2000, 1e-4
	if q.Rows > mostRows {
		return nil
	}
	raise := func(raised matrix.Dense[float64]) {
		for i := range q.Rows {
			row := raised.Row(i)
			num.Convert(row[i:q.Rows], q.Row(i)[i:])
			row[i] = cmp.Or(row[i]*(1+slack), 1)
		}
	}
	var definite bool
	if n := q.Rows; n <= small { // a blocked factorisation would take longer to allocate
		cells := smallMatrices.Get().(*[small * small]float64)
		defer smallMatrices.Put(cells)
		raised := matrix.Dense[float64]{Rows: n, Cols: n, Stride: n, Data: cells[:n*n]}
		raise(raised)
		var inverses, multiples [small]float64
		definite = eliminates(kernel.View(raised), inverses[:], multiples[:], nil)
	} else {
		cholesky := factor.NewCholesky(n, nil)
		raise(cholesky.Matrix(n))
		definite = cholesky.Factor()
	}
	if !definite {
		return errors.New("the matrix must be positive semidefinite, but has a negative eigenvalue")
	}
	return nil
}

// small is the greatest order of a matrix that stays in the first cache.
const small = 64

var smallMatrices = sync.Pool{New: func() any { return new([small * small]float64) }}

// eliminates reports whether Gaussian elimination on the upper triangle of a meets only positive pivots, and
// sets their inverses. Multiples is workspace. The pool, which may be nil, is told of the work.
func eliminates(a kernel.Block[float64], inverses, multiples []float64, pool *parallel.Pool) bool {
	for i := range a.Rows {
		for k, inverse := range inverses[:i] {
			multiples[k] = -a.Data[k*a.Down+i] * inverse
		}
		row := a.Row(i)[i:]
		if i <= small {
			kernel.AddRows(row, a.Data[i:], a.Down, multiples[:i])
		} else { // this passes over zeros
			kernel.AddMulVecTrans(row, 1, a.Slice(0, i, i, a.Rows), multiples)
			pool.Worked(i * len(row))
		}
		if !(row[0] > 0) {
			return false
		}
		inverses[i] = 1 / row[0]
	}
	return true
}
