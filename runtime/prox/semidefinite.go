package prox

import (
	"cmp"
	"errors"

	"github.com/proxgen/proxgen/runtime/factor"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
)

// CheckSemidefinite reports a symmetric matrix that is indefinite by more than
// rounding explains. It belongs to set-up, and allocates. It passes matrices of
// more than 2000 rows unseen, since factorising one would cost more than a solve.
func CheckSemidefinite[T num.Float](q *matrix.Dense[T]) error {
	const mostRows, slack = 2000, 1e-4
	if q.Rows > mostRows {
		return nil
	}
	cholesky := factor.NewCholesky(q.Rows, nil)
	raised := cholesky.Matrix(q.Rows)
	for i := range q.Rows {
		row := raised.Row(i)
		num.Convert(row[i:], q.Row(i)[i:])
		row[i] = cmp.Or(row[i]*(1+slack), 1)
	}
	if !cholesky.Factor() {
		return errors.New("the matrix must be positive semidefinite, but has a negative eigenvalue")
	}
	return nil
}
