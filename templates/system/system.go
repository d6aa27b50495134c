// Package system writes the set-up of the linear system that the interior-point
// method and ADMM solve: the quadratic terms, and a block of rows for each other term.
package system

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// Package is the runtime's side of this one.
var Package = ir.Runtime("kkt")

// System is a kkt.System under construction. Its unknowns are the blocks of x
// and any auxiliaries, in one vector of float64.
type System struct {
	*problem.Problem
	Size       ir.Expr // of the unknowns
	Quadratics []*term.Term

	object ir.Expr
	roles  []ir.Expr
	probes []func()
	scales []func(b *ir.Builder)
}

// New returns a system of the quadratic terms of p, and its other terms.
func New(p *problem.Problem) (s *System, others []*term.Term) {
	s = &System{Problem: p, Size: p.X.Size(), object: scope.Object(ir.Derived, Package.Pointer("System"), "system", "")}
	quadratics, others := Part(p)
	for _, t := range quadratics {
		s.addQuadratic(t)
	}
	return s, others
}

// Part returns the quadratic terms of p, and the others with their groups made disjoint.
func Part(p *problem.Problem) (quadratics, others []*term.Term) {
	for _, t := range p.Terms {
		if t.SquaredDistance() || t.Linear() || t.Hessian != nil {
			quadratics = append(quadratics, t)
		} else if i := slices.IndexFunc(p.H, func(h *term.Term) bool { return h.Lifted == t }); i >= 0 {
			others = append(others, p.H[i])
		} else {
			others = append(others, t)
		}
	}
	return quadratics, others
}

// Func returns the builder of a new method of the solver that computes in float64.
func (s *System) Func(name, doc string) *ir.Builder {
	b := s.Scope.Func(name, doc)
	b.Elem = ir.Float
	return b
}

// Call returns a call of a method of the kkt.System.
func (s *System) Call(name string, args ...ir.Expr) *ir.Call {
	return ir.Method(s.object, name, args...)
}

// Vector returns a new field of float64.
func Vector(class ir.Class, name, doc string, n ir.Expr) ir.Expr {
	return scope.Field(class, ir.Float, name, doc, n)
}

// Stored returns e as n elements of float64 in one piece.
func Stored(b *ir.Builder, name string, n, e ir.Expr) ir.Expr {
	return scope.NewArray([]ir.Expr{n}, e).StoredAs(b, name, ir.Float)
}

// Split returns the blocks of x within a vector of the unknowns.
func (s *System) Split(flat ir.Expr) scope.Vector { return s.X.Within(flat) }

// Form returns the map from the unknowns to the argument of t as a kkt.Form, or nil if it has none but by probing.
func (s *System) Form(t *term.Term) ir.Expr {
	if !t.Shifted {
		return t.Maps().Explicit(s.X)
	}
	form := t.Operator.Explicit(s.X[0].Size())
	if form == nil {
		return nil
	}
	return operator.Form("Shifted", form, s.X[1].Size()) // dense data then stays dense, and in place
}

// Auxiliary adds n unknowns, and returns the place of the first.
func (s *System) Auxiliary(n ir.Expr) ir.Expr {
	first := s.Size
	s.Size = ir.Add(first, n)
	return first
}

// Add adds a block whose slope the method supplies, and returns its number.
func (s *System) Add(form ir.Expr) ir.Expr { return s.add("Model", form) }

// AddTerm is Add for the argument of t.
func (s *System) AddTerm(t *term.Term) ir.Expr { return s.addTerm("Model", t) }

func (s *System) add(role string, form ir.Expr) ir.Expr {
	block := ir.I(len(s.roles))
	s.roles = append(s.roles, ir.Symbol{Pkg: Package, Name: role})
	s.Analyse.Do(s.Call("Set", block, form))
	return block
}

func (s *System) addTerm(role string, t *term.Term) ir.Expr {
	if form := s.Form(t); form != nil {
		return s.add(role, form)
	}
	return s.probe(role, t, scope.Product(t.Shape), func(b *ir.Builder, x scope.Vector) scope.Array { return s.Argument(b, t, x) })
}

