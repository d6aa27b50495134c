package value

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/internal/formula"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// stage computes arrays in one function of the solver. It does so with the catalogue's own operators and terms.
type stage struct {
	*values
	b     *ir.Builder
	known map[int]scope.Array
}

// at returns the elements of n. Those of a scalar are one scalar.
func (s *stage) at(n *formula.Node) scope.Array {
	a, known := s.known[n.ID]
	if !known {
		a = s.compute(n)
		if a.Shape = s.scope.Shape(Operand(n.Shape)); n.Scalar() {
			a = a.Like(ir.At(a.Joined(s.b, "single"), ir.I(0)))
		}
		if _, long := a.Parts[0].(ir.Op); long && s.uses[n.ID] > 1 {
			a = a.Like(s.b.Let(ir.Unexported(identifier(n)), a.Joined(s.b, "part")))
		}
		s.known[n.ID] = a
	}
	return a
}

func (s *stage) compute(n *formula.Node) scope.Array {
	sc := s.scope
	whole := func(e ir.Expr) scope.Array { return scope.NewArray(sc.Shape(Operand(n.Shape)), e) }
	switch {
	case n.Op == formula.Number:
		return whole(ir.F(n.Value))
	case n.Op == formula.SizeOf:
		return whole(ir.ToFloat(sc.Size(Shape(formula.Shape{n.Size})[0])))
	case n.Op == formula.Param:
		return whole(sc.Number(s.namer.Field(n, spec.Pos{}), spec.Extended, "a param"))
	case n.Op == formula.Variable:
		return s.point[n.Name]
	case n.Uniform() != nil && !n.Scalar():
		return whole(s.at(n.Uniform()).Parts[0])
	case n.Sparse:
		return s.at(s.namer.Function(formula.Dense, n))
	case n.Op == formula.Data:
		return whole(sc.Elements(s.namer.Array(n)))
	case s.fields[n.ID] != nil:
		return whole(s.fields[n.ID])
	case n.Constant && !n.Tuned && s.b != sc.Analyse && !isCheap(n): // once for the data, not at each solve
		return whole(s.store(n))
	case n.Op == formula.List:
		list := s.b.Temp("list", ir.I(len(n.Values)))
		s.b.Do(inputPkg.Call("List", append([]ir.Expr{ir.Out(list)}, literals(n.Values)...)...))
		return whole(list)
	case n.Op == formula.Dense:
		full := s.b.Temp("full", whole(nil).Size())
		s.b.Do(inputPkg.Call("Expand", ir.Out(full), ir.Address{Of: sc.Data(s.namer.Matrix(n.X()))}))
		return whole(full)
	case n.Op == formula.Add:
		return s.at(n.Args[0]).Plus(s.at(n.X()))
	case n.Op == formula.Mul && n.Args[0].Op == formula.Reciprocal:
		return s.at(n.X()).With(s.like(n, n.Args[0].X()), ir.Div)
	case n.Op == formula.Mul:
		return s.like(n, n.Args[0]).Hadamard(s.at(n.X()))
	case n.Op == formula.Reshape:
		return whole(s.at(n.X()).Joined(s.b, "part"))
	case n.Op.Linear():
		return s.linear(n)
	case n.Op.ByElement():
		return s.byElement(n)
	}
	return whole(s.reduction(n))
}

// isCheap reports whether n only names elements that are there.
func isCheap(n *formula.Node) bool {
	return n.Op <= formula.Data && n.Op != formula.List || n.Op == formula.Reshape && isCheap(n.X()) || n.Scaled() && isCheap(n.Args[0]) && isCheap(n.X())
}

func literals(values []float64) []ir.Expr {
	list := make([]ir.Expr, len(values))
	for i, v := range values {
		list[i] = ir.F(v)
	}
	return list
}

// like returns the argument x of n in the shape of n.
func (s *stage) like(n, x *formula.Node) scope.Array {
	a := s.at(x)
	a.Shape = s.scope.Shape(Operand(n.Shape))
	return a
}

func (s *stage) linear(n *formula.Node) scope.Array {
	x := s.at(n.X())
	if n.Op == formula.Sum && n.Scalar() {
		return x.Like(x.Sum(s.b, "sum"))
	}
	if n.Op == formula.Product && n.Args[0].Op == formula.Transpose { // the adjoint needs no copy of the matrix
		back := s.namer.Product(n.Args[0].X(), s.namer.Variable("", n.Shape))
		if back.Op == formula.Product && back.X().Op == formula.Variable {
			return s.product(back).Adjoint(s.b, "product", x)
		}
	}
	return s.product(n).Apply(s.b, ir.Unexported(identifier(n)), x)
}

// product returns the operators of n. What they would prepare later must be ready here.
func (s *stage) product(n *formula.Node) operator.Product {
	factors := s.namer.Operators(n, spec.Pos{})
	sc := s.scope
	if s.b != sc.Conclude {
		prepare := sc.Prepare
		sc.Prepare = s.b
		defer func() { sc.Prepare = prepare }()
	}
	return operator.New(sc, factors)
}

