package admm

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/method/internal/krylov"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/system"
)

// step writes one iteration. It solves for the change of x, so that the error of one solve is mended by the next.
func (m *writer) step() *ir.Func {
	solve := m.solve()
	b := m.Func("advance", "takes the prox of every term, and then minimises over x.")
	from, pull, copies := m.x, m.X.Zero(), make([]scope.Array, len(m.splits))
	if m.carriesX() {
		from = m.carried(m.state)
	}
	for i, s := range m.splits {
		z := s.array(s.z)
		if m.carriesX() {
			z = m.Argument(b, s.term, m.Split(from))
		}
		w, y := s.resolve(b, m.state)
		copies[i], pull = w, pull.Plus(m.Pullback(b, "pull", s.term, y.Plus(z.Minus(w).Times(s.penalty()))))
	}
	for _, r := range m.tangents {
		pull = pull.Plus(m.Pullback(b, "grad", r.term, r.term.Gradient(b, m.Argument(b, r.term, m.Split(from)))))
	}
	gradient, dx := b.Temp("gradient", m.Size), b.Temp("dx", m.Size)
	m.Split(gradient).Set(b, pull)
	if m.HasLinear() {
		b.Add(gradient, ir.Neg(ir.Mul(m.endless, m.gradientAtZero)))
	}
	b.Invoke(solve, ir.Out(dx), ir.Out(gradient), b.Let("from", from))
	next := b.Let("next", ir.Add(from, dx))

	image, residual := b.Temp("image", ir.LenOf(m.state)), b.Temp("residual", ir.LenOf(m.state))
	arguments := make([]scope.Array, len(m.splits))
	for i, s := range m.splits {
		arguments[i] = m.Argument(b, s.term, m.Split(next)).Let(b, "z")
		move := arguments[i].Minus(copies[i])
		s.of(image).Set(b, s.of(m.state).Plus(move.Times(m.relaxation)))
		s.of(residual).Set(b, move.Times(ir.Sqrt(s.penalty())))
	}
	if m.carriesX() {
		b.Set(m.carried(image), next)
		b.Set(m.carried(residual), ir.Mul(ir.Sqrt(m.Metric), dx))
	}
	m.Spend(b, ir.F(m.pace()/2))
	if m.anderson != nil {
		m.anderson.safeguard(b, residual, func() { b.Set(m.state, m.image) })
	}
	b.Set(m.x, next)
	for i, s := range m.splits {
		s.array(s.z).Set(b, arguments[i])
	}
	b.Set(m.image, image)
	if m.anderson != nil {
		b.IfElse(m.adrift, func() {
			b.Comment("Extrapolation would blur the ray that the check is looking for.")
			b.Set(m.state, m.image)
			m.forget(b)
		}, func() { m.anderson.propose(b, m.state, m.image, residual) })
	} else {
		b.Set(m.state, m.image)
	}
	return b.Func
}

// solve writes the minimisation over x.
func (m *writer) solve() *ir.Func {
	diagonal := system.Vector(ir.Derived, "diagonal", "of the system, for conjugate gradients", m.Size)
	b := m.Func("minimise", "sets dx to the Newton step at x, given the gradient of all but the quadratic terms, which it overwrites.")
	dx, gradient, x := b.VectorParam("dx", ir.Float, m.Size), b.VectorParam("gradient", ir.Float, m.Size), b.VectorParam("x", ir.Float, m.Size)
	fresh, scaled := m.factored, make([]ir.Expr, len(m.splits))
	for i, s := range m.splits {
		scaled[i] = m.Derived(s.term.Label()+"Factored", "the penalty that the system has", nil)
		fresh = ir.And(fresh, ir.Equal(scaled[i], s.rho))
	}
	b.If(ir.Not(fresh), func() {
		for i, s := range m.splits {
			b.Set(scaled[i], s.rho)
			b.Do(m.Call("Scale", s.block, s.rho))
		}
		b.IfElse(m.direct(), func() {
			b.If(ir.Not(b.Get("finite", m.Call("Factor").Returning(ir.Bool))), func() { m.Conclude(b, "Diverged") })
		}, func() {
			b.Do(m.Call("Diagonal", ir.Out(diagonal)))
			b.Add(diagonal, ir.Mul(ir.F(ridge), m.Metric))
		})
		b.Set(m.factored, ir.B(true))
	})
	b.IfElse(m.direct(), func() {
		b.Do(m.Call("Linearize", x, m.gradientAtZero))
		b.Do(m.Call("AddGradient", gradient))
		b.Do(m.Call("Solve", ir.Out(dx)))
	}, func() {
		total := m.Split(gradient)
		total.Set(b, total.Plus(m.Gradient(b, m.Quadratics, m.Split(x))))
		b.Invoke(m.conjugateGradients(diagonal), ir.Out(dx), ir.Out(gradient))
	})
	return b.Func
}

func (m *writer) conjugateGradients(diagonal ir.Expr) *ir.Func {
	b := m.Func("approximate", "sets dx to about the Newton step for the gradient r, by conjugate gradients.")
	dx, r := b.VectorParam("dx", ir.Float, m.Size), b.VectorParam("r", ir.Float, m.Size)
	scaled, direction := b.Temp("scaled", m.Size), b.Temp("direction", m.Size)
	b.Set(r, ir.Neg(r))
	krylov.System{
		X: dx, Residual: r, Direction: direction, Scaled: scaled, Image: scaled, // each is used up before the other is set
		Precondition: func() { b.Set(scaled, ir.Div(r, diagonal)) },
		Multiply: func() {
			m.Split(scaled).Set(b, m.multiply(b, m.Split(direction)))
			b.Add(scaled, ir.Mul(ir.F(ridge), m.Metric, direction))
			m.Scope.Spend(b, one)
		},
	}.Solve(m.Scope, b, ir.F(reduction*reduction), ir.I(mostProducts))
	return b.Func
}

// multiply returns the matrix of the system times v.
func (m *writer) multiply(b *ir.Builder, v scope.Vector) scope.Vector {
	sum := m.hessianTimes(b, v)
	add := func(r *rows, weights ir.Expr) {
		sum = sum.Plus(m.Pullback(b, "product", r.term, m.Argument(b, r.term, v).Times(weights)))
	}
	for _, s := range m.splits {
		add(&s.rows, s.penalty())
	}
	for _, r := range m.tangents {
		add(r, r.term.Lipschitz())
	}
	return sum
}

// hessianTimes returns the matrix of the quadratic terms times v.
func (m *writer) hessianTimes(b *ir.Builder, v scope.Vector) scope.Vector {
	sum := m.X.Zero()
	for _, t := range m.Quadratics {
		if t.Hessian != nil {
			sum = sum.Plus(m.Pullback(b, "curved", t, t.Hessian.Apply(b, "qz", m.Argument(b, t, v)).Times(t.Scale)))
		} else if !ir.Is(t.Each.Curvature, 0) {
			sum = sum.Plus(m.Pullback(b, "curved", t, m.Argument(b, t, v).Times(ir.Mul(t.Scale, t.Weights))))
		}
	}
	return sum
}
