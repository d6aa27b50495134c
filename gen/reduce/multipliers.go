package reduce

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/internal/order"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/check"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// Wanted returns the terms whose multipliers the spec asks for.
func Wanted(s *spec.Spec) (terms []*spec.Term) {
	for _, d := range s.Duals {
		for _, part := range d.Sum {
			terms = append(terms, part.Term)
		}
	}
	return terms
}

// settlingMove is the share of a block by which a prox step moves it, to find which constraints of R
// hold it. That is far beyond the rounding of float32, and too short to reach one that is slack.
const settlingMove = 1e-4

// Normals has the end of a solve undo the rewrites on what the check kept. It returns a normal of each wanted constraint.
func Normals(p *problem.Problem, kept check.Subgradients) map[*spec.Term]scope.Array {
	b, normals := p.Conclude, map[*spec.Term]scope.Array{}
	b.Elem = ir.Float
	restore := func(t *term.Term, y scope.Array) {
		if !slices.Contains(Wanted(p.Spec), t.Spec) {
			return
		}
		if t.Absorbed != nil {
			y = Absorption(t.Absorbed).Invert(b, t.Absorbed, y)
		}
		normals[t.Spec] = y.Copy(b, "normal")
	}
	for _, t := range p.H {
		restore(t, kept.OfH[t])
	}
	for _, k := range order.Keys(kept.Pull) {
		b.Comment("What a prox step takes back is the force of R on " + p.BlockName(k) + ".")
		chain, best, pull := problem.On(p.R, k), p.Best[k].Array, kept.Pull[k]
		step := check.StepAlong(b, ir.F(settlingMove), best, pull)
		v := best.Minus(pull.Times(step)).Let(b, "v")
		point := problem.Chain(b, chain, v, step).Let(b, "point")
		total := v.Minus(point).Times(ir.Div(ir.F(1), step)).Let(b, "force")
		for i, y := range share(b, chain, point, total) {
			restore(chain[i], y)
		}
	}
	return normals
}

// Publish has the end of a solve turn the normals into the spec's duals.
func Publish(p *problem.Problem, normals map[*spec.Term]scope.Array) {
	for _, d := range p.Spec.Duals {
		publish(p, d, normals)
	}
}

// publish sums the parts of a dual into a field that results show.
func publish(p *problem.Problem, d *spec.Dual, normals map[*spec.Term]scope.Array) {
	b := p.Conclude
	var sum scope.Array
	for i, part := range d.Sum {
		t := p.Terms[slices.Index(p.Spec.Terms, part.Term)]
		own := t.MultipliersOf(b, part.Side, normals[part.Term])
		if len(part.Operator) > 0 {
			own = scope.NewArray(p.Shape(part.Operator[0].In), own.Joined(b, "multipliers"))
		}
		own = operator.New(p.Scope, part.Operator).Apply(b, "multipliers", own)
		if own.Parts = []ir.Expr{own.Joined(b, "multipliers")}; i == 0 {
			sum = own
		} else {
			sum = sum.Plus(own)
		}
	}
	shape := sum.Shape
	if d.Shape != nil {
		shape = p.Shape(d.Shape)
	}
	field := p.Derived("dual"+d.GoName, "the multipliers of "+d.Name, sum.Size())
	b.Set(field, sum.Parts[0])
	p.Program.Multipliers.Add(p.Program.Name, "Duals", ir.Named{Name: d.Name, GoName: d.GoName, Values: field, Shape: shape})
}
