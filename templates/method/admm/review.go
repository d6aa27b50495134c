package admm

import (
	"slices"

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
	b := m.Func("review", "adapts the penalties, and looks for a proof that there is no solution.")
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
		if !t.Constraint() {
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
	m.rays(b)
	return s
}

// rays looks for a proof that there is no solution (Banjac, Goulart, Stellato and Boyd, 2019). It needs no formula
// of a term: each dual is normal to its constraint at the copy, and a prox far away shows a set's recession cone.
func (m *writer) rays(b *ir.Builder) {
	constraints := slices.DeleteFunc(slices.Clone(m.splits), func(s *split) bool { return !s.Constraint() })
	linear := m.HasLinear()
	if !linear {
		return
	}
	size := b.Let("size", ir.Sqrt(m.SquaredNorm(b, "squares", m.x)))
	m.unbounded(b, constraints, size)
}

func (m *writer) unbounded(b *ir.Builder, constraints []*split, size ir.Expr) {
	x := m.Split(m.x)
	slope, defect := b.Sum("slope", ir.Mul(m.gradientAtZero, m.x)), ir.Abs(x.Dot(b, "curvature", m.hessianTimes(b, x)))
	distance := func(s *split, z scope.Array) ir.Expr {
		z = z.Let(b, "z")
		return z.Minus(s.Prox(b, z, one)).Each(ir.Square).Times(s.natural).Sum(b, "distance")
	}
	for _, s := range m.splits {
		if z := s.array(ir.Mul(ir.F(horizon), s.z)); s.Constraint() {
			defect = ir.Add(defect, ir.Div(distance(s, z), ir.F(horizon*horizon)))
		} else {
			slope = ir.Add(slope, ir.Div(s.Value(b, z), ir.F(horizon)))
		}
	}
	for _, r := range m.tangents {
		slope = ir.Add(slope, ir.Div(r.Value(b, m.Argument(b, r.Term, x).Times(ir.F(horizon))), ir.F(horizon)))
	}
	b.If(ir.Equal(m.endless, one), func() {
		outside := zero
		for _, s := range constraints {
			outside = ir.Add(outside, distance(s, s.array(s.z)))
		}
		b.If(m.Feasible(outside, size), func() { m.Conclude(b, "Unbounded") })
		b.Return()
	})
	b.If(m.Endless(b, m.x, slope, defect), func() {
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
