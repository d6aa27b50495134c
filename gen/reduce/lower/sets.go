package lower

import (
	"math"
	"slices"

	"github.com/proxgen/proxgen/internal/formula"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/term"
)

// set adds weight * f <= bound as boxes or a ball, which have a direct projection, or else returns nil.
func (l *lowering) set(f, weight *formula.Node, bound affine) *formula.Node {
	if weight.Op != formula.Number || !(weight.Value > 0) {
		return nil
	}
	var y *formula.Node
	if bound = l.times(l.Number(1/weight.Value), bound); len(bound.pieces) == 0 {
		y = l.boxOrBall(f, bound.constant)
	}
	if y == nil {
		return nil
	}
	return l.Scale(1/weight.Value, y)
}

// boxOrBall adds f <= radius for a constant radius, if that is a box or a ball.
func (l *lowering) boxOrBall(f, radius *formula.Node) *formula.Node {
	switch f.Op {
	case formula.Abs:
		if f.X().Affine {
			t, k := l.boxTerm(f.X(), l.Neg(radius), radius)
			return l.Scale(1/math.Abs(k), l.Add(l.multipliers(t, spec.LowerSide, f.Shape), l.multipliers(t, spec.UpperSide, f.Shape)))
		}
	case formula.Max: // each element is bounded
		x := f.X()
		each := l.Broadcast(l.Reshape(radius, x.Shape.Collapsed(f.Axes)), x.Shape)
		return l.Sum(l.inequality(l.Sub(x, each)), f.Axes)
	case formula.Norm:
		if f.Args[1].Is(2) {
			return l.ball(term.L2Ball, f.Args[0], f.Axes, radius)
		}
	case formula.Sum:
		switch x := f.X(); {
		case x.Op == formula.Abs:
			return l.ball(term.L1Ball, x.X(), f.Axes, radius)
		case x.Op == formula.Power && x.Args[1].Is(2) && !(radius.Value <= 0):
			l.holds(radius, formula.Rising)
			root := l.Function(formula.Power, radius, l.Number(0.5))
			const tiny = 1e-300 // at a radius of 0 there need be no multiplier
			return l.Div(l.ball(term.L2Ball, x.Args[0], f.Axes, root), l.Scale(2, l.Function(formula.Maximum, root, l.Number(tiny))))
		}
	}
	return nil
}

func (l *lowering) ball(d *term.Definition, x *formula.Node, axes []int, radius *formula.Node) *formula.Node {
	a, _ := l.oriented(l.affine(x))
	t := l.term(d, a)
	if !radius.Scalar() {
		t.Args["groups"] = l.groups(axes)
	}
	if radius.Uniform() != nil {
		t.Args["radius"] = l.arg(radius)
	} else {
		t.Args["radii"] = &spec.Arg{Pos: l.pos(), Data: l.Array(l.Flatten(radius))}
	}
	return l.multipliers(l.add(t), spec.WholeTerm, radius.Shape)
}

// simplices joins sum(x) == r and x >= 0 into one term. It returns the multipliers of both, by their place among the constraints.
func (l *lowering) simplices() map[int]*formula.Node {
	signs, joined := map[int]int{}, map[int]*formula.Node{}
	for i, k := range l.model.Constraints {
		if k.Relation == formula.Rising && k.Sides[0].Is(0) && k.Sides[1].Op == formula.Variable &&
			(len(k.Sides) == 2 || len(k.Sides) == 3 && k.Sides[2].Constant) {
			signs[k.Sides[1].ID] = i
		}
	}
	for i, k := range l.model.Constraints {
		if k.Relation != formula.Equal || len(k.Sides) != 2 {
			continue
		}
		first := slices.IndexFunc(k.Sides, func(side *formula.Node) bool { return side.Op == formula.Sum && side.Scalar() })
		if first < 0 {
			continue
		}
		x, radius := k.Sides[first].X(), k.Sides[1-first]
		j, signed := signs[x.ID]
		if !signed || !radius.Constant || !(radius.Value > 0) {
			continue
		}
		delete(signs, x.ID)
		bounds := l.model.Constraints[j]
		l.place, l.why, l.bounded[x.ID] = k.Source, "with "+bounds.Source.String()+" it has one projection", true
		t := l.add(l.term(term.Simplex, l.affine(x)))
		t.Args["radius"] = l.arg(radius)
		joined[i], joined[j] = l.Scale(float64(1-2*first), l.multipliers(t, spec.WholeTerm, nil)), l.multipliers(t, spec.LowerSide, x.Shape)
		if l.place, l.why = bounds.Source, ""; len(bounds.Sides) == 3 {
			joined[j] = l.Sub(l.box(x, nil, bounds.Sides[2]), joined[j])
		}
	}
	return joined
}
