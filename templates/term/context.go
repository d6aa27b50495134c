package term

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/scope"
)

// Context is one use of a term.
type Context struct {
	*scope.Scope
	Term  *spec.Term
	Shape []ir.Expr // of the argument

	labels, least, greatest ir.Expr
}

// Size returns the number of elements of the argument.
func (c *Context) Size() ir.Expr { return scope.Product(c.Shape) }

// Number returns a ScalarField or ElementField, or nil if it was left out.
func (c *Context) Number(name string) ir.Expr {
	arg := c.Term.Args[name]
	if arg == nil {
		return nil
	}
	i := slices.IndexFunc(c.Term.Kind.Fields, func(f spec.Field) bool { return f.Name == name })
	return c.Scope.Number(arg.Number, c.Term.Kind.Fields[i].Range, "the "+name+" of "+c.Term.Kind.Name)
}

// Target returns the target as it was given, checked against allowed.
func (c *Context) Target(allowed spec.Range) ir.Expr {
	return c.Scope.Number(*c.Term.Target, allowed, "the target of "+c.Term.Kind.Name)
}

// Weights returns the View of the term's weights as they were given, or nil if it has none.
func (c *Context) Weights() ir.Expr {
	if c.Term.Weights == nil {
		return nil
	}
	return c.Scope.Number(*c.Term.Weights, spec.NonNegative, "weights")
}

// WeightsArgument is Weights for a function of the runtime, which takes nil for none.
func (c *Context) WeightsArgument() ir.Expr {
	if w := c.Weights(); w != nil {
		return w
	}
	return ir.NilVector(c.Elem)
}

// LeastWeight returns the least of the weights, or 1.
func (c *Context) LeastWeight() ir.Expr { return c.extreme(&c.least, "Least", c.Prepare.Min) }

// GreatestWeight returns the greatest of the weights, or 1.
func (c *Context) GreatestWeight() ir.Expr { return c.extreme(&c.greatest, "Greatest", c.Prepare.Max) }

func (c *Context) extreme(field *ir.Expr, name string, reduce func(string, ir.Expr) ir.Expr) ir.Expr {
	if c.Term.Weights == nil {
		return ir.F(1)
	}
	if *field == nil {
		*field = c.Derive(c.Prepare, c.Term.Weights.Data.GoName+name, "", reduce(name, c.Weights()))
	}
	return *field
}

// elementWeights returns a weight for each element, or the literal 1.
func (c *Context) elementWeights() ir.Expr {
	given := c.Weights()
	if given == nil {
		return ir.F(1)
	}
	if len(c.Term.Weights.Data.Shape) == len(c.Shape) {
		return given
	}
	spread, width := c.Derived(c.Term.Weights.Data.GoName+"Spread", "each row's weight, for each of its elements", c.Size()), scope.Product(c.Shape[1:])
	c.Prepare.For("row", ir.I(0), c.Shape[0], func(row ir.Expr) {
		c.Prepare.Set(ir.Slice(spread, ir.Mul(row, width), width), ir.At(given, row))
	})
	return spread
}

// samples returns what a mean divides by, given the weights of the summands if there are any.
func (c *Context) samples(weights ir.Expr) ir.Expr {
	switch {
	case !c.Term.Mean:
		return ir.F(1)
	case c.Term.Weights == nil && c.Term.Kind.Summands == spec.Rows:
		return c.Shape[0]
	case c.Term.Weights == nil:
		return c.Size()
	}
	d := c.Term.Weights.Data
	c.Bind.Require(ir.Less(ir.F(0), c.Bind.Sum("total", c.Weights())), "data "+scope.Escape(d.Name)+" holds weights that are all 0")
	return c.Derive(c.Prepare, d.GoName+"Total", "", c.Prepare.Sum("total", weights))
}

// Routine returns the result of a function of the runtime that takes the
// destination, then the stored v, then args.
func Routine(b *ir.Builder, pkg ir.Package, name string, v scope.Array, args ...ir.Expr) scope.Array {
	src := v.Stored(b, "v")
	dst := b.Temp("prox", v.Size())
	b.Do(pkg.Call(name, append([]ir.Expr{ir.Out(dst), src}, args...)...))
	return v.Like(dst)
}

// stated returns a literal, or the default of a param.
func stated(n spec.Number) float64 {
	if n.Param != nil {
		return n.Param.Default
	}
	return n.Literal
}

// requireField makes a solve fail unless a ScalarField meets a condition, which the words state.
func (c *Context) requireField(name string, holds ir.Expr, words string) {
	c.Require(c.Tune, c.Term.Args[name].Pos, holds, "the "+name+" of "+c.Term.Kind.Name+" is %g, but must be "+words, c.Number(name))
}
