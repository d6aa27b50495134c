package newton

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// penalty is R, as sums over elements and then perhaps a sum of norms of groups.
type penalty struct {
	elementwise []*term.Term
	norms       *term.Term // may be nil
	joint       *term.Term // one that does not fit that form, if any

	blocks ir.Expr // the quadratic.Blocks of norms
}

func newPenalty(chain []*term.Term) (r penalty) {
	for i, t := range chain {
		switch {
		case t.Each != nil:
			r.elementwise = append(r.elementwise, t)
		case t.Groups != nil && t.Spec.Offset == nil && i == len(chain)-1 && !slices.ContainsFunc(chain[:i], notConic):
			r.norms = t
		default:
			return penalty{joint: t}
		}
	}
	return r
}

func notConic(t *term.Term) bool { return !t.Has(term.Conic) }

func (w *writer) declareBlocks() {
	if w.blocks = ir.Nil(); w.norms == nil {
		return
	}
	layout := w.norms.Groups.Layout()
	count := ir.Method(layout, "Count").Returning(ir.Int)
	w.blocks = w.Workspace(quadraticPkg.Pointer("Blocks"), "blocks", quadraticPkg.Call("NewBlocks", w.size, count))
	w.Analyse.Do(ir.Method(w.blocks, "Bind", layout))
	if len(w.elementwise) == 0 {
		w.Analyse.Do(ir.Method(w.blocks, "SolveExactly"))
	}
	w.Tune.Do(quadraticPkg.Call("Weigh", w.blocks, w.norms.Scale, w.norms.Context.WeightsArgument()))
}

// proxAt returns the prox of the sums over elements, for element j.
func (r *penalty) proxAt(b *ir.Builder, j, v, step ir.Expr) ir.Expr {
	for _, t := range r.elementwise {
		v = t.At(j).Prox(b.Let("v", v), step)
	}
	return v
}

// scaledProx sets dst to the prox of R at v, in the metric that is factor times a diagonal. R must separate.
func (w *writer) scaledProx(b *ir.Builder, dst, v, metric, factor ir.Expr) {
	x := w.X[0].Like(v)
	for _, t := range w.elementwise {
		x = t.Prox(b, x, ir.Div(one, ir.Mul(factor, metric)))
	}
	x.Like(dst).Set(b, x)
	if w.norms != nil {
		b.Do(ir.Method(w.blocks, "Shrink", ir.Out(dst), metric, factor))
	}
}

// piece is an interval on which the sums over elements are smooth, with their derivatives there.
type piece struct{ lower, upper, slope, curvature ir.Expr }

// pieceAt returns the piece around x. At a kink, x is one of its ends. It reports
// false if some term's kinks are not known.
func (r *penalty) pieceAt(element func(*term.Term) term.Element, x ir.Expr) (piece, bool) {
	p := piece{ir.Inf(-1), ir.Inf(1), zero, zero}
	for _, t := range r.elementwise {
		switch e := element(t); {
		case t.Lower != nil:
			p.lower, p.upper = ir.Max(p.lower, e.Bound(t.Lower)), ir.Min(p.upper, e.Bound(t.Upper))
		case t.PiecewiseLinear():
			for _, own := range t.Each.Pieces {
				kink, weighs := e.Bound(own.Kink), ir.Less(zero, e.Weight())
				p.lower = ir.Max(p.lower, ir.Select(ir.And(weighs, ir.LessEq(kink, x)), kink, ir.Inf(-1)))
				p.upper = ir.Min(p.upper, ir.Select(ir.And(weighs, ir.LessEq(x, kink)), kink, ir.Inf(1)))
				p.slope = ir.Add(p.slope, ir.Select(ir.Less(x, kink), ir.Mul(e.Of(own.Lower, x), e.Weight()), ir.Mul(e.Of(own.Upper, x), e.Weight())))
			}
		case t.Each.Slope != nil && t.Each.Curvature != nil:
			p.slope, p.curvature = ir.Add(p.slope, e.Slope(x)), ir.Add(p.curvature, e.Curvature(x))
		default:
			return p, false
		}
	}
	return p, true
}

// penaltyAt returns R at a flat vector that meets its constraints.
func (w *writer) penaltyAt(b *ir.Builder, flat ir.Expr) ir.Expr {
	return w.Value(b, w.R, scope.Vector{w.split(flat)[0]})
}
