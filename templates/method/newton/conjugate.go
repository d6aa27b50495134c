package newton

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/method/internal/krylov"
	"github.com/proxgen/proxgen/templates/scope"
)

// conjugate is the inner solver of a problem with no R: inexact Newton by conjugate
// gradients (Nocedal and Wright, "Numerical Optimization", section 7.1).
type conjugate struct {
	*products
	preconditioner, metric ir.Expr
}

func (w *writer) conjugateGradients() *ir.Func {
	c := &conjugate{products: w.newProducts(), metric: w.flatField("metric", "the diagonal of the Hessian")}
	c.declarePreconditioner()
	renew := c.renewal()
	residual, scaled := w.flatField("residual", "of the Newton system"), w.flatField("scaled", "the residual, preconditioned")
	return w.function("minimise", "solves the Newton system by preconditioned conjugate gradients.", func(b *ir.Builder) {
		b.Invoke(renew)
		b.Set(residual, ir.Neg(w.gradient))
		w.centre(b, residual)
		cg := krylov.System{
			X: w.step, Residual: residual, Scaled: scaled, Direction: c.direction, Image: c.image,
			Precondition: func() { c.precondition(b, scaled, residual) },
			Multiply: func() {
				b.Invoke(c.whole)
				b.If(w.interrupted(b), b.Break)
			},
		}.Solve(w.Scope, b, w.forcing(b, ir.B(true)), b.Get("budget", ir.Method(c.preconditioner, "Budget").Returning(ir.Int)))
		b.Do(ir.Method(c.preconditioner, "Spend", ir.Method(cg, "Steps").Returning(ir.Int)))
		w.uncentre(b, w.step)
		b.Set(w.trial, ir.Add(w.point, w.step))
		b.Return(holds(cg, "Converged"))
	})
}

func (c *conjugate) precondition(b *ir.Builder, scaled, residual ir.Expr) {
	b.IfElse(holds(c.preconditioner, "Factored"), func() {
		b.IfElse(c.wide(), func() {
			b.Do(ir.Method(c.w.design, "SolveWide", c.preconditioner, ir.Out(scaled), residual))
			c.w.Spend(b, one)
		}, func() { b.Do(ir.Method(c.preconditioner, "Solve", ir.Out(scaled), residual)) })
	}, func() { b.Set(scaled, ir.Div(residual, c.metric)) })
}

func (c *conjugate) declarePreconditioner() {
	w := c.w
	order, width, rows := w.total, ir.I(1), ir.I(0)
	if w.loss != nil {
		m := w.loss.matrix
		if order = ir.Add(m.Cols, w.intercepts()); m.Width != nil {
			width = m.Width
		}
		if len(w.rest) == 0 {
			rows = m.Rows
		}
	}
	c.preconditioner = scope.Object(ir.State, quadraticPkg.Pointer("Preconditioner"), "preconditioner", "")
	w.Build.Do(quadraticPkg.Call("NewPreconditioner", order, width, rows, w.hessian, w.Pool), c.preconditioner)
	w.Restart.Do(ir.Method(c.preconditioner, "Forget"))
	switch {
	case w.loss == nil && len(w.rest) == 0: // the diagonal is exact
	case w.loss == nil:
		n := ir.ToFloat(w.total)
		w.Analyse.Do(ir.Method(c.preconditioner, "Price", ir.Mul(n, n, ir.F(probeCost)), c.restCost()))
	case w.hasGram() && len(w.rest) > 0:
		w.Analyse.Do(ir.Method(w.design, "Price", c.preconditioner, w.total))
	default:
		w.Analyse.Do(ir.Method(w.design, "Price", c.preconditioner, ir.I(0)))
	}
}

// restCost guesses the work of one product where there is no loss.
func (p *products) restCost() ir.Expr {
	n := ir.ToFloat(p.w.total)
	if p.w.restIsDense() {
		return ir.Mul(n, ir.Add(n, ir.F(operatorCost)))
	}
	return ir.Mul(n, ir.F(operatorCost))
}

func (c *conjugate) wide() ir.Expr {
	if c.w.loss == nil || len(c.w.rest) > 0 {
		return ir.B(false)
	}
	return holds(c.preconditioner, "Wide")
}

func (c *conjugate) renewal() *ir.Func {
	w := c.w
	return w.function("renew", "brings the preconditioner up to date, as far as that pays.", func(b *ir.Builder) {
		findMetric := func() {
			b.Set(c.metric, w.ridge)
			c.estimateRest(b, c.metric)
			c.addLoss(b, c.metric)
		}
		factor := func(diagonal ir.Expr) {
			w.spend(b, b.Get("work", ir.Method(c.preconditioner, "Factor", w.hessian, diagonal)))
		}
		b.If(holds(c.preconditioner, "Due"), func() {
			b.IfElse(c.wide(), func() {
				findMetric()
				w.spend(b, b.Get("work", ir.Method(w.design, "FactorWide", c.preconditioner, w.weights, w.ridge, c.metric)))
			}, func() {
				if w.loss == nil || w.hasGram() {
					c.assemble(b)
					factor(w.ridge)
					return
				}
				b.Set(c.metric, w.ridge)
				c.estimateRest(b, c.metric)
				w.spend(b, b.Get("work", ir.Method(w.design, "Gram", w.hessian, w.weights, ir.Nil())))
				factor(c.metric)
			})
		})
		b.If(ir.Not(holds(c.preconditioner, "Factored")), findMetric)
	})
}
