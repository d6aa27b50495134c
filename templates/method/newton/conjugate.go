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
			b.Do(ir.Method(c.design, "SolveWide", c.preconditioner, ir.Out(scaled), residual))
			c.Spend(b, one)
		}, func() { b.Do(ir.Method(c.preconditioner, "Solve", ir.Out(scaled), residual)) })
	}, func() { b.Set(scaled, ir.Div(residual, c.metric)) })
}

func (c *conjugate) declarePreconditioner() {
	order, width, rows := c.total, ir.I(1), ir.I(0)
	if c.loss != nil {
		m := c.loss.matrix
		if order = ir.Add(m.Cols, c.intercepts()); m.Width != nil {
			width = m.Width
		}
		if len(c.rest) == 0 {
			rows = m.Rows
		}
	}
	c.preconditioner = scope.Object(ir.State, quadraticPkg.Pointer("Preconditioner"), "preconditioner", "")
	c.Build.Do(quadraticPkg.Call("NewPreconditioner", order, width, rows, c.hessian, c.Pool), c.preconditioner)
	c.Restart.Do(ir.Method(c.preconditioner, "Forget"))
	switch {
	case c.loss == nil && len(c.rest) == 0: // the diagonal is exact
	case c.loss == nil:
		n := ir.ToFloat(c.total)
		c.Analyse.Do(ir.Method(c.preconditioner, "Price", ir.Mul(n, n, ir.F(probeCost)), c.restCost()))
	case c.hasGram() && len(c.rest) > 0:
		c.Analyse.Do(ir.Method(c.design, "Price", c.preconditioner, c.total))
	default:
		c.Analyse.Do(ir.Method(c.design, "Price", c.preconditioner, ir.I(0)))
	}
}

// restCost guesses the work of one product where there is no loss.
func (p *products) restCost() ir.Expr {
	n := ir.ToFloat(p.total)
	if p.restIsDense() {
		return ir.Mul(n, ir.Add(n, ir.F(operatorCost)))
	}
	return ir.Mul(n, ir.F(operatorCost))
}

func (c *conjugate) wide() ir.Expr {
	if c.loss == nil || len(c.rest) > 0 {
		return ir.B(false)
	}
	return holds(c.preconditioner, "Wide")
}

func (c *conjugate) renewal() *ir.Func {
	return c.function("renew", "brings the preconditioner up to date, as far as that pays.", func(b *ir.Builder) {
		findMetric := func() {
			b.Set(c.metric, c.ridge)
			c.estimateRest(b, c.metric)
			c.addLoss(b, c.metric)
		}
		factor := func(diagonal ir.Expr) {
			c.spend(b, b.Get("work", ir.Method(c.preconditioner, "Factor", c.hessian, diagonal)))
		}
		b.If(holds(c.preconditioner, "Due"), func() {
			b.IfElse(c.wide(), func() {
				findMetric()
				c.spend(b, b.Get("work", ir.Method(c.design, "FactorWide", c.preconditioner, c.weights, c.ridge, c.metric)))
			}, func() {
				if c.loss == nil || c.hasGram() {
					c.assemble(b)
					factor(c.ridge)
					return
				}
				b.Set(c.metric, c.ridge)
				c.estimateRest(b, c.metric)
				c.spend(b, b.Get("work", ir.Method(c.design, "Gram", c.hessian, c.weights, ir.Nil())))
				factor(c.metric)
			})
		})
		b.If(ir.Not(holds(c.preconditioner, "Factored")), findMetric)
	})
}
