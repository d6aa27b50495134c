package interior

import "github.com/proxgen/proxgen/gen/ir"

// activeSet returns one semismooth Newton step on the optimality conditions, or nil if
// some part has none. After a small change of the data, that is often the whole solve.
// It is the primal-dual active-set method of Hintermüller, Ito and Kunisch (2002).
func (m *writer) activeSet() *ir.Func {
	kinks, smooths := partsOf[*kinked](m), partsOf[*smooth](m)
	if len(kinks)+len(smooths) < len(m.parts) {
		return nil
	}
	allowed := m.State("allowed", "the residual above which guessing is given up", nil)
	r := m.Restart
	r.If(m.Warm(), func() {
		r.Set(m.phase, guessing)
		r.Set(m.level, ir.Max(m.level, one))
		r.Set(allowed, ir.F(anyResidual))
	})

	b := m.Func("guess", "holds at their kinks the rows that seem to belong there, and solves for the rest.")
	giveUp := func() {
		b.Set(m.phase, starting)
		b.Return()
	}
	b.Add(m.steps, ir.I(1))
	b.If(ir.Less(ir.I(mostGuesses), m.steps), giveUp)
	m.locate(b)
	objective := ir.Add(m.valueAtZero, b.Get("rise", m.Call("Linearize", m.x, m.gradientAtZero)))
	for _, k := range kinks {
		objective = ir.Add(objective, k.hold(b))
	}
	for _, s := range smooths {
		_, value := s.linearize(b)
		objective = ir.Add(objective, value)
	}
	b.If(ir.Not(m.factor(b)), giveUp)
	m.solve(b)
	residual := ir.Mul(ir.F(stepShare), m.SquaredNorm(b, "length", m.dx))
	for _, k := range kinks {
		residual = ir.Add(residual, k.release(b))
	}
	for _, s := range smooths {
		residual = ir.Add(residual, s.decrement(b))
	}
	residual = b.Let("residual", residual)
	b.If(ir.Not(ir.Less(residual, allowed)), giveUp)
	b.Add(m.x, m.dx)
	b.Set(allowed, ir.Max(ir.Min(allowed, ir.Mul(ir.F(residualGrowth), residual)), ir.Mul(ir.F(residualRounding), ir.Abs(objective))))
	b.Set(m.estimate, ir.Div(residual, ir.Abs(objective)))
	return b.Func
}

// trial returns the dual that one step of the method of multipliers would give, and that before its bounds.
func (k *kinked) trial(p *piece) (bounded, free ir.Expr) {
	free = ir.Add(p.y, ir.Div(k.residual(p), ir.Add(p.Softness, ir.Div(one, k.natural))))
	switch {
	case p.Lower != nil:
		return ir.Clamp(free, p.Lower, p.Upper), free
	case p.Sign != nil:
		return ir.Mul(p.Sign, ir.Max(ir.Mul(p.Sign, free), zero)), free
	}
	return free, free
}

// hold models the rows whose dual stays within its bounds as stiff, and the others as linear. It returns their value.
func (k *kinked) hold(b *ir.Builder) ir.Expr {
	for _, p := range k.pieces {
		weight := ir.Div(one, ir.Add(p.Softness, k.regularisation(activeWeight)))
		if bounded, free := k.trial(p); bounded != free {
			inside := ir.Equal(bounded, free)
			b.Set(p.weight, ir.Select(inside, weight, zero))
			b.Set(p.y, ir.Select(inside, p.y, bounded))
		} else {
			b.Set(p.weight, weight)
		}
		b.Set(p.shift, k.residual(p))
	}
	value := k.sum(b, "value", k.total(k.value))
	k.model(b, k.weights(), k.dual(), k.pushes())
	return value
}

// release takes the step, and returns by how much the guess was wrong, in the units of the objective.
func (k *kinked) release(b *ir.Builder) ir.Expr {
	for _, p := range k.pieces {
		b.Add(p.y, k.dy(p))
	}
	b.Add(k.z, k.dz)
	return k.sum(b, "wrong", k.total(func(p *piece) ir.Expr {
		bounded, _ := k.trial(p)
		return ir.Div(ir.Square(ir.Sub(bounded, p.y)), k.natural)
	}))
}
