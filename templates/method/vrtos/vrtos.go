// Package vrtos writes variance-reduced three-operator splitting (Pedregosa,
// Fatras and Casotto, 2019) for any number of prox terms.
//
// The prox terms are cut into k families of disjoint blocks. Each block keeps a
// copy Y of its elements, and z is the weighted mean of the copies. A step
// updates only the blocks that its rows touch.
package vrtos

import (
	"cmp"
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/estimator"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/scope"
	"github.com/proxgen/proxgen/templates/term"
)

var (
	groupsPkg  = ir.Runtime("groups")
	supportPkg = ir.Runtime("support")
	zero, one  = ir.F(0), ir.F(1)
)

// writer is VR-TOS as it was written for one problem.
type writer struct {
	*estimator.FiniteSum
	scales
	method spec.Method
	size   ir.Expr // of x

	ridge    ir.Expr      // the weight of squared_l2, which goes into the proxes
	explicit []*term.Term // the other smooth terms on x itself, all separable
	gamma    ir.Expr
	stretch  ir.Expr // each element's step over gamma

	penalties []penalty
	elements  *elements // nil if the penalties cover every element k times
	swept     *sweeps   // nil if blocks are updated when they are touched
	k         ir.Expr   // the number of families that share the gradient
	sole      bool      // there is one family, so z is its copy
	idle      bool      // an element whose column is empty is 0 at the solution

	z      scope.Vector
	table  estimator.Table
	kick   scope.Vector // workspace that is 0 between steps; see newKick
	spread ir.Expr      // one over the sum of the frequencies of an element's copies
	chance ir.Expr      // of each row, under importance sampling

	periods []ir.Expr // of the blocks of each table of supports
	shards  ir.Expr   // the *support.Shards, if threads step at once
}

// write writes the method into p.
func write(p *problem.Problem, m spec.Method) *writer {
	m.Estimator = cmp.Or(m.Estimator, spec.SAGA)
	// The mean of the copies is kept up by increments, whose rounding in float32 would shift the solution.
	p.Iterate.Elem, p.Restart.Elem, p.Extract.Elem = ir.Float, ir.Float, ir.Float
	switch {
	case m.Scaling == spec.AutoScaling: // an outlier in any column makes its row long
		m.Sampling = cmp.Or(m.Sampling, spec.Importance)
	case m.Estimator == spec.SAGA: // an epoch of uniform draws leaves over a third of the memory stale
		m.Sampling = cmp.Or(m.Sampling, spec.Shuffle)
	}
	v := &writer{scales: measure(p, m), method: m, size: p.X[0].Size(), stretch: one}
	v.FiniteSum = estimator.NewScaledSum(p, m, v.metric)
	v.z = v.stateLikeX("z", "the weighted mean of the blocks' copies")
	v.table = estimator.Table{
		Slopes: state("memory", "each row's slope where it was last computed", scope.Product(v.Loss.Shape)),
		Mean:   v.stateLikeX("mean", "the gradient that the memory makes"),
	}
	if m.Blocks == spec.SweptBlocks {
		v.swept = newSweeps()
	}
	if m.LockFree {
		v.shards = v.newShards()
	}
	v.takeSmoothTerms()
	v.cut()
	v.weigh()
	v.deriveStep()
	for _, p := range v.penalties {
		if r, ok := p.(*runs); ok {
			r.tune(v.Tune)
		}
	}
	v.writeRestart()
	v.writeIterate()
	v.writeExtract()
	return v
}

func state(name, doc string, n ir.Expr) ir.Expr { return scope.Field(ir.State, ir.Float, name, doc, n) }

func derived(name, doc string, n ir.Expr) ir.Expr {
	return scope.Field(ir.Derived, ir.Float, name, doc, n)
}

func (v *writer) stateLikeX(name, doc string) scope.Vector {
	like := v.StateLike(v.X, name, doc)
	for _, block := range like {
		ir.VarOf(block.Parts[0]).Type = ir.Float
	}
	return like
}

// takeSmoothTerms takes over the smooth terms beside the loss, which leaves the finite sum with the loss alone.
func (v *writer) takeSmoothTerms() {
	v.ridge = zero
	for _, t := range v.Rest {
		if t.Ridge() && t.Spec.Weights == nil && t.Spec.Offset == nil {
			v.ridge = ir.Add(v.ridge, t.Scale)
		} else {
			v.explicit = append(v.explicit, t)
		}
	}
	v.ridge, v.Rest = v.Derive(v.Tune, "ridge", "the sum of the squared_l2 weights", v.ridge), nil
}

// weigh has Prepare find how often each block is updated, and from that the copies' weights in z.
func (v *writer) weigh() {
	if v.sole {
		return
	}
	b := v.Prepare
	if v.swept != nil {
		v.spaceSweeps()
	}
	inRuns := slices.ContainsFunc(v.penalties, func(p penalty) bool { _, ok := p.(*runs); return ok })
	if !v.Matrix.Sparse && v.swept == nil && !inRuns {
		v.spread = ir.Div(one, v.k)
	} else {
		v.spread = derived("spread", "one over the sum of the frequencies of an element's copies", v.size)
		b.Set(v.spread, zero)
		for _, p := range v.penalties {
			p.eachMember(b, func(element, period ir.Expr) { b.Add(ir.At(v.spread, element), frequency(period)) })
		}
	}
	if v.elements != nil {
		v.elements.fillGaps(b)
	}
	if ir.LenOf(v.spread) != nil {
		b.Set(v.spread, ir.Ratio(one, v.spread, zero))
	}
}

// frequency is the inverse of a period, where the period 0 means never.
func frequency(period ir.Expr) ir.Expr { return ir.Ratio(one, period, zero) }

func (v *writer) deriveStep() {
	b, e, rest := v.Tune, v.Estimator(), problem.Smoothness(v.explicit)
	if given := v.method.Step; given != nil {
		v.gamma = v.Number(*given, spec.Positive, "the step")
		return
	}
	if !ir.Is(rest, 0) && v.Matrix.Sparse {
		rest = ir.Mul(rest, v.longestPeriod())
	}
	if rest = ir.Mul(ir.F(3), rest); !v.scaled() {
		v.gamma = v.Derive(b, "gamma", "the step", ir.Ratio(one, ir.Add(e.InverseStep, rest), one))
		return
	}
	v.gamma = v.Derive(b, "gamma", "the step of a column whose scale is 1", ir.Ratio(one, e.InverseStep, one))
	v.stretch = derived("stretch", "each element's step, over gamma", v.size)
	b.Set(v.stretch, ir.Div(one, ir.Add(v.squares, ir.Mul(v.gamma, ir.Add(rest, v.ridge)))))
}

func (v *writer) longestPeriod() ir.Expr {
	longest := one
	for _, periods := range v.periods {
		longest = ir.Max(longest, v.Prepare.Max("longest", periods))
	}
	return v.Derive(v.Prepare, "longestPeriod", "of any block", longest)
}
