// Package curvature writes accelerated proximal SVRG in the norm of a low-rank bound on the Hessian (Mai and Johansson, 2019).
package curvature

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/estimator"
	"github.com/proxgen/proxgen/templates/method"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// Method is the algorithm curvature.
var Method = method.Definition{
	Algorithm: spec.Curvature,
	Fields:    []string{"rank", "batch", "step"},
	Accepts:   accepts,
	Build: func(p *problem.Problem, m spec.Method) *method.Description {
		c := newCurvature(p, m)
		c.write()
		return c.describe(m)
	},
}

// lossOf returns the term whose rows are drawn, or nil, and the rest of F.
func lossOf(p *problem.Problem) (loss *term.Term, rest []*term.Term) {
	i := slices.IndexFunc(p.F, func(t *term.Term) bool { return t.Matrix() != nil && t.Each != nil })
	if i < 0 {
		return nil, p.F
	}
	return p.F[i], slices.Delete(slices.Clone(p.F), i, i+1)
}

func accepts(p *problem.Problem, m spec.Method) error {
	loss, rest := lossOf(p)
	switch {
	case loss == nil || loss.Matrix().Width != nil:
		return problem.Refuse("algorithm", "it needs x to be a vector, and a smooth term that is a sum over the rows of a matrix")
	case len(p.H) > 0:
		return problem.Refuse("algorithm", "it takes one prox, on x itself, but %v needs another", p.H[0])
	case m.AdaptiveStep:
		return problem.Refuse("step", "it has no adaptive step")
	}
	if j := slices.IndexFunc(p.F, func(t *term.Term) bool { return t.Smoothness == nil }); j >= 0 {
		return problem.Refuse("algorithm", "the curvature of %v has no bound", p.F[j])
	}
	if slices.ContainsFunc(rest, func(t *term.Term) bool { return t.Shifted }) || p.HasIntercept && !loss.Shifted {
		return problem.Refuse("algorithm", "it takes an intercept only in the one term whose rows it draws, %v", loss)
	}
	return p.RequireOneVariable("algorithm")
}

// curvature is accelerated proximal SVRG in the norm of a low-rank bound H on the Hessian.
//
// An intercept enters through centred columns. It then has a diagonal entry of H
// to itself, and takes up none of the rank.
type curvature struct {
	*estimator.FiniteSum
	hessian, draws ir.Expr
	centre         ir.Expr // the weighted mean of the rows; nil without an intercept
	epoch          ir.Expr // its length, in steps
	longest, mu    ir.Expr // the step, and the strong convexity in the norm of H
	leastT         ir.Expr
}

func newCurvature(p *problem.Problem, m spec.Method) *curvature {
	loss, rest := lossOf(p)
	c := &curvature{FiniteSum: &estimator.FiniteSum{Problem: p, Loss: loss, Matrix: loss.Operator.Matrix(), Rest: rest}}
	n, batch := c.Matrix.Rows, ir.I(m.Batch)
	if m.Batch == 0 {
		batch = ir.ToInt(ir.Add(ir.Sqrt(n), ir.F(0.5)))
	}
	c.Batch = p.Derive(p.Bind, "batch", "the rows of one step", ir.Min(batch, n))
	c.epoch = p.Derive(p.Bind, "epoch", "the steps between two full gradients", ir.Quo(ir.Mul(ir.I(2), n), c.Batch))

	sample := ir.Runtime("sample")
	c.draws = scope.Object(ir.State, sample.Pointer("Draws"), "draws", "")
	p.Build.Do(sample.Call("NewDraws", ir.Symbol{Pkg: sample, Name: "Importance"}, n, c.Batch), c.draws)
	p.Restart.Do(ir.Method(c.draws, "Seed", p.Seed))
	c.tune(m, c.sketch(m.Rank))
	return c
}

// precise returns a new function whose temporaries are float64: H magnifies rounding by its condition number.
func (c *curvature) precise(name, doc string) *ir.Builder {
	b := c.Func(name, doc)
	b.Elem = ir.Float
	return b
}

// trait returns a field of the lowrank.Hessian.
func (c *curvature) trait(name string) ir.Expr {
	return ir.Member{Of: c.hessian, Name: name, Type: ir.Float}
}

