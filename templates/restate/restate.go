// Package restate has the solver of a linear model work in coordinates that keep
// its digits, whatever its method. Package runtime/basis chooses them from the data.
package restate

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

var basisPkg = ir.Runtime("basis")

// Model is a problem with one loss of a matrix, whose data nothing else reads.
type Model struct {
	p       *problem.Problem
	loss    *term.Term
	targets ir.Expr // nil if they must stay as they are
	kind    string  // of the loss, as package basis names it
}

// Find returns the linear model that p is, or nil. Call it before the method and the check are written.
func Find(p *problem.Problem, m spec.Method) *Model {
	losses := slices.DeleteFunc(slices.Clone(p.Terms), func(t *term.Term) bool {
		return t.Constraint() || t.Couples() || len(t.Operator) != 1 || t.Operator[0].Matrix == nil || t.Spec.Target == nil && t.Spec.Offset == nil
	})
	if len(losses) != 1 || len(p.Variables(p.X)) != 1 || m.Distributed() || p.Evaluate != nil ||
		slices.ContainsFunc(p.Terms, func(t *term.Term) bool { return t.Shifted && t != losses[0] }) {
		return nil
	}
	model, t := &Model{p: p, loss: losses[0], kind: "OfLabels"}, losses[0]
	if a := t.Operator[0].Matrix; !model.owns(a.Spec, a.Data) {
		return nil
	}
	switch offset, target := t.Spec.Offset, t.Spec.Target; {
	case target != nil && t.Each != nil && t.Spec.Kind.Target != spec.TwoClasses && model.ownsVector(target.Data):
		if model.targets, model.kind = p.Elements(target.Data), "OfNumbers"; ofResiduals(t.Each.Value, model.targets) {
			model.kind = "OfResiduals"
		}
	case target == nil && model.ownsVector(offset.Data):
		model.targets, model.kind = p.Elements(offset.Data), "OfResiduals"
	}
	p.Program.Basis = ir.VarOf(scope.Object(ir.Derived, basisPkg.Type("Change", p.Elem), "basis", "the coordinates in which x is sought"))
	return model
}

func (m *Model) ownsVector(d *spec.Data) bool {
	return d != nil && d.Type != spec.SparseData && m.owns(d, m.p.Elements(d))
}

// owns reports whether d is the user's data, and the loss its only reader.
func (m *Model) owns(d *spec.Data, field ir.Expr) bool {
	v, program := ir.VarOf(field), m.p.Program
	if v == nil || v.Class != ir.Borrowed || mentions(m.p.Spec, d) != 1 {
		return false
	}
	return !ir.EffectsOf(slices.Concat(program.Analyse.Body, program.Prepare.Body, program.Tune.Body)...).Touches(v)
}

// ofResiduals reports whether a formula depends on z and b only through their difference.
func ofResiduals(value, b ir.Expr) bool {
	r := ir.NewLocal("r", ir.Float)
	reads := ir.Reads(ir.Substitute(value, map[ir.Expr]ir.Expr{ir.Sub(term.Z, b): r, ir.Sub(b, term.Z): ir.Neg(r)}))
	return !reads.Touches(ir.VarOf(term.Z)) && !reads.Touches(ir.VarOf(b))
}

// penalty names what the other terms allow.
func (m *Model) penalty() string {
	switch {
	case len(m.p.Terms) == 1:
		return "None"
	case slices.ContainsFunc(m.p.Terms, func(t *term.Term) bool { return t != m.loss && !(t.Direct() && t.Has(term.Radial)) }):
		return "ByElement"
	}
	return "ByNorm"
}

// Write has Bind end by putting the restated data in the place of the user's. Call it when all else is written.
func (m *Model) Write() {
	p := m.p
	b, basis, a := p.Bind, p.Program.Basis.Expr(), m.loss.Operator[0].Matrix
	width := a.Width
	if width == nil {
		width = ir.I(1)
	}
	b.Do(ir.Method(basis, "Configure", width, ir.B(m.loss.Shifted), ir.Symbol{Pkg: basisPkg, Name: m.kind}, ir.Symbol{Pkg: basisPkg, Name: m.penalty()}))
	targets, result := ir.Nil(), ir.NewAlias("targets", p.Elem, nil, basis)
	if m.targets != nil {
		targets, result = m.targets, m.targets
	}
	weights := ir.Nil()
	if w := m.loss.Spec.Weights; w != nil && slices.Contains(p.Spec.Data, w.Data) {
		weights = p.Elements(w.Data)
	}
	b.Do(ir.Method(basis, a.Form(), a.Data, targets, weights), a.Data, result)
}

// Revise has the end of a solve report the objective of the point that it returns, where that
// is not quite the one that was judged: the way back from a basis rounds, as does float32 an intercept.
func Revise(p *problem.Problem) {
	narrowed := p.HasIntercept && p.Elem == ir.Float32 && p.X[1].Shape == nil
	basis := p.Program.Basis
	if basis == nil && !narrowed {
		return
	}
	b := p.Func("revise", "reports the objective of the best point as it is returned.")
	b.Func.Cold, b.Elem = true, ir.Float
	point := p.Best
	if basis != nil {
		x, intercept := p.Best[0].Copy(b, "returned"), ir.Nil()
		point = scope.Vector{{Array: x}}
		if p.HasIntercept {
			intercept = b.Temp("returnedIntercept", p.Best[1].Size())
			b.Set(intercept, p.Program.BestIntercept.Expr())
			point = append(point, scope.Block{Array: p.Best[1].Like(intercept), Suffix: p.Best[1].Suffix})
			if p.Best[1].Shape == nil {
				point[1].Array = p.Best[1].Like(ir.At(intercept, ir.I(0)))
			}
			intercept = ir.Out(intercept)
		}
		b.Do(ir.Method(basis.Expr(), "Round", ir.Out(x.View()), intercept))
	}
	b.Do(ir.Method(p.Monitor, "Revise", p.Value(b, p.Terms, point)))
	if narrowed {
		p.Conclude.Invoke(b.Func)
	} else {
		p.Conclude.If(ir.Method(basis.Expr(), "Moves").Returning(ir.Bool), func() { p.Conclude.Invoke(b.Func) })
	}
}
