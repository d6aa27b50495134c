// Package operator holds the linear operators of the language, one in each file.
package operator

import (
	"cmp"
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/internal/order"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/coneform"
	"github.com/proxgen/proxgen/templates/scope"
)

// Definition is one type of operator: how it is written, and what it computes.
type Definition struct {
	spec.OperatorKind
	Define   func(c *Context) Linear
	Unlisted bool // only the compiler writes it, so the catalogue leaves it out
}

// Context is one use of an operator.
type Context struct {
	*scope.Scope
	Op      *spec.Operator
	In, Out []ir.Expr // the shapes
}

// Number returns a ScalarField or ElementField, or nil if it was left out.
func (c *Context) Number(name string) ir.Expr {
	arg := c.Op.Args[name]
	if arg == nil {
		return nil
	}
	i := slices.IndexFunc(c.Op.Kind.Fields, func(f spec.Field) bool { return f.Name == name })
	return c.Scope.Number(arg.Number, c.Op.Kind.Fields[i].Range, "the "+name+" of "+c.Op.Kind.Name)
}

// Linear is a linear map. A Definition sets the first group of fields.
type Linear struct {
	// Forward and Backward set dst to the map, and to its adjoint, of the View src.
	// dst is a new temporary, and src may be read with ir.Shift if Stencil is set.
	Forward, Backward func(b *ir.Builder, dst scope.Array, src ir.Expr)
	Stencil           bool
	Planes            int       // the parts of the result, if several
	Bound             ir.Expr   // on the squared norm, valid in Tune; if nil, Prepare estimates it from the data
	Orthogonal        bool      // the adjoint is the inverse
	Matrix            *Matrix   // set for matrix data
	Tight             ir.Expr   // set if the map times its adjoint is Tight times the identity
	Factor            ir.Expr   // set if the map multiplies each element by this scalar or View
	Parts             []Product // the maps that it is made of
	// Join makes its result of theirs, in a cone program. It spares probing if a part reads a param.
	Join func(parts []coneform.Affine) coneform.Affine

	// Inline and InlineAdjoint may stand for Forward and Backward. They return a formula
	// that reads their argument, so that nothing is stored.
	Inline, InlineAdjoint func(b *ir.Builder, name string, x scope.Array) scope.Array

	// Explicit returns the entries as a kkt.Form, for use in Analyse, or nil. Without
	// them, a method that factorises finds them by products, column by column.
	Explicit func() ir.Expr
	Gathers  bool    // each element of the result is one of the argument, from which the entries follow
	Skew     bool    // the result is the differences of a square matrix's mirrored entries
	Relabels bool    // the result is the argument, in another shape
	Lag      ir.Expr // set if the result is a run of slices along the first axis: the first of them
	Sparsity Sparsity
	Taps     *Taps // set if every row has the same few entries

	Name     string
	Spec     *spec.Operator // nil if the compiler made it
	In, Out  []ir.Expr
	Costly   bool // a product with it and its adjoint counts as a pass
	identity *ir.Operator
	scope    *scope.Scope
}

// Sparsity says how far apart the elements that one row reads may lie, and so how much a factorisation fills in.
type Sparsity uint8

// The kinds of sparsity, each of which implies those before.
const (
	Full   Sparsity = iota // anywhere, and there may be many
	Local                  // anywhere, but they are few
	Grid                   // they are neighbours on a grid
	Banded                 // they are neighbours in a sequence
)

// Taps are the entries of each row of a stencil.
type Taps struct {
	Values []float64
	Stride ir.Expr // row i reads the elements i, i + Stride, and so on; nil with a Layout
	// Layout makes the groups.Layout of the elements that each row reads. A row that is 0 reads none.
	Layout func() *ir.Call
}

// definitions is filled while the package is initialised, and never changes after.
var definitions []*Definition

func register(d Definition) *Definition {
	definitions = append(definitions, &d)
	return &d
}

// Kinds returns the catalogue of operators, by name.
func Kinds() []*spec.OperatorKind {
	var kinds []*spec.OperatorKind
	for _, d := range definitions {
		if !d.Unlisted {
			kinds = append(kinds, &d.OperatorKind)
		}
	}
	order.By(kinds, func(a, b *spec.OperatorKind) int { return cmp.Compare(a.Name, b.Name) })
	return kinds
}

