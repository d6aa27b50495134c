package pass

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
)

// pipeline pairs long sweeps that only a stencil keeps from fusing. The second
// then follows the first at the stencil's distance, and finds its data in the cache.
// It runs once buffers are assigned, since those may tie two temporaries together.
func pipeline(p *ir.Program) {
	runner := (&ir.Var{Name: "pipeline", Class: ir.Derived, Type: ir.Object, GoType: ir.Runtime("parallel").Type("Pipeline")}).Expr()
	for _, f := range p.Funcs() {
		f.Body.Transform(func(b ir.Block) ir.Block {
			var first *ir.Launch
			for _, s := range b {
				second, isLaunch := s.(*ir.Launch)
				switch {
				case !isLaunch && !onScalars(s), isLaunch && (!canWait(second) || second.Round != nil):
					first = nil
				case !isLaunch:
				case first == nil || lag(first, second) == nil:
					first = second
				default:
					chain(runner, first, second)
					first = nil
				}
			}
			return b
		})
	}
}

// canWait reports whether a launch can be handed to a runner.
func canWait(l *ir.Launch) bool { return l.Threaded && len(l.Results) == 0 }

// chain has the last of the launches hand them all to the runner.
func chain(runner ir.Expr, launches ...*ir.Launch) {
	earlier, last := launches[:len(launches)-1], launches[len(launches)-1]
	for _, l := range earlier {
		l.Deferred = true
	}
	last.Follows, last.Lag, last.Pipeline = earlier, lag(launches...), runner
}

// onScalars reports whether s has nothing to do with vectors or calls.
func onScalars(s ir.Stmt) bool {
	switch s.(type) {
	case *ir.Comment, *ir.Declare:
		return true
	case *ir.Assign:
		return !touchesVectors(ir.EffectsOf(s))
	}
	return false
}

// lag returns how far apart two elements may be that two of the launches both touch,
// with a write, or nil if there is no such bound or no need for one.
func lag(launches ...*ir.Launch) ir.Expr {
	var reaches []ir.Expr
	for i, second := range launches {
		for _, first := range launches[:i] {
			more, bounded := reachesBetween(first, second)
			if !bounded {
				return nil
			}
			for _, reach := range more {
				if reach != nil && !slices.Contains(reaches, reach) {
					reaches = append(reaches, reach)
				}
			}
		}
	}
	if len(reaches) == 0 {
		return nil
	}
	return ir.Max(reaches[0], reaches[1:]...)
}

func reachesBetween(first, second *ir.Launch) (reaches []ir.Expr, bounded bool) {
	if first.Len != second.Len || first.Kernel == second.Kernel || readsVectorsEarly(second) {
		return nil, false
	}
	for _, x := range first.Vectors {
		for _, y := range second.Vectors {
			a, writesA := argument(x)
			b, writesB := argument(y)
			if a.Var.Class == ir.Alias || b.Var.Class == ir.Alias {
				return nil, false
			}
			if a.Var != b.Var || !writesA && !writesB {
				continue
			}
			from, to := unshifted(a), unshifted(b)
			if from.Var == nil || to.Var == nil || from != to && !ir.Disjoint(from, to) {
				return nil, false
			}
			reaches = append(reaches, a.Reach, b.Reach)
		}
	}
	return reaches, true
}

// readsVectorsEarly reports whether l has a scalar argument that comes from a vector. It
// would be computed before the launches that l follows have run.
func readsVectorsEarly(l *ir.Launch) bool {
	return slices.ContainsFunc(l.Scalars, func(e ir.Expr) bool { return touchesVectors(ir.Reads(e)) })
}

func touchesVectors(e ir.Effects) bool {
	return slices.ContainsFunc(e.Accesses, func(a ir.Access) bool { return a.Var.Len != nil })
}

// argument returns the storage behind an argument of a launch, and whether that is written.
func argument(e ir.Expr) (ir.View, bool) {
	out, written := e.(ir.Output)
	view := out.View
	if !written {
		view = e.(ir.View)
	}
	if view.Var.Buffer != nil {
		view.Var = view.Var.Buffer
	}
	return view, written
}

// unshifted returns the view that a stencil's view was shifted from, or the zero View if that is not known.
func unshifted(v ir.View) ir.View {
	switch {
	case v.Reach == nil:
		return v
	case v.Moved == nil:
		return ir.View{}
	}
	return ir.View{Var: v.Var, Offset: ir.Sub(v.Offset, v.Moved), Len: v.Len}
}
