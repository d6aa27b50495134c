// Package activeset solves quadratic programs by the dual active-set method of
// Goldfarb and Idnani (1983). Like Arnström, Bemporad and Axehill (2022), it keeps a
// factor of the working set's own matrix, and takes proximal rounds where the
// objective has no curvature.
//
// A System holds all that follows from the matrices, and a Solver all that follows
// from the vectors, so new vectors never touch a factorisation.
//
// This package is for generated code.
package activeset

import (
	"math"
	"slices"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/kkt"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// Role says what a block's matrix K is to the program.
type Role uint8

// The roles.
const (
	Squares    Role = iota // the Hessian has K' diag(weights) K, times a scale
	Symmetric              // the Hessian has K, times a scale
	Ranges                 // each row of K x lies between two bounds
	Equalities             // and they are the same, whatever the data
)

type block struct {
	role    Role
	a       matrix.Sparse[float64]
	tooLong bool      // to be written down
	weights []float64 // nil for ones
	scale   float64
	pairs   []pair // one for each row of a, if some of the caller's are folded
	given   int    // the caller's rows

	first      int       // of its rows among the constraints
	single     bool      // every row has one entry
	transposed []float64 // a full copy, if that is quicker to multiply by
}

func (b *block) constrains() bool { return b.role >= Ranges }

// System is the Hessian H and the rows of a program. It factorises
//
//	[ H + A' S A   A' ]
//	[ A            0  ]
//
// where A holds the equalities. The diagonal S changes no solution, and lets the
// factorisation do without pivoting. Vectors of this size are called joint: they hold
// the unknowns and the multipliers of A, each at its place in the order of elimination.
type System struct {
	unknowns int
	blocks   []block

	rows        matrix.Sparse[float64] // of all constraints, whose columns are places
	borrows     bool                   // those are the one block that has any, and no copy
	inverseNorm []float64              // of each row
	place       []int32                // of each unknown
	equalities  []equality
	simple      []int32 // the rows that hold one unknown

	factor
	curvature  []float64 // by place, the diagonal of H + A' S A; typical where that is 0
	compliance []float64 // by place, about the diagonal of the inverse
	scales     []float64 // holds those two and inverseNorm
	freedom    int       // the unknowns less the independent equalities
	flat       bool      // some direction has no curvature, so the factor has a ridge

	planned, factored bool
	version           int // counts the factorisations
	folds             int // and the changes of pairs
}

// equality is a row of A.
type equality struct {
	row, place int32
	stiffness  float64 // its entry of S
	dependent  bool    // on earlier ones, so it is treated as any other row
}

// NewSystem returns a system with a block for each role.
func NewSystem(unknowns int, roles ...Role) *System {
	s := &System{unknowns: unknowns, blocks: make([]block, len(roles))}
	for k, role := range roles {
		s.blocks[k] = block{role: role, scale: 1}
	}
	return s
}

// Set gives a block the entries of f.
func (s *System) Set(block int, f kkt.Form) {
	a, known := kkt.Entries(f, math.MaxInt32)
	b := &s.blocks[block]
	if b.given = a.Rows; b.role == Ranges && known {
		if pairs := fold(&a); !slices.Equal(pairs, b.pairs) {
			b.pairs, s.planned = pairs, false
			s.folds++
		}
	}
	if b.tooLong = !known; s.differs(b, a) {
		b.a = a
	}
}

// Copy is Set for a matrix whose zeros count as entries. It allocates nothing if the pattern is
// the last one. A matrix without rows stands for one that was too large to write down.
func (s *System) Copy(block int, a matrix.Sparse[float64]) {
	b := &s.blocks[block]
	if b.tooLong = a.Rows == 0; s.differs(b, a) {
		b.a = matrix.Sparse[float64]{
			Rows: a.Rows, Cols: a.Cols,
			RowStart: append(b.a.RowStart[:0], a.RowStart...), Col: append(b.a.Col[:0], a.Col...), Val: append(b.a.Val[:0], a.Val...),
		}
	}
}

// differs compares a with the matrix of b, and notes what it would outdate.
func (s *System) differs(b *block, a matrix.Sparse[float64]) bool {
	pattern := slices.Equal(b.a.RowStart, a.RowStart) && slices.Equal(b.a.Col, a.Col) && b.a.Rows == a.Rows
	if pattern && slices.Equal(b.a.Val, a.Val) {
		return false
	}
	s.planned, s.factored = s.planned && pattern, false
	return true
}

// Weigh sets the weights of a block of Squares.
func (s *System) Weigh(block int, weights []float64) {
	if b := &s.blocks[block]; !slices.Equal(b.weights, weights) {
		copy(b.weights, weights)
		s.factored = false
	}
}

// Scale sets the factor on a block of the Hessian.
func (s *System) Scale(block int, scale float64) {
	if b := &s.blocks[block]; b.scale != scale {
		b.scale, s.factored = scale, false
	}
}

// gatherRows copies the values of the constraints.
func (s *System) gatherRows() {
	s.rows.Val = s.rows.Val[:0]
	for k := range s.blocks {
		b := &s.blocks[k]
		if !b.constrains() {
			continue
		}
		if s.borrows {
			s.rows.Val = b.a.Val
		} else {
			s.rows.Val = append(s.rows.Val, b.a.Val...)
		}
		for i := range b.a.Rows {
			col, val := b.a.Row(i)
			squares := 0.0
			if b.transposed == nil {
				squares = kernel.Dot(val, val)
			} else {
				column, stride := b.transposed[i:], b.a.Rows
				for e, v := range val[:len(col)] {
					column[int(col[e])*stride], squares = v, squares+v*v
				}
			}
			s.inverseNorm[b.first+i] = 1 / max(math.Sqrt(squares), leastNorm)
		}
	}
}

// leastNorm stands in for that of an empty row.
const leastNorm = 1e-150

// evaluate sets z to the value of every row at the joint vector w.
func (s *System) evaluate(z, w []float64) {
	for k := range s.blocks {
		b := &s.blocks[k]
		if !b.constrains() {
			continue
		}
		z := z[b.first:][:b.a.Rows]
		first := s.rows.RowStart[b.first]
		switch col, val := s.rows.Col[first:], s.rows.Val[first:]; {
		case b.transposed != nil:
			clear(z)
			addRows(z, b.transposed, len(z), w[:s.unknowns])
		case b.single:
			col, val = col[:len(z)], val[:len(z)]
			for i := range z {
				z[i] = val[i] * w[col[i]]
			}
		default:
			for i := range z {
				z[i] = s.dot(b.first+i, w)
			}
		}
	}
}

// dot returns the value of row i at the joint vector w.
func (s *System) dot(i int, w []float64) (sum float64) {
	col, val := s.rows.Row(i)
	if len(col) > shortRow {
		return kernel.SparseDot(col, val, w)
	}
	for e, j := range col {
		sum += val[e] * w[j]
	}
	return sum
}

// shortRow is the length up to which a loop in place beats the call of a kernel.
const shortRow = 12

// spread adds alpha times row i to the joint vector w.
func (s *System) spread(w []float64, alpha float64, i int) {
	first, end := s.rows.RowStart[i], s.rows.RowStart[i+1]
	col, val := s.rows.Col[first:end], s.rows.Val[first:end]
	for e, j := range col {
		w[j] += alpha * val[e]
	}
}

// magnitude is dot over absolute values, to which its rounding is proportional.
func (s *System) magnitude(i int, w []float64) (sum float64) {
	col, val := s.rows.Row(i)
	for e, j := range col {
		sum += math.Abs(val[e] * w[j])
	}
	return sum
}

// scatter sets the unknowns of the joint vector w to sign times x.
func (s *System) scatter(w []float64, sign float64, x []float64) {
	if s.full {
		kernel.Scale(w, sign, x)
		return
	}
	for j, at := range s.place {
		w[at] = sign * x[j]
	}
}

// gather sets x to the unknowns of the joint vector w.
func (s *System) gather(x, w []float64) {
	if s.full {
		copy(x, w)
		return
	}
	for j, at := range s.place {
		x[j] = w[at]
	}
}
