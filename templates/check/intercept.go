package check

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// Nothing bounds the intercept, so a model proves a gap only if its slopes sum to
// zero along it. This file makes them do so.

// tangent has a slope and a height for each element of a term's argument.
type tangent struct {
	term          *term.Term
	slope, height scope.Array
}

func (c *checker) shifted() []*term.Term {
	return slices.DeleteFunc(slices.Clone(c.all), func(t *term.Term) bool { return !t.Shifted })
}

// balances reports whether balance can take every term that has the intercept.
func (c *checker) balances() bool {
	return !slices.ContainsFunc(c.shifted(), func(t *term.Term) bool { return t.Each == nil || t.Floor == nil })
}

// byIntercept sums the elements of u that share an intercept.
func (c *checker) byIntercept(name string, t *term.Term, u scope.Array) scope.Array {
	return t.Added.Adjoint(c.b, name, c.X, u)[1].Array
}

// forElements is the adjoint of byIntercept.
func (c *checker) forElements(t *term.Term, v scope.Array) scope.Array {
	return c.Argument(c.b, t, scope.Vector{c.X.Zero()[0], {Array: v.Let(c.b, "each")}})
}

// recentred returns z after a Newton step in the intercept alone. Any point will
// do for a tangent, and at this one little is left for balance to give away.
func (c *checker) recentred(t *term.Term, z scope.Array) scope.Array {
	if t.Each.Curvature == nil || len(c.shifted()) > 1 {
		return z
	}
	slope := c.byIntercept("slope", t, t.Gradient(c.b, z))
	bend := c.byIntercept("bend", t, t.Map(func(e term.Element, z ...ir.Expr) ir.Expr { return e.Curvature(z[0]) }, z))
	step := slope.With(bend, func(slope, bend ir.Expr) ir.Expr {
		if t.Convexity != nil {
			return ir.Ratio(slope, bend, ir.F(0))
		}
		return ir.Select(ir.Less(ir.Abs(slope), bend), ir.Div(slope, bend), ir.F(0)) // a long one is not to be trusted
	})
	return z.Minus(c.forElements(t, step)).Let(c.b, "recentred")
}

// balance adds the tangents that waited. The slopes of the sign that prevails are
// shrunk by mixing each tangent with its summand's floor, which also lies below the term.
func (c *checker) balance() {
	if len(c.unbalanced) == 0 {
		return
	}
	b, zero := c.b, ir.F(0)
	up, down := c.X[1].Like(zero), c.X[1].Like(zero)
	for i, u := range c.unbalanced {
		slope := u.slope.Let(b, "slope")
		c.unbalanced[i].slope, c.unbalanced[i].height = slope, u.height.Let(b, "height")
		up = up.Plus(c.byIntercept("up", u.term, slope.Each(func(e ir.Expr) ir.Expr { return ir.Max(e, zero) })))
		down = down.Plus(c.byIntercept("down", u.term, slope.Each(func(e ir.Expr) ir.Expr { return ir.Max(ir.Neg(e), zero) })))
	}
	share := func(own, other ir.Expr) ir.Expr { return ir.Select(ir.Less(other, own), ir.Div(other, own), ir.F(1)) }
	for _, u := range c.unbalanced {
		keep := scope.Map(func(e ...ir.Expr) ir.Expr { return ir.Select(ir.Less(zero, e[0]), e[1], e[2]) },
			u.slope, c.forElements(u.term, up.With(down, share)), c.forElements(u.term, down.With(up, share))).Let(b, "keep")
		mixed := u.term.Map(func(e term.Element, v ...ir.Expr) ir.Expr {
			return ir.Add(e.Floor(), ir.Mul(v[0], ir.Sub(v[1], e.Floor())))
		}, keep, u.height)
		c.model = ir.Add(c.model, mixed.Sum(b, "heights"))
		c.gradient[0].Array = c.gradient[0].Plus(u.term.Operator.Adjoint(b, "grad", u.slope.Hadamard(keep)))
	}
}

// balanceClasses adds the tangent of a multinomial loss, whose rows can only be shrunk as wholes.
func (c *checker) balanceClasses(t *term.Term) {
	b, r, k := c.b, c.at[t], t.Shape[1]
	slope, work := t.Gradient(b, r.z).Copy(b, "slope"), b.Temp("rates", ir.Mul(k, ir.Add(k, ir.I(1))))
	fall, balanced := ir.NewLocal("fall", ir.Float), ir.NewLocal("balanced", ir.Bool)
	b.Do(solverPkg.Call("BalanceClasses", ir.Out(slope.View()), ir.Out(work), k, t.Joint.Classes, t.Context.WeightsArgument(), t.Scale, r.value), fall, balanced)
	c.addTangent(t, slope, ir.Sub(r.value, fall))
	c.drift = ir.Select(balanced, ir.F(0), c.interceptDrift())
}

// interceptDrift estimates what a slope along the intercept adds to the error. It is never 0.
func (c *checker) interceptDrift() ir.Expr {
	typical := ir.F(1)
	for _, t := range c.shifted() {
		typical = ir.Add(typical, ir.Sqrt(ir.Div(c.at[t].squares, scope.Product(t.Shape))))
	}
	drift := c.gradient[1].With(c.x[1].Array, func(g, x ir.Expr) ir.Expr { return ir.Mul(ir.Abs(g), ir.Add(ir.Abs(x), typical)) })
	return ir.Max(drift.Sum(c.b, "drift"), ir.F(1e-300))
}
