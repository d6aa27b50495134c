package pass

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
)

// simplify removes copies and dead code. With the folding that the constructors
// do, that reduces a method to what the problem needs: with H absent, PDDY
// becomes proximal gradient.
func simplify(p *ir.Program) {
	for _, f := range p.Funcs() {
		f.Body.Transform(prune)
		transformIndexed(f, func(b ir.Block, where func(*ir.Var) (mention, bool)) ir.Block { return propagateCopies(f, b, where) })
		f.Body.Transform(prune)
	}
	removeDead(p)
}

// propagateCopies replaces a local that is a mere copy by its source, if that
// stays unchanged for as long as the local is used.
func propagateCopies(f *ir.Func, b ir.Block, where func(*ir.Var) (mention, bool)) ir.Block {
	for i, s := range b {
		assign, ok := s.(*ir.Assign)
		if !ok || !isCopy(assign) {
			continue
		}
		v := ir.VarOf(assign.Dst)
		m, only := where(v)
		if !only || m.first != i || m.last == i || slices.Contains(f.Params, v) || ir.Reads(assign.Src).Touches(v) {
			continue
		}
		if uses := b[i+1 : m.last+1]; canStandIn(assign.Src, v, uses) {
			redirect(uses, v, assign.Src)
		}
	}
	return slices.DeleteFunc(slices.Clone(b), func(s ir.Stmt) bool {
		assign, ok := s.(*ir.Assign)
		return ok && assign.Dst == assign.Src
	})
}

func isCopy(s *ir.Assign) bool {
	v := ir.VarOf(s.Dst)
	if v.Class != ir.Local || !isWhole(s.Dst) {
		return false
	}
	switch src := s.Src.(type) {
	case ir.Const:
		return v.Len == nil
	case ir.Ref:
		return v.Len == nil && v.Type != ir.Object
	case ir.View:
		return src.Var.Type == v.Type && src.Reach == nil
	}
	return false
}

func canStandIn(source ir.Expr, v *ir.Var, uses ir.Block) bool {
	all, reads := ir.EffectsOf(uses...), ir.Reads(source)
	if all.Writes(v) {
		return false
	}
	stencil, inStep := false, true
	for _, a := range all.Accesses {
		view, ok := a.Place.(ir.View)
		stencil = stencil || a.Var == v && ok && view.Reach != nil
	}
	if owner := ir.VarOf(source); stencil && (owner.Class == ir.Borrowed || owner.Class == ir.Alias) {
		return false // it cannot be padded
	}
	// The last use may overwrite the source, if it does so element by element.
	if final, ok := uses[len(uses)-1].(*ir.Assign); ok && (v.Len == nil && ir.LenOf(final.Dst) == nil || final.Dst == source) {
		for _, a := range ir.Reads(final.Src).Accesses {
			inStep = inStep && (a.Var != v || v.Len == nil || a.Place == v.Expr())
		}
		if inStep {
			all = ir.EffectsOf(uses[:len(uses)-1]...)
		}
	}
	all.Jumps = false
	return !all.Conflicts(reads)
}

// removeDead removes statements whose results nothing needs, state included.
func removeDead(p *ir.Program) {
	for changed := true; changed; {
		changed = false
		live := liveVars(p)
		for _, f := range p.Funcs() {
			f.Body.Transform(func(b ir.Block) ir.Block {
				kept := slices.DeleteFunc(slices.Clone(b), func(s ir.Stmt) bool { return isDead(s, live) })
				if !slices.ContainsFunc(kept, func(s ir.Stmt) bool { _, comment := s.(*ir.Comment); return !comment }) {
					kept = nil
				}
				changed = changed || slices.ContainsFunc(b, func(s ir.Stmt) bool { return keepsAlive(s) && isDead(s, live) })
				return kept
			})
		}
	}
}

// keepsAlive reports whether s may make variables live although it is dead: those of a condition, or of the function that it invokes.
func keepsAlive(s ir.Stmt) bool {
	_, invokes := s.(*ir.Invoke)
	return invokes || target(s) == nil
}

// target returns the variable that s exists only to set, or nil.
func target(s ir.Stmt) *ir.Var {
	var v *ir.Var
	switch s := s.(type) {
	case *ir.Assign:
		if v = ir.VarOf(s.Dst); v.Class == ir.Alias || v.Type == ir.Object && !isWhole(s.Dst) {
			return nil
		}
	case *ir.Reduce:
		v = ir.VarOf(s.Dst)
	case *ir.Apply:
		v = ir.VarOf(s.Dst)
	case *ir.Declare:
		v = ir.VarOf(s.Vector)
	case *ir.Point:
		v = ir.VarOf(s.Vector)
	case *ir.Invoke:
		v = s.Func.Sets
	}
	if v == nil || v.Class == ir.Shell {
		return nil
	}
	return v
}

func isDead(s ir.Stmt, live map[*ir.Var]bool) bool {
	switch s := s.(type) {
	case *ir.If:
		return len(s.Then)+len(s.Else) == 0
	case *ir.For:
		return len(s.Body) == 0
	case *ir.Sweep:
		return len(s.Body) == 0
	}
	return target(s) != nil && !live[target(s)]
}

func liveVars(p *ir.Program) map[*ir.Var]bool {
	live := map[*ir.Var]bool{}
	needs := map[*ir.Var][]ir.Expr{} // what becomes live with each variable
	var mark func(e ir.Expr) bool
	markVar := func(v *ir.Var) {
		if v == nil || live[v] {
			return
		}
		live[v] = true
		ir.Visit(v.Len, mark)
		for _, e := range needs[v] {
			ir.Visit(e, mark)
		}
	}
	mark = func(e ir.Expr) bool {
		markVar(ir.VarOf(e))
		if view, ok := e.(ir.View); ok {
			ir.Visit(view.Reach, mark)
		}
		return true
	}
	var gather func(b ir.Block, owner *ir.Var)
	gather = func(b ir.Block, owner *ir.Var) {
		for _, s := range b {
			v := target(s)
			if v == nil {
				v = owner
			}
			s.Places(func(e *ir.Expr) {
				if do, ok := s.(*ir.Do); !ok || *e == do.Call || ir.VarOf(*e).IsField() {
					needs[v] = append(needs[v], *e)
				}
			})
			ir.EachBlock(s, func(inner *ir.Block) { gather(*inner, v) })
		}
	}
	for _, f := range p.Funcs() {
		gather(f.Body, nil)
	}
	for _, e := range needs[nil] {
		ir.Visit(e, mark)
	}
	for _, v := range p.Public() {
		markVar(v)
	}
	return live
}

// expand replaces each application of an operator by its body, which can then fuse.
func expand(p *ir.Program) {
	for _, f := range p.Funcs() {
		f.Body.Transform(func(b ir.Block) (expanded ir.Block) {
			for _, s := range b {
				if apply, ok := s.(*ir.Apply); ok {
					expanded = append(expanded, apply.Body...)
				} else {
					expanded = append(expanded, s)
				}
			}
			return expanded
		})
	}
	simplify(p)
}