// probe adds a block whose columns are found by applying its map. That waits for Tune, as params may enter.
func (s *System) probe(role string, t *term.Term, rows ir.Expr, apply func(*ir.Builder, scope.Vector) scope.Array) ir.Expr {
	cols := s.Variables(s.X).Size()
	if t.Shifted {
		cols = s.X.Size()
	}
	block := s.add(role, operator.Form("Unknown", rows, cols))
	s.probes = append(s.probes, func() {
		b := s.Func("probe", "writes down the operator of "+t.String()+", column by column.")
		unit := b.Temp("unit", s.Size)
		b.Set(unit, ir.F(0))
		b.For("j", ir.I(0), b.Get("columns", s.Call("Columns", block).Returning(ir.Int)), func(j ir.Expr) {
			b.Set(ir.At(unit, j), ir.F(1))
			b.Do(s.Call("SetColumn", block, j, apply(b, s.Split(unit)).StoredAs(b, "column", ir.Float)))
			b.Set(ir.At(unit, j), ir.F(0))
		})
		s.Tune.Invoke(b.Func)
	})
	return block
}

func (s *System) addQuadratic(t *term.Term) {
	s.Quadratics = append(s.Quadratics, t)
	var block ir.Expr
	switch {
	case t.Linear():
		return
	case t.Hessian == nil:
		block = s.addTerm("Squares", t)
		s.Prepare.Do(s.Call("Weigh", block, Stored(s.Prepare, "weights", scope.Product(t.Shape), t.Weights)))
	default:
		block = s.addSymmetric(t)
	}
	s.scales = append(s.scales, func(b *ir.Builder) { b.Do(s.Call("Scale", block, t.Scale)) })
}

func (s *System) addSymmetric(t *term.Term) ir.Expr {
	if form := s.Form(t); form != nil {
		return s.add("Symmetric", operator.Form("Congruence", operator.Product{t.Hessian}.Explicit(nil), form))
	}
	variables := s.Variables(s.X)
	return s.probe("Symmetric", t, variables.Size(), func(b *ir.Builder, x scope.Vector) scope.Array {
		column := b.Temp("column", variables.Size())
		variables.Within(column).Set(b, s.Pullback(b, "product", t, t.Hessian.Apply(b, "qz", s.Argument(b, t, x))))
		return scope.NewArray([]ir.Expr{variables.Size()}, column)
	})
}

// Finish ends the list of blocks and unknowns; kkt.New explains the ridge. It returns
// a field that Tune sets to the gradient of the quadratic terms at 0, and 0 for the auxiliaries.
func (s *System) Finish(ridge float64) (gradientAtZero ir.Expr) {
	s.Build.Do(Package.Call("New", append([]ir.Expr{s.Size, ir.F(ridge), s.Pool}, s.roles...)...), s.object)
	for _, probe := range s.probes {
		probe()
	}
	gradientAtZero = Vector(ir.Derived, "gradientAtZero", "of the quadratic terms", s.Size)
	b := s.Func("expand", "expands the quadratic terms about 0.")
	b.Func.Cold = true
	for _, scale := range s.scales {
		scale(b)
	}
	b.Set(gradientAtZero, ir.F(0))
	if gradient := s.Gradient(b, s.Quadratics, s.X.Zero()); slices.ContainsFunc(gradient, func(g scope.Block) bool { return !g.IsZero() }) {
		s.Split(gradientAtZero).Set(b, gradient)
	}
	s.Tune.Invoke(b.Func)
	return gradientAtZero
}

// HasLinear reports whether there is a linear term, without which the objective is bounded below.
func (s *System) HasLinear() bool {
	return slices.ContainsFunc(s.Quadratics, (*term.Term).Linear)
}

// Spend counts the work of the system since the last call, and so many passes more.
func (s *System) Spend(b *ir.Builder, passes ir.Expr) {
	s.Scope.Spend(b, ir.Add(b.Get("passes", s.Call("Passes")), passes))
}
