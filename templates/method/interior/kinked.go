package interior

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/term"
)

// kinked is a piecewise linear or quadratic function of some rows. Each piece has the conditions
//
//	z - kink - softness y + the sum of sign slack = 0
//	margin slack = mu, on each side
//
// where margin is the distance from y to the bound on that side. Newton's method
// on them gives dy = weight (dz + shift).
type kinked struct {
	*rows
	pieces []*piece
}

type piece struct {
	term.Piece
	y, weight, shift ir.Expr
	sides            []side
}

type side struct {
	sign          ir.Expr // of the change of margin with y
	margin, slack ir.Expr
	change        ir.Expr // the second-order term, then what margin slack is aimed at, then the change of slack
}

func (m *writer) addPieces(r *rows, pieces []term.Piece) *kinked {
	k := &kinked{rows: r}
	for _, given := range pieces {
		p := &piece{Piece: given, y: r.field(ir.State, "Y", "a dual of "+r.term.String())}
		p.weight, p.shift = r.field(ir.Derived, "Weight", ""), r.field(ir.Derived, "Shift", "")
		add := func(name string, sign, margin ir.Expr) {
			p.sides = append(p.sides, side{sign, margin, r.field(ir.State, name+"Slack", ""), r.field(ir.Derived, name+"Change", "")})
		}
		if p.Lower != nil { // checkpoints know the margins as rooms
			add("Low", one, r.field(ir.State, "LowRoom", ""))
			add("High", ir.F(-1), r.field(ir.State, "HighRoom", ""))
		} else if p.Sign != nil {
			add("", p.Sign, ir.Mul(p.Sign, p.y))
		}
		k.pieces = append(k.pieces, p)
	}
	m.parts = append(m.parts, k)
	return k
}

// total adds f over the pieces.
func (k *kinked) total(f func(p *piece) ir.Expr) ir.Expr {
	sum := zero
	for _, p := range k.pieces {
		sum = ir.Add(sum, f(p))
	}
	return sum
}

func (k *kinked) dual() ir.Expr { return k.total(func(p *piece) ir.Expr { return p.y }) }

func (k *kinked) weights() ir.Expr { return k.total(func(p *piece) ir.Expr { return p.weight }) }

func (k *kinked) pushes() ir.Expr {
	return k.total(func(p *piece) ir.Expr { return ir.Mul(p.weight, p.shift) })
}

func (k *kinked) excess(p *piece) ir.Expr { return ir.Sub(k.z, p.Kink) }

func (k *kinked) residual(p *piece) ir.Expr { return ir.Sub(k.excess(p), ir.Mul(p.Softness, p.y)) }

func (k *kinked) dy(p *piece) ir.Expr { return ir.Mul(p.weight, ir.Add(k.dz, p.shift)) }

// value is the piece's share of the Lagrangian.
func (k *kinked) value(p *piece) ir.Expr {
	return ir.Mul(p.y, ir.Sub(k.excess(p), ir.Mul(half, p.Softness, p.y)))
}

func (k *kinked) degree() ir.Expr {
	count := 0
	for _, p := range k.pieces {
		count += len(p.sides)
	}
	return ir.Mul(ir.I(count), k.n)
}

// target is the point nearest to 0 at which the piece is least.
func (p *piece) target() ir.Expr {
	if p.Sign == nil {
		return p.Kink
	}
	return ir.Mul(p.Sign, ir.Min(ir.Mul(p.Sign, p.Kink), zero))
}

func (k *kinked) magnitudes(b *ir.Builder) (dual, primal, nearest ir.Expr) {
	dual, nearest = zero, ir.Inf(1)
	for _, p := range k.pieces {
		if p.Lower != nil {
			dual = ir.Add(dual, k.sum(b, "widths", ir.Div(ir.Square(ir.Sub(p.Upper, p.Lower)), k.natural)))
		} else if !ir.Is(p.Kink, 0) {
			nearest = ir.Min(nearest, b.Min("nearest", ir.Select(ir.Equal(p.Kink, zero), ir.Inf(1), ir.Mul(k.natural, ir.Square(p.Kink)))))
		}
	}
	return dual, k.sum(b, "targets", k.total(func(p *piece) ir.Expr { return ir.Mul(k.natural, ir.Square(p.target())) })), nearest
}

func (k *kinked) modelForStart(b *ir.Builder) {
	k.model(b, ir.Mul(ir.I(len(k.pieces)), k.natural), zero, ir.Neg(ir.Mul(k.natural, k.total((*piece).target))))
}

func (k *kinked) startingGap(b *ir.Builder) ir.Expr {
	return k.sum(b, "startingGap", k.total(func(p *piece) ir.Expr {
		distance := ir.Abs(ir.Sub(k.z, p.target()))
		if p.Lower == nil {
			return ir.Mul(k.natural, ir.Square(distance))
		}
		slope := ir.Mul(half, ir.Sub(p.Upper, p.Lower))
		if !ir.Is(p.Softness, 0) {
			slope = ir.Min(slope, ir.Div(distance, p.Softness))
		}
		return ir.Mul(slope, distance)
	}))
}

