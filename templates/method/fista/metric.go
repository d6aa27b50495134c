package fista

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/method"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/term"
)

// leastMetric is the share of the greatest curvature that an element has at least. One with less then
// moves by proximal-point steps, and its rounding in a sum with the others stays below the tolerance.
const leastMetric = 1e-8

// inMetric is a problem whose quadratic terms act on each element alone, and whose
// other terms have a prox in the diagonal metric that those make.
type inMetric struct{ quadratic, chain []*term.Term }

func findMetric(p *problem.Problem) (m inMetric, ok bool) {
	for _, t := range slices.Concat(p.F, p.R) {
		switch {
		case t.Direct() && t.Quadratic():
			m.quadratic = append(m.quadratic, t)
		case slices.Contains(p.R, t) && t.HasProxInMetric():
			m.chain = append(m.chain, t)
		default:
			return m, false
		}
	}
	for i, first := range m.chain {
		if slices.ContainsFunc(m.chain[i+1:], func(second *term.Term) bool { return !composesInMetric(first, second) }) {
			return m, false
		}
	}
	return m, len(p.X) == 1 && slices.ContainsFunc(m.quadratic, func(t *term.Term) bool { return !t.Linear() })
}

// composesInMetric reports whether two proxes that compose still do if each element has its own step.
// A shrinkage by unequal steps breaks the ties of the term before it, which a bound does not.
func composesInMetric(first, second *term.Term) bool {
	return first.Each != nil && (second.Each != nil || second.Has(term.Unsigned)) ||
		first.Has(term.Ordinal) && second.Lower != nil && second.Has(term.Symmetric)
}

// step is FISTA in that metric, where its first step is the answer.
func (m inMetric) step(p *problem.Problem) *method.Description {
	x, curvature := p.X[0].Array, ir.F(0)
	for _, t := range m.quadratic {
		curvature = ir.Add(curvature, t.Whole().Curvature(ir.F(0)))
	}
	greatest := x.Like(curvature).Max(p.Tune, "greatest")
	least := p.Derive(p.Tune, "leastMetric", "stands in for a second derivative near 0", ir.Select(ir.Less(ir.F(0), greatest), ir.Mul(ir.F(leastMetric), greatest), ir.F(1)))
	p.Prepare.Func.Cold, p.Tune.Func.Cold = false, false // their sweeps are a good part of so short a solve
	p.Prepare.Func.Threads, p.Tune.Func.Threads = true, true
	b := p.Iterate
	b.For("k", ir.I(0), p.Count, func(ir.Expr) {
		// As a temporary it shares the check's memory, whose first use costs more than this loop.
		metric := b.TempOf("metric", ir.Float, x.Size())
		b.Set(metric, ir.Max(curvature, least))
		v := x.Minus(p.Gradient(b, m.quadratic, p.X)[0].With(x.Like(metric), ir.Div))
		for _, t := range m.chain {
			v = t.ProxInMetric(b, v, metric)
		}
		x.Set(b, v.Let(b, "u"))
	})
	p.Spend(b, p.Count)
	return &method.Description{
		Name: string(spec.FISTA), Iteration: []string{"x = prox of R in the metric D, at x - g(x) / D"},
		Steps: []string{"D is the Hessian of the quadratic terms, which is diagonal, so the step is exact"}, Cost: "one prox",
	}
}
