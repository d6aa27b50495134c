package spec_test

import (
	"slices"

	"github.com/proxgen/proxgen/spec"
)

// catalogue has a term or an operator for each type of field, target and summand.
func catalogue() *spec.Catalogue {
	type fields = []spec.Field
	loss := func(name string, target spec.TargetUse, smooth bool, own ...spec.Field) *spec.TermKind {
		return &spec.TermKind{Name: name, Formula: "loss(z, b)", Smooth: smooth, Prox: !smooth, Target: target, Summands: spec.Elements, Fields: own}
	}
	prox := func(name string, own ...spec.Field) *spec.TermKind {
		return &spec.TermKind{Name: name, Formula: "g(z)", Prox: true, Fields: own}
	}
	same := func(op *spec.Operator, _ spec.Checker) spec.Shape { return op.In }
	function := spec.Field{Name: "func", Type: spec.FuncField, Required: true, Doc: "A Go function."}
	return &spec.Catalogue{
		Terms: []*spec.TermKind{
			loss("least_squares", spec.RealTarget, true),
			loss("logistic", spec.TwoClasses, true),
			loss("poisson", spec.RealTarget, true),
			loss("hinge", spec.TwoClasses, false),
			loss("pinball", spec.RealTarget, false, spec.Field{Name: "quantile", Required: true, Range: spec.Fraction, Doc: "The level q."}),
			{Name: "multinomial", Formula: "logsumexp(z) - z[class]", Smooth: true, Target: spec.ManyClasses, Summands: spec.Rows},
			{Name: "squared_l2", Formula: "sum of z² / 2", Smooth: true, Prox: true, Summands: spec.Elements},
			{Name: "linear", Formula: "c' z", Smooth: true, Fields: fields{{Name: "coefficients", Type: spec.ElementField, Required: true}}},
			{Name: "quadratic", Formula: "z' Q z / 2", Smooth: true, Fields: fields{{Name: "matrix", Type: spec.MatrixField, Required: true}},
				Check: func(t *spec.Term, c spec.Checker) {
					q := t.Args["matrix"]
					c.Require(q.Pos, spec.Fit{Left: q.Data.Shape[:1], Right: t.Shape, What: "the matrix of quadratic"})
				}},
			{Name: "custom", Formula: "the user's", Smooth: true, Fields: fields{function, {Name: "args", Type: spec.ArgumentsField}}},
			prox("custom", function),
			{Name: "l1", Formula: "sum of |z|", Prox: true, Summands: spec.Elements},
			{Name: "group_l2", Formula: "sum of norms", Prox: true, Summands: spec.EachGroup, Fields: fields{{Name: "groups", Type: spec.GroupsField, Required: true}}},
			{Name: "total_variation", Formula: "group_l2 of gradient", Prox: true, Implies: "gradient"},
			prox("nuclear"),
			prox("nonnegative"),
			prox("simplex", spec.Field{Name: "radius", Default: new(1.0), Range: spec.Positive, Doc: "The sum."}),
			prox("equal", spec.Field{Name: "value", Type: spec.ElementField, Default: new(0.0)}),
			{Name: "box", Formula: "lower <= z <= upper", Prox: true, Constraint: true, Fields: fields{
				{Name: "lower", Type: spec.ElementField, Range: spec.Extended}, {Name: "upper", Type: spec.ElementField, Range: spec.Extended}}},
		},
		Operators: []*spec.OperatorKind{
			{Name: "diff", Meaning: "z[i] = x[i+1] - x[i]", Fields: fields{{Name: "order", Type: spec.IntField, Default: new(1.0), Range: spec.Positive, Doc: "How often."}},
				Shape: func(op *spec.Operator, c spec.Checker) spec.Shape {
					order := op.Args["order"].Int
					c.Require(op.Pos, spec.Fit{Left: op.In[:1], Right: spec.Shape{spec.Fixed(order + 1)}, AtLeast: true, What: "the argument of diff"})
					return slices.Concat(spec.Shape{op.In[0].Plus(spec.Fixed(-order))}, op.In[1:])
				}},
			{Name: "gradient", Meaning: "differences along each axis", Shape: func(op *spec.Operator, _ spec.Checker) spec.Shape {
				return slices.Concat(spec.Shape{spec.Fixed(len(op.In))}, op.In)
			}},
			{Name: "incidence", Meaning: "x[i] - x[j]", Fields: fields{{Name: "graph", Type: spec.GraphField, Required: true}},
				Shape: func(op *spec.Operator, _ spec.Checker) spec.Shape { return op.Args["graph"].Data.Shape }},
			{Name: "convolution", Meaning: "k * x", Fields: fields{{Name: "kernel", Type: spec.ArrayField, Required: true}}, Shape: same},
			{Name: "select", Meaning: "x[indices]", Fields: fields{{Name: "indices", Type: spec.IndicesField, Required: true}},
				Shape: func(op *spec.Operator, _ spec.Checker) spec.Shape {
					if d := op.Args["indices"].Data; d != nil {
						return d.Shape
					}
					return spec.Shape{spec.Fixed(len(op.Args["indices"].Ints))}
				}},
			{Name: "stack", Meaning: "one above the other", Fields: fields{{Name: "of", Type: spec.OperatorsField, Required: true}},
				Shape: func(op *spec.Operator, _ spec.Checker) spec.Shape {
					var rows spec.Size
					for _, product := range op.Args["of"].Operators {
						out := op.In
						if len(product) > 0 {
							out = product[len(product)-1].Out
						}
						rows = rows.Plus(out[0])
					}
					return spec.Shape{rows}
				}},
			{Name: "negate", Meaning: "-L x", Fields: fields{{Name: "of", Type: spec.OperatorField, Required: true}}, Shape: same},
			{Name: "reshape", Meaning: "the same elements", Fields: fields{{Name: "shape", Type: spec.ShapeField, Required: true}},
				Shape: func(op *spec.Operator, c spec.Checker) spec.Shape {
					to := op.Args["shape"]
					c.Require(to.Pos, spec.Fit{Left: to.Shape, Right: op.In, What: "the result of reshape"})
					return to.Shape
				}},
		},
	}
}
