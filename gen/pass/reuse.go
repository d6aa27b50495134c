package pass

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
)

// reuse carries the product of an operator with a state vector from one iteration
// to the next. Where a loop computes L'y and L'd, and then sets y to a linear
// combination of y and d, the same combination of the products is the next L'y.
func reuse(p *ir.Program) {
	for _, f := range p.Funcs() {
		for _, s := range slices.Clone(f.Body) {
			loop, ok := s.(*ir.For)
			for j := 0; ok && j < len(loop.Body) && len(loop.Body) <= longestReused; j++ {
				if entry := carry(p, loop, j); entry != nil {
					f.Body = slices.Insert(f.Body, slices.Index(f.Body, s), entry)
					j = -1
				}
			}
		}
	}
}

// longestReused bounds the statements of a loop, so that very many terms leave the pass linear.
const longestReused = 256

// carry takes statement j out of the loop if it can be carried, and then returns
// what must run before the loop.
func carry(p *ir.Program, loop *ir.For, j int) ir.Stmt {
	first, ok := loop.Body[j].(*ir.Apply)
	if !ok || !isWhole(first.Src) || ir.VarOf(first.Src).Class != ir.State {
		return nil
	}
	state, product := ir.VarOf(first.Src), ir.VarOf(first.Dst)
	update, at := updateOf(loop.Body, state)
	if update == nil || at < j || !ir.IsLinear(update) {
		return nil
	}
	products, known := map[*ir.Var]ir.Expr{state: first.Dst}, 0
	for k, s := range loop.Body {
		if other, ok := s.(*ir.Apply); ok && other != first && other.Operator == first.Operator &&
			other.Adjoint == first.Adjoint && isWhole(other.Src) && ir.VarOf(other.Src).IsTemporary() && staysTrue(loop.Body, k) {
			products[ir.VarOf(other.Src)], known = other.Dst, k
		}
	}
	next := ir.Rewrite(update, func(e ir.Expr) ir.Expr {
		view, isView := e.(ir.View)
		if isView && products[view.Var] == nil {
			ok = false
		}
		if isView {
			return products[view.Var]
		}
		return nil
	})
	lastUse, _ := lastMention(loop.Body, product)
	end := max(at, known, lastUse) + 1
	if !ok || ir.EffectsOf(loop.Body...).Jumps || ir.EffectsOf(loop.Body[j+1:]...).Writes(product) {
		return nil
	}
	for _, a := range ir.Reads(update).Accesses {
		if a.Var != state && ir.EffectsOf(loop.Body[at:end]...).Writes(a.Var) {
			return nil
		}
	}

	loop.Body = slices.Insert(loop.Body, end, ir.Stmt(&ir.Assign{Dst: first.Dst, Src: next}))
	loop.Body = slices.Delete(loop.Body, j, j+1)
	product.Class = ir.State
	product.Doc = "carried from the last iteration"
	fresh := (&ir.Var{Name: product.Name + "Fresh", Class: ir.State, Type: ir.Bool, Doc: "whether " + product.Name + " fits " + state.Name}).Expr()
	expire := func() ir.Stmt { return &ir.Assign{Dst: fresh, Src: ir.B(false)} }
	for _, other := range p.Funcs() {
		other.Body.Transform(func(b ir.Block) (marked ir.Block) {
			for k, s := range b {
				marked = append(marked, s)
				if writesItself(s, state) && !slices.Contains(loop.Body, s) && (k+1 == len(b) || !writesItself(b[k+1], state)) {
					marked = append(marked, expire())
				}
			}
			return marked
		})
	}
	p.Restart.Body = append(ir.Block{expire()}, p.Restart.Body...) // the operator may have changed
	return &ir.If{Cond: ir.Not(fresh), Then: ir.Block{first, &ir.Assign{Dst: fresh, Src: ir.B(true)}}}
}

// staysTrue reports whether the product that statement k computes holds to the end of b.
func staysTrue(b ir.Block, k int) bool {
	apply, later := b[k].(*ir.Apply), ir.EffectsOf(b[k+1:]...)
	return !later.Writes(ir.VarOf(apply.Src)) && !later.Writes(ir.VarOf(apply.Dst))
}

// writesItself reports whether s writes v, other than through a block or function of its own.
func writesItself(s ir.Stmt, v *ir.Var) bool {
	switch s := s.(type) {
	case *ir.Assign, *ir.Do:
		return ir.EffectsOf(s).Writes(v)
	case *ir.Invoke:
		return slices.ContainsFunc(s.Args, func(e ir.Expr) bool { return ir.Reads(e).Writes(v) })
	}
	return false
}

// updateOf returns the formula, on whole vectors, by which b sets state, and the
// place where that ends. It may be done in several slices that follow one formula.
func updateOf(b ir.Block, state *ir.Var) (formula ir.Expr, at int) {
	covered := ir.I(0)
	for i, s := range b {
		if !ir.EffectsOf(s).Writes(state) {
			continue
		}
		assign, ok := s.(*ir.Assign)
		if !ok {
			return nil, 0
		}
		dst, ok := assign.Dst.(ir.View)
		whole := ir.Rewrite(assign.Src, func(e ir.Expr) ir.Expr {
			if view, isView := e.(ir.View); isView {
				ok = ok && view.Offset == dst.Offset && view.Var.Len == state.Len
				return view.Var.Expr()
			}
			return nil
		})
		if !ok || dst.Offset != covered || formula != nil && whole != formula {
			return nil, 0
		}
		formula, at, covered = whole, i, ir.Add(covered, dst.Len)
	}
	if covered != state.Len {
		return nil, 0
	}
	return formula, at
}
