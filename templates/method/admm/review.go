package admm

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/scope"
)

// schedule reviews the penalties after epochs that grow, so that factorisations become rare.
type schedule struct {
	review     *ir.Func
	age, epoch ir.Expr
}

func (s *schedule) tick(b *ir.Builder) {
	b.Add(s.age, ir.I(1))
	b.If(ir.LessEq(s.epoch, s.age), func() {
		b.Set(s.age, ir.I(0))
		b.Set(s.epoch, ir.Min(ir.Add(s.epoch, ir.Quo(s.epoch, ir.I(epochGrowth))), ir.I(longestEpoch)))
		b.Invoke(s.review)
	})
}

// review moves each penalty towards the one at which its term's copy and its dual have travelled equally far.
// It is residual balancing (He, Yang and Wang, 2000) on the moves of a whole epoch.
func (m *writer) review() *schedule {
	b := m.Func("review", "adapts the penalties.")
	b.Func.Cold = true
	s := &schedule{b.Func, scope.Field(ir.State, ir.Int, "age", "of this epoch", nil), scope.Field(ir.State, ir.Int, "epoch", "the iterations between reviews", nil)}
	m.Restart.Set(s.age, ir.I(0))
	m.Restart.Set(s.epoch, ir.I(firstEpoch))
	change, wanted := one, make([]ir.Expr, len(m.splits))
	for i, t := range m.splits {
		w, y := t.resolve(b, m.image)
		y = y.Let(b, "y")
		primal := w.Minus(t.array(t.lastW)).Each(ir.Square).Times(t.penalty()).Sum(b, "primal")
		dual := y.Minus(t.array(t.lastY)).Each(ir.Square).Times(ir.Div(one, t.penalty())).Sum(b, "dual")
		t.array(t.lastW).Set(b, w)
		t.array(t.lastY).Set(b, y)
		ratio := ir.Sqrt(ir.Sqrt(ir.Div(ir.Add(dual, ir.F(leastTravel)), ir.Add(primal, ir.F(leastTravel)))))
		greatest := ir.F(greatestRho)
		if !t.term.Constraint() {
			greatest = ir.Select(m.direct(), greatest, ir.F(greatestIterated))
		}
		wanted[i] = b.Let("wanted", ir.Clamp(ir.Mul(t.rho, ir.Clamp(ratio, ir.F(1.0/greatestChange), ir.F(greatestChange))), ir.F(leastRho), greatest))
		change = ir.Max(change, ir.Div(wanted[i], t.rho), ir.Div(t.rho, wanted[i]))
	}
	b.If(ir.Less(ir.F(leastChange), change), func() {
		for i, t := range m.splits {
			b.Set(t.rho, wanted[i])
			t.of(m.image).Set(b, t.array(ir.Add(t.lastW, ir.Div(t.lastY, t.penalty()))))
		}
		b.Set(m.state, m.image)
		m.forget(b)
		m.Scope.Spend(b, m.Call("FactorPasses"))
	})
	if m.HasLinear() {
		m.seekFeasible(b)
	}
	return s
}

// seekFeasible answers a ray that the check has found. Along it the iterates run too far to meet the constraints.
func (m *writer) seekFeasible(b *ir.Builder) {
	b.Set(m.adrift, ir.Less(ir.Square(ir.Mul(ir.F(adriftSize), m.PrimalSize)), m.SquaredNorm(b, "squares", m.x)))
	b.If(ir.Equal(m.endless, one), func() {
		b.Do(ir.Method(m.Monitor, "FoundRay"))
		b.Return()
	})
	b.If(ir.Method(m.Monitor, "HasRay").Returning(ir.Bool), func() {
		b.Comment("It remains to find a feasible point, so the iteration starts anew without its linear terms.")
		b.Set(m.endless, one)
		for _, v := range []ir.Expr{m.x, m.state, m.image} {
			b.Set(v, zero)
		}
		for _, s := range m.splits {
			b.Set(s.z, zero)
			b.Set(s.rho, one)
		}
		m.forget(b)
	})
}
