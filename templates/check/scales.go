package check

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// comparedWith returns the target and offset of t, as far as they are numbers like its argument.
func comparedWith(t *term.Term) scope.Array {
	target := scope.NewArray(t.Shape, t.Offset)
	if t.Spec.Target != nil && t.Each != nil {
		if t.Spec.Kind.Target == spec.TwoClasses {
			return target.Plus(target.Like(t.Context.Labels()))
		}
		return target.Plus(target.Like(t.Context.Target(spec.Real)))
	}
	return target
}

func constraints(terms []*term.Term) []*term.Term {
	return slices.DeleteFunc(slices.Clone(terms), isPenalty)
}

// scales sets the bounds on the optimum that need no x, and what an objective of zero is judged against.
// Sums over the data go into fields, so that a change of params need not take them again.
func (c *checker) scales() {
	b, zero := c.Tune, ir.F(0)
	floor, ceiling, violation, linear, varying, squares, raw, unit := zero, zero, zero, zero, zero, zero, zero, ir.Inf(1)
	for _, t := range c.Terms {
		if t.Linear() {
			unit = ir.Min(unit, positive(leastCost(b, t)))
		} else if !t.Constraint() {
			unit = ir.Min(unit, positive(ir.Mul(t.Scale, scope.Product(t.Shape))))
		}
		if lowest := t.LowestValue(b); lowest == ir.Inf(-1) || floor == ir.Inf(-1) {
			floor = ir.Inf(-1)
		} else {
			floor = ir.Add(floor, lowest)
		}
		if t.Spec.Offset == nil && (t.Has(term.Conic) || t.Hessian != nil) {
			continue
		}
		origin := scope.NewArray(t.Shape, zero)
		value := c.Derive(b, t.Label()+"AtZero", "its value at x = 0", t.Value(b, origin))
		ceiling, violation = ir.Add(ceiling, value), greater(violation, t.Violation(b, origin))
		switch {
		case t.Floor == nil: // its value at 0 is no size
		case t.Convexity == nil:
			if t.HasGradient() && t.Smoothness == nil || t.Partial { // an offset may take it beyond all measure
				value = t.Value(b, origin.Like(t.Offset))
			}
			linear, varying = ir.Add(linear, ir.Abs(value)), ir.Add(varying, c.atMean(t, ir.Abs(value)))
		case t.Shifted:
			raw, squares = ir.Add(raw, value), ir.Add(squares, c.aboutMean(t))
		default:
			raw, squares = ir.Add(raw, value), ir.Add(squares, c.atMean(t, value))
		}
	}
	c.set(b, "Floor", c.Derive(b, "floor", "no objective is lower", floor))
	c.set(b, "Ceiling", ir.Select(ir.And(ir.LessEq(violation, zero), ir.Less(ceiling, ir.Inf(1))), ceiling, ir.Inf(1)))
	c.set(b, "AtZero", linear)
	if varying != linear {
		c.set(b, "AtMean", varying)
	}
	c.set(b, "Unit", unit)
	c.set(b, "Squares", squares)
	c.set(b, "RawSquares", raw)
	c.set(b, "Convexity", c.Convexity(slices.Concat(c.F, c.R)))
	if floor != ir.Inf(-1) && len(constraints(c.all)) > 0 && !slices.ContainsFunc(c.Terms, func(t *term.Term) bool {
		return t.Spec.Target != nil || t.Spec.Offset != nil && !t.Constraint()
	}) {
		c.set(c.b, "AtSize", c.atSize())
	}
	if floor == ir.Inf(-1) && len(constraints(c.H)) > 0 {
		c.set(b, "Pull", c.pull())
	}
}

// pull returns the squared slope of the linear terms on x over a bound on the curvature of the quadratic ones.
func (c *checker) pull() ir.Expr {
	b, slope, curvature := c.Tune, ir.F(0), ir.F(0)
	for _, t := range c.Terms {
		switch {
		case !t.Direct() || t.Spec.Weights != nil:
		case t.Linear():
			slope = ir.Add(slope, ir.Mul(t.Scale, norm(b, "slope", scope.NewArray(t.Shape, t.Each.Slope))))
		case t.Hessian != nil:
			curvature = ir.Add(curvature, ir.Mul(t.Scale, b.Max("curvature", t.Hessian.Matrix.Diagonal())))
		case t.Ridge():
			curvature = ir.Add(curvature, t.Scale)
		}
	}
	if ir.Is(curvature, 0) {
		return curvature
	}
	return ir.Ratio(ir.Square(slope), curvature, ir.F(0))
}

// atMean returns the value of t where each element is the mean of what it is compared with, so that an
// offset in the data adds nothing. It returns the value at zero if that is lower, or if the data is constant.
func (c *checker) atMean(t *term.Term, atZero ir.Expr) ir.Expr {
	if t.Each == nil || t.Constraint() || t.Partial || t.Smoothness == nil && t.HasGradient() || t.Spec.Kind.Target == spec.TwoClasses {
		return atZero
	}
	b, data := c.Tune, comparedWith(t)
	if ir.LenOf(data.Parts[0]) == nil {
		return atZero
	}
	mean := b.Let("mean", ir.Div(data.Sum(b, "total"), data.Size()))
	return ir.Min(atZero, positive(c.Derive(b, t.Label()+"AtMean", "and at the mean of its data", t.Value(b, data.Like(mean)))))
}

// aboutMean returns a quadratic loss at the best intercepts, for x = 0.
func (c *checker) aboutMean(t *term.Term) ir.Expr {
	inTune := *c
	inTune.b = c.Tune
	z := inTune.recentred(t, scope.NewArray(t.Shape, ir.F(0)))
	return c.Derive(c.Tune, t.Label()+"AtMean", "and at the best intercepts", t.Value(c.Tune, z))
}

// atSize returns how large the terms would be at x, if nothing cancelled in their arguments.
func (c *checker) atSize() ir.Expr {
	sum := ir.F(0)
	for _, t := range c.all {
		switch {
		case t.Hessian != nil && t.Direct():
			m := t.Hessian.Matrix
			sum = ir.Add(sum, ir.Mul(t.Scale, c.x[t.Block].Each(ir.Square).Times(m.Spread("DiagonalSpread", m.Diagonal())).Sum(c.b, "diagonalForm")))
		case t.Constraint() || written(t).Direct():
		case t.Convexity != nil: // a square is as small as the square of its argument's rounding
			sum = ir.Add(sum, ir.Mul(ir.F(1e-6), t.Scale, ir.Square(c.reach(t))))
		case t.Has(term.Conic):
			sum = ir.Add(sum, ir.Mul(t.Scale, c.reach(t)))
		}
	}
	return sum
}
