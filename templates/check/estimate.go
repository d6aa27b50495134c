package check

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// flatCaution allows for a solution that lies this much further than the scales suggest.
const flatCaution = 100

// reachAlong estimates the largest product of r with the way from block k of x to a
// solution: each coordinate may change by its own size, and by as much as moves
// some term's argument by that term's size. One whose scale no column sets may
// also change by the typical size.
func (c *checker) reachAlong(k int, r scope.Array) ir.Expr {
	b, x, zero := c.b, c.x[k].Array, ir.F(0)
	type sized struct{ whole, part *term.Term }
	var terms []sized
	for _, t := range c.all {
		for _, part := range problem.On(t.Summands(), k) {
			if c.at[t].squares != nil {
				terms = append(terms, sized{t, part})
			}
		}
	}
	spread, reach, loose := c.typicalSize(k), zero, r.Each(ir.Abs)
	onlyColumns := !slices.ContainsFunc(terms, func(s sized) bool { return !startsWithMatrix(s.part) })
	for _, s := range terms {
		t, size := s.part, c.at[s.whole].squares
		if !startsWithMatrix(t) {
			spread = ir.Add(spread, ir.Sqrt(ir.Ratio(size, ir.Mul(x.Size(), t.Operator.RoughSquaredNorm()), zero)))
			continue
		}
		if t.Constraint() { // its argument may cancel to 0
			size = ir.Add(size, ir.Square(c.reach(s.whole)))
		}
		inverse := c.inverseColumnSquares(t, t.Operator[0].Matrix)
		scaled := r.Each(ir.Square).Times(inverse).Sum(b, "scaledSquares")
		reach = ir.Add(reach, ir.Sqrt(ir.Ratio(ir.Mul(size, scaled), t.Operator[1:].RoughSquaredNorm(), zero)))
		if t.Spec.Target != nil || t.Constraint() && onlyColumns {
			loose = loose.With(r.Like(ir.Mul(size, inverse)), func(r, inverse ir.Expr) ir.Expr { return ir.Select(ir.Less(zero, inverse), zero, r) })
		}
	}
	spread = b.Let("spread", ir.Select(ir.Less(zero, ir.Add(spread, reach)), spread, ir.F(1)))
	return ir.Add(reach, r.Hadamard(x).Each(ir.Abs).Sum(b, "alongX"), ir.Mul(spread, loose.Sum(b, "alongAll")))
}

// typicalSize returns that of an element of x. A block that penalties alone tie to the others may be in
// another unit, as slopes are beside an image. It goes by its own size, and by what would cancel their arguments.
func (c *checker) typicalSize(k int) ir.Expr {
	overall := ir.Div(c.norm, ir.Sqrt(c.Variables(c.x).Size()))
	ties := slices.DeleteFunc(slices.Clone(c.all), func(t *term.Term) bool { return !t.Couples() || len(problem.On(t.Summands(), k)) == 0 })
	if len(ties) == 0 || len(constraints(ties)) > 0 {
		return overall
	}
	b, x := c.b, c.x[k].Array
	own := norm(b, "block", x)
	for _, t := range ties {
		gain := problem.On(t.Summands(), k)[0].Operator.RoughSquaredNorm()
		own = ir.Add(own, ir.Sqrt(ir.Ratio(c.at[t].z.SquaredNorm(b, "tieSquares"), gain, ir.F(0))))
	}
	own = b.Let("typical", ir.Div(own, ir.Sqrt(x.Size())))
	return ir.Select(ir.Less(ir.F(0), own), own, overall)
}

// flatness tells the certificate how far the estimate can be trusted.
func (c *checker) flatness() {
	curvature := ir.F(0)
	for _, t := range c.all {
		if size := c.at[t].squares; size != nil && t.Convexity != nil {
			curvature = ir.Add(curvature, ir.Mul(t.Scale, t.Context.LeastWeight(), t.Convexity, size))
		}
	}
	c.set(c.b, "Curvature", curvature)
	caution := ir.F(1)
	if len(c.H) == 0 || !c.SweepsDominate() || slices.ContainsFunc(c.F, func(t *term.Term) bool { return t.Hessian != nil }) {
		caution = ir.F(flatCaution)
	}
	c.set(c.Tune, "Caution", caution)
}

// inverseColumnSquares returns, for each element of x, one over the squared norm
// of its column in m, or 0. An intercept leaves only the column's centred part.
func (c *checker) inverseColumnSquares(t *term.Term, m *operator.Matrix) ir.Expr {
	b, squares := c.Prepare, c.X[t.Block].Like(m.Spread("SquaresSpread", m.ColumnSquares()))
	if !t.Shifted || len(t.Operator) > 1 {
		return ir.Ratio(ir.F(1), squares.Parts[0], ir.F(0))
	}
	elem := b.Elem
	b.Elem = ir.Float
	sums := t.Operator.Adjoint(b, "sums", scope.NewArray(t.Shape, ir.F(1)).Copy(b, "ones"))
	b.Elem = elem
	inverse := scope.Field(ir.Derived, ir.Float, m.Spec.GoName+"InverseVariance", "", squares.Size())
	squares.Like(inverse).Set(b, squares.With(sums, func(squares, sum ir.Expr) ir.Expr {
		centred := ir.Sub(squares, ir.Div(ir.Square(sum), m.Rows))
		return ir.Ratio(ir.F(1), ir.Select(ir.Less(ir.Mul(ir.F(1e-13), squares), centred), centred, squares), ir.F(0))
	}))
	return inverse
}
