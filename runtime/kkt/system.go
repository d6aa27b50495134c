// Package kkt assembles and factorises the linear systems of second-order and
// splitting methods. Their matrix is a sum of blocks, each K'WK for a linear map
// K and a diagonal W, or a given symmetric matrix.
//
// Plan chooses among a dense, a banded, a row-space and a sparse factorisation,
// by the real sizes and patterns. Nothing allocates after Plan.
//
// This package is for generated code.
package kkt

import (
	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/parallel"
)

// Role says what a block stands for.
type Role uint8

// The roles.
const (
	// Model is K'WK for a term whose slope the caller supplies.
	Model Role = iota
	// Squares is K'WK for a quadratic term of the objective.
	Squares
	// Symmetric is a quadratic term of the objective whose form is its matrix.
	Symmetric
)

type block struct {
	Form
	planned Form // the form that the plan was made for
	given   Form // the form before any Turn
	grouped *grouped
	role    Role
	rows    int
	factor  float64   // multiplies the weights
	weights []float64 // of each row
	natural []float64 // the weight at which a row counts as much as the rest of the matrix
	work    []float64
	stale   bool // the weights or entries changed since the Gram product was taken
	place   int  // of its first row among the unknowns, if its rows are kept there; else 0
}

// System is a matrix and a right-hand side. One Newton step is Weigh for each
// block, Factor, Linearize, Push for each Model, and Solve.
type System struct {
	n          int
	ridge      float64
	blocks     []block
	pool       *parallel.Pool
	scheme     scheme
	cost       cost
	work, pass float64 // what has been done, and a product with all blocks and their adjoints
	delicate   bool    // the factorisation may have lost many digits
	loaded     bool    // the scheme has seen the present entries

	metric   []float64 // the scale of the matrix's diagonal
	gradient []float64 // of the quadratic terms
	// These have an element for each unknown, and then one for each kept row.
	rhs, solution, previous, residual []float64
}

// scheme is one way to factorise.
type scheme interface {
	factor(s *System) bool
	solve(x []float64)
}

// New returns a system of n unknowns with blocks of the given roles. The pool may be nil.
//
// Ridge times the metric is added to the matrix. Steps are then those of a
// proximal method, which has the same solutions and needs no full rank.
func New(n int, ridge float64, pool *parallel.Pool, roles ...Role) *System {
	s := &System{n: n, ridge: ridge, pool: pool, blocks: make([]block, len(roles)), metric: make([]float64, n), gradient: make([]float64, n)}
	for i, role := range roles {
		s.blocks[i].role = role
	}
	return s
}

// Set gives block i its form. Plan must follow.
func (s *System) Set(i int, f Form) {
	b := &s.blocks[i]
	b.Form, b.given, b.factor, b.stale, s.loaded = f, f, 1, true, false
	if b.grouped, _ = f.(*grouped); b.grouped != nil {
		b.Form, b.given = b.grouped.Form, b.grouped.plain
	}
	if b.rows, _ = f.shape(); b.rows != len(b.weights) {
		b.weights, b.natural, b.work = make([]float64, b.rows), make([]float64, b.rows), make([]float64, b.rows)
	}
}

// Columns returns how many columns SetColumn is to fill in block i, whose form came from Unknown.
func (s *System) Columns(i int) int {
	if d, ok := s.blocks[i].Form.(*dense[float64]); ok {
		return d.a.Cols
	}
	return 0
}

// SetColumn fills column j of block i.
func (s *System) SetColumn(i, j int, column []float64) {
	a := s.blocks[i].Form.(*dense[float64]).a
	for r, v := range column {
		a.Row(r)[j] = v
	}
	s.blocks[i].stale, s.loaded = true, false
}

// Weigh sets the weights of block i, which may not be negative.
func (s *System) Weigh(i int, weights []float64) {
	copy(s.blocks[i].weights, weights)
	s.blocks[i].stale = true
}

// Scale multiplies block i by factor, in place of any earlier factor. Its Gram product stays cached.
func (s *System) Scale(i int, factor float64) { s.blocks[i].factor = factor }

