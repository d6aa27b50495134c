package sample

import (
	"github.com/proxgen/proxgen/runtime/linalg"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/parallel"
)

// Columns holds a matrix in the form that makes single partial derivatives cheap:
// transposed or, for a sum of squares, as its Gram matrix if that is no larger.
// Bind it, which allocates, and then Fill it.
type Columns[A num.Float] struct {
	UsesGram bool
	Dense    matrix.Dense[A] // the transpose of dense data, unless UsesGram
	Sparse   matrix.Sparse[A]

	cols, entries int
	gram          matrix.Dense[float64] // with a column of ones after the data's
	product       *linalg.Gram[A]
	weights       []float64
}

// BindDense makes room for a.
func (c *Columns[A]) BindDense(a matrix.Dense[A], squares bool, pool *parallel.Pool) {
	if c.bind(a.Rows, a.Cols, a.Rows*a.Cols, squares, pool); !c.UsesGram && c.Dense.Data == nil {
		c.Dense = matrix.Dense[A]{Rows: a.Cols, Cols: a.Rows, Stride: a.Rows, Data: make([]A, c.entries)}
	}
}

// BindSparse makes room for a.
func (c *Columns[A]) BindSparse(a matrix.Sparse[A], squares bool, pool *parallel.Pool) {
	if c.bind(a.Rows, a.Cols, a.RowStart[a.Rows]-a.RowStart[0], squares, pool); !c.UsesGram {
		linalg.SparseTranspose(&c.Sparse, a)
	}
}

func (c *Columns[A]) bind(rows, cols, entries int, squares bool, pool *parallel.Pool) {
	c.cols, c.entries, c.UsesGram = cols, entries, squares && cols <= entries/cols
	if c.UsesGram && c.product == nil {
		c.gram, c.product = linalg.NewMatrix(cols+1, cols+1), linalg.NewGram[A](rows, cols, cols+1, pool)
		c.weights = make([]float64, rows)
	}
}

// FillDense takes in the values of a, whose rows have weights unless that is nil. It returns its work in passes.
func (c *Columns[A]) FillDense(a matrix.Dense[A], weights []A) float64 {
	if !c.UsesGram {
		linalg.Transpose(c.Dense, a)
		return 0.5
	}
	c.product.Dense(c.gram, a, c.options(weights))
	return float64(c.cols+1) / 4
}

// FillSparse is FillDense for sparse data.
func (c *Columns[A]) FillSparse(a matrix.Sparse[A], weights []A) float64 {
	if !c.UsesGram {
		return 0.5 // for BindSparse
	}
	c.product.Sparse(c.gram, a, c.options(weights))
	pairs := 0.0
	for i := range a.Rows {
		length := float64(a.RowStart[i+1] - a.RowStart[i])
		pairs += length * (length + 1) / 2
	}
	return pairs / float64(2*c.entries)
}

func (c *Columns[A]) options(weights []A) linalg.GramOptions {
	if weights == nil {
		return linalg.GramOptions{Ones: true}
	}
	num.Convert(c.weights, weights)
	return linalg.GramOptions{Ones: true, Weights: c.weights}
}

// GramRow returns row j of the Gram matrix of [A 1].
func (c *Columns[A]) GramRow(j int) []float64 { return c.gram.Row(j) }

// Cost returns the work of so many partial derivatives at one point, in passes.
// A pass reads each entry twice.
func (c *Columns[A]) Cost(count int) float64 {
	if c.UsesGram {
		return float64(count) * float64(c.cols) / float64(2*c.entries)
	}
	return 0.5 + 0.5*float64(count)/float64(c.cols)
}
