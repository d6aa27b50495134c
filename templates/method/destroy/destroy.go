// Package destroy writes DESTROY (Salim, Condat, Mishchenko and Richtárik, 2022). That is PriLiCoSGD on a copy of x
// for each node, under the constraint that the copies agree: W is the network's Laplacian. R enters as it does in PD3O.
package destroy

import (
	"cmp"
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/estimator"
	"github.com/proxgen/proxgen/templates/method"
	"github.com/proxgen/proxgen/templates/nodes"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
)

// Method is the algorithm destroy.
var Method = method.Definition{
	Algorithm: spec.Destroy,
	Fields:    []string{"estimator", "batch", "sampling", "step", "dual_step", "topology"},
	Accepts: func(p *problem.Problem, m spec.Method) error {
		switch {
		case len(p.H) > 0:
			return problem.Refuse("algorithm", "it takes one prox, and %v has none that merges into it", p.H[0])
		case !slices.Contains([]spec.Estimator{"", spec.Full, spec.SAGA, spec.LSVRG}, m.Estimator):
			return problem.Refuse("estimator", "it takes the estimators full, saga and lsvrg")
		}
		return cmp.Or(estimator.Accepts(p, m), method.RequireFixedStep(p, m))
	},
	Build: func(p *problem.Problem, m spec.Method) *method.Description {
		d := &destroy{Problem: p, node: p.Program.Network.Node}
		d.connect(m)
		d.estimate(m)
		d.deriveSteps(m)
		d.write()
		return d.describe(m)
	},
}

type destroy struct {
	*problem.Problem
	node       ir.Expr
	own        problem.Problem // its F is this node's; the whole F is the mean of those
	estimator  *estimator.Estimator
	stepCost   ir.Expr
	gamma, tau ir.Expr
	rules      []string
}

func (d *destroy) size() ir.Expr { return ir.Method(d.node, "Size").Returning(ir.Int) }

func (d *destroy) connect(m spec.Method) {
	b, length := nodes.Join(d.Problem), d.X.Size()
	switch topology := cmp.Or(m.Topology, spec.Ring); {
	case m.Network != nil:
		b.Try(ir.Method(d.node, "Connect", ir.Text(m.Network.Name), d.Data(m.Network), length))
	case topology == spec.Complete:
		b.Do(ir.Method(d.node, "ConnectAll", length))
	default:
		edges := nodes.Runtime.Call(ir.Exported(string(topology)), d.size()).Returning(ir.Object)
		b.Try(ir.Method(d.node, "Connect", ir.Text(topology), edges, length))
	}
}

// estimate makes the estimator of this node's F, in which its rows count as many times as there are nodes.
func (d *destroy) estimate(m spec.Method) {
	d.own = *d.Problem
	d.own.F = slices.Clone(d.F)
	for i, t := range d.F {
		if nodes.OverRows(d.Problem, t) {
			d.own.F[i] = nodes.Own(d.Problem, t, d.size())
		}
	}
	seed := d.Seed
	d.Seed = ir.Method(d.node, "Seed", seed).Returning(ir.Object)
	nodes.Locally(d.Problem, func() {
		d.estimator = estimator.New(&d.own, m)
		e := d.estimator
		d.stepCost = d.Derive(d.Tune, "stepCost", "in passes over this node's rows", e.Passes)
		e.Refreshes = d.Derive(d.Tune, "refreshCost", "likewise, on average", e.Refreshes)
		if e.InverseStep != nil {
			e.InverseStep = d.Derive(d.Tune, "inverseStep", "one over the step that suits this node", e.InverseStep)
		}
	})
	d.Seed = seed
}

// deriveSteps takes the step that suits the least smooth node.
func (d *destroy) deriveSteps(m spec.Method) {
	b, e, one := d.Tune, d.estimator, ir.F(1)
	greatest := func(name string, own ir.Expr) ir.Expr {
		all := b.Let(name, own)
		b.Do(ir.Method(d.node, "Maxima", ir.Address{Of: all}))
		return all
	}
	norm := ir.Method(d.node, "GossipNorm")
	if m.DualStep != nil {
		d.tau = d.Number(*m.DualStep, spec.Positive, "tau")
	}
	switch {
	case m.Step != nil:
		d.gamma, d.rules = d.Number(*m.Step, spec.Positive, "gamma"), []string{"gamma = " + scope.Describe(*m.Step)}
		if e.Smoothness != nil {
			nu := greatest("nu", e.Smoothness)
			b.Require(ir.Less(ir.Mul(d.gamma, nu), ir.F(2)),
				"the step is %g, but must be below %g, as one node's gradient has the Lipschitz constant %g", d.gamma, ir.Div(ir.F(2), nu), nu)
		}

	default:
		length, rule := one, e.Rule
		if !e.Stochastic {
			length, rule = ir.F(1.9), "1.9 / nu"
		}
		gamma := ir.Ratio(length, greatest("inverseStep", e.InverseStep), one)
		if rule += " at the node where that is least"; d.tau != nil {
			gamma, rule = ir.Min(gamma, ir.Ratio(ir.F(0.99), ir.Mul(d.tau, norm), ir.Inf(1))), rule+", or less if tau needs it"
		}
		d.gamma, d.rules = d.Derive(b, "gamma", "the primal step", gamma), []string{"gamma = " + rule}
	}
	if d.tau == nil {
		d.tau = d.Derive(b, "tau", "the dual step", ir.Ratio(ir.F(0.99), ir.Mul(d.gamma, norm), one))
		d.rules = append(d.rules, "tau = 0.99 / (gamma |W|)")
		return
	}
	b.Require(ir.LessEq(ir.Mul(d.gamma, d.tau, norm), one),
		"the dual step is %g, but with the step %g and |W| = %g it must be below %g", d.tau, d.gamma, norm, ir.Div(one, ir.Mul(d.gamma, norm)))
	d.rules = append(d.rules, "tau = "+scope.Describe(*m.DualStep))
}

