package check

import (
	"math"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// Where there is no solution, the iterates of a splitting run off along a ray
// that proves it. The ray is only a candidate: what is claimed is tested, and
// holds exactly once each entry of the operators is changed by a share of cancels.
const (
	cancels = 1e-10 // a sum this small beside its summands is zero
	faint   = 1e-8  // an element of a ray this small beside the greatest is noise
	clearly = 1e-6  // an inequality must hold by this share of its summands
)

// seekRays writes the tests for infeasible and unbounded problems, where the terms allow those.
func (c *checker) seekRays() {
	for k := range c.Variables(c.X) {
		c.emptyR(k)
	}
	infeasible, unbounded := c.writeInfeasible(), c.writeUnbounded()
	if infeasible == nil && unbounded == nil {
		return
	}
	b := c.b
	b.If(b.Get("doubts", ir.Method(c.Monitor, "Doubts").Returning(ir.Bool)), func() {
		if infeasible != nil {
			b.If(ir.Less(ir.Method(c.Monitor, "Tolerance"), ir.Max(c.field("Violation"), c.field("Unmet"))), func() { b.Invoke(infeasible) })
		}
		if unbounded != nil {
			b.Invoke(unbounded)
		}
	})
}

// rare returns the builder of a function that runs seldom, and in full precision.
func (c *checker) rare(name, doc string) *ir.Builder {
	b := c.Func(name, doc)
	b.Elem, b.Func.Cold = ir.Float, true
	c.Spend(b, ir.F(1))
	return b
}

// change returns how far v has moved since b last asked.
func (c *checker) change(b *ir.Builder, name string, v scope.Vector) scope.Vector {
	earlier := c.StateLike(v, name, "at the last search for a ray")
	earlier.Set(c.Restart, v)
	ray := v.Minus(earlier).Let(b, "ray")
	earlier.Set(b, v)
	return ray
}

// denoised returns v without its faint elements, and its greatest element; weights make the elements comparable.
func denoised(b *ir.Builder, v, weights scope.Vector) (scope.Vector, ir.Expr) {
	sizes, greatest := v.Hadamard(weights).Each(func(_ int, a scope.Array) scope.Array { return a.Each(ir.Abs) }), ir.F(0)
	for _, block := range sizes {
		greatest = greater(greatest, block.Max(b, "greatest"))
	}
	return v.Each(func(i int, a scope.Array) scope.Array {
		return zeroUnless(a, sizes[i].Array, a.Like(ir.Mul(ir.F(faint), greatest)))
	}).Let(b, "clean"), greatest
}

// zeroUnless keeps the elements of a whose size is above limit.
func zeroUnless(a, size, limit scope.Array) scope.Array {
	return scope.Map(func(e ...ir.Expr) ir.Expr { return ir.Select(ir.LessEq(e[1], e[2]), ir.F(0), e[0]) }, a, size, limit)
}

// scrambled multiplies the elements by numbers that are scattered over [-1, 1].
// What an operator makes of that shows the size of the summands in its product, and never more.
func scrambled(b *ir.Builder, a scope.Array) scope.Array {
	if a.Shape == nil {
		return a
	}
	i := ir.Add(ir.Position{Len: a.Size()}, ir.F(1))
	turns := ir.Mul(i, ir.Add(ir.F(math.Phi), ir.Mul(ir.F(math.Sqrt2/16), ir.Sqrt(i))))
	return a.Like(a.Stored(b, "plain")).Times(ir.Sub(ir.Mul(ir.F(2), ir.Sub(turns, ir.Floor(turns))), ir.F(1)))
}

// rowNorms returns those of the matrix of t, or else the norm of its operator.
func rowNorms(t *term.Term) ir.Expr {
	if m := t.Matrix(); m != nil {
		return ir.Sqrt(m.Spread("RowsSpread", m.RowSquares()))
	}
	return ir.Sqrt(t.Maps().RoughSquaredNorm())
}

func (c *checker) conclude(b *ir.Builder) {
	b.Do(ir.Method(c.Monitor, "Conclude", ir.Symbol{Pkg: solverPkg, Name: "Infeasible"}))
}
