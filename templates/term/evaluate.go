package term

import (
	"cmp"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/scope"
)

// Element is the term at one element of its argument, or at a run of them, for a
// term with Formulas. It includes the scale, weights and offset.
type Element struct {
	term   *Term
	locate func(ir.Expr) ir.Expr
}

// At returns the term at element i, for scalar code.
func (t *Term) At(i ir.Expr) Element {
	return Element{t, func(e ir.Expr) ir.Expr { return ir.At(e, i) }}
}

// Run returns the term at n elements from start on.
func (t *Term) Run(start, n ir.Expr) Element {
	return Element{t, func(e ir.Expr) ir.Expr { return ir.Slice(e, start, n) }}
}

// Whole returns the term at all elements of an argument that is in one piece.
func (t *Term) Whole() Element { return Element{t, func(e ir.Expr) ir.Expr { return e }} }

// Weight returns the factor of f.
func (e Element) Weight() ir.Expr { return ir.Mul(e.term.Scale, e.locate(e.term.Weights)) }

// Offset returns what is taken from u before f sees it.
func (e Element) Offset() ir.Expr { return e.locate(e.term.Offset) }

// Of returns a formula of the term, or one of its traits, at u.
func (e Element) Of(formula, u ir.Expr) ir.Expr {
	return e.fill(formula, ir.Sub(u, e.Offset()), nil, nil)
}

func (e Element) fill(formula, z, t, tau ir.Expr) ir.Expr {
	return ir.Substitute(e.locate(formula), map[ir.Expr]ir.Expr{Z: z, T: t, Tau: tau})
}

// Value returns g(u), which is 0 for a constraint.
func (e Element) Value(u ir.Expr) ir.Expr {
	if e.term.Each.Value == nil {
		return ir.F(0)
	}
	return e.term.weighted(e.Weight(), e.Of(e.term.Each.Value, u))
}

// weighted returns weight times value, where a weight of 0 also cancels an infinite value.
func (t *Term) weighted(weight, value ir.Expr) ir.Expr {
	if !t.Partial {
		return ir.Mul(weight, value)
	}
	return ir.Select(ir.Equal(weight, ir.F(0)), ir.F(0), ir.Mul(weight, value))
}

// Slope returns g'(u).
func (e Element) Slope(u ir.Expr) ir.Expr { return ir.Mul(e.Weight(), e.Of(e.term.Each.Slope, u)) }

// Curvature returns the second derivative of g at u.
func (e Element) Curvature(u ir.Expr) ir.Expr {
	return ir.Mul(e.Weight(), e.Of(e.term.Each.Curvature, u))
}

// Floor returns the least value of g. The term must have one.
func (e Element) Floor() ir.Expr { return ir.Mul(e.Weight(), e.locate(e.term.Floor)) }

// Violation returns how far u lies outside a constraint, or 0.
func (e Element) Violation(u ir.Expr) ir.Expr {
	if e.term.Each.Violation == nil {
		return ir.F(0)
	}
	return ir.Max(e.Of(e.term.Each.Violation, u), ir.F(0))
}

// Prox returns the prox of step g at v.
func (e Element) Prox(v, step ir.Expr) ir.Expr {
	if t := e.term; t.Lower != nil { // shifting the bounds, not v, leaves the inside untouched
		return ir.Clamp(v, e.Bound(t.Lower), e.Bound(t.Upper))
	}
	inner := e.fill(e.term.Each.Prox, ir.Sub(v, e.Offset()), ir.Mul(step, e.Weight()), nil)
	if e.term.Zeros && !ir.Is(e.Offset(), 0) { // the kink is hit exactly, however long the step
		return ir.Select(ir.Equal(inner, ir.F(0)), e.Offset(), ir.Add(inner, e.Offset()))
	}
	return ir.Add(inner, e.Offset())
}

// Bound returns a bound or a kink of f as it lies for u.
func (e Element) Bound(limit ir.Expr) ir.Expr {
	if limit == ir.Inf(1) || limit == ir.Inf(-1) {
		return limit
	}
	return ir.Add(e.locate(limit), e.Offset())
}

// DualProx returns the prox of tau g* at v.
func (e Element) DualProx(v, tau ir.Expr) ir.Expr {
	if closed := e.term.Each.DualProx; closed != nil {
		return e.fill(closed, ir.Sub(v, ir.Mul(tau, e.Offset())), e.Weight(), tau)
	}
	step := ir.Div(ir.F(1), tau)
	scaled := ir.Mul(step, v)
	return ir.Mul(tau, ir.Sub(scaled, e.Prox(scaled, step)))
}

