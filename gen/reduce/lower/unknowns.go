package lower

import (
	"slices"
	"strconv"

	"github.com/proxgen/proxgen/gen/reduce/value"
	"github.com/proxgen/proxgen/internal/formula"
	"github.com/proxgen/proxgen/spec"
)

// unknown adds a block that results do not show.
func (l *lowering) unknown(shape formula.Shape) *formula.Node {
	t := l.StandIn("t"+strconv.Itoa(len(l.spec.Blocks)), shape)
	l.blocks[t.ID] = &spec.Block{Pos: l.pos(), Shape: value.Shape(shape)}
	l.spec.Blocks = append(l.spec.Blocks, l.blocks[t.ID])
	return t
}

// short is the longest fixed axis along which a dense matrix costs less than new unknowns do.
const short = 32

func isShort(size formula.Size) bool { return formula.Fixed(short).AtLeast(size) }

// fillsIn reports whether the linear operation n is cheap to apply, but has so many entries that a factorisation
// would drown in them: a running sum, or a sum that is repeated. That matters unless the spec names a method that only applies it.
func (l *lowering) fillsIn(n *formula.Node) bool {
	if m := l.spec.Method; !n.Affine || m.Distributed() || m.Algorithm != spec.Auto && m.Algorithm != spec.Conic {
		return false
	}
	if n.Op == formula.Cumsum {
		return !isShort(n.Shape[n.Axis])
	}
	sumsMany := func(piece *formula.Node) bool {
		for ; piece.Op.Linear(); piece = piece.X() {
			if piece.Op == formula.Sum && !isShort(piece.X().Shape.Along(piece.Axes).Count()) {
				return true
			}
		}
		return false
	}
	return n.Op == formula.Broadcast && !isShort(n.Shape.Count().Over(n.X().Shape.Count())) && slices.ContainsFunc(l.affine(n.X()).pieces, sumsMany)
}

// sparsely returns such an operation by a new unknown, which an equation with few entries defines.
func (l *lowering) sparsely(n *formula.Node) affine {
	defer l.within(n.Source, "its matrix would be dense, so a new unknown holds the sums")()
	x, zero, one := n.X(), l.Number(0), formula.Fixed(1)
	sums := l.unknown(x.Shape)
	if n.Op == formula.Broadcast {
		l.box(l.Sub(sums, x), zero, zero)
		return l.affine(l.Redo(n, sums))
	}
	length := n.Shape[n.Axis]
	growth := l.Sub(sums, l.Place(l.Slice(sums, n.Axis, nil, one, length.Minus(one)), n.Axis, one, one, length))
	// Errors in these equations add up along the axis, so the tolerance must hold for that many times each.
	l.box(l.Mul(l.SizeOf(length), l.Sub(growth, x)), zero, zero)
	return l.affine(sums)
}

// standIn returns a new unknown that bounds the function f: from above if f is convex, and else from below.
// The rules of convexity make sure that the model gains nothing where the bound is slack.
func (l *lowering) standIn(f *formula.Node) *formula.Node {
	if t := l.standIns[f.ID]; t != nil {
		return t
	}
	t := l.unknown(f.Shape)
	l.standIns[f.ID] = t
	defer l.within(f.Source, "it stands inside another function, or beside one in a constraint, so a new unknown bounds it")()
	bound, atom := l.affine(t), f
	if f.Op == formula.Sum {
		atom = f.X()
	}
	if !atom.Convex() {
		bound = l.negated(bound)
	}
	l.atMost(atom, l.Filled(atom.Shape, 1), bound)
	return t
}

// atMost adds the constraint that weight times the function f, or its negative if it is concave, is at most bound:
// in each element if bound has the shape of f, and else in the sum.
func (l *lowering) atMost(f, weight *formula.Node, bound affine) *spec.Term {
	outer := l.bounding
	l.bounding = true
	t := l.function(f, weight)
	l.bounding = outer
	t.Smooth = false
	t.AtMost = &spec.Bound{Pos: l.pos(), Constant: len(bound.pieces) == 0, Shape: value.Operand(bound.constant.Shape), Each: !bound.constant.Shape.Count().Is(1)}
	if t.AtMost.Constant {
		t.AtMost.Offset = new(l.Field(bound.constant, l.pos()))
	} else {
		t.AtMost.Maps, t.AtMost.Offset = l.mapsOf(bound), l.offset(bound)
	}
	l.noteDomain(f)
	l.bounds[t] = l.text(bound)
	return l.add(t)
}

// noteDomain notes the variables that f takes as they are, and that must not fall below 0.
func (l *lowering) noteDomain(f *formula.Node) {
	switch {
	case f.Op == formula.Power && !f.Convex(), f.Op == formula.Entr, f.Op == formula.GeoMean, f.Op == formula.RelEntr, f.Op == formula.KLDiv:
		l.domains = append(l.domains, f.Args...)
	}
}
