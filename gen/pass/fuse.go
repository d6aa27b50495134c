package pass

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
)

// fuse joins element-wise statements over one range into one sweep over memory,
// moving other statements out of the way where their order does not matter. A
// temporary that lives within one sweep then needs no storage.
func fuse(p *ir.Program) {
	for _, f := range p.Funcs() {
		f.Body.Transform(func(b ir.Block) ir.Block { return fuseBlock(b, f.Cold) })
		f.Body.Walk(func(s ir.Stmt) {
			if sweep, ok := s.(*ir.Sweep); ok {
				sweep.Formulas = copyOf(sweep.Body)
				sweep.Body = forward(sweep.Body)
			}
		})
	}
	removeDead(p)
}

// A statement joins a sweep that lies at most mostBetween statements back, and holds fewer than
// mostFused. It tries mostTried of them. Only an objective of very many terms meets these limits, which keep the pass linear.
const mostBetween, mostFused, mostTried = 96, 128, 12

func fuseBlock(b ir.Block, cold bool) ir.Block {
	var done []*scheduled
	numbers := map[*ir.Var]int{}
	for _, s := range b {
		sweep := asSweep(s)
		if sweep == nil {
			done = append(done, schedule(s, numbers))
			continue
		}
		next, joined := schedule(sweep, numbers), false
		_, stays := s.(*ir.Prefetch) // its place is its timing
		for i, tried := len(done)-1, 0; i >= max(len(done)-mostBetween, 0) && tried < mostTried && !joined && !stays; i-- {
			if earlier, ok := done[i].stmt.(*ir.Sweep); ok && len(earlier.Body) < mostFused && compatible(earlier, sweep, cold) {
				done, joined = join(done, i, next)
				tried++
			}
		}
		if !joined {
			done = append(done, next)
		}
	}
	fused := make(ir.Block, len(done))
	for i, s := range done {
		fused[i] = s.stmt
	}
	return fused
}

func asSweep(s ir.Stmt) *ir.Sweep {
	var n ir.Expr
	switch s := s.(type) {
	case *ir.Assign:
		n = ir.LenOf(s.Dst)
	case *ir.Reduce:
		n = ir.LenOf(s.Src)
	case *ir.Prefetch:
		n = ir.LenOf(s.View)
	}
	if n == nil {
		return nil
	}
	return &ir.Sweep{Len: n, Body: ir.Block{s}}
}

func compatible(a, b *ir.Sweep, cold bool) bool {
	if cold { // copy and clear read better than a loop
		return a.Len == b.Len && builtin(a.Body[0], false) == nil && builtin(b.Body[0], false) == nil
	}
	return a.Len == b.Len && vectorisable(a) == vectorisable(b)
}

// join merges next into the sweep at place i, if what lies between allows it.
func join(done []*scheduled, i int, next *scheduled) ([]*scheduled, bool) {
	if done[i].mayClash(next) && !done[i].effects.Interleaves(next.effects) {
		return done, false
	}
	var before []*scheduled
	after := []*scheduled{done[i]}
	for _, s := range done[i+1:] {
		switch {
		case !slices.ContainsFunc(after, s.conflicts):
			before = append(before, s)
		case s.conflicts(next):
			return done, false
		default:
			after = append(after, s)
		}
	}
	done[i].absorb(next)
	return append(append(done[:i], before...), after...), true
}

// copyOf returns the assignments and reductions of a sweep, as statements of their own.
func copyOf(body ir.Block) (formulas ir.Block) {
	for _, s := range body {
		switch s := s.(type) {
		case *ir.Assign:
			formulas = append(formulas, new(*s))
		case *ir.Reduce:
			formulas = append(formulas, new(*s))
		}
	}
	return formulas
}

// forward keeps what a sweep stores and reads again in a local, and drops stores that it overwrites.
func forward(body ir.Block) (result ir.Block) {
	values := map[ir.Expr]ir.Expr{}
	type use struct {
		place ir.Expr
		write bool
	}
	last := map[use]int{} // the last statement with each
	for i := range body {
		ir.EachAccess(body[i:i+1], func(a ir.Access) { last[use{a.Place, a.Write}] = i })
	}
	for i, s := range body {
		switch s := s.(type) {
		case *ir.Assign:
			s.Src = ir.Substitute(s.Src, values)
		case *ir.Reduce:
			s.Src = ir.Substitute(s.Src, values)
		}
		store, ok := s.(*ir.Assign)
		if !ok {
			result = append(result, s)
			continue
		}
		read, overwritten := last[use{store.Dst, false}] > i, last[use{store.Dst, true}] > i
		if read {
			if _, literal := store.Src.(ir.Const); !literal {
				lane := ir.NewLocal(partName(store.Dst.(ir.View)), ir.TypeOf(store.Dst))
				result = append(result, &ir.Assign{Dst: lane, Src: store.Src})
				store.Src = lane
			}
			values[store.Dst] = store.Src
		}
		if !overwritten {
			result = append(result, store)
		}
	}
	return result
}