func (s *stage) byElement(n *formula.Node) scope.Array {
	args := make([]scope.Array, len(n.Args))
	for i, arg := range n.Args {
		if args[i] = s.like(n, arg); i < 2 && len(args[i].Parts) == 1 && !slices.Contains([]formula.Op{formula.Abs, formula.Exp, formula.Log}, n.Op) {
			if _, long := args[i].Parts[0].(ir.Op); long { // it may be read several times
				args[i] = args[i].Like(s.b.Let("argument", args[i].Parts[0]))
			}
		}
	}
	if n.Op == formula.Wrap {
		s.b.Try(inputPkg.Call("Indices", ir.Text(n.Args[0].String()), args[0].Stored(s.b, "indices"), ir.ToInt(args[1].Parts[0])))
	}
	return scope.Map(func(e ...ir.Expr) ir.Expr { return elementFormula(n.Op, e) }, args...)
}

func elementFormula(op formula.Op, e []ir.Expr) ir.Expr {
	x, y, zero := e[0], e[len(e)-1], ir.F(0)
	relativeEntropy := func(x, y ir.Expr) ir.Expr {
		inside := ir.Select(ir.Equal(x, zero), zero, ir.Mul(x, ir.Log(ir.Div(x, y))))
		return ir.Select(ir.Less(ir.Min(x, y), zero), ir.Inf(1), inside)
	}
	switch op {
	case formula.Abs:
		return ir.Abs(x)
	case formula.Power:
		return power(x, y)
	case formula.Exp:
		return ir.Exp(x)
	case formula.Log:
		return ir.Log(x)
	case formula.Logistic:
		return ir.Add(ir.Max(x, zero), ir.Log1p(ir.Exp(ir.Neg(ir.Abs(x)))))
	case formula.Entr:
		return ir.Neg(relativeEntropy(x, ir.F(1)))
	case formula.Huber:
		inner := ir.Min(ir.Abs(x), y)
		return ir.Mul(inner, ir.Sub(ir.Mul(ir.F(2), ir.Abs(x)), inner))
	case formula.Maximum:
		return ir.Max(x, e[1:]...)
	case formula.RelEntr:
		return relativeEntropy(x, y)
	case formula.KLDiv:
		return ir.Add(relativeEntropy(x, y), ir.Sub(y, x))
	case formula.Wrap:
		return ir.Select(ir.Less(x, zero), ir.Add(x, y), x)
	}
	return ir.Div(ir.F(1), x)
}

func power(x, p ir.Expr) ir.Expr {
	switch {
	case ir.Is(p, 2):
		return ir.Square(x)
	case ir.Is(p, 0.5):
		return ir.Sqrt(x)
	case ir.Is(p, -1):
		return ir.Div(ir.F(1), x)
	}
	return ir.Package("math").Call("Pow", x, p).ForEach()
}

// reduction returns a function of whole arrays, or of each group along some axes.
func (s *stage) reduction(n *formula.Node) ir.Expr {
	x, b := n.Args[0], s.b
	switch n.Op {
	case formula.QuadForm:
		return s.at(x).Hadamard(s.at(s.namer.Product(n.X(), x))).Sum(b, "form")
	case formula.QuadOverLin:
		squares := s.at(x).SquaredNorm(b, "squares")
		return ir.Select(ir.Equal(squares, ir.F(0)), squares, ir.Ratio(squares, s.at(n.X()).Parts[0], ir.Inf(1)))
	case formula.Term:
		t := *s.namer.Spec.Formulas.Terms[n.Use]
		if t.Kind == &term.TotalVariation.TermKind {
			return s.at(s.namer.Total(s.namer.Norm(x, s.namer.Number(2), []int{0}))).Parts[0]
		}
		return s.term(&t).Value(b, s.at(x))
	}
	if n.Scalar() {
		return s.ofGroup(n, x.Shape)(s.at(x))
	}
	kept := slices.DeleteFunc(x.Shape.Axes(), func(axis int) bool { return slices.Contains(n.Axes, axis) })
	rows := s.at(s.namer.Transpose(x, slices.Concat(kept, n.Axes))).Stored(b, "groups")
	group := formula.Shape{x.Shape.Along(n.Axes).Count()}
	members, count, of := s.scope.Shape(Shape(group)), scope.Product(s.scope.Shape(Shape(n.Shape))), s.ofGroup(n, group)
	result := b.Temp(ir.Unexported(identifier(n)), count)
	b.For("group", ir.I(0), count, func(g ir.Expr) {
		b.Set(ir.At(result, g), of(scope.NewArray(members, ir.Slice(rows, ir.Mul(g, members[0]), members[0]))))
	})
	return result
}

// ofGroup returns the function at n, for one group of the given shape.
func (s *stage) ofGroup(n *formula.Node, shape formula.Shape) func(scope.Array) ir.Expr {
	if n.Op == formula.Max {
		return func(z scope.Array) ir.Expr { return z.Max(s.b, "greatest") }
	}
	d, fields := TermOf(n)
	written := NewTerm(d, shape, spec.Pos{})
	for name, field := range fields {
		written.Args[name] = &spec.Arg{Number: s.namer.Field(field, spec.Pos{})}
	}
	t, sign := s.term(written), 1.0
	if !n.Convex() {
		sign = -1
	}
	return func(z scope.Array) ir.Expr { return ir.Mul(ir.F(sign), t.Value(s.b, z)) }
}

// term returns a term whose value can be had here, wherever it would have prepared for that.
func (s *stage) term(written *spec.Term) *term.Term {
	sc := s.scope
	if s.b != sc.Conclude {
		prepare, tune := sc.Prepare, sc.Tune
		sc.Prepare, sc.Tune = s.b, s.b
		defer func() { sc.Prepare, sc.Tune = prepare, tune }()
	}
	return term.New(sc, written, operator.Sum{{}})
}
