package newton

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/scope"
)

// conjugate is the inner solver of a problem with no R.
type conjugate struct {
	*products
	preconditioner, metric ir.Expr
}

func (w *writer) conjugateGradients() *ir.Func {
	c := &conjugate{products: w.newProducts(), metric: w.flatField("metric", "the diagonal of the Hessian")}
	c.declarePreconditioner()
	renew := c.renewal()
	residual, scaled := w.flatField("residual", "of the Newton system"), w.flatField("scaled", "the residual, preconditioned")
	precondition := w.function("precondition", "sets scaled from the residual, and returns their product.", func(b *ir.Builder) {
		b.IfElse(holds(c.preconditioner, "Factored"), func() {
			b.IfElse(c.wide(), func() {
				b.Do(ir.Method(w.design, "SolveWide", c.preconditioner, ir.Out(scaled), residual))
				w.Spend(b, one)
			}, func() { b.Do(ir.Method(c.preconditioner, "Solve", ir.Out(scaled), residual)) })
		}, func() { b.Set(scaled, ir.Div(residual, c.metric)) })
		b.Return(b.Sum("size", ir.Mul(residual, scaled)))
	})

	return w.function("minimise", "solves the Newton system by preconditioned conjugate gradients.", func(b *ir.Builder) {
		b.Invoke(renew)
		b.Set(residual, ir.Neg(w.gradient))
		w.centre(b, residual)
		size := b.Let("size", b.Invoke(precondition)[0])
		goal := b.Let("goal", ir.Mul(w.forcing(b, ir.B(true)), size))
		b.Set(w.step, zero)
		b.Set(c.direction, scaled)
		steps, budget := b.Let("steps", ir.I(0)), b.Get("budget", ir.Method(c.preconditioner, "Budget").Returning(ir.Int))
		b.While(ir.And(ir.Less(goal, size), ir.Less(steps, budget)), func() {
			b.Invoke(c.whole)
			b.Add(steps, ir.I(1))
			curvature := b.Sum("curvature", ir.Mul(c.direction, c.image))
			b.If(ir.Or(ir.Not(ir.Less(zero, curvature)), w.interrupted(b)), b.Break)
			length := b.Let("length", ir.Div(size, curvature))
			b.Add(w.step, ir.Mul(length, c.direction))
			b.Set(residual, ir.Sub(residual, ir.Mul(length, c.image)))
			next := b.Invoke(precondition)[0]
			b.Set(c.direction, ir.Add(scaled, ir.Mul(ir.Div(next, size), c.direction)))
			b.Set(size, next)
		})
		b.Do(ir.Method(c.preconditioner, "Spend", steps))
		w.uncentre(b, w.step)
		b.Set(w.trial, ir.Add(w.point, w.step))
		b.Return(ir.Not(ir.Less(goal, size)))
	})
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
		c.Analyse.Do(ir.Method(c.preconditioner, "Price", ir.Mul(n, n, ir.F(20)), c.restCost()))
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
		return ir.Mul(n, ir.Add(n, ir.F(100)))
	}
	return ir.Mul(n, ir.F(100))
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