// message lays v out in one float64 vector, lets send change that, and returns it in v's shapes.
func (d *destroy) message(b *ir.Builder, v scope.Vector, send func(flat ir.Expr) *ir.Call) scope.Vector {
	flat := b.TempOf("message", ir.Float, v.Size())
	blocks := v.Within(flat)
	blocks.Set(b, v)
	b.Do(send(ir.Out(flat)))
	return blocks
}

func (d *destroy) mean(b *ir.Builder, v scope.Vector) scope.Vector {
	sum := d.message(b, v, func(flat ir.Expr) *ir.Call { return nodes.Runtime.Call("Sum", d.node, flat) })
	return sum.Times(ir.Div(ir.F(1), d.size()))
}

func (d *destroy) write() {
	e := d.estimator
	own := d.StateLike(d.X, "p", "this node's point, before the prox of R")
	pull := d.PreciseLike(ir.State, d.X, "pull", "a, the force of the neighbours; it sums to zero over the nodes")
	d.Program.Restart.Local, d.Program.Iterate.Local = true, true

	b := d.Restart
	own.Set(b, d.X)
	pull.Set(b, d.X.Zero())
	b.If(d.Warm(), func() {
		b.Comment("These are the values at which a solution stays where it is.")
		g := d.own.Gradient(b, d.own.F, d.X).Let(b, "g")
		whole := d.mean(b, g)
		pull.Set(b, whole.Minus(g))
		if len(d.R) > 0 {
			d.Variables(own).Set(b, d.X.Minus(whole.Times(d.gamma)))
		}
		d.Spend(b, ir.F(1))
	})
	if e.Restart != nil {
		e.Restart(b, d.X)
	}
	pace := ir.Add(d.stepCost, e.Refreshes)
	if e.Stochastic {
		pace = d.Tune.Get("pace", ir.Method(d.node, "Mean", pace))
	}
	d.Tune.Do(ir.Method(d.Monitor, "Pace", pace))

	b = d.Iterate
	b.For("k", ir.I(0), d.Count, func(ir.Expr) {
		x := d.ProxR(b, own, d.gamma).Let(b, "x")
		t := x.Minus(e.Gradient(b, x).Times(d.gamma)).Let(b, "t")
		sent := t.Plus(x.Minus(own)).Minus(pull.Times(d.gamma))
		differences := d.message(b, sent, func(flat ir.Expr) *ir.Call { return ir.Method(d.node, "Gossip", flat) })
		pull.Set(b, pull.Plus(differences.Times(d.tau)))
		own.Set(b, t.Minus(pull.Times(d.gamma)))
		d.Spend(b, d.stepCost)
	})
	d.extract(own, pull)
}

// extract takes the prox of the nodes' mean, which unlike the mean of their proxes has exact zeros.
func (d *destroy) extract(own, pull scope.Vector) {
	b := d.Extract
	d.X.Set(b, d.ProxR(b, d.mean(b, own).Let(b, "mean"), d.gamma))
	away, force := d.ProxR(b, own, d.gamma).Minus(d.X), pull.Times(d.gamma)
	distance := b.Let("distance", away.Dot(b, "awaySquares", away))
	size := b.Let("size", ir.Add(own.Dot(b, "squares", own), force.Dot(b, "pullSquares", force)))
	b.Do(ir.Method(d.node, "Sums", ir.Address{Of: distance}, ir.Address{Of: size}))
	disagreement := d.State("disagreement", "how far the nodes' points lie from x, relative to their size", nil)
	b.Set(disagreement, ir.Sqrt(ir.Ratio(distance, size, ir.F(0))))
	d.Restart.Set(disagreement, ir.F(0))
	d.Check.Set(ir.Member{Of: d.Monitor, Name: "Disagreement", Type: ir.Float}, disagreement)
}

func (d *destroy) describe(m spec.Method) *method.Description {
	name := string(spec.Destroy)
	if d.estimator.Stochastic {
		name += " with " + string(d.estimator.Name)
	}
	traffic := "one vector sent to each neighbour"
	if m.Topology == spec.Complete {
		traffic = "one vector summed across the nodes"
	}
	return &method.Description{
		Name: name, Steps: d.rules, Cost: "at each node, on its own rows, " + d.estimator.Cost + "; " + traffic,
		Iteration: []string{
			"x = prox of gamma R at p, at each node",
			"t = x - gamma g(x), where g comes from the node's rows",
			"a += tau W (t + x - p - gamma a), where W is the Laplacian of the network",
			"p = t - gamma a",
		},
	}
}
