package term

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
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

// kink returns the piece whose slope is lower below at, and upper above.
func kink(at, lower, upper ir.Expr) Piece {
	return Piece{Kink: at, Softness: ir.F(0), Lower: lower, Upper: upper}
}

// Pieces returns the pieces whose sum is g, with its weights and offset, or nil if it has none.
func (t *Term) Pieces() (pieces []Piece) {
	switch {
	case t.Lower != nil:
		return Bounds(t.Lower, t.Upper, t.Offset)
	case t.Each == nil:
		return nil
	}
	w := ir.Max(ir.Mul(t.Scale, t.Weights), ir.F(leastWeight))
	for _, p := range t.Each.Pieces {
		if p.Kink, p.Softness = ir.Add(p.Kink, t.Offset), ir.Div(p.Softness, w); p.Lower != nil {
			p.Lower, p.Upper = ir.Mul(w, p.Lower), ir.Mul(w, p.Upper)
		}
		pieces = append(pieces, p)
	}
	return pieces
}

// PiecewiseLinear reports whether f is a sum of Pieces that each have one kink between two finite slopes.
func (t *Term) PiecewiseLinear() bool {
	return t.Each != nil && t.Each.Pieces != nil &&
		!slices.ContainsFunc(t.Each.Pieces, func(p Piece) bool { return p.Lower == nil || !ir.Is(p.Softness, 0) })
}

// SumsMagnitudes reports whether f is the sum of abs(z).
func (t *Term) SumsMagnitudes() bool {
	return t.Each != nil && slices.Equal(t.Each.Pieces, []Piece{kink(ir.F(0), ir.F(-1), ir.F(1))})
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
