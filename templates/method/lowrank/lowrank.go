// Package lowrank writes the method for a smooth loss of some entries of a matrix plus its
// nuclear norm. Package completion of the runtime has the mathematics; the generated code
// tells it which entries the loss reads, and the loss's slopes there.
package lowrank

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/method"
	"github.com/proxgen/proxgen/templates/method/internal/forecast"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

var completionPkg = ir.Runtime("completion")

// Method is the algorithm low_rank.
var Method = method.Definition{
	Algorithm: spec.LowRank,
	Accepts:   accepts,
	Build: func(p *problem.Problem, _ spec.Method) *method.Description {
		write(p)
		return &method.Description{
			Name: string(spec.LowRank),
			Iteration: []string{
				"x = U V', whose nuclear norm is (|U|² + |V|²) / 2; G is the gradient of F, which is sparse",
				"add the singular vectors of G whose values exceed the norm's weight",
				"take a Newton step in each singular value of x, and drop those that reach 0",
				"minimise a quadratic above F over U, and then over V, by conjugate gradients",
			},
			Steps: []string{"the quadratic has the greatest curvature of the loss, so it is F itself for least squares"},
			Cost:  "the observed entries times the rank an iteration; a check takes a Gram product of x",
		}
	},
}

func accepts(p *problem.Problem, _ spec.Method) error {
	if len(p.X) > 1 || len(p.H) > 0 || len(p.R) != 1 || !p.R[0].Has(term.SumsSingularValues) {
		return problem.Refuse("algorithm", "it takes one variable, whose only nonsmooth term is its nuclear norm")
	}
	mixes := func(l *operator.Linear) bool { return !l.Gathers && !l.Relabels }
	if len(p.F) != 1 || p.F[0].Each == nil || p.F[0].Linear() || p.F[0].Added != nil || slices.ContainsFunc(p.F[0].Operator, mixes) {
		return problem.Refuse("algorithm", "it needs one smooth term, which is a sum over some entries of x")
	}
	if err := problem.RequireSmoothness(p.F); err != nil {
		return problem.Refuse("algorithm", "%v", err)
	}
	return nil
}

func write(p *problem.Problem) {
	loss, x := p.F[0], p.X[0]
	factors := scope.Object(ir.State, completionPkg.Pointer("Factors"), "factors", "x as a product of low rank")
	p.Build.Do(completionPkg.Call("NewFactors", x.Shape[0], x.Shape[1], scope.Product(loss.Shape)), factors)
	// eachEntry sets a vector of the factors, from the loss at each observed entry.
	eachEntry := func(b *ir.Builder, field string, of func(at term.Element, e ir.Expr) ir.Expr) {
		elements, dst := b.Alias("elements", ir.Int32, nil, factors, "Elements"), b.Alias(ir.Unexported(field), ir.Float, nil, factors, field)
		b.For("e", ir.I(0), ir.LenOf(elements), func(e ir.Expr) { b.Set(ir.At(dst, e), of(loss.At(b.Let("i", ir.At(elements, e))), e)) })
	}

	b := p.Func("observe", "lists the entries of x that the loss reads.")
	b.Elem, b.Func.Cold = ir.Float, true
	place := func(i ir.Expr) ir.Expr { return i }
	if len(loss.Operator) > 0 {
		b.Comment("The operator only picks entries, so it turns their places in x into those of its own elements.")
		places := loss.Operator.Apply(b, "places", x.Like(b.Let("positions", ir.Position{Len: x.Size()}))).Stored(b, "places")
		place = func(i ir.Expr) ir.Expr { return ir.Package("").Call("int", ir.At(places, i)).Returning(ir.Int) }
	}
	b.For("i", ir.I(0), scope.Product(loss.Shape), func(i ir.Expr) {
		b.If(ir.Less(ir.F(0), loss.At(i).Weight()), func() { b.Do(ir.Method(factors, "Observe", i, place(i))) })
	})
	b.Do(ir.Method(factors, "Index"))
	eachEntry(b, "Curvatures", func(at term.Element, _ ir.Expr) ir.Expr { return ir.Mul(at.Weight(), loss.Smoothness) })
	p.Tune.Invoke(b.Func)

	p.Restart.Do(ir.Method(factors, "Restart", p.Warm()))
	forecast.SkipCheckAfterChange(p.Scope)
	b = p.Iterate
	b.For("k", ir.I(0), p.Count, func(ir.Expr) {
		values := b.Alias("values", ir.Float, nil, factors, "Values")
		eachEntry(b, "Slopes", func(at term.Element, e ir.Expr) ir.Expr { return at.Slope(ir.At(values, e)) })
		estimate, work := ir.NewLocal("estimate", ir.Float), ir.NewLocal("work", ir.Float)
		b.Do(ir.Method(factors, "Advance", p.R[0].Scale), estimate, work)
		p.Spend(b, work)
		forecast.CheckWhenNear(p.Scope, b, estimate)
	})
	p.Extract.Do(completionPkg.Call("Read", ir.Out(x.View()), factors))
}