// Map applies f to every element of arrays of the argument's shape.
func (t *Term) Map(f func(e Element, u ...ir.Expr) ir.Expr, arrays ...scope.Array) scope.Array {
	layout, part := scope.Map(func(...ir.Expr) ir.Expr { return nil }, arrays...), 0
	return scope.Map(func(u ...ir.Expr) ir.Expr {
		part++
		if len(layout.Parts) == 1 {
			return f(t.Whole(), u...)
		}
		return f(t.Run(ir.Mul(ir.I(part-1), layout.PartLen()), layout.PartLen()), u...)
	}, arrays...)
}

func (t *Term) each(f func(Element, ir.Expr) ir.Expr, u scope.Array) scope.Array {
	return t.Map(func(e Element, u ...ir.Expr) ir.Expr { return f(e, u[0]) }, u)
}

func (t *Term) centred(u scope.Array) scope.Array { return u.Minus(u.Like(t.Offset)) }

// Value returns g(u), which is 0 for a constraint.
func (t *Term) Value(b *ir.Builder, u scope.Array) ir.Expr {
	switch {
	case t.Each != nil && t.Each.Value != nil:
		summands := t.each(func(e Element, u ir.Expr) ir.Expr { return t.weighted(e.locate(t.Weights), e.Of(t.Each.Value, u)) }, u)
		return t.weighted(t.Scale, summands.Sum(b, t.Label()))
	case t.Joint != nil && t.Joint.Value != nil:
		return t.weighted(t.Scale, t.Joint.Value(b, t.centred(u)))
	}
	return ir.F(0)
}

// Gradient returns the gradient of g at u.
func (t *Term) Gradient(b *ir.Builder, u scope.Array) scope.Array {
	if t.Each != nil {
		return t.each(Element.Slope, u)
	}
	return t.Joint.Gradient(b, t.centred(u)).Times(t.Scale)
}

// Violation returns the largest violation of a constraint at u, or 0.
func (t *Term) Violation(b *ir.Builder, u scope.Array) ir.Expr {
	switch {
	case t.Each != nil && t.Each.Violation != nil:
		return t.each(Element.Violation, u).Max(b, "violation")
	case t.Joint != nil && t.Joint.Violation != nil:
		return t.Joint.Violation(b, t.centred(u))
	}
	return ir.F(0)
}

// Prox returns the prox of step g at v. With Formulas, step may be a vector of the argument's size.
func (t *Term) Prox(b *ir.Builder, v scope.Array, step ir.Expr) scope.Array {
	if t.Each != nil {
		return t.Map(func(e Element, u ...ir.Expr) ir.Expr { return e.Prox(u[0], u[1]) }, v.Let(b, "v"), v.Like(step))
	}
	return t.Joint.Prox(b, t.centred(v), ir.Mul(step, t.Scale)).Plus(v.Like(t.Offset))
}

// DualProx returns the prox of tau g* at v. With Formulas, tau may be a vector of the argument's size.
func (t *Term) DualProx(b *ir.Builder, v scope.Array, tau ir.Expr) scope.Array {
	switch {
	case t.Each != nil:
		return t.Map(func(e Element, u ...ir.Expr) ir.Expr { return e.DualProx(u[0], u[1]) }, v.Let(b, "v"), v.Like(tau))
	case t.Joint.DualProx != nil:
		return t.Joint.DualProx(b, v.Minus(v.Like(t.Offset).Times(tau)), t.Scale, tau)
	}
	step := ir.Div(ir.F(1), tau)
	scaled := v.Times(step).Let(b, "v")
	return scaled.Minus(t.Prox(b, scaled, step)).Times(tau)
}

// LowestValue returns a number that g never falls below, or -Inf.
func (t *Term) LowestValue(b *ir.Builder) ir.Expr {
	switch {
	case t.Floor == nil:
		return ir.Inf(-1)
	case t.Each == nil:
		return ir.Mul(t.Scale, t.Floor)
	}
	return ir.Mul(t.Scale, scope.NewArray(t.Shape, ir.Mul(t.Weights, t.Floor)).Sum(b, "floor"))
}

// SolutionRadius bounds the norm of the Block at any point at which the term is at most level, or is +Inf.
func (t *Term) SolutionRadius(b *ir.Builder, level ir.Expr) ir.Expr {
	if written := cmp.Or(t.Lifted, t.Absorbed); written != nil {
		return written.SolutionRadius(b, level)
	}
	if t.Radius == nil || t.Added != nil || !t.Operator.Orthogonal() {
		return ir.Inf(1)
	}
	offset := scope.NewArray(t.Shape, t.Offset).SquaredNorm(b, "offsetSquares")
	return ir.Add(t.Radius(b, ir.Ratio(level, ir.Mul(t.Scale, t.Context.LeastWeight()), ir.Inf(1))), ir.Sqrt(offset))
}