func newLinear(s *scope.Scope, op *spec.Operator) *Linear {
	c := &Context{s, op, s.Shape(op.In), s.Shape(op.Out)}
	var l Linear
	name := op.Name
	if op.Matrix != nil {
		l = matrixOperator(c)
	} else {
		i := slices.IndexFunc(definitions, func(d *Definition) bool { return d.Name == op.Kind.Name })
		l, name = definitions[i].Define(c), cmp.Or(name, op.Kind.Name)
	}
	l.Spec = op
	return Complete(s, l, name, c.In, c.Out)
}

// Complete finishes a map between the given shapes.
func Complete(s *scope.Scope, l Linear, name string, in, out []ir.Expr) *Linear {
	l.Name, l.In, l.Out, l.scope, l.identity = name, in, out, s, &ir.Operator{Name: name}
	return &l
}

// Is reports whether l is of the given type. Only rewrites may ask: a method asks what an operator can do.
func (l *Linear) Is(d *Definition) bool {
	return l.Spec != nil && l.Spec.Kind != nil && l.Spec.Kind.Name == d.Name
}

// Apply returns the map of x, in a temporary called name.
func (l *Linear) Apply(b *ir.Builder, name string, x scope.Array) scope.Array {
	return l.emit(b, name, x, false)
}

// Adjoint returns the adjoint map of y, in a temporary called name.
func (l *Linear) Adjoint(b *ir.Builder, name string, y scope.Array) scope.Array {
	return l.emit(b, name, y, true)
}

func (l *Linear) emit(b *ir.Builder, name string, x scope.Array, adjoint bool) scope.Array {
	shape, planes, compute, inline := l.Out, l.Planes, l.Forward, l.Inline
	if adjoint {
		shape, planes, compute, inline = l.In, 1, l.Backward, l.InlineAdjoint
	}
	switch {
	case x.IsZero():
		return scope.NewArray(shape, ir.F(0))
	case inline != nil:
		return inline(b, name, x)
	}
	src := x.Stored(b, "arg")
	if class := ir.VarOf(src).Class; l.Stencil && (class == ir.Borrowed || class == ir.Alias) {
		src = x.Copy(b, "arg").View()
	}
	whole := (&ir.Var{Name: name, Type: b.Elem, Len: scope.Product(shape)}).Expr()
	dst := scope.NewArray(shape, whole).InPlanes(planes)
	body := b.Nested(func() { compute(b, dst, src) })
	b.Emit(&ir.Apply{Operator: l.identity, Adjoint: adjoint, Dst: whole, Src: src, Body: body})
	return dst
}

// SquaredNorm returns a bound on the squared norm, for use in Tune and later.
func (l *Linear) SquaredNorm() ir.Expr {
	if l.Bound == nil {
		b := l.scope.Prepare
		if (Product{l}).Tuned() {
			b = l.scope.Tune
		}
		l.Bound = LargestEigenvalue(l.scope, b, l.Name+"Norm", l.In, func(b *ir.Builder, v scope.Array) scope.Array {
			if l.Costly {
				l.scope.Spend(b, ir.F(1))
			}
			return l.Adjoint(b, "w", l.Apply(b, "z", v))
		})
	}
	return l.Bound
}

// LargestEigenvalue returns a field that b sets to a bound on the largest
// eigenvalue of a positive semidefinite map, whose result must be a new temporary or a formula.
func LargestEigenvalue(s *scope.Scope, b *ir.Builder, name string, shape []ir.Expr, apply func(*ir.Builder, scope.Array) scope.Array) ir.Expr {
	spectral := ir.Runtime("spectral")
	lanczos := scope.Object(ir.Derived, spectral.Type("Lanczos"), name+"Lanczos", "")
	v, previous := b.Temp("v", scope.Product(shape)), b.Temp("previous", scope.Product(shape))
	b.Do(spectral.Call("Start", ir.Address{Of: lanczos}, ir.Out(v)))
	more := b.Let("more", ir.B(true))
	b.While(more, func() {
		w := apply(b, scope.NewArray(shape, v)).Stored(b, "product")
		b.Do(spectral.Call("Step", ir.Address{Of: lanczos}, ir.Out(v), ir.Out(previous), ir.Out(w)), more)
	})
	return s.Derive(b, name, "a bound on a squared norm or eigenvalue", ir.Method(lanczos, "Bound"))
}
