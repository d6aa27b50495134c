// Package groupwise applies a convex function, or a convex set, to each of some
// disjoint groups of a vector's elements.
//
// As in package prox, dst may be the argument itself, arithmetic is in float64,
// and only constructors of workspaces allocate. Nil weights and radii mean 1.
//
// This package is for generated code.
package groupwise

import (
	"fmt"

	"github.com/proxgen/proxgen/runtime/groups"
	"github.com/proxgen/proxgen/runtime/num"
	"github.com/proxgen/proxgen/runtime/prox"
)

// Function is a convex function of one group.
type Function struct {
	parameter float64
	value     func(z []float64, parameter float64) float64 // may reorder z
	prox      func(z []float64, t, parameter float64, w *Workspace)
	gradient  func(z []float64, parameter float64) // nil unless it is smooth
}

// Set is a convex set for one group. Cones ignore the radius.
type Set struct {
	parameter float64
	violation func(z []float64, radius, parameter float64) float64
	project   func(z []float64, radius, parameter float64, w *Workspace)
}

// Workspace is scratch memory. It serves one goroutine at a time.
type Workspace struct {
	group, spare []float64
	prox         *prox.Workspace
}

// NewWorkspace returns a workspace for groups of up to n elements.
func NewWorkspace(n int) *Workspace {
	return &Workspace{make([]float64, n), make([]float64, n), prox.NewWorkspace(n)}
}

// Value returns the sum of weights[g] times f of group g. A weight of 0 cancels an infinite value.
func Value[S, W num.Float](z []S, f Function, l *groups.Layout, weights []W, w *Workspace) float64 {
	sum := 0.0
	for g := range l.Count() {
		if weight := factorAt(weights, g); weight != 0 && len(l.Group(g)) > 0 {
			sum += weight * f.value(gather(w, z, l.Group(g)), f.parameter)
		}
	}
	return sum
}

// Values sets dst[g] to f of group g, or to 0 if that is empty.
func Values[D, S num.Float](dst []D, z []S, f Function, l *groups.Layout, w *Workspace) {
	for g := range l.Count() {
		if dst[g] = 0; len(l.Group(g)) > 0 {
			dst[g] = D(f.value(gather(w, z, l.Group(g)), f.parameter))
		}
	}
}

// Gradient sets dst to the gradient of [Value]. The function must be smooth.
func Gradient[D, S, W num.Float](dst []D, z []S, f Function, l *groups.Layout, weights []W, w *Workspace) {
	if l.MinCover() == 0 {
		clearUngrouped(dst, l)
	}
	transform(dst, z, l, w, func(g int, group []float64) {
		f.gradient(group, f.parameter)
		scale(group, factorAt(weights, g))
	})
}

// Prox sets dst to the prox at v of t times [Value].
func Prox[D, S, W num.Float](dst []D, v []S, t float64, f Function, l *groups.Layout, weights []W, w *Workspace) {
	copyUngrouped(dst, v, l)
	transform(dst, v, l, w, func(g int, group []float64) { f.prox(group, t*factorAt(weights, g), f.parameter, w) })
}

// Project sets dst to the nearest point to v whose group g lies in the set of size radius times radii[g].
func Project[D, S, W num.Float](dst []D, v []S, radius float64, s Set, l *groups.Layout, radii []W, w *Workspace) {
	copyUngrouped(dst, v, l)
	transform(dst, v, l, w, func(g int, group []float64) { s.project(group, radius*factorAt(radii, g), s.parameter, w) })
}

// Violation returns how far the worst group lies outside its set, or 0.
func Violation[S, W num.Float](z []S, radius float64, s Set, l *groups.Layout, radii []W, w *Workspace) float64 {
	worst := 0.0
	for g := range l.Count() {
		worst = max(worst, s.violation(gather(w, z, l.Group(g)), radius*factorAt(radii, g), s.parameter))
	}
	return worst
}

// transform sets each group of dst to that of v, as change leaves it.
func transform[D, S num.Float](dst []D, v []S, l *groups.Layout, w *Workspace, change func(g int, group []float64)) {
	for g := range l.Count() {
		members := l.Group(g)
		if len(members) == 0 {
			continue
		}
		group := gather(w, v, members)
		change(g, group)
		for k, m := range members {
			dst[m] = D(group[k])
		}
	}
}

func gather[S num.Float](w *Workspace, v []S, members []int32) []float64 {
	group := w.group[:len(members)]
	for k, m := range members {
		group[k] = float64(v[m])
	}
	return group
}

func copyUngrouped[D, S num.Float](dst []D, v []S, l *groups.Layout) {
	if l.MinCover() == 0 {
		num.Convert(dst[:l.Size], v)
	}
}

// clearUngrouped spares the members, since dst may still hold the argument.
func clearUngrouped[D num.Float](dst []D, l *groups.Layout) {
	for _, i := range l.Ungrouped() {
		dst[i] = 0
	}
}

func factorAt[W num.Float](factors []W, g int) float64 {
	if factors == nil {
		return 1
	}
	return float64(factors[g])
}

func scale(z []float64, factor float64) {
	for i := range z {
		z[i] *= factor
	}
}

// Check reports groups that overlap, or of which one is empty or, unless length is 0, has another length.
func Check(term string, l *groups.Layout, length int) error {
	if l.MaxCover() > 1 {
		return fmt.Errorf("the groups of %s overlap, but must not", term)
	}
	for g := range l.Count() {
		if n := len(l.Group(g)); length > 0 && n != length {
			return fmt.Errorf("group %d of %s has %d elements, but must have %d", g, term, n, length)
		} else if n == 0 {
			return fmt.Errorf("group %d of %s is empty", g, term)
		}
	}
	return nil
}
