package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
)

// Piece is, for each element of u, the greatest y (u - Kink) - Softness y² / 2
// over the y from Lower to Upper. Piecewise linear and quadratic terms are sums of them.
type Piece struct {
	Kink, Softness ir.Expr
	Lower, Upper   ir.Expr // both nil if y is not bounded on both sides
	Sign           ir.Expr // else y has this sign; nil if y is free
}

// Interior points need an inside: a weight of zero and an infinite bound become these.
const (
	leastWeight = 1e-100
	farthest    = 1e100
)

// Pieces returns the pieces whose sum is g, with its weights and offset, or nil if it has none.
func (t *Term) Pieces() []Piece {
	c, zero, one := t.Context, ir.F(0), ir.F(1)
	w := ir.Max(ir.Mul(t.Scale, t.Weights), ir.F(leastWeight))
	between := func(kink, lower, upper ir.Expr) Piece {
		return Piece{Kink: ir.Add(kink, t.Offset), Softness: zero, Lower: ir.Mul(w, lower), Upper: ir.Mul(w, upper)}
	}
	switch {
	case t.Lower != nil:
		return Bounds(t.Lower, t.Upper, t.Offset)
	case t.Is(L1):
		return []Piece{between(zero, ir.F(-1), one)}
	case t.Is(Hinge):
		b := c.Labels()
		return []Piece{between(b, ir.Min(ir.Neg(b), zero), ir.Max(ir.Neg(b), zero))}
	case t.Is(Pinball):
		q := c.Number("quantile")
		return []Piece{between(c.Target(spec.Real), ir.Neg(q), ir.Sub(one, q))}
	case t.Is(EpsilonInsensitive):
		b, epsilon := c.Target(spec.Real), c.Number("epsilon")
		return []Piece{between(ir.Sub(b, epsilon), ir.F(-1), zero), between(ir.Add(b, epsilon), zero, one)}
	case t.Is(Huber):
		p := between(c.Target(spec.Real), ir.Neg(c.Number("delta")), c.Number("delta"))
		p.Softness = ir.Div(one, w)
		return []Piece{p}
	case t.Is(SquaredHinge):
		return []Piece{{Kink: ir.Add(c.Labels(), t.Offset), Softness: ir.Div(half, w), Sign: ir.Neg(c.Labels())}}
	}
	return nil
}

// Bounds returns the pieces of the constraint that u - offset lies from lower to upper.
func Bounds(lower, upper, offset ir.Expr) (pieces []Piece) {
	if lower == upper {
		return []Piece{{Kink: ir.Add(lower, offset), Softness: ir.F(0)}}
	}
	if lower != ir.Inf(-1) {
		pieces = append(pieces, Piece{Kink: ir.Add(ir.Max(lower, ir.F(-farthest)), offset), Softness: ir.F(0), Sign: ir.F(-1)})
	}
	if upper != ir.Inf(1) || pieces == nil {
		pieces = append(pieces, Piece{Kink: ir.Add(ir.Min(upper, ir.F(farthest)), offset), Softness: ir.F(0), Sign: ir.F(1)})
	}
	return pieces
}