func (k *kinked) centre(b *ir.Builder, mu ir.Expr) {
	for _, p := range k.pieces {
		switch excess := k.excess(p); {
		case p.Lower != nil:
			margin := ir.Mul(half, ir.Sub(p.Upper, p.Lower))
			b.Set(p.y, ir.Mul(half, ir.Add(p.Lower, p.Upper)))
			for _, s := range p.sides {
				b.Set(s.margin, margin)
				b.Set(s.slack, ir.Add(ir.Max(ir.Neg(ir.Mul(s.sign, excess)), zero), ir.Div(mu, margin)))
			}
		case p.Sign != nil:
			slack := p.sides[0].slack
			b.Set(slack, ir.Add(ir.Abs(excess), ir.Sqrt(ir.Mul(mu, ir.Add(p.Softness, ir.Div(one, k.natural))))))
			b.Set(p.y, ir.Mul(p.Sign, ir.Max(ir.Div(mu, slack), ir.Mul(p.Sign, k.natural, excess))))
		default:
			b.Set(p.y, zero)
		}
	}
}

func (k *kinked) linearize(b *ir.Builder) (gap, value ir.Expr) {
	gap = zero
	for _, p := range k.pieces {
		compliance := k.regularisation(mostWeight)
		if len(p.sides) == 0 {
			compliance = k.regularisation(equalityWeight)
		}
		for _, s := range p.sides {
			compliance, gap = ir.Add(compliance, ir.Div(s.slack, s.margin)), ir.Add(gap, ir.Mul(s.slack, s.margin))
		}
		b.Set(p.weight, ir.Div(one, ir.Add(compliance, p.Softness)))
		b.Set(p.shift, k.residual(p))
	}
	gap, value = k.sum(b, "gap", gap), k.sum(b, "value", k.total(k.value))
	k.model(b, k.weights(), k.dual(), k.pushes())
	return gap, value
}

// greatest returns the greatest of some formulas over all rows.
func greatest(b *ir.Builder, ratios []ir.Expr) ir.Expr {
	if len(ratios) == 0 {
		return zero
	}
	return b.Max("inverseStep", ir.Max(ratios[0], ratios[1:]...))
}

func (k *kinked) predict(b *ir.Builder) affineStep {
	var ratios []ir.Expr
	secondOrder := zero
	for _, p := range k.pieces {
		for _, s := range p.sides {
			// The relative changes of margin and slack add up to -1.
			growth := b.Let("growth", ir.Div(ir.Mul(s.sign, k.dy(p)), s.margin))
			b.Set(s.change, ir.Mul(s.margin, s.slack, growth, ir.Sub(ir.F(-1), growth)))
			ratios, secondOrder = append(ratios, ir.Neg(growth), ir.Add(one, growth)), ir.Add(secondOrder, s.change)
		}
	}
	return affineStep{greatest(b, ratios), k.sum(b, "secondOrder", secondOrder), zero}
}

func (k *kinked) correct(b *ir.Builder, target, share ir.Expr) {
	for _, p := range k.pieces {
		shift := p.shift
		for _, s := range p.sides {
			b.Set(s.change, ir.Sub(target, ir.Mul(share, s.change)))
			shift = ir.Add(shift, ir.Mul(s.sign, ir.Div(s.change, s.margin)))
		}
		if len(p.sides) > 0 {
			b.Set(p.shift, shift)
		}
	}
	k.push(b, ir.Sub(k.dual(), k.total(func(p *piece) ir.Expr { return k.drift(p, target) })), k.pushes())
}

// drift is the push of a barrier on a slack that has grown large. The step cancels it,
// or x would run off where the solutions form an unbounded set.
func (k *kinked) drift(p *piece, target ir.Expr) ir.Expr {
	if p.Sign == nil {
		return zero
	}
	large := ir.Sqrt(ir.Div(ir.Mul(ir.F(largeSlack), k.m.firstGap), k.natural))
	return ir.Div(ir.Mul(target, p.Sign), ir.Max(p.sides[0].slack, large))
}

func (k *kinked) inverseStepLength(b *ir.Builder) ir.Expr {
	var ratios []ir.Expr
	for _, p := range k.pieces {
		for _, s := range p.sides {
			rise := ir.Mul(s.sign, k.dy(p))
			b.Set(s.change, ir.Sub(ir.Div(ir.Sub(s.change, ir.Mul(s.slack, rise)), s.margin), s.slack))
			ratios = append(ratios, ir.Neg(ir.Div(rise, s.margin)), ir.Neg(ir.Div(s.change, s.slack)))
		}
	}
	return greatest(b, ratios)
}

func (k *kinked) advance(b *ir.Builder, alpha ir.Expr) {
	for _, p := range k.pieces {
		dy := b.Let("dy", ir.Mul(alpha, k.dy(p)))
		b.Add(p.y, dy)
		for _, s := range p.sides {
			if b.Add(s.slack, ir.Mul(alpha, s.change)); p.Lower != nil {
				b.Add(s.margin, ir.Mul(s.sign, dy))
			}
		}
	}
}
