package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/scope"
)

func function(name, signature string, required bool) spec.Field {
	return spec.Field{Name: name, Type: spec.FuncField, Doc: "`func(" + signature + "`", Required: required}
}

var (
	wholeArguments = operator.ArgsField("a float64 for each number or param, a []float64 for each data")
	lipschitzField = spec.Field{Name: "lipschitz", Type: spec.ScalarField, Doc: "a bound on the curvature of f, which fixed steps need", Range: spec.NonNegative}
	minimumField   = spec.Field{Name: "minimum", Type: spec.ScalarField, Doc: "a number that f never falls below, which helps to prove a gap"}
)

// CustomSmooth is the term custom under smooth.
var CustomSmooth = register(Definition{
	TermKind: spec.TermKind{
		Name: "custom", Formula: "a smooth convex function in your own Go", Smooth: true,
		Fields: []spec.Field{
			function("value", "z []float64, args...) float64", true),
			function("gradient", "dst, z []float64, args...)", true),
			lipschitzField, minimumField, wholeArguments,
		},
	},
	Define: func(c *Context) Function {
		args := operator.UserArguments(c.Scope, c.Term.Args)
		return Function{
			Joint: &Routines{
				Value: c.userMeasure("value", args),
				Gradient: func(b *ir.Builder, z scope.Array) scope.Array {
					return operator.CallUser(b, c.Term.Args["gradient"].Func, z.Shape, z, args...)
				},
			},
			Smoothness: c.Number("lipschitz"), Floor: c.Number("minimum"),
		}
	},
})

// CustomProx is the term custom under prox.
var CustomProx = register(Definition{
	TermKind: spec.TermKind{
		Name: "custom", Formula: "a convex function with a value, or a convex set with a violation, in your own Go", Prox: true,
		Fields: []spec.Field{
			function("prox", "dst, v []float64, t float64, args...)", true),
			function("value", "z []float64, args...) float64", false),
			function("violation", "z []float64, args...) float64", false),
			minimumField, wholeArguments,
		},
		Check: func(t *spec.Term, c spec.Checker) {
			if (t.Args["value"] == nil) == (t.Args["violation"] == nil) {
				c.Errorf(t.Pos, "custom needs either value, for a penalty, or violation, for a constraint")
			}
		},
	},
	Define: func(c *Context) Function {
		args := operator.UserArguments(c.Scope, c.Term.Args)
		return Function{
			Joint: &Routines{
				Value: c.userMeasure("value", args), Violation: c.userMeasure("violation", args),
				Prox: func(b *ir.Builder, v scope.Array, t ir.Expr) scope.Array {
					return operator.CallUser(b, c.Term.Args["prox"].Func, v.Shape, v, append([]ir.Expr{t}, args...)...)
				},
			},
			Floor: c.Number("minimum"), Partial: c.Term.Args["value"] != nil, // for all that we know
		}
	},
})

// userMeasure returns the routine that calls the function in a field, or nil if that was left out.
func (c *Context) userMeasure(field string, args []ir.Expr) func(*ir.Builder, scope.Array) ir.Expr {
	f := c.Term.Args[field]
	if f == nil {
		return nil
	}
	return func(b *ir.Builder, z scope.Array) ir.Expr {
		return b.Get(field, ir.Package("").Call(f.Func, append([]ir.Expr{z.StoredAs(b, "z", ir.Float)}, args...)...))
	}
}
