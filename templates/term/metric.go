package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/templates/scope"
)

// Quadratic reports whether f is a sum over elements whose second derivatives are constant.
func (t *Term) Quadratic() bool {
	return t.Each != nil && t.Each.Curvature != nil && !ir.Reads(t.Each.Curvature).Touches(ir.VarOf(Z))
}

// HasProxInMetric reports whether ProxInMetric may be called.
func (t *Term) HasProxInMetric() bool {
	return t.Each != nil && t.Each.Prox != nil || t.Joint != nil && t.Joint.ProxInMetric != nil ||
		t.Groups != nil && t.Groups.Overlap != Overlapping
}

// ProxInMetric returns the minimiser of g(z) plus half the sum of metric (z - v)², for a positive View of float64.
func (t *Term) ProxInMetric(b *ir.Builder, v scope.Array, metric ir.Expr) scope.Array {
	switch {
	case t.Each != nil:
		return t.Prox(b, v, ir.Div(ir.F(1), metric))
	case t.Groups != nil:
		return t.shrinkInMetric(b, t.centred(v), metric).Plus(v.Like(t.Offset))
	}
	return t.Joint.ProxInMetric(b, t.centred(v), t.Scale, metric).Plus(v.Like(t.Offset))
}

// inMetric gives r the ProxInMetric prox.<name>InMetric, which takes the arguments before,
// the metric, and those after. That of a norm takes its multiple first.
func (r *Routines) inMetric(name string, before []ir.Expr, after ...ir.Expr) *Routines {
	r.ProxInMetric = func(b *ir.Builder, v scope.Array, t, metric ir.Expr) scope.Array {
		var args []ir.Expr
		if r.Value != nil {
			args = append(args, t)
		}
		return proxRoutine(b, name+"InMetric", v, append(append(append(args, before...), metric), after...)...)
	}
	return r
}

// shrinkInMetric is ProxInMetric for a sum of norms of disjoint groups.
func (t *Term) shrinkInMetric(b *ir.Builder, v scope.Array, metric ir.Expr) scope.Array {
	c, pkg, layout := t.Context, ir.Runtime("quadratic"), t.Groups.Layout()
	blocks := c.Workspace(pkg.Pointer("Blocks"), "blocks", pkg.Call("NewBlocks", v.Size(), ir.Method(layout, "Count").Returning(ir.Int)))
	c.Analyse.Do(ir.Method(blocks, "Bind", layout))
	c.Tune.Do(pkg.Call("Weigh", blocks, t.Scale, c.WeightsArgument()))
	shrunk := v.Like(b.TempOf("shrunk", ir.Float, v.Size()))
	shrunk.Set(b, v)
	b.Do(ir.Method(blocks, "Shrink", ir.Out(shrunk.View()), metric, ir.F(1)))
	return shrunk
}
