package lower

import (
	"slices"

	"github.com/proxgen/proxgen/gen/reduce"
	"github.com/proxgen/proxgen/spec"
)

// mirror fills in Variable and each term's Operator, if a spec of terms could state the model with its own data.
// That is how path, predict and their like know a linear model.
func mirror(s *spec.Spec) {
	layout := reduce.Arrange(s)
	if len(layout.Blocks) > 1 && !layout.Intercept || len(layout.Blocks[0].Shape) == 0 {
		return
	}
	derived := func(n *spec.Number) bool { return n != nil && n.Data != nil && !slices.Contains(s.Data, n.Data) }
	for _, t := range s.Terms {
		maps := layout.Arguments[t]
		lacksIntercept := layout.Intercept && t.Target != nil && len(maps) == 1
		if lacksIntercept || t.AtMost != nil || slices.ContainsFunc([]*spec.Number{t.Target, t.Offset, t.Weights}, derived) {
			return
		}
		if t.Target == nil {
			continue
		}
		for _, arg := range t.Args {
			if derived(&arg.Number) {
				return
			}
		}
		if slices.ContainsFunc(maps[0].Operator, func(op *spec.Operator) bool { return derived(&spec.Number{Data: op.Matrix}) }) {
			return
		}
	}
	x := layout.Blocks[0]
	s.Variable = spec.Variable{Pos: x.Pos, Shape: x.Shape, Intercept: layout.Intercept}
	for _, t := range s.Terms {
		t.Operator = layout.Arguments[t][0].Operator
	}
}
