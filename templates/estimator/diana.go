package estimator

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/nodes"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

// DIANA has each node send its gradient as a compressed difference from what it
// has sent so far; see network.Compressor. The noise falls with the moves of x, so
// the step is that of the full gradient.
var _ = register(Definition{
	Name: spec.DIANA,
	Accepts: func(p *problem.Problem, _ spec.Method) error {
		if n := p.Program.Network; n == nil || n.Condensed != nil || !slices.ContainsFunc(p.F, func(t *term.Term) bool { return nodes.OverRows(p, t) }) {
			return problem.Refuse("estimator", "it compresses the gradients of the nodes' rows, but this method sums none")
		}
		if err := problem.RequireSmoothness(p.F); err != nil {
			return problem.Refuse("estimator", "%v, which sets how coarsely it may round", err)
		}
		return nil
	},
	Build: func(p *problem.Problem, m spec.Method) *Estimator {
		overRows := func(t *term.Term) bool { return nodes.OverRows(p, t) }
		node, nu := p.Program.Network.Node, p.Derive(p.Tune, "nu", "the smoothness of F", problem.Smoothness(p.F))
		compressor := scope.Object(ir.State, nodes.Runtime.Pointer("Compressor"), "compressor", "")
		p.Build.Do(nodes.Runtime.Call("NewCompressor", node, p.X.Size()), compressor)
		p.Restart.Do(ir.Method(compressor, "Restart", p.Seed))

		rest := slices.DeleteFunc(slices.Clone(p.F), overRows)
		losses := slices.DeleteFunc(slices.Clone(p.F), func(t *term.Term) bool { return !overRows(t) })
		share := p.Func("shareGradient", "sets g to the gradient at x of the losses of this node's rows.")
		share.Func.Local = true
		g, x := share.VectorParam("g", ir.Float, p.X.Size()), share.VectorParam("x", p.Elem, p.X.Size())
		p.X.Within(g).Set(share, p.Gradient(share, losses, p.X.Within(x)))

		e := &Estimator{
			Stochastic: true, Smoothness: nu, InverseStep: nu, Rule: "1 / nu", Passes: ir.F(1),
			Cost: "at each node, one gradient of its own rows an iteration, summed across the nodes at a few bits an element",
		}
		if len(p.H) == 0 && m.Relaxation == nil {
			e.InverseStep, e.Rule = ir.Div(nu, ir.F(1.9)), "1.9 / nu"
		}
		e.Gradient = func(b *ir.Builder, at scope.Vector) scope.Vector {
			g, x := b.TempOf("sum", ir.Float, p.X.Size()), b.Temp("at", p.X.Size())
			p.X.Within(x).Set(b, at)
			b.Invoke(share.Func, ir.Out(g), x)
			b.Do(nodes.Runtime.Call("CompressedSum", compressor, ir.Out(g), x, nu))
			return p.X.Within(g).Plus(p.Gradient(b, rest, at)).Let(b, "g")
		}
		return e
	},
})
