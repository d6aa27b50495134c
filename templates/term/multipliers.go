package term

import (
	"github.com/proxgen/proxgen/gen/ir"
	"github.com/proxgen/proxgen/spec"
	"github.com/proxgen/proxgen/templates/scope"
)

// MultipliersOf returns the multipliers of a constraint on one side, given a normal y of its set.
func (t *Term) MultipliersOf(b *ir.Builder, side spec.Side, y scope.Array) scope.Array {
	switch {
	case side == spec.LowerSide && t.LowerMultipliers != nil:
		return t.LowerMultipliers(b, y)
	case side == spec.LowerSide:
		return y.Each(func(e ir.Expr) ir.Expr { return ir.Max(ir.Neg(e), ir.F(0)) })
	case side == spec.UpperSide:
		return y.Each(func(e ir.Expr) ir.Expr { return ir.Max(e, ir.F(0)) })
	case t.Multipliers != nil:
		return t.Multipliers(b, y)
	}
	return y
}

// inDualCone is the Multipliers of a constraint that z lies in a cone, whose normals point out of it.
func inDualCone(_ *ir.Builder, y scope.Array) scope.Array {
	return y.Each(func(e ir.Expr) ir.Expr { return ir.Op{Kind: ir.OpSub, Args: [3]ir.Expr{ir.F(0), e}} }) // negating 0 would show as -0
}

// single returns the one multiplier of a constraint that is one inequality.
func single(multiplier ir.Expr) scope.Array { return scope.NewArray(nil, multiplier) }
