package check

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/operator"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// fusing returns the term of H that makes x constant on regions of a graph, if the
// smooth terms are quadratics of single elements. Else, or if a mean would spoil exact zeros, it returns -1.
func fusing(p *problem.Problem) int {
	if len(p.X) > 1 || len(p.F) == 0 || slices.ContainsFunc(p.F, func(t *term.Term) bool { return !t.Direct() || !t.Quadratic() }) {
		return -1
	}
	if slices.ContainsFunc(p.Terms, func(t *term.Term) bool { return Sparsifying(t) || t.Constraint() && (t.Lower == nil || !t.Direct()) }) {
		return -1
	}
	return slices.IndexFunc(p.H, func(t *term.Term) bool {
		if !t.SumsMagnitudes() || !ir.Is(t.Offset, 0) || len(t.Operator) != 1 || t.Added != nil {
			return false
		}
		taps := t.Operator[0].Taps
		// On a grid the iterations are so cheap that they get there first.
		return t.Operator[0].Sparsity < operator.Grid && taps != nil && taps.Layout != nil && len(taps.Values) == 2 && taps.Values[0] == -taps.Values[1]
	})
}

// flattened returns x with its mean on each region that the duals y of H[i] hold together, if that is the better
// point. The ripples of x cost in proportion to their size, and last long after the regions are right. Their
// means are then the solution, as in cut pursuit (Landrieu and Obozinski, 2017), and the gap is of second order.
func flattened(p *problem.Problem, b *ir.Builder, i int, x, y scope.Array) scope.Array {
	t, pkg := p.H[i], ir.Runtime("groups")
	edges := scope.Object(ir.Derived, pkg.Pointer("Layout"), "edges", "")
	p.Analyse.Do(t.Operator[0].Taps.Layout(), edges)
	regions := p.Workspace(pkg.Pointer("Regions"), "regions", pkg.Call("NewRegions", x.Size()))
	curvature, weights := ir.F(0), ir.Nil()
	for _, f := range p.F {
		curvature = ir.Add(curvature, f.Whole().Curvature(ir.F(0)))
	}
	if ir.LenOf(curvature) != nil {
		weights = b.TempOf("weights", ir.Float, x.Size())
		b.Set(weights, curvature)
	}
	z := p.Argument(b, t, p.X)
	step := StepAlong(b, ir.F(1), z, y)
	jumps := t.Prox(b, z.Plus(y.Times(step)), step)
	x, flat := x.Let(b, "rippled"), x.Like(b.Temp("flat", x.Size()))
	b.Do(pkg.Call("Flatten", ir.Out(flat.View()), regions, edges, jumps.Stored(b, "jumps"), x.Stored(b, "rippled"), weights))
	before := b.Let("before", p.Value(b, p.Terms, scope.Vector{{Array: x}}))
	better := b.Let("flatter", ir.Less(p.Value(b, p.Terms, scope.Vector{{Array: flat}}), before))
	return flat.With(x, func(flat, x ir.Expr) ir.Expr { return ir.Select(better, flat, x) })
}
