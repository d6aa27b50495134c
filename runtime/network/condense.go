package network

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack/gonum"
	"gonum.org/v1/gonum/mat"

	"github.com/proxgen/proxgen/runtime/linalg"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/parallel"
	"github.com/proxgen/proxgen/runtime/solver"
)

// Condensed is two more rows than a matrix has columns. With their targets they
// have the same means and covariances as the rows of all nodes, and so the same mean
// squared residual for every x and intercept. Their weights add up as all do.
type Condensed[T num.Float] struct {
	Array           matrix.Array[T]
	Target, Weights []T
}

// AllRows returns the number of rows that were condensed. It calls on no other node.
func (n *Node) AllRows() int { return n.total }

// CondenseDense condenses the rows of all nodes. The weights may be nil.
func CondenseDense[T num.Float](n *Node, a matrix.Dense[T], target, weights []T) (Condensed[T], error) {
	return condense(n, a.Cols, target, weights,
		func(sum []float64, w float64, i int) { linalg.Axpy(sum, w, a.Row(i)) },
		func(g *linalg.Gram[T], dst matrix.Dense[float64], o linalg.GramOptions) { g.Dense(dst, a, o) })
}

// CondenseSparse is CondenseDense for sparse rows.
func CondenseSparse[T num.Float](n *Node, a matrix.Sparse[T], target, weights []T) (Condensed[T], error) {
	return condense(n, a.Cols, target, weights,
		func(sum []float64, w float64, i int) {
			col, val := a.Row(i)
			linalg.SparseAxpy(sum, w, col, val)
		},
		func(g *linalg.Gram[T], dst matrix.Dense[float64], o linalg.GramOptions) { g.Sparse(dst, a, o) })
}

func condense[T num.Float](n *Node, cols int, target, weights []T, addRow func(sum []float64, w float64, i int),
	product func(*linalg.Gram[T], matrix.Dense[float64], linalg.GramOptions)) (Condensed[T], error) {
	order := cols + 1
	if err := n.same("the number of columns", float64(cols)); err != nil {
		return Condensed[T]{}, err
	}
	if err := n.Agree(solver.Reserve(4 * 8 * float64(order) * float64(order))); err != nil {
		return Condensed[T]{}, err
	}
	n.Join(len(target), 0)

	// The means come first, so that a large one costs the covariances no accuracy.
	o := linalg.GramOptions{Weights: make([]float64, len(target)), Targets: make([]float64, len(target))}
	sums := make([]float64, order+1)
	for i, b := range target {
		if o.Weights[i] = 1; weights != nil {
			o.Weights[i] = float64(weights[i])
		}
		addRow(sums[:cols], o.Weights[i], i)
		sums[cols] += o.Weights[i] * float64(b)
		sums[order] += o.Weights[i]
	}
	n.Sum(sums)
	means, total := sums[:order], sums[order]
	if total == 0 {
		return Condensed[T]{}, errors.New("the weights of the rows are all 0")
	}
	for j := range means {
		means[j] /= total
	}
	for i, b := range target {
		o.Targets[i] = float64(b) - means[cols]
	}
	o.Center = means[:cols]
	gram := matrix.Dense[float64]{Rows: order, Cols: order, Stride: order, Data: make([]float64, order*order)}
	var pool parallel.Pool
	product(linalg.NewGram[T](len(target), cols, order, &pool), gram, o)
	sumUpper(n, gram)
	return rowsOf[T](root(gram), means, total), nil
}

// sumUpper sums the upper triangle of a across the nodes.
func sumUpper(n *Node, a matrix.Dense[float64]) {
	packed := make([]float64, 0, a.Rows*(a.Rows+1)/2)
	for i := range a.Rows {
		packed = append(packed, a.Row(i)[i:]...)
	}
	n.Sum(packed)
	for i := range a.Rows {
		packed = packed[copy(a.Row(i)[i:], packed):]
	}
}

// root returns an R with R'R = a, given the upper triangle of a, which it destroys.
// It pivots on a unit diagonal, so that a column counts as dependent whatever its scale.
func root(a matrix.Dense[float64]) matrix.Dense[float64] {
	order := a.Rows
	scales, pivots := make([]float64, order), make([]int, order)
	for j := range scales {
		scales[j] = math.Sqrt(max(a.Row(j)[j], 0))
	}
	for i := range order {
		for j, row := i, a.Row(i); j < order; j++ {
			row[j] = num.Select(scales[i] > 0 && scales[j] > 0, row[j]/scales[i]/scales[j], 0)
		}
	}
	rank, _ := gonum.Implementation{}.Dpstrf(blas.Upper, order, a.Data, a.Stride, pivots, -1, make([]float64, 2*order))
	r := linalg.NewMatrix(order, order)
	for i := range rank {
		for k := i; k < order; k++ {
			r.Row(i)[pivots[k]] = a.Row(i)[k] * scales[pivots[k]]
		}
	}
	return r
}

// rowsOf reflects the rows of r, and one of zeros, so that they sum to zero, and then adds the means.
func rowsOf[T num.Float](r matrix.Dense[float64], means []float64, total float64) Condensed[T] {
	rows, cols := r.Rows+1, r.Cols-1
	c := Condensed[T]{Array: matrix.Array[T]{Shape: []int{rows, cols}, Data: make([]T, rows*cols)}, Target: make([]T, rows), Weights: make([]T, rows)}
	count, sums := float64(rows), make([]float64, r.Cols)
	for i := range r.Rows {
		linalg.Axpy(sums, 1, r.Row(i))
	}
	stretch, mirror := math.Sqrt(count/total), math.Sqrt(count)
	for i := range rows {
		value := func(j int) T {
			if i == r.Rows {
				return T(means[j] + stretch*sums[j]/mirror)
			}
			return T(means[j] + stretch*(r.Row(i)[j]-sums[j]/(count-mirror)))
		}
		for j := range cols {
			c.Array.Data[i*cols+j] = value(j)
		}
		c.Target[i], c.Weights[i] = value(cols), T(total/count)
	}
	return c
}

// AsMatrix returns the rows of c in the form that dense float64 data has.
func AsMatrix(c Condensed[float64]) mat.Matrix {
	return mat.NewDense(c.Array.Shape[0], c.Array.Shape[1], c.Array.Data)
}

// AsSparse returns the rows of c in the form that sparse data has.
func AsSparse[T num.Float](c Condensed[T]) *matrix.Sparse[T] {
	a := &matrix.Sparse[T]{Rows: c.Array.Shape[0], Cols: c.Array.Shape[1], RowStart: []int{0}}
	for k, v := range c.Array.Data {
		if v != 0 {
			a.Col, a.Val = append(a.Col, int32(k%a.Cols)), append(a.Val, v)
		}
		if (k+1)%a.Cols == 0 {
			a.RowStart = append(a.RowStart, len(a.Val))
		}
	}
	return a
}
