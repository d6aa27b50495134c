package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/coneform"
	"github.com/proxgen/proxgen/templates/scope"
)

// literalLabels is a field that no spec can write. With it, the target b of a loss of the
// margin b z is taken as it is, for a formula means that whatever values b holds.
const literalLabels = "literal labels"

// TakeLabelsLiterally has t, a loss for two classes, multiply by its target as it is.
func TakeLabelsLiterally(t *spec.Term) { t.Args[literalLabels] = &spec.Arg{Pos: t.Pos} }

// HasLiteralLabels reports whether TakeLabelsLiterally was applied to t.
func HasLiteralLabels(t *spec.Term) bool { return t.Args[literalLabels] != nil }

// Labels returns a two-class target as -1 and +1, or literal labels as they are.
func (c *Context) Labels() ir.Expr {
	if HasLiteralLabels(c.Term) {
		return c.Target(spec.Real)
	}
	if c.labels == nil {
		d, target := c.Term.Target.Data, c.Target(spec.Real)
		positive := scope.Field(ir.Derived, ir.Float, d.GoName+"Positive", "the larger of the two labels", nil)
		c.Bind.Try(ir.Runtime("input").Call("TwoClasses", ir.Text(d.Name), target), positive)
		c.labels = c.Derived(d.GoName+"Sign", "the labels as -1 and +1", c.Size())
		c.Prepare.Set(c.labels, ir.Select(ir.Equal(target, positive), ir.F(1), ir.F(-1)))
	}
	return c.labels
}

// labels is the factor b of a margin b z.
type labels struct {
	b, squared, inverse ir.Expr // the inverse of 0 is 0
	inverseSquared      ir.Expr
	largestSquared      ir.Expr // a scalar, valid in Tune
}

func signs(b ir.Expr) labels { return labels{b, ir.F(1), b, ir.F(1), ir.F(1)} }

// withZeros returns f, which is 1 where a label is 0. Its pieces cannot say so, but its cone form must.
func (l labels) withZeros(f Function) Function {
	if _, literal := ir.Constant(l.squared); literal {
		return f
	}
	f.ConeForm = func(m *coneform.Model, z coneform.Affine) coneform.Value {
		v := writePieces(m, z, f.Each.Pieces)
		v.Linear = v.Linear.Plus(m.Ones(z).Times(ir.Select(ir.Equal(l.b, ir.F(0)), ir.F(1), ir.F(0))))
		return v
	}
	return f
}

func (c *Context) margins() labels {
	b := c.Labels()
	if !HasLiteralLabels(c.Term) {
		return signs(b)
	}
	l := labels{b: b, squared: ir.Square(b), inverse: ir.Select(ir.Equal(b, ir.F(0)), ir.F(0), ir.Div(ir.F(1), b))}
	if l.largestSquared = l.squared; ir.LenOf(b) != nil {
		inverse := c.Derived(c.Term.Target.Data.GoName+"Inverse", "one over each label", c.Size())
		c.Prepare.Set(inverse, l.inverse)
		l.inverse, l.largestSquared = inverse, c.Derive(c.Prepare, "largestLabel", "squared", c.Prepare.Max("largest", l.squared))
	}
	l.inverseSquared = ir.Square(l.inverse)
	return l
}
