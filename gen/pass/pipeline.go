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
				case !isLaunch && !onScalars(s), isLaunch && (!second.Threaded || len(second.Results) > 0):
					first = nil
				case !isLaunch:
				case first == nil || lag(first, second) == nil:
					first = second
				default:
					first.Deferred = true
					second.Follows, second.Lag, second.Pipeline = first, lag(first, second), runner
					first = nil
				}
			}
			return b
		})
	}
}

// onScalars reports whether s has nothing to do with vectors or calls.
func onScalars(s ir.Stmt) bool {
	switch s.(type) {
	case *ir.Comment, *ir.Declare:
		return true
	case *ir.Assign:
		return !slices.ContainsFunc(ir.EffectsOf(s).Accesses, func(a ir.Access) bool { return a.Var.Len != nil })
	}
	return false
}

// lag returns how far apart two elements may be that the launches both touch,
// with a write, or nil if there is no such bound or no need for one.
func lag(first, second *ir.Launch) (lag ir.Expr) {
	if first.Len != second.Len || first.Kernel == second.Kernel {
		return nil
	}
	for _, e := range second.Scalars { // they are computed before the first launch has run
		if !onScalars(&ir.Assign{Dst: ir.NewLocal("", ir.Float), Src: e}) {
			return nil
		}
	}
	var reaches []ir.Expr
	for _, x := range first.Vectors {
		for _, y := range second.Vectors {
			a, writesA := argument(x)
			b, writesB := argument(y)
			if a.Var.Class == ir.Alias || b.Var.Class == ir.Alias {
				return nil
			}
			if a.Var != b.Var || !writesA && !writesB {
				continue
			}
			from, to := unshifted(a), unshifted(b)
			if from.Var == nil || to.Var == nil || from != to && !ir.Disjoint(from, to) {
				return nil
			}
			for _, reach := range []ir.Expr{a.Reach, b.Reach} {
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
