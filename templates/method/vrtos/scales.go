package vrtos

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/estimator"
	"github.com/proxgen/proxgen/templates/method/internal/centring"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/problem"
)

var scalingPkg = ir.Runtime("scaling")

// scales makes the method run as it would on centred columns of equal size. The
// data stays as it is: each element has a step of its own, and each drawn row is centred.
type scales struct {
	frame   centring.Frame
	squares ir.Expr // the squared scale of each element's column; 1 without scaling
	counts  ir.Expr // the entries of each column, which is its squared norm once scaled
	metric  estimator.Metric
}

func (s scales) scaled() bool { return s.counts != nil }

// measure has Prepare find the scales. They are means over a column's stored entries,
// since a rare column's steps are lengthened by its period already.
func measure(p *problem.Problem, m spec.Method) scales {
	if m.Scaling != spec.AutoScaling {
		return scales{frame: centring.None(p), squares: one}
	}
	b, loss := p.Prepare, p.F[estimator.LossOverRows(p.F)]
	a := loss.Operator.Matrix()
	s := scales{frame: centring.New(p), counts: b.TempOf("counts", ir.Float, a.Cols)}
	columns, centre := derived(a.Spec.GoName+"Scales", "the squared scale of each column", a.Cols), s.frame.Centre
	if centre == nil {
		centre = b.TempOf("origin", ir.Float, a.Cols)
	}
	b.Do(scalingPkg.Call("StoredSquares", ir.Out(columns), ir.Out(s.counts), ir.Out(centre), a.Scalable(), ir.B(s.frame.Term != nil)))
	if slices.ContainsFunc(partsOf(p), part.isWhole) { // its prox takes one step
		b.Set(columns, ir.Div(b.Sum("total", columns), a.Cols))
	}
	s.squares, s.metric.RowSquares = a.Spread("ScalesSpread", columns), b.TempOf("rowSquares", ir.Float, a.Rows)
	b.Do(scalingPkg.Call("RowSquares", ir.Out(s.metric.RowSquares), a.Scalable(), centre, columns))
	p.Spend(b, one)
	if m.Batch > 1 {
		if s.metric.SquaredNorm = s.frame.ScaledNorm(loss, s.squares, one); loss.Shifted {
			s.metric.SquaredNorm = ir.Add(s.metric.SquaredNorm, a.Rows)
		}
	}
	return s
}

// centred returns a row less the centres. A sparse one goes into workspace from first on.
func (v *writer) centred(b *ir.Builder, row operator.Row, first ir.Expr) operator.Row {
	switch {
	case v.frame.Term == nil:
	case row.Col == nil:
		row.Val = b.Let("centredRow", ir.Sub(row.Val, v.frame.Centre))
	default:
		values := ir.Slice(b.Temp("centredRow", v.Matrix.Cols), first, ir.LenOf(row.Col))
		b.For("e", ir.I(0), ir.LenOf(row.Col), func(e ir.Expr) {
			b.Set(ir.At(values, e), ir.Sub(ir.At(row.Val, e), ir.At(v.frame.Centre, ir.At(row.Col, e))))
		})
		row.Val = values
	}
	return row
}
