package dys

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/method/internal/centring"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

var scalingPkg = ir.Runtime("scaling")

// metric bounds the terms' operators by diagonal matrices, in centred coordinates.
type metric struct {
	*problem.Problem
	frame centring.Frame
}

// diagonal stands for K' diag(rows) K, where K gives a term's argument.
type diagonal struct {
	columns scope.Vector
	rows    ir.Expr
}

func newMetric(p *problem.Problem) *metric { return &metric{p, centring.New(p)} }

// separable reports whether the prox of R can take a step for each element of block k.
func (m *metric) separable(k int) bool {
	return !slices.ContainsFunc(problem.On(m.R, k), func(t *term.Term) bool { return t.Each == nil })
}

// groups returns the one term of R on block k that is not separable, if that is a sum over groups.
func (m *metric) groups(k int) *term.Term {
	joint := slices.DeleteFunc(problem.On(m.R, k), func(t *term.Term) bool { return t.Each != nil })
	if len(joint) == 1 && joint[0].Groups != nil {
		return joint[0]
	}
	return nil
}

// proxR returns the prox of R at v, with a step for each element.
func (m *metric) proxR(b *ir.Builder, v, step scope.Vector) scope.Vector {
	v = slices.Clone(v)
	for _, t := range m.R {
		block, steps := &v[t.Block], step[t.Block].Array
		if t.Each != nil || ir.LenOf(steps.Parts[0]) == nil {
			block.Array = t.Prox(b, block.Array, steps.Parts[0])
			continue
		}
		// A group's elements share their step, and a norm lets it move into the argument.
		offset := block.Like(t.Offset)
		scaled := block.Minus(offset).With(steps, ir.Div)
		block.Array = t.Joint.Prox(b, scaled, t.Scale).Hadamard(steps).Plus(offset)
	}
	return v
}

// matrixScales are the fields that the runtime fills for a term's first factor.
type matrixScales struct {
	*operator.Matrix
	data, centre, columns ir.Expr
}

func (m *metric) scalesOf(t *term.Term) matrixScales {
	a := t.Operator[0].Matrix
	s := matrixScales{Matrix: a, data: a.Scalable(), centre: m.frame.Centre}
	s.columns = scope.Field(ir.Derived, ir.Float, a.Spec.GoName+"Scales", "the squared scale of each column", a.Cols)
	if t != m.frame.Term {
		s.centre = m.Prepare.TempOf("origin", ir.Float, a.Cols)
		m.Prepare.Set(s.centre, ir.F(0))
	}
	return s
}

// allowed returns scales of the columns as far as the prox of R on block k lets them differ.
func (m *metric) allowed(k int, s matrixScales) ir.Expr {
	b := m.Prepare
	if m.separable(k) {
		return s.Spread("ScalesSpread", s.columns)
	}
	if t := m.groups(k); t != nil {
		all := s.Spread("ScalesSpread", s.columns)
		b.Do(scalingPkg.Call("Level", ir.Out(all), t.Groups.Layout()))
		if s.Width != nil {
			b.For("j", ir.I(0), s.Cols, func(j ir.Expr) {
				b.Set(ir.At(s.columns, j), b.Min("least", ir.Slice(all, ir.Mul(j, s.Width), s.Width)))
			})
		}
		return all
	}
	mean := m.Derive(b, s.Spec.GoName+"Scale", "the mean squared scale of a column", ir.Div(b.Sum("total", s.columns), s.Cols))
	b.Set(s.columns, mean)
	return mean
}

// rowWeights returns the weights of t if there is one for each row of its matrix.
func rowWeights(t *term.Term) ir.Expr {
	if w := t.Spec.Weights; w != nil && t.Operator.Matrix() != nil && len(w.Data.Shape) == 1 && t.Groups == nil {
		return t.Context.Weights()
	}
	return nil
}

func startsWithMatrix(t *term.Term) bool { return len(t.Operator) > 0 && t.Operator[0].Matrix != nil }

