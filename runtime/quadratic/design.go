package quadratic

import (
	"slices"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/linalg"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/parallel"
)

// Design is the matrix A of a loss, dense or sparse, as the loss's Hessian A'WA
// needs it. With an intercept the columns are centred, implicitly: the centred
// intercept is the true one plus the columns' means times x.
type Design[A num.Float] struct {
	rows, cols int
	isSparse   bool
	dense      matrix.Dense[A]
	sparse     matrix.Sparse[A]
	means      []float64 // nil without an intercept

	op *linalg.SparseOp[A] // has the columns of sparse data

	// The last Gram product, and what it was the product of. Without weights, none is kept.
	gram    *linalg.Gram[A]
	outer   *linalg.Gram[A] // for the transpose of wide data
	product *Hessian
	weights []float64
	listed  []int32
	located []int32 // for each column of a set, its place in the product
	place   []int32 // by column; all 0 between uses
	grows   bool    // see Follow

	// After ExpectSameWeights: the listed columns as rows, centred and times the roots of the weights.
	gathered   matrix.Dense[float64]
	gathering  gathering[A]
	steadyGram *linalg.Gram[float64]
	pool       *parallel.Pool

	perColumn, drawn []float64
	perElement       elements[A]
	loading          loading
	secants          secants
}

// NewDesign prepares for a rows x cols matrix, and Gram products of order up to capacity.
func NewDesign[A num.Float](rows, cols, capacity int, intercept bool, pool *parallel.Pool) *Design[A] {
	d := &Design[A]{
		rows: rows, cols: cols, gram: linalg.NewGram[A](rows, cols, capacity, pool), product: NewHessian(capacity),
		weights: make([]float64, 0, rows), listed: make([]int32, 0, capacity),
		located: make([]int32, 0, capacity), place: make([]int32, cols), pool: pool,
		perColumn: make([]float64, cols+1), drawn: make([]float64, rows),
	}
	if rows < cols && rows <= capacity {
		d.outer = linalg.NewGram[A](cols, rows, rows, pool)
	}
	if intercept {
		d.means = make([]float64, cols)
	}
	return d
}

// BindDense borrows a, and forgets all that followed from other data.
func (d *Design[A]) BindDense(a matrix.Dense[A]) { d.dense, d.weights = a, d.weights[:0] }

// BindSparse is BindDense for sparse data, to which op is bound already. It may allocate.
func (d *Design[A]) BindSparse(a matrix.Sparse[A], op *linalg.SparseOp[A]) {
	d.sparse, d.op, d.isSparse, d.weights = a, op, true, d.weights[:0]
	if d.outer != nil {
		op.ReserveColumns()
	}
}

// Share lets Gram products of dense data read the copies that op keeps of columns.
func (d *Design[A]) Share(op *linalg.DenseOp[A]) { d.gram.Share(op) }

// SetMeans takes the means of the columns.
func (d *Design[A]) SetMeans(means []float64) { copy(d.means, means) }

// PassCost returns the work of one product with A and one with its transpose.
func (d *Design[A]) PassCost() float64 {
	if d.isSparse {
		return float64(2*sparseCost*len(d.sparse.Col) + callCost*d.rows + d.cols)
	}
	return float64(d.rows) * float64(2*d.cols+callCost)
}

// Centre turns a flat gradient into the gradient in centred variables.
func (d *Design[A]) Centre(g []float64) {
	width := len(g) / (d.cols + 1)
	free := g[d.cols*width:]
	if width == 1 {
		kernel.Axpy(g, -free[0], d.means)
		return
	}
	for j, mean := range d.means {
		kernel.Axpy(g[j*width:], -mean, free)
	}
}

// Uncentre turns a flat step in centred variables into the true step.
func (d *Design[A]) Uncentre(v []float64) {
	width := len(v) / (d.cols + 1)
	free := v[d.cols*width:]
	if width == 1 {
		free[0] -= kernel.Dot(d.means, v)
		return
	}
	for j, mean := range d.means {
		kernel.Axpy(free, -mean, v[j*width:][:width])
	}
}

