// Package covariance minimises -log det X plus the sum of max(lower[i,j] X[i,j],
// upper[i,j] X[i,j]) over symmetric X, of which the graphical lasso is the best known case.
//
// The dual maximises log det W over lower <= W <= upper, and W is then the inverse
// of X. Each column of W is maximised over in turn (Friedman, Hastie and Tibshirani,
// 2008). W has a block for each connected component of the entries whose bounds
// exclude 0 (Mazumder and Hastie, 2012). Nothing allocates after the constructor.
//
// This package is for generated code.
package covariance

import (
	"math"

	"github.com/proxgen/proxgen/runtime/internal/kernel"
	"github.com/proxgen/proxgen/runtime/internal/thin"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/solver"
)

// Ascent is block coordinate ascent on the dual. Its exported matrices are n x n.
type Ascent struct {
	// The caller sets the bounds, and a positive semidefinite matrix within them, and then calls Split.
	Lower, Upper, Centre []float64
	// Inverse is W, as of the last Read.
	Inverse []float64

	n          int
	members    []int32 // of all components, one after another
	components []component
	seen       []bool

	packedW, packedBeta []float64
	pivots              []float64 // one over the diagonal of X, in the order of members
	column              column
}

// component is a diagonal block. Row j of beta regresses variable j on the others.
type component struct {
	members []int32
	w, beta thin.Block
	pivots  []float64
}

// NewAscent prepares for matrices of order n.
func NewAscent(n int) *Ascent {
	all := kernel.Buffers(6, n*n)
	return &Ascent{
		Lower: all[0], Upper: all[1], Centre: all[2], Inverse: all[3], packedW: all[4], packedBeta: all[5],
		n: n, members: make([]int32, 0, n), components: make([]component, 0, n), seen: make([]bool, n),
		pivots: make([]float64, n), column: newColumn(n),
	}
}

// Split makes the bounds symmetric, as X is, and finds the components.
func (a *Ascent) Split() {
	n := a.n
	for _, m := range [...][]float64{a.Lower, a.Upper, a.Centre} {
		for i := range n {
			for j := range i {
				mean := m[i*n+j]/2 + m[j*n+i]/2
				m[i*n+j], m[j*n+i] = mean, mean
			}
		}
	}
	clear(a.seen)
	a.members, a.components = a.members[:0], a.components[:0]
	used := 0
	for root := range n {
		if a.seen[root] {
			continue
		}
		first := len(a.members)
		a.members, a.seen[root] = append(a.members, int32(root)), true
		for next := first; next < len(a.members); next++ {
			row := int(a.members[next]) * n
			for j, seen := range a.seen {
				if !seen && (a.Lower[row+j] > 0 || a.Upper[row+j] < 0) {
					a.members, a.seen[j] = append(a.members, int32(j)), true
				}
			}
		}
		size := len(a.members) - first
		a.components = append(a.components, component{
			a.members[first:], thin.Rows(a.packedW[used:], size, size), thin.Rows(a.packedBeta[used:], size, size), a.pivots[first:][:size],
		})
		used += size * size
	}
}

// Restart starts from x, and from Inverse if warm. W must be positive definite and within
// the bounds, so it lies as far from Centre towards Inverse, or else towards a diagonal, as they allow.
func Restart[T num.Float](a *Ascent, x []T, warm bool) {
	n := a.n
	for i := range n {
		warm = warm && a.Inverse[i*n+i] > 0 && num.Finite(a.Inverse[i*n+i])
	}
	if !warm {
		clear(a.Inverse)
		for i := range n {
			a.Inverse[i*n+i] = a.Upper[i*n+i]
		}
	}
	for _, c := range a.components {
		share := a.feasibleShare(c)
		for p, i := range c.members {
			row, w, beta := int(i)*n, c.w.Row(p), c.beta.Row(p)
			for q, j := range c.members {
				at := row + int(j)
				w[q] = a.Centre[at] + share*(a.Inverse[at]-a.Centre[at])
				if beta[q] = -float64(x[at]) / float64(x[row+int(i)]); !warm || !num.Finite(beta[q]) {
					beta[q] = 0
				}
			}
			w[p], beta[p] = a.Upper[row+int(i)], 0
			c.pivots[p] = w[p]
		}
	}
}

func (a *Ascent) feasibleShare(c component) float64 {
	share := 1.0
	for _, i := range c.members {
		for _, j := range c.members {
			at := int(i)*a.n + int(j)
			if to, from := a.Inverse[at], a.Centre[at]; to > a.Upper[at] {
				share = min(share, (a.Upper[at]-from)/(to-from))
			} else if to < a.Lower[at] {
				share = min(share, (a.Lower[at]-from)/(to-from))
			}
		}
	}
	return max(share, 0)
}

// Sweep maximises over every column once. It returns an estimate of the relative error, which is
// +Inf if some column allows no positive definite W, and its work in products of two n x n matrices.
func (a *Ascent) Sweep(monitor *solver.Monitor) (estimate, work float64) {
	a.column.work = 0
	change, objective := 0.0, float64(a.n)
	for _, c := range a.components {
		for p := range c.members {
			if p%columnsPerPoll == columnsPerPoll-1 && monitor.Interrupted() {
				break
			}
			change += a.maximise(c, p)
			objective += math.Log(c.pivots[p]) // its sum is a little below log det W
		}
	}
	if estimate = change / math.Abs(objective); math.IsNaN(estimate) {
		estimate = math.Inf(1)
	}
	return estimate, a.column.work / math.Pow(float64(a.n), 3)
}

// Read sets x and Inverse. An entry of x is the mean of what its two columns make it.
func Read[T num.Float](x []T, a *Ascent) {
	clear(x)
	clear(a.Inverse)
	for _, c := range a.components {
		for p, i := range c.members {
			row := int(i) * a.n
			for q, j := range c.members {
				x[row+int(j)] = T(0 - (c.beta.Row(p)[q]/c.pivots[p]+c.beta.Row(q)[p]/c.pivots[q])/2)
				a.Inverse[row+int(j)] = c.w.Row(p)[q]
			}
			if c.pivots[p] > 0 { // else nothing bounds this entry, and the check will say so
				x[row+int(i)] = T(1 / c.pivots[p])
			} else {
				x[row+int(i)] = 1
			}
		}
	}
}

// State visits W and the regressions.
func (a *Ascent) State(name string, v solver.Visitor) {
	v.Float64s(name+".inverse", a.Inverse)
	v.Float64s(name+".w", a.packedW)
	v.Float64s(name+".beta", a.packedBeta)
	v.Float64s(name+".pivots", a.pivots)
}
