package estimator

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// columns gives single partial derivatives of a term whose operator is a matrix:
// a column times the slopes, or, for squares on tall data, a row of the Gram matrix times x.
type columns struct {
	p      *problem.Problem
	term   *term.Term
	matrix *operator.Matrix
	store  ir.Expr      // the sample.Columns
	atZero scope.Vector // the term's gradient at 0; nil unless the term is a sum of squares
}

func newColumns(p *problem.Problem, t *term.Term) *columns {
	m := t.Operator.Matrix()
	c := &columns{p: p, term: t, matrix: m, store: scope.Object(ir.Derived, samplePkg.Type("Columns", p.Elem), m.Spec.GoName+"Columns", "")}
	squares := t.SquaredDistance() && (t.Spec.Weights == nil || len(t.Spec.Weights.Data.Shape) == 1)
	weights := ir.NilVector(p.Elem)
	if squares {
		weights = t.Context.WeightsArgument()
	}
	p.Analyse.Do(ir.Method(c.store, "Bind"+m.Form(), m.Data, ir.B(squares), p.Pool))
	p.Spend(p.Prepare, p.Prepare.Get("cost", ir.Method(c.store, "Fill"+m.Form(), m.Data, weights)))
	if !squares {
		return c
	}
	b := *p.Tune
	b.Elem = ir.Float // it cancels against the product with the Gram matrix
	c.atZero = p.PreciseLike(ir.Derived, p.X, "gradientAtZero", "")
	b.If(c.usesGram(), func() {
		c.atZero.Set(&b, p.Gradient(&b, []*term.Term{t}, p.X.Zero()))
		p.Spend(&b, ir.F(0.5))
	})
	return c
}

func (c *columns) usesGram() ir.Expr {
	if c.atZero == nil {
		return ir.B(false)
	}
	return ir.Member{Of: c.store, Name: "UsesGram", Type: ir.Bool}
}

func (c *columns) cost() string {
	if c.atZero == nil {
		return "half a gradient and B columns an iteration, and a copy of the data by columns"
	}
	return "B rows of the Gram matrix an iteration if that is no larger than the data; else half a gradient and B columns"
}

func (c *columns) passes(count ir.Expr) ir.Expr {
	if c.term.Shifted {
		count = ir.Add(count, ir.I(1))
	}
	return ir.Method(c.store, "Cost", count)
}

func (c *columns) partials(b *ir.Builder, x, g scope.Vector) func(j ir.Expr) ir.Expr {
	t, m := c.term, c.matrix
	slopes := b.Temp("slopes", scope.Product(t.Shape))
	b.IfElse(c.usesGram(), func() {
		if t.Shifted {
			b.Add(g[1].Parts[0], ir.Add(c.atZero[1].Parts[0], c.gramRowTimes(b, m.Cols, x)))
		}
	}, func() {
		stored := scope.NewArray(t.Shape, slopes)
		stored.Set(b, t.Gradient(b, c.p.Argument(b, t, x)))
		switch {
		case t.Shifted && m.Width == nil:
			b.Add(g[1].Parts[0], stored.Sum(b, "slopeSum"))
		case t.Shifted:
			b.For("row", ir.I(0), m.Rows, func(i ir.Expr) { b.Add(g[1].Parts[0], entry(slopes, i, m.Width)) })
		}
	})
	return func(j ir.Expr) ir.Expr {
		var partial ir.Expr
		if m.Width == nil {
			partial = b.Let("partial", ir.F(0))
		} else {
			partial = b.Temp("partial", m.Width)
		}
		b.IfElse(c.usesGram(), func() {
			b.Set(partial, ir.Add(entry(c.atZero[0].Parts[0], j, m.Width), c.gramRowTimes(b, j, x)))
		}, func() {
			byColumns := *m
			byColumns.Data, byColumns.Cols = ir.Member{Of: c.store, Name: m.Form(), Type: ir.Object}, m.Rows
			b.Set(partial, rowTimes(b, byColumns.Row(b, "column", j), slopes, m.Width))
		})
		return partial
	}
}

// gramRowTimes returns row j of the term's Hessian times x. The intercept comes after the last coordinate.
func (c *columns) gramRowTimes(b *ir.Builder, j ir.Expr, x scope.Vector) ir.Expr {
	row := ir.NewAlias("gramRow", ir.Float, ir.Add(c.matrix.Cols, ir.I(1)), c.store)
	b.Do(ir.Method(c.store, "GramRow", j), row)
	precise := *b
	precise.Elem = ir.Float
	product := rowTimes(&precise, operator.Row{Val: ir.Slice(row, ir.I(0), c.matrix.Cols)}, x[0].View(), c.matrix.Width)
	if c.term.Shifted {
		product = ir.Add(product, ir.Mul(ir.At(row, c.matrix.Cols), x[1].Parts[0]))
	}
	return ir.Mul(c.term.Scale, product)
}

// quadraticRows differentiates a quadratic form in x by the rows of its matrix.
type quadraticRows struct{ term *term.Term }

func (q quadraticRows) cost() string { return "B rows of the matrix an iteration" }

func (q quadraticRows) passes(count ir.Expr) ir.Expr {
	return ir.Div(count, q.term.Hessian.Matrix.Rows)
}

func (q quadraticRows) partials(b *ir.Builder, x, _ scope.Vector) func(j ir.Expr) ir.Expr {
	m, z := q.term.Hessian.Matrix, x[0].Minus(x[0].Like(q.term.Offset)).Stored(b, "centred")
	return func(j ir.Expr) ir.Expr { return ir.Mul(q.term.Scale, rowTimes(b, m.Row(b, "row", j), z, m.Width)) }
}

// rowTimes returns a row's product with the View x, which has width columns, or is a vector if width is nil.
func rowTimes(b *ir.Builder, row operator.Row, x, width ir.Expr) ir.Expr {
	if width == nil {
		return row.Dot(b, "z", x)
	}
	z, name := b.Temp("z", width), "DenseRowMul"
	if row.Col != nil {
		name = "SparseRowMul"
	}
	b.Do(samplePkg.Call(name, slices.Concat([]ir.Expr{ir.Out(z)}, row.Args(), []ir.Expr{x})...))
	return z
}
