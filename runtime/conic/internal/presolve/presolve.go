// Package presolve removes the rows and variables of a program that need no
// solver, and turns an answer of what is left into one of the whole.
//
// The reductions are those of Andersen and Andersen, "Presolving in linear
// programming" (1995), that fill next to nothing. Each is undone without asking
// which bounds hold with equality, so it serves interior points too.
package presolve

import (
	"math"

	"github.com/proxgen/proxgen/runtime/conic/internal/model"
	"github.com/proxgen/proxgen/runtime/matrix"
)

// Reduction is a smaller program, and the way back from it.
type Reduction struct {
	// Program may have no rows or no variables. If a few rows were found to
	// contradict each other, it holds only those, and no objective.
	Program *model.Program

	rows, columns []int32 // the places that Program's have in the original
	steps         []step
}

// Reduce returns nil if there is nothing to remove. It does not write to p.
func Reduce(p *model.Program) *Reduction {
	if model.Crossed(p.Lower, p.Upper) || model.Crossed(p.RowLower, p.RowUpper) || p.A.Rows >= math.MaxInt32 || len(p.A.Val) >= math.MaxInt32/8 {
		return nil
	}
	w := newWork(p)
	w.settle()
	if w.conflict == nil && w.mergeParallels() {
		w.settle()
	}
	if w.conflict == nil && w.substituteFree() {
		w.settle()
	}
	if w.conflict != nil {
		w.isolateConflict()
	} else if !w.changed {
		return nil
	}
	return w.extract()
}

// settle looks again at each row and column that has changed, until none has.
func (w *work) settle() {
	// A long chain of reductions may pass a long row again and again, for little gain.
	const mostPasses = 30
	w.budget = mostPasses * (len(w.val) + len(w.rows) + len(w.columns))
	for w.budget > 0 && len(w.rowQueue.waiting)+len(w.columnQueue.waiting) > 0 {
		for _, j := range w.columnQueue.take() {
			if w.columns[j].queued = false; !w.columns[j].removed {
				w.reduceColumn(j)
			}
		}
		for _, i := range w.rowQueue.take() {
			if w.rows[i].queued = false; !w.rows[i].removed {
				w.reduceRow(i)
			}
			if w.conflict != nil {
				return
			}
		}
	}
}

// isolateConflict leaves only the rows that contradict each other. The solver
// then finds the proof in a tiny program, where rounding cannot hide it.
func (w *work) isolateConflict() {
	for i := range w.rows {
		w.rows[i].removed = true
	}
	for j := range w.columns {
		w.columns[j].removed, w.columns[j].cost = true, 0
	}
	for _, i := range w.conflict {
		w.rows[i].removed = false
		for e := range w.inRow(i) {
			w.columns[w.col[e]].removed = false
		}
	}
	w.constant, w.h, w.cones = 0, nil, nil
	w.p = matrix.Sparse[float64]{RowStart: make([]int, len(w.columns)+1)}
}

// Restore fills full from a point of the reduced program that makes the claim.
func (r *Reduction) Restore(full, reduced model.Point, claim model.Claim) {
	clear(full.X)
	clear(full.Y)
	clear(full.W)
	for k, j := range r.columns {
		full.X[j], full.W[j] = reduced.X[k], reduced.W[k]
	}
	for k, i := range r.rows {
		full.Y[i] = reduced.Y[k]
	}
	p := point{full, claim}
	for k := len(r.steps) - 1; k >= 0; k-- {
		r.steps[k].undo(p)
	}
}

// A step undoes one reduction: it turns a point of the program after it into
// one of the program before it.
type step interface{ undo(p point) }

// point is an answer on its way back.
type point struct {
	model.Point
	claim model.Claim
}

// level returns a bound or an offset as the claim sees it. A ray sees only whether it is finite.
func (p point) level(v float64) float64 {
	if p.claim == model.Unbounded && !math.IsInf(v, 0) {
		return 0
	}
	return v
}

func (p point) levels(b interval) interval { return interval{p.level(b.lower), p.level(b.upper)} }

// slope returns a part of the objective's gradient as the claim sees it.
func (p point) slope(v float64) float64 {
	if p.claim != model.Optimal {
		return 0
	}
	return v
}
