package input

import (
	"fmt"
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
)

// asymmetry is what rounding may leave between two mirrored entries, beside their diagonal entries.
const asymmetry = 1e-6

// DenseSymmetric checks that a square matrix is symmetric up to rounding, and
// that no submatrix of one or two rows shows it to be indefinite.
func DenseSymmetric[T num.Float](name string, q *matrix.Dense[T]) error {
	at := func(i, j int) float64 { return float64(q.Data[i*q.Stride+j]) }
	for i := range q.Rows {
		if isPlainRow(q, i) {
			continue
		}
		for j := i; j >= 0; j-- {
			if err := checkPair(name, i, j, at(i, j), at(j, i), at(i, i), at(j, j)); err != nil {
				return err
			}
		}
	}
	return nil
}

// isPlainRow reports whether row i passes up to the diagonal with no tolerance, as nearly all do.
func isPlainRow[T num.Float](q *matrix.Dense[T], i int) bool {
	row, data, stride := q.Row(i)[:i+1], q.Data, q.Stride
	own, mirrored, diagonal := float64(row[i]), i, 0
	for _, v := range row[:i] {
		if v != data[mirrored] || !(float64(v)*float64(v) < own*float64(data[diagonal])) {
			return false
		}
		mirrored, diagonal = mirrored+stride, diagonal+stride+1
	}
	return own > 0
}

// SparseSymmetric is DenseSymmetric for a sparse matrix.
func SparseSymmetric[T num.Float](name string, q *matrix.Sparse[T]) error {
	at := func(i, j int) float64 {
		col, val := q.Row(i)
		if k, found := slices.BinarySearch(col, int32(j)); found {
			return float64(val[k])
		}
		return 0
	}
	for i := range q.Rows {
		col, val := q.Row(i)
		diagonal := at(i, i)
		for k, j := range col {
			if err := checkPair(name, i, int(j), float64(val[k]), at(int(j), i), diagonal, at(int(j), int(j))); err != nil {
				return err
			}
		}
	}
	return nil
}

func checkPair(name string, i, j int, ij, ji, ii, jj float64) error {
	// Entries printed with few digits may overshoot a little.
	const overshoot = 1.001
	limit := math.Sqrt(math.Abs(ii)) * math.Sqrt(math.Abs(jj))
	switch {
	case math.Abs(ij-ji) > asymmetry*max(limit, math.Abs(ij)):
		return fmt.Errorf("data %s must be symmetric, but has %v at (%d, %d) and %v at (%d, %d)", name, ij, i, j, ji, j, i)
	case ii < 0:
		return fmt.Errorf("data %s must be positive semidefinite, but has %v on its diagonal, in row %d", name, ii, i)
	case math.Abs(ij) > overshoot*limit:
		return fmt.Errorf("data %s must be positive semidefinite, but %v at (%d, %d) is too large for the diagonal entries %v and %v", name, ij, i, j, ii, jj)
	}
	return nil
}
