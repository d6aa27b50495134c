// Package basis restates a linear model in coordinates that keep its digits.
//
// Columns such as times, or powers of the year, lie so near each other and the
// constant that products with them cancel, and no method can tell where the optimum
// is. A Change centres and orthogonalises them in twice the precision, once, and the
// solver works on the result. With z = A x + c,
//
//	x = origin + turn w,  c = level + c' - mean' x,  z - b = A' w + c' - b'.
//
// Data that needs none of this is left as it is. Only Dense and Sparse allocate.
//
// This package is for generated code.
package basis

import (
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/solver"
)

// Loss says what a loss does with its targets.
type Loss uint8

// The kinds of loss.
const (
	OfLabels    Loss = iota // the targets must stay as they are
	OfNumbers               // any finite target will do in a row of no weight
	OfResiduals             // and only z - b counts
)

// Penalty says how the other terms depend on x.
type Penalty uint8

// The kinds of penalty.
const (
	ByElement Penalty = iota // x must stay as it is
	ByNorm                   // x may be rotated
	None                     // any basis will do
)

// Change is the change of coordinates for one matrix. The zero value changes nothing.
type Change[T num.Float] struct {
	width     int // the columns of x
	intercept bool
	loss      Loss
	penalty   Penalty

	// What is empty is left out of the formulas above.
	mean, level, origin []float64
	turn, back          []float64 // row-major; back is the inverse
	stale               bool      // the solver's point was in another basis

	rows    design[T] // as the solver sees them
	weights []T
	sample  sample
	flat    float64 // 0 until it is known

	entries, targets []T
	sparse           matrix.Sparse[T]
	work             [3][]float64
	result, current  point[T]
}

// point is x and its intercept.
type point[T num.Float] struct{ x, intercept []T }

// Configure describes the model. x has a row of width elements for each column of the matrix.
func (c *Change[T]) Configure(width int, intercept bool, loss Loss, penalty Penalty) {
	c.width, c.intercept, c.loss, c.penalty = width, intercept, loss, penalty
}

// Dense returns the matrix and the targets that the solver is to use. Weights may be nil.
func (c *Change[T]) Dense(a matrix.Dense[T], targets, weights []T) (matrix.Dense[T], []T) {
	targets = c.fit(design[T]{dense: a}, targets, weights)
	return c.rows.dense, targets
}

// Sparse is Dense for a sparse matrix.
func (c *Change[T]) Sparse(a matrix.Sparse[T], targets, weights []T) (matrix.Sparse[T], []T) {
	targets = c.fit(design[T]{sparse: a}, targets, weights)
	return c.rows.sparse, targets
}

// Moves reports whether the solver's coordinates are not those of the user.
func (c *Change[T]) Moves() bool { return len(c.mean)+len(c.level)+len(c.origin)+len(c.turn) > 0 }

// Result returns the solver's point in the user's coordinates, until the next call.
func (c *Change[T]) Result(x, intercept []T) ([]T, []T) { return c.restored(c.result, x, intercept) }

// Current is Result with storage of its own.
func (c *Change[T]) Current(x, intercept []T) ([]T, []T) { return c.restored(c.current, x, intercept) }

func (c *Change[T]) restored(dst point[T], x, intercept []T) ([]T, []T) {
	if !c.Moves() {
		return x, intercept
	}
	toUser(c, dst, x, intercept)
	return dst.x, dst.intercept
}

// Enter takes a point of the user's into the solver's coordinates.
func (c *Change[T]) Enter(x, intercept []T) {
	if c.Moves() {
		copy(c.current.x, x)
		copy(c.current.intercept, intercept)
		toSolver(c, x, intercept, c.current)
	}
}

// Round moves the solver's point to where it lies once Result has rounded it.
func (c *Change[T]) Round(x, intercept []float64) {
	if c.Moves() {
		toUser(c, c.current, x, intercept)
		toSolver(c, x, intercept, c.current)
	}
}

// Leave takes the solver's point into the user's coordinates, before the data changes.
func (c *Change[T]) Leave(x, intercept []T) {
	if c.Moves() {
		toUser(c, c.current, x, intercept)
		copy(x, c.current.x)
		copy(intercept, c.current.intercept)
		c.forget()
		c.stale = true
	}
}

// Return undoes Leave once the data has changed, and reports whether the point's
// coordinates have. A solver that has no point yet starts at zero in any basis.
func (c *Change[T]) Return(x, intercept []T, warm bool) bool {
	moved := c.stale || c.Moves()
	if c.stale = false; warm {
		c.Enter(x, intercept)
	} else if moved {
		clear(x)
		clear(intercept)
	}
	return moved
}

func (c *Change[T]) forget() {
	c.mean, c.level, c.origin, c.turn = c.mean[:0], c.level[:0], c.origin[:0], c.turn[:0]
}

// Visit returns the visitor for a solver's own pieces of state. In a checkpoint, x is
// always the user's, so here v visits that. If v loads nothing else, it becomes the point.
func (c *Change[T]) Visit(v solver.Visitor, x, intercept []T) solver.Visitor {
	if !c.Moves() {
		return v
	}
	toUser(c, c.current, x, intercept)
	visitVector(v, "x", c.current.x)
	if c.intercept {
		visitVector(v, "xIntercept", c.current.intercept)
	}
	if solver.Restarts(v) {
		toSolver(c, x, intercept, c.current)
	}
	return turned{v}
}

func visitVector[T num.Float](v solver.Visitor, name string, values []T) {
	switch values := any(values).(type) {
	case []float64:
		v.Float64s(name, values)
	case []float32:
		v.Float32s(name, values)
	}
}

// turned renames the pieces that depend on the basis.
type turned struct{ solver.Visitor }

func rename(name string) string {
	switch name {
	case "x", "best", "xIntercept", "bestIntercept":
		return "basis." + name
	}
	return name
}

func (t turned) Float64s(name string, v []float64) { t.Visitor.Float64s(rename(name), v) }
func (t turned) Float32s(name string, v []float32) { t.Visitor.Float32s(rename(name), v) }
func (t turned) Float(name string, v *float64)     { t.Visitor.Float(rename(name), v) }
func (t turned) Restarts() bool                    { return solver.Restarts(t.Visitor) }
