package vrtos

import (
	"fmt"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
)

// whole is a term that ties all of x together. It is one block, which every row touches.
type whole struct {
	*writer
	part
	copies ir.Expr
}

func (v *writer) newWhole(p part) *whole {
	return &whole{v, p, state("wholeCopy", fmt.Sprintf("the copy of x for %v", p.terms[0]), v.size)}
}

func (w *whole) String() string { return fmt.Sprintf("the one block of %v", w.terms[0]) }

func (w *whole) families() (ir.Expr, bool) { return ir.I(1), true }

func (w *whole) members() ir.Expr { return w.size }

func (w *whole) period() ir.Expr {
	if w.swept != nil {
		return w.swept.period
	}
	return one
}

func (w *whole) eachMember(b *ir.Builder, visit func(element, period ir.Expr)) {
	b.For("j", ir.I(0), w.size, func(j ir.Expr) { visit(j, w.period()) })
}

// prox returns the argument, the step and the result of the prox.
func (w *whole) prox(b *ir.Builder, kick ir.Expr) (argument, step, x ir.Expr) {
	p := w.blockPace(b, w.period(), ir.At(w.stretch, ir.I(0))) // all elements have one scale
	argument = b.Let("v", w.argument(w.everywhere(), p, w.copies, kick))
	result := problem.ProxOf(b, w.terms, scope.Vector{{Array: w.X[0].Like(argument)}}, p.prox)
	return argument, p.prox, result[0].Stored(b, "x")
}

func (w *whole) propose(b *ir.Builder, d *draw) func() {
	_, _, x := w.prox(b, d.kickAt(w.everywhere()))
	if w.sole {
		return func() { b.Set(w.point(), x) }
	}
	move := b.Let("move", ir.Sub(x, w.point()))
	advance(b, w.copies, move)
	return func() { w.follow(b, w.everywhere(), ir.Div(one, w.period()), move) }
}

func (w *whole) restart(b *ir.Builder, from start) {
	subgradient := w.dual
	if subgradient == nil {
		subgradient = from.unmet
	}
	b.Set(w.copies, w.copyAt(from, w.everywhere(), w.period(), subgradient))
}

func (w *whole) extract(b *ir.Builder) {
	if argument, step, x := w.prox(b, zero); w.dual == nil {
		b.Set(w.X[0].View(), x)
	} else {
		b.Set(w.dual, ir.Div(ir.Sub(argument, x), step))
	}
}
