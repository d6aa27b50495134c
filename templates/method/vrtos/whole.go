package vrtos

import (
	"fmt"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
)

// whole is a term that ties all of x together. It is one block, which every row touches.
type whole struct {
	w *writer
	part
	copies ir.Expr
}

func (v *writer) newWhole(p part) *whole {
	return &whole{v, p, state("wholeCopy", fmt.Sprintf("the copy of x for %v", p.terms[0]), v.size)}
}

func (e *whole) String() string { return fmt.Sprintf("the one block of %v", e.terms[0]) }

func (e *whole) families() (ir.Expr, bool) { return ir.I(1), true }

func (e *whole) members() ir.Expr { return e.w.size }

func (e *whole) period() ir.Expr {
	if e.w.swept != nil {
		return e.w.swept.period
	}
	return one
}

func (e *whole) eachMember(b *ir.Builder, visit func(element, period ir.Expr)) {
	b.For("j", ir.I(0), e.w.size, func(j ir.Expr) { visit(j, e.period()) })
}

// prox returns the argument, the step and the result of the prox.
func (e *whole) prox(b *ir.Builder, kick ir.Expr) (argument, step, x ir.Expr) {
	w := e.w
	p := w.blockPace(b, e.period(), ir.At(w.stretch, ir.I(0))) // all elements have one scale
	argument = b.Let("v", w.argument(w.everywhere(), p, e.copies, kick))
	result := problem.ProxOf(b, e.terms, scope.Vector{{Array: w.X[0].Like(argument)}}, p.prox)
	return argument, p.prox, result[0].Stored(b, "x")
}

func (e *whole) propose(b *ir.Builder, d *draw) func() {
	w := e.w
	_, _, x := e.prox(b, d.kickAt(w.everywhere()))
	if w.sole {
		return func() { b.Set(w.point(), x) }
	}
	move := b.Let("move", ir.Sub(x, w.point()))
	advance(b, e.copies, move)
	return func() { w.follow(b, w.everywhere(), ir.Div(one, e.period()), move) }
}

func (e *whole) restart(b *ir.Builder, from start) {
	subgradient := e.dual
	if subgradient == nil {
		subgradient = from.unmet
	}
	b.Set(e.copies, e.w.copyAt(from, e.w.everywhere(), e.period(), subgradient))
}

func (e *whole) extract(b *ir.Builder) {
	if argument, step, x := e.prox(b, zero); e.dual == nil {
		b.Set(e.w.X[0].View(), x)
	} else {
		b.Set(e.dual, ir.Div(ir.Sub(argument, x), step))
	}
}