func (d *Design[A]) order(columns []int32) int {
	return num.Select(columns == nil, d.cols, len(columns)) + min(len(d.means), 1)
}

// multiply computes a Gram product, and returns the work that one of all rows takes.
func (d *Design[A]) multiply(weights []float64, columns []int32) (work float64) {
	if len(columns) == d.cols && slices.IsSorted(columns) {
		columns = nil
	}
	d.weights, d.secants.count, d.secants.located = d.weights[:0], 0, false
	if d.isSparse || columns == nil {
		d.product.resize(d.order(columns))
	} else { // it may be extended
		d.product.resizeInPlace(d.order(columns))
	}
	options := linalg.GramOptions{Weights: weights, Columns: columns, Center: d.means, Ones: d.means != nil}
	if d.isSparse {
		d.gram.Sparse(d.product.entries, d.sparse, options)
	} else {
		d.gram.Dense(d.product.entries, d.dense, options)
	}
	return d.gramCost(d.order(columns), d.entries(columns))
}

// gramCost returns the work of a Gram product of columns that hold so many entries.
func (d *Design[A]) gramCost(order int, entries float64) float64 {
	n, m := float64(d.rows), float64(order)
	blocked := n*m*(m/(2*productRate)+3) + 3*m*m
	if !d.isSparse {
		return blocked
	}
	return min(blocked, sparseCost*entries*(1+entries/n)+4*m*m) + 2*sparseCost*float64(len(d.sparse.Col))
}

// entries returns how many entries the listed columns store, or all for a nil list.
func (d *Design[A]) entries(columns []int32) float64 {
	all := columns == nil || len(columns) == d.cols
	switch {
	case !d.isSparse:
		return float64(d.rows) * float64(num.Select(all, d.cols, len(columns)))
	case all:
		return float64(len(d.sparse.Col))
	}
	start, count := d.op.Transposed().RowStart, 0
	for _, j := range columns {
		count += start[j+1] - start[j]
	}
	return float64(count)
}

// AddDiagonal adds the diagonal of the Hessian in centred variables to the flat vector dst.
func (d *Design[A]) AddDiagonal(dst, weights []float64) {
	squares, total := d.perColumn[:d.cols], 0.0
	for _, w := range weights {
		total += w
	}
	if d.isSparse {
		d.sparseDiagonal(squares, weights, total)
	} else {
		d.denseDiagonal(squares, weights)
	}
	width := len(dst) / (d.cols + min(len(d.means), 1))
	for j, square := range squares {
		for k := range width {
			dst[j*width+k] += square
		}
	}
	for k := d.cols * width; k < len(dst); k++ {
		dst[k] += total
	}
}

func (d *Design[A]) denseDiagonal(squares, weights []float64) {
	clear(squares)
	for i, w := range weights {
		row := d.dense.Row(i)[:len(squares)]
		if d.means == nil {
			for j, a := range row {
				squares[j] += w * float64(a) * float64(a)
			}
			continue
		}
		for j, mean := range d.means[:len(row)] {
			centred := float64(row[j]) - mean
			squares[j] += w * centred * centred
		}
	}
}

func (d *Design[A]) sparseDiagonal(squares, weights []float64, total float64) {
	clear(squares)
	for i, w := range weights {
		col, val := d.sparse.Row(i)
		if val = val[:len(col)]; d.means == nil {
			for k, j := range col {
				squares[j] += w * float64(val[k]) * float64(val[k])
			}
			continue
		}
		for k, j := range col {
			squares[j] += w * float64(val[k]) * (float64(val[k]) - 2*d.means[j])
		}
	}
	for j, mean := range d.means {
		squares[j] = max(squares[j]+total*mean*mean, 0)
	}
}
