package nodes

import (
	"slices"

	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/problem"
	"github.com/proxgen/proxgen/templates/term"
)

// condense has the rows of a least squares loss replaced by a few with the same
// Gram matrix. Any method can then run as it does on one machine.
func condense(p *problem.Problem) error {
	n := p.Program.Network
	losses := slices.DeleteFunc(slices.Clone(p.Terms), func(t *term.Term) bool { return !OverRows(p, t) })
	loss := losses[0]
	data := []*spec.Data{loss.Operator[len(loss.Operator)-1].Matrix.Spec}
	for _, number := range []*spec.Number{loss.Spec.Target, loss.Spec.Weights} {
		if number != nil && number.Data != nil && !slices.Contains(data, number.Data) {
			data = append(data, number.Data)
		}
	}
	plain := loss.SquaredDistance() && loss.Spec.Target != nil && len(loss.Shape) == 1 && loss.Spec.Offset == nil && loss.Spec.Target.Data != nil
	if !plain || len(losses) > 1 || len(data) != len(n.Dealt) || loss.Spec.Weights != nil && len(data) < 3 {
		return problem.Refuse("nodes", "on several nodes it works from summed Gram matrices, "+
			"so the rows must enter through one least_squares term, with a vector as its target and no offset")
	}
	for _, d := range data {
		n.Condensed = append(n.Condensed, ir.Bound{Input: p.Program.Inputs[slices.Index(p.Spec.Data, d)], Field: ir.VarOf(p.Data(d))})
	}
	if !loss.Spec.Mean && loss.Spec.Weights == nil {
		stands := ir.Div(ir.Method(n.Node, "AllRows").Returning(ir.Int), n.Rows.Expr())
		loss.Scale = p.Derive(p.Tune, "condensedScale", "the weight of a row that stands for many", ir.Mul(loss.Scale, stands))
	}
	return nil
}
