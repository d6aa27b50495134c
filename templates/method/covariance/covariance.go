// Package covariance writes the method for -log det x plus linear terms and terms that are kinked
// at 0, as in the graphical lasso. Package covariance of the runtime has the mathematics;
// the generated code turns the terms into bounds on the inverse of x, and that into their duals.
package covariance

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/method"
	"github.com/proxgen/proxgen/templates/method/internal/forecast"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

var (
	covariancePkg = ir.Runtime("covariance")
	zero, half    = ir.F(0), ir.F(0.5)
)

// Method is the algorithm inverse_covariance.
var Method = method.Definition{
	Algorithm: spec.InverseCovariance,
	Accepts:   accepts,
	Build: func(p *problem.Problem, _ spec.Method) *method.Description {
		write(p)
		return &method.Description{
			Name: string(spec.InverseCovariance),
			Iteration: []string{
				"the slopes of the other terms at 0 bound each entry of W, the inverse of x",
				"W has a block for each connected component of the entries that cannot be 0",
				"maximise log det W over each column in turn, which is a lasso",
			},
			Steps: []string{"each lasso is solved by coordinate descent, with Newton steps on its support"},
			Cost:  "the order of a block times its nonzeros an iteration, and six matrices like x",
		}
	},
}

func accepts(p *problem.Problem, _ spec.Method) error {
	nonsmooth := slices.Concat(p.R, p.H)
	if len(p.X) > 1 || len(p.R) != 1 || !p.R[0].Has(term.LogDeterminant) {
		return problem.Refuse("algorithm", "it takes one variable, and log_det of that")
	}
	if i := slices.IndexFunc(p.F, func(t *term.Term) bool { return !t.Linear() }); i >= 0 || len(p.F) == 0 {
		return problem.Refuse("algorithm", "it needs linear terms, and no other smooth ones")
	}
	for _, t := range nonsmooth[1:] {
		if _, _, kinked := slopes(t); !kinked && !t.Symmetrises() {
			return problem.Refuse("algorithm", "%v is not a sum over the entries of x with one kink, at 0", t)
		}
	}
	return nil
}

// slopes returns the least and the greatest subgradient at 0 of a term that is linear on each side of it.
func slopes(t *term.Term) (lower, upper ir.Expr, ok bool) {
	if !t.Direct() || t.Each == nil || !t.Has(term.Conic) {
		return nil, nil, false
	}
	lower, upper = zero, zero
	if t.Lower != nil {
		return ir.Select(ir.Less(t.Lower, zero), zero, ir.Inf(-1)), ir.Select(ir.Less(zero, t.Upper), zero, ir.Inf(1)), true
	}
	for _, p := range t.Pieces() {
		lower, upper = ir.Add(lower, p.Lower), ir.Add(upper, p.Upper)
	}
	return lower, upper, t.PiecewiseLinear()
}

type writer struct {
	p              *problem.Problem
	ascent, linear ir.Expr
}

func (w *writer) matrix(b *ir.Builder, field string) ir.Expr {
	return b.Alias(ir.Unexported(field), ir.Float, w.p.X[0].Size(), w.ascent, field)
}

func write(p *problem.Problem) {
	x := p.X[0]
	w := &writer{
		p: p, ascent: scope.Object(ir.State, covariancePkg.Pointer("Ascent"), "ascent", "on the dual"),
		linear: scope.Field(ir.Derived, ir.Float, "linear", "the gradient of the linear terms", x.Size()),
	}
	p.Build.Do(covariancePkg.Call("NewAscent", x.Shape[0]), w.ascent)
	p.Tune.Invoke(w.bound())
	p.Restart.Do(covariancePkg.Call("Restart", w.ascent, x.View(), p.Warm()))
	forecast.SkipCheckAfterChange(p.Scope)
	b := p.Iterate
	b.For("k", ir.I(0), p.Count, func(ir.Expr) {
		estimate, work := ir.NewLocal("estimate", ir.Float), ir.NewLocal("work", ir.Float)
		b.Do(ir.Method(w.ascent, "Sweep", ir.Address{Of: p.Monitor}), estimate, work)
		p.Spend(b, work)
		forecast.CheckWhenNear(p.Scope, b, estimate)
	})
	w.extract(p.Extract)
}

// ranges returns the least and the greatest sum of the subgradients of the kinked terms.
func (w *writer) ranges() (lower, upper ir.Expr) {
	lower, upper = zero, zero
	for _, t := range w.p.H {
		if least, greatest, kinked := slopes(t); kinked {
			lower, upper = ir.Add(lower, least), ir.Add(upper, greatest)
		}
	}
	return lower, upper
}

func (w *writer) bound() *ir.Func {
	p := w.p
	b := p.Func("bound", "finds the bounds on the inverse of x, and its blocks.")
	b.Elem, b.Func.Cold = ir.Float, true
	p.X[0].Like(w.linear).Set(b, p.Gradient(b, p.F, p.X.Zero())[0].Array)
	lower, upper := w.ranges()
	weight := p.R[0].Scale
	b.Set(w.matrix(b, "Centre"), ir.Div(w.linear, weight))
	b.Set(w.matrix(b, "Lower"), ir.Div(ir.Add(w.linear, lower), weight))
	b.Set(w.matrix(b, "Upper"), ir.Div(ir.Add(w.linear, upper), weight))
	b.Do(ir.Method(w.ascent, "Split"))
	return b.Func
}

// extract shares the inverse of x, less the linear terms, among the duals.
func (w *writer) extract(b *ir.Builder) {
	p := w.p
	b.Elem = ir.Float
	x := p.X[0]
	b.Do(covariancePkg.Call("Read", ir.Out(x.View()), w.ascent))
	if len(p.H) == 0 {
		return
	}
	lower, upper := w.ranges()
	wanted := b.Let("wanted", ir.Sub(ir.Mul(p.R[0].Scale, w.matrix(b, "Inverse")), w.linear))
	b.Comment("Only the sum of two mirrored entries is fixed, so each takes what the other cannot.")
	surplus := w.transposed(b, b.Let("surplus", ir.Sub(wanted, ir.Clamp(wanted, lower, upper))))
	rest := b.Let("rest", ir.Clamp(ir.Add(wanted, surplus), lower, upper))
	unmet := b.Let("unmet", ir.Sub(wanted, rest))
	skew := x.Like(b.Let("skew", ir.Mul(half, ir.Sub(unmet, w.transposed(b, unmet)))))
	for i, t := range p.H {
		switch least, greatest, kinked := slopes(t); {
		case kinked:
			own := b.Let("own", ir.Clamp(rest, least, greatest))
			p.Y[i].Set(b, x.Like(own))
			b.Set(rest, ir.Sub(rest, own))
		case t.Direct():
			p.Y[i].Set(b, skew)
			skew = x.Like(zero)
		default:
			p.Y[i].Set(b, t.Operator.Apply(b, "pairs", skew).Times(ir.Div(ir.F(1), t.Operator.Tight())))
			skew = x.Like(zero)
		}
	}
}

func (w *writer) transposed(b *ir.Builder, v ir.Expr) ir.Expr {
	n, mirrored := w.p.X[0].Shape[0], b.Temp("mirrored", w.p.X[0].Size())
	b.For("i", ir.I(0), n, func(i ir.Expr) {
		b.For("j", ir.I(0), n, func(j ir.Expr) { b.Set(ir.At(mirrored, ir.Add(ir.Mul(i, n), j)), ir.At(v, ir.Add(ir.Mul(j, n), i))) })
	})
	return mirrored
}
