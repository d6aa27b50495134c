// Package centring lets a method step as if the columns of a matrix were centred. Its
// coordinates are x and the intercept of the centred data, which is the intercept plus centre'x.
package centring

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// Frame is such coordinates, or the user's own if Term is nil.
type Frame struct {
	Term   *term.Term // whose matrix is centred
	Centre ir.Expr    // a number for each of its columns, which the method has Prepare set

	p *problem.Problem
}

// None returns the user's coordinates.
func None(p *problem.Problem) Frame { return Frame{p: p} }

// New centres the matrix of the term that has the intercept, if there is just one such term.
func New(p *problem.Problem) Frame {
	shifted := slices.DeleteFunc(slices.Concat(p.F, p.H), func(t *term.Term) bool { return !t.Shifted })
	if len(shifted) != 1 || shifted[0].Operator.Matrix() == nil {
		return None(p)
	}
	return Frame{shifted[0], scope.Field(ir.Derived, ir.Float, "centre", "the means of the columns", shifted[0].Operator.Matrix().Cols), p}
}

// Centred returns a point, given in the user's coordinates, in the frame's.
func (f Frame) Centred(b *ir.Builder, x scope.Vector) scope.Vector { return f.shift(b, x, 1) }

// Uncentred is the reverse of Centred.
func (f Frame) Uncentred(b *ir.Builder, x scope.Vector) scope.Vector { return f.shift(b, x, -1) }

// shift returns x with sign times centre'x added to its intercept.
func (f Frame) shift(b *ir.Builder, x scope.Vector, sign float64) scope.Vector {
	if f.Term == nil {
		return x
	}
	x = slices.Clone(x)
	if x[1].Shape == nil {
		x[1].Array = x[1].Plus(x[1].Like(ir.Mul(ir.F(sign), x[0].Times(f.Centre).Sum(b, "shift")))).Let(b, "intercept")
		return x
	}
	x[1].Array = x[1].Copy(b, "intercept")
	f.eachColumn(b, x[0].Stored(b, "x"), func(j, row ir.Expr) { b.Add(x[1].View(), ir.Mul(ir.F(sign), ir.At(f.Centre, j), row)) })
	return x
}

// CentredGradient returns a gradient, given in the user's coordinates, in the frame's.
func (f Frame) CentredGradient(b *ir.Builder, g scope.Vector) scope.Vector {
	if f.Term == nil || g[1].IsZero() {
		return g
	}
	g = slices.Clone(g)
	if g[1].Shape == nil {
		g[0].Array = g[0].Minus(g[0].Like(ir.Mul(g[1].Parts[0], f.Centre)))
		return g
	}
	g[0].Array = g[0].Copy(b, "centred")
	f.eachColumn(b, g[0].View(), func(j, row ir.Expr) { b.Set(row, ir.Sub(row, ir.Mul(ir.At(f.Centre, j), g[1].Parts[0]))) })
	return g
}

// eachColumn runs body on the row of x that belongs to each column of a matrix.
func (f Frame) eachColumn(b *ir.Builder, x ir.Expr, body func(j, row ir.Expr)) {
	shape := f.p.X[0].Shape
	width := scope.Product(shape[1:])
	b.For("j", ir.I(0), shape[0], func(j ir.Expr) { body(j, ir.Slice(x, ir.Mul(j, width), width)) })
}

// ScaledNorm returns the squared norm of t's operator, centred, between the roots of rows and of one over columns.
func (f Frame) ScaledNorm(t *term.Term, columns, rows ir.Expr) ir.Expr {
	p := f.p
	b, root := p.Prepare, ir.Div(ir.F(1), ir.Sqrt(columns))
	if t.Operator.Tuned() {
		b = p.Tune
	}
	return operator.LargestEigenvalue(p.Scope, b, t.Label()+"Norm", p.X[t.Block].Shape, func(b *ir.Builder, v scope.Array) scope.Array {
		if t.Operator[0].Costly {
			p.Spend(b, ir.F(1))
		}
		x := p.X.Zero()
		x[t.Block].Array = v.Times(root).Let(b, "scaled")
		z := p.Argument(b, t, f.Uncentred(b, x))
		return f.CentredGradient(b, p.Pullback(b, "w", t, z.Times(rows)))[t.Block].Times(root)
	})
}
