// Package backtracking finds steps for F without a Lipschitz constant, by the sufficient
// decrease test of Beck and Teboulle (2009). Fista and the adaptive splitting share it.
package backtracking

import (
	"slices"
	"strconv"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

const (
	// trials lets the step fall by a factor of 1e30 at the least.
	trials = 200
	// Rule is the step rule, in plain notation.
	Rule = "gamma falls until F(u) <= F(x) + g'(u - x) + |u - x|² / (2 gamma), and grows where that holds with room"
)

// Search works on the arguments of F's terms, so that a trial costs no product with an adjoint.
type Search struct {
	p      *problem.Problem
	gamma  ir.Expr // the last step that was accepted
	Growth ir.Expr // the factor by which the next search starts above it
	age    ir.Expr
	Images scope.Vector // the arguments, at the method's point, of the terms that have an operator or intercept
}

// Point is a point with the images that go with it.
type Point struct{ X, Images scope.Vector }

// Tangent is F to first order at a point.
type Tangent struct {
	Point
	Value, magnitude ir.Expr
	slopes           []scope.Array
	Gradient         scope.Vector
}

// New declares the state of a search.
func New(p *problem.Problem) *Search {
	s := &Search{
		p: p, gamma: p.State("gamma", "the last step", nil),
		Growth: p.State("growth", "the next search starts at this multiple of gamma", nil),
		age:    p.State("age", "the older, the slower the step grows", nil),
	}
	for i, t := range p.F {
		if !t.Direct() {
			s.Images = append(s.Images, scope.Block{Array: scope.Array{Shape: t.Shape}})
			if len(s.Images) > 1 {
				s.Images[len(s.Images)-1].Suffix = strconv.Itoa(i + 1)
			}
		}
	}
	s.Images = p.StateLike(s.Images, "image", "the argument of a smooth term")
	return s
}

// Begin begins at x, which must be storage. If that lies outside F's domain, R and the constraints on x may bring it in.
func (s *Search) Begin(b *ir.Builder, x scope.Vector) {
	b.Set(s.gamma, ir.F(1))
	b.Set(s.Growth, ir.F(1))
	b.Set(s.age, ir.F(-2)) // the first step is a guess, and its failure no setback
	s.Images.Set(b, s.Locate(b, x).Images)
	guides := slices.Concat(s.p.R, slices.DeleteFunc(slices.Clone(s.p.H), func(t *term.Term) bool { return !t.Direct() || !t.Constraint() }))
	if s.MayLeaveDomain() && len(guides) > 0 {
		value, _ := s.ValueAt(b, Point{x, s.Images})
		b.If(ir.Not(Finite(value)), func() {
			x.Set(b, problem.ProxOf(b, guides, x, s.gamma).Let(b, "inside"))
			s.Images.Set(b, s.Locate(b, x).Images)
		})
	}
}

// MayLeaveDomain reports whether F may be infinite, or overflow, at a trial point.
func (s *Search) MayLeaveDomain() bool {
	return slices.ContainsFunc(s.p.F, func(t *term.Term) bool { return t.Smoothness == nil })
}

// Finite is false for NaN too.
func Finite(e ir.Expr) ir.Expr { return ir.Less(ir.Abs(e), ir.Inf(1)) }

// Locate applies F's operators to x, which is half a pass.
func (s *Search) Locate(b *ir.Builder, x scope.Vector) Point {
	mapped := slices.DeleteFunc(slices.Clone(s.p.F), (*term.Term).Direct)
	s.p.Spend(b, ir.F(0.5))
	return Point{x, s.Images.Each(func(i int, _ scope.Array) scope.Array { return s.p.Argument(b, mapped[i], x) })}
}

// arguments returns the argument of each term of F.
func (s *Search) arguments(at Point) []scope.Array {
	list, images := make([]scope.Array, len(s.p.F)), at.Images
	for i, t := range s.p.F {
		if list[i] = at.X[t.Block].Array; !t.Direct() {
			list[i], images = images[0].Array, images[1:]
		}
	}
	return list
}

// ValueAt returns F, and the sum of the magnitudes of its terms.
func (s *Search) ValueAt(b *ir.Builder, at Point) (value, magnitude ir.Expr) {
	value, magnitude = ir.F(0), ir.F(0)
	for i, z := range s.arguments(at) {
		part := b.Let(s.p.F[i].Label()+"Value", s.p.F[i].Value(b, z))
		value, magnitude = ir.Add(value, part), ir.Add(magnitude, ir.Abs(part))
	}
	return value, magnitude
}

// TangentAt applies the adjoints of F's operators, which is half a pass.
func (s *Search) TangentAt(b *ir.Builder, at Point) Tangent {
	p := s.p
	tangent := Tangent{Point: at, Gradient: p.X.Zero()}
	tangent.Value, tangent.magnitude = s.ValueAt(b, at)
	for i, z := range s.arguments(at) {
		slope := p.F[i].Gradient(b, z).Let(b, "slope")
		tangent.slopes = append(tangent.slopes, slope)
		tangent.Gradient = tangent.Gradient.Plus(p.Pullback(b, "grad", p.F[i], slope))
	}
	tangent.Gradient = tangent.Gradient.Let(b, "g")
	p.Spend(b, ir.F(0.5))
	return tangent
}

// rise returns how far F lies above its tangent at a point, or +Inf outside its
// domain. Where rounding hides that in the values, the change of the slopes gives it.
func (s *Search) rise(b *ir.Builder, from Tangent, to Point, allowed ir.Expr) ir.Expr {
	value, _ := s.ValueAt(b, to)
	linear, bend, before := ir.F(0), ir.F(0), s.arguments(from.Point)
	for i, z := range s.arguments(to) {
		move, slope := z.Minus(before[i]), s.p.F[i].Gradient(b, z)
		linear = ir.Add(linear, from.slopes[i].Hadamard(move).Sum(b, "linear"))
		bend = ir.Add(bend, slope.Minus(from.slopes[i]).Hadamard(move).Sum(b, "bend"))
	}
	visible := ir.Less(ir.Mul(ir.F(1024*s.p.StorageEpsilon()), from.magnitude), allowed)
	rise := ir.Select(visible, ir.Min(ir.Sub(ir.Sub(value, from.Value), linear), bend), ir.Mul(ir.F(0.5), bend))
	return b.Let("rise", ir.Select(Finite(ir.Add(value, bend)), rise, ir.Inf(1)))
}

// Run tries ever shorter steps from a tangent. For each, propose returns the
// trial point; if F passes the test there, accept is handed the point and a
// function to call where it takes it. Without a step to be had, the solve stalls.
func (s *Search) Run(b *ir.Builder, from Tangent, propose func(step ir.Expr) scope.Vector,
	accept func(to Point, step ir.Expr, taken func())) {
	step, found := b.Let("step", ir.Mul(s.Growth, s.gamma)), b.Let("found", ir.B(false))
	noise := b.Let("noise", ir.Mul(ir.F(16*s.p.StorageEpsilon()*s.p.StorageEpsilon()), from.X.Dot(b, "squares", from.X)))
	b.For("trial", ir.I(0), ir.I(trials), func(trial ir.Expr) {
		u := propose(step).Let(b, "u")
		move := u.Minus(from.X)
		moved := b.Let("moved", move.Dot(b, "moveSquares", move))
		to, allowed := s.Locate(b, u), b.Let("allowed", ir.Div(moved, ir.Mul(ir.F(2), step)))
		rise := s.rise(b, from, to, allowed)
		b.Comment("A move that is all rounding says nothing about the curvature.")
		telling := b.Let("telling", ir.Less(noise, moved))
		fitting := b.Let("fitting", ir.Mul(ir.F(0.9), ir.Ratio(allowed, rise, ir.Inf(1))))
		b.If(ir.And(Finite(ir.Add(rise, allowed)), ir.Or(ir.LessEq(rise, allowed), ir.Not(telling))), func() {
			accept(to, step, func() {
				b.Set(found, ir.B(true))
				b.Set(s.gamma, step)
				b.Add(s.age, ir.Select(ir.Less(ir.I(0), trial), ir.F(2), ir.F(0)))
				s.grow(b, telling, rise, fitting)
			})
		})
		b.If(found, b.Break)
		b.Set(step, ir.Mul(step, ir.Select(ir.Less(ir.F(0.1), fitting), ir.Min(fitting, ir.F(0.7)), ir.F(0.1))))
	})
	b.If(ir.Not(found), func() {
		b.Do(ir.Method(s.p.Monitor, "Conclude", ir.Symbol{Pkg: ir.Runtime("solver"), Name: "Stalled"}))
		b.Break()
	})
}

// grow lets the next step be fitting times as long, within a limit. The limit falls with each
// setback, since a step that keeps overshooting shakes off momentum. With duals it also falls
// with time, to a finite product: a splitting converges only if its metric settles.
func (s *Search) grow(b *ir.Builder, telling, rise, fitting ir.Expr) {
	one := ir.F(1)
	if len(s.p.H) > 0 {
		b.Add(s.age, ir.F(0.02))
		telling = ir.And(telling, ir.Less(ir.F(0), rise)) // where F is flat, a longer step would only starve the duals
	}
	limit := ir.Add(one, ir.Div(one, ir.Square(ir.Max(one, s.age))))
	b.Set(s.Growth, ir.Select(telling, ir.Clamp(fitting, one, limit), one))
}
