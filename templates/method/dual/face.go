package dual

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/term"
)

// face returns the function that takes a Newton step on the duals that lie at no bound, or nil if the
// pieces of the loss are not known. The step takes no account of R, which can only flatten the dual.
func (w *writer) face() *ir.Func {
	pieces := w.loss.Pieces()
	if pieces == nil || len(pieces) > 1 && !w.loss.PiecewiseLinear() {
		return nil
	}
	return w.function("solveFace", "takes a Newton step on the duals that lie at no bound.", func(b *ir.Builder) {
		active := b.Alias("rows", ir.Int32, nil, w.rows, "Active")
		b.For("k", ir.I(0), ir.LenOf(active), func(k ir.Expr) {
			i := b.Let("i", ir.At(active, k))
			y, own := b.Let("own", ir.At(w.y, i)), piecesAt(pieces, i)
			for index, p := range own {
				lower, upper := span(own, index)
				lower, upper = b.Let("lower", lower), b.Let("upper", upper)
				b.If(ir.And(ir.Less(lower, y), ir.Less(y, upper)), func() {
					ascent := ir.Sub(ir.Sub(w.argument(b, i), p.Kink), ir.Mul(p.Softness, y))
					b.Do(w.call("Admit", i, ascent, lower, upper, p.Softness, ir.At(w.stiffness, i)))
				})
			}
		})
		b.Do(w.call("Newton", ir.Out(w.y), ir.Out(w.v), w.inverse))
		w.resolve(b)
	})
}

func piecesAt(pieces []term.Piece, i ir.Expr) []term.Piece {
	pieces = slices.Clone(pieces)
	for k := range pieces {
		p := &pieces[k]
		for _, e := range []*ir.Expr{&p.Kink, &p.Softness, &p.Lower, &p.Upper, &p.Sign} {
			if *e != nil {
				*e = ir.At(*e, i)
			}
		}
	}
	return pieces
}

// span returns the duals over which one piece's own varies, while those with earlier kinks are at their upper ends and the others at their lower.
func span(pieces []term.Piece, index int) (lower, upper ir.Expr) {
	p := pieces[index]
	switch {
	case p.Lower != nil:
		others := zero
		for k, q := range pieces {
			if k < index {
				others = ir.Add(others, ir.Select(ir.LessEq(q.Kink, p.Kink), q.Upper, q.Lower))
			} else if k > index {
				others = ir.Add(others, ir.Select(ir.Less(q.Kink, p.Kink), q.Upper, q.Lower))
			}
		}
		return ir.Add(p.Lower, others), ir.Add(p.Upper, others)
	case p.Sign != nil:
		positive := ir.Less(zero, p.Sign)
		return ir.Select(positive, zero, ir.Inf(-1)), ir.Select(positive, ir.Inf(1), zero)
	}
	return ir.Inf(-1), ir.Inf(1)
}