// Apply sets dst to the map of block i at x.
func (s *System) Apply(dst []float64, i int, x []float64) { s.blocks[i].given.mul(dst, x) }

// AddAdjoint adds the adjoint map of block i at y to dst.
func (s *System) AddAdjoint(dst []float64, i int, y []float64) {
	s.blocks[i].given.addMulTrans(dst, 1, y)
}

// Factor factorises the matrix, and reports whether it was finite.
func (s *System) Factor() bool {
	s.delicate = len(s.rhs) > s.n
	ok := s.scheme.factor(s)
	s.loaded = true
	return ok
}

// Passes returns the work of solves and cached Gram products since the last call, in
// products with all blocks and their adjoints.
func (s *System) Passes() float64 {
	passes := s.work / s.pass
	s.work = 0
	return passes
}

// FactorPasses returns the work of one Factor, in the units of Passes.
func (s *System) FactorPasses() float64 { return s.cost.factor / s.pass }

// Curve sets dst to the matrix of the quadratic terms times x, and returns its product with x.
func (s *System) Curve(dst, x []float64) float64 {
	clear(dst)
	for i := range s.blocks {
		if s.blocks[i].role != Model {
			s.addProduct(dst, i, x)
		}
	}
	return kernel.Dot(dst, x)
}

// addProduct adds block i times x to dst.
func (s *System) addProduct(dst []float64, i int, x []float64) {
	b := &s.blocks[i]
	if gram := s.gram(i); gram != nil {
		kernel.AddMulVecTrans(dst[:gram.Cols], b.factor, kernel.View(*gram), x[:gram.Rows])
		return
	}
	if b.mul(b.work, x); b.role == Symmetric {
		kernel.Axpy(dst, b.factor, b.work)
		return
	}
	for r, w := range b.weights {
		b.work[r] *= w
	}
	b.addMulTrans(dst, b.factor, b.work)
}

// Linearize takes the gradient at x of the quadratic terms, given that at 0, and
// returns how much their value has risen from there.
func (s *System) Linearize(x, gradientAtZero []float64) float64 {
	curved := s.Curve(s.gradient, x)
	kernel.Axpy(s.gradient, 1, gradientAtZero)
	s.clearRHS()
	return curved/2 + kernel.Dot(gradientAtZero, x)
}

func (s *System) clearRHS() {
	kernel.Scale(s.rhs, -1, s.gradient)
	clear(s.rhs[s.n:])
}

// AddGradient adds the gradient of further terms, for the next Solve.
func (s *System) AddGradient(g []float64) { kernel.Axpy(s.rhs, -1, g) }

// Push says, for the next Solve, that the slope of block i will be slope + push +
// W K step. Only push may be as large as the weights are.
func (s *System) Push(i int, slope, push []float64) {
	b := &s.blocks[i]
	if b.place == 0 {
		copy(b.work, slope)
		kernel.Axpy(b.work, 1, push)
		b.addMulTrans(s.rhs, -1, b.work)
		return
	}
	b.addMulTrans(s.rhs, -1, slope)
	for r, v := range push {
		s.rhs[b.place+r] = -v * b.softness(r)
	}
}

// softness is the inverse of a weight, kept finite.
func (b *block) softness(r int) float64 { return 1 / max(b.factor*b.weights[r], 1e-290) }

// Solve sets step so that the gradient and the slopes add up to zero.
func (s *System) Solve(step []float64) {
	s.work += s.cost.solve
	copy(s.solution, s.rhs)
	s.scheme.solve(s.solution)
	if s.delicate {
		s.refine()
	}
	copy(step, s.solution[:s.n])
	copy(s.residual[s.n:], s.rhs[s.n:]) // for Change
	s.clearRHS()
}

// Change sets dst to K step for block i and the last Solve. Where a weight is
// large, it keeps the digits that the new slope depends on.
func (s *System) Change(dst []float64, i int) {
	b := &s.blocks[i]
	b.mul(dst, s.solution)
	if b.place == 0 {
		return
	}
	for r := range dst {
		if b.factor*b.weights[r] > b.natural[r] {
			dst[r] = s.residual[b.place+r] + s.solution[b.place+r]*b.softness(r)
		}
	}
}