// sketch has Prepare find the leading eigenvectors, and returns the squared norms of the centred rows.
func (c *curvature) sketch(rank int) (squares ir.Expr) {
	lowrank, a := ir.Runtime("lowrank"), c.Matrix
	block := c.Derive(c.Bind, "block", "the vectors in a block of Lanczos", lowrank.Call("Block", a.Cols, ir.I(rank)).Returning(ir.Int))
	op := operator.NewMatrix(c.Scope, a.Spec, []ir.Expr{a.Cols, block}).Op()
	c.hessian = scope.Object(ir.Derived, lowrank.Pointer("Hessian", c.Elem), "hessian", "")
	c.Build.Try(lowrank.Call("New"+a.Form(), op, a.Rows, a.Cols, ir.I(rank)), c.hessian)

	squares, centre := a.RowSquares(), ir.Nil()
	if c.Loss.Shifted {
		b, plain := c.precise("centreRows", "finds the weighted mean of the rows, and their squared distances from it."), squares
		b.Func.Cold = true
		c.centre = scope.Field(ir.Derived, ir.Float, "centre", "the weighted mean of the rows", a.Cols)
		squares, centre = scope.Field(ir.Derived, ir.Float, "centredSquares", "", a.Rows), c.centre
		weights, mean := scope.NewArray(c.Loss.Shape, c.Loss.Weights), c.X[0].Like(centre)
		total := weights.Sum(b, "total")
		mean.Set(b, c.Loss.Operator.Adjoint(b, "sums", weights).Times(ir.Ratio(ir.F(1), total, ir.F(0))))
		along := c.Loss.Operator.Apply(b, "along", mean).View()
		b.Set(squares, ir.Add(ir.Sub(plain, ir.Mul(ir.F(2), along)), mean.SquaredNorm(b, "meanSquares")))
		c.Spend(b, ir.F(1))
		c.Prepare.Invoke(b.Func)
	}
	c.Spend(c.Prepare, c.Prepare.Get("passes", ir.Method(c.hessian, "Sketch", c.Loss.Context.WeightsArgument(), centre)))
	return squares
}

// tune completes H for the params, and derives the chances and the step from it.
func (c *curvature) tune(m spec.Method, squares ir.Expr) {
	b, ridge := c.Tune, problem.Smoothness(c.Rest)
	c.Spend(b, b.Get("passes", ir.Method(c.hessian, "Fit", ir.Mul(c.Loss.Scale, c.Loss.Smoothness), ir.Add(ridge, c.Convexity(c.R)), squares)))
	b.Do(ir.Method(c.draws, "Weigh", b.Alias("chances", ir.Float, c.Matrix.Rows, c.hessian, "Chances")))
	c.mu = c.Derive(b, "mu", "the strong convexity in the norm of H", ir.Div(c.Convexity(slices.Concat(c.Rest, c.R)), c.trait("Base")))
	noise := b.Let("noise", ir.Div(c.trait("Smoothness"), c.Batch))
	eta := ir.Div(ir.F(0.5), ir.Add(ir.F(1), noise))
	// Momentum gathers the noise of about 1/t steps, which must not outgrow the error that caused it.
	c.leastT = c.Derive(b, "leastT", "damps the momentum", ir.Max(ir.Mul(ir.F(0.25), eta, noise), c.Share()))
	if m.Step != nil {
		eta = c.Number(*m.Step, spec.Positive, "the step")
	}
	c.longest = c.Derive(b, "longestStep", "", eta)
	b.Do(ir.Method(c.Monitor, "Pace", ir.Add(c.Share(), ir.Div(ir.F(1), c.epoch))))
}

func (c *curvature) describe(m spec.Method) *method.Description {
	rank, batch, eta := "r is the rank that the spec gives", "B = sqrt(n)", "eta = 1 / (2 (1 + Lavg / B))"
	if m.Rank == 0 {
		rank = "r is the rank at which the spectrum levels off"
	}
	if m.Batch != 0 {
		batch = "B is the batch that the spec gives"
	}
	if m.Step != nil {
		eta = "eta = " + scope.Describe(*m.Step)
	}
	return &method.Description{
		Name: string(spec.Curvature),
		Iteration: []string{
			"Hr = the Hessian's bound on its r leading eigenvectors, and its r-th eigenvalue elsewhere",
			"y = (x + t z) / (1 + t)",
			"v = the SVRG estimate at y, from B rows drawn in proportion to a' Hr^-1 a",
			"x = prox of eta R in the norm of Hr at y - eta Hr^-1 v, " + c.innerSolvers(),
			"z += t (y - z) - (y - x) / (2t)",
			"every 2n / B steps: a full gradient, and z = x",
		},
		Steps: []string{rank, batch, eta + ", halved after an epoch that raised the objective", "t = sqrt(mu eta / 2), but at least B / n and Lavg / (8 (B + Lavg))"},
		Cost:  "block Lanczos once; then B rows and a few sweeps over r x d numbers an iteration, and a number remembered for each row",
	}
}
