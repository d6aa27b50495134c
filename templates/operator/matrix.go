package operator

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/scope"
)

var linalg = ir.Runtime("linalg")

// Matrix is dense or sparse data that acts on the first axis of its argument.
type Matrix struct {
	Spec       *spec.Data
	Sparse     bool
	Data       ir.Expr // the matrix.Dense or matrix.Sparse
	Rows, Cols ir.Expr
	Width      ir.Expr // the columns of the argument; nil if that is a vector

	scope                                    *scope.Scope
	op, rowSquares, columnSquares, frobenius ir.Expr
}

// NewMatrix returns the data d as it acts on arguments of the given shape.
func NewMatrix(s *scope.Scope, d *spec.Data, argument []ir.Expr) *Matrix {
	m := &Matrix{Spec: d, Sparse: d.Type == spec.SparseData, Data: s.Data(d), Rows: s.Size(d.Shape[0]), Cols: s.Size(d.Shape[1]), scope: s}
	if len(argument) > 1 {
		m.Width = scope.Product(argument[1:])
	}
	return m
}

func matrixOperator(c *Context) Linear { return NewMatrix(c.Scope, c.Op.Matrix, c.In).Linear() }

// Linear returns the map of m, ready for Complete.
func (m *Matrix) Linear() Linear {
	product := func(name string) func(*ir.Builder, scope.Array, ir.Expr) {
		return func(b *ir.Builder, dst scope.Array, src ir.Expr) { b.Do(m.Call(name, ir.Out(dst.View()), m.Op(), src)) }
	}
	return Linear{Forward: product("Mul"), Backward: product("MulTrans"), Matrix: m, Explicit: func() ir.Expr {
		if m.Width == nil {
			return Form(m.Form(), m.Data)
		}
		return Form("Widen", Form(m.Form(), m.Data), m.Width)
	}}
}

// Form is "Dense" or "Sparse", as the runtime's names begin.
func (m *Matrix) Form() string {
	if m.Sparse {
		return "Sparse"
	}
	return "Dense"
}

// Call returns a call of the dense or sparse version of a function in linalg.
func (m *Matrix) Call(name string, args ...ir.Expr) *ir.Call {
	return linalg.Call(m.Form()+name, args...)
}

// Op returns the linalg.DenseOp or linalg.SparseOp, which Analyse binds to the data.
func (m *Matrix) Op() ir.Expr {
	if m.op == nil {
		s, width := m.scope, m.Width
		if width == nil {
			width = ir.I(1)
		}
		constructor := linalg.Call("New"+m.Form()+"Op", m.Rows, m.Cols, width, s.Pool).Instance(s.Elem)
		m.op = s.Workspace(linalg.Pointer(m.Form()+"Op", s.Elem), m.Spec.GoName+"Op", constructor)
		s.Analyse.Do(ir.Method(m.op, "Bind", m.Data))
		ir.VarOf(m.op).Stateless = true
	}
	return m.op
}

// RowSquares returns the squared norm of each row, which Prepare computes.
func (m *Matrix) RowSquares() ir.Expr { return m.squares(&m.rowSquares, "RowSquares", m.Rows) }

// ColumnSquares returns the squared norm of each column, which Prepare computes.
func (m *Matrix) ColumnSquares() ir.Expr { return m.squares(&m.columnSquares, "ColumnSquares", m.Cols) }

func (m *Matrix) squares(field *ir.Expr, name string, n ir.Expr) ir.Expr {
	if *field == nil {
		*field = scope.Field(ir.Derived, ir.Float, m.Spec.GoName+name, "", n)
		m.scope.Prepare.Do(m.Call(name, ir.Out(*field), m.Op()))
	}
	return *field
}

// SquaredFrobenius returns the sum of the squares of the entries, which Prepare computes.
func (m *Matrix) SquaredFrobenius() ir.Expr {
	if m.frobenius == nil {
		b := m.scope.Prepare
		m.frobenius = m.scope.Derive(b, m.Spec.GoName+"Frobenius", "squared", b.Sum("squares", m.ColumnSquares()))
	}
	return m.frobenius
}

// Row is one row of a Matrix, as Views.
type Row struct {
	Col ir.Expr // nil for dense data
	Val ir.Expr

	Following *Row // if set, Dot prefetches it
}

// Row returns row i.
func (m *Matrix) Row(b *ir.Builder, name string, i ir.Expr) Row {
	if !m.Sparse {
		row := Row{Val: ir.NewAlias(name, m.scope.Elem, m.Cols, m.Data)}
		b.Do(ir.Method(m.Data, "Row", i), row.Val)
		return row
	}
	row := Row{Col: ir.NewAlias(name+"Col", ir.Int32, nil, m.Data), Val: ir.NewAlias(name+"Val", m.scope.Elem, nil, m.Data)}
	b.Do(ir.Method(m.Data, "Row", i), row.Col, row.Val)
	return row
}

// Args returns the row as the runtime's functions take it.
func (r Row) Args() []ir.Expr {
	if r.Col == nil {
		return []ir.Expr{r.Val}
	}
	return []ir.Expr{r.Col, r.Val}
}

// Dot returns the inner product of the row with the View x.
func (r Row) Dot(b *ir.Builder, name string, x ir.Expr) ir.Expr {
	if r.Col == nil {
		defer r.Following.Prefetch(b) // it joins the sweep after, which waits less on memory
		return b.Sum(name, ir.Mul(r.Val, x))
	}
	r.Following.Prefetch(b)
	return b.Get(name, linalg.Call("SparseDot", r.Col, r.Val, x))
}

// AddTo adds alpha times the row to the View dst.
func (r Row) AddTo(b *ir.Builder, dst, alpha ir.Expr) {
	if r.Col == nil {
		b.Add(dst, ir.Mul(alpha, r.Val))
	} else {
		b.Do(linalg.Call("SparseAxpy", ir.Out(dst), alpha, r.Col, r.Val))
	}
}

// Prefetch asks for the row, if there is one, to be brought into the cache.
func (r *Row) Prefetch(b *ir.Builder) {
	if r == nil {
		return
	}
	for _, v := range r.Args() {
		b.Prefetch(v)
	}
}
