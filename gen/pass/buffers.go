package pass

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
)

// assignBuffers gives each temporary that is left a buffer in the solver.
// Temporaries of one type and length share it, unless their lives overlap.
func assignBuffers(p *ir.Program) {
	a := &allocator{used: map[*ir.Func][]*ir.Var{}}
	for _, f := range p.Funcs() {
		a.function(f)
	}
}

type allocator struct {
	buffers []*ir.Var
	used    map[*ir.Func][]*ir.Var // with those of the functions that it invokes
}

// life is a span of statements, numbered in the order of the text.
type life struct {
	v           *ir.Var
	first, last int
}

func (a *allocator) function(f *ir.Func) []*ir.Var {
	if used, done := a.used[f]; done {
		return used
	}
	taken := map[*ir.Var][]life{} // by buffer
	lives := livesIn(f, func(at int, callee *ir.Func) {
		for _, buffer := range a.function(callee) {
			taken[buffer] = append(taken[buffer], life{buffer, at, at})
		}
	})
	for _, l := range lives {
		i := slices.IndexFunc(a.buffers, func(b *ir.Var) bool {
			return b.Type == l.v.Type && b.Len == l.v.Len &&
				!slices.ContainsFunc(taken[b], func(t life) bool { return t.first <= l.last && l.first <= t.last })
		})
		if i < 0 {
			i = len(a.buffers)
			a.buffers = append(a.buffers, &ir.Var{Name: l.v.Name, Scratch: true, Class: ir.Derived, Type: l.v.Type, Len: l.v.Len})
		}
		l.v.Buffer = a.buffers[i]
		taken[l.v.Buffer] = append(taken[l.v.Buffer], *l)
	}
	a.used[f] = slices.DeleteFunc(slices.Clone(a.buffers), func(b *ir.Var) bool { return taken[b] == nil })
	return a.used[f]
}

// livesIn returns the life of each temporary in f. One that enters a loop lives until the loop ends.
func livesIn(f *ir.Func, invoked func(at int, callee *ir.Func)) []*life {
	var lives []*life
	now, of := 0, map[*ir.Var]*life{}
	var note func(v *ir.Var)
	note = func(v *ir.Var) {
		if v == nil {
			return
		}
		if note(v.Owner); !v.IsTemporary() {
			return
		}
		if of[v] == nil {
			of[v] = &life{v: v, first: now}
			lives = append(lives, of[v])
		}
		of[v].last = now
	}
	var scan func(b ir.Block)
	scan = func(b ir.Block) {
		for _, s := range b {
			now++
			start := now
			exprs, blocks := s.Parts()
			for _, e := range exprs {
				ir.Visit(*e, func(e ir.Expr) bool { note(ir.VarOf(e)); return true })
			}
			for _, inner := range blocks {
				scan(*inner)
			}
			switch s := s.(type) {
			case *ir.Invoke:
				invoked(now, s.Func)
			case *ir.For, *ir.While:
				for _, l := range lives {
					if l.last >= start && (l.first <= start || isPlainLoop(s)) {
						l.first, l.last = min(l.first, start), now
					}
				}
			}
		}
	}
	scan(f.Body)
	return lives
}

// isPlainLoop reports whether s is a loop of assignments alone. It may be a sweep
// that was not vectorised, whose temporaries all live through every round.
func isPlainLoop(s ir.Stmt) bool {
	loop, ok := s.(*ir.For)
	return ok && !slices.ContainsFunc(loop.Body, func(s ir.Stmt) bool { _, ok := s.(*ir.Assign); return !ok })
}
