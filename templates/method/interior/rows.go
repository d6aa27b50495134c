package interior

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/system"
	"github.com/proxgen/proxgen/templates/term"
)

// rows is what every part has: a block of the system.
type rows struct {
	m        *writer
	term     *term.Term
	loss     bool // the rows are the argument of the term, which may then give them a scale
	block, n ir.Expr
	z, dz    ir.Expr
	natural  ir.Expr
}

func (m *writer) newRows(t *term.Term, block, n ir.Expr) *rows {
	r := &rows{m: m, term: t, block: block, n: n}
	r.z, r.dz = r.field(ir.Derived, "Z", "the rows of "+t.String()), r.field(ir.Derived, "Dz", "")
	r.natural = r.field(ir.Derived, "Natural", "the ratio of the scale of their duals to their own")
	return r
}

func (r *rows) common() *rows { return r }

func (r *rows) ownWeights(b *ir.Builder) ir.Expr {
	if !r.loss {
		return zero
	}
	return system.LossWeights(b, r.term)
}

func (r *rows) field(class ir.Class, name, doc string) ir.Expr {
	return system.Vector(class, r.term.Label()+name, doc, r.n)
}

func (r *rows) stored(b *ir.Builder, name string, e ir.Expr) ir.Expr {
	return system.Stored(b, name, r.n, e)
}

func (r *rows) sum(b *ir.Builder, name string, e ir.Expr) ir.Expr {
	return scope.NewArray([]ir.Expr{r.n}, e).Sum(b, name)
}

// model gives the block its weights, and the slopes slope + push at a step of 0.
func (r *rows) model(b *ir.Builder, weights, slope, push ir.Expr) {
	weights, slope, push = r.stored(b, "weights", weights), r.stored(b, "slope", slope), r.stored(b, "push", push)
	b.Do(r.m.Call("Weigh", r.block, weights))
	b.Do(r.m.Call("Push", r.block, slope, push))
}

// push is model with the weights as they are.
func (r *rows) push(b *ir.Builder, slope, push ir.Expr) {
	b.Do(r.m.Call("Push", r.block, r.stored(b, "slope", slope), r.stored(b, "push", push)))
}

// regularisation returns the inverse of the greatest weight of a row. Keeping weights
// below so many times the natural one keeps the rest of the matrix from being lost
// in their rounding. Steps are then those of a proximal method on the duals
// (Friedlander and Orban, 2012).
func (r *rows) regularisation(times float64) ir.Expr {
	return ir.Div(ir.Div(ir.F(1/times), r.m.level), r.natural)
}
