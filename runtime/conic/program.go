// Package conic solves linear, quadratic and conic programs by a sparse
// primal-dual interior-point method:
//
//	minimise    x'Px/2 + Q'x + Constant
//	subject to  RowLower <= A x <= RowUpper
//	            Lower <= x <= Upper
//	            G x + H in a product of cones
//
// Solve takes a program once. New returns a Solver, which takes new values and
// solves again without allocating. Solve also has the dual simplex method, for the
// linear programs that few pivots solve. Every status that claims something is checked
// on the program as it was given, and comes with its proof.
//
// This package is for people.
package conic

import "github.com/proxgen/proxgen/runtime/matrix"

// Program is a convex program in len(Q) variables. A matrix left at its zero value
// is absent. A nil bound is infinite, so variables are free unless Lower says
// otherwise; single infinite bounds are math.Inf. Equal bounds make an equation.
type Program struct {
	// P is symmetric and positive semidefinite. Give all of it, or its upper triangle.
	P        matrix.Sparse[float64]
	Q        []float64
	Constant float64

	A                  matrix.Sparse[float64]
	RowLower, RowUpper []float64
	Lower, Upper       []float64

	// Each cone takes the next rows of G x + H. A nil H is zero.
	G     matrix.Sparse[float64]
	H     []float64
	Cones []Cone
}

// Cone is a convex cone that holds some consecutive rows v of G x + H.
type Cone struct {
	Kind Kind
	// Size is the number of rows, but the order of the matrix for Semidefinite.
	// Exponential and Power have 3 rows, and may leave it at 0.
	Size int
	// Exponent is that of a Power cone, strictly between 0 and 1.
	Exponent float64
}

// Kind is a family of cones.
type Kind uint8

// The kinds of cone. A semidefinite matrix is given by its lower triangle, row by
// row, so entry (i, j) with j <= i is v[i(i+1)/2+j]. Entries off the diagonal are
// multiplied by √2, which keeps inner products.
const (
	Zero         Kind = iota + 1 // v = 0
	Nonnegative                  // v >= 0
	SecondOrder                  // v[0] >= |v[1:]|
	Exponential                  // v[1] exp(v[0]/v[1]) <= v[2] and v[1] > 0, with its closure
	Power                        // v[0]^Exponent v[1]^(1-Exponent) >= |v[2]|, and v[0], v[1] >= 0
	Semidefinite                 // v is a symmetric matrix with no negative eigenvalue
)

// Rows returns how many rows the cone takes.
func (c Cone) Rows() int {
	switch c.Kind {
	case Exponential, Power:
		return 3
	case Semidefinite:
		return c.Size * (c.Size + 1) / 2
	}
	return c.Size
}
