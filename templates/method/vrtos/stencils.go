package vrtos

import (
	"fmt"
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// stencils is a separable term behind an operator whose rows all have the same few
// taps a, as differences do. Each row is a block, and the prox of g(a'x) moves x along a.
type stencils struct {
	blocks
	summand *term.Term
	taps    []float64
	gaps    bool    // some rows of the operator may be 0, and their blocks empty
	stride  ir.Expr // between the taps, if there are no gaps
}

// tapsOf returns the taps of the operator of t, if that is a stencil or the identity.
func tapsOf(t *term.Term) (taps operator.Taps, ok bool) {
	factors := slices.DeleteFunc(slices.Clone(t.Operator), func(l *operator.Linear) bool { return l.Relabels })
	switch {
	case t.Added != nil || len(factors) > 1:
	case len(factors) == 0:
		return operator.Taps{Values: []float64{1}, Stride: ir.I(0)}, true
	case factors[0].Taps != nil:
		return *factors[0].Taps, true
	}
	return taps, false
}

func (v *writer) newStencils(p part) *stencils {
	t := p.terms[0]
	taps, _ := tapsOf(t)
	s := &stencils{summand: t, taps: taps.Values, stride: taps.Stride, gaps: taps.Layout != nil}
	var layout *ir.Call
	if s.gaps {
		layout = taps.Layout()
	} else {
		layout = groupsPkg.Call("Taps", v.size, scope.Product(t.Shape), ir.I(len(s.taps)), s.stride)
	}
	field := scope.Object(ir.Derived, groupsPkg.Pointer("Layout"), "stencils", "the elements that each summand reads")
	v.Bind.Try(groupsPkg.Call("Reserve", v.size, ir.F(float64(len(s.taps)))))
	v.Bind.Do(layout, field)
	s.blocks = v.newBlocks(p, "stencil", field)
	return s
}

func (s *stencils) String() string { return fmt.Sprintf("the summands of %v", s.summand) }

// each runs body for the blocks that are not empty, with the slots and elements of their taps.
func (s *stencils) each(b *ir.Builder, t touched, body func(place, block ir.Expr, slots []ir.Expr, sites []site)) {
	t.each(b, func(place, block ir.Expr) {
		begin := ir.Mul(ir.I(len(s.taps)), block)
		if s.gaps {
			begin = b.Let("begin", ir.At(s.start, block))
			b.If(s.isEmpty(block), b.Continue)
		}
		slots, sites := make([]ir.Expr, len(s.taps)), make([]site, len(s.taps))
		for k := range s.taps {
			slots[k] = ir.At(s.copies, ir.Add(begin, ir.I(k)))
			if s.gaps {
				sites[k].first = b.Let("j", ir.At(s.member, ir.Add(begin, ir.I(k))))
			} else {
				sites[k].first = b.Let("j", ir.Add(block, ir.Mul(ir.I(k), s.stride)))
			}
		}
		body(place, block, slots, sites)
	})
}

func (s *stencils) isEmpty(block ir.Expr) ir.Expr {
	return ir.Equal(ir.At(s.start, block), ir.At(s.start, ir.Add(block, ir.I(1))))
}

// prox returns the results of a block's prox, and the dual of its summand.
func (s *stencils) prox(b *ir.Builder, block ir.Expr, slots []ir.Expr, sites []site, kick func(site) ir.Expr) (x []ir.Expr, dual ir.Expr) {
	w := s.w
	p := w.blockPace(b, s.period(block), one)
	common, product, squares := p.prox, zero, zero
	along := make([]ir.Expr, len(s.taps)) // each tap times its element's step, over the common one
	for k, tap := range s.taps {
		if along[k] = ir.F(tap); w.scaled() {
			p = w.blockPace(b, s.period(block), sites[k].of(w.stretch))
			common, along[k] = one, b.Let("along", ir.Mul(along[k], p.prox))
		}
		x = append(x, b.Let("v", w.argument(sites[k], p, slots[k], kick(sites[k]))))
		product, squares = ir.Add(product, ir.Mul(ir.F(tap), x[k])), ir.Add(squares, ir.Mul(ir.F(tap), along[k]))
	}
	product = b.Let("u", product)
	step := b.Let("step", ir.Mul(squares, common))
	cut := b.Let("cut", ir.Div(ir.Sub(product, s.summand.At(block).Prox(product, step)), squares))
	for k := range x {
		x[k] = ir.Sub(x[k], ir.Mul(along[k], cut))
	}
	return x, ir.Ratio(cut, common, zero)
}

func (s *stencils) propose(b *ir.Builder, d *draw) func() {
	s.prefetch(b, d)
	touched, width := s.touchedBy(b, d), ir.I(len(s.taps))
	if touched.list != nil && !s.gaps {
		touch(b, s.copies, len(s.taps), touched.list)
		touch(b, s.supports.periods, 1, touched.list)
	}
	shifts := b.Temp("shifts", ir.Mul(width, s.count))
	shift := func(place ir.Expr, k int) ir.Expr { return ir.At(shifts, ir.Add(ir.Mul(width, place), ir.I(k))) }
	s.each(b, touched, func(place, block ir.Expr, slots []ir.Expr, sites []site) {
		x, _ := s.prox(b, block, slots, sites, d.kickAt)
		often := b.Let("frequency", ir.Div(one, s.period(block)))
		for k := range s.taps {
			move := b.Let("move", ir.Sub(x[k], sites[k].of(s.w.point())))
			advance(b, slots[k], move)
			b.Set(shift(place, k), ir.Mul(often, move))
		}
	})
	return func() {
		b.Comment("z follows the summands' copies.")
		s.each(b, touched, func(place, _ ir.Expr, _ []ir.Expr, sites []site) {
			for k, at := range sites {
				s.w.follow(b, at, one, shift(place, k))
			}
		})
	}
}

func (s *stencils) restart(b *ir.Builder, from start) {
	s.each(b, s.all(), func(_, block ir.Expr, slots []ir.Expr, sites []site) {
		for k, tap := range s.taps {
			b.Set(slots[k], s.w.copyAt(from, sites[k], s.period(block), ir.Mul(ir.F(tap), ir.At(s.dual, block))))
		}
	})
}

func (s *stencils) extract(b *ir.Builder) {
	s.each(b, s.all(), func(_, block ir.Expr, slots []ir.Expr, sites []site) {
		_, dual := s.prox(b, block, slots, sites, func(site) ir.Expr { return zero })
		b.Set(ir.At(s.dual, block), dual)
	})
	if !s.gaps || s.summand.Has(term.Unsigned) {
		return
	}
	b.Comment("Where the operator's row is 0, the dual tends to a subgradient at 0.")
	s.all().each(b, func(_, block ir.Expr) {
		b.If(s.isEmpty(block), func() { b.Set(ir.At(s.dual, block), s.summand.At(block).DualProx(zero, ir.F(1e8))) })
	})
}
