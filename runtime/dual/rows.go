// Package dual steers coordinate ascent on the dual of a loss of A x plus a strongly
// convex penalty (Hsieh, Chang, Lin, Keerthi and Sundararajan, 2008). There is one
// dual for each row of A. Generated code takes the steps. This package orders the
// rows, sets aside those that rest at a bound, and takes Newton steps on the others.
// Only the constructor allocates, and BindSparse if the matrix has more entries than any before.
//
// This package is for generated code.
package dual

import (
	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/matrix"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/parallel"
	"github.com/proxgen/proxgen/runtime/sample"
)

// A random row is a miss of the cache for its entries, and one for each of its scalars.
const (
	cachedRows    = 1 << 13 // up to so many, the scalars stay in the cache
	cachedEntries = 1 << 16
	// Beyond that, neighbours are visited together, in about as many runs. That hardly slows the convergence.
	shortestRun, longestRun = 4, 32
	lookahead               = 4 // rows that pass while one is fetched
	rowCost                 = 8 // starting on a row, in entries
)

// Rows is the set of rows that sweeps still visit.
type Rows[A num.Float] struct {
	// Active lists them in rising order.
	Active []int32

	isSparse bool
	dense    matrix.Dense[A]
	sparse   matrix.Sparse[A]

	order, runs []int32
	resting     []bool
	retired     int // in this sweep
	entries     int // of the active rows
	random      sample.Random

	effort
	focus    focus
	face     face
	products products[A]
}

// NewRows prepares for a rows x cols matrix. The pool may be nil.
func NewRows[A num.Float](rows, cols int, pool *parallel.Pool) *Rows[A] {
	r := &Rows[A]{
		Active: make([]int32, rows), order: make([]int32, rows), runs: make([]int32, rows/shortestRun+2),
		resting: make([]bool, rows), focus: newFocus(rows), face: newFace(rows, cols),
	}
	r.products = products[A]{rows: r, pool: pool, partials: kernel.Buffers(min(parallel.Capacity(entryWork*rows*cols)-1, rows/16), cols+1)}
	return r
}

// BindDense borrows a.
func (r *Rows[A]) BindDense(a matrix.Dense[A]) {
	r.dense, r.passCost = a, float64(a.Rows)*float64(a.Cols+rowCost)
}

// BindSparse borrows a.
func (r *Rows[A]) BindSparse(a matrix.Sparse[A]) {
	r.sparse, r.isSparse, r.passCost = a, true, float64(len(a.Col)+rowCost*a.Rows)
	r.products.packed.reserve(a.Rows, len(a.Col))
}

// Restart forgets what earlier sweeps have shown.
func (r *Rows[A]) Restart(seed uint64) {
	r.random.Seed(seed, 0)
	r.forget()
}

// Begin starts a round of sweeps, of which the first visits every row.
func (r *Rows[A]) Begin(tolerance float64) {
	r.Active = r.Active[:len(r.resting)]
	for i := range r.Active {
		r.Active[i] = int32(i)
	}
	clear(r.resting)
	r.retired, r.entries = 0, int(r.passCost)
	r.focus.depth, r.face.allowed = 0, firstFaceSteps
	r.begin(tolerance)
}

// Shuffle draws the order of the next sweep, and returns its length. A fixed order can be far slower.
func (r *Rows[A]) Shuffle() int {
	f, rows := &r.focus, r.Active
	if f.moved, f.gains = f.moved[:0], f.gains[:0]; f.depth > 0 {
		rows = f.levels[f.depth-1].rows
	}
	n := len(rows)
	if r.order = r.order[:0]; n <= cachedRows {
		r.order = append(r.order, rows...)
		r.permute(r.order)
		return n
	}
	run := min(max(n/cachedRows, shortestRun), longestRun)
	r.runs = r.runs[:0]
	for first := -r.random.Below(run); first < n; first += run {
		r.runs = append(r.runs, int32(first))
	}
	r.permute(r.runs)
	for _, first := range r.runs {
		r.order = append(r.order, r.Active[max(first, 0):min(int(first)+run, n)]...)
	}
	return n
}

func (r *Rows[A]) permute(v []int32) {
	for k := range v {
		l := r.random.Below(k + 1)
		v[k], v[l] = v[l], v[k]
	}
}

// Visit returns row k of the sweep, and asks for a later one to be brought into the cache.
func (r *Rows[A]) Visit(k int) int { return r.visit(r.order, k) }

func (r *Rows[A]) visit(order []int32, k int) int {
	if r.entries > cachedEntries && k+3*lookahead < len(order) {
		if soon := int(order[k+lookahead]); r.isSparse {
			kernel.Prefetch(r.sparse.RowStart[order[k+3*lookahead]:][:1])
			col, val := r.sparse.Row(soon)
			kernel.Prefetch(col)
			kernel.Prefetch(val)
		} else {
			kernel.Prefetch(r.dense.Row(soon))
		}
	}
	return int(order[k])
}

// Retire leaves row i out of the other sweeps of this round.
func (r *Rows[A]) Retire(i int) {
	r.resting[i] = true
	r.retired++
}

func (r *Rows[A]) dropRetired() {
	if r.retired == 0 {
		return
	}
	kept := 0
	for _, i := range r.Active {
		if r.Active[kept] = i; !r.resting[i] {
			kept++
		}
	}
	r.Active, r.retired = r.Active[:kept], 0
	r.entries = r.cost(r.Active)
}

// cost returns the work of one product with the listed rows and one with their transpose.
func (r *Rows[A]) cost(rows []int32) int {
	if !r.isSparse {
		return len(rows) * (r.dense.Cols + rowCost)
	}
	sum := rowCost * len(rows)
	for _, i := range rows {
		sum += r.sparse.RowStart[i+1] - r.sparse.RowStart[i]
	}
	return sum
}

// Dot returns the product of row i with x.
func (r *Rows[A]) Dot(i int, x []float64) float64 {
	if !r.isSparse {
		return kernel.Dot(r.dense.Row(i), x)
	}
	col, val := r.sparse.Row(i)
	return kernel.RisingDot(col, val, x)
}

// Add adds alpha times row i to dst.
func (r *Rows[A]) Add(dst []float64, alpha float64, i int) {
	if !r.isSparse {
		kernel.Axpy(dst, alpha, r.dense.Row(i))
		return
	}
	col, val := r.sparse.Row(i)
	kernel.RisingAxpy(dst, alpha, col, val)
}
