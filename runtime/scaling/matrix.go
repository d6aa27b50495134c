// Package scaling holds what the self-tuning splitting needs beside its
// iteration: the scales of a matrix's rows and columns, and the rules by which it
// restarts and balances its steps. It never changes or copies the data.
//
// This package is for generated code.
package scaling

import (
	"github.com/proxgen/proxgen/runtime/groups"
	"github.com/proxgen/proxgen/runtime/linalg"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/solver"
)

// Matrix is dense or sparse data.
type Matrix[A num.Float] struct {
	dense  *matrix.Dense[A]
	sparse *matrix.Sparse[A]
	rows   int
	peers  solver.Peers // if the rows are one node's share
}

// Dense returns a as a Matrix.
func Dense[A num.Float](a *matrix.Dense[A]) Matrix[A] { return Matrix[A]{dense: a, rows: a.Rows} }

// Sparse returns a as a Matrix.
func Sparse[A num.Float](a *matrix.Sparse[A]) Matrix[A] { return Matrix[A]{sparse: a, rows: a.Rows} }

func weight[W num.Float](weights []W, i int) float64 {
	if weights == nil {
		return 1
	}
	return float64(weights[i])
}

// Means sets centre to the weighted mean of each column. Nil weights are all 1.
func Means[A, W num.Float](centre []float64, a Matrix[A], weights []W) {
	clear(centre)
	total := 0.0
	for i := range a.rows {
		w := weight(weights, i)
		total += w
		if a.dense != nil {
			linalg.Axpy(centre, w, a.dense.Row(i))
		} else {
			col, val := a.sparse.Row(i)
			linalg.SparseAxpy(centre, w, col, val)
		}
	}
	total = a.sumAcross(centre, total)
	for j := range centre {
		centre[j] = num.Select(total > 0, centre[j]/total, 0)
	}
}

// ColumnSquares sets squares to the weighted sum of each column's squared
// distances from its centre, kept above 0. A centre of zeros centres nothing.
func ColumnSquares[A, W num.Float](squares []float64, a Matrix[A], centre []float64, weights []W) {
	clear(squares)
	total := 0.0
	for i := range a.rows {
		w := weight(weights, i)
		total += w
		if a.dense != nil {
			for j, v := range a.dense.Row(i) {
				d := float64(v) - centre[j]
				squares[j] += w * d * d
			}
			continue
		}
		col, val := a.sparse.Row(i)
		for k, j := range col {
			v := float64(val[k])
			squares[j] += w * v * (v - 2*centre[j])
		}
	}
	total = a.sumAcross(squares, total)
	if a.sparse != nil {
		for j, m := range centre {
			squares[j] += total * m * m
		}
	}
	keepPositive[A](squares, centre, total)
}

// ColumnPeaks sets peaks to each column's greatest squared distance from its
// centre, kept above 0. Unlike a norm, it makes no row long by a rare feature.
func ColumnPeaks[A num.Float](peaks []float64, a Matrix[A], centre []float64) {
	clear(peaks)
	if a.sparse != nil { // a column that is not full also holds zeros
		for _, j := range a.sparse.Col[a.sparse.RowStart[0]:a.sparse.RowStart[a.rows]] {
			peaks[j]++
		}
		for j, count := range peaks {
			peaks[j] = num.Select(count < float64(a.rows), centre[j]*centre[j], 0)
		}
	}
	for i := range a.rows {
		if a.dense != nil {
			for j, v := range a.dense.Row(i) {
				if d := float64(v) - centre[j]; d*d > peaks[j] {
					peaks[j] = d * d
				}
			}
			continue
		}
		col, val := a.sparse.Row(i)
		for k, j := range col {
			d := float64(val[k]) - centre[j]
			peaks[j] = max(peaks[j], d*d)
		}
	}
	keepPositive[A](peaks, centre, 1)
}

// keepPositive gives a constant column its uncentred scale, since what centring leaves of it is rounding.
func keepPositive[A num.Float](squares, centre []float64, total float64) {
	noise := max(1e-13, 1e4*num.Epsilon[A]()*num.Epsilon[A]())
	for j, m := range centre {
		if raw := total * m * m; squares[j] <= noise*raw {
			squares[j] = raw
		}
	}
	fillEmpty(squares)
}

// fillEmpty gives an empty column the least scale of any other.
func fillEmpty(scales []float64) {
	least := 0.0
	for _, v := range scales {
		if v > 0 && (v < least || least == 0) {
			least = v
		}
	}
	for j, v := range scales {
		if !(v > 0) {
			scales[j] = num.Select(least > 0, least, 1)
		}
	}
}

// RowSquares sets squares to the squared norm of each row, once the columns are
// centred and divided by the roots of their scales.
func RowSquares[A num.Float](squares []float64, a Matrix[A], centre, scales []float64) {
	empty := 0.0
	for j, m := range centre {
		empty += m * m / scales[j]
	}
	for i := range squares {
		sum := 0.0
		if a.dense != nil {
			for j, v := range a.dense.Row(i) {
				d := float64(v) - centre[j]
				sum += d * d / scales[j]
			}
		} else {
			col, val := a.sparse.Row(i)
			for k, j := range col {
				v := float64(val[k])
				sum += v * (v - 2*centre[j]) / scales[j]
			}
			sum = max(sum+empty, 0)
		}
		squares[i] = sum
	}
}

// Equilibrate finds a weight for each row, with mean 1, under which the scaled
// rows are about equally long, and sets squares to the ColumnSquares for those
// weights. If centred, it also sets centre, and counts the intercept's column.
func Equilibrate[A num.Float](weights, squares, centre []float64, a Matrix[A], centred bool) {
	const rounds = 2
	rows := a.sumAcross(nil, float64(a.rows))
	for i := range weights {
		weights[i] = 1
	}
	for round := 0; ; round++ {
		if centred {
			Means(centre, a, weights)
		}
		ColumnSquares(squares, a, centre, weights)
		if round == rounds {
			return
		}
		RowSquares(weights, a, centre, squares)
		intercept, total := num.Select(centred, 1/rows, 0), 0.0
		for i, v := range weights {
			weights[i] = num.Select(v+intercept > 0, 1/(v+intercept), 0)
			total += weights[i]
		}
		total = a.sumAcross(nil, total)
		for i, v := range weights {
			weights[i] = num.Select(v > 0, v*rows/total, 1)
		}
	}
}

// Level raises the scale of each element to the greatest in its group.
func Level(scales []float64, l *groups.Layout) {
	for g := range l.Count() {
		greatest := 0.0
		for _, j := range l.Group(g) {
			greatest = max(greatest, scales[j])
		}
		for _, j := range l.Group(g) {
			scales[j] = greatest
		}
	}
}

// Diagonal sets d to the diagonal of a square matrix, kept above 0.
func Diagonal[A num.Float](d []float64, a Matrix[A]) {
	for i := range d {
		if a.dense != nil {
			d[i] = float64(a.dense.Row(i)[i])
			continue
		}
		d[i] = 0
		col, val := a.sparse.Row(i)
		for k, j := range col {
			d[i] += num.Select(int(j) == i, float64(val[k]), 0)
		}
	}
	fillEmpty(d)
}
