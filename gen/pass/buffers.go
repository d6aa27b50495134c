package pass

import (
	"slices"
	"sort"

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

// life is the span of statements in which a temporary is needed.
type life struct {
	v *ir.Var
	span
}

func (a *allocator) function(f *ir.Func) []*ir.Var {
	if used, done := a.used[f]; done {
		return used
	}
	taken := map[*ir.Var]*calendar{} // by buffer
	calendarOf := func(buffer *ir.Var) *calendar {
		if taken[buffer] == nil {
			taken[buffer] = &calendar{buffer: buffer}
		}
		return taken[buffer]
	}
	lives := livesIn(f, func(at int, callee *ir.Func) {
		for _, buffer := range a.function(callee) {
			calendarOf(buffer).book(span{at, at})
		}
	})
	alike := map[extent][]*calendar{} // in the order of a.buffers
	for _, b := range a.buffers {
		alike[extentOf(b)] = append(alike[extentOf(b)], calendarOf(b))
	}
	for _, l := range lives {
		kind := extentOf(l.v)
		i := slices.IndexFunc(alike[kind], func(c *calendar) bool { return c.isFree(l.span) })
		if i < 0 {
			b := &ir.Var{Name: l.v.Name, Scratch: true, Class: ir.Derived, Type: l.v.Type, Len: l.v.Len}
			i, a.buffers, alike[kind] = len(alike[kind]), append(a.buffers, b), append(alike[kind], calendarOf(b))
		}
		l.v.Buffer = alike[kind][i].buffer
		alike[kind][i].book(l.span)
	}
	a.used[f] = slices.DeleteFunc(slices.Clone(a.buffers), func(b *ir.Var) bool { return taken[b].booked == nil })
	return a.used[f]
}

// extent is what temporaries must have in common to share a buffer.
type extent struct {
	ir.Type
	length ir.Expr
}

func extentOf(v *ir.Var) extent { return extent{v.Type, v.Len} }

// calendar says when a function needs a buffer.
type calendar struct {
	buffer *ir.Var
	booked []span // in order, and apart
}

// after returns the place of the first booking that does not end before s.
func (c *calendar) after(s span) int {
	return sort.Search(len(c.booked), func(i int) bool { return c.booked[i].last >= s.first })
}

func (c *calendar) isFree(s span) bool {
	i := c.after(s)
	return i == len(c.booked) || !c.booked[i].meets(s)
}

func (c *calendar) book(s span) { c.booked = slices.Insert(c.booked, c.after(s), s) }

// livesIn returns the life of each temporary in f. One that enters a loop lives until the loop ends.
func livesIn(f *ir.Func, invoked func(at int, callee *ir.Func)) []*life {
	var lives, touched []*life // touched has one entry for each mention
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
			of[v] = &life{v, span{first: now}}
			lives = append(lives, of[v])
		}
		of[v].last = now
		touched = append(touched, of[v])
	}
	visit := func(e *ir.Expr) { ir.Visit(*e, func(e ir.Expr) bool { note(ir.VarOf(e)); return true }) }
	var scan func(b ir.Block)
	scan = func(b ir.Block) {
		for _, s := range b {
			now++
			start := now
			first := len(touched)
			s.Places(visit)
			ir.EachBlock(s, func(inner *ir.Block) { scan(*inner) })
			switch s := s.(type) {
			case *ir.Invoke:
				invoked(now, s.Func)
			case *ir.For, *ir.While:
				plain := isPlainLoop(s)
				for _, l := range touched[first:] {
					if l.first <= start || plain {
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
