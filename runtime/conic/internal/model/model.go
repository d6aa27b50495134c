// Package model holds a conic program in the one form that presolve and the
// interior-point method share.
package model

import (
	"math"

	"github.com/proxgen/proxgen/runtime/matrix"
)

// Program is: minimise x'Px/2 + Q'x + Constant, with Lower <= x <= Upper. The first
// len(RowLower) rows of A x lie between RowLower and RowUpper. The others, plus H,
// lie in the cones. Nothing is left out: an absent bound is infinite, and a matrix
// without entries still has its shape and its row starts.
type Program struct {
	P        matrix.Sparse[float64] // both triangles
	Q        []float64
	Constant float64

	A                  matrix.Sparse[float64]
	RowLower, RowUpper []float64
	Lower, Upper       []float64
	H                  []float64 // one for each row in a cone
	Cones              []Cone
}

// Crossed reports whether some pair of bounds leaves no number.
func Crossed(lower, upper []float64) bool {
	for i, l := range lower {
		if l > upper[i] || math.IsInf(l, 1) || math.IsInf(upper[i], -1) {
			return true
		}
	}
	return false
}

// Cone holds the next Rows rows.
type Cone struct {
	Kind     Kind
	Rows     int
	Order    int     // of a semidefinite matrix
	Exponent float64 // of a power cone
}

// Kind is a family of cones that bounds cannot express. Package conic defines them.
type Kind uint8

// The kinds.
const (
	SecondOrder Kind = iota
	Exponential
	Power
	Semidefinite
)

// Point is x with its multipliers. At a solution P X + Q + A'Y + W = 0. Y has one
// for each row of A and W one for each variable, positive at an upper bound and
// negative at a lower one. On the rows of a cone, -Y lies in the dual cone.
type Point struct {
	X, Y, W []float64
}

// NewPoint returns a point of zeros for p.
func NewPoint(p *Program) Point {
	n, m := len(p.Q), p.A.Rows
	all := make([]float64, 2*n+m)
	return Point{X: all[:n:n], Y: all[n : n+m : n+m], W: all[n+m:]}
}

// Claim is what a point is meant to prove.
type Claim uint8

// The claims.
const (
	Optimal    Claim = iota // X, Y and W solve the program
	Infeasible              // A'Y + W = 0, and the bounds and H weighted by them sum below 0; X means nothing
	Unbounded               // X is a ray that the constraints allow, with P X = 0 and Q'X < 0; Y and W mean nothing
)