// ofSmooth returns a diagonal for the Hessian of t: a bound if exact, and else right up to a factor.
func (m *metric) ofSmooth(t *term.Term, exact bool) scope.Vector {
	if t.Couples() {
		return m.ofSummands(t, func(part *term.Term) scope.Vector { return m.ofSmooth(part, exact) })
	}
	factor, weights := t.Scale, rowWeights(t)
	if t.Smoothness != nil {
		factor = ir.Mul(factor, t.Smoothness)
	}
	if weights == nil {
		factor = ir.Mul(factor, t.Context.GreatestWeight())
	}
	if t.Hessian != nil && t.Direct() && !exact {
		q := t.Hessian.Matrix
		return m.withIntercept(t, m.allowed(t.Block, matrixScales{Matrix: q, columns: q.Diagonal()}), nil).Times(t.Scale)
	}
	if !startsWithMatrix(t) {
		return m.ofOperator(t).Times(factor)
	}
	b, s, rows, given := m.Prepare, m.scalesOf(t), ir.F(1), ir.NilVector(ir.Float)
	total := m.interceptRows(t)
	if weights != nil {
		rows, given = s.Spread("WeightsSpread", weights), weights
		total = m.Derive(b, "totalWeight", "", b.Sum("total", weights))
	}
	if t == m.frame.Term {
		b.Do(scalingPkg.Call("Means", ir.Out(s.centre), s.data, given))
	}
	b.Do(scalingPkg.Call("ColumnSquares", ir.Out(s.columns), s.data, s.centre, given))
	m.Spend(b, ir.F(1))
	columns := m.allowed(t.Block, s)
	if exact {
		columns = ir.Mul(m.frame.ScaledNorm(t, columns, rows), columns)
	} else {
		columns = ir.Mul(t.Operator[1:].RoughSquaredNorm(), columns)
	}
	return m.withIntercept(t, columns, total).Times(factor)
}

// ofDual returns the bound for a term of H, whose rows are scaled too where its prox allows.
func (m *metric) ofDual(t *term.Term) diagonal {
	if t.Couples() { // the maps would each want their own scales of the rows
		return diagonal{m.ofSummands(t, func(part *term.Term) scope.Vector { return m.ofMap(part, false).columns }), ir.F(1)}
	}
	return m.ofMap(t, t.Each != nil)
}

// ofSummands joins the bounds of the maps of a term: the square of a sum of k is at most k times the sum of the squares.
func (m *metric) ofSummands(t *term.Term, bound func(part *term.Term) scope.Vector) scope.Vector {
	sum, parts := m.X.Zero(), t.Summands()
	for _, part := range parts {
		sum = sum.Plus(bound(part))
	}
	return sum.Times(ir.F(float64(len(parts))))
}

func (m *metric) ofMap(t *term.Term, scalesRows bool) diagonal {
	if !startsWithMatrix(t) {
		return diagonal{m.ofOperator(t), ir.F(1)}
	}
	b, s, rows := m.Prepare, m.scalesOf(t), ir.F(1)
	if scalesRows && t.Operator.Matrix() != nil {
		rows = scope.Field(ir.Derived, ir.Float, s.Spec.GoName+"RowSteps", "each row's share of the dual step", s.Rows)
		b.Do(scalingPkg.Call("Equilibrate", ir.Out(rows), ir.Out(s.columns), ir.Out(s.centre), s.data, ir.B(t == m.frame.Term)))
		rows = s.Spread("RowStepsSpread", rows)
	} else {
		if t == m.frame.Term {
			b.Do(scalingPkg.Call("Means", ir.Out(s.centre), s.data, ir.NilVector(ir.Float)))
		}
		b.Do(scalingPkg.Call("ColumnSquares", ir.Out(s.columns), s.data, s.centre, ir.NilVector(ir.Float)))
	}
	columns := m.allowed(t.Block, s)
	return diagonal{m.withIntercept(t, ir.Mul(m.frame.ScaledNorm(t, columns, rows), columns), m.interceptRows(t)), rows}
}

func (m *metric) ofOperator(t *term.Term) scope.Vector {
	return m.withIntercept(t, t.Operator.SquaredNorm(), m.interceptRows(t))
}

// interceptRows returns how many elements of t's argument each intercept is added to.
func (m *metric) interceptRows(t *term.Term) ir.Expr {
	if t.Shifted && m.X[1].Shape != nil {
		return ir.ToFloat(t.Shape[0])
	}
	return ir.ToFloat(scope.Product(t.Shape))
}

// withIntercept joins the bounds of the two blocks. Centring makes them orthogonal; else they cost a factor 2.
func (m *metric) withIntercept(t *term.Term, columns, intercept ir.Expr) scope.Vector {
	d := m.X.Zero()
	d[t.Block].Array = d[t.Block].Like(columns)
	if t.Shifted {
		d[1].Array = d[1].Like(intercept)
	}
	if t.Shifted && t != m.frame.Term {
		return d.Times(ir.F(2))
	}
	return d
}
