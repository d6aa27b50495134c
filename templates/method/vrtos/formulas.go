package vrtos

import (
	"cmp"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/term"
)

// site is one element of a vector, or a run of n. The formulas here serve both,
// so that the same step is scalar code for scattered elements and vector code for runs.
type site struct{ first, n ir.Expr }

func (s site) of(vector ir.Expr) ir.Expr {
	if s.n == nil {
		return ir.At(vector, s.first)
	}
	return ir.Slice(vector, s.first, s.n)
}

func (s site) term(t *term.Term) term.Element {
	if s.n == nil {
		return t.At(s.first)
	}
	return t.Run(s.first, s.n)
}

// prox applies the proxes of separable terms in order.
func (s site) prox(b *ir.Builder, terms []*term.Term, x, step ir.Expr) ir.Expr {
	for _, t := range terms {
		x = s.term(t).Prox(b.Let("x", x), step)
	}
	return x
}

func (v *writer) everywhere() site { return site{ir.I(0), v.size} }

func (v *writer) point() ir.Expr { return v.z[0].Parts[0] }

func (v *writer) mean() ir.Expr { return v.table.Mean[0].Parts[0] }

func (v *writer) width() ir.Expr { return cmp.Or(v.Matrix.Width, ir.I(1)) }

// drift is the dense part of the gradient estimate, without the ridge.
func (v *writer) drift(at site) ir.Expr {
	sum := at.of(v.mean())
	for _, t := range v.explicit {
		sum = ir.Add(sum, at.term(t).Slope(at.of(v.point())))
	}
	return sum
}

// pace holds the steps of a block that is updated once in period steps.
type pace struct {
	period  ir.Expr
	stretch ir.Expr // the step of x, over gamma
	dense   ir.Expr // the step along the dense part of the gradient
	keep    ir.Expr // what the prox of the block's share of the ridge leaves
	prox    ir.Expr // the step of the prox that follows
}

func (v *writer) pace(b *ir.Builder, period, stretch ir.Expr) pace {
	p := pace{period: b.Let("period", period), stretch: stretch}
	p.dense = b.Let("reach", ir.Mul(v.gamma, p.period, stretch))
	p.keep = b.Let("keep", v.keep(p.dense))
	p.prox = ir.Mul(v.k, p.dense, p.keep)
	return p
}

func (v *writer) keep(dense ir.Expr) ir.Expr { return ir.Div(one, ir.Add(one, ir.Mul(v.ridge, dense))) }

// blockPace is pace for the block of a penalty.
func (v *writer) blockPace(b *ir.Builder, period, stretch ir.Expr) pace {
	if v.swept == nil {
		return v.pace(b, period, stretch)
	}
	return pace{period: period, stretch: stretch, dense: zero, keep: one, prox: ir.Mul(v.gamma, period, stretch)}
}

// argument returns the point at which a block takes its prox, given its copy
// there and gamma times the sparse part of the gradient estimate.
func (v *writer) argument(at site, p pace, own, kick ir.Expr) ir.Expr {
	z := at.of(v.point())
	if !v.sole {
		z = ir.Sub(ir.Add(z, z), own)
	}
	return ir.Mul(p.keep, ir.Sub(ir.Sub(z, ir.Mul(p.stretch, kick)), ir.Mul(p.dense, v.drift(at))))
}

// tiny is far below any data, and far above the subnormal numbers even when squared.
const tiny = 0x1p-400

// advance adds move to state. Elements that decay towards 0 would turn subnormal
// and slow; adding tiny and taking it off again makes them 0, without a branch.
func advance(b *ir.Builder, state, move ir.Expr) {
	b.Set(state, ir.Sub(b.Let("lifted", ir.Add(state, move, ir.F(tiny))), ir.F(tiny)))
}

// follow moves z as far as a move of one copy, which has the given frequency, shifts the mean.
func (v *writer) follow(b *ir.Builder, at site, frequency, move ir.Expr) {
	advance(b, at.of(v.point()), ir.Mul(frequency, at.of(v.spread), move))
}
