// Package lowrank approximates the Hessian of a linear model by its leading
// eigenvectors and a multiple of the identity. Nothing allocates after its constructor.
//
// This package is for generated code.
package lowrank

import (
	"github.com/proxgen/proxgen/runtime/linalg"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/solver"
)

// Hessian stands for scale A'WA + ridge I, where A may be centred. It has that
// matrix's Rank leading eigenpairs, and the last of those eigenvalues in every
// other direction. Call Sketch for new data, and then Fit, which sets the fields.
type Hessian[T num.Float] struct {
	Rank       int
	Top, Base  float64   // the greatest and the least eigenvalue
	Intercept  float64   // the curvature along an intercept
	Diagonal   []float64 // the entries on the diagonal
	Skewed     bool      // it is ill-conditioned, and much of that lies on the diagonal
	Smoothness float64   // the sum over the rows of their smoothness in this norm
	Chances    []float64 // each row's share of that

	sketch[T]
	rank         int // as it was asked for, or 0
	fitted       bool
	scale, ridge float64
	excess       []float64 // of each eigenvalue over Base
	along        []float64 // a vector's products with the eigenvectors

	factor           matrix.Dense[float64] // F, such that the Hessian is Base I + F F'
	tracked, product []float64             // a vector, and F' times it
}

// Block returns the width of the products that a Hessian needs. The rank 0 leaves the choice to Fit.
func Block(cols, rank int) int {
	if rank == 0 {
		rank = min(16, 1<<21/cols) // fewer where each vector takes much memory
	}
	return min(max(rank, 4), cols)
}

// NewDense returns a Hessian for the rows x cols matrix of op, whose width must be Block(cols, rank).
func NewDense[T num.Float](op *linalg.DenseOp[T], rows, cols, rank int) (*Hessian[T], error) {
	return newHessian[T](products{
		mul:      func(dst, x []float64) { linalg.DenseMul(dst, op, x) },
		mulTrans: func(dst, x []float64) { linalg.DenseMulTrans(dst, op, x) },
	}, rows, cols, rank)
}

// NewSparse is NewDense for a sparse matrix.
func NewSparse[T num.Float](op *linalg.SparseOp[T], rows, cols, rank int) (*Hessian[T], error) {
	return newHessian[T](products{
		mul:      func(dst, x []float64) { linalg.SparseMul(dst, op, x) },
		mulTrans: func(dst, x []float64) { linalg.SparseMulTrans(dst, op, x) },
	}, rows, cols, rank)
}

func newHessian[T num.Float](p products, rows, cols, rank int) (*Hessian[T], error) {
	block := Block(cols, rank)
	size, most := min(3*block, cols), min(rank, cols)
	if rank == 0 {
		if size, most = min(6*block, cols), 3*block; size == cols {
			most = cols
		}
	}
	if err := solver.Reserve(8 * (float64(2*size+block+most)*float64(cols) + float64(block)*float64(rows) + float64(size)*float64(size))); err != nil {
		return nil, err
	}
	return &Hessian[T]{
		Diagonal: make([]float64, cols), Chances: make([]float64, rows),
		sketch: newSketch[T](p, rows, cols, block, size, most), rank: rank,
		excess: make([]float64, most), along: make([]float64, most),
		factor:  matrix.Dense[float64]{Rows: cols, Data: make([]float64, cols*most)},
		tracked: make([]float64, cols), product: make([]float64, most),
	}, nil
}

// Mul sets dst = H x.
func (h *Hessian[T]) Mul(dst, x []float64) {
	v, along := h.project(x)
	for k := range along {
		along[k] *= h.excess[k]
	}
	combine(dst, h.Base, x, v, along)
}

// Solve sets dst to the inverse of H times x.
func (h *Hessian[T]) Solve(dst, x []float64) {
	v, along := h.project(x)
	for k := range along {
		along[k] *= 1/(h.Base+h.excess[k]) - 1/h.Base
	}
	combine(dst, 1/h.Base, x, v, along)
}

func (h *Hessian[T]) project(x []float64) (vectors matrix.Dense[float64], along []float64) {
	vectors, along = leading(h.basis, h.Rank), h.along[:h.Rank]
	linalg.MulVec(along, vectors, x)
	return vectors, along
}

func combine(dst []float64, alpha float64, x []float64, vectors matrix.Dense[float64], along []float64) {
	clear(dst)
	linalg.Axpy(dst, alpha, x)
	linalg.AddMulVecTrans(dst, 1, vectors, along)
}

// Track starts to follow a vector x that Move changes one element at a time. Move and Entry cost O(Rank).
func (h *Hessian[T]) Track(x []float64) {
	copy(h.tracked, x)
	clear(h.product)
	linalg.AddMulVecTrans(h.product[:h.Rank], 1, h.factor, x)
}

// Entry returns element j of H x.
func (h *Hessian[T]) Entry(j int) float64 {
	return h.Base*h.tracked[j] + linalg.Dot(h.factor.Row(j), h.product)
}

// Move adds change to element j of x.
func (h *Hessian[T]) Move(j int, change float64) {
	h.tracked[j] += change
	linalg.Axpy(h.product, change, h.factor.Row(j))
}

// SquaredNorm returns x'H x.
func (h *Hessian[T]) SquaredNorm() float64 {
	return h.Base*linalg.Dot(h.tracked, h.tracked) + linalg.Dot(h.product, h.product)
}
