package term

import (
	"cmp"
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/operator"
)

// CustomSmoothLoss is the term custom_loss under smooth.
var CustomSmoothLoss = customLoss(spec.TermKind{Formula: "a smooth convex loss of one element, in your own Go", Smooth: true},
	function("slope", "z, b float64, args...) float64", true),
	function("curvature", "z, b float64, args...) float64", false), lipschitzField)

// CustomProxLoss is the term custom_loss under prox.
var CustomProxLoss = customLoss(spec.TermKind{Formula: "a convex loss of one element, in your own Go", Prox: true},
	function("prox", "v, t, b float64, args...) float64", true))

func customLoss(kind spec.TermKind, own ...spec.Field) *Definition {
	kind.Name, kind.Target, kind.Summands = "custom_loss", spec.RealTarget, spec.Elements
	kind.Fields = slices.Concat([]spec.Field{function("value", "z, b float64, args...) float64", true)}, own,
		[]spec.Field{minimumField, operator.ArgsField("a float64 for each; data has the shape of z, and gives its element")})
	kind.Check = func(t *spec.Term, c spec.Checker) {
		for _, n := range cmp.Or(t.Args["args"], &spec.Arg{}).Numbers {
			if n.Data != nil && !n.Data.Shape.Equal(t.Shape) {
				c.Errorf(n.Pos, "%q has shape %s, but must have the shape of the argument, %s", n.Data.Name, n.Data.Shape, t.Shape)
			}
		}
	}
	return register(Definition{TermKind: kind, Define: func(c *Context) Function {
		args := []ir.Expr{c.Target(spec.Real)}
		for _, n := range cmp.Or(c.Term.Args["args"], &spec.Arg{}).Numbers {
			args = append(args, c.Scope.Number(n, spec.Real, "an argument"))
		}
		call := func(field string, first ...ir.Expr) ir.Expr {
			f := c.Term.Args[field]
			if f == nil {
				return nil
			}
			return ir.Package("").Call(f.Func, append(first, args...)...).ForEach()
		}
		return Function{
			Each:       &Formulas{Value: call("value", Z), Slope: call("slope", Z), Curvature: call("curvature", Z), Prox: call("prox", Z, T)},
			Smoothness: c.Number("lipschitz"), Floor: c.Number("minimum"),
		}
	}})
}
