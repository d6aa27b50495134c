package curvature

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/estimator"
	"github.com/proxgen/proxgen/templates/scope"
)

// scaledSVRG is the state of curvature's iteration.
type scaledSVRG struct {
	*curvature
	table        estimator.Table
	anchor, z    scope.Vector
	value        ir.Expr // the objective at the anchor
	eta          ir.Expr // the step of this epoch
	left         ir.Expr // steps in this epoch
	start        ir.Expr // of the next scaled prox
	origin, pull ir.Expr // the scaled prox minimises eta R(x) + pull'(x - origin) + |x - origin|²/2 in the norm of H
}

func (c *curvature) write() {
	d := c.Matrix.Cols
	s := &scaledSVRG{
		curvature: c, table: c.NewTable(),
		anchor: c.StateLike(c.X, "anchor", "where the last full gradient was taken"),
		z:      c.StateLike(c.X, "z", "the point that gives the momentum"),
		value:  c.State("anchorValue", "the objective there", nil),
		eta:    c.State("eta", "the step of this epoch", nil),
		left:   scope.Field(ir.State, ir.Int, "left", "the steps that remain of this epoch", nil),
		start:  scope.Field(ir.State, ir.Float, "inner", "the iterate of the scaled prox", d),
		origin: scope.Field(ir.Derived, ir.Float, "origin", "the point y of this step", d),
		pull:   scope.Field(ir.Derived, ir.Float, "pull", "eta times the estimate of the gradient there", d),
	}
	b := c.Restart
	for _, t := range c.R {
		if t.Constraint() { // the objective of a start outside would be too low to beat
			c.X[0].Set(b, t.Prox(b, c.X[0].Array, ir.F(1)))
		}
	}
	b.Set(s.value, ir.Inf(1))
	b.Set(s.eta, c.longest)
	b.Set(s.left, ir.I(0))

	b = c.Iterate
	b.Elem = ir.Float
	b.For("k", ir.I(0), c.Count, func(ir.Expr) {
		b.If(ir.Equal(s.left, ir.I(0)), func() { b.Invoke(s.beginEpoch()) })
		s.step(b)
		b.Add(s.left, ir.I(-1))
		c.Spend(b, c.Share())
	})
}

func (s *scaledSVRG) beginEpoch() *ir.Func {
	f := s.precise("fullGradient", "fills the memory at x, and returns the objective there.")
	u, slopes := s.Argument(f, s.Loss, s.X), scope.NewArray(s.Loss.Shape, s.table.Slopes)
	value := f.Let("value", ir.Add(s.Loss.Value(f, u), s.Value(f, slices.Concat(s.Rest, s.R), s.X)))
	slopes.Set(f, s.Loss.Gradient(f, u))
	s.table.Mean.Set(f, s.Pullback(f, "grad", s.Loss, slopes))
	s.Spend(f, ir.F(1))
	f.Return(value)

	b := s.precise("beginEpoch", "moves the anchor to x, unless the last epoch raised the objective: that is undone.")
	value = b.Invoke(f.Func)[0]
	raised := ir.And(ir.Less(s.value, ir.Inf(1)), ir.Not(ir.LessEq(value, ir.Add(s.value, s.RoundingOf(s.value)))))
	b.IfElse(raised, func() {
		s.X.Set(b, s.anchor)
		b.Set(s.value, b.Invoke(f.Func)[0])
		b.Set(s.eta, ir.Mul(ir.F(0.5), s.eta))
	}, func() {
		b.Comment("Once rounding hides whether the objective falls, only a shorter step is safe.")
		fell := ir.Less(ir.Add(value, s.RoundingOf(value)), s.value)
		b.Set(s.eta, ir.Min(ir.Mul(ir.F(1.1), s.eta), ir.Select(fell, s.longest, ir.Mul(ir.F(0.5), s.longest))))
		s.anchor.Set(b, s.X)
		b.Set(s.value, value)
	})
	s.z.Set(b, s.X)
	b.Set(s.start, s.X[0].View())
	b.Set(s.left, s.epoch)
	return b.Func
}

func (s *scaledSVRG) step(b *ir.Builder) {
	one, half := ir.F(1), ir.F(0.5)
	t := b.Let("t", ir.Min(ir.Max(ir.Sqrt(ir.Mul(half, s.mu, s.eta)), s.leastT), half))
	y := s.X.Plus(s.z.Times(t)).Times(ir.Div(one, ir.Add(one, t))).Let(b, "y")
	v := s.estimate(b, y)

	b.Set(s.origin, y[0].View())
	if s.centre == nil {
		b.Set(s.pull, ir.Mul(s.eta, v[0].View()))
	} else {
		b.Set(s.pull, ir.Mul(s.eta, ir.Sub(v[0].View(), ir.Mul(v[1].Parts[0], s.centre))))
	}
	s.scaledProx(b)
	if s.centre != nil {
		shift := b.Sum("shift", ir.Mul(s.centre, ir.Sub(s.X[0].View(), s.origin)))
		descent := ir.Div(ir.Mul(s.eta, v[1].Parts[0]), s.trait("Intercept"))
		b.Set(s.X[1].Parts[0], ir.Sub(ir.Sub(y[1].Parts[0], descent), shift))
	}
	s.z.Set(b, s.z.Plus(y.Minus(s.z).Times(t)).Minus(y.Minus(s.X).Times(ir.Div(half, t))))
}

// estimate returns the SVRG estimate of the gradient of F at y.
func (s *scaledSVRG) estimate(b *ir.Builder, y scope.Vector) scope.Vector {
	v := s.table.Mean.Plus(s.Gradient(b, s.Rest, y)).Copy(b, "v")
	chances := b.Alias("chances", ir.Float, s.Matrix.Rows, s.hessian, "Chances")
	b.For("draw", ir.I(0), s.Batch, func(ir.Expr) {
		i, following := ir.NewLocal("i", ir.Int), ir.NewLocal("following", ir.Int)
		b.Do(ir.Method(s.draws, "Next"), i, following)
		row := s.Matrix.Row(b, "row", i)
		row.Following = new(s.Matrix.Row(b, "nextRow", following))
		change := ir.Sub(s.Slope(b, i, row, y), ir.At(s.table.Slopes, i))
		s.AddRow(b, v, row, ir.F(1), b.Let("change", ir.Div(change, ir.Mul(s.Batch, ir.At(chances, i)))))
	})
	return v
}
